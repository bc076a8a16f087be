"""A cell as a piece of a set: integer variables alone are projected out, and each point has one lift."""

from __future__ import annotations

from math import gcd

from ...kernel.budget import Budget
from ...kernel.forms import image, mix, negated, padded, primitive
from ...kernel.lattice import independent
from ...model.constraints import Constraint, Piece
from ...model.normal_form import reduced_columns
from .floors import definition
from .scope import Scope


def piece_of(scope: Scope, d: int, budget: Budget) -> Piece:
    """Return a cell as a piece in its first ``d`` variables."""
    integer, constraints = list(scope.lp.integer), scope.lp.constraints()
    floors = {j: quotient for quotient, j in scope.floors.items()}
    for j in reversed(range(d, len(integer))):
        budget.tick(len(constraints))
        if not integer[j]:
            constraints = _without_minimum(constraints, j)
        elif j in floors:
            own = {_rounded(constraint, integer) for constraint in definition(floors[j], j)}
            if all([_rounded(c, integer) in own for c in constraints if c[0][j + 1]]):
                constraints = [c for c in constraints if not c[0][j + 1]]
    # What is left out, and any line along which an anchor may slide, is the kernel of the extra columns.
    extra = [form[d + 1 :] for form, _ in constraints]
    used = [j for j in range(len(integer) - d) if any([a[j] for a in extra])]
    extra = [tuple([a[j] for j in used]) for a in extra]
    if len(independent(extra, budget)) < len(used):
        basis = reduced_columns(extra, len(used), budget)[0]
        extra = [image(basis, a) for a in extra]
    rows = [((*form[: d + 1], *a), strict) for (form, strict), a in zip(constraints, extra)]
    return Piece((*integer[:d], *[True] * len(extra[0] if extra else ())), tuple(dict.fromkeys(rows)))


def _rounded(constraint: Constraint, integer: list[bool]) -> Constraint:
    """Return a constraint as a tableau keeps it."""
    form, strict = padded(constraint[0], len(integer) + 1), constraint[1]
    if not all([z for x, z in zip(form[1:], integer) if x]):
        return primitive(form), strict
    return ((form[0] - strict) // gcd(*form[1:]), *primitive(form[1:])), False


def _without_minimum(constraints: list[Constraint], j: int) -> list[Constraint]:
    """Take out a real variable that names a minimum. In a cell it equals one of its options."""
    weak = {primitive(form) for form, strict in constraints if not strict}
    equation = next(form for form in sorted(weak) if form[j + 1] > 0 and negated(form) in weak)
    solved = [(primitive(mix(equation[j + 1], form, -form[j + 1], equation)), strict) for form, strict in constraints]
    return [(form, strict) for form, strict in solved if any(form[1:])]
