"""Suprema, gaps, Frobenius numbers and covering radii."""

import random
from fractions import Fraction
from itertools import product

import pytest
from oracles import (
    ENGINES,
    bounded_matrix,
    box_points,
    boxed_case,
    dot,
    frobenius,
    isl_has_point,
    plain,
    random_case,
    random_coins,
    random_matrix,
)
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ

from sage_pilp import (
    ParametricPolyhedron,
    PartiallyOpenPolyhedron,
    PILPSentence,
    covering_radius,
    examples,
    frobenius_number,
    standard_form_gap,
)

TINY = Fraction(1, 10**9)


def exact(x):
    return plain([x])[0]


@pytest.mark.parametrize("algorithm", ENGINES)
def test_supremum_agrees_with_enumeration(algorithm):
    rng = random.Random(1)
    for _ in range(30):
        case, counterexamples = boxed_case(rng)
        c = [rng.randint(-4, 4) for _ in case.integer]
        assert case.sentence().supremum(c, algorithm) == max((dot(c, u) for u in counterexamples), default=-Infinity)


@pytest.mark.parametrize("algorithm", ["test_set", "partition"])
def test_suprema_are_tight_and_their_witnesses_are_counterexamples(algorithm):
    rng, kinds = random.Random(2), set()
    for _ in range(150):
        case = random_case(rng)
        c = [Fraction(rng.randint(-3, 3), rng.randint(1, 2)) for _ in case.B[0]]
        value, witness = case.sentence().supremum(c, algorithm, certificate=True)

        def holds_where(key, bound, case=case, c=c):
            domain = {**case.domain, key: [*case.domain.get(key, ()), [-bound, *c]]}
            return case._replace(domain=domain).sentence().decide()

        if value == -Infinity:
            kinds.add("none")
            assert witness is None and case.sentence().decide()
            continue
        u = plain(witness.parameters(TINY))
        assert case.is_counterexample(u) and plain(witness.rhs(TINY)) == case.rhs(u)
        if value == Infinity:
            kinds.add("unbounded")
            assert dot(c, u) > 1 / TINY and not witness.attained
            continue
        kinds.add(witness.attained)
        assert exact(value) - TINY <= dot(c, u) <= exact(value) and (dot(c, u) == exact(value)) is witness.attained
        assert holds_where("strict_ieqs", exact(value)) and holds_where("ieqs", exact(value)) is not witness.attained
    assert kinds == {"none", "unbounded", True, False}


def gap_at(A, b, c):
    """Return LP minus IP by Sage's vertices and bisection with isl, for an integral c."""
    P = Polyhedron(ieqs=[[QQ(v), *(-QQ(x) for x in a)] for a, v in zip(A, b)], base_ring=QQ)
    lp = max(dot(c, plain(v)) for v in P.vertices_list())
    low, high = lp // 1 - 10**6, lp // 1 + 1
    assert isl_has_point([*A, [-x for x in c]], [*b, -low])
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if isl_has_point([*A, [-x for x in c]], [*b, -middle]) else (low, middle)
    return lp - low


@pytest.mark.parametrize("integral", [False, True])
def test_gaps_are_thresholds_and_their_witnesses_reach_them(integral):
    rng = random.Random(3)
    for _ in range(40):
        n = rng.randint(1, 3)
        A = random_matrix(rng, rng.randint(1, n + 2), n, 4)
        y = [rng.randint(0, 2) for _ in A]
        c = [dot(y, column) for column in zip(*A)]
        A = [[k * x for x in a] for a in A for k in [rng.choice([1, 1, 2, Fraction(1, 2), Fraction(2, 3)])]]
        P = ParametricPolyhedron(A)
        gap, witness = P.max_gap(c, integral, certificate=True)
        assert P.gap_sentence(c, gap, integral).decide()
        assert not P.gap_sentence(c, exact(gap) - TINY, integral).decide()
        b = plain(witness.rhs(TINY))
        assert not integral or all(v.denominator == 1 for v in b)
        assert exact(gap) - TINY <= gap_at(A, b, c) <= exact(gap)
        assert (gap_at(A, b, c) == exact(gap)) is witness.attained
        for _ in range(3):
            b = [Fraction(rng.randint(0, 40), 1 if integral else 7) for _ in A]
            assert gap_at(A, b, c) <= exact(gap)


def test_both_engines_give_the_same_gaps():
    rng = random.Random(4)
    for _ in range(8):
        P, c = ParametricPolyhedron(bounded_matrix(rng, 3, 2, 5)), [rng.randint(-4, 4), Fraction(3, 2)]
        assert all(P.max_gap(c, flag, "partition") == P.max_gap(c, flag, "test_set") for flag in (False, True))


def test_the_gap_of_a_sentence_is_over_its_own_right_hand_sides():
    rng, tried = random.Random(5), 0
    for _ in range(25):
        case, _ = boxed_case(rng)
        c = [rng.randint(-3, 3) for _ in case.A[0]]
        sides = [case.rhs(u) for u in product(range(-3, 4), repeat=len(case.integer))]
        sides = [b for b in sides if box_points(case.A, b, 2)]
        if sides and len(case.integer) == 1:
            tried += 1
            assert exact(case.sentence().max_gap(c)) == max(gap_at(case.A, b, c) for b in sides)
    assert tried > 5


