"""Coins, simplices and gaps, as ``auto`` answers them, against enumeration and the general search."""

import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import count
from math import floor, gcd

import pytest
from oracles import frobenius, least_payable

from sage_pilp import (
    PILPSentence,
    SizeLimitExceeded,
    TimeLimitExceeded,
    covering_radius,
    examples,
    frobenius_number,
    standard_form_gap,
)
from sage_pilp.engines.residues.round_robin import least_amounts
from sage_pilp.kernel import budget as budgets
from sage_pilp.kernel.budget import Budget
from sage_pilp.kernel.compiled import in_use, reference
from sage_pilp.kernel.forms import cleared, combination, dot, unit
from sage_pilp.kernel.lattice import simplex_weights
from sage_pilp.kernel.mip import integer_point
from sage_pilp.model import reductions
from sage_pilp.model.knapsack import frobenius_bounds
from sage_pilp.model.problem import Problem
from sage_pilp.solving import lattice_programs, parallel, solve
from sage_pilp.tuning import lattice_programs as tuning


@pytest.fixture
def staircase_alone(monkeypatch):
    """No table is built, and ``auto`` may not call the general search."""
    monkeypatch.setattr(lattice_programs, "table_of", lambda knapsack: None)
    monkeypatch.setattr(tuning, "SKEW", 10**99)
    monkeypatch.setattr(tuning, "FIRST_TURN", 10**12)


def not_general(executor):
    raise AssertionError("the sentence was not recognised")


def random_coins(rng, n, low, high):
    while gcd(*(coins := sorted(rng.sample(range(low, high), n)))) > 1:
        pass
    return coins


def assert_fails_at(problem, u):
    """Check a counterexample from the definition."""
    assert all(dot(row, (1, *u)) >= 0 for row in problem.ieqs)
    assert all(dot(row, (1, *u)) > 0 for row in problem.strict_ieqs)
    assert all(u[j] == floor(u[j]) for j in problem.integer)
    rows = [cleared(a) for a in problem.A]
    b = [floor(den * dot(rhs, (1, *u))) for (den, _), rhs in zip(rows, problem.rhs)]
    assert integer_point([a for _, a in rows], b, problem.n, Budget()) is None


def checked_supremum(problem, objective):
    """Return the supremum by the staircase, after checking it and its witness."""
    found = lattice_programs.supremum(problem, objective, not_general, Budget(), None)
    expected = solve.supremum(problem, objective, "test_set", Budget(), witness=True)
    assert found.value == expected.value
    if found.point is not None:
        assert any(found.direction) == any(expected.direction)
        assert dot(objective, found.point) + dot(objective, found.direction) == found.value
        for t in (0, Fraction(1, 2), 1 - Fraction(1, 10**9)):
            assert_fails_at(problem, [x + t * v for x, v in zip(found.point, found.direction)])
    return found.value


def holds(problem):
    u = lattice_programs.decide(problem, not_general, Budget(), None).counterexample
    if u is not None:
        assert_fails_at(problem, u)
    return u is None


def knapsack(rng, coins, slope, start, ieqs):
    """Return a sentence about coins with its rows scaled and shuffled and its unknowns moved."""
    n, least = len(coins), [rng.randint(-2, 2) for _ in coins]
    rows = [(tuple([-2 * x for x in unit(n, j)]), (1 - 2 * x, 0)) for j, x in enumerate(least)]
    start += dot(coins, least)
    rows += [(tuple([s * a for a in coins]), (s * start, s * slope)) for s in (1, -1)]
    rng.shuffle(rows)
    return Problem(n, 1, *zip(*rows), ieqs, integer=(0,))


def test_coins_in_any_spelling(staircase_alone):
    rng = random.Random(1)
    for _ in range(40):
        coins = random_coins(rng, rng.randint(3, 5), 1, rng.choice([12, 300]))
        F, sign, start = frobenius(coins), rng.choice([1, -1]), rng.randint(-40, 40)
        low = F - start + rng.choice([-(10**6), -7, 0, 1, 9])
        rng.shuffle(coins)
        problem = knapsack(rng, coins, sign, start, ((-low, sign),))
        assert holds(problem) is (low + start > F)
        assert checked_supremum(problem, (3 * sign,)) == (None if low + start > F else 3 * (F - start))


