"""Section 3: widths, triples and cells, against the vertices of Sage's polyhedra."""

import random
from fractions import Fraction
from itertools import product
from math import gcd

import pytest
from oracles import bounded_matrix, dot, random_matrix, times, unimodular
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.modules.free_module_element import vector
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ

from sage_pilp import ParametricPolyhedron, PartiallyOpenPolyhedron, SizeLimitExceeded, lattice_width
from sage_pilp.engines.width.hull import hull_vertices
from sage_pilp.kernel.budget import Budget


def extent(P, c):
    """Return the least and the greatest c.x."""
    heights, slopes = [dot(c, v) for v in P.vertices_list()], [dot(c, r) for r in P.rays_list()]
    if any(dot(c, line) for line in P.lines_list()):
        return -Infinity, Infinity
    return -Infinity if min(slopes, default=0) < 0 else min(heights), Infinity if max(slopes, default=0) > 0 else max(
        heights
    )


def width_along(P, c):
    low, high = extent(P, c)
    return high - low


def small_family(rng):
    """Return a matrix of finite width: bounded, or with rays, lines, zero rows and fractions."""
    n = rng.randint(1, 3)
    rank = rng.choice([n, n, rng.randint(1, n)])
    A = times(bounded_matrix(rng, rank + rng.randint(1, 2), rank, 2), unimodular(rng, n, 1)[:rank])
    A += random_matrix(rng, rng.randint(0, n - rank), n, 2) + [[0] * n] * (rng.random() < 0.2)
    return [[k * x for x in a] for a in A for k in [rng.choice([1, 1, 3, Fraction(1, 2)])]]


def feasible_rhs(rng, A):
    """Return a right-hand side that is often degenerate."""
    x = [Fraction(rng.randint(-9, 9), 3) for _ in A[0]]
    return vector(QQ, [QQ(dot(a, x)) + rng.choice([0, 1, 1, 2, 5]) for a in A])


def test_lemma_3_2():
    rng = random.Random(1)
    for _ in range(30):
        A = small_family(rng)
        P = ParametricPolyhedron(A)
        triples, directions = P.width_triples(), P.width_directions()
        assert P.has_finite_width() and {c for _, _, c in triples} == set(directions)
        assert all(gcd(*c) == 1 and -c not in directions for c in directions)
        for _ in range(4):
            b = feasible_rhs(rng, A)
            body = P(b)
            ranges = {c: extent(body, c) for c in directions}
            assert all(c * G * b <= ranges[c][0] and ranges[c][1] <= c * F * b for F, G, c in triples)
            width = min(c * (F - G) * b for F, G, c in triples)
            assert width == P.lattice_width(b) == width_along(body, P.width_direction(b))
            assert all(width <= width_along(body, c) for c in product(range(-3, 4), repeat=len(A[0])) if any(c))


def test_theorem_3_3():
    rng = random.Random(2)
    for _ in range(20):
        A = small_family(rng)
        P = ParametricPolyhedron(A)
        cells = P.width_partition()
        for b in (
            [feasible_rhs(rng, A) for _ in range(10)]
            + [cell.an_element() for cell, _ in cells[:10]]
            + [0 * feasible_rhs(rng, A)]
        ):
            ((F, G, c),) = [triple for cell, triple in cells if b in cell]
            assert extent(P(b), c) == (c * G * b, c * F * b) and c * (F - G) * b == P.lattice_width(b)
        assert not any(cell.is_empty() for cell, _ in cells)
        assert all(one.intersection(other).is_empty() for (one, _), (other, _) in zip(cells[:9], cells[1:]))


def test_cells_cover_a_given_set_and_no_more():
    P, Q = (
        ParametricPolyhedron([[1, 0], [-1, 0], [0, 1], [0, -1]]),
        PartiallyOpenPolyhedron(strict_ieqs=[[0, 1, 0, -1, 0]]),
    )
    cells = P.width_partition(Q)
    for b in product(range(-1, 2), repeat=4):
        assert sum(b in cell for cell, _ in cells) == (b in Q)


def test_hulls_against_enumeration():
    rng = random.Random(3)
    for _ in range(40):
        n = rng.randint(2, 3)
        cone = Polyhedron(rays=[[rng.randint(1, 3), *row] for row in random_matrix(rng, rng.randint(2, 4), n - 1, 3)])
        rays = [tuple(map(int, r)) for r in cone.rays_list()]
        box = product(range(1, 10), *[range(-9, 10)] * (n - 1))
        walls, equations = (
            [[int(x) for x in row[1:]] for row in rows] for rows in (cone.inequalities_list(), cone.equations_list())
        )
        points = [x for x in box if all(dot(a, x) >= 0 for a in walls) and not any(dot(a, x) for a in equations)]
        expected = Polyhedron(vertices=points, rays=rays).vertices_list()
        assert sorted(map(list, hull_vertices(rays, Budget()))) == sorted(expected)


