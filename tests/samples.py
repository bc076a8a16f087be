"""One public object of each kind. ``data/objects-1.pickle`` holds these, as format 1 stores them."""

from fractions import Fraction

from sage_pilp import ParametricPolyhedron, PartiallyOpenPolyhedron, PILPSentence, examples


def objects():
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
        "claim": named.decide(certificate=True)[1].claim(),
        "partition": P.partition(Q),
        "sentence partition": named.partition(),
        "region": P.partition().region_of([0, 0, 7]),
    }