def test_the_table_on_progressions_and_intervals():
    rng = random.Random(2)
    for _ in range(150):
        coins = random_coins(rng, rng.randint(2, 9), 2, 60)
        least, slope, start = least_payable(coins), rng.choice([-7, -1, 1, 3, 10]), rng.randint(-50, 200)
        low = rng.randint(-30, 40)
        high, sign = low + rng.randint(-1, 25), 1 if slope > 0 else -1
        problem = knapsack(rng, coins, slope, start, ((2 * high + 1, -2),))._replace(strict_ieqs=((1 - low, 1),))
        bad = [u for u in range(low, high + 1) if slope * u + start < least[(slope * u + start) % coins[0]]]
        assert holds(problem) is (not bad)
        found = lattice_programs.supremum(problem, (sign,), not_general, Budget(), None)
        assert found.value == max([sign * u for u in bad], default=None)


def test_both_round_robins_agree_with_shortest_paths():
    rng = random.Random(3)
    for _ in range(60):
        coins = random_coins(rng, rng.randint(2, 12), 6, 200)
        coins[-1] *= rng.choice([1, (2**60 - 1) // coins[0] // coins[-1]])
        if gcd(*coins) == 1:
            tables = [list(each(coins, Budget())) for each in (least_amounts, reference(least_amounts))]
            assert tables[0] == tables[1] == [least_payable(coins)[r] for r in range(coins[0])]


def test_a_thousand_coins_need_no_normal_form(monkeypatch):
    monkeypatch.delattr(solve, "normal_form")
    # Roberts: for a, a + 1, ..., a + s it is ((a - 2) // s + 1) a - 1.
    assert frobenius_number(range(2500, 3501)) == (2498 // 1000 + 1) * 2500 - 1


def test_a_huge_payable_coin_does_not_cost_the_table(monkeypatch):
    monkeypatch.delattr(solve, "normal_form")
    assert frobenius_number([*range(1000, 1060), 10**20]) == (998 // 59 + 1) * 1000 - 1
    assert frobenius_number([*range(2, 3003), 10**20]) == 1
    # Here the large coin is the first odd one, so it is needed.
    assert frobenius_number([*range(2, 200, 2), 10**9 + 1, 10**20]) == 10**9 - 1


def test_the_free_bounds_on_a_frobenius_number():
    rng = random.Random(4)
    for _ in range(300):
        coins = random_coins(rng, rng.randint(2, 8), 1, rng.choice([12, 60, 400]))
        lower, upper = frobenius_bounds(coins)
        assert lower <= frobenius(coins) <= upper <= (coins[0] - 1) * (coins[-1] - 1) - 1
    assert frobenius_bounds([10**40, 10**40 + 1])[0] > 10**79


def test_simplices(staircase_alone):
    rng = random.Random(5)
    for n in [2] * 12 + [3] * 8 + [4] * 2:
        while simplex_weights(A := [tuple([rng.randint(-4, 4) for _ in range(n)]) for _ in range(n + 1)], n) is None:
            pass
        A = [tuple([Fraction(x, k) for x in a]) for a, k in zip(A, rng.choices([1, 2, 3], k=n + 1))]
        b = [Fraction(rng.randint(1, 9), 2), *[rng.randint(0, 3) for _ in range(n)]]
        radius = checked_supremum(*reductions.covering(A, b, n, Budget()))
        for factor in (radius / 3, radius - Fraction(1, 10**20), radius, 50 * radius):
            assert holds(Problem(n, n, A, tuple([(factor * v, *a) for a, v in zip(A, b)]))) is (factor >= radius)


@pytest.mark.parametrize("integral", [False, True])
def test_gaps(staircase_alone, integral):
    rng = random.Random(integral)
    for _ in range(40):
        n, m = rng.randint(2, 3), rng.randint(1, 5)
        A = tuple([tuple([rng.choice([0, rng.randint(-6, 6)]) for _ in range(n)]) for _ in range(m)])
        c = tuple([Fraction(x, 3) for x in combination([rng.randint(0, 3) for _ in A], A)])
        if not any(c):
            continue
        if not integral:
            A = tuple([tuple([Fraction(x, k) for x in a]) for a, k in zip(A, rng.choices([1, 2], k=m))])
        problem, objective = reductions.gap(reductions.every_rhs(A, n, integral), c)
        gap = checked_supremum(problem, objective)
        for least in (-1, gap / 2, gap - Fraction(1, 10**20), gap):
            assert holds(reductions.above(problem, objective, least)) is (least >= gap)


@pytest.mark.parametrize("first", ["FIRST_TURN", "FIRST_SKEW_TURN"])
def test_lines_of_vectors_are_left_to_the_general_search(monkeypatch, first):
    """Whichever side goes first, however briefly. The staircase alone would need 10^30 vectors."""
    monkeypatch.setattr(tuning, first, 100)
    if first == "FIRST_TURN":
        monkeypatch.setattr(tuning, "SKEW", 10**99)
    N = 10**30
    assert standard_form_gap([[1, 1, 1, 1], [0, 1, N - 1, N]], [0, 1, 1, 0], time_limit=300) == N - 2


def test_the_terminal_simplex_has_its_published_radius():
    """Its staircase has n! corners of one height, so boxes must be remembered."""
    n = 9 if in_use() else 6
    assert 2 * covering_radius(examples.terminal_simplex(n), time_limit=300) == n


def test_the_bounds_of_a_race_are_right(monkeypatch):
    monkeypatch.setattr(lattice_programs, "table_of", lambda knapsack: None)
    monkeypatch.setattr(tuning, "FIRST_TURN", 500)
    ticks = count()
    monkeypatch.setattr(budgets, "monotonic", lambda: next(ticks) / 1000)
    coins, seen = [10007, 13729, 20011, 27407, 33013, 40993], []
    F = frobenius(coins)
    for limit in [10 * 3**k // 2**k for k in range(40)]:
        try:
            assert solve.supremum(*reductions.coins(coins), "auto", Budget(limit / 1000)).value == F
            break
        except TimeLimitExceeded as error:
            assert (error.lower or -1) <= F <= (error.upper or F)
            seen.append((error.lower or 0) > 0)
    assert any(seen)


def test_more_coins_than_any_sentence_can_hold():
    assert solve.frobenius_number(list(range(1000, 21001)), "auto", Budget()) == 999
    with pytest.raises(SizeLimitExceeded, match="20001 coins"):
        solve.frobenius_number(list(range(10**12, 10**12 + 20001)), "auto", Budget())


def test_a_sentence_that_fails_early_is_not_searched_to_its_end():
    rng, budget = random.Random(6), Budget()
    problem, amount = reductions.coins([rng.randrange(10**19, 10**20) for _ in range(13)])
    assert solve.decide(reductions.above(problem, amount, 0), "auto", budget).counterexample is not None
    assert budget.vectors < 100


class Counting(ThreadPoolExecutor):
    tasks = 0

    def submit(self, *arguments):
        self.tasks += 1
        return super().submit(*arguments)


def test_boxes_go_to_an_executor(staircase_alone, monkeypatch):
    monkeypatch.setattr(parallel, "LOCAL_WORK", 500)
    monkeypatch.setattr(parallel, "TASK_WORK", 500)
    monkeypatch.setattr(tuning, "TASK_WORK_FOR_EACH_VECTOR", 0)
    monkeypatch.delattr(solve, "normal_form")
    rng = random.Random(7)
    with Counting(1) as executor:
        for _ in range(4 if in_use() else 1):
            coins = random_coins(rng, 6, 2000, 9000)
            F = frobenius(coins)
            assert frobenius_number(coins, executor=executor) == F
            assert [examples.coins(coins, start).decide(executor=executor) for start in (F, F + 1)] == [False, True]
    assert executor.tasks > 20


def test_proofs_from_the_staircase(staircase_alone, monkeypatch):
    monkeypatch.setattr(tuning, "LEAST_PROVING_RANK", 1)
    monkeypatch.setattr(tuning, "TYPICAL_WORK", 10**6)
    monkeypatch.delattr(solve, "Race")
    monkeypatch.setattr(lattice_programs, "decide", lambda problem, general, budget, executor: general(executor))
    rng = random.Random(8)
    for _ in range(25):
        coins = random_coins(rng, rng.randint(2, 5), 2, rng.choice([20, 500]))
        assert examples.coins(coins, frobenius(coins) + rng.choice([1, 1, 30])).decide(certificate=True)[1].verify()
    for n in [2, 2, 2, 2, 3, 3, 3, 3]:
        while simplex_weights(A := [tuple([rng.randint(-4, 4) for _ in range(n)]) for _ in range(n + 1)], n) is None:
            pass
        b = [rng.randint(1, 5) for _ in A]
        radius = solve.supremum(*reductions.covering(A, b, n, Budget()), "auto", Budget()).value
        assert PILPSentence.affine(A, A, [radius * v for v in b]).decide(certificate=True)[1].verify()


def test_a_false_sentence_about_coins_is_disproved_without_a_search(monkeypatch):
    monkeypatch.delattr(solve, "normal_form")
    coins = [1009, 1373, 2011, 2741, 3301]
    holds, certificate = examples.coins(coins, frobenius(coins)).decide(certificate=True)
    assert holds is False and certificate.verify() is False


def test_a_short_interval_of_amounts_fills_no_large_table(monkeypatch):
    monkeypatch.delattr("sage_pilp.engines.residues.table.least_amounts")
    a = 3_000_000
    for coins in ([a, a + 1], [a, a + 1, a + 7]):
        problem = knapsack(random.Random(9), coins, 1, 0, ((-a, 1), (a + 2, -1)))
        assert solve.decide(problem, "auto", Budget()).counterexample == (a + 2,)
