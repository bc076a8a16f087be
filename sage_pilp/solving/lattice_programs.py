"""Questions in which the right-hand side moves freely: coins, simplices and gaps.

They are known by their shape, before any normal form. The staircase and the table of residues then race the
general search, so ``auto`` is never worse than that by more than a constant factor.
"""

from __future__ import annotations

from concurrent.futures import Executor
from contextlib import suppress
from fractions import Fraction
from functools import partial
from math import inf

from ..engines.residues.table import ResidueTable, table_of
from ..engines.staircase.proving import claim_of, steps_of
from ..engines.staircase.search import Deepest, whole_search
from ..engines.staircase.sentences import Coins, Reading, gap_of, simplex_of
from ..engines.staircase.spread import SpreadStaircase
from ..kernel.budget import Budget, OutOfWork
from ..kernel.lp import Tableau
from ..model.knapsack import Knapsack, knapsack_of
from ..model.normal_form import NormalForm
from ..model.problem import Number, Problem, Row, Supremum, Verdict
from ..search.tree import Search
from ..tuning import lattice_programs as tuning
from .staircase_race import General, StaircaseRace


def decide(problem: Problem, general: General[Verdict], budget: Budget, executor: Executor | None) -> Verdict:
    """Find a counterexample, or show that there is none: here if the sentence has a known shape."""
    if knapsack := knapsack_of(problem, budget):
        reading, table = _engines_for(knapsack, 0)
    else:
        reading, table = _simplex_or_gap(problem, None, budget), None
    work = _work_before(table, tuning.BEFORE_TABLE)
    if reading and work:
        verdict = partial(_verdict, reading, budget)
        if answer := StaircaseRace(reading, reading.target(), verdict, general, budget, executor).run(work):
            return answer
    if table is None:
        return general(executor)
    parameter = table.largest_failure(budget)
    return Verdict(None if parameter is None else (parameter,))


def _verdict(reading: Reading, budget: Budget, found: Deepest) -> Verdict:
    return Verdict(reading.counterexample(found, budget) if found.depth > reading.target() else None)


def supremum(
    problem: Problem, objective: Row, general: General[Supremum], budget: Budget, executor: Executor | None
) -> Supremum:
    """Return the supremum of an objective over the counterexamples: from here if the sentence has a known shape."""
    knapsack = knapsack_of(problem, budget)
    if knapsack and knapsack.sign * objective[0] > 0:
        return last_failure(knapsack, objective[0], general, budget, executor)
    reading = _simplex_or_gap(problem, objective, budget)
    return _raced_supremum(reading, inf, general, budget, executor) or general(executor)


def last_failure(
    knapsack: Knapsack, rate: Number, general: General[Supremum], budget: Budget, executor: Executor | None
) -> Supremum:
    """Return the supremum of ``rate`` times the parameter, which must grow with the amount."""
    reading, table = _engines_for(knapsack, rate)
    if answer := _raced_supremum(reading, _work_before(table, 0), general, budget, executor):
        return answer
    if table is None:
        return general(executor)
    parameter = table.largest_failure(budget)
    return Supremum() if parameter is None else Supremum(Fraction(rate * parameter), (parameter,), (0,))


def proving_search(sentence: NormalForm, lp: Tableau, budget: Budget) -> Search | None:
    """Return a finished search with the steps of a proof, if the staircase soon shows a sentence about a simplex.

    Its work is bounded by a function of the rank, so the general search that follows keeps its bound.
    """
    if not tuning.LEAST_PROVING_RANK <= sentence.n < tuning.MOST_ROWS or not (claim := claim_of(sentence, lp, budget)):
        return None
    program, target, over = claim.program, claim.target, False
    typical = _typical_work(min(sentence.n, tuning.MOST_PROVING_RANK))
    work = typical * (1 if program.skew >= tuning.SKEW else tuning.PROVING_PATIENCE)
    with suppress(OutOfWork), budget.allowance(int(work)):
        search = whole_search(program, target, budget)
        # A proof cannot remember boxes, so where that is needed it would be no shorter than the general one.
        while not over and not search.closed:
            over = search.step(budget)
    budget.tick(0)
    if not over or search.best.depth > target:
        return None
    finished = Search(SpreadStaircase(program, search.findings(), target, 0), [], True)
    finished.steps = steps_of(sentence, claim, search.findings().vectors, budget)
    return finished


def _raced_supremum(
    reading: Reading | None, work: float, general: General[Supremum], budget: Budget, executor: Executor | None
) -> Supremum | None:
    if reading is None or not work:
        return None
    answer = partial(reading.supremum, budget=budget)
    return StaircaseRace(reading, None, answer, general, budget, executor).run(work)


def _engines_for(knapsack: Knapsack, rate: Number) -> tuple[Reading | None, ResidueTable | None]:
    """Return the staircase and the table of a knapsack, where they apply.

    A few coins that the staircase does not take are left to the general search, which turns to a table by itself.
    """
    table, count = table_of(knapsack), len(knapsack.coins)
    if tuning.LEAST_RANK < count <= tuning.MOST_ROWS and knapsack.slope == 1 and knapsack.high is None:
        return Coins(knapsack, rate), table
    return None, table if table and (count > tuning.MOST_ROWS or table.work() < tuning.LEAST_RACE) else None


def _work_before(table: ResidueTable | None, part: Number) -> float:
    """Return how long to race before filling a table: its own work if random coins need less, else a part of that."""
    if table is None:
        return inf
    rank = min(len(table.knapsack.coins), tuning.MOST_ROWS) - 1
    work = table.work() * (1 if _typical_work(rank) < table.work() else part)
    return float(work) if work >= tuning.LEAST_RACE else 0


def _simplex_or_gap(problem: Problem, objective: Row | None, budget: Budget) -> Reading | None:
    if problem.n < tuning.LEAST_RANK or len(problem.A) > tuning.MOST_ROWS:
        return None
    return simplex_of(problem, objective, budget) or gap_of(problem, objective, budget)


def _typical_work(rank: int) -> Fraction:
    return tuning.TYPICAL_WORK * tuning.TYPICAL_GROWTH**rank
