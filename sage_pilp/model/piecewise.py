"""Piecewise functions as data: disjoint conditions on the parameters, each with explicit terms."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from math import ceil, floor
from typing import NamedTuple

from . import formula as f
from .problem import Number, Row
from .trees import fresh_name

_COMPARISONS = {
    "<=": operator.le, "<": operator.lt, ">=": operator.ge, ">": operator.gt, "==": operator.eq, "!=": operator.ne,
}  # fmt: skip


class Case(NamedTuple):
    """Where the ``condition`` holds, the function has these ``values``; ``None`` is plus infinity."""

    condition: f.Formula
    values: tuple[f.Term, ...] | None


class Piecewise(NamedTuple):
    """A function of ``parameters``, whose disjoint non-empty ``cases`` make up its ``domain``.

    A value is a vector with an entry for each of the ``unknowns``, or a number if that is ``None``. The function is
    ``integral`` if all its finite values are.
    Terms are made of sums, multiples, floors, ceilings and remainders; conditions of chains, ``and`` and ``or``.
    """

    parameters: tuple[f.Declared, ...]
    unknowns: tuple[str, ...] | None
    integral: bool
    domain: f.Formula
    cases: tuple[Case, ...]

    def length(self) -> int:
        """Return how many terms a value has."""
        return 1 if self.unknowns is None else len(self.unknowns)

    def named(self, point: Row) -> dict[str, Number]:
        """Return the value of each parameter's name."""
        return {parameter.name: x for parameter, x in zip(self.parameters, point)}

    def case_at(self, point: Row) -> Case | None:
        """Return the case that holds a point, if one does."""
        if any(parameter.integer and x.denominator != 1 for parameter, x in zip(self.parameters, point)):
            return None
        values = self.named(point)
        return next((case for case in self.cases if holds(case.condition, values)), None)

    def graph(self) -> f.DefinedSet:
        """Return the set of the parameters with a finite value, each followed by that value."""
        taken = {parameter.name for parameter in self.parameters}
        names = [fresh_name(f"value{j}", taken) for j in range(self.length())]
        parts = [
            f.And((condition, *[f.Chain((f.Variable(y), term), ("==",)) for y, term in zip(names, values)]))
            for condition, values in self.cases
            if values is not None
        ]
        return f.DefinedSet((*self.parameters, *[f.Declared(y, False) for y in names]), f.Or(tuple(parts)))


def value_of(term: f.Term, values: Mapping[str, Number]) -> Number:
    """Return the value of a term of a piecewise function."""
    match term:
        case f.Constant(value):
            return value
        case f.Variable(name):
            return values[name]
        case f.Sum(terms):
            return sum([value_of(summand, values) for summand in terms])
        case f.Scaled(factor, inner):
            return factor * value_of(inner, values)
        case f.Floor(inner):
            return floor(value_of(inner, values))
        case f.Ceil(inner):
            return ceil(value_of(inner, values))
    assert isinstance(term, f.Remainder)
    return value_of(term.term, values) % term.divisor


def holds(condition: f.Formula, values: Mapping[str, Number]) -> bool:
    """Return whether a condition of a piecewise function holds."""
    if isinstance(condition, f.Chain):
        sides = [value_of(term, values) for term in condition.terms]
        return all(_COMPARISONS[sign](x, y) for sign, x, y in zip(condition.signs, sides, sides[1:]))
    assert isinstance(condition, f.And | f.Or)
    return (all if isinstance(condition, f.And) else any)(holds(part, values) for part in condition.parts)
