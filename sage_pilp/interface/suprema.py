"""The one way from the interface to a supremum, which gaps and the other optima share."""

from __future__ import annotations

from concurrent.futures import Executor
from functools import partial

from sage.rings.infinity import Infinity, InfinityElement
from sage.rings.rational import Rational

from ..kernel.budget import Budget
from ..kernel.forms import dot
from ..model import reductions
from ..model.problem import Number, Problem, Row, Supremum
from ..model.questions import GapQuestion, Question, SentenceGapQuestion
from ..showing.results import rational
from ..solving import bounds, solve
from .call import Call
from .witness import Path, Witness


def value_of(found: Supremum, constant: Number = 0) -> Rational | InfinityElement:
    """Return a supremum, plus a constant, as the user sees it."""
    return -Infinity if found.point is None else Infinity if found.value is None else rational(found.value + constant)


def witness_of(
    question: Question, found: Supremum, objective: Row, family: Problem | None, constant: Number = 0
) -> Witness | None:
    """Return the witness of a supremum, if it has one. The parameters of ``family`` come first in ``found``."""
    if found.point is None or found.direction is None:
        return None
    path, rise = Path(found.point, found.direction), dot(objective, found.direction)
    if found.value is None:
        # Start where the objective is no longer negative.
        path = Path(path.at(max(0, -((dot(objective, path.start) + constant) // rise))), path.step)
    value = None if found.value is None else found.value + constant
    if family is None:
        return Witness(value, rise, path, None, question)
    path = Path(path.start[: family.d], path.step[: family.d])
    return Witness(value, rise, path, path.image(family.rhs), question)


def gap_problem(family: Problem, c: Row, budget: Budget) -> tuple[Problem, Row]:
    """Return the sentence and the objective that give the gap of ``max c.x`` over a family."""
    if not reductions.bounds_objective(family.A, c, budget):
        raise ValueError(
            "c is outside the cone of the rows of A, so every feasible LP max c.x is unbounded and there is no gap; "
            "add rows that bound c.x, or negate c if you meant to minimise"
        )
    return reductions.gap(family, c)


def max_gap(
    question: GapQuestion | SentenceGapQuestion,
    family: Problem,
    algorithm: str,
    certificate: bool,
    call: Call,
    executor: Executor | None,
) -> Rational | tuple[Rational, Witness | None]:
    """Return the gap over the right-hand sides of a sentence, with a witness if ``certificate`` is set."""
    call.classical = partial(bounds.on_gap, family.A, question.c)
    with call as budget:
        problem, objective = gap_problem(family, question.c, budget)
        found = solve.supremum(problem, objective, algorithm, budget, executor, certificate)
    if found.point is None:
        raise ValueError(
            "no right-hand side of this sentence has a feasible integer program, so there is no gap; widen its domain"
        )
    return (value_of(found), witness_of(question, found, objective, family)) if certificate else value_of(found)
