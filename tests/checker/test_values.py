"""Certificates of values, against enumeration and closed forms; and forgeries of the value, the data and the proof."""

import copy
import json
import random
from fractions import Fraction
from math import inf
from pathlib import Path

import pytest
from oracles import random_case
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.matrix.constructor import matrix
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

import sage_pilp as pilp
from sage_pilp import InvalidCertificate, checker, verify
from sage_pilp.interface.certificate import Certificate
from sage_pilp.kernel.budget import Budget
from sage_pilp.model import questions
from sage_pilp.model.formula import Declared, FormulaSentence
from sage_pilp.model.problem import Problem, Supremum
from sage_pilp.model.questions import (
    CoveringQuestion,
    FrobeniusQuestion,
    GapQuestion,
    NamedProblem,
    SentenceGapQuestion,
    StandardGapQuestion,
    SupremumQuestion,
)
from sage_pilp.reading.language import parse_formula
from sage_pilp.solving import solve

F = Fraction
# There is an integer x with 0 <= x <= t, for real t >= -5: it fails on [-5, 0).
SOME_ROOM = NamedProblem(Problem(1, 1, ((1,), (-1,)), ((0, 1), (0, 0)), ((5, 1),)), ("x",), ("t",))
EVEN = NamedProblem(Problem(1, 1, ((2,), (-2,)), ((0, 1), (0, -1)), integer=(0,)), ("x",), ("t",))
THIRDS = NamedProblem(Problem(1, 1, ((3,),), ((0, 1),), ((0, 1), (1, -1)), integer=(0,)), ("x",), ("t",))
TRIANGLE = (0, 1, 0), (0, 0, 1), (1, -1, -1)
SIMPLEX = (0, 1, 0, 0), (0, 0, 1, 0), (0, 0, 0, 1)
ROOTS = (1, -1, 0), (0, 1, -1), (1, 0, -1)


def in_formulas(given, body, integer):
    given, body = parse_formula(given, "given", "t"), parse_formula(body, "body", "tx")
    return FormulaSentence((Declared("t", integer),), (Declared("x"),), given, body)


FORMULA_CASES = [
    (SupremumQuestion(in_formulas("t % 7 != 1", "x >= 0 and (t == 2*x or t == 2*x + 31)", True), (1,)), 27, True, "27"),
    (SupremumQuestion(in_formulas("t < 9", "abs(t - 2*x) <= 1/2", False), (1,)), 9, False, "9"),
    (SupremumQuestion(in_formulas("t < 8", "abs(t - 2*x) < 1/2", False), (2,), -1), 14, True, "14"),
    (SupremumQuestion(in_formulas("t > 0", "t // 3 == 2*x", False), (1,)), inf, False, "+Infinity"),
]

# Each question with its value, whether that is attained, and the last line of its claim.
CASES = [
    (FrobeniusQuestion((20, 6, 9, 6)), 43, True, "The Frobenius number of (20, 6, 9, 6) is 43."),
    (FrobeniusQuestion((1, 5)), -1, True, "The Frobenius number of (1, 5) is -1."),
    (SupremumQuestion(SOME_ROOM, (2,), 1), 1, False, "2*t + 1 over the counterexamples is 1, and is not attained."),
    (SupremumQuestion(SOME_ROOM, (-1,)), 5, True, "of -t over the counterexamples is 5, and is attained."),
    (SupremumQuestion(EVEN, (-1,)), inf, False, "is +Infinity, and is not attained."),
    (GapQuestion(((3,),), (1,), False), 1, False, "over all real b is 1, and is not attained."),
    (GapQuestion(((3,),), (1,), True), F(2, 3), True, "over all integral b is 2/3, and is attained."),
    (GapQuestion(((F(3, 2),),), (F(1, 2),), True), F(1, 3), True, "is 1/3, and is attained."),
    (SentenceGapQuestion(THIRDS, (1,)), F(1, 3), True, "systems of this sentence is 1/3, and is attained."),
    (StandardGapQuestion(((1, 1, 1, 1), (1, 5, 10, 25)), (0, 1, 0, 1)), F(76, 15), True, "is 76/15, and is attained."),
    (CoveringQuestion(2, TRIANGLE), 2, False, "The covering radius of this polytope is 2."),
    (CoveringQuestion(2, TRIANGLE, (), ((F(1, 2), 0), (0, F(1, 2)), (1, 1))), 1, False, "polytope is 1."),
    (CoveringQuestion(1, ((-10, 1), (13, -1))), F(1, 3), False, "polytope is 1/3."),
    (CoveringQuestion(3, SIMPLEX, ((-5, 1, 1, 1),), ROOTS), F(2, 5), False, "polytope is 2/5."),
    (CoveringQuestion(3, (*SIMPLEX, (-5, 1, 1, 1), (5, -1, -1, -1)), (), ROOTS), F(2, 5), False, "polytope is 2/5."),
]


