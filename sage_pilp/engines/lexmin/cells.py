"""Cells: the mixed-integer points that satisfy some conditions with floors."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...kernel.budget import Budget
from ...kernel.forms import Vector, cleared
from ...kernel.lp import Tableau
from ...kernel.mip import find_point
from ...kernel.optimum import supremum
from ...model.problem import Number
from .affine import ZERO, Affine, Atom, Condition, Sample, alone, condition, floors_in


class Least(NamedTuple):
    """An infimum, ``None`` for minus infinity. At ``point`` it is attained, or approached with the same integers."""

    value: Number | None
    attained: bool
    point: Sample


class Cell:
    """A conjunction of ``conditions``. Its tableau has a variable for each atom, and two bounds for each floor."""

    __slots__ = ("_columns", "_found", "_lp", "conditions")

    def __init__(self, conditions: Iterable[Condition] = (), outer: Cell | None = None) -> None:
        rows = list(conditions)
        self.conditions: tuple[Condition, ...] = (*outer.conditions, *rows) if outer else tuple(rows)
        self._columns: dict[Atom, int] = dict(outer._columns) if outer else {}
        self._found: list[Sample | None] = []
        floors = [atom for atom in floors_in([row.expression for row in rows]) if atom not in self._columns]
        for atom in floors:
            assert atom.argument is not None
            excess = atom.argument - alone(atom)
            rows += [Condition(excess, False), Condition(-excess + 1, True)]
        atoms = {atom: None for row in rows for atom in row.expression.terms if atom not in self._columns}
        for atom in sorted(atoms, key=lambda atom: atom.rank):
            self._columns[atom] = len(self._columns) + 1
        if outer is None or not outer._columns:
            self._lp = Tableau([atom.integer for atom in self._columns])
            rows += outer.conditions if outer else ()
        elif atoms:
            self._lp = outer._lp.extended([atom.integer for atom in self._columns][len(outer._columns) :])
        else:
            self._lp = outer._lp.copy()
        for row in rows:
            self._lp.add(self._form(row.expression), row.strict)
        # A point of the outer cell often serves again.
        known = outer._found[0] if outer and outer._found else None
        if known is not None and all(row.holds(known) for row in rows):
            self._found.append(known)

    def where(self, *conditions: Condition) -> Cell:
        """Return the part in which more conditions hold."""
        return Cell(conditions, self)

    def floors(self) -> int:
        """Return how many floors it has."""
        return sum([atom.depth > 0 for atom in self._columns])

    def sample(self, budget: Budget) -> Sample | None:
        """Return a point, or ``None``."""
        if not self._found:
            budget.tick(40 + 10 * len(self._columns))
            point = find_point(self._lp, budget)
            self._found.append(None if point is None else self._read(point))
        return self._found[0]

    def is_empty(self, budget: Budget) -> bool:
        """Return whether it has no point."""
        return self.sample(budget) is None

    def is_plainly_empty(self, budget: Budget) -> bool:
        """Return whether an LP shows that it has no point."""
        budget.tick(40)
        return not self._lp.feasible(budget)

    def implies(self, claim: Condition, budget: Budget) -> bool:
        """Return whether a condition holds at every point."""
        return claim in self.conditions or self.where(claim.negation()).is_empty(budget)

    def vanishes(self, expression: Affine, budget: Budget) -> bool:
        """Return whether an expression is zero at every point."""
        return expression == ZERO or all(self.implies(condition(e), budget) for e in (expression, -expression))

    def least(self, objective: Affine, budget: Budget) -> Least | None:
        """Return the infimum of an expression in the atoms of the cell, or ``None`` if the cell is empty."""
        budget.tick(40 + 10 * len(self._columns))
        if any([atom not in self._columns for atom in objective.terms]):
            point = self.sample(budget)
            return None if point is None else Least(None, False, point)
        best = supremum(self._lp.copy(), self._form(-objective.linear())[1:], budget)
        if best is None:
            return None
        point = self._read(best.point)
        if best.value is None:
            return Least(None, False, point)
        value = objective.at(self._read(best.limit))
        there = point if objective.at(point) == value else self.where(condition(-objective + value)).sample(budget)
        return Least(value, there is not None, point if there is None else there)

    def outside(self, conditions: Sequence[Condition], budget: Budget) -> Iterator[Cell]:
        """Yield disjoint non-empty cells that make up the part in which not all the conditions hold."""
        inside = self
        for claim in conditions:
            if claim not in inside.conditions and not (part := inside.where(claim.negation())).is_empty(budget):
                yield part
                inside = inside.where(claim)

    def is_covered(self, others: Sequence[Sequence[Condition]], budget: Budget) -> bool:
        """Return whether each point satisfies one of some conjunctions."""
        pending = [self]
        while pending:
            cell = pending.pop()
            if (point := cell.sample(budget)) is not None:
                budget.tick(5 * len(others))
                holding = next((other for other in others if all(claim.holds(point) for claim in other)), None)
                if holding is None:
                    return False
                pending += cell.outside(holding, budget)
        return True

    def _form(self, expression: Affine) -> Vector:
        """Return a positive multiple of an expression as a form of the tableau."""
        form: list[Number] = [expression.constant] + [0] * len(self._columns)
        for atom, k in expression.terms.items():
            form[self._columns[atom]] = k
        return cleared(form)[1]

    def _read(self, point: Vector) -> Sample:
        """Return the variables at a point of the tableau or of its closure, with the floors that it gives them."""
        D = point[0]
        return Sample({a: Fraction(point[j], D) if point[j] % D else point[j] // D for a, j in self._columns.items()})