def test_gaps_with_closed_forms():
    assert ParametricPolyhedron([[1, 2], [0, 0]]).max_gap([0, 0]) == 0
    assert ParametricPolyhedron([[2, 4]]).max_gap([Fraction(1, 3), Fraction(2, 3)], integral=True) == QQ((1, 6))
    assert ParametricPolyhedron([[Fraction(2, 3)]]).max_gap([1], integral=True) == QQ((1, 2))
    assert standard_form_gap([[1, 1, 1, 1], [0, 1, 10**30, 10**30 + 1]], [0, 1, 1, 0]) == 10**30 - 1
    assert standard_form_gap([[1, 0], [0, 1]], [5, -5]) == 0
    # Aliev, Henk and Oertel, arXiv:1611.03768: the gap k - 1 of the knapsack (k, k, 1).
    assert standard_form_gap([[7, 7, 1]], [0, 0, 1]) == 6


def test_vectors_are_shrunk_before_they_are_excluded():
    # With 30 digits, excluding vectors from the middle of a body would take for ever.
    rng = random.Random(1)
    for _ in range(6):
        P, c = ParametricPolyhedron(bounded_matrix(rng, 5, 2, 10**30)), random_matrix(rng, 1, 2, 10**30)[0]
        gap, witness = P.max_gap(c, algorithm="test_set", certificate=True, time_limit=300)
        assert P.gap_sentence(c, gap).decide() and not witness.attained


def test_a_test_set_that_fills_a_plane():
    coins = [8630548390621, 17261087967903, 8630539577283, 17261087967905]
    assert frobenius_number(coins, time_limit=300) == frobenius_number(coins, "partition")


@pytest.mark.parametrize("algorithm", ["auto", "test_set"])
def test_frobenius_numbers_against_shortest_paths(algorithm):
    rng = random.Random(6)
    for n in (2, 3, 3, 4, 4, 5, 6, 7, 8):
        coins = random_coins(rng, n, 30, 2000)
        assert frobenius_number([*coins[::-1], coins[0]], algorithm) == frobenius(coins)
    coins = [101, 10**9 + 7, 10**15 + 37, 10**16 + 61, 10**24]
    assert frobenius_number(coins, algorithm) == frobenius(coins)
    assert frobenius_number([1], algorithm) == frobenius_number({7, 1}, algorithm) == -1


def test_covering_radii_against_kannans_formula():
    # The simplex x >= 0, a x + b y <= 1 covers by the lattice a x + b y = 0 mod c at F + a + b + c.
    rng = random.Random(7)
    for _ in range(10):
        c, (a, b) = 101, (rng.randint(102, 201), rng.randint(203, 302))
        k = -b * pow(a, -1, c) % c
        simplex = Polyhedron(ieqs=[[0, c, k], [0, 0, 1], [1, -a * c, -a * k - b]], base_ring=QQ)
        assert covering_radius(simplex) == frobenius([c, a, b]) + a + b + c


def test_covering_radii_of_boxes_anywhere():
    box = Polyhedron(vertices=list(product([100, 103], [QQ((-1, 3)), QQ((1, 3))], [-9, -5])))
    assert {covering_radius(box, algorithm) for algorithm in ENGINES} == {QQ((3, 2))}
    assert covering_radius(PartiallyOpenPolyhedron(strict_ieqs=[[0, 1], [4, -1]])) == QQ((1, 4))
    assert covering_radius(PartiallyOpenPolyhedron()) == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ParametricPolyhedron([[1, 0]]).max_gap([0, 1]), "c is outside the cone.*unbounded"),
        (lambda: ParametricPolyhedron([[1]]).gap_sentence([-1], 2), "c is outside the cone"),
        (lambda: PILPSentence.affine([[2], [-2]], [[], []], [1, -1]).max_gap([1]), "no right-hand side.*feasible"),
        (lambda: standard_form_gap([[1, -1]], [-1, 0]), "unbounded"),
        (lambda: frobenius_number([4, 6]), "generators.*not coprime"),
        (lambda: frobenius_number([]), "generators is empty"),
        (lambda: frobenius_number([3, 0]), r"generators\[1\].*not positive"),
        (lambda: frobenius_number([3, "5/2"]), r"generators\[1\].*not whole"),
        (lambda: covering_radius(Polyhedron([[0, 0], [1, 1]])), "not full-dimensional"),
        (lambda: covering_radius(Polyhedron(ambient_dim=2)), "not full-dimensional"),
        (lambda: covering_radius(Polyhedron(rays=[[1, 0], [0, 1]])), "unbounded"),
        (lambda: ParametricPolyhedron([[1]]).max_gap([1], certificate=True)[1].rhs(), "epsilon.*not attained"),
        (lambda: examples.sumset(2, 1), "N is 2"),
    ],
)
def test_errors(call, message):
    with pytest.raises(ValueError, match=message):
        call()
