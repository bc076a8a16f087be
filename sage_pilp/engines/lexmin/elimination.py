"""Take unknowns out of a program without a case distinction: equations, and projections that are exact."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import floor
from typing import NamedTuple

from ...kernel.budget import Budget
from ...kernel.forms import Vector, identity
from ...kernel.lattice import complete, reduced
from ...tuning.functions import MOST_NEW_ROWS
from .affine import Affine, Atom, Condition, alone, ceil_of, condition, floor_of, strongest
from .cells import Cell


class Program(NamedTuple):
    """Minimise the ``objective`` over the unknowns that satisfy the ``rows``."""

    rows: list[Condition]
    objective: Affine

    def unknowns(self) -> list[Atom]:
        """Return the unknowns that occur, in order."""
        expressions = [self.objective, *[row.expression for row in self.rows]]
        return sorted({atom for e in expressions for atom in e.terms if atom.unknown}, key=lambda atom: atom.index)

    def substituted(self, values: Mapping[Atom, Affine]) -> Program:
        """Replace unknowns, all at once."""
        return Program(strongest([row.substituted(values) for row in self.rows]), self.objective.substituted(values))


class Bound(NamedTuple):
    """A ``value`` that bounds something from one side."""

    value: Affine
    strict: bool

    def rounded_up(self) -> Bound:
        """Return the same lower bound on an integer. The part in the unknowns must be an integer."""
        whole = self.value.unknown_part()
        rest = self.value - whole
        return Bound(whole + (floor_of(rest) + 1 if self.strict else ceil_of(rest)), False)

    def opposite(self) -> Bound:
        """Return the bound on minus the same thing."""
        return Bound(-self.value, self.strict)


def bounds(rows: Sequence[Condition], unknown: Atom, side: int) -> list[Bound]:
    """Return the lower bounds on an unknown for side 1, and the upper ones for side -1."""
    return [
        Bound(alone(unknown) - row.expression / k, row.strict)
        for row in rows
        if (k := row.expression.coefficient(unknown)) * side > 0
    ]


def coefficients(expression: Affine, unknowns: Sequence[Atom]) -> Vector:
    """Return the coefficients of some unknowns, which must be integers."""
    return tuple([int(expression.coefficient(y)) for y in unknowns])


def simplified(program: Program, budget: Budget) -> Program:
    """Return a program in which, at all parameters, the objective takes the same values.

    A real unknown that is left is the only one, and is the objective.
    """
    while True:
        budget.tick(30 * len(program.rows))
        simpler = _solved(program, budget) or _projected(program, budget) or _aligned(program, budget)
        if simpler is None:
            return program
        program = simpler


def on_hyperplane(program: Program, direction: Affine, value: Affine, budget: Budget) -> Program:
    """Return the program on the lattice hyperplane where a primitive form in integer unknowns has an integer value."""
    program, first = _rebased(program, direction, budget)
    return program.substituted({first: value})


def _rebased(program: Program, direction: Affine, budget: Budget) -> tuple[Program, Atom]:
    """Change the integer unknowns unimodularly, so that one of them stands for a primitive form."""
    for y, k in reversed(direction.ordered()):
        if abs(k) == 1:
            return program.substituted({y: (alone(y) * (1 + k) - direction) * k}), y
    unknowns = [y for y, _ in direction.ordered()]
    step, *kernel = complete(coefficients(direction, unknowns), budget)[0]
    metric = [coefficients(row.expression, unknowns) for row in program.rows] + identity(len(unknowns))
    basis = [step, *reduced(kernel, metric, budget)]
    values = {y: Affine(dict(zip(unknowns, column))) for y, column in zip(unknowns, zip(*basis))}
    return program.substituted(values), unknowns[0]


def _solved(program: Program, budget: Budget) -> Program | None:
    """Use two opposite rows that leave one value: an equation, or a strip with room for one lattice hyperplane.

    The rows stay, and become the condition on the parameters under which the value fits, such as a divisibility.
    """
    rows = {row.expression.linear(): row for row in program.rows}
    for row in sorted(program.rows, key=lambda row: len(row.expression.unknown_part().terms)):
        part, other = row.expression.unknown_part(), rows.get(-row.expression.linear())
        if other is None or not part.terms:
            continue
        room = row.expression.constant + other.expression.constant
        if real := next((y for y in part.terms if not y.integer), None):
            if room <= 0:
                return program.substituted({real: alone(real) - row.expression / part.coefficient(real)})
        elif room < (step := part.content()) or (room == step and (row.strict or other.strict)):
            value = Bound((part - row.expression) / step, row.strict).rounded_up().value
            return on_hyperplane(program, part / step, value, budget)
    return None


def _projected(program: Program, budget: Budget) -> Program | None:
    """Eliminate an unknown that is not in the objective, if Fourier and Motzkin's step is exact for one."""

    def growth(y: Atom) -> int:
        signs = [k > 0 for row in program.rows if (k := row.expression.coefficient(y))]
        return sum(signs) * (len(signs) - sum(signs)) - len(signs)

    for y in sorted([y for y in program.unknowns() if y not in program.objective.terms], key=growth):
        if y.integer and growth(y) > MOST_NEW_ROWS:
            continue
        rows = [row for row in program.rows if y not in row.expression.terms]
        highs = bounds(program.rows, y, -1)
        for low, high in ((low, high) for low in bounds(program.rows, y, 1) for high in highs):
            budget.tick(30)
            row = _integer_between(low, high) if y.integer else _ordered(low, high)
            if row is None:
                break
            rows.append(row)
        else:
            rows = strongest(rows)
            return Program(_pruned(rows, budget) if len(rows) > len(program.rows) else rows, program.objective)
    return None


