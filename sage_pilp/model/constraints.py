"""Constraints and quotients: the two kinds of affine function that every layer above passes around."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..kernel.budget import Budget
from ..kernel.forms import Vector, negated
from ..kernel.lp import Tableau

# ``(den, form)``: an affine form with integer coefficients, over a positive integer.
Quotient = tuple[int, Vector]
# ``(form, strict)``: the form is positive if ``strict``, and else not negative.
Constraint = tuple[Vector, bool]


class Piece(NamedTuple):
    """Part of a set: the projection of a mixed-integer polyhedron to its first variables.

    The variables that are projected out are integers, and each point of the piece has just one lift to them.
    """

    integer: tuple[bool, ...]
    constraints: tuple[Constraint, ...]


def failing(condition: Constraint) -> Constraint:
    """Return the negation of a condition."""
    return negated(condition[0]), not condition[1]


def irredundant(constraints: Sequence[Constraint], d: int, budget: Budget) -> list[Constraint]:
    """Return constraints on ``d`` real variables without those that the others imply."""

    def is_news(known: Tableau, constraint: Constraint) -> bool:
        budget.tick(20)
        outside = known.copy()
        outside.add(*failing(constraint))
        return outside.feasible(budget)

    lp, kept = Tableau([False] * d), []
    for constraint in constraints:
        if is_news(lp, constraint):
            kept.append(constraint)
            lp.add(*constraint)
            lp.feasible(budget)
    for constraint in kept[:]:
        if not is_news(Tableau([False] * d, [other for other in kept if other != constraint]), constraint):
            kept.remove(constraint)
    return kept