def test_hulls_take_an_edge_at_a_time():
    N = 10**100
    assert sorted(hull_vertices([(1, 0), (1, N)], Budget())) == [(1, 0), (1, N)]
    assert hull_vertices([(1, 0, 0), (1, 0, N), (1, N, 0)], Budget()) == [(1, 0, 0), (1, 0, N), (1, N, 0)]


def test_the_width_of_one_polyhedron():
    rng = random.Random(4)
    for n in (2, 3, 4, 5):
        # The standard simplex times k has width k in any lattice coordinates.
        simplex = Polyhedron(vertices=[[0] * n, *([7 * x for x in row] for row in unimodular(rng, n, 10**6))])
        width, c = lattice_width(simplex, certificate=True)
        assert width == 7 == width_along(simplex, c)
    assert lattice_width(Polyhedron(ambient_dim=2), certificate=True) == (-Infinity, None)
    assert lattice_width(PartiallyOpenPolyhedron(ambient_dim=2), certificate=True) == (Infinity, None)
    assert lattice_width(Polyhedron([[0, 0], [4, 6]]), certificate=True) == (0, vector([3, -2]))
    assert lattice_width(Polyhedron([[0, 0], [1, 0]], rays=[[2, 5]]), certificate=True) == (5, vector([5, -2]))


@pytest.mark.parametrize(("n", "size"), [(2, 10**20), (3, 9), (3, 10**20), (4, 3), (5, 50)])
def test_the_width_of_one_polytope_against_enumeration(n, size):
    rng = random.Random(n)
    for _ in range(100 // n**2):
        # The polytope holds the points size * e_j / 2 and their negatives, and its width along e_1 is at most
        # 2 * size. So no direction with an entry of 2 or more does better than e_1.
        vertices = [[Fraction(sign * size * (i == j), 2) for j in range(n)] for i in range(n) for sign in (1, -1)]
        leaning = unimodular(rng, n, 1)
        for weights in random_matrix(rng, rng.randint(1, 2 * n), n, size):
            v = times([weights], leaning)[0]
            vertices.append([Fraction(x * size, max(size, *map(abs, v))) for x in v])
        values = ([dot(c, v) for v in vertices] for c in product((-1, 0, 1), repeat=n) if c > (0,) * n)
        skewed = Polyhedron(vertices=times(vertices, unimodular(rng, n)), base_ring=QQ)
        width, c = lattice_width(skewed, certificate=True)
        assert width == width_along(skewed, c) == QQ(min(max(row) - min(row) for row in values))


def test_the_width_of_cyclic_simplices_against_residues():
    # The directions on the unit simplex, in the lattice Z^n + a Z / N, are the c with c . a = 0 modulo N.
    rng = random.Random(5)
    for n in (3, 4, 5, 6, 7) * 4:
        N = rng.randint(3**n // 2, 3**n)
        a = [1] + [rng.randrange(N) for _ in range(n - 1)]
        least = next(
            w
            for w in range(1, N + 1)
            for low in range(-(w // 2), 1)
            if any(any(c) and not dot(a, c) % N for c in product(range(low, low + w + 1), repeat=n))
        )
        vertices = [[0] * n, [N, *(-x for x in a[1:])], *([int(i == j) for j in range(n)] for i in range(1, n))]
        assert lattice_width(Polyhedron(vertices=vertices)) == least


def test_infinite_width():
    P = ParametricPolyhedron([[1, 2], [3, -1], [0, 0]])
    assert not P.has_finite_width() and P.width_directions() == P.width_triples() == []
    assert P.lattice_width([0, 0, 0]) == Infinity and P.width_direction([0, 0, 0]) is None
    with pytest.raises(ValueError, match="infinite lattice width"):
        P.width_partition()


def test_a_hopeless_listing_is_refused_and_one_polyhedron_is_not():
    P = ParametricPolyhedron(bounded_matrix(random.Random(5), 40, 5, 9))
    for call in (P.width_directions, P.width_triples, P.width_partition, lambda: list(P.partition())):
        with pytest.raises(SizeLimitExceeded, match=r"216486935028 pairs.*lattice_width\(b\).*max_pairs=216486935028"):
            call()
    assert 0 < P.lattice_width([50] * 40) < Infinity
    assert len(ParametricPolyhedron([[1, 0], [0, 1], [-1, -1]]).width_directions(max_pairs=Infinity)) == 3
