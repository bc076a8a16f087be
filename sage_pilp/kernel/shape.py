"""Round a polyhedron with a few LPs, to find the integer directions in which it is flat."""

from __future__ import annotations

from typing import NamedTuple

from .budget import Budget
from .compiled import twinned
from .forms import Vector, combination, dot, identity, image, mix, primitive
from .lattice import complete, lll, product
from .lp import Tableau


class Unbounded(NamedTuple):
    """A direction, and a ray of the set on which it is not zero."""

    direction: Vector
    ray: Vector


class Shape(NamedTuple):
    """A new basis of a lattice of directions.

    The set is bounded along the directions ``bounded``, of which the first is flattest up to
    a factor that depends on their number alone. Each of the others comes in ``unbounded``
    with a ray on which it is not zero; a ray is orthogonal to all later directions and to
    the bounded ones. ``points`` lie in the closure, and their mean is central.
    """

    bounded: list[Vector]
    unbounded: list[Unbounded]
    points: list[Vector]


@twinned
def shape(lp: Tableau, directions: list[Vector], budget: Budget) -> Shape:
    """Return the shape of ``lp``, which stands at one of its points, along ``directions``."""
    closed = lp.closure()
    unbounded: list[Unbounded] = []
    while directions:
        found = _chords(closed, directions, budget)
        if isinstance(found, Shape):
            return found._replace(unbounded=unbounded)
        first, *directions = product(complete(image(directions, found[1:]), budget)[0], directions, budget)
        unbounded.append(Unbounded(first, found))
    return Shape([], unbounded, [lp.point()])


def _chords(closed: Tableau, directions: list[Vector], budget: Budget) -> Shape | Vector:
    """Measure the set by chords, or return a ray that some direction sees.

    Each chord is the longest along a direction orthogonal to the earlier chords. Together
    they span a parallelepiped that is within a constant factor of the difference body.
    """
    normals, chords, points = identity(len(directions)), [], []
    while normals:
        budget.tick(len(normals) * len(directions))
        normal = normals.pop(0)
        lp = closed.copy()
        r, _ = lp.row(combination(normal, directions))
        for sign in (1, -1):
            ray = lp.maximize(r, sign, budget)
            if ray:
                return ray
            points.append(lp.point())
        p, q = points[-2:]
        chord = image(directions, mix(q[0], p, -p[0], q)[1:])
        length = dot(normal, chord)
        if not length:
            return Shape(product(complete(normal, budget)[1], directions, budget), [], points)
        chords.append((p[0] * q[0], chord))
        normals = [primitive(mix(length, other, -dot(other, chord), normal)) for other in normals]
    return Shape(product(lll(_fixed_point(chords), budget), directions, budget), [], points)


def _fixed_point(chords: list[tuple[int, Vector]]) -> list[Vector]:
    """Return, for each direction, its rounded values on the chords and on a tiny cube.

    The cube keeps the vectors independent. It is so small that a set which it visibly
    thickens has a direction of width below 1 all the same, by Minkowski's theorem.
    """
    k = len(chords)
    reach = max(max(map(abs, chord)) // D for D, chord in chords).bit_length()
    precision = (k - 1) * reach + 2 * k + 8
    return [(*[(chord[j] << precision) // D for D, chord in chords], *e) for j, e in enumerate(identity(k))]
