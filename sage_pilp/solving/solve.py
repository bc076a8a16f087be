"""Decide a sentence, or find the supremum over its counterexamples, with the chosen engine."""

from __future__ import annotations

from concurrent.futures import Executor
from contextlib import suppress
from fractions import Fraction
from functools import partial
from math import inf

from ..engines.covering.search import covering_search
from ..engines.partition.search import PartitionSearch
from ..engines.residues.table import residue_table
from ..engines.test_set.probes import probe
from ..engines.test_set.start import anchored_search, concrete_search
from ..errors import SizeLimitExceeded, TimeLimitExceeded
from ..kernel import optimum
from ..kernel.budget import Budget, OutOfWork
from ..kernel.forms import cleared, combination, coordinates, homogeneous, image
from ..kernel.lp import Tableau
from ..kernel.mip import find_point
from ..model import reductions
from ..model.knapsack import Knapsack
from ..model.normal_form import Domain, NormalForm, domain_of, floors, normal_form, primitive_system, user_point
from ..model.problem import Problem, Row, Supremum, Verdict
from ..search.tree import Goal, Node, Search
from ..tuning.covering import MOST_ALONE
from ..tuning.search import GRACE_SECONDS, PROBE_AFTER, PROBE_GROWTH
from . import lattice_programs, parallel
from .proofs.refutation import disproof
from .proofs.replay import proof_of
from .race import Race

ALGORITHMS = ("auto", "test_set", "partition")
# The sentence of more coins has over ten million entries, and takes too long even to write down.
MOST_COINS = 3000


def decide(
    problem: Problem, algorithm: str, budget: Budget, executor: Executor | None = None, prove: bool = False
) -> Verdict:
    """Find a counterexample, or show that there is none."""
    general = partial(_decide, problem, algorithm, budget, prove)
    if algorithm != "auto":
        return general(executor)
    verdict = lattice_programs.decide(problem, general, budget, executor)
    if not prove or verdict.proof is not None:
        return verdict
    return general(executor) if verdict.counterexample is None else _disproved(problem, verdict.counterexample, budget)


def _decide(problem: Problem, algorithm: str, budget: Budget, prove: bool, executor: Executor | None) -> Verdict:
    sentence = normal_form(problem, budget)
    for domain in sentence.failures:
        point = find_point(domain.tableau(), budget)
        if point is not None:
            break
    else:
        goal, domain = Goal(), sentence.domain
        search = _search(sentence, goal, algorithm, budget, executor, prove)
        if goal.best is None:
            return Verdict(None, proof_of(sentence, search, budget) if prove else None)
        point = goal.best.point
    parameters = user_point(domain, point)
    return _disproved(problem, parameters, budget) if prove else Verdict(parameters)


def _disproved(problem: Problem, parameters: Row, budget: Budget) -> Verdict:
    parameters = simplified(problem, parameters, budget)
    return Verdict(parameters, disproof(problem, parameters, budget))


def supremum(
    problem: Problem,
    objective: Row,
    algorithm: str,
    budget: Budget,
    executor: Executor | None = None,
    witness: bool = False,
) -> Supremum:
    """Return the supremum of ``objective . u`` over the counterexamples."""
    general = partial(_supremum, problem, objective, algorithm, budget, witness)
    if algorithm == "auto":
        return lattice_programs.supremum(problem, objective, general, budget, executor)
    return general(executor)


def frobenius_number(coins: list[int], algorithm: str, budget: Budget, executor: Executor | None = None) -> int:
    """Return the Frobenius number of coprime, increasing coins. Only the general search needs their dense sentence."""

    def general(executor: Executor | None) -> Supremum:
        if len(coins) > MOST_COINS:
            raise SizeLimitExceeded(
                f"generators has {len(coins)} coins, and the search takes at most {MOST_COINS}. More are solved only "
                "by algorithm='auto', if a table of residues can take them: the least coin must be small, and its "
                "product with the largest below 2^60. Drop the coins that are sums of others"
            )
        return _supremum(*reductions.coins(coins, budget), algorithm, budget, False, executor)

    if algorithm == "auto":
        found = lattice_programs.last_failure(Knapsack(coins, 1, 0, 1, None, None), 1, general, budget, executor)
    else:
        found = general(executor)
    assert found.value is not None
    return int(found.value)


def _supremum(
    problem: Problem, objective: Row, algorithm: str, budget: Budget, witness: bool, executor: Executor | None
) -> Supremum:
    sentence = normal_form(problem, budget)
    best, unattained = Supremum(), False
    for domain in (*sentence.failures, sentence.domain):
        goal = _goal(objective, domain, best.value)
        if domain is sentence.domain:
            search = _search(sentence, goal, algorithm, budget, executor, False)
            unattained = not sentence.failures and search is not None and search.excludes_floor(goal)
        elif found := optimum.supremum(domain.tableau(), goal.objective or (), budget):
            goal.accept(found, budget)
        if goal.best:
            best = _in_users_terms(goal.best, goal, domain)
            if best.value is None:
                return best
    if witness and best.value is not None and any(best.direction or ()):
        budget.upper = best.value
        reaching = reductions.above(problem, objective, best.value, False)
        point = None if unattained else decide(reaching, algorithm, budget, executor).counterexample
        if point is not None:
            return Supremum(best.value, simplified(reaching, point, budget), (0,) * problem.d)
        assert best.point is not None and best.direction is not None
        point = simplified(problem, best.point, budget)
        return Supremum(best.value, point, tuple([x + v - y for x, v, y in zip(best.point, best.direction, point)]))
    return best