def certified(question, value, point=None, direction=None, algorithm="auto"):
    found = Supremum(None if value == inf else value, point, direction)
    return Certificate._of_value(question, found, algorithm, Budget(), None)


@pytest.mark.parametrize(("question", "value", "attained", "claim"), CASES)
def test_a_value_is_proved_and_stated(question, value, attained, claim):
    certificate = certified(question, value)
    assert str(certificate.verify()) == str(Infinity if value == inf else value)
    assert certificate.to_dict()["attained"] is attained
    assert repr(certificate.claim()).endswith(claim)
    assert questions.unpacked(questions.packed(question)) == question


@pytest.mark.parametrize(("question", "value", "attained", "shown"), FORMULA_CASES)
def test_the_supremum_of_a_formula(question, value, attained, shown):
    certificate = certified(question, value)
    data = certificate.to_dict()
    assert checker.verify(data) == value and data["attained"] is attained
    assert f"over the counterexamples is {shown}, and" in repr(certificate.claim())
    assert questions.unpacked(questions.packed(question)) == question
    for change in ({"value": 26}, {"attained": not attained}):
        with pytest.raises(InvalidCertificate):
            verify({**data, **change})


@pytest.mark.parametrize("algorithm", ["test_set", "partition"])
def test_random_suprema_are_certified(algorithm):
    rng, outcomes = random.Random(3), set()
    for _ in range(80):
        problem = random_case(rng).sentence()._problem
        objective = tuple(rng.randint(-2, 2) for _ in range(problem.d))
        found = solve.supremum(problem, objective, "auto", Budget(), witness=True)
        if found.point is not None:
            question, value = (
                SupremumQuestion(NamedProblem(problem, "x" * problem.n, "u" * problem.d), objective),
                found[0],
            )
            data = Certificate._of_value(question, found, algorithm, Budget(), None).to_dict()
            assert checker.verify(data) == (inf if value is None else value)
            assert data["attained"] is not any(found.direction)
            outcomes.add((data["attained"], value is None))
    assert len(outcomes) == 3


def test_a_wrong_hint_costs_only_time():
    for question, value, attained, _ in CASES:
        for size in (1, 2, 3):
            data = certified(question, value, (F(1, 7),) * size, (1,) * size).to_dict()
            assert checker.verify(data) == value and data["attained"] is attained


def test_a_segment_towards_a_maximum_still_proves_that_it_is_attained():
    data = certified(SupremumQuestion(SOME_ROOM, (-1,)), 5, (-1,), (-4,)).to_dict()
    assert verify(data) == 5 and data["attained"] is True


def test_a_wrong_value_gets_no_certificate():
    for question, value, _, _ in CASES:
        for wrong in (7,) if value == inf else (value + 1, value - F(1, 9), inf):
            with pytest.raises(AssertionError):
                certified(question, wrong)


@pytest.fixture(scope="module")
def originals():
    return [certified(question, value).to_dict() for question, value, _, _ in CASES]


def test_no_other_value_passes(originals):
    for data, (_, value, attained, _) in zip(originals, CASES):
        others = [0, 7] if value == inf else [str(value + k) for k in (1, -1, F(1, 10**9), -F(1, 10**9))] + ["infinity"]
        for change in [{"attained": not attained}, *({"value": other} for other in others)]:
            with pytest.raises(InvalidCertificate):
                verify({**data, **change})


def test_a_bound_from_one_side_is_no_value():
    # 37 cannot be paid either, and nothing above 50 fails: the lower proof of one and the upper of the other.
    data = certified(FrobeniusQuestion((6, 9, 20)), 43).to_dict()
    for value in (37, 50):
        proof = [["counterexamples", [value], [0]], *data["proof"][1:]]
        with pytest.raises(InvalidCertificate):
            verify({**data, "value": value, "proof": proof})
    even = certified(SupremumQuestion(EVEN, (-1,)), inf).to_dict()
    for start, direction, complaint in [([1], [-1], "farkas"), ([1], [2], "does not tend"), ([1], ["-1/2"], "integer")]:
        with pytest.raises(InvalidCertificate, match=complaint):
            verify({**even, "proof": [["counterexamples", start, direction], *even["proof"][1:]]})


