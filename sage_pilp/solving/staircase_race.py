"""Share a call between the staircase and the general search, so that it is never much slower than either."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import suppress
from fractions import Fraction
from typing import Generic, TypeVar

from ..engines.staircase.program import LatticeProgram
from ..engines.staircase.search import Deepest, StaircaseSearch, whole_search
from ..engines.staircase.sentences import Reading
from ..engines.staircase.spread import SpreadStaircase, nodes_of
from ..errors import TimeLimitExceeded
from ..kernel.budget import Budget, OutOfWork
from ..model.problem import Supremum, Verdict
from ..search.tree import Goal, Search
from ..tuning import lattice_programs as tuning
from ..tuning.search import GRACE_SECONDS
from . import parallel
from .race import Race

Answer = TypeVar("Answer", Verdict, Supremum)
# The general search. It starts anew at each call, and ticks the budget of the question.
General = Callable[[Executor | None], Answer]


class StaircaseRace(Generic[Answer]):
    """The staircase of a reading and the general search, in turns that grow. ``answer`` reads a finished staircase."""

    def __init__(
        self,
        reading: Reading,
        target: Fraction | None,
        answer: Callable[[Deepest], Answer],
        general: General[Answer],
        budget: Budget,
        executor: Executor | None,
    ) -> None:
        self.reading, self.target, self.budget, self.executor = reading, target, budget, executor
        self.answer: Callable[[Deepest], Answer] = answer
        self.general: General[Answer] = general
        self.search: StaircaseSearch | None = None
        # Once the executor has taken over: the strategy that holds the findings, and the race of its one search.
        self.spread: SpreadStaircase | None = None
        self.race = Race([])
        self.lower: Fraction | None = None

    def run(self, work: float) -> Answer | None:
        """Return the answer, or ``None`` after about this much work."""
        try:
            return self._take_turns(self.budget.work + work)
        except TimeLimitExceeded as error:
            if self.target is None:
                self._add_bounds(error)
            raise

    def _take_turns(self, end: float) -> Answer | None:
        budget = self.budget
        program = self.reading.program(budget)
        skew = program.skew >= tuning.SKEW
        turn, part = (_first_skew_turn(program), Fraction(1)) if skew else (tuning.FIRST_TURN, tuning.GENERAL_PART)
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
            return self.general(self.executor)
        self._note_lower()
        self.budget.tick(0)  # The caller's own allowance must not pass for the end of a turn.
        return None

    def _staircase(self, program: LatticeProgram, work: float) -> Answer | None:
        found = None
        with suppress(OutOfWork), self.budget.allowance(int(work)):
            found = self._deepest(program)
        self._note_lower()
        self.budget.tick(0)
        return found and self.answer(found)

    def _deepest(self, program: LatticeProgram) -> Deepest:
        """Go on with the staircase: here, or after a while on the executor. One that remembers boxes stays here."""
        budget = self.budget
        if self.search is None:
            self.search = whole_search(program, self.target, budget)
        search, start = self.search, budget.work
        while self.spread is None:
            if search.step(budget):
                return search.best
            if self.executor is not None and not search.closed and budget.work - start > parallel.LOCAL_WORK:
                search.confirm(budget)
                self.spread = SpreadStaircase(program, search.findings(), self.target, parallel.TASK_WORK)
                self.race = Race([Search(self.spread, nodes_of(search.open_boxes()), False)])
                # The part that stays in the calling process is done.
                self.race.searches[0].work = parallel.LOCAL_WORK
        assert self.executor is not None
        if self.race.searches[0].open:
            parallel.run_on(self.executor, self.race, Goal(), budget)
        return self.spread.findings.best

    def _note_lower(self) -> None:
        """Keep the best lower bound of either side, since the general search forgets its own."""
        if self.target is None:
            known = [self.lower, self.budget.lower]
            if self.search:
                best = self.spread.findings.best if self.spread else self.search.best
                known.append(self.reading.value(best.depth))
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
