"""Sets made from sets. Each operation only joins formulas, and solves nothing.

The two operands have the same names, in any order. A set is a subset of real space: where one
operand has an integer and the other a real, the integer is a real that happens to be whole.
"""

from __future__ import annotations

from collections.abc import Sequence

from .formula import And, Chain, Declared, DefinedSet, Exists, Floor, Formula, Not, Or, Variable


def membership(X: DefinedSet, variables: Sequence[Declared]) -> Formula:
    """Return the formula that says of some variables that those named in ``X`` form a point of it."""
    reals = {x.name for x in variables if not x.integer}
    narrowed = [Variable(x.name) for x in X.variables if x.integer and x.name in reals]
    return all_of([*[Chain((x, Floor(x)), ("==",)) for x in narrowed], X.condition])


def union(X: DefinedSet, Y: DefinedSet) -> DefinedSet:
    """Return the points of either. A variable is an integer if it is one in both."""
    integers = {y.name for y in Y.variables if y.integer}
    variables = tuple([Declared(x.name, x.integer and x.name in integers) for x in X.variables])
    cases = membership(X, variables), membership(Y, variables)
    return DefinedSet(variables, Or(tuple([p for case in cases for p in _parts(case, Or)])))


def intersection(X: DefinedSet, Y: DefinedSet) -> DefinedSet:
    """Return the points of both. A variable is an integer if it is one in either."""
    integers = {y.name for y in Y.variables if y.integer}
    variables = tuple([Declared(x.name, x.integer or x.name in integers) for x in X.variables])
    return DefinedSet(variables, all_of([X.condition, Y.condition]))


def difference(X: DefinedSet, Y: DefinedSet) -> DefinedSet:
    """Return the points of ``X`` that are not in ``Y``."""
    return DefinedSet(X.variables, all_of([X.condition, _negation(membership(Y, X.variables))]))


def complement(X: DefinedSet) -> DefinedSet:
    """Return the other values of the variables."""
    return DefinedSet(X.variables, _negation(X.condition))


def projection(X: DefinedSet, names: Sequence[str]) -> DefinedSet:
    """Return the set in some of the variables, in the order given."""
    others = {x.name: x for x in X.variables}
    kept = tuple([others.pop(name) for name in names])
    return DefinedSet(kept, Exists(tuple(others.values()), X.condition) if others else X.condition)


def all_of(formulas: Sequence[Formula]) -> Formula:
    """Return a conjunction."""
    return formulas[0] if len(formulas) == 1 else And(tuple([p for formula in formulas for p in _parts(formula, And)]))


def _parts(formula: Formula, kind: type[And] | type[Or]) -> tuple[Formula, ...]:
    """Open a formula of the kind that it will join, so that a long row of operations stays shallow.

    A part that came in twice is kept once. Otherwise ``X = X | X`` would double the row each time.
    """
    return tuple({id(part): part for part in formula.parts}.values()) if isinstance(formula, kind) else (formula,)


def _negation(formula: Formula) -> Formula:
    return formula.part if isinstance(formula, Not) else Not(formula)
