"""The staircase against enumeration, and its compiled parts against their references."""

import random
from fractions import Fraction
from itertools import product
from math import gcd
from operator import le

import pytest
from oracles import frobenius, random_coins

from sage_pilp.engines.staircase import search as module
from sage_pilp.engines.staircase.corners import Box, Corners
from sage_pilp.engines.staircase.scout import Scout, scout_of
from sage_pilp.engines.staircase.search import whole_search
from sage_pilp.engines.staircase.sentences import Coins
from sage_pilp.kernel.budget import Budget, OutOfWork
from sage_pilp.kernel.compiled import reference
from sage_pilp.kernel.forms import dot
from sage_pilp.model.knapsack import Knapsack
from sage_pilp.tuning import lattice_programs as tuning

BOTH = pytest.mark.parametrize("kind", [Corners, reference(Corners)], ids=["chosen", "reference"])


def random_staircase(rng, k, side):
    """Return vectors with few distinct entries and small supports, so that boxes recur."""
    walls = [tuple([side * (i == j) for j in range(k)]) for i in range(k)]
    others = [tuple([rng.choice([-1, 0, rng.randint(1, side)]) for _ in range(k)]) for _ in range(rng.randint(0, 25))]
    return walls + [v for v in others if max(v) > 0]


def under(vectors, k, side):
    return [x for x in product(range(side), repeat=k) if not any(all(map(le, v, x)) for v in vectors)]


def highest(kind, vectors, forms, closed, hidden=(), largest=100):
    """Maximise the least of some forms. The ``hidden`` vectors are added when they fit a corner."""
    k, best = len(forms[0]), -1
    corners = kind(vectors, Box((0,) * k, (None,) * k), largest, closed)
    for form in forms:
        corners.add_form(form)
    while not corners.done:
        corners.run(3)
        if (x := corners.corner) is None:
            continue
        if fitting := [v for v in hidden if all(top is None or a <= top for a, top in zip(v, x))]:
            corners.add_vector(fitting[0])
            corners.again()
        else:
            best = max(best, min(dot(form, x) for form in forms))
            for index in range(len(forms)):
                corners.demand(index, best + 1)
    return best


@BOTH
def test_the_highest_corner_is_that_of_enumeration(kind):
    rng = random.Random(1)
    for _ in range(120):
        k, side, scale = rng.randint(1, 5), rng.randint(2, 4), rng.choice([1, 1, 1, 10**30])
        vectors = random_staircase(rng, k, side)
        forms = [
            [scale * rng.randint(0, 3) + rng.randint(0, 2) for _ in range(k)] for _ in range(rng.choice([1, 1, 3]))
        ]
        expected = max(min(dot(form, x) for form in forms) for x in under(vectors, k, side))
        assert highest(kind, vectors, forms, False) == highest(kind, vectors, forms, True) == expected
        rng.shuffle(vectors)
        assert highest(kind, vectors[:2], forms, False, vectors[2:]) == expected


@BOTH
def test_remembered_boxes_lose_no_corner(kind):
    """The staircase of a chip-firing game has a corner for each order of the vertices, and boxes for each subset."""
    rng = random.Random(2)
    for _ in range(12):
        k = rng.randint(4, 6)
        edges = [[rng.randint(1, 3) for _ in range(k + 1)] for _ in range(k)]
        sets = [s for s in product((0, 1), repeat=k) if any(s)]
        vectors = [tuple([s[i] * dot(edges[i], [*[1 - x for x in s], 1]) for i in range(k)]) for s in sets]
        form, best = [rng.randint(1, 9) for _ in range(k)], {(0,) * k: 0}
        for s in sets:
            earlier = [(i, (*s[:i], 0, *s[i + 1 :])) for i in range(k) if s[i]]
            best[s] = max(best[t] + form[i] * (dot(edges[i], [*t, 1]) - 1) for i, t in earlier)
        assert highest(kind, vectors, [form], True) == best[sets[-1]]


@BOTH
def test_open_boxes_hold_what_is_left(kind):
    rng = random.Random(3)
    for _ in range(40):
        vectors, given = random_staircase(rng, 4, 4), []
        corners = kind(vectors, Box((0,) * 4, (None,) * 4), 4, False)
        for _ in range(rng.randint(0, 6)):
            corners.run(1)
            given += [Box((0,) * 4, corners.corner)] * (corners.corner is not None)
        boxes = [Box(low, [9 if x is None else x for x in high]) for low, high in given + corners.open_boxes()]
        for x in under(vectors, 4, 4):
            assert any(all(map(le, box.low, x)) and all(map(le, x, box.high)) for box in boxes)


