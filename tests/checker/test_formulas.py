"""Certificates of formulas: the checker's expansion and printing against Python's own arithmetic, and the new rules."""

import copy
import json
import math
import random
import re
from fractions import Fraction

import pytest
from stated import evaluated

from sage_pilp import InvalidCertificate, checker, verify
from sage_pilp.interface.certificate import Certificate
from sage_pilp.kernel.budget import Budget
from sage_pilp.model.formula import Declared, FormulaSentence
from sage_pilp.reading.language import parse_formula
from sage_pilp.solving.proofs.branch import Branch
from sage_pilp.solving.proofs.refutation import disproof, point_or_proof, refute

BOX = range(-2, 3)


def sentence(body, exists, forall="", given="true", real=""):
    parameters, unknowns = (tuple(Declared(x, x not in real.split()) for x in v.split()) for v in (forall, exists))
    names = [x.name for x in parameters + unknowns]
    return FormulaSentence(
        parameters, unknowns, parse_formula(given, "given", names), parse_formula(body, "body", names)
    )


def certificate(S, holds, proof):
    return json.loads(json.dumps(Certificate._of_formula(S, holds, proof, Budget()).to_dict()))


def random_term(rng, names, depth):
    if not depth or rng.random() < 0.3:
        first, second = (f"{rng.randint(-k, k)}*{rng.choice(names)}" for k in (3, 2))
        return f"({first} + {second} + {rng.randint(-3, 3)})"
    s, t, k = (
        random_term(rng, names, depth - 1),
        random_term(rng, names, depth - 1),
        rng.choice(["2", "3", "-2", "(3/2)"]),
    )
    shapes = "({s} // {k})", "({s} % {k})", "floor({s} / {k})", "ceil({s} / {k})", "abs({s})", "min({s}, {t})"
    return rng.choice([*shapes, "max({s}, {t} / 2)", "({s} - {t})", "({k} * {s})"]).format(s=s, t=t, k=k)


def random_formula(rng, names, depth):
    if not depth or rng.random() < 0.3:
        links = [f"{rng.choice(list(checker.OPPOSITE))} {random_term(rng, names, 1)}" for _ in range(rng.randint(1, 2))]
        return f"({random_term(rng, names, 2)} {' '.join(links)})"
    p, q = random_formula(rng, names, depth - 1), random_formula(rng, names, depth - 1)
    return rng.choice([f"({p} and {q})", f"({p} or {q})", f"({p} or {q})", f"(not {p})", f"(({p}) implies ({q}))"])


def python_value(text):
    """Compile the test's own text, or the checker's, with exact numbers. ``p implies q`` is ``p <= q`` on booleans."""
    exact = re.sub(r"\b\d+\b", r"F(\g<0>)", text).replace("implies", "<=").replace("true", "True")
    code, known = compile(exact, "formula", "eval"), {"F": Fraction, "floor": math.floor, "ceil": math.ceil}
    return lambda **values: eval(code, known, {name: Fraction(x) for name, x in values.items()})


def decided(S, solves):
    """Prove a sentence in s and x either way, by one instance for each sample; ``solves`` is the reference."""
    branch, proof, budget = Branch.given(S), [], Budget()
    while (point := point_or_proof(branch, proof, budget)) is not None:
        s = point[1] // point[0]
        x = next((x for x in BOX if solves(s=s, x=x)), None)
        if x is None:
            return certificate(S, False, disproof(S, (s,), budget))
        branch = branch.instance([(x,)], proof)
    return certificate(S, True, proof)


@pytest.fixture(scope="module")
def samples():
    rng, found = random.Random(1), []
    for _ in range(60):
        given, body = (
            f"-2 <= s <= 2 and {random_formula(rng, 's', 1)}",
            f"-2 <= x <= 2 and {random_formula(rng, 'sx', 2)}",
        )
        inside, solves = python_value(given), python_value(body)
        truth = all(any(solves(s=s, x=x) for x in BOX) for s in BOX if inside(s=s))
        found.append((decided(sentence(body, "x", "s", given), solves), truth, solves))
    return found


def test_random_formulas_are_certified_either_way(samples):
    assert [verify(data) for data, _, _ in samples] == [truth for _, truth, _ in samples]
    assert 10 < sum(truth for _, truth, _ in samples) < 50


def test_the_printed_formula_means_what_was_typed(samples):
    for data, _, solves in samples:
        printed = checker.describe(data["sentence"]).split("there are integers x with\n")[1]
        names = ["s", "x"]
        again = sentence(" and ".join(f"({line})" for line in printed.split("\n")), "x", "s")
        restated = certificate(again, True, [])["sentence"]["body"]
        for values in zip(BOX, (1, -2, 2, -1, 0)):
            point = dict(zip(names, values))
            assert evaluated(restated, point) == evaluated(data["sentence"]["body"], point) == solves(**point)


