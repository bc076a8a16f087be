"""The questions about a set: its points, its suprema and its pieces."""

from __future__ import annotations

from collections.abc import Iterator

from ..engines.formula.cells import clause_cells
from ..engines.formula.pieces import piece_of
from ..engines.formula.scope import Scope
from ..engines.formula.solver import Solver
from ..kernel.budget import Budget
from ..model.collecting import set_clause
from ..model.constraints import Piece
from ..model.formula import DefinedSet
from ..model.problem import Row, Supremum
from . import clauses
from .clauses import Question, deep


def is_empty(X: DefinedSet, budget: Budget) -> bool:
    """Return whether a set has no point."""
    with deep():
        return clauses.point(Question(*set_clause(X, budget)), budget) is None


def element(X: DefinedSet, budget: Budget) -> Row | None:
    """Return a small point of a set, or ``None``."""
    with deep():
        return clauses.small_point(Question(*set_clause(X, budget)), budget)


def contains(X: DefinedSet, point: Row, budget: Budget) -> bool:
    """Return whether a set holds a point."""
    if any([v.integer and x.denominator > 1 for v, x in zip(X.variables, point)]):
        return False
    with deep():
        symbols, clause = set_clause(X, budget)
        return Solver().sample(dict(zip(symbols, point)), budget).holds(clause)


def supremum(X: DefinedSet, objective: Row, budget: Budget) -> Supremum:
    """Return the supremum of ``objective . u`` over the points of a set."""
    with deep():
        return clauses.supremum(Question(*set_clause(X, budget)), objective, budget)


def pieces(X: DefinedSet, budget: Budget) -> Iterator[Piece]:
    """Yield disjoint non-empty pieces whose union is the set."""
    with deep():
        symbols, clause = set_clause(X, budget)
    cells = clause_cells(Solver(), Scope.of(symbols), clause, budget)
    while True:
        with deep():
            scope = next(cells, None)
        if scope is None:
            return
        yield piece_of(scope, len(symbols), budget)
