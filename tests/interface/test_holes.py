"""Holes of semigroups, against sums that are listed one by one."""

import pickle
from itertools import product
from math import gcd
from random import Random

import numpy
import pytest
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ

from sage_pilp import PresburgerSet, semigroup_holes
from sage_pilp.engines.counting import semigroups
from sage_pilp.interface import holes


def sums(generators, radius):
    """Return the sums whose partial sums stay within a cube."""
    found = {(0,) * len(generators[0])}
    queue = list(found)
    for x in queue:
        for g in generators:
            y = tuple(a + b for a, b in zip(x, g))
            if y not in found and max(map(abs, y)) <= radius:
                found.add(y)
                queue.append(y)
    return found


def near_holes(generators, radius):
    """By Steinitz's lemma, the terms of a sum can be ordered so that it never strays far."""
    d = len(generators[0])
    reached = sums(generators, radius + 2 * d * max(max(map(abs, g)) for g in generators))
    cone = Polyhedron(vertices=[[0] * d], rays=[g for g in generators if any(g)])
    lattice = matrix(ZZ, generators).row_module()
    cube = product(range(-radius, radius + 1), repeat=d)
    return [x for x in cube if x not in reached and cone.contains(x) and vector(ZZ, x) in lattice]


def test_gaps_of_numerical_semigroups():
    random = Random(0)
    for k in (1, 2, 2, 3, 3, 3, 4, 4, 5, 12):
        coins = [random.choice([1, 2, 2]) * random.randint(5, 16) for _ in range(k)]
        paid = sums([(c,) for c in coins], 1024)
        gaps = [t for t in range(0, 1024, gcd(*coins)) if (t,) not in paid]
        H = semigroup_holes(coins)
        assert [t for (t,) in H] == gaps and H.cardinality() == len(gaps) and H.is_empty() == (not gaps)
        assert [t for (t,) in semigroup_holes([-c for c in coins])] == [-t for t in reversed(gaps)]


def test_the_formula_and_the_search_for_a_hole_agree_with_enumeration():
    random, normal = Random(1), 0
    for case in range(24):
        low = random.choice([0, -1, -3])
        generators = [(random.randint(low, 3), random.randint(-3, 3)) for _ in range(random.randint(1, 4))]
        H, expected = semigroup_holes(generators), near_holes(generators, 6)
        assert H.is_empty() == (not expected), generators
        normal += not expected
        if expected:
            hole = tuple(map(int, H.an_element()))
            assert hole in near_holes(generators, max(map(abs, hole)))
        if case % 2:
            assert [tuple(x) for x in H & PresburgerSet(["x1", "x2"], "abs(x1) <= 6 and abs(x2) <= 6")] == expected
    assert 4 < normal < 20


@pytest.mark.parametrize(
    ("generators", "inside", "outside"),
    [
        ([(1, 0), (-1, 0), (0, 2), (0, 3)], [(0, 1), (-7, 1)], [(0, -1), (5, 2)]),
        ([(2, 0), (-2, 0), (0, 1), (1, 1)], [(1, 0), (-3, 0)], [(1, 1), (2, 0)]),
        ([(4, 2, -6), (6, 3, -9), (0, 0, 0)], [(2, 1, -3)], [(1, 1, -3), (-2, -1, 3), (10, 5, -15)]),
        ([(4, 0, 1), (6, 0, 1), (10, 0, 1)], [(8, 0, 1)], [(7, 0, 1), (8, 1, 1), (12, 0, 1)]),
    ],
)
def test_cones_with_lines_or_of_lower_dimension(generators, inside, outside):
    H = semigroup_holes(generators)
    assert all(x in H for x in inside) and not any(x in H for x in outside) and H.an_element() in H


@pytest.mark.parametrize("generators", [[0], [(0, 0)], [7], [10**30, -(10**30) - 1], [(10**30, 1), (1, 10**30)]])
def test_normal_semigroups(generators):
    H = semigroup_holes(generators)
    assert H.is_empty() and H.cardinality() == 0


def test_a_hole_in_degree_two():
    """Two disjoint triangles of edges, joined by a path: half the sum of the triangles is a hole."""
    edges = [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 5), (5, 6), (4, 6)]
    generators = [[int(j in edge) for j in range(7)] for edge in edges]
    assert tuple(semigroup_holes(generators).an_element()) == (1, 1, 1, 0, 1, 1, 1)
    assert semigroup_holes([*generators, [0, 0, 1, 0, 1, 0, 0]]).is_empty()


def test_without_facets_and_without_parallelepipeds(monkeypatch):
    monkeypatch.setattr(holes, "MOST_FACETS", 0)
    monkeypatch.setattr(semigroups, "MOST_HOLE_CANDIDATES", 0)
    H = semigroup_holes([(1, 0), (1, 2), (1, 3), (1, 4)])
    assert PresburgerSet(["x1", "x2"], "x1 >= 1 and x2 == 1") == H and H.an_element()[1] == 1
    assert H.cardinality() == Infinity and semigroup_holes([(1, 0), (1, 1), (1, 2)]).is_empty()


def test_kinds_of_input():
    rows = [[1, 0], [1, 2], [1, 3]]
    H = semigroup_holes(rows)
    for same in matrix(rows), numpy.array(rows), map(vector, rows), [numpy.array(row) for row in rows]:
        assert repr(semigroup_holes(same)) == repr(H)
    for coins in vector([3, 5]), numpy.array([3, 5]), range(3, 6, 2), ["3", 5.0], {3, 5}:
        assert semigroup_holes(coins).cardinality() == 4
    assert pickle.loads(pickle.dumps(H)) == H


@pytest.mark.parametrize(
    ("generators", "error", "message"),
    [
        ([], ValueError, "generators is empty"),
        (5, TypeError, "generators is 5, which is not a sequence"),
        ([3, "1/2"], ValueError, r"generators\[1\] is '1/2', which is not whole"),
        ([(1, 0), (1, 0.5)], ValueError, r"generators\[1\]\[1\] .* not whole"),
        ([(1, 0), (1,)], ValueError, r"generators\[1\] has length 1"),
        ([(1, 0), 3], TypeError, r"generators\[1\] is 3, which is not a sequence"),
        ([3, (1, 0)], TypeError, r"generators\[1\] is \(1, 0\), which is not a number"),
        ([()], ValueError, "without entries"),
    ],
)
def test_bad_generators(generators, error, message):
    with pytest.raises(error, match=message):
        semigroup_holes(generators)


def test_three_long_coins_against_their_least_relations():
    """If ``c_i`` is the least multiple of a coin that the others pay, twice the genus is
    ``1 - c_1 c_2 c_3`` plus the sum of the ``(c_i - 1) a_i``, for pairwise coprime coins that are not symmetric."""
    a = [3**40, 5**27, 7**23]
    least = [
        PresburgerSet("c", f"c > 0 and exists x, y: {a[i]}c = {a[i - 1]}x + {a[i - 2]}y and x, y >= 0")
        for i in range(3)
    ]
    c = [-X.supremum("-c") for X in least]
    assert 2 * semigroup_holes(a).cardinality() == 1 - c[0] * c[1] * c[2] + sum((k - 1) * x for k, x in zip(c, a))