def places(item):
    for k, part in enumerate(item):
        yield item, k
        if isinstance(part, list):
            yield from places(part)


SWAPS = [list(checker.OPPOSITE), ["and", "or"], ["floor", "ceil", "abs"], ["min", "max", "+"], ["//", "%"], ["s", "x"]]


def test_no_mutant_proves_a_wrong_truth_value(samples):
    rng, accepted, refused = random.Random(2), 0, 0
    for original, _, _ in samples * 15:
        data = copy.deepcopy(original)
        stated = data["sentence"]
        # The first conjuncts keep the variables in the box, where enumeration decides.
        holder, k = rng.choice(list(places(rng.choice([stated["given"][2:], stated["body"][2:], data["proof"]]))))
        if type(holder[k]) is int:
            holder[k] += rng.choice([-1, 1])
        else:
            holder[k] = rng.choice(next((kind for kind in SWAPS if holder[k] in kind), [None, 1, [], "or"]))
        try:
            holds = verify(data)
        except InvalidCertificate:
            refused += 1
            continue
        accepted += 1
        domain = [s for s in BOX if evaluated(stated["given"], {"s": s})]
        assert holds is all(any(evaluated(stated["body"], {"s": s, "x": x}) for x in BOX) for s in domain)
    assert accepted > 60 and refused > 300


def test_forty_boxes_are_not_multiplied_out():
    rng = random.Random(3)
    boxes = [(5 * i - rng.randint(0, 2), 8 * j - rng.randint(0, 2)) for i in range(8) for j in range(5)]
    rng.shuffle(boxes)
    outside = [f"(x < {a} or x > {a + 6} or y < {b} or y > {b + 9})" for a, b in boxes]
    S = sentence(" and ".join(["0 <= x < 40", "0 <= y < 40", *outside]), "x y")
    data = certificate(S, False, disproof(S, (), Budget()))
    assert verify(data) is False and len(data["proof"]) < 1000


def test_disjunctions_that_play_no_part_leave_no_trace():
    idle = [f"(y{k} == 1 or y{k} == 2)" for k in range(30)]
    S = sentence(" and ".join(["(2*x == 1 or 2*x == 3)", *idle]), " ".join(["x", *(f"y{k}" for k in range(30))]))
    data = certificate(S, False, disproof(S, (), Budget()))
    assert verify(data) is False and [step[0] for step in data["proof"]] == [
        "counterexample",
        "case",
        "farkas",
        "farkas",
    ]


def test_a_real_unknown_is_not_rounded():
    S = sentence("2*x == s", "x", "s", real="x")
    proof = []
    refute(Branch.given(S).instance([(0, Fraction(1, 2))], proof), proof, Budget())
    data = certificate(S, True, proof)
    assert verify(data) is True
    data["sentence"]["exists"] = [["x", "integer"]]
    with pytest.raises(InvalidCertificate, match="need not be an integer"):
        verify(data)
    integer = sentence("2*x == s", "x", "s")
    with pytest.raises(InvalidCertificate, match="no contradiction"):
        verify(certificate(S, False, disproof(integer, (1,), Budget())))


def test_equal_floors_share_a_variable():
    S = sentence("x == s // 2", "x", "s", "s % 2 == 1")
    branch = Branch.given(S)
    assert branch.floors() == {1: (0, Fraction(1, 2), 0)}
    proof = []
    refute(branch.instance([(0, 0, 1)], proof), proof, Budget())
    assert verify(certificate(S, True, proof)) is True and len(proof) == 2


def parity_by_systems():
    """Every s is 2q or 2q + 1: suppose that neither system has a solution, and try q = floor(s/2) in both."""
    S, proof, budget = sentence("s == 2*q or s == 2*q + 1", "q", "s"), [], Budget()
    branch = Branch.given(S)
    for rest in (0, 1):
        solvable, branch = branch.system(1, [(2,), (-2,)], [(-rest, 1), (rest, -1)], proof)
        refute(solvable.instance([(0, 0, 1)], proof), proof, budget)
    branch = branch.floor((0, Fraction(1, 2)), proof)
    proof.append(["point", [[0, 0, 1]], [0, 1]])
    even, odd = branch.cases([((-1, 1, -2), False), ((1, -1, 2), False)])
    proof.append(["use", 0])
    even = even.focus(range(even.count), proof)
    proof.append(["point", [[0, 0, 1]], [0, 1]])
    for part in (*even.cases([((0, 1, -2), False), ((0, -1, 2), False)]), odd):
        refute(part, proof, budget)
    return certificate(S, True, proof)


