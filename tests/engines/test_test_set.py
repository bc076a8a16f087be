"""Planes of test vectors, probes, and time limits at a thousand rows and columns."""

import random

import pytest

from sage_pilp.engines.partition.search import PartitionSearch
from sage_pilp.engines.test_set.probes import probe
from sage_pilp.engines.test_set.short import fitting_sums, moved
from sage_pilp.engines.test_set.start import anchored_search, concrete_search
from sage_pilp.interface.certificate import Certificate
from sage_pilp.kernel.budget import Budget, OutOfWork
from sage_pilp.kernel.forms import identity, negated
from sage_pilp.model.normal_form import normal_form, user_point
from sage_pilp.model.problem import Problem
from sage_pilp.model.reductions import above, covering
from sage_pilp.search.tree import Goal
from sage_pilp.solving import solve
from sage_pilp.solving.proofs.replay import proof_of


def sums_of(terms):
    """For each h >= 1, the sums of h of these terms fill the interval from 0 to h times the largest."""
    n = len(terms)
    sums = (1,) * n, tuple(terms)
    A = (*sums, *map(negated, (*sums, *identity(n))))
    rhs = ((0, 1, 0), (0, 0, 1), (0, -1, 0), (0, 0, -1), *[(0, 0, 0)] * n)
    return Problem(n, 2, A, rhs, ((-1, 1, 0), (0, 0, 1), (0, max(terms), -1)), integer=(0, 1))


def last_gap(terms):
    """Return the last h for which they do not, by listing the sums as the bits of an integer."""
    reached, h = 1, 0
    while True:
        before, reached = reached, 0
        for term in terms:
            reached |= before << term
        if reached == (2 << (h + 1) * max(terms)) - 1:
            return h
        h += 1


class Counted(PartitionSearch):
    splits = 0

    def split_at(self, *arguments):
        split = super().split_at(*arguments)
        Counted.splits += split is not None
        return split


def searched(problem, objective, anchored):
    sentence, budget, goal = normal_form(problem, Budget()), Budget(60), Goal(objective)
    lp, proving = sentence.domain.tableau(), objective is None
    lp.feasible(budget)
    if anchored:
        search = anchored_search(sentence, lp, proving, budget, Counted)
    else:
        search, _ = concrete_search(sentence, lp, goal, proving, budget, Counted)
    assert search.run(goal, budget, 10**12)
    return sentence, search, goal


@pytest.fixture
def eager_planes(monkeypatch):
    monkeypatch.setattr("sage_pilp.tuning.search.SHORTEST_CHAIN", 1)
    monkeypatch.setattr("sage_pilp.tuning.search.LINES_BEFORE_PLANE", 1)
    monkeypatch.setattr("sage_pilp.tuning.search.sightings_needed", lambda *sizes: 1)
    monkeypatch.setattr(Counted, "splits", 0)
    yield
    assert Counted.splits


def check_supremum(problem, objective, value, anchored):
    assert searched(problem, objective, anchored)[2].floor == value
    problem = above(problem, objective, value)
    sentence, search, goal = searched(problem, None, anchored)
    assert goal.best is None
    names = [[f"{letter}{j}" for j in range(count)] for letter, count in (("x", problem.n), ("u", problem.d))]
    assert Certificate._of(problem, *names, True, proof_of(sentence, search, Budget()), Budget()).verify()


def test_planes_under_an_anchor(eager_planes):
    for rng in map(random.Random, range(6)):
        a, top = rng.randint(8, 20), rng.randint(100, 250)
        terms = [0, 1, a, a + 1, top - 1, top]
        check_supremum(sums_of(terms), (1, 0), last_gap(terms), True)


def test_planes_of_concrete_points(eager_planes):
    for rng in map(random.Random, range(5)):
        A = [(20 * rng.randint(-9, 9), rng.randint(-9, 9), rng.randint(-9, 9)) for _ in range(4)]
        A.append(negated(map(sum, zip(*A))))
        problem, objective = covering(A, [rng.randint(60, 180) for _ in A], 3, Budget())
        check_supremum(problem, objective, solve.supremum(problem, objective, "test_set", Budget()).value, False)


def test_a_probe_finds_a_small_central_hole():
    # Is x + y or x + y - 1 a multiple of 3, between the rays of (5, 1) and (1, 5)? Not at the least point.
    cone = ((0, 5, -1), (0, -1, 5), (-1, 1, 1))
    sentence = normal_form(Problem(1, 2, ((3,), (-3,)), ((0, 1, 1), (1, -1, -1)), cone, integer=(0, 1)), Budget())
    assert user_point(sentence.domain, probe(sentence, sentence.domain.tableau(), Budget())) == (1, 1)
    sentence = normal_form(above(sums_of([0, 1, 6, 7]), (1, 0), 10**30), Budget())
    assert probe(sentence, sentence.domain.tableau(), Budget()) is None


@pytest.mark.parametrize(("n", "count"), [(3, 26), (5, 130), (40, 3200), (200, 400)])
def test_short_sums_are_distinct_and_stay_few(n, count):
    found = list(fitting_sums(identity(n), [1] * n, Budget()))
    assert len({short.values for short in found}) == len(found) == count
    assert all(moved((0,) * n, short, identity(n)) == short.values for short in found[::7])


def test_a_large_normal_form_can_be_broken_off():
    rng, budget = random.Random(0), Budget()
    rows = tuple(tuple(rng.randint(-9, 9) for _ in range(300)) for _ in range(2))
    problem = Problem(
        300, 1, (*identity(300), rows[0], negated(rows[0])), ((0, 0),) * 300 + ((0, 1), (0, -1)), integer=(0,)
    )
    with pytest.raises(OutOfWork), budget.allowance(10_000):
        normal_form(problem, budget)
    assert budget.work < 20_000
