"""Questions in which the right-hand side moves freely: coins, simplices and gaps.

They are known by their shape, before any normal form. The staircase and the table of residues then race the
general search, so ``auto`` is never worse than that by more than a constant factor.
"""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import suppress
from fractions import Fraction
from math import inf
from typing import Generic, TypeVar

from ..engines.residues.table import table_of
from ..engines.staircase.program import LatticeProgram
from ..engines.staircase.search import Deepest, StaircaseSearch, everywhere, first_findings
from ..engines.staircase.sentences import Coins, Reading, gap_of, simplex_of
from ..errors import TimeLimitExceeded
from ..kernel.budget import Budget, OutOfWork
from ..model.knapsack import Knapsack, knapsack_of
from ..model.problem import Number, Problem, Row, Supremum, Verdict
from ..tuning import lattice_programs as tuning
from ..tuning.search import GRACE_SECONDS
from . import parallel

Answer = TypeVar("Answer", Verdict, Supremum)
# The general search. It starts anew at each call, and ticks the budget of the question.
General = Callable[[Executor | None], Answer]


def decide(problem: Problem, general: General[Verdict], budget: Budget, executor: Executor | None) -> Verdict:
    """Find a counterexample, or show that there is none: here if the sentence has a known shape."""

    def race(reading: Reading, work: float) -> Verdict | None:
        def verdict(found: Deepest) -> Verdict:
            return Verdict(reading.counterexample(found, budget) if found.depth > reading.target() else None)

        return _Race(reading, reading.target(), verdict, general, budget).run(executor, work)

    if knapsack := knapsack_of(problem, budget):
        table, reading = table_of(knapsack), _coins(knapsack, 0)
        if table:
            work = table.work() * (1 if _typical_work(knapsack) < table.work() else tuning.BEFORE_TABLE)
            if reading and work > tuning.TYPICAL_WORK * 10 and (answer := race(reading, float(work))):
                return answer
            parameter = table.largest_failure(budget)
            return Verdict(None if parameter is None else (parameter,))
    else:
        reading = _simplex_or_gap(problem, None, budget)
    return (reading and race(reading, inf)) or general(executor)


def supremum(
    problem: Problem, objective: Row, general: General[Supremum], budget: Budget, executor: Executor | None
) -> Supremum:
    """Return the supremum of an objective over the counterexamples: from here if the sentence has a known shape."""

    def race(reading: Reading, work: float) -> Supremum | None:
        return _Race(reading, None, lambda found: reading.supremum(found, budget), general, budget).run(executor, work)

    knapsack = knapsack_of(problem, budget)
    if knapsack is None or knapsack.sign * objective[0] <= 0:
        reading = _simplex_or_gap(problem, objective, budget)
        return (reading and race(reading, inf)) or general(executor)
    table, reading = table_of(knapsack), _coins(knapsack, objective[0])
    if table is None:
        return (reading and race(reading, inf)) or general(executor)
    if reading and _typical_work(knapsack) < table.work() and (answer := race(reading, table.work())):
        return answer
    parameter = table.largest_failure(budget)
    return Supremum() if parameter is None else Supremum(Fraction(objective[0] * parameter), (parameter,), (0,))


def _coins(knapsack: Knapsack, rate: Number) -> Reading | None:
    fits = tuning.LEAST_RANK < len(knapsack.coins) <= tuning.MOST_ROWS
    return Coins(knapsack, rate) if fits and knapsack.slope == 1 and knapsack.high is None else None


def _simplex_or_gap(problem: Problem, objective: Row | None, budget: Budget) -> Reading | None:
    if problem.n < tuning.LEAST_RANK or len(problem.A) > tuning.MOST_ROWS:
        return None
    return simplex_of(problem, objective, budget) or gap_of(problem, objective, budget)


def _typical_work(knapsack: Knapsack) -> Fraction:
    return tuning.TYPICAL_WORK * tuning.TYPICAL_GROWTH ** (len(knapsack.coins) - 1)


class _Race(Generic[Answer]):
    """The staircase of a reading and the general search, in turns that grow. ``answer`` reads a finished staircase."""

    def __init__(
        self,
        reading: Reading,
        target: Fraction | None,
        answer: Callable[[Deepest], Answer],
        general: General[Answer],
        budget: Budget,
    ) -> None:
        self.reading, self.target, self.budget = reading, target, budget
        self.answer: Callable[[Deepest], Answer] = answer
        self.general: General[Answer] = general
        self.search: StaircaseSearch | None = None
        self.lower: Fraction | None = None

    def run(self, executor: Executor | None, work: float) -> Answer | None:
        """Return the answer, or ``None`` after about this much work."""
        try:
            return self._take_turns(executor, self.budget.work + work)
        except TimeLimitExceeded as error:
            if self.target is None:
                self._add_bounds(error)
            raise

    def _take_turns(self, executor: Executor | None, end: float) -> Answer | None:
        budget = self.budget
        program = self.reading.program(budget)
        skew = program.skew >= tuning.SKEW
        turn, part = (_first_skew_turn(program), Fraction(1)) if skew else (tuning.FIRST_TURN, tuning.GENERAL_PART)
        if executor is not None:
            return self._staircase(program, min(parallel.LOCAL_WORK, end - budget.work)) or self.general(executor)
        while (left := end - budget.work) > 0:
            if skew and (answer := self._general(min(turn, left / 2 + 1))):
                return answer
            if answer := self._staircase(program, min(turn, end - budget.work)):
                return answer
            if not skew and (answer := self._general(min(float(part * turn), end - budget.work))):
                return answer
            turn *= tuning.TURN_GROWTH
        return None

    def _general(self, work: float) -> Answer | None:
        with suppress(OutOfWork), self.budget.allowance(int(work)):
            return self.general(None)
        self._note_lower()
        self.budget.tick(0)  # The caller's own allowance must not pass for the end of a turn.
        return None

    def _staircase(self, program: LatticeProgram, work: float) -> Answer | None:
        budget, over = self.budget, False
        with suppress(OutOfWork), budget.allowance(int(work)):
            if self.search is None:
                findings = first_findings(program, budget)
                self.search = StaircaseSearch(program, findings, [everywhere(program)], self.target, budget)
            while not over:
                over = self.search.step(budget)
        self._note_lower()
        budget.tick(0)
        return self.answer(self.search.best) if self.search and over else None

    def _note_lower(self) -> None:
        """Keep the best lower bound of either side, since the general search forgets its own."""
        if self.target is None:
            known = [self.lower, self.budget.lower]
            if self.search:
                known.append(self.reading.value(self.search.best.depth))
            self.lower = self.budget.lower = max([x for x in known if x is not None], default=None)

    def _add_bounds(self, error: TimeLimitExceeded) -> None:
        grace = Budget(GRACE_SECONDS)
        with suppress(TimeLimitExceeded):
            if self.search and (depth := self.search.upper_bound(grace)) is not None:
                error.upper = min([x for x in (error.upper, self.reading.value(depth)) if x is not None], default=None)
            if self.search:
                self.search.confirm(grace)
        self._note_lower()
        error.lower = self.lower


def _first_skew_turn(program: LatticeProgram) -> int:
    bits = max([abs(x) for v in program.basis for x in v]).bit_length()
    return tuning.FIRST_SKEW_TURN * (1 + bits // tuning.BITS_IN_TURN)
