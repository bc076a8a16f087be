"""The lattice width of one polyhedron, without the triples of its family."""

from __future__ import annotations

from fractions import Fraction
from math import ceil

from ...kernel.budget import Budget
from ...kernel.forms import Vector, combination, dot, identity, image, mix, negated, oriented, primitive
from ...kernel.lp import Tableau
from ...kernel.mip import find_point
from ...kernel.shape import shape


def lattice_width(lp: Tableau, budget: Budget) -> tuple[Fraction, Vector] | None:
    """Return the width and a direction, or ``None`` if it is infinite. ``lp`` stands at one of its points.

    The width is a norm on the bounded directions, and each chord bounds it from below. An
    integer program finds a direction that all known chords make better than the best so far;
    measuring it gives a new chord. In a reduced basis, only a number of directions that
    depends on the dimension alone can pass the first chords.
    """
    lp = lp.closure()
    basis, _, points = shape(lp, identity(len(lp.integer)), budget)
    if not basis:
        return None
    best, direction = _measure(lp, basis[0], budget)[0], basis[0]
    chords = [_chord(p, q) for p, q in zip(points[::2], points[1::2])]
    for k in range(2, len(basis) + 1):
        # The directions whose last non-zero coordinate is the k-th, and positive.
        better = Tableau([True] * k, [((-1, *identity(k)[-1]), False)])
        while best:
            for D, *chord in chords:
                a = image(basis[:k], chord)
                better.add((ceil(best * D) - 1, *a))
                better.add((ceil(best * D) - 1, *negated(a)))
            point = find_point(better, budget)
            if point is None:
                break
            c = combination(primitive(point[1:]), basis)
            width, found = _measure(lp, c, budget)
            chords.append(found)
            if width < best:
                best, direction = width, c
    return best, oriented(direction)


def _chord(p: Vector, q: Vector) -> Vector:
    return primitive((p[0] * q[0], *mix(q[0], p, -p[0], q)[1:]))


def _measure(lp: Tableau, c: Vector, budget: Budget) -> tuple[Fraction, Vector]:
    """Return the width along a bounded direction, and a chord that attains it."""
    ends = []
    for way in (c, negated(c)):
        lp.climb(way, budget)
        ends.append(lp.point())
    chord = _chord(*ends)
    return Fraction(dot(c, chord[1:]), chord[0]), chord
