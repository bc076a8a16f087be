"""The one way from the interface to a supremum, which gaps and the other optima share."""

from __future__ import annotations

from typing import Any

from sage.rings.infinity import Infinity

from ..kernel.budget import Budget
from ..model import reductions
from ..model.problem import Problem, Row
from ..reading import numbers
from ..showing.results import rational
from ..solving import solve
from .answers import Witness
from .call import check_engine


def supremum(
    problem: Problem,
    objective: Row,
    algorithm: str,
    budget: Budget,
    executor: Any,
    witness_in: Problem | None = None,
) -> tuple[Any, Witness | None]:
    """Return the supremum; and a witness, if there is one and ``witness_in`` names the family that it describes."""
    check_engine(algorithm, executor)
    found = solve.supremum(problem, objective, algorithm, budget, executor, witness_in is not None)
    if found.point is None:
        return -Infinity, None
    value = Infinity if found.value is None else rational(found.value)
    return value, None if witness_in is None else Witness._of(witness_in, objective, found)


def gap_problem(family: Problem, c: Any, budget: Budget) -> tuple[Problem, Row]:
    """Read the objective ``c`` of a family, and return the sentence and the objective that give its gap."""
    row = numbers.vector(c, "c", family.n, f"A has {family.n} columns")
    if not reductions.bounds_objective(family.A, row, budget):
        raise ValueError(
            "c is outside the cone of the rows of A, so every feasible LP max c.x is unbounded and there is no gap; "
            "add rows that bound c.x, or negate c if you meant to minimise"
        )
    return reductions.gap(family, row)


def max_gap(family: Problem, c: Any, algorithm: str, certificate: bool, budget: Budget, executor: Any) -> Any:
    """Return the gap over the right-hand sides of a sentence, with a witness if ``certificate`` is set."""
    problem, objective = gap_problem(family, c, budget)
    gap, witness = supremum(problem, objective, algorithm, budget, executor, family if certificate else None)
    if gap == -Infinity:
        raise ValueError(
            "no right-hand side of this sentence has a feasible integer program, so there is no gap; widen its domain"
        )
    return (gap, witness) if certificate else gap
