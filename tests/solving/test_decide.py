"""Decisions: against enumeration, isl, z3, closed forms and each other."""

import random
from fractions import Fraction

import pytest
from oracles import (
    ENGINES,
    Case,
    boxed_case,
    dot,
    frobenius,
    least_payable,
    plain,
    random_case,
    random_coins,
    threshold_case,
    times,
    unimodular,
    z3_holds,
)
from sage.matrix.constructor import matrix

from sage_pilp import ParametricPolyhedron, PartiallyOpenPolyhedron, PILPSentence, examples
from sage_pilp.engines.test_set.search import TestSetSearch
from sage_pilp.solving import solve


@pytest.mark.parametrize("algorithm", ENGINES)
def test_agrees_with_enumeration_on_bounded_integer_domains(algorithm):
    rng, true = random.Random(1), 0
    for _ in range(60):
        case, counterexamples = boxed_case(rng)
        found = case.sentence().counterexample(algorithm)
        assert tuple(found.parameters) in counterexamples if found else not counterexamples
        true += not counterexamples
    assert 5 < true < 55


def test_the_engines_agree_with_each_other_and_with_z3():
    rng, true, confirmed = random.Random(2), 0, 0
    for _ in range(200):
        case = random_case(rng)
        S = case.sentence()
        found = [S.counterexample(algorithm) for algorithm in ENGINES]
        assert len({x is None for x in found}) == 1
        for x in filter(None, found):
            assert case.is_counterexample(plain(x.parameters)) and plain(x.b) == case.rhs(plain(x.parameters))
        if found[0] is None:
            verdict = z3_holds(S)
            assert verdict is not False
            true, confirmed = true + 1, confirmed + bool(verdict)
    assert 50 < true < 150 and confirmed > 30


def test_the_answer_survives_what_keeps_the_meaning():
    rng = random.Random(3)
    for _ in range(200):
        case = random_case(rng)
        A, B, b0 = case[:3]
        n, order = len(A[0]), rng.sample(range(len(A)), len(A))
        factors, z = [Fraction(rng.randint(1, 9), rng.randint(1, 9)) for _ in A], [rng.randint(-999, 999)] * n
        variants = [
            (times(A, unimodular(rng, n, 1000)), B, b0),
            [[part[i] for i in order] for part in (A, B, b0)],
            (
                *([[k * x for x in row] for k, row in zip(factors, M)] for M in (A, B)),
                list(map(Fraction.__mul__, factors, b0)),
            ),
            (A, B, [v + dot(a, z) for a, v in zip(A, b0)]),
        ]
        assert {Case(*v, *case[3:]).sentence().decide() for v in variants} == {case.sentence().decide()}


@pytest.mark.parametrize(("algorithm", "n"), [("auto", 5), ("test_set", 3), ("test_set", 5), ("partition", 3)])
def test_coins_at_the_threshold(algorithm, n):
    rng = random.Random(n)
    for _ in range(8):
        coins = random_coins(rng, n, 20, 3000)
        F = frobenius(coins)
        assert examples.coins(coins, F + 1).decide(algorithm) is True
        assert examples.coins(coins, F).counterexample(algorithm)["t"] == F


def test_the_table_of_residues_on_progressions_and_intervals():
    rng = random.Random(4)
    for _ in range(150):
        coins = random_coins(rng, rng.randint(3, 5), 5, 60)
        least, n = least_payable(coins), len(coins)
        slope, start = rng.choice([-7, -2, -1, 1, 3, 10]), rng.randint(-50, 300)
        low = rng.randint(-30, 60)
        high = low + rng.randint(0, 25)
        A = [*(-matrix.identity(n)).rows(), coins, [-a for a in coins]]
        domain = PartiallyOpenPolyhedron([[-low, 1], [high, -1]])
        S = PILPSentence.affine(A, [[0]] * n + [[slope], [-slope]], [0] * n + [start, -start], domain, [0])
        bad = [u for u in range(low, high + 1) if slope * u + start < least[(slope * u + start) % coins[0]]]
        assert S.decide() is (not bad)
        assert not bad or (S.supremum([1]), S.supremum([-2])) == (max(bad), -2 * min(bad))


