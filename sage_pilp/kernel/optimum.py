"""The exact supremum of a linear form over the mixed-integer points of a partially open polyhedron."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from .budget import Budget
from .forms import Vector, dot, mix, primitive
from .lp import Tableau
from .mip import find_point, is_integral


class Optimum(NamedTuple):
    """A mixed-integer ``point``, and where the objective leads from it.

    If ``value`` is ``None`` then ``limit`` is an integral ray. Otherwise it is a point of the
    closure with the same integer coordinates, where the objective is the supremum ``value``.
    """

    value: Fraction | None
    point: Vector
    limit: Vector

    def settled(self, quotients: Iterable[tuple[int, Vector]]) -> Optimum:
        """Move the point so near a finite limit that no ``floor(form / den)`` changes on the way."""
        p, q = self.point, self.limit
        if self.value is None or p == q:
            return self
        shrink = 1
        for den, form in quotients:
            here, there, D = dot(form, p) * q[0], dot(form, q) * p[0], den * p[0] * q[0]
            room = (there if here < there else -there) % D or D
            shrink = max(shrink, abs(here - there) // room + 1)
        return self._replace(point=primitive(mix(q[0], p, (shrink - 1) * p[0], q)))


def supremum(lp: Tableau, objective: Vector, budget: Budget) -> Optimum | None:
    """Return the supremum of the linear form ``objective``, or ``None`` if there is no point."""
    r, k = lp.row(objective)
    if not lp.feasible(budget, r):
        return None
    lp.maximize(r, k, budget)
    point = find_point(lp, budget)
    return None if point is None else improved(lp, objective, point, budget)


def improved(lp: Tableau, objective: Vector, point: Vector, budget: Budget) -> Optimum:
    """Return the supremum of ``objective``, given one mixed-integer point.

    Each point that is found is improved by an LP with its integer coordinates fixed. The
    values of those LPs have bounded denominators, so bisection between the best of them and
    the relaxation's bound soon leaves nothing better.
    """
    r, k = lp.row(objective)
    closed = lp.closure()
    if ray := closed.maximize(r, k, budget):
        return Optimum(None, point, ray)
    upper = _value(objective, closed.point())
    lp = lp.copy()
    while True:
        limit = _best_with_integers_of(point, closed, r, k, budget)
        best = Optimum(_value(objective, limit), point, limit)
        assert best.value is not None
        if best.value == upper:
            return best
        lp.bound(r, k * best.value.denominator, best.value.numerator, True)
        better = find_point(lp, budget)
        if better is None:
            return best
        point = better
        middle, trial = (_value(objective, point) + upper) / 2, lp.copy()
        trial.bound(r, k * middle.denominator, middle.numerator, True)
        higher = find_point(trial, budget)
        if higher is None:
            upper = middle
        else:
            point = higher


def _value(objective: Vector, point: Vector) -> Fraction:
    return Fraction(dot(objective, point[1:]), point[0])


def _best_with_integers_of(point: Vector, closed: Tableau, r: int, k: int, budget: Budget) -> Vector:
    if all(closed.integer):
        return point
    fixed = [(j, point[j + 1] // point[0]) for j, z in enumerate(closed.integer) if z]
    if not is_integral(closed) or any(closed.values[j] != value * closed.scale for j, value in fixed):
        closed = closed.copy()
        for j, value in fixed:
            closed.fix(j, value)
        closed.feasible(budget, r)
        closed.maximize(r, k, budget)
    return closed.point()
