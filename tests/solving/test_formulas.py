"""Sentences of formulas: against enumeration, z3, the checker and the other engine."""

import random
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from itertools import product
from multiprocessing import get_context

import pytest
from formula_cases import RADIUS, random_sentence, sentence
from formula_trees import value
from oracles import frobenius, least_payable

from sage_pilp import TimeLimitExceeded
from sage_pilp.interface.certificate import Certificate
from sage_pilp.kernel.budget import Budget
from sage_pilp.model.formula import And
from sage_pilp.showing.smtlib import sentence_negation
from sage_pilp.solving import formulas, parallel, sets
from sage_pilp.tuning import formulas as tuning


def holds(S, algorithm="auto", executor=None):
    """Decide a sentence with and without a proof, and check the proof."""
    found = formulas.decide(S, algorithm, Budget(), executor).counterexample
    again, proof = formulas.decide(S, algorithm, Budget(), executor, True)
    assert Certificate._of_formula(S, again is None, proof, Budget()).verify() is (found is None)
    assert found is None or sets.contains(S.counterexamples(), found, Budget())
    return found is None


def failing_points(S):
    def points(variables):
        names = [v.name for v in variables]
        return [dict(zip(names, x)) for x in product(range(-RADIUS, RADIUS + 1), repeat=len(names))]

    candidates = points(S.unknowns)
    inside = [u for u in points(S.parameters) if value(S.given, u)]
    return [tuple(u.values()) for u in inside if not any(value(S.body, u | x) for x in candidates)]


def runners(n, gap):
    k = range(1, n + 1)
    body = " and ".join(f"{gap} <= {i}*t + s{i} - k{i} <= 1 - ({gap})" for i in k)
    shifts = " ".join(f"s{i}" for i in k)
    return sentence(body, "t " + " ".join(f"k{i}" for i in k), shifts, real="t " + shifts)


@pytest.mark.parametrize(
    ("S", "answer"),
    [
        (sentence("0 <= i <= 3 and 0 <= j <= 3 and (s - 4*i - j) % 16 == 0", "i j", "s", "0 <= s <= 1023"), True),
        (sentence("x == 2*q or x == 2*q + 1", "q", "x"), True),
        (sentence("k >= 0 and k <= r < k + 1", "k", "r", real="r"), False),
        (sentence("k <= r < k + 1", "k", "r", real="r"), True),
        (sentence("k < r < k + 1", "k", "r", real="r"), False),
        (sentence("r < x < s", "x", "r s", "r < s", "x r s"), True),
        (sentence("r < x < s", "x", "r s", "r <= s", "x r s"), False),
        (sentence("abs(t) >= t", "", "t"), True),
        (sentence("false", "x", "", "false"), True),
        (sentence("2*x == 1", "x", ""), False),
        (runners(5, "15/94"), True),
        (runners(5, "15/94 + 1/10^9"), False),
        # Multiplication by an odd number permutes the words.
        (sentence("0 <= x < 2^128 and (3^70*x + 5) % 2^128 == h", "x", "h", "0 <= h < 2^128"), True),
        (sentence("0 <= x < 2^128 and (2*3^70*x + 5) % 2^128 == h", "x", "h", "0 <= h < 2^128"), False),
        # Jacobsthal's function: the longest run of integers that share a factor with 210 has 9 members.
        (sentence("t <= x < t + 10 and x % 2 != 0 and x % 3 != 0 and x % 5 != 0 and x % 7 != 0", "x", "t"), True),
        (sentence("t <= x < t + 9 and x % 2 != 0 and x % 3 != 0 and x % 5 != 0 and x % 7 != 0", "x", "t"), False),
        # Two systems that share no unknown.
        (
            sentence(
                "6x + 9y + 20z = s and 5u + 7v + 11w = t and x, y, z, u, v, w >= 0",
                "x y z u v w",
                "s t",
                "s > 43 and t > 13",
            ),
            True,
        ),
        (
            sentence(
                "6x + 9y + 20z = s and 5u + 7v + 11w = t and x, y, z, u, v, w >= 0",
                "x y z u v w",
                "s t",
                "s > 43 and t > 12",
            ),
            False,
        ),
    ],
)
def test_known_answers(S, answer):
    assert holds(S) is answer


@pytest.mark.parametrize("algorithm", ["auto", "partition"])
def test_decisions_and_suprema_agree_with_enumeration(algorithm):
    rng, answers = random.Random(1), []
    for _ in range(50):
        S = random_sentence(rng, boxed=True)
        if len(S.unknowns) < 3:
            failing, objective = failing_points(S), (3, Fraction(-1, 2))[: len(S.parameters)]
            answers.append(holds(S, algorithm))
            assert answers[-1] is not bool(failing)
            best = max((sum(c * x for c, x in zip(objective, u)) for u in failing), default=None)
            assert formulas.supremum(S, objective, algorithm, Budget()).value == best
            small = formulas.counterexample(S, algorithm, Budget())
            assert small is None or max(map(abs, small)) == min(max(map(abs, u)) for u in failing)
    assert 8 < sum(answers) < len(answers) - 8


