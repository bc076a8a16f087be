"""One public object of each kind and state. ``data/objects-N.pickle`` holds those that format N brought."""

from fractions import Fraction

from sage_pilp import (
    ParametricPolyhedron,
    PartiallyOpenPolyhedron,
    PILPSentence,
    PresburgerSet,
    covering_radius,
    examples,
    frobenius_number,
    standard_form_gap,
)


def objects():
    return first_objects() | second_objects()


def second_objects():
    build = PILPSentence.from_relations
    every_node = "abs(k - s) < r + 1/2 and (not floor(s/2) % 3 == ceil(r) or min(k, 7) // 2 != max(s, 0) implies k > 0)"
    cases = build("t == 4x or t == 3x + 1", "x", "t", "0 <= t <= 20")
    half = build("x >= 0 and 2x >= n and 6x <= 3n + 1", "x", "n").lexmin()
    simplex, plane = [[3, 0, 0], [0, 3, 0], [0, 0, 3]], [[1, -1, 0], [0, Fraction(1, 2), Fraction(-1, 2)]]
    frobenius = frobenius_number([20, 6, 9], certificate=True)[1]
    return {
        "formula sentence": build(every_node, "k r", "s", "s >= 10^30", "r s"),
        "cases": cases,
        "formula counterexample": build("t == 4x or t == 3x + 1", "x", "t", "1 <= t <= 2").counterexample(),
        "named polyhedron": ParametricPolyhedron([[1], [-2]]).feasible_rhs(),
        "set": PresburgerSet("x r", "exists k: x == 3k and forall real e: e > r implies e > x", real="r"),
        "function": half,
        "formula": half.pieces()[0][1][0],
        "infinite function": build("n <= 0 implies x <= n", "x", "n").maximum("x"),
        "witness of formulas": cases.supremum("t/2 + 1", certificate=True)[1],
        "witness of a ray": examples.coins([6, 9], 0).supremum("t", certificate=True)[1],
        "witness of a gap": ParametricPolyhedron([[3]]).max_gap([1], True, certificate=True)[1],
        "witness of a sentence's gap": examples.coins([6, 9, 20], 0).max_gap([-1, -1, -1], certificate=True)[1],
        "witness of a standard gap": standard_form_gap(*examples.hosten_sturmfels_coins(), certificate=True)[1],
        "witness of a Frobenius number": frobenius,
        "witness of a covering radius": covering_radius(simplex, lattice=plane, certificate=True)[1],
        "certificate of formulas": cases.decide(certificate=True)[1],
        "certificate of a value": frobenius.certificate(),
        "claim": frobenius.certificate().claim(),
    }


def first_objects():
    Q = PartiallyOpenPolyhedron([[Fraction(1, 2), 1, 0, 0]], [[0, 1, -1, 0]], [[10**30, 0, 0, -1]])
    P = ParametricPolyhedron([[-1, 0], [0, -1], [2, Fraction(3, 2)]])
    named = PILPSentence.from_relations(
        ["6*x + 9*y + 20*z == t", "x >= 0", "y >= 0", "z >= 0"], ["x", "y", "z"], "t", "t > 42"
    )
    return {
        "polyhedron": Q,
        "family": P,
        "sentence": PILPSentence(P, Q),
        "named sentence": named,
        "counterexample": named.counterexample(),
        "witness": examples.coins([6, 9, 20], 0).supremum([1], certificate=True)[1],
        "limit witness": ParametricPolyhedron([[1]]).max_gap([1], certificate=True)[1],
        "certificate": named.decide(certificate=True)[1],
        "partition": P.partition(Q),
        "sentence partition": named.partition(),
        "region": P.partition().region_of([0, 0, 7]),
    }
