"""Sentences of both kinds through the public calls, and their counterexamples."""

import copy
import itertools
import pickle
import random

import pytest
from oracles import bounded_matrix, dot, z3_holds
from sage.misc.latex import latex
from sage.modules.free_module_element import vector
from sage.rings.infinity import Infinity
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_pilp import ParametricPolyhedron, PILPSentence, examples, frobenius_number, verify

build = PILPSentence.from_relations
x, y, s, t = SR.var("x y s t")
# It fails where t is neither a multiple of 4 nor one above a multiple of 3.
CASES = build("t == 4x or t == 3x + 1", "x", "t", "0 <= t <= 20")
FAILING = [k for k in range(21) if k % 4 and k % 3 != 1]


@pytest.mark.parametrize(
    ("arguments", "holds"),
    [
        ((["(s - 4*i - j) % 16 == 0", "0 <= i, j <= 3"], "i j", "s", "0 <= s <= 1023"), True),
        (("x == 2*q or x == 2*q + 1", "q", "x"), True),
        ((["k >= 0", "k <= r < k + 1"], "k", "r", None, "r"), False),
        (("k <= r < k + 1", "k", "r", None, "r"), True),
        (("2r = t", "r", "t", None, "r"), True),
        (("2k = t", "k", "t", "t % 4 == 2"), True),
        ((["3x + 5y = t", "x, y ≥ 0"], "x y", "t", "t >= 8 or t <= -20"), False),
    ],
)
def test_formulas_are_decided_and_proved(arguments, holds):
    S = build(*arguments)
    answer, certificate = S.decide(certificate=True)
    assert S.decide() is answer is certificate.verify() is holds and (S.counterexample() is None) is holds
    assert z3_holds(S) in (holds, None)


def test_one_system_keeps_its_matrix_and_its_first_format():
    S = build("0 <= x, y <= 9 and (3x + 5y = t and x < y)", "x y", "t", "t > 2^3")
    assert build(["0 <= x <= 9", "0 <= y <= 9", "3*x + 5*y == t", "x < y"], ["x", "y"], ["t"], ["t > 8"]) == S
    assert S.__reduce__()[1][1] == 1 and CASES.__reduce__()[1][1] == 2
    assert len(S.counterexample().b) == 7


def test_suprema_of_formulas():
    assert CASES.supremum("t") == max(FAILING) and CASES.supremum(3 - 2 * t) == 3 - 2 * min(FAILING)
    value, witness = CASES.supremum("t/2 + 1", certificate=True)
    assert repr(witness) == "The supremum 10, attained at t = 18" and witness.certificate().verify() == value
    value, witness = build("t = 2x or t < 0", "x", "t").supremum("t - 100", certificate=True)
    (far,) = witness.parameters("1/50")
    assert value == Infinity == witness.certificate().verify() and far % 2 and far - 100 > 50


def test_every_way_to_give_an_objective():
    S = build(["3x + 5y = t", "x, y >= 0"], "x y", "t s", "0 <= s <= 2")
    T, U = PolynomialRing(QQ, "t, s").gens()
    assert {S.supremum(c) for c in ([2, 1], vector([2, 1]), "2*t + s", "2t + s", 2 * t + s, 2 * T + U)} == {16}
    assert S.supremum(t) == S.supremum("t") == 7 and S.supremum("1/2") == QQ("1/2")
    assert S.max_gap(-x - y) == S.max_gap([-1, -1])
    for objective, message in [("x", "variable x.*only the parameters"), ("t % 2", "not linear"), (t * s, "linear")]:
        with pytest.raises(ValueError, match=f"^objective.*{message}"):
            S.supremum(objective)


def test_what_needs_one_matrix_says_so():
    found, witness = CASES.counterexample(), CASES.supremum("t", certificate=True)[1]
    for call in (CASES.width_directions, CASES.partition, lambda: CASES.max_gap([1]), lambda: found.b, found.plot):
        with pytest.raises(ValueError, match="needs one matrix"):
            call()
    with pytest.raises(ValueError, match="needs one matrix"):
        witness.rhs()
    assert found["t"] in FAILING and repr(found) == f"No solution at t = {found['t']}"