def test_the_engines_agree_with_each_other_and_with_z3():
    z3, rng, compared = pytest.importorskip("z3"), random.Random(2), 0
    for _ in range(60):
        S = random_sentence(rng, boxed=False, reals=rng.random() < 0.6)
        answer = holds(S)
        if len(S.unknowns) < 3:
            assert holds(S, "partition") is answer
        solver = z3.Solver()
        solver.set("timeout", 100)
        solver.from_string(sentence_negation(S))
        if (verdict := solver.check()) != z3.unknown:
            compared += 1
            assert (verdict == z3.unsat) is answer
    assert compared > 20


def test_a_supremum_is_a_bound_and_its_segment_fails_throughout():
    rng, kinds = random.Random(3), set()
    for _ in range(70):
        S = random_sentence(rng, boxed=False, reals=True)
        objective = (1, -2)[: len(S.parameters)]
        best, start, direction = formulas.supremum(S, objective, "auto", Budget(), witness=True)
        if start is None:
            assert holds(S)
            continue
        kinds.add("infinite" if best is None else "approached" if any(direction) else "attained")
        for t in (0, 1, 7, 10**9 + 1) if best is None else (0, Fraction(1, 3), Fraction(10**9, 10**9 + 1)):
            assert sets.contains(S.counterexamples(), [x + t * v for x, v in zip(start, direction)], Budget())
        if best is not None:
            assert sum(c * (x + v) for c, x, v in zip(objective, start, direction)) == best
            names = " ".join(v.name for v in S.parameters)
            height = "s - 2*t" if len(objective) == 2 else "s"
            beyond = sentence("true", "", names, f"{height} {'>=' if any(direction) else '>'} {best}").given
            assert holds(S._replace(given=And((S.given, beyond))))
    assert kinds == {"infinite", "approached", "attained"}


def test_a_real_unknown_by_its_tight_bound_gives_the_same_answers(monkeypatch):
    rng = random.Random(4)
    cases = [random_sentence(rng, boxed=True, reals=True) for _ in range(40)]
    answers = [holds(S) for S in cases]
    monkeypatch.setattr(tuning, "MOST_REAL_PAIRS", 0)
    assert [holds(S) for S in cases] == answers and len(set(answers)) == 2


def purses(*coin_lists):
    sums = [" + ".join(f"{coin}*x{j}" for j, coin in enumerate(coins)) + " == t" for coins in coin_lists]
    names = [f"x{j}" for j in range(len(coin_lists[0]))]
    return f"({' or '.join(sums)}) and {', '.join(names)} >= 0", " ".join(names), "t"


def last_unpayable(*coin_lists):
    tables = [(least_payable(coins), min(coins)) for coins in coin_lists]
    top = min(map(frobenius, coin_lists))
    return next(t for t in range(top, -2, -1) if all(t < least[t % a] for least, a in tables))


@pytest.mark.parametrize("algorithm", ["test_set", "partition"])
def test_several_systems_split_one_node(algorithm):
    coins = [23, 40, 57], [31, 37, 64], [29, 45, 52]
    last = last_unpayable(*coins)
    assert formulas.supremum(sentence(*purses(*coins)), (1,), algorithm, Budget()).value == last
    assert holds(sentence(*purses(*coins), f"t > {last}"), algorithm)


def test_processes_share_the_search(monkeypatch):
    monkeypatch.setattr(parallel, "LOCAL_WORK", 0)
    monkeypatch.setattr(parallel, "TASK_WORK", 3000)
    coins = [1009, 1523, 2087, 2903], [1201, 1399, 2411, 3001]
    last = last_unpayable(*coins)
    with ProcessPoolExecutor(2, get_context("spawn")) as executor:
        assert formulas.supremum(sentence(*purses(*coins)), (1,), "auto", Budget(), executor).value == last
        assert holds(sentence(*purses(*coins), f"t > {last}"), "auto", executor)


def test_forty_boxes_are_not_multiplied_out():
    # Every second column is blocked, so a window of two columns is always free somewhere, and one of one is not.
    boxes = " and ".join(f"(x < {2 * k} or x > {2 * k} or y < 0 or y > 50)" for k in range(40))
    for width in (1, 2):
        S = sentence(f"s <= x < s + {width} and t <= y < t + 5 and {boxes}", "x y", "s t")
        assert holds(S) is (width == 2)


def test_a_long_sum_of_absolute_values_is_not_multiplied_out():
    total = " + ".join(f"abs(x - {k})" for k in range(21))
    assert [holds(sentence(f"{total} <= t", "x", "t", f"t >= {least}")) for least in (110, 109)] == [True, False]


def test_the_bounds_on_running_out_hold_for_every_system():
    coins = [[10**9 + 7**k + shift for k in range(3, 11)] for shift in (0, 1)]
    first, second = (" + ".join(f"{coin}*{x}{j}" for j, coin in enumerate(c)) for x, c in zip("xy", coins))
    names = [f"{x}{j}" for x in "xy" for j in range(8)]
    body = f"{first} == s and {second} == t and {', '.join(names)} >= 0"
    S = sentence(body, " ".join(names), "s t", "0 <= s and 0 <= t <= 10^40")
    with pytest.raises(TimeLimitExceeded) as caught:
        formulas.supremum(S, (0, 1), "auto", Budget(0.002))
    assert caught.value.upper is None or caught.value.upper >= 10**40