@pytest.mark.parametrize(
    ("position", "hint", "complaint"),
    [
        (1, [9, -2, -2], "outside the polytope"),
        (1, [1, 1, 1], "outside the polytope"),
        (2, [[2, -2, 0], [0, 1, -1]], "generate each other"),
        (3, [["1/2", 0, 0], [0, 1, 0]], "integer vectors"),
        (4, [[1, 0], [0, 1]], "generate each other"),
    ],
)
def test_hints_are_checked(originals, position, hint, complaint):
    data = copy.deepcopy(originals[-2])
    data["proof"][0][position] = hint
    with pytest.raises(InvalidCertificate, match=complaint):
        verify(data)


def test_a_section_does_not_pass_for_the_polytope(originals):
    data = copy.deepcopy(originals[-2])
    data["question"]["polytope"]["eqns"] = []
    with pytest.raises(InvalidCertificate, match="translate of the span"):
        verify(data)


def numbers_in(item):
    for key, part in item.items() if isinstance(item, dict) else enumerate(item):
        if isinstance(part, (list, dict)):
            yield from numbers_in(part)
        elif type(part) in (int, bool):
            yield item, key


def recomputed(question):
    """Answer a stated question through the public calls, which do not use the checker's sentences."""
    kind = question["kind"]
    if kind == "frobenius":
        return pilp.frobenius_number(question["generators"])
    if kind == "gap":
        return pilp.ParametricPolyhedron(question["A"]).max_gap(question["c"], integral=question["integral"])
    if kind == "standard gap":
        return pilp.standard_form_gap(question["A"], question["c"])
    if kind == "covering radius":
        polytope = Polyhedron(**question["polytope"], base_ring=QQ)
        basis, corner = matrix(QQ, question["lattice"]).row_module(ZZ).basis_matrix(), polytope.vertices()[0].vector()
        return pilp.covering_radius(Polyhedron([basis.solve_left(v.vector() - corner) for v in polytope.vertices()]))
    s = question["sentence"]
    domain = pilp.PartiallyOpenPolyhedron(**s["domain"], ambient_dim=len(s["forall"]))
    S = pilp.PILPSentence.affine(s["A"], s["B"], s["b0"], domain, s["integer"])
    if kind == "sentence gap":
        return S.max_gap(question["c"])
    return question["objective"][0] + S.supremum(question["objective"][1:])


def test_no_mutant_proves_a_wrong_value(originals):
    rng, accepted, refused = random.Random(1), 0, 0
    for original in originals * 60:
        data = copy.deepcopy(original)
        holder, key = rng.choice(list(numbers_in(data[rng.choice(["question", "question", "proof"])])))
        old = holder[key]
        holder[key] = not old if type(old) is bool else rng.choice([old + 1, old - 1, -old - 1, 2 * old + 1])
        try:
            value = verify(data)
        except InvalidCertificate:
            refused += 1
            continue
        accepted += 1
        assert value == (verify(original) if data["question"] == original["question"] else recomputed(data["question"]))
    assert refused > 3 * accepted > 30


def test_malformed_parts_raise_nothing_else(originals):
    rng = random.Random(2)
    stored = [json.loads(path.read_text()) for path in sorted((Path(__file__).parents[1] / "data").glob("*-2.json"))]
    for original in (originals + stored) * 40:
        data = holder = copy.deepcopy(original)
        while True:
            key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            if not (isinstance(holder[key], (list, dict)) and holder[key]) or rng.random() < 0.25:
                break
            holder = holder[key]
        holder[key] = rng.choice([None, 1.5, {"a": 1}, [[None]], [{}]])
        with pytest.raises(InvalidCertificate):
            verify(data)


def test_stored_certificates_still_open():
    stored = {path.name: path for path in (Path(__file__).parents[1] / "data").glob("*-2.json")}
    assert {name: str(verify(path)) for name, path in stored.items()} == {
        "true-2.json": "True",
        "false-2.json": "False",
        "systems-2.json": "True",
        "supremum-2.json": "9",
        "infinite-2.json": "+Infinity",
        "frobenius-2.json": "43",
        "gap-2.json": "1",
        "integral-gap-2.json": "1/3",
        "sentence-gap-2.json": "1/3",
        "standard-gap-2.json": "76/15",
        "covering-2.json": "2/5",
    }
    data = [json.loads(path.read_text()) for path in stored.values()]
    assert {one["question"]["kind"] for one in data if "question" in one} == set(checker.KINDS)
    rules = {step[0] for one in data for step in one["proof"]}
    assert rules >= {name for name, rule in checker.RULES.items() if rule.since == 2}
