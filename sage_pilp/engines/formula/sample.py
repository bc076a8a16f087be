"""The truth of clauses at one point."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from ...model.affine import Affine, Either, Least, Quantity, Rounded
from ...model.clauses import Atom, Block, Clause, Junction
from ...model.problem import Number


class Sample:
    """The ``values`` of some symbols. ``solve`` extends them to a solution of a block's body, or returns ``None``."""

    __slots__ = ("_truths", "solve", "values")

    def __init__(self, values: dict[Quantity, Number], solve: Callable[[Block, Sample], Sample | None]) -> None:
        self.values, self.solve = values, solve
        self._truths: dict[Clause, bool] = {}

    def value(self, v: Quantity) -> Number:
        """Return the value of a quantity."""
        if v not in self.values:
            if isinstance(v, Rounded):
                self.values[v] = self._numerator(v.term) // v.term.den
            elif isinstance(v, Least):
                self.values[v] = min([self.of(option) for option in v.options])
            else:
                assert isinstance(v, Either)
                self.values[v] = self.of(v.options[not self.holds(v.condition)])
        return self.values[v]

    def of(self, term: Affine) -> Number:
        """Return the value of a function."""
        return self._numerator(term) if term.den == 1 else Fraction(self._numerator(term), term.den)

    def _numerator(self, term: Affine) -> Number:
        total: Number = term.constant
        values = self.values
        for v, k in term.terms.items():
            total += k * (values[v] if v in values else self.value(v))
        return total

    def holds(self, clause: Clause) -> bool:
        """Return whether a clause is true."""
        if isinstance(clause, Atom):
            return self._numerator(clause.term) > 0 if clause.strict else self._numerator(clause.term) >= 0
        if clause not in self._truths:
            if isinstance(clause, Junction):
                self._truths[clause] = (self.first(clause, not clause.conjunctive) is None) == clause.conjunctive
            else:
                self._truths[clause] = (self.solve(clause, self) is not None) == clause.positive
        return self._truths[clause]

    def first(self, junction: Junction, value: bool) -> Clause | None:
        """Return the first part that has this truth value."""
        for part in junction.parts:
            if self.holds(part) == value:
                return part
        return None