@pytest.mark.parametrize("bits", [30, 31, 32, 46, 47, 48, 49, 62, 63, 64, 65])
def test_corners_at_the_edges_of_words_are_right_or_refused(bits):
    top = 2**bits - 1
    vectors = [(top, 0, 0), (0, top, 0), (0, 0, top), (top - 5, 3, -top), (1, top - 1, top - 1)]
    for form in [(1, 1, 1), (top, top - 1, 7), (2**61 - 1, 1, 2**64)]:
        expected = highest(reference(Corners), vectors, [form], False, largest=top)
        try:
            assert highest(Corners, vectors, [form], False, largest=top) == expected
        except OverflowError:
            assert bits > 48


def search_of(coins):
    program = Coins(Knapsack(coins, 1, 0, 1, None, None), 1).program(Budget())
    return whole_search(program, None, Budget())


def frobenius_by_staircase(coins):
    search, budget = search_of(coins), Budget()
    while not search.step(budget):
        pass
    return (search.best.depth - 1) * coins[0]


@pytest.mark.parametrize("digits", [5, 90])
def test_the_scout_returns_only_vectors_that_fit_and_misses_few(digits):
    rng, missed, found = random.Random(4), 0, 0
    for _ in range(20):
        coins = random_coins(rng, rng.randint(3, 6), 10 ** (digits - 1), 10**digits)
        program = search_of(coins).program
        scout = scout_of(program, Budget())
        for _ in range(10):
            x = tuple([rng.randint(0, int(1.5 * 10 ** (digits / program.k))) for _ in coins[1:]])
            vectors = scout.find(x, dot(x, coins[1:]) // coins[0], Budget())
            missed += not vectors and program.improvement(x, Budget()) is not None
            found += bool(vectors)
            for vector in vectors:
                assert all(map(le, vector, x)) and 0 < vector[-1] * coins[0] == dot(vector, coins[1:])
    assert found > 50 * missed


class Careless:
    """A scout that misses half of what it should find."""

    exact = gave_up = False

    def __init__(self, program, budget):
        self.program, self.rng = program, random.Random(5)

    def find(self, x, depth, budget):
        return reference(Scout)(self.program).find(x, depth, budget) if self.rng.random() < 0.5 else []


@pytest.mark.parametrize("change", ["none", "references", "careless", "closed"])
def test_coins_agree_with_shortest_paths(monkeypatch, change):
    if change == "references":
        monkeypatch.setattr(module, "Corners", reference(Corners))
        monkeypatch.setattr(module, "scout_of", lambda program, budget: reference(Scout)(program))
    if change == "careless":
        monkeypatch.setattr(module, "scout_of", Careless)
    if change == "closed":
        monkeypatch.setattr(tuning, "BOXES_FOR_EACH_VECTOR", 0)
        monkeypatch.setattr(tuning, "FEWEST_BOXES", 1)
    rng = random.Random(change)
    for _ in range(40):
        coins = random_coins(rng, rng.randint(3, 6), *rng.choice([(1, 30), (100, 140), (300, 3000)]))
        assert frobenius_by_staircase(coins) == frobenius(coins)


def test_a_search_that_is_stopped_anywhere_goes_on_with_right_bounds():
    rng = random.Random(6)
    for _ in range(15):
        coins = random_coins(rng, 5, 300, 3000)
        search, budget, over, depth = search_of(coins), Budget(), False, Fraction(frobenius(coins), coins[0]) + 1
        while not over:
            try:
                with budget.allowance(rng.choice([0, 40, 45, 50, 60, 100, 10**5])):
                    over = search.step(budget)
            except OutOfWork:
                assert search.best.depth <= depth <= (search.upper_bound(Budget()) or depth)
        assert search.best.depth == depth


@pytest.mark.parametrize("bits", [33, 34, 35, 43, 44, 45, 46, 47, 48, 62, 63, 64, 65])
def test_lattices_at_the_edges_of_words(monkeypatch, bits):
    rng = random.Random(bits)
    while gcd(*(coins := sorted(rng.getrandbits(3 * bits) for _ in range(4)))) > 1:
        pass
    found = frobenius_by_staircase(coins)
    monkeypatch.setattr(module, "Corners", reference(Corners))
    monkeypatch.setattr(module, "scout_of", lambda program, budget: reference(Scout)(program))
    assert found == frobenius_by_staircase(coins)