@pytest.mark.parametrize("algorithm", ENGINES)
@pytest.mark.parametrize("N", [5, 1000, 10**30])
def test_chains(algorithm, N):
    assert examples.sumset(N, N - 2).decide(algorithm) and not examples.sumset(N, N - 3).decide(algorithm)


def test_auto_falls_back_on_the_paper_when_the_test_set_search_is_stuck(monkeypatch):
    monkeypatch.setattr("sage_pilp.tuning.search.SHORTEST_CHAIN", 10**99)
    monkeypatch.setattr("sage_pilp.tuning.search.RESERVE_AFTER", 10_000)
    monkeypatch.setattr("sage_pilp.tuning.search.RESERVE", 1)
    N = 10**30
    holds, certificate = examples.sumset(N, N - 2).decide(certificate=True, time_limit=300)
    assert holds and certificate.verify()
    assert any(step[0] == "least" for step in certificate.to_dict()["proof"])


def test_the_partition_engine_does_not_use_the_other(monkeypatch):
    monkeypatch.delattr(TestSetSearch, "expand")
    monkeypatch.delattr(solve, "residue_table")
    assert [examples.coins([6, 9, 20], start).decide("partition") for start in (43, 44)] == [False, True]


def test_thousands_of_digits():
    a, b = 10**3000 + 1, 7**3000
    assert examples.coins([a, b], a * b - a - b + 1).decide()
    assert examples.coins([a, b], a * b - a - b).counterexample()["t"] == a * b - a - b
    # Roberts: the Frobenius number of a, a + 1, a + 2 is floor(a / 2) a - 1.
    assert examples.coins([a, a + 1, a + 2], a // 2 * a).decide()
    assert not examples.coins([a, a + 1, a + 2], a // 2 * a - 1).decide()


@pytest.mark.parametrize("algorithm", ENGINES)
def test_nothing_in_some_dimension(algorithm):
    nowhere = PartiallyOpenPolyhedron(strict_ieqs=[[0, 0]])
    assert PILPSentence([], None).decide(algorithm)
    assert PILPSentence(matrix(0, 3), None, 2).decide(algorithm)
    assert not PILPSentence([[]], None).decide(algorithm)
    assert PILPSentence([[]], PartiallyOpenPolyhedron([[0, 1]])).decide(algorithm)
    assert PILPSentence([[0]], nowhere).decide(algorithm)
    assert PILPSentence.affine([[2], [-2]], [[], []], [2, -1]).decide(algorithm)
    assert len(PILPSentence.affine([[2], [-2]], [[], []], [1, -1]).counterexample(algorithm).parameters) == 0


def test_integer_projection():
    # b = (z, -z) / 2 fails at odd z; with one more half it holds.
    P = ParametricPolyhedron([[1], [-1]])
    assert not P.decide(PartiallyOpenPolyhedron(eqns=[[0, 2, 0, -1], [0, 0, 2, 1]]), 1)
    assert P.decide(PartiallyOpenPolyhedron(eqns=[[-1, 2, 0, -1], [0, 0, 2, 1]]), 1)


@pytest.mark.parametrize("algorithm", ["test_set", "partition"])
def test_a_proof_is_written_without_a_second_search(algorithm, monkeypatch):
    def refute_by_one_lp(branch, proof, budget):
        assert not branch.lp.feasible(budget)
        proof.append(branch.farkas())

    monkeypatch.setattr("sage_pilp.solving.proofs.replay.refute", refute_by_one_lp)
    rng, splits = random.Random(5), 0
    for _ in range(80):
        holds, certificate = threshold_case(rng).sentence().decide(algorithm, certificate=True)
        assert certificate.verify() is holds
        splits += holds and any(step[0] == "split" for step in certificate.to_dict()["proof"])
    assert splits > 2
