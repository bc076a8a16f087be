"""The covering search, against the test-set search, the checker and closed forms; compiled and in plain Python."""

import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest

from sage_pilp.engines.covering import search as covering
from sage_pilp.engines.covering.body import body_of
from sage_pilp.engines.covering.explorer import Explorer
from sage_pilp.engines.test_set.start import anchored_search
from sage_pilp.errors import TimeLimitExceeded
from sage_pilp.interface.certificate import Certificate
from sage_pilp.kernel import compiled
from sage_pilp.kernel.budget import Budget
from sage_pilp.kernel.forms import dot, identity, negated, unit
from sage_pilp.kernel.lattice import independent
from sage_pilp.model.normal_form import normal_form
from sage_pilp.model.problem import Problem
from sage_pilp.model.reductions import above
from sage_pilp.search.tree import Goal
from sage_pilp.solving import parallel, solve

TINY = Fraction(1, 10**40)


@pytest.fixture(params=["compiled", "reference"])
def explorer(request, monkeypatch):
    if request.param == "reference":
        monkeypatch.setattr(covering, "Explorer", compiled.reference(Explorer))


def random_body(rng, n, size=4):
    """Rows and right-hand sides of a bounded body, which is symmetric half of the time and need not hold 0."""
    A = []
    while len(independent(A)) < n or not all(map(any, A)):
        A = [tuple(rng.randint(-size, size) for _ in range(n)) for _ in range(n + rng.randint(0, 2))]
    b = [Fraction(rng.randint(size, 3 * size), rng.randint(1, 2)) for _ in A]
    if rng.random() < 0.5:
        A, b = A + [negated(a) for a in A], b + b
    else:
        last = negated(map(sum, zip(*A[: len(A)])))
        A, b = A + ([last] if any(last) else []) + [A[0]], b + [2 * size] * any(last) + [b[0] + rng.randint(0, 1)]
    centre = [Fraction(rng.randint(-9, 9), 3) for _ in range(n)]
    return tuple(A), [x + dot(a, centre) for a, x in zip(A, b)]


def growing(A, b, ieqs=()):
    n = len(A[0])
    return Problem(n, n + 1, A, tuple((0, *a, x) for a, x in zip(A, b)), (unit(n + 2, n + 1), *ieqs))


def fixed(A, b, mu, ieqs=()):
    return Problem(len(A[0]), len(A[0]), A, tuple((mu * x, *a) for a, x in zip(A, b)), ieqs)


def runners(speeds):
    """The shifts stay as they are: there is one more of them than the body has dimensions."""
    n = len(speeds)
    pairs = [(i, j) for i in range(n) for j in range(n) if i != j]
    A = tuple(tuple(speeds[j] * (k == i) - speeds[i] * (k == j) for k in range(n)) for i, j in pairs)
    return A, [Fraction(speeds[i] + speeds[j], 2) for i, j in pairs]


def alone(problem, objective=None):
    """Run the covering search with no rival, and return its goal."""
    sentence, budget = normal_form(problem, Budget()), Budget(30)
    goal, lp = Goal(objective), sentence.domain.tableau()
    lp.feasible(budget)
    assert covering.covering_search(sentence, lp, goal, False, budget).run(goal, budget, 10**12)
    return goal


def radius(A, b):
    n = len(A[0])
    return alone(growing(A, b), unit(n + 1, n)).floor


def by_anchors(problem, objective=None):
    sentence, goal = normal_form(problem, Budget()), Goal(objective)
    anchored_search(sentence, sentence.domain.tableau(), False, Budget()).run(goal, Budget(30), 10**12)
    return goal


def proven(problem, executor=None):
    found, proof = solve.decide(problem, "test_set", Budget(30), executor, prove=True)
    names = [[f"{letter}{j}" for j in range(count)] for letter, count in (("x", problem.n), ("u", problem.d))]
    return Certificate._of(problem, *names, found is None, proof, Budget()).verify()


@pytest.mark.parametrize("seed", range(12))
def test_a_radius_is_proved_from_both_sides(seed, explorer):
    rng = random.Random(seed)
    A, b = random_body(rng, 2 + seed % 2)
    mu = radius(A, b)
    assert proven(fixed(A, b, mu)) is True
    assert proven(fixed(A, b, mu - TINY)) is False
    if seed % 2 == 0:
        assert mu == by_anchors(growing(A, b), unit(3, 2)).floor


@pytest.mark.parametrize("bits", [10, 23, 24, 33, 57, 58, 63, 64, 130, 1100])
def test_the_edges_of_machine_words(bits):
    # A box is covered when its shortest side is 1, however it is sheared. A cut that misses it changes nothing.
    big = 2**bits
    for sides, far in (([big - 1, big + 1], big), ([Fraction(big + 1, big), 3], 1), ([Fraction(1, big + 1), 1], 1)):
        A = ((1, 0), (1, 1), (-1, 0), (-1, -1), (-big, -1))
        b = [*sides, 0, 0, big * far]
        found = solve.supremum(growing(A, b), unit(3, 2), "test_set", Budget(30))
        assert found.value == 1 / Fraction(min(sides))
        assert proven(fixed(A, b, found.value)) is True


