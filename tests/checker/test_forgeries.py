"""Whole proofs of wrong claims, each with one illegal move; and claims whose words must not mislead."""

import ast
import json
import random
import re
from fractions import Fraction
from math import ceil, floor

import pytest
from stated import evaluated

from sage_pilp import InvalidCertificate, checker, verify

S, X = ["var", "s"], ["var", "x"]
EVEN = ["chain", ["*", 2, X], "==", S]  # false for s = 1
HALVES = ["system", 1, [[[2], [0, 1]], [[-2], [0, -1]]]]  # 2 y = s
EMPTY = ["system", 1, [[[1], [0]], [[-1], [-1]]]]  # 1 <= y <= 0


def close(*cited):
    return ["farkas", list(cited), [1] * len(cited)]


def sentence(body, given=("and",), s="integer"):
    return json.loads(json.dumps({"forall": [["s", s]], "exists": [["x", "integer"]], "given": given, "body": body}))


def true(proof, *formulas, **kinds):
    return {"format": 2, "sentence": sentence(*formulas, **kinds), "holds": True, "proof": proof}


SOLVED = [HALVES, ["instance", [[0, 0, 1]]], ["case", 0], close(0, 2), close(1, 2)]  # leaves: 2 y = s has no solution

WRONG_SENTENCES = {
    "case: the second alternative keeps the first": (
        true([["case", 0], ["instance", [[0]]], close(0, 1), close(0, 1)], ["chain", S, ">", 0], ["chain", S, "!=", 0]),
        "step 3 .*below 1",
    ),
    "case: an alternative is left out": (
        true([["case", 0], ["instance", [[0]]], close(0, 1)], ["chain", S, ">", 0], ["chain", S, "!=", 0]),
        "step 3: it is missing",
    ),
    "instance: half a parameter for an integer": (
        true([["instance", [[0, "1/2"]]], ["case", 0]], EVEN),
        "step 0 .*need not be an integer",
    ),
    "instance: a real minimum for an integer": (
        true([["least", [[0, "1/2"]]], ["instance", [[0, 0, 1]]]], EVEN),
        "step 1 .*need not be an integer",
    ),
    "instance: the minimum of a formula for an integer": (
        true([["instance", [[0, 0, 1]]]], EVEN, ["chain", ["min", ["*", "1/2", S], S], ">=", 0]),
        "step 0 .*need not be an integer",
    ),
    "instance: a sibling's floor names another variable": (
        true(
            [["split", [0]], ["instance", [[0]]], close(0), ["floor", [[5]]], ["instance", [[0]]], close(1, 3)],
            ["chain", ["//", S, 2], "<=", 5],
        ),
        "step 5 .*do not cancel",
    ),
    "system: the solution outlives its branch": (true([*SOLVED, *SOLVED[1:]], EVEN), "step 5 .*more coefficients"),
    "system: so do its constraints": (true([*SOLVED, ["split", [0]], close(1, 2)], EVEN), "step 6 .*below 1"),
    "use: the system in the branch where it has a solution": (true([HALVES, ["use", 0]], EVEN), "step 1 .*below 0"),
    "use: the anchor of another system": (
        true([*SOLVED, EMPTY, close(0, 1), ["anchor", [0, 1]], ["use", 0], ["point", [[0]], [0]]], EVEN),
        "step 9 .*each row must be listed once",
    ),
    "focus: the anchor is kept": (
        true([*SOLVED, ["anchor", [0, 1]], ["focus", [0]], ["point", [[-1, 0, 1]], [0]]], EVEN),
        "step 7 .*each row must be listed once",
    ),
    "focus: a disjunction is kept": (
        true([["instance", [[0]]], EMPTY, close(0, 1), ["focus", []], ["case", 0]], EVEN),
        "step 4 .*below 0",
    ),
    "solve: beside a body": (
        true([EMPTY, close(2, 3), ["solve", 0, 1, [], [[1, 1]]]], EVEN, ["chain", S, "==", 1]),
        "step 2 .*focus",
    ),
    "farkas: a real is rounded as the integer in its place was in a sibling": (
        true(
            [
                ["split", [0]],
                ["floor", [[0]]],
                ["split", [-1, 0, 2]],
                close(0),
                close(0),
                ["least", [["1/2"]]],
                close(1, 2),
            ],
            EVEN,
        ),
        "step 6 .*no contradiction",
    ),
}


@pytest.mark.parametrize(("data", "complaint"), WRONG_SENTENCES.values(), ids=WRONG_SENTENCES)
def test_the_illegal_move_is_refused(data, complaint):
    with pytest.raises(InvalidCertificate, match=complaint):
        verify(data)


def test_solve_is_refused_beside_a_second_system():
    domain = {"ieqs": [], "strict_ieqs": [], "eqns": [[-1, 1]]}
    odd = {"exists": ["x"], "forall": ["s"], "integer": [0], "A": [[2], [-2]], "B": [[1], [-1]], "b0": [0, 0]}
    proof = [EMPTY, close(2, 3), ["solve", 0, 1, [], [[1, 1]]]]
    with pytest.raises(InvalidCertificate, match="step 2 .*focus"):
        verify({"format": 2, "sentence": {**odd, "domain": domain}, "holds": True, "proof": proof})


