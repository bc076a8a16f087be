import subprocess
import sys

import pytest
from sage.numerical.mip import MixedIntegerLinearProgram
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