@pytest.mark.parametrize("sides", [(1, 10**400), (Fraction(1, 10**400), 1), (10**400, 3)], ids=["tall", "thin", "wide"])
def test_sides_whose_ratio_is_beyond_floats(sides):
    A, b = ((1, 0), (0, 1), (-1, 0), (0, -1)), [*sides, 0, 0]
    mu = 1 / Fraction(min(sides))
    assert solve.supremum(growing(A, b), unit(3, 2), "auto", Budget(30)).value == mu
    assert (proven(fixed(A, b, mu)), proven(fixed(A, b, mu * (1 - TINY)))) == (True, False)


def test_multipliers_beyond_floats_are_left_to_exact_arithmetic():
    A, b = random_body(random.Random(3), 3, 10**6)
    mu = radius(A, b)
    assert (proven(fixed(A, b, mu)), proven(fixed(A, b, mu - TINY))) == (True, False)


@pytest.mark.parametrize(
    ("speeds", "value"), [((1, 2, 3, 4), "3/5"), ((1, 3, 4, 7), "3/5"), ((1, 2, 3, 4, 5), "32/47")]
)
def test_published_radii_from_the_shifts(speeds, value):
    A, b = runners(speeds)
    assert radius(A, b) == Fraction(value)
    assert proven(fixed(A, b, Fraction(value))) is True


@pytest.mark.parametrize("seed", range(20))
def test_a_hole_outside_the_domain_is_no_counterexample(seed, explorer):
    rng = random.Random(seed)
    A, b = random_body(rng, 2)
    mu, corner = radius(A, b), [Fraction(rng.randint(-20, 20), 7) for _ in range(2)]
    side = Fraction(rng.randint(1, 6), 5)
    box = [(-x, *e) for x, e in zip(corner, identity(2))] + [
        (x + side, *negated(e)) for x, e in zip(corner, identity(2))
    ]
    problem = fixed(A, b, mu * Fraction(9, 10), tuple(box))
    assert proven(problem) is (by_anchors(problem).best is None)
    problem = growing(A, b, [(*row, 0) for row in box] + [(mu * Fraction(9, 10), 0, 0, -1)] * (seed % 2))
    for objective in ((0, 0, 3), (0, 0, -1), (1, 0, 1)):
        found = solve.supremum(problem, objective, "test_set", Budget(30))
        assert found.value == by_anchors(problem, objective).floor


def test_a_size_that_is_a_parameter(explorer):
    A, b = runners((1, 2, 3, 4))
    # The gap g of the runners shrinks the body.
    gaps = Problem(4, 5, A, tuple((x, *a, -2 * x) for a, x in zip(A, b)))
    assert alone(gaps, negated(unit(5, 4))).floor == Fraction(-1, 5)
    assert alone(above(gaps, negated(unit(5, 4)), Fraction(-1, 5), False)).best is None
    assert alone(above(gaps, negated(unit(5, 4)), Fraction(-1, 5) - TINY)).best is not None
    assert alone(gaps).best is not None


def test_a_small_domain_does_not_wait_for_the_whole_brick():
    A, b = runners(range(1, 13))
    walls = [(1, *[sign * 1000 * x for x in e]) for e in identity(12) for sign in (1, -1)]
    budget = Budget()
    with budget.allowance(10**6):
        assert solve.decide(fixed(A, b, Fraction(9, 10), tuple(walls)), "test_set", budget).counterexample is None


def test_what_is_no_body():
    A = ((1, 0), (0, 1), (-1, -1))
    for problem in (
        fixed(A, [1, 1, 1], 1)._replace(integer=(0,)),
        fixed(((1, 0), (0, 1), (1, 1)), [1, 1, 1], 1),
        fixed(A, [1, 1, -3], 1),
        Problem(2, 2, A, ((0, 1, 0), (0, 0, 0), (0, -1, 1))),
        Problem(2, 4, (*A, (-1, 0)), tuple(unit(5, j + 1) for j in range(4))),
    ):
        assert body_of(normal_form(problem, Budget()), Budget()) is None


def test_tasks_share_a_cover_and_its_proof(monkeypatch):
    monkeypatch.setattr(solve, "MOST_ALONE", 1)
    monkeypatch.setattr(parallel, "LOCAL_WORK", 1)
    monkeypatch.setattr(parallel, "TASK_WORK", 1000)
    A, b = runners(range(1, 7))
    with ThreadPoolExecutor(2) as executor:
        found = solve.supremum(growing(A, b), unit(7, 6), "test_set", Budget(60), executor, True)
        assert found.value == Fraction(49, 67) and any(found.direction)
        assert proven(fixed(A, b, found.value), executor) is True


def test_a_copy_goes_on_and_a_time_limit_gives_bounds():
    A, b = runners(range(1, 7))
    sentence, budget = normal_form(growing(A, b), Budget()), Budget()
    goal, lp = Goal(unit(7, 6)), sentence.domain.tableau()
    lp.feasible(budget)
    search = covering.covering_search(sentence, lp, goal, False, budget)
    while not search.run(goal, budget, 2000):
        search = pickle.loads(pickle.dumps(search))
    assert goal.floor == Fraction(49, 67)
    with pytest.raises(TimeLimitExceeded) as caught:
        solve.supremum(growing(*runners(range(1, 12))), unit(12, 11), "test_set", Budget(1))
    assert (caught.value.lower or 0) <= Fraction(6, 7) <= (caught.value.upper or 1)
