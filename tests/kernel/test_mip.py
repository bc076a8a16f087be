"""Mixed-integer points and optima, against enumeration, isl and z3."""

import random
import signal
from fractions import Fraction
from itertools import product

import pytest
from oracles import bounded_matrix, box_points, isl_has_point, random_matrix, times, unimodular

from sage_pilp.kernel.budget import Budget
from sage_pilp.kernel.forms import dot
from sage_pilp.kernel.lp import Tableau
from sage_pilp.kernel.mip import find_point, integer_point
from sage_pilp.kernel.optimum import supremum


def check(A, b, expected):
    x = integer_point([tuple(a) for a in A], b, len(A[0]), Budget())
    assert (x is not None) == expected
    assert x is None or all(dot(a, x) <= v for a, v in zip(A, b))
    return expected


def test_against_enumeration_in_skewed_coordinates():
    rng, found = random.Random(1), 0
    for _ in range(300):
        n = rng.randint(1, 3)
        A = random_matrix(rng, 4, n, 9) + [[s * (i == j) for j in range(n)] for i in range(n) for s in (1, -1)]
        b = [rng.randint(-6, 6) for _ in range(4)] + [3] * (2 * n)
        found += check(times(A, unimodular(rng, n, 1000)), b, bool(box_points(A, b, 3)))
    assert 30 < found < 270


@pytest.mark.parametrize(("n", "size"), [(2, 10**40), (3, 10**12), (4, 20), (5, 1000), (6, 6)])
def test_thin_and_unbounded_sets_against_isl(n, size):
    rng, found = random.Random(n), 0
    for _ in range(60):
        rank = rng.randint(1, n)
        A = times(bounded_matrix(rng, rank + 1, rank, size), unimodular(rng, n)[:rank])
        A += random_matrix(rng, rng.randint(0, n - rank), n, size)
        x = [rng.randint(-999, 999) for _ in range(n)]
        b = [dot(a, x) // 97 + rng.randint(0, size // rng.choice([1, 2, 5])) for a in A]
        found += check(A, b, isl_has_point(A, b))
    assert 5 < found < 60


def test_many_integer_variables_against_isl():
    # Most of them only raise one bound, as the right-hand sides of an integral gap do.
    rng, found = random.Random(4), 0
    for _ in range(30):
        core, k = bounded_matrix(rng, 4, 3, 9), 12
        A = [[0] * k + a for a in core] + [[-3 * (i == j) for j in range(k)] + core[i % 4] for i in range(k)]
        A += [[rng.randint(0, 1) for _ in range(k)] + [0] * 3]
        b = [rng.randint(-4, 9) for _ in range(4 + k)] + [rng.randint(-3, 9)]
        found += check(A, b, isl_has_point(A, b))
    assert 3 < found < 27


def test_an_endless_strip_without_points():
    check([[3, -3], [-3, 3]], [2, -1], False)
    # An endless prism over the triangle with the vertices (0, 1/2), (1/2, 0) and (2/3, 2/3).
    check(times([[-2, -2], [8, -2], [-2, 8]], [[1, 5, 7], [0, 1, -3]]), [-1, 4, 4], False)


def mixed_system(rng):
    d = rng.randint(1, 4)
    constraints = [(tuple(row), rng.random() < 0.4) for row in random_matrix(rng, rng.randint(1, d + 2), d + 1, 5)]
    constraints += [((rng.randint(0, 2) - f[0], *(-x for x in f[1:])), rng.random() < 0.4) for f, _ in constraints[:2]]
    return [rng.random() < 0.7 for _ in range(d)], constraints


def test_strict_and_mixed_systems_against_z3():
    z3, rng, found = pytest.importorskip("z3"), random.Random(2), 0
    for _ in range(300):
        integer, constraints = mixed_system(rng)
        point = find_point(Tableau(integer, constraints), Budget())
        if point is not None:
            found += 1
            assert all(dot(form, point) >= strict for form, strict in constraints)
            assert not any(x % point[0] for x, z in zip(point[1:], integer) if z)
            continue
        v, solver = [z3.ToReal(z3.Int(f"v{j}")) if z else z3.Real(f"v{j}") for j, z in enumerate(integer)], z3.Solver()
        solver.set("timeout", 300)
        solver.add([dot(f, [1, *v]) > 0 if strict else dot(f, [1, *v]) >= 0 for f, strict in constraints])
        assert solver.check() != z3.sat
    assert 50 < found < 250


def test_suprema_against_enumeration_of_the_integer_part():
    rng, solved = random.Random(3), 0
    for _ in range(200):
        # Two integers in a box, and one real variable, for which each choice leaves an interval.
        constraints = [(tuple(row), rng.random() < 0.5) for row in random_matrix(rng, 3, 4, 6)]
        constraints += [((4, *(s * (i == j) for j in range(3))), False) for i in range(3) for s in (1, -1)]
        c, values = (rng.randint(-5, 5), rng.randint(-5, 5), rng.randint(0, 5)), []
        for x in product(range(-4, 5), repeat=2):
            rows = [(dot(f, (1, *x)), f[3], strict) for f, strict in constraints]
            low = max(Fraction(-v, a) for v, a, _ in rows if a > 0)
            high = min(Fraction(-v, a) for v, a, _ in rows if a < 0)
            middle = (low + high) / 2
            if all(v + a * middle > 0 if strict else v + a * middle >= 0 for v, a, strict in rows):
                values.append(dot(c, (*x, high)))
        best = supremum(Tableau([True, True, False], constraints), c, Budget())
        assert (best and best.value) == max(values, default=None)
        solved += bool(values)
    assert solved > 100


def test_an_unbounded_supremum_has_a_ray():
    best = supremum(Tableau([True, True], [((0, 2, -3), False), ((0, -2, 3), False)]), (1, 0), Budget())
    assert best.value is None and best.limit == (0, 3, 2)


def test_a_signal_stops_a_long_search_and_leaves_the_tableau_usable():
    # A market split problem, on which any search of this kind takes very long.
    rng, n = random.Random(5), 60
    rows = [[rng.randrange(100) for _ in range(n)] for _ in range(7)]
    forms = [(-(sum(a) // 2), *a) for a in rows]
    box = [(c, *(s * (i == j) for j in range(n))) for i in range(n) for c, s in ((0, 1), (1, -1))]
    forms += [tuple(-x for x in form) for form in forms] + box
    lp = Tableau([True] * n, [(form, False) for form in forms])
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.1)
        with pytest.raises(KeyboardInterrupt):
            find_point(lp, Budget(60))
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
    assert lp.feasible(Budget()) and all(dot(form, lp.point()) >= 0 for form in forms)
