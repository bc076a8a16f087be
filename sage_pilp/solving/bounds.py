"""Classical bounds that cost next to nothing, for a call that has run out of time."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from math import gcd, isqrt, prod
from typing import NamedTuple

from ..errors import TimeLimitExceeded
from ..kernel.budget import Budget
from ..kernel.forms import Vector, cleared, dot, negated, unit
from ..kernel.lp import Tableau
from ..model.problem import Number, Row, Rows

# The seconds that we take after the limit. It is a promise of the manual that a call stops within about one.
GRACE_SECONDS = 0.25


class Bounds(NamedTuple):
    """Proven bounds on a number. ``None`` is no bound."""

    lower: Number | None = None
    upper: Number | None = None


def on_gap(A: Rows, c: Row) -> Bounds:
    """Bound the gap of ``max c.x, A x <= b`` over any ``b``, or that of ``min c.x, A x = b, x >= 0``.

    By the proximity theorem of Cook, Gerards, Schrijver and Tardos, an optimum of the LP has one of the IP
    within ``n D`` in each coordinate, where ``D`` bounds the minors of an integer matrix. The rows may be
    scaled to be primitive, and the rows of ``x >= 0`` bring no new minors. By Hadamard's inequality a minor
    is at most the product of the lengths of its rows, and so of the ``n`` longest.
    """
    rows = [cleared(a)[1] for a in A]
    squares = sorted([dot(a, a) // gcd(*a) ** 2 for a in rows if any(a)], reverse=True)[: len(c)]
    # Multiplying a thousand long numbers would take longer than the grace, and a power of two is as good.
    bits = sum([x.bit_length() for x in squares])
    largest_minor = isqrt(prod(squares)) if bits < 10**5 else 1 << (bits + 1) // 2
    return Bounds(0, sum([max(x, -x) for x in c]) * len(c) * largest_minor)


def on_covering_radius(forms: list[Vector], inside: Vector) -> Bounds:
    """Bound the covering radius of the polytope where some forms are not negative, given a point of its interior.

    If it holds a cube of side ``s``, then ``1/s`` times it holds a unit cube, which covers. If its width along a
    coordinate is ``w``, then less than ``1/w`` times it leaves gaps between the lattice's hyperplanes.
    """
    n, grace = len(inside) - 1, Budget(GRACE_SECONDS)
    # On a cube of side ``s``, a form falls below its value at the centre by ``s/2`` times its reach.
    reaches = [sum(map(abs, form[1:])) for form in forms]
    upper = max([Fraction(reach * inside[0], 2 * dot(f, inside)) for f, reach in zip(forms, reaches)], default=0)
    lower: Number = 0
    with suppress(TimeLimitExceeded):
        centres = [((*[2 * x for x in form], -reach), False) for form, reach in zip(forms, reaches)]
        if side := _greatest(Tableau([False] * (n + 1), centres), unit(n + 1, n), grace):
            upper = min(upper, 1 / side)
        lp = Tableau([False] * n, [(form, False) for form in forms])
        for j in range(n):
            top, depth = _greatest(lp, unit(n, j), grace), _greatest(lp, negated(unit(n, j)), grace)
            if top is not None and depth is not None:
                lower = max(lower, 1 / (top + depth))
    return Bounds(lower, upper)


def _greatest(lp: Tableau, direction: Vector, budget: Budget) -> Fraction | None:
    """Return a maximum, or ``None`` for a body that the call had no time to refuse as unbounded."""
    lp.feasible(budget)
    if lp.climb(direction, budget):
        return None
    point = lp.point()
    return Fraction(dot(direction, point[1:]), point[0])
