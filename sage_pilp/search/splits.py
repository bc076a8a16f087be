"""The case distinctions that the engines make, and that a proof repeats.

Each is a list of conditions that cannot all hold. Case ``i`` is that condition ``i`` is the
first to fail, so the cases are disjoint and leave nothing out.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..kernel.budget import Budget
from ..kernel.forms import dot, mix, negated, unit
from ..kernel.lp import Tableau
from ..model.constraints import Constraint, Quotient, failing


def cases(lp: Tableau, conditions: Sequence[Constraint]) -> list[Tableau]:
    """Split a set by the first condition that fails."""
    rest, parts = lp.copy(), []
    for condition in conditions:
        parts.append(rest.copy())
        parts[-1].add(*failing(condition))
        rest.add(*condition)
    return parts


def minimum(quotients: Sequence[Quotient], d: int, rounded: bool) -> tuple[list[Constraint], list[Constraint]]:
    """Define a variable after ``d`` others as the least quotient, or as its floor.

    Return its constraints, and conditions that fail at the first quotient to give that value.
    """
    t = unit(d + 2, d + 1)
    excess = [mix(1, form, -den, t) for den, form in quotients]
    if rounded:
        conditions = [((form[0] - den, *form[1:]), False) for form, (den, _) in zip(excess, quotients)]
    else:
        conditions = [(form, True) for form in excess]
    return [(form, False) for form in excess], conditions


def minimum_cases(lp: Tableau, quotients: Sequence[Quotient], rounded: bool) -> list[Tableau]:
    """Add the variable of :func:`minimum` to a set, and split it."""
    constraints, conditions = minimum(quotients, len(lp.integer), rounded)
    lp = lp.extended([rounded])
    for constraint in constraints:
        lp.add(*constraint)
    return cases(lp, conditions)


def first_least(quotients: Sequence[Quotient], point: Sequence[int]) -> int:
    """Return the index of the first quotient that is least at a point."""
    best, least, below = 0, 0, 0
    for i, (den, form) in enumerate(quotients):
        value = dot(form, point)
        if not i or value * below < least * den:
            best, least, below = i, value, den
    return best


def sometimes_least(lp: Tableau, quotients: Sequence[Quotient], budget: Budget) -> list[int]:
    """Return the indices that :func:`first_least` gives somewhere on the relaxation of ``lp``.

    A quotient is compared only with those already found. A point where it beats them
    reveals a new one, so the LPs grow with the answer and not with the question.
    """
    d = len(lp.integer)
    known = lp.extended([False])
    if not known.feasible(budget):
        return []
    closed = known.closure()
    excess = [form for form, _ in minimum(quotients, d, False)[0]]
    found: dict[int, tuple[int, int]] = {}
    for i, form in enumerate(excess):
        while i not in found:
            budget.tick(20 + 2 * len(found))
            # Most quotients stay above the known ones, which an LP from the previous optimum soon shows.
            if not closed.climb(negated(form[1:]), budget) and dot(form, closed.point()) > 0:
                break
            trial = known.copy()
            trial.add(negated(form))
            for j, (r, k) in found.items():
                if j < i:
                    trial.bound(r, k, -excess[j][0], True)
            if not trial.feasible(budget):
                break
            budget.tick(len(quotients))
            j = first_least(quotients, trial.point())
            for tableau in (known, closed):
                tableau.add(excess[j])
                tableau.feasible(budget)
            found[j] = known.row(excess[j][1:])
    return sorted(found)
