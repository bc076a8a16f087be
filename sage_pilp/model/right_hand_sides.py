"""Sets of right-hand sides, as constraints on ``b`` and on integer variables alone."""

from __future__ import annotations

from ..kernel.budget import Budget
from ..kernel.cones import extreme_rays
from ..kernel.forms import cleared, identity, mix, negated, primitive, unit
from ..kernel.lp import Tableau
from .constraints import Constraint, irredundant
from .normal_form import domain_of
from .problem import Problem, Rows


def feasible(A: Rows, budget: Budget) -> list[Constraint]:
    """Return the constraints under which P_b is not empty. By Farkas they are the rays of ``y A = 0, y >= 0``."""
    columns = [cleared(column)[1] for column in zip(*A)]
    return [((0, *y), False) for y in extreme_rays(identity(len(A)), columns, len(A), budget)]


def feasible_tableau(A: Rows, n: int) -> Tableau:
    """Return the pairs ``(b, x)`` with ``A x <= b``, all real. It spares listing the forms of :func:`feasible`."""
    m = len(A)
    rows = [cleared((*unit(m + 1, i + 1), *(-x for x in a)))[1] for i, a in enumerate(A)]
    return Tableau([False] * (m + n), [(row, False) for row in rows])


def of_sentence(problem: Problem, budget: Budget) -> list[Constraint]:
    """Return the constraints on ``b`` and the integer parameters that the real parameters can complete."""
    m = len(problem.A)
    order = [*problem.integer, *(j for j in range(problem.d) if j not in problem.integer)]
    constraints = [((f[0], *(0,) * m, *(f[j + 1] for j in order)), s) for f, s in domain_of(problem).constraints]
    for i, b in enumerate(problem.rhs):
        form = cleared((b[0], *negated(unit(m, i)), *(b[j + 1] for j in order)))[1]
        constraints += [(form, False), (negated(form), False)]
    for d in range(m + problem.d, m + len(problem.integer), -1):
        constraints = _without_last(constraints, d, budget)
    return constraints


def _without_last(constraints: list[Constraint], d: int, budget: Budget) -> list[Constraint]:
    """Project out the last of ``d`` variables, by an equation if it has one and else by Fourier and Motzkin."""
    budget.tick(5 * len(constraints))
    weak = {form for form, strict in constraints if not strict}
    rising = [(form, strict) for form, strict in constraints if form[d] > 0]
    equation = next((form for form, _ in reversed(rising) if form in weak and negated(form) in weak), None)
    if equation:
        solved = [(primitive(mix(equation[d], f, -f[d], equation)[:d]), strict) for f, strict in constraints]
        return [(f, strict) for f, strict in dict.fromkeys(solved) if strict or any(f)]
    kept = [(form[:d], strict) for form, strict in constraints if not form[d]]
    for f, strict in rising:
        budget.tick(5 * len(constraints))
        kept += [(primitive(mix(-g[d], f, f[d], g)[:d]), strict or also) for g, also in constraints if g[d] < 0]
    return irredundant(kept, d - 1, budget)
