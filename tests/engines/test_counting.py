"""Counts and listings of integer points in polyhedra, against enumeration and closed forms."""

from itertools import islice, product
from math import comb, gcd, prod
from random import Random

import pytest

from sage_pilp import TimeLimitExceeded
from sage_pilp.engines.counting import cones, listing, tally, vertices
from sage_pilp.engines.counting.cones import ConeSum
from sage_pilp.engines.counting.listing import by_norm, lexicographic
from sage_pilp.engines.counting.polygons import Line, floor_sum
from sage_pilp.engines.counting.tally import Tally, count
from sage_pilp.kernel.budget import Budget
from sage_pilp.kernel.forms import dot, identity, image, mix, negated


def closed(forms):
    return [(form, False) for form in forms]


def box(lows, highs):
    units = identity(len(lows))
    return [(-a, *e) for a, e in zip(lows, units)] + [(b, *negated(e)) for b, e in zip(highs, units)]


def disguised(forms, random, size=3):
    """Return the forms after a random unimodular change of variables."""
    d = len(forms[0]) - 1
    U = identity(d)
    for _ in range(3 * d * (d > 1)):
        i, j = random.sample(range(d), 2)
        U[i] = mix(1, U[i], random.randint(-size, size), U[j])
    return [(form[0], *image(U, form[1:])) for form in forms]


def random_polytope(random, d, radius):
    """Return forms with cuts, slabs, equations and degenerate vertices, and the points where they hold."""
    forms, size = box([-radius] * d, [radius] * d), random.choice([1, 3, 9])
    for _ in range(random.randint(0, 4)):
        form = (random.randint(-2, 3 * size), *[random.randint(-size, size) for _ in range(d)])
        forms.append(form)
        if random.random() < 0.25:
            forms.append(mix(-1, form, 1, (random.choice([0, 1, 5, 8]),)))
    if random.random() < 0.15:
        forms.append(negated(mix(1, forms[-1], 1, forms[-2])))
    grid = product(range(-radius, radius + 1), repeat=d)
    return forms, [x for x in grid if all(dot(form, (1, *x)) >= 0 for form in forms)]


def by_cones(forms, d):
    return ConeSum.of(forms, d, 1, Budget()).total(Budget())


