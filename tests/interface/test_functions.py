"""Widths, radii and gaps on any lattice, and the witnesses of their values."""

import itertools
import random
from fractions import Fraction

import pytest
from oracles import dot, isl_has_point, plain, unimodular
from sage.geometry.lattice_polytope import LatticePolytope
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.matrix.constructor import matrix
from sage.misc.persist import dumps, loads
from sage.modules.free_module_element import vector
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_pilp import (
    ParametricPolyhedron,
    TimeLimitExceeded,
    covering_radius,
    examples,
    frobenius_number,
    lattice_width,
    standard_form_gap,
)

TRIANGLE = [[0, 0], [3, 1], [1, 2]]
PLANE = [[1, -1, 0], [0, 1, -1]]


def embedded(rng, n, d):
    """Return a basis of a rational lattice of rank n in R^d, dependent generators of it, and a translation."""
    while (B := matrix(QQ, n, d, lambda i, j: QQ(rng.randint(-4, 4)) / rng.randint(1, 3))).rank() < n:
        pass
    rows = (matrix(unimodular(rng, n, 2)) * B).rows()
    generators = [2 * rows[0], 0 * rows[0], 3 * rows[0] + rows[-1] * (n > 1), *rows[1:], sum(rows)]
    return B, generators, vector(QQ, [QQ(rng.randint(-9, 9)) / 7 for _ in range(d)])


def test_every_kind_of_polytope():
    kinds = [
        TRIANGLE,
        matrix(TRIANGLE),
        Polyhedron(TRIANGLE).vertices(),
        LatticePolytope(TRIANGLE),
        [*TRIANGLE, [1, 1]],
    ]
    kinds.append(iter([[Fraction(x, 1) + Fraction(1, 3) for x in v] for v in TRIANGLE]))
    assert [covering_radius(K) for K in kinds] == [QQ("4/5")] * 6
    assert lattice_width(LatticePolytope(TRIANGLE)) == 2 and examples.covering(TRIANGLE, "4/5").decide()
    assert [lattice_width(K) for K in ([], [[1, 2]], [[0, 0], [2, 1]], [[0], [3]])] == [-Infinity, 0, 0, 3]


def test_vertices_give_the_polytope_that_sage_makes():
    from sage_pilp.interface.polyhedron import read_body
    from sage_pilp.kernel.budget import Budget

    rng = random.Random(1)
    for _ in range(30):
        points = [[QQ(rng.randint(-3, 3)) / 2 for _ in range(3)] for _ in range(rng.randint(1, 6))]
        assert read_body(points, "K", Budget()).closure() == Polyhedron(points, base_ring=QQ)


@pytest.mark.parametrize(("n", "d"), [(1, 1), (1, 3), (2, 2), (2, 3), (3, 3), (3, 5)])
def test_a_lattice_is_a_change_of_coordinates(n, d):
    rng = random.Random(10 * n + d)
    for _ in range(3):
        B, generators, shift = embedded(rng, n, d)
        K = rng.randint(1, 3) * examples.terminal_simplex(n)
        scale, image = max(K.vertices_list())[0], [v.vector() * B + shift for v in K.vertices()]
        width, c = lattice_width(image, True, lattice=generators)
        heights = [c * v for v in image]
        assert width == 2 * scale == max(heights) - min(heights)
        assert c in B.row_space() and (B * c).denominator() == 1 and ZZ.ideal(list(B * c)) == ZZ.ideal(1)
        radius, witness = covering_radius(image, lattice=generators, certificate=True)
        assert radius == QQ(n) / 2 / scale == witness.certificate().verify()
        *w, mu = witness.parameters("1/1000")
        # The body lies in the span, or this has no solution.
        body = Polyhedron([B.solve_left(vector(w) + mu * v) for v in image])
        A, b = [plain(-h.A()) for h in body.inequalities()], plain(h.b() for h in body.inequalities())
        assert radius - QQ("1/1000") < mu < radius and not isl_has_point(A, b)


