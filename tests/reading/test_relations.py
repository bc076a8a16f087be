import subprocess
import sys

import pytest
from sage.functions.min_max import max_symbolic, min_symbolic
from sage.functions.other import ceil, floor
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.numerical.mip import MixedIntegerLinearProgram
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_pilp import ParametricPolyhedron, PILPSentence

x, y, z, t, s = SR.var("x y z t s")
build = PILPSentence.from_relations


def test_symbolic_and_written_relations_give_one_sentence():
    S = build([6 * x + 9 * y + 20 * z == t, x >= 0, y >= 0, z >= 0], exists=[x, y, z], forall=[t], given=[t >= 43])
    written = build(["6*x + 9*y + 20*z == t", "x >= 0", "0 <= y", "z > -1"], ["x", "y", "z"], "t", "2*t >= 86")
    assert written == S and S.counterexample()[t] == S.counterexample()["t"] == 43
    assert repr(S.counterexample()) == "No integer solution at t = 43"


@pytest.mark.parametrize("solver", ["PPL", "GLPK"])
def test_the_variables_of_a_linear_program(solver):
    program = MixedIntegerLinearProgram(solver=solver)
    k, amount = program.new_variable(name="k"), program.new_variable(name="amount")
    relations = [3 * k[0] + 5 * k[1] == amount[0], 0 <= k[0] <= 4, k[1] >= 0]
    assert build(relations, [k[0], k[1]], [amount[0]], [amount[0] >= 8]).decide()
    assert repr(build(relations, k, amount, [7 <= amount[0] <= 99]).counterexample()).endswith("amount[0] = 7")
    # The upper link of the chain counts: without k = 4, the amount 12 is lost.
    relations[1] = 0 <= k[0] <= 3
    assert not build(relations, k, amount, [amount[0] >= 8]).decide()
    with pytest.raises(ValueError, match="variable x_1"):
        build(relations, [k[0]], amount)


def test_a_rounded_coefficient_is_refused():
    k = MixedIntegerLinearProgram(solver="GLPK").new_variable()
    with pytest.raises(ValueError, match="rounded; use solver='PPL'"):
        build([(10**20 + 1) * k[0] <= 1], k, [])


def test_strict_relations():
    assert build([t < 2 * x, 2 * x < t + 3], [x], [t]).decide()
    assert not build([t < 2 * x, 2 * x < t + 2], [x], [t]).decide()
    assert build(["t/3 < x/2 < t/3 + 2/3"], ["x"], ["t"]).decide()
    assert not build(["t/3 < x/2 < t/3 + 0.5"], ["x"], ["t"]).decide()
    assert build([x <= s, s <= x + 1], [x], [s], [s > 0], real=[s]).decide()


def test_real_parameters_and_floats():
    assert build([x == s], [x], [s]).decide() and not build([x == s], [x], [s], real=[s]).decide()
    assert build([0.1 * x <= 0.3 * (t + 1)], [x], [t]) == build(["x/10 <= 3*(t + 1)/10"], ["x"], ["t"])
    assert ParametricPolyhedron([[SR(3) / 4]]) == ParametricPolyhedron([["3/4"]])


def test_a_symbolic_chain_is_not_cut_short_in_silence():
    with pytest.warns(UserWarning, match="only one link"):
        build([0 <= x <= t], [x], [t])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([x * y <= t], [x, y], [t]), r"relations\[0\], x\*y <= t, has the term x\*y, which is not linear"),
        (([x >= 0, t * x <= 1], [x], [t]), r"relations\[1\].*not linear"),
        (([x**2 <= t], [x], [t]), r"term x\^2"),
        (([SR(2).sqrt() * x <= t], [x], [t]), r"sqrt\(2\), which is not an exact rational"),
        (([x <= y], [x], [t]), "x <= y, has the variable y"),
        (([x <= t], [x], [t], [x >= 0]), r"given\[0\], x >= 0, has the variable x"),
        (([x + t], [x], [t]), "not a linear relation"),
        (([True], [x], [t]), "not a linear relation"),
        ((["print(x) <= t"], [x], [t]), r"term print\(x\)"),
        ((["x / 0 <= t"], [x], [t]), "term x / 0"),
        (([], [x], [x]), "x is in both"),
        (([], [x, x], []), "exists holds x twice"),
        (([], [x + 1], []), r"exists holds x \+ 1"),
        (([], [x], [t], (), [y]), "real names y"),
    ],
)
def test_errors_quote_the_relation(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        build(*arguments)


def test_symbolics_and_plotting_are_optional():
    pytest.importorskip("passagemath_polyhedra")
    script = (
        "import sys\n"
        "sys.modules.update(dict.fromkeys(['sage.symbolic.ring', 'sage.symbolic.expression', 'sage.plot']))\n"
        "from sage_pilp import *\n"
        "print(PILPSentence.from_relations(['t <= 2*x <= t + 1'], ['x'], ['t']).decide(), frobenius_number([3, 5]))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "True 7\n"


def test_every_way_to_list_variables():
    R = PolynomialRing(QQ, "x, y, t")
    relations, expected = ["3x + 5y = t", "x, y >= 0"], build([3 * x + 5 * y == t, x >= 0, y >= 0], [x, y], [t])
    for exists in ("x y", "x, y", ["x y"], (x, "y"), vector([x, y]), R.gens()[:2]):
        for forall in ("t", t, R.gen(2), PolynomialRing(ZZ, "t").gen()):
            S = build(relations, exists, forall, None, None)
            assert expected == S and repr(S) == repr(expected)
    assert build("2x = 4", "x").decide() and not build("2x = 3", "x", None).decide()
    assert build("2x = 3", "x", real={"x"}).decide()


def test_polynomials_and_vectors_are_compared_by_triples():
    X, Y, T = PolynomialRing(QQ, "x, y, t").gens()
    expected = build(["3x + 5y = t + 1/2", "x, y >= 0"], "x y", "t")
    assert build([(3 * X + 5 * Y, "=", T + QQ("1/2")), ([X, Y], "≥", 0)], [X, Y], T) == expected
    A = matrix([[1, 2], [3, 4]])
    assert build((A * vector([x, y]), "<=", [t, "2t"]), "x y", t) == build("x + 2y <= t and 3x + 4y <= 2t", "x y", t)
    with pytest.raises(ValueError, match="already decided.*triple"):
        build([X >= 0], X)
    with pytest.raises(ValueError, match=r"term x\*y, which is not linear"):
        build([(X * Y, "<=", 0)], [X, Y])
    with pytest.raises(ValueError, match="compares 2 entries with 3"):
        build([([x, y], "<=", [1, 2, 3])], [x, y])


@pytest.mark.parametrize(
    ("symbolic", "text"),
    [
        (floor(t / 3) == x, "floor(t/3) == x"),
        (ceil(x / 2) <= t, "ceil(x/2) <= t"),
        (abs(x) <= t, "abs(x) <= t"),
        (min_symbolic(x, 3) >= t, "min(x, 3) >= t"),
        (max_symbolic(x, t, 1) <= 4, "max(x, t, 1) <= 4"),
        (x != t, "x != t"),
    ],
)
def test_symbolic_functions_mean_what_the_text_does(symbolic, text):
    assert build(symbolic, x, t) == build(text, x, t)


def test_a_function_that_is_only_named_floor_is_refused():
    with pytest.raises(ValueError, match="not linear"):
        build(function("floor")(x) <= t, x, t)
