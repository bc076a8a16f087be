"""Theorem 4.1, against isl."""

import random
from fractions import Fraction
from itertools import product

import pytest
from oracles import awkward_case, bounded_matrix, dot, isl_has_point, plain, random_matrix, times, unimodular
from sage.modules.free_module_element import vector
from sage.rings.rational_field import QQ

from sage_pilp import ParametricPolyhedron, PartiallyOpenPolyhedron
from sage_pilp.engines.partition import slices

MOST_CANDIDATES = {0: 1, 1: 1, 2: 6, 3: 72, 4: 4896}


def rhs_near_a_point(rng, A, den):
    x = [Fraction(rng.randint(-50, 50), den) for _ in A[0]]
    return [dot(a, x) + Fraction(rng.randint(0, den * int(sum(map(abs, a)))), 2 * den) for a in A]


def check_candidates(A, region, b):
    """Check the theorem at b, by the public form of the candidates, and return whether there is a solution."""
    candidates, v = region.candidates(), vector(QQ, b)
    assert len(candidates) <= MOST_CANDIDATES[len(A[0])] and all(abs(U.det()) == 1 for U, _, _ in candidates)
    points = [U * vector(QQ, [x.ceil() for x in T * v + t]) for U, T, t in candidates]
    inside = [x for x in points if all(dot(a, plain(x)) <= y for a, y in zip(A, b))]
    assert bool(inside) == isl_has_point(A, b)
    assert region.solve(b) == (inside[0] if inside else None)
    return bool(inside)


def in_projection(S, extra, b):
    """Return whether integers complete b to a point of S."""
    A, rhs, kinds = [], [], S.constraints()
    for key, rows in {**kinds, "opposite": [-row for row in kinds["eqns"]]}.items():
        for row in rows:
            whole = [row[0] + row[1 : len(b) + 1] * vector(QQ, b), *row[len(b) + 1 :]]
            whole = vector(QQ, whole) * vector(QQ, whole).denominator()
            A.append([-int(x) for x in whole[1:]])
            rhs.append(int(whole[0]) - (key == "strict_ieqs"))
    assert S.ambient_dim() == len(b) + extra
    return isl_has_point(A, rhs)


@pytest.mark.parametrize(("n", "m", "size", "families"), [(2, 5, 9, 6), (3, 5, 3, 3), (4, 5, 1, 2)])
def test_candidates_are_right_at_other_points_of_their_region(n, m, size, families):
    rng, outcomes, others = random.Random(n), set(), 0
    for _ in range(families):
        A = bounded_matrix(rng, m, n, size)
        parts = ParametricPolyhedron(A).partition()
        for _ in range(8):
            b = rhs_near_a_point(rng, A, 7)
            region = parts.region_of(b)
            outcomes.add(check_candidates(A, region, b))
            for scale in (3, 10, 100):
                z = [rng.randint(-99, 99) for _ in range(n)]
                other = [v + dot(a, z) + Fraction(rng.randint(-9, 9), scale) for a, v in zip(A, b)]
                if other in region:
                    others += 1
                    outcomes.add(check_candidates(A, region, other))
    assert outcomes == {True, False} and others > 4 * families


MATRICES = [
    [[2, 1], [-1, 3], [-1, -2]],
    [[1, 0], [-1, 0], [1, 2], [-2, -1]],
    [[2, 4], [-1, -2], [0, 0]],
    [[1, 2], [3, -1], [0, 0]],
    [[1, 1, 0], [-2, -2, 0], [0, 1, 3], [1, -1, 1]],
    [[Fraction(1, 2)], [3], [-2]],
    [[0, 0]],
    [[], []],
]


@pytest.mark.parametrize("A", MATRICES)
@pytest.mark.parametrize("everything", [False, True])
def test_regions_are_disjoint_and_cover_and_lift(A, everything):
    rng, P, m = random.Random(1), ParametricPolyhedron(A), len(A)
    parts = P.partition(PartiallyOpenPolyhedron(ambient_dim=m) if everything else None)
    regions = list(parts)
    assert len(set(regions)) == len(regions)
    lifts = {region: region.lifted() for region in regions}
    # Small integers put many of these on boundaries.
    for b in [[Fraction(rng.randint(-3, 6), den) for _ in A] for den in (1, 1, 2, 5) for _ in range(8)] + [[0] * m]:
        homes = [region for region in regions if b in region]
        assert homes == ([parts.region_of(b)] if everything or not P(b).is_empty() else [])
        for region in homes:
            check_candidates(A, region, b)
        for region in homes + rng.sample(regions, min(3, len(regions))):
            assert in_projection(*lifts[region], b) == (region in homes)


def test_a_sentence_partitions_its_own_right_hand_sides():
    rng, inside = random.Random(2), 0
    for _ in range(60):
        case = awkward_case(rng)
        parts, Q = case.sentence().partition(), case.polyhedron()
        for u in product(*[[0, 1] if j in case.integer else [Fraction(-1, 3), 1] for j in range(len(case.B[0]))]):
            if u in Q:
                inside += 1
                region = parts.region_of(case.rhs(u))
                check_candidates(case.A, region, case.rhs(u))
        if len(case.A[0]) < 3:
            assert (next(iter(parts), None) is None) is case._replace(
                A=[[]], B=[[0] * len(case.B[0])], b0=[-1]
            ).sentence().decide()
    assert inside > 40


def test_projected_parameters_keep_their_integrality():
    from sage_pilp import PILPSentence

    # b = (k + s, -k) for an integer k and a real s with 0 < s < 1/2 <= k.
    domain = PartiallyOpenPolyhedron([[-1, 2, 0, 0]], (), [[0, 0, 1, 1], [1, 0, -2, -2]])
    parts = PILPSentence.affine([[1], [-1]], [[1, 1, 1], [-1, 0, 0]], [0, 0], domain, [0]).partition()
    (region,) = parts
    for k, s in product([0, 1, Fraction(3, 2), 7], [0, Fraction(1, 4), Fraction(1, 2)]):
        expected = k in (1, 7) and s == Fraction(1, 4)
        assert ([k + s, -k] in region) is expected is in_projection(*region.lifted(), [k + s, -k])


def test_a_region_does_not_depend_on_coordinates_or_on_listing_all_triples(monkeypatch):
    rng = random.Random(3)
    for n, m in [(2, 6), (2, 6), (3, 5), (3, 4)]:
        A = bounded_matrix(rng, m, n, 2) if m > 4 else [[1, 1, 0], [-1, -1, 0], *random_matrix(rng, 2, 3, 3)]
        sides = [rhs_near_a_point(rng, A, 1) for _ in range(12)]
        parts = ParametricPolyhedron(A).partition()
        expected = [parts.region_of(b)._choices for b in sides]
        with monkeypatch.context() as patch:
            patch.setattr(slices, "FEW_PAIRS", 0)
            parts = ParametricPolyhedron(times(A, unimodular(rng, n))).partition()
            assert [parts.region_of(b)._choices for b in sides] == expected


def test_one_region_of_a_family_that_is_too_large_to_list():
    rng = random.Random(4)
    A = bounded_matrix(rng, 60, 2, 50)
    b = rhs_near_a_point(rng, A, 11)
    check_candidates(A, ParametricPolyhedron(A).partition().region_of(b), b)


def test_solve_refuses_a_point_of_another_region():
    region = ParametricPolyhedron([[1], [2], [-1]]).partition().region_of([1, 5, 0])
    with pytest.raises(ValueError, match="not in this region"):
        region.solve([5, 1, 0])