def test_floor_sums():
    random = Random(0)
    for _ in range(300):
        c, a, p, n = random.randint(-50, 50), random.randint(-50, 50), random.randint(1, 30), random.randint(0, 30)
        assert floor_sum(Line(c, a, p), n) == sum((c + a * x) // p for x in range(n))


@pytest.mark.parametrize(("d", "radius", "cases"), [(1, 9, 30), (2, 8, 80), (3, 4, 50), (4, 2, 25), (5, 2, 5)])
def test_every_method_agrees_with_enumeration(d, radius, cases):
    random = Random(d)
    for _ in range(cases):
        forms, points = random_polytope(random, d, radius)
        hidden = disguised(forms, random)
        assert count(closed(forms), d, Budget()) == count(closed(hidden), d, Budget()) == len(points)
        assert count([(mix(2, form, 1, (2,)), True) for form in forms], d, Budget()) == len(points)
        assert d == 1 or by_cones(hidden, d) == len(points)
        assert list(lexicographic(forms, d, d, Budget())) == points


def test_a_direction_or_perturbation_that_is_not_generic_is_drawn_again(monkeypatch):
    monkeypatch.setattr(cones, "GENERIC_BITS", 1)
    monkeypatch.setattr(vertices, "GENERIC_BITS", 1)
    random = Random(7)
    for _ in range(15):
        forms, points = random_polytope(random, 3, 3)
        assert by_cones(forms, 3) == len(points)


def test_closed_forms_with_thirty_digits():
    n, random = 10**30 + 57, Random(1)
    for d in range(1, 6):
        simplex = [(0, *e) for e in identity(d)] + [(n, *[-1] * d)]
        assert count(closed(disguised(simplex, random, 1000)), d, Budget()) == comb(n + d, d)
    octahedron = [(n, *signs) for signs in product([1, -1], repeat=3)]
    assert count(closed(octahedron), 3, Budget()) == (2 * n + 1) * (2 * n * n + 2 * n + 3) // 3
    lines = [[3 * i + j in (3 * k, 3 * k + 1, 3 * k + 2) for i in range(3) for j in range(3)] for k in range(3)]
    lines += [[j == k for _ in range(3) for j in range(3)] for k in range(3)]
    sums = [(-n, *map(int, line)) for line in lines]
    squares = [(0, *e) for e in identity(9)] + sums + [negated(form) for form in sums]
    assert count(closed(squares), 9, Budget()) == comb(n + 2, 4) + comb(n + 3, 4) + comb(n + 4, 4)


@pytest.mark.parametrize("d", [2, 7, 12, 25, 40])
def test_the_cones_of_a_simplex_in_many_dimensions(d):
    n = 9000
    simplex = [(0, *e) for e in identity(d)] + [(n, *[-1] * d)]
    assert ConeSum.of(simplex, d, 1, Budget()).total(Budget()) == comb(n + d, d)


def test_a_large_index_by_the_gaps_of_a_telescopic_semigroup():
    """The coins ab, ac, bc are symmetric, with Frobenius number 2abc - ab - ac - bc."""
    a, b, c = 10**6 + 3, 10**6 + 33, 10**6 + 37
    assert gcd(a, b) == gcd(a, c) == gcd(b, c) == 1
    gaps = box([0, 0, -3 * a], [c - 1, b - 1, -1]) + [(0, a * b, a * c, b * c)]
    assert count(closed(disguised(gaps, Random(2))), 3, Budget()) == (2 * a * b * c - a * b - a * c - b * c + 1) // 2


def test_knapsacks_against_a_table():
    for coins in [(211, 367, 599), (101, 257, 331, 487), (53, 71, 97, 131, 173)]:
        ways = [1] * 30_001
        for coin in coins:
            for t in range(coin, len(ways)):
                ways[t] += ways[t - coin]
        forms = [(0, *e) for e in identity(len(coins))] + [(30_000, *negated(coins))]
        assert count(closed(forms), len(coins), Budget()) == ways[-1]


def test_the_parts_of_a_polytope_add_up_and_their_cones_cancel():
    n, weights = 10**6, (1009, 2003, 3001)
    whole, parts = Tally(Budget()), Tally(Budget())
    cut = (3000 * n, *negated(weights))
    assert whole.add(closed([*box([0] * 3, [n] * 3), cut]), 3)
    for low, high in [(0, 1234), (1235, 500_000), (500_001, n)]:
        assert parts.add(closed([*box([low, 0, 0], [high, n, n]), cut]), 3)
    assert whole.total() == parts.total()
    assert {normals: +weights for normals, weights in parts.cones.weights.items() if +weights} == {
        normals: +weights for normals, weights in whole.cones.weights.items() if +weights
    }


def test_products_floors_and_many_small_variables(monkeypatch):
    sides = [10**20 + k for k in range(30)]
    assert count(closed(box([1] * 30, sides)), 30, Budget()) == prod(sides)
    with_floor = [(0, 1, 0, 0), (0, -1, 1, 0), (10**9, 0, -1, 0), (0, 3, 5, -7), (13, -3, -5, 7)]
    assert count(closed(with_floor), 3, Budget()) == 2 * comb(10**9 + 2, 2)
    half = box([0] * 25, [1] * 25) + [(12, *[-1] * 25)]
    assert count(closed(half), 25, Budget()) == 2**24
    monkeypatch.setattr(tally, "MOST_WAITING", 3)
    assert count(closed([*box([0] * 9, [1] * 9), (4, *[-1] * 9)]), 9, Budget()) == 2**8


@pytest.mark.parametrize(
    ("constraints", "d", "answer"),
    [
        ([], 0, 1),
        ([((0,), True)], 0, 0),
        ([], 2, None),
        ([((0, 1), False)], 1, None),
        ([((0, 1), False), ((3, -1), False)], 2, None),
        (closed([(-1, 3, -3), (2, -3, 3)]), 2, 0),
        ([((0, 1, -1), True), ((1, -1, 1), True)], 2, 0),
        (closed([(-1, 3, 1, 0), (-1, 1, 3, 0), (-1, -1, 2, 0), (3, -4, -3, 0), (-1, 2, -1, 0), (0, 0, 0, 1)]), 3, 0),
        (closed([(0, 10**20, -(10**20) - 1), (0, -(10**20), 10**20 + 1), (-1, 1, 0)]), 2, None),
    ],
)
def test_empty_and_unbounded_polyhedra(constraints, d, answer):
    assert count(constraints, d, Budget()) == answer


def test_a_hard_count_obeys_its_time_limit():
    coins = [10**40 + 7**k for k in range(30, 37)]
    with pytest.raises(TimeLimitExceeded):
        count(closed([(0, *e) for e in identity(7)] + [(10**90, *negated(coins))]), 7, Budget(0.2))


def test_listing_in_tiny_batches(monkeypatch):
    monkeypatch.setattr(listing, "BATCH_STEPS", 2)
    random = Random(3)
    for d in (1, 2, 3) * 4:
        forms, points = random_polytope(random, d, 2)
        assert list(lexicographic(forms, d, d, Budget())) == points
        assert list(by_norm(forms, d, d, Budget())) == sorted((max(map(abs, x)), *x) for x in points)


def test_the_first_points_of_huge_and_infinite_polyhedra():
    n = 10**20
    assert list(islice(lexicographic(box([-n, 5], [n, n]), 2, 2, Budget()), 2)) == [(-n, 5), (-n, 6)]
    sparse = [(-3, 1, -n), (4, -1, n), (0, 1, 0), (n * n, -1, 0)]
    assert list(islice(lexicographic(sparse, 2, 1, Budget()), 4)) == [(3,), (4,), (n + 3,), (n + 4,)]
    assert [x for _, x in islice(by_norm(sparse[:2], 2, 1, Budget()), 5)] == [3, 4, 4 - n, 3 - n, n + 3]
    plane = sorted((max(map(abs, x)), *x) for x in product(range(-4, 5), repeat=2))
    assert list(islice(by_norm([], 2, 2, Budget()), 81)) == plane