def test_several_systems_in_one_branch():
    data = parity_by_systems()
    assert verify(data) is True
    data["proof"].remove(["use", 0])
    with pytest.raises(InvalidCertificate, match="farkas"):
        verify(data)


X, S = ["var", "x"], ["var", "s"]
IS_HALF = ["chain", ["*", 2, X], "==", S]
NO_ROOM = ["system", 1, [[[1], [0]], [[-1], [-1]]]]  # 1 <= y <= 0, whose first branch one step closes
CLOSES = ["farkas", [0, 1], [1, 1]]
TWO_SIDES = ["split", [0, 1]]


def forged(proof, body=IS_HALF, given=("and",), holds=True, forall=(("s", "integer"),)):
    stated = {"forall": forall, "exists": [["x", "integer"]], "given": given, "body": body}
    return json.loads(json.dumps({"format": 2, "sentence": stated, "holds": holds, "proof": proof}))


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        (forged([["case", 0]]), "below 0"),
        (forged([["use", 0]]), "below 0"),
        (forged([["point", [[0]], []]]), "no system"),
        (forged([["focus", []]]), "no system"),
        (forged([["instance", [[0, "1/2"]]]]), "need not be an integer"),
        (forged([["instance", [[0, 1]]]], forall=[["s", "real"]]), "need not be an integer"),
        (forged([["instance", []]]), "expected 1 entries"),
        (forged([["counterexample", [0]], ["instance", [[0]]]], holds=False), "no body"),
        (forged([["counterexample", [1]]], given=["chain", ["%", S, 2], "==", 0], holds=False), "outside the domain"),
        (forged([["counterexample", ["1/2"]]], holds=False), "fractional"),
        (forged([NO_ROOM, CLOSES, ["focus", []], ["instance", [[0]]]]), "no body"),
        (forged([NO_ROOM, CLOSES, ["solve", 0, 0, [], [[0]]]]), "focus"),
        (forged([NO_ROOM, ["point", [[0]], [0, 1]]]), "no system"),
        (forged([NO_ROOM, CLOSES, CLOSES]), "below 0"),
        (forged([NO_ROOM, CLOSES, ["split", [0, 0, 1]]]), "more coefficients"),
        (forged([NO_ROOM, CLOSES, ["anchor", [0, 1]], ["use", 0], ["drop", 0]]), "under an anchor"),
        (forged([["system", 10**12, []]]), "at least one row"),
        (forged([["system", -1, [[[], [0]]]]]), "whole number"),
        ({**forged([]), "proof": [["system", 10**5000, [[[], [0]]]]]}, "whole number"),
        (forged([], given=["chain", X, ">", 0]), "sentence: a name is not declared"),
        (forged([], forall=[["x", "integer"]]), "declared twice"),
        (forged([["case", 0]], ["chain", ["%", X, 0], "==", 0], ["or"]), "a divisor is zero"),
        (forged([["case", 0]], ["chain", ["*", X, X], "==", 0], ["or"]), "expected an integer"),
        (forged([["case", 0]], ["chain", ["min"], "==", 0], ["or"]), "no least"),
        (forged([["case", 0]], ["chain", X], ["or"]), "expected a formula"),
        (forged([["case", 0]], ["exists", [["y", "integer"]], IS_HALF], ["or"]), "expected a formula"),
        ({**forged([["case", 0]], given=["or"]), "format": 1}, "expected an object with the keys"),
    ],
)
def test_forgeries_are_refused_by_name(data, complaint):
    with pytest.raises(InvalidCertificate, match=complaint):
        verify(data)


def test_a_branch_knows_nothing_of_its_sibling():
    # Both sides of a split define floor(s/2). Were the first definition remembered, the second would lack its bounds.
    S = sentence("s % 2 <= 1", "x", "s")
    proof = []
    for side in Branch.given(S).split((0, 1), proof):
        refute(side.floor((0, 1), proof).instance([(0,)], proof), proof, Budget())
    assert verify(certificate(S, True, proof)) is True
    # The first side is empty, and learns a false disjunction and a system; the second may use neither.
    for stolen in (["case", 0], ["use", 0]):
        first = [["instance", [[0]]], NO_ROOM, ["case", 0], ["case", 0]]
        with pytest.raises(InvalidCertificate, match=r"step 5 .*below 0"):
            verify(forged([TWO_SIDES, *first, stolen], ["chain", X, "==", 0]))


def test_a_formula_as_deep_as_text_allows():
    S = sentence("x == " + "floor(1 + 2*" * 150 + "s" + ")" * 150 + " and 2*x == 1", "x", "s")
    made = Certificate._of_formula(S, False, disproof(S, (0,), Budget()), Budget())
    assert made.verify() is False and repr(made.claim()).count("floor") == 150