def test_a_simplex_in_a_hyperplane():
    simplex = Polyhedron([[3, 0, 0], [0, 3, 0], [0, 0, 3]])
    for lattice in (PLANE, matrix([[1], [1], [1]]).left_kernel()):
        assert (lattice_width(simplex, lattice=lattice), covering_radius(simplex, lattice=lattice)) == (3, QQ("2/3"))
    assert lattice_width(simplex) == 0 and lattice_width([[3, 0, 0], [0, 3, 0]], lattice=PLANE) == 0
    strip = Polyhedron([[0, 0, 5], [0, 2, 3]], lines=[[1, -1, 0]])
    assert lattice_width(strip, True, lattice=PLANE) == (2, vector(QQ, ["1/3", "1/3", "-2/3"]))
    assert lattice_width(Polyhedron(ambient_dim=3), lattice=PLANE) == -Infinity
    assert covering_radius([[1, 2]], lattice=[]) == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lattice_width(TRIANGLE, lattice=[[1, 1]]), "no translate of the span of lattice, which has rank 1"),
        (lambda: lattice_width(Polyhedron(rays=[[0, 1]]), lattice=[[1, 0]]), "no translate"),
        (lambda: covering_radius(TRIANGLE, lattice=PLANE), "rows of lattice have length 3"),
        (lambda: covering_radius(TRIANGLE, lattice=QQ**2), "over Rational Field"),
        (lambda: covering_radius([[0, 0, 0], [1, -1, 0]], lattice=PLANE), "not full-dimensional.*rank 2"),
        (lambda: covering_radius([[3, 0, 0], [0, 3, 0], [0, 0, 3]]), "pass lattice="),
        (lambda: covering_radius([], lattice=None), "not full-dimensional"),
        (lambda: covering_radius(Polyhedron(rays=PLANE), lattice=PLANE), "unbounded"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    ("ask", "value"),
    [
        (lambda **o: frobenius_number([20, 6, 9, 6], **o), 43),
        (lambda **o: frobenius_number([1], **o), -1),
        (lambda **o: covering_radius([[x + 5, y] for x, y in TRIANGLE], **o), "4/5"),
        (lambda **o: standard_form_gap(*examples.hosten_sturmfels_coins(), **o), "76/15"),
        (lambda **o: standard_form_gap([[1, 0], [0, 1]], [1, 1], **o), 0),
        (lambda **o: ParametricPolyhedron([[3]]).max_gap([1], **o), 1),
        (lambda **o: ParametricPolyhedron([[3]]).max_gap([1], True, **o), "2/3"),
        (lambda **o: examples.coins([6, 9, 20], 0).max_gap([-1, -1, -1], **o), "83/20"),
        (lambda **o: examples.coins([6, 9, 20], 0).supremum("2t + 1", **o), 87),
    ],
)
def test_a_witness_proves_its_value_even_after_a_pickle(ask, value):
    found, witness = ask(certificate=True)
    again = loads(dumps(witness))
    assert ask() == found == QQ(value) == again.certificate().verify() and repr(again) == repr(witness)


def test_thousands_of_coins():
    # Consecutive coins a, ..., a + k have the number a * ceil((a - 1) / k) - 1.
    assert frobenius_number(range(20000, 25001)) == 20000 * 4 - 1 and frobenius_number(range(1, 500)) == -1


def test_the_worst_right_hand_side_of_a_standard_form():
    coins = [6, 9, 20]
    gap, witness = standard_form_gap(coins, [1, 1, 1], certificate=True)
    (b,) = witness.rhs()
    fewest = min(sum(k) for k in itertools.product(range(12), repeat=3) if dot(k, coins) == b)
    assert witness.attained and fewest - b / 20 == gap and sum(witness.parameters()) == fewest


def test_a_half_read_iterator_gives_no_false_bounds():
    # The clock is first read after some thousands of numbers. The vertices that are left make a smaller square.
    small = [[0, 0], [0, 1], [1, 0], [1, 1]]
    vertices = [[10 * x, 10 * y] for x, y in small] + small * 520
    with pytest.raises(TimeLimitExceeded) as caught:
        covering_radius(iter(vertices), time_limit=1e-9)
    assert 10 * caught.value.lower <= 1 <= 10 * caught.value.upper


def test_an_empty_polytope_on_a_lattice_is_called_empty():
    with pytest.raises(ValueError, match="polytope is empty"):
        covering_radius(Polyhedron(ambient_dim=2), lattice=[[1, 0]])