def below_one(sign, value, attained, proof):
    """The body never holds, so the counterexamples are the reals s < 1, or s <= 1."""
    question = {"kind": "supremum", "sentence": sentence(["or"], ["chain", S, sign, 1], "real"), "objective": [0, 1]}
    return {"format": 2, "question": question, "value": value, "attained": attained, "proof": proof}


def test_a_limit_does_not_pass_for_a_maximum_nor_the_reverse():
    proof = [["counterexamples", [0], [1]], close(1, 2), close(0, 1)]
    assert verify(below_one("<", 1, False, proof)) == 1
    for forged, complaint in [
        (below_one("<", 1, True, proof), "not attained at the start"),
        (below_one("<=", 1, False, proof), "step 2 .*no contradiction"),
        (below_one("<", 1, True, [["counterexamples", [1], [0]], close(0), close(0, 1)]), "step 1 .*do not cancel"),
        (below_one("<", "infinity", False, proof[:2]), "step 1 .*below 2"),
    ]:
        with pytest.raises(InvalidCertificate, match=complaint):
            verify(forged)


def any_term(rng, depth):
    """Shapes that no parser makes, too: factors 0 and 1, sums of one term or none, bare numbers anywhere."""
    c = rng.choice([-3, -1, 1, 2, "-3/2", "4/2", "-2/2", "2/3"])
    if not depth:
        return rng.choice([S, X, S, X, c, 0, ["+"]])
    t, more = any_term(rng, depth - 1), [any_term(rng, rng.randrange(depth)) for _ in range(rng.randint(0, 2))]
    unary, many = rng.choice(["floor", "ceil", "abs"]), rng.choice(["min", "max"])
    return rng.choice(
        [["+", t, *more], ["*", c, t], ["*", 0, t], ["//", t, c], ["%", t, c], [unary, t], [many, t, *more]]
    )


def any_formula(rng, depth):
    if not depth:
        links = [[rng.choice(list(checker.OPPOSITE)), any_term(rng, rng.randint(0, 3))] for _ in range(2)]
        return ["chain", any_term(rng, 3), *links[0], *links[1] * (rng.random() < 0.3)]
    head = rng.choice(["and", "or", "not", "implies"])
    count = {"not": 1, "implies": 2}.get(head, rng.randint(0, 2))
    return [head, *[any_formula(rng, rng.randrange(depth)) for _ in range(count)]]


class Implications(ast.NodeTransformer):
    def visit_IfExp(self, node):
        return ast.BoolOp(ast.Or(), [ast.UnaryOp(ast.Not(), self.visit(node.body)), self.visit(node.orelse)])


def as_python(printed):
    """Let Python read the checker's text, with exact numbers. Its conditional binds as loosely as ``implies``."""
    tree = ast.parse(re.sub(r"\d+", r"F(\g<0>)", printed).replace("implies", "if 1 else"), mode="eval")
    return compile(ast.fix_missing_locations(Implications().visit(tree)), "printed", "eval")


def test_any_formula_is_printed_and_expanded_as_it_is_meant():
    rng, names = random.Random(1), {"s": "s", "x": "x"}
    known = {"F": Fraction, "floor": floor, "ceil": ceil, "true": True, "false": False}
    known |= {"min": lambda *terms: min(terms), "max": lambda *terms: max(terms)}
    for _ in range(600):
        formula = any_formula(rng, rng.randint(0, 3))
        printed = " and ".join(f"({line})" for line in checker.lines(formula, names)) or "true"
        code = as_python(printed)
        point = {name: Fraction(rng.randint(-6, 6), 2) for name in names}
        forms = {name: checker.form([x], 0) for name, x in point.items()}
        expanded = checker.expand(checker.State([]), formula, forms, True)
        assert eval(code, known, point) == evaluated(formula, point) == (expanded == checker.TRUE), printed


@pytest.mark.parametrize("name", ["x[01]", "reals", "with", "or", "s ", "\N{CYRILLIC SMALL LETTER DZE}", ""])
def test_a_name_that_could_be_misread_is_not_printed(name):
    stated = {**sentence(["and"]), "exists": [["x[1]", "integer"], [name, "real"]]}
    assert checker.describe(stated) == "For all integers u1\nthere are integers x1 and reals x2 with\n    true"


def test_a_premise_without_parameters_is_printed_as_one():
    stated = {**sentence(["or"], ["chain", 1, "<", 0]), "forall": []}
    assert verify({"format": 2, "sentence": stated, "holds": True, "proof": [["case", 0]]}) is True
    assert checker.describe(stated).startswith("Provided that\n    1 < 0\n")


def test_the_objective_of_a_gap_is_printed_in_the_names_of_the_unknowns():
    domain = {"ieqs": [], "strict_ieqs": [], "eqns": []}
    family = {"exists": ["c"], "forall": ["x"], "integer": [], "A": [[1]], "B": [[1]], "b0": [0], "domain": domain}
    question = {"kind": "sentence gap", "sentence": family, "c": [2]}
    claim = checker.claim({"format": 2, "question": question, "value": 2, "attained": False, "proof": [[0]]})
    assert "the integer programming gap of max 2*c over the systems" in claim
