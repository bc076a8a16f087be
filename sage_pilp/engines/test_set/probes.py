"""Try small and central points of the domain. A search samples vertices, and may take long to reach the middle."""

from __future__ import annotations

from ...kernel.budget import Budget
from ...kernel.forms import Vector, mix, negated, unit
from ...kernel.lp import Tableau
from ...kernel.mip import find_point, integer_point
from ...model.normal_form import NormalForm, floors, mean
from ...tuning.search import CUBES_PROBED


def probe(sentence: NormalForm, lp: Tableau, budget: Budget) -> Vector | None:
    """Return a counterexample, if the middle of the domain within one of a few small cubes is one.

    The cubes are around 0 in the user's parameters, and double. The first is the least that meets the domain.
    """
    scale, *parameters = sentence.domain.back
    radius, tried = 1, set()
    for _ in range(CUBES_PROBED):
        while True:
            budget.tick(len(parameters))
            part = lp.copy()
            for form in parameters:
                part.add(mix(radius, scale, 1, form))
                part.add(mix(radius, scale, -1, form))
            radius *= 2
            if part.feasible(budget):
                break
        point = _central_point(part, budget)
        if point is not None and (levels := tuple(floors(sentence.rhs, point))) not in tried:
            tried.add(levels)
            if integer_point(sentence.A, levels, sentence.n, budget) is None:
                return point
    return None


def _central_point(lp: Tableau, budget: Budget) -> Vector | None:
    """Return a mixed-integer point near the mean of the extremes along the axes, if there is one."""
    d, points = len(lp.integer), [lp.point()]
    for j in range(d):
        for axis in (unit(d, j), negated(unit(d, j))):
            lp.climb(axis, budget)
            points.append(lp.point())
    D, *centre = mean(points)
    # A real variable takes the value of the centre, and an integer one the nearest.
    for j, (x, integer) in enumerate(zip(centre, lp.integer)):
        reach, axis = D // 2 * integer, unit(d + 1, j + 1)
        lp.add(mix(D, axis, reach - x, (1,)))
        lp.add(mix(-D, axis, reach + x, (1,)))
    return find_point(lp, budget)