def simplified(problem: Problem, parameters: Row, budget: Budget) -> Row:
    """Return a counterexample with small denominators, the same integer parameters, and no larger floors of ``b``."""
    if len(problem.integer) == problem.d:
        return parameters
    domain, (_, rhs) = domain_of(problem), primitive_system(problem.A, problem.rhs)
    lp = Tableau(domain.integer, domain.constraints, fineness=2)
    for j in problem.integer:
        lp.fix(j, int(parameters[j]))
    for (den, form), level in zip(rhs, floors(rhs, homogeneous(parameters))):
        lp.add((den * (level + 1) - form[0], *[-x for x in form[1:]]), True)
    lp.feasible(budget)
    return min(parameters, coordinates(lp.point()), key=lambda u: cleared(u)[0])


def _goal(objective: Row, domain: Domain, to_beat: Fraction | None) -> Goal:
    den, form = cleared((0, *objective))
    form, den = combination(form, domain.back), den * domain.back[0][0]
    floor = None if to_beat is None else to_beat * den - form[0]
    return Goal(form[1:], Fraction(form[0], den), Fraction(1, den), floor)


def _in_users_terms(found: optimum.Optimum, goal: Goal, domain: Domain) -> Supremum:
    point = user_point(domain, found.point)
    if found.value is None:
        return Supremum(None, point, coordinates((domain.back[0][0], *image(domain.back[1:], found.limit))))
    direction = tuple([y - x for x, y in zip(point, user_point(domain, found.limit))])
    return Supremum(goal.in_users_terms(found.value), point, direction)


def _search(
    sentence: NormalForm, goal: Goal, algorithm: str, budget: Budget, executor: Executor | None, prove: bool
) -> Search | None:
    """Give ``goal`` what the sentence has for it. Return the search that ended, if one was needed."""
    lp = sentence.domain.tableau()
    if not lp.feasible(budget):
        return None
    if algorithm == "auto" and prove and (finished := lattice_programs.proving_search(sentence, lp, budget)):
        return finished
    race, limit = Race([]), budget.max_pairs
    try:
        if algorithm == "partition":
            race.searches.append(_partition(sentence, lp, prove, budget))
        elif ended := _enter_test_sets(race, sentence, lp, goal, algorithm, prove, budget):
            return ended
        if algorithm == "auto":
            race.reserve, budget.max_pairs = _partition(sentence, lp, prove, budget), inf
            if not prove and (table := residue_table(sentence, lp, goal)):
                if not race.run(goal, budget, table.work() // 4 - 500):
                    table.settle(goal, budget)
                return None
        if algorithm != "partition" and goal.objective is None:
            ended = _run_with_probes(race, sentence, lp, goal, budget, inf if executor is None else parallel.LOCAL_WORK)
            if ended or goal.reached:
                return ended
        return race.run(goal, budget, inf) if executor is None else parallel.run_on(executor, race, goal, budget)
    except TimeLimitExceeded as error:
        if goal.objective is not None:
            error.upper = _upper_bound(race, goal)
        raise
    finally:
        budget.max_pairs = limit


def _enter_test_sets(
    race: Race, sentence: NormalForm, lp: Tableau, goal: Goal, algorithm: str, prove: bool, budget: Budget
) -> Search | None:
    """Enter the searches that exclude lattice points in a race, unless one ends at once: then return it."""
    if covering := covering_search(sentence, lp, goal, prove, budget):
        race.searches.append(covering)
        if covering.run(goal, budget, int(min(covering.favoured_until, MOST_ALONE))):
            return covering
    # Asked for by name, the two engines stay apart, so that one can check the other.
    for_planes = PartitionSearch if algorithm == "auto" else None
    concrete, ends = concrete_search(sentence, lp, goal, prove, budget, for_planes)
    # One point of the domain settles many sentences.
    if goal.objective is None and concrete.run(goal, budget, 1):
        return concrete
    race.searches += [concrete] * ends + [anchored_search(sentence, lp, prove, budget, for_planes)]
    return None


def _run_with_probes(
    race: Race, sentence: NormalForm, lp: Tableau, goal: Goal, budget: Budget, work: float
) -> Search | None:
    """Run a race, within some work, until the small and central points have been tried. Return a search that ends."""
    due = PROBE_AFTER
    while due <= work:
        if ended := race.run(goal, budget, due):
            return ended
        with suppress(OutOfWork), budget.allowance(due):
            if point := probe(sentence, lp, budget):
                goal.accept(optimum.Optimum(Fraction(0), point, point), budget)
            break
        due *= PROBE_GROWTH
    return None


def _partition(sentence: NormalForm, lp: Tableau, prove: bool, budget: Budget) -> Search:
    strategy = PartitionSearch(sentence.A, sentence.n)
    return Search(strategy, [Node(lp.copy(), strategy.begin(lp, sentence.rhs, False, budget))], prove)


def _upper_bound(race: Race, goal: Goal) -> Fraction | None:
    """Return the best bound on the supremum that the searches give within a moment."""
    grace, bounds = Budget(GRACE_SECONDS), []
    with suppress(TimeLimitExceeded):
        for search in race.searches:
            if (bound := search.upper_bound(goal, grace)) is not None:
                bounds.append(bound)
    return goal.in_users_terms(min(bounds)) if bounds else None