def _ordered(low: Bound, high: Bound) -> Condition:
    return condition(high.value - low.value, low.strict or high.strict)


def _integer_between(low: Bound, high: Bound) -> Condition | None:
    """Return a condition, linear in the unknowns, that says that an integer lies between two bounds; or ``None``.

    It does if they are in order and one of them is a weak bound and an integer. It also does if they are a constant
    apart that leaves no gap: 1, or ``1 - 1/k`` for weak bounds that are multiples of ``1/k``.
    """
    if any(bound.value.is_integral() and not bound.strict for bound in (low, high)):
        return _ordered(low, high)
    room = high.value - low.value
    if not room.terms:
        k = low.value.denominator()
        on_grid = (low.value * k).is_integral() and not low.strict and not high.strict
        enough = floor(room.constant * k) >= k - 1 if on_grid else room.constant >= 1
        if enough and not (room.constant == 1 and low.strict and high.strict):
            return _ordered(low, high)
    if low.value.unknown_part().is_integral():
        return _ordered(low.rounded_up(), high)
    if high.value.unknown_part().is_integral():
        return _ordered(low, high.opposite().rounded_up().opposite())
    return None


def _pruned(rows: list[Condition], budget: Budget) -> list[Condition]:
    """Drop the rows that follow from the others by an LP."""
    kept: list[Condition] = []
    for i, row in enumerate(rows):
        budget.tick(10 * len(rows))
        if not Cell([*kept, *rows[i + 1 :], row.negation()]).is_plainly_empty(budget):
            kept.append(row)
    return kept


def _aligned(program: Program, budget: Budget) -> Program | None:
    """Change the unknowns so that the objective has only one, which frees the others for elimination."""
    part = program.objective.unknown_part()
    if real := next((y for y in part.terms if not y.integer), None):
        if program.objective == alone(real):
            return None
        return program.substituted({real: alone(real) + (alone(real) - program.objective) / part.coefficient(real)})
    return _rebased(program, part / part.content(), budget)[0] if len(part.terms) > 1 else None