def test_formulas_print_and_compare_without_their_names():
    S = build(["abs(k - mu) < r or k = 0", "r <= 1"], "k r", "mu", "mu != 0", "mu r")
    assert repr(S).splitlines() == [
        "For all real mu with",
        "    mu != 0",
        "there are reals r and integers k with",
        "    abs(k - mu) < r or k == 0",
        "    r <= 1",
    ]
    assert latex(S).startswith(r"\forall\, \mu \in \mathbb{R}") and r"\exists\, k \in \mathbb{Z}" in latex(S)
    renamed = build("x == 4t or x == 3t + 1", "t", "x", "0 <= x <= 20")
    assert renamed == CASES and hash(renamed) == hash(CASES)
    assert CASES != build("t == 4x or t == 3x + 1", "x", "t", "0 <= t <= 20", "x") != examples.coins([3], 0)


def test_the_truth_of_a_sentence_is_warned_of():
    with pytest.warns(UserWarning, match=r"call its decide\(\)") as caught:
        assert CASES
    assert caught[0].filename == __file__


def test_sets_and_functions_of_both_kinds():
    assert [u[0] for u in CASES.counterexamples()] == FAILING
    assert [u[0] for u in examples.coins([3, 5], 0).counterexamples()] == [1, 2, 4, 7]
    S = build(["x, y >= 0", "3x + 5y <= t"], [x, y], t)
    best = [max(4 * i + 7 * j for i in range(9) for j in range(9) if 3 * i + 5 * j <= k) for k in range(20)]
    for f in (S.maximum([4, 7]), S.maximum(4 * x + 7 * y)):
        assert [f([k]) for k in range(20)] == best
    assert S.maximum("3x - t")([7]) == -1 and list(CASES.lexmin()([4])) == [1] and CASES.lexmin()([2]) is None


def test_an_optimal_integer_point():
    rng = random.Random(1)
    box = [[1, 0], [-1, 0], [0, 1], [0, -1]]
    for _ in range(40):
        A = bounded_matrix(rng, 3, 2, 7) + box
        b, c = (
            [QQ(rng.randint(-5, 40)) / 3 for _ in range(3)] + [6] * 4,
            [QQ(rng.randint(-5, 5)) / 2, rng.randint(-3, 3)],
        )
        points = [p for p in itertools.product(range(-6, 7), repeat=2) if all(dot(a, p) <= v for a, v in zip(A, b))]
        found = ParametricPolyhedron(A).integer_point(b, maximize=c)
        assert (tuple(found) in points and dot(c, found) == max(dot(c, p) for p in points)) if points else found is None
    strip = ParametricPolyhedron([[3, -3], [-3, 3]])
    assert strip.integer_point([2, -1], maximize=[1, 1]) is None
    assert dot([1, -1], strip.integer_point([10**30, 0], maximize=[1, -1])) == 10**30 // 3
    with pytest.raises(ValueError, match=r"unbounded.*along \(1, 1\)"):
        strip.integer_point([3, 0], maximize=[1, 0])


def test_a_counterexample_substitutes():
    relations, given = ["3x + 5y = t", "x, y >= 0"], "t >= 7 and s = 2"
    R = PolynomialRing(QQ, "t, s")
    symbolic, written, polynomial = (
        build(relations, "x y", u, given).counterexample() for u in ([t, s], "t s", R.gens())
    )
    assert dict(written) == {"t": 7, "s": 2} and dict(symbolic) == {t: 7, s: 2} and symbolic == written
    for found in (symbolic, written, polynomial, pickle.loads(pickle.dumps(symbolic)), copy.deepcopy(written)):
        assert (2 * t + s + x).subs(found) == x + 16 and list(vector([t, s]).subs(found)) == [7, 2]
        assert found[t] == found[R.gen()] == 7 and "s" in found and x not in found
    assert (2 * t + s).subs(dict(symbolic)) == (2 * t + s).subs(**written) == R("2*t + s").subs(dict(polynomial)) == 16
    assert R("2*t + s").subs(polynomial) == 16
    with pytest.raises(TypeError, match="no ordinary list"):
        written.append(1)


def test_a_counterexample_without_parameters_is_still_one():
    found = build("2x = 1", "x").counterexample()
    assert found and dict(found) == {} and repr(found) == "No integer solution"


def test_natural_mistakes_get_their_own_cure():
    with pytest.raises(ValueError, match="for a congruence write"):
        build("x = 1 (mod 3)", "x", "t")
    with pytest.raises(ValueError, match="a condition on an unknown belongs in relations"):
        build("3x = t", "x", "t", given="x >= 0")
    with pytest.raises(ValueError, match=r"pass its certificate\(\)"):
        verify(frobenius_number([3, 5], certificate=True)[1])
    with pytest.warns(UserWarning, match="for a congruence") as caught:
        build("x = 1 mod 3", "x", "t")
    assert caught[0].filename == __file__
