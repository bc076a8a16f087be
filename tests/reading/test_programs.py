"""Sentences in the variables of a ``MixedIntegerLinearProgram``."""

import pytest
from sage.numerical.mip import MixedIntegerLinearProgram

from sage_pilp import ParametricPolyhedron, PILPSentence, frobenius_number

build = PILPSentence.from_relations
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def coins(solver="PPL", **options):
    program = MixedIntegerLinearProgram(solver=solver)
    k = program.new_variable(integer=True, name="k", **options)
    amount = program.new_variable(integer=True, name="amount")
    program.add_constraint(3 * k[0] + 5 * k[1] == amount[0])
    return program, k, amount


@pytest.mark.parametrize("solver", ["PPL", "GLPK"])
def test_a_whole_program_brings_its_constraints_and_bounds(solver):
    program, k, amount = coins(solver, nonnegative=True)
    assert build(program, k, amount).supremum(amount[0]) == 7
    assert not build(program, k, amount).decide()
    program.set_min(amount[0], 8)
    assert build(program, k, amount).decide()
    program.add_constraint(k[0], min=0, max=3)
    assert build([program], [k[0], k[1]], amount[0], amount[0] <= 12).counterexample()[amount[0]] == 12
    assert program.number_of_variables() == 3


@pytest.mark.parametrize("solver", ["PPL", "GLPK"])
def test_its_list_of_constraints(solver):
    program, k, amount = coins(solver, nonnegative=True)
    S = build([*program.constraints(), k[0] >= 0, "k[1] >= 0"], k, amount)
    assert S.supremum(2 * amount[0] + 1) == 15
    with pytest.warns(UserWarning, match=r"bound k\[0\] >= 0, which is not used"):
        assert build(program.constraints(), k, amount).decide()


@pytest.mark.parametrize("options", [{"nonnegative": True}, {"binary": True}])
def test_an_unused_bound_is_warned_of(options):
    k = MixedIntegerLinearProgram(solver="GLPK").new_variable(**options)
    held = {"relations": [2 * k[0] == k[1]], "exists": [k[0]], "forall": [k[1]]}
    with pytest.warns(UserWarning, match="x_1 >= 0, which is not used"):
        build(**held)
    with pytest.warns(UserWarning, match="x_1 >= 0"):
        build([2 * k[0] == k[1], 0 <= k[0] <= 1], k[0], k[1], k[1] >= -1)
    assert build([2 * k[0] == k[1], 0 <= k[0] <= 1], k[0], k[1], k[1] == 0).decide()


def test_other_types_are_warned_of():
    program, k, amount = coins()
    slack = program.new_variable(real=True, name="slack")
    program.add_constraint(2 * slack[0] == amount[0])
    with pytest.warns(UserWarning, match=r"slack\[0\] is real in the linear program"):
        assert not build(program, [k, slack], amount).decide()
    assert build(program, [k, slack], amount, real=slack).decide()


def test_two_programs_do_not_mix():
    (_, k, amount), (other, j, total) = coins(), coins()
    for arguments in [
        ([3 * k[0] == amount[0]], k, total),
        ([3 * k[0] == amount[0]], [k[0]], [total[0]]),
        ([3 * k[0] == amount[0], j[0] >= 0], k, amount),
        (other, k, amount),
        ([3 * k[0] == amount[0]], [k[0], j[0]], amount),
    ]:
        with pytest.raises(ValueError, match="several linear programs|one linear program"):
            build(*arguments)
    with pytest.warns(UserWarning, match="two linear programs"):
        build([3 * k[0] + 5 * j[1] == amount[0]], k, amount)
    S = build([3 * k[0] == amount[0]], k, amount, 1 <= amount[0] <= 1)
    with pytest.raises(ValueError, match="several linear programs"):
        S.supremum(total[0])
    found = S.counterexample()
    assert found[amount[0]] == found["amount[0]"] == dict(found)[amount[0]] == 1
    with pytest.raises(KeyError, match="not a parameter"):
        found[total[0]]


@pytest.mark.parametrize("call", [ParametricPolyhedron, frobenius_number, lambda p: build([], p)])
def test_a_program_is_no_sequence(call):
    program, k, _ = coins()
    for item in (program, [program]):
        with pytest.raises(TypeError):
            call(item)
    with pytest.raises(TypeError, match="not a sequence"):
        ParametricPolyhedron(k)
    assert program.number_of_variables() == 3
