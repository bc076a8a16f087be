"""Formulas as text, LaTeX, SMT-LIB and isl mean what their trees do."""

import random
import re
from fractions import Fraction
from itertools import product

import pytest
from formula_trees import doubled, formula, value

from sage_pilp import SizeLimitExceeded
from sage_pilp.model import formula as f
from sage_pilp.model.trees import renamed
from sage_pilp.reading.isl import read_isl
from sage_pilp.reading.language import parse_formula, parse_term
from sage_pilp.reading.smtlib import read_smtlib
from sage_pilp.showing import formulas, isl, smtlib

ODD_NAMES = [
    "and",
    "true",
    "mod",
    "exists",
    "abs",
    "a",
    "a1",
    "MIN",
    "_",
    "x'",
    "x[1]",
    "a b",
    "a`b",
    "α",
    "1",
    "-5",
    "",
]
ODD_NAMES += ["x|y", "x) (assert false", "a\\b", "a;b", '"', "part!1", "v_abs", ".x", "real", "line\nbreak", "pi"]


def samples(seed, count, depth=3, term_depth=2):
    """Yield sets in two variables, some of which have odd names."""
    rng = random.Random(seed)
    for _ in range(count):
        names = rng.sample(ODD_NAMES, 3) if rng.random() < 0.5 else ["x", "y", "k"]
        condition = renamed(formula(rng, ["x", "y"], rng.randint(0, depth), term_depth), dict(zip("xyk", names)))
        yield rng, f.DefinedSet((f.Declared(names[0]), f.Declared(names[1])), condition)


def holds(X, u):
    return value(X.condition, {x.name: entry for x, entry in zip(X.variables, u)})


def test_text_parses_back():
    for rng, X in samples(1, 300):
        text = formulas.text(X.condition, None)
        back = X._replace(condition=parse_formula(text, "text", [x.name for x in X.variables], quantifiers=True))
        for _ in range(4):
            u = [Fraction(rng.randint(-9, 9), rng.randint(1, 2)) for _ in range(2)]
            assert holds(back, u) == holds(X, u), text


@pytest.mark.parametrize(
    "text",
    [
        "6*x - 9*y + 1/2 <= -x/2 < 3*(x - y)/4",
        "floor((x + 1)/2) == (2*x) % 3 or not (abs(x) != min(x, y))",
        "exists k, real t: (x < t and t < k) or k == y implies false",
    ],
)
def test_text_stays_as_it_was_written(text):
    assert formulas.text(parse_formula(text, "text", "xy", quantifiers=True)) == text


def test_latex_reads_like_mathematics():
    node = parse_formula("alpha // 2 != -x1/3", "text", ["alpha", "x1"])
    assert formulas.latex(node) == r"\left\lfloor \frac{\alpha}{2} \right\rfloor \ne -\frac{x_{1}}{3}"


def test_a_huge_tree_is_cut_short_and_its_brackets_close():
    cut = [formulas.latex(X.condition, rng.randrange(80)) for rng, X in samples(2, 100)]
    for text in [formulas.latex(doubled(5000)), *cut]:
        assert len(text) < 10**4 and text.count("{") == text.count("}")
        assert len(re.findall(r"\\left\W", text)) == len(re.findall(r"\\right\W", text))
    text = formulas.text(doubled(100))
    assert "..." in text and len(text) < 3000 and text.count("(") == text.count(")")


def test_z3_and_our_reader_take_smtlib_as_the_same_set():
    z3 = pytest.importorskip("z3")
    for rng, X in samples(3, 60, depth=2):
        is_real = rng.random() < 0.3
        X = X._replace(variables=(X.variables[0], X.variables[1]._replace(integer=not is_real)))
        text = smtlib.set_script(X)
        back, claim = read_smtlib(text, "text"), z3.And(z3.parse_smt2_string(text))
        first, second = [x.name for x in back.variables]
        assert all(x.name == y.name or y.name.startswith("v_") for x, y in zip(X.variables, back.variables))
        for _ in range(3):
            u = rng.randint(-5, 5), Fraction(rng.randint(-9, 9), 1 + is_real)
            y = (z3.Real(second), z3.RealVal(str(u[1]))) if is_real else (z3.Int(second), z3.IntVal(int(u[1])))
            solver = z3.SimpleSolver()
            solver.add(z3.simplify(z3.substitute(unrolled(z3, claim), (z3.Int(first), z3.IntVal(u[0])), y)))
            assert (solver.check() == z3.sat) == holds(X, u) == holds(back, u), text


def unrolled(z3, claim):
    """Replace each quantifier, which is guarded, by its cases: z3 need not decide those with a floor inside."""
    if z3.is_quantifier(claim):
        cases = [unrolled(z3, z3.substitute_vars(claim.body(), z3.IntVal(k))) for k in range(-2, 3)]
        return z3.And(cases) if claim.is_forall() else z3.Or(cases)
    if not z3.is_bool(claim) or not claim.children():
        return claim
    return claim.decl()(*[unrolled(z3, child) for child in claim.children()])


def test_cvc5_finds_the_sorts_and_names_right():
    cvc5 = pytest.importorskip("cvc5")
    for rng, X in samples(4, 80):
        X = X._replace(variables=tuple(x._replace(integer=rng.random() < 0.7) for x in X.variables))
        solver = cvc5.Solver()
        parser = cvc5.InputParser(solver)
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, smtlib.set_script(X), "set")
        while (command := parser.nextCommand()).getCommandName() != "check-sat":
            assert command.invoke(solver, parser.getSymbolManager()) == ""


def test_a_sentence_is_written_as_its_negation():
    z3 = pytest.importorskip("z3")
    for body, verdict in (("x == 2*q or x == 2*q + 1", z3.unsat), ("x == 3*q or x == 3*q + 1", z3.sat)):
        given = parse_formula("x % 5 != 0", "text", "x")
        S = f.FormulaSentence((f.Declared("x"),), (f.Declared("q"),), given, parse_formula(body, "text", "xq"))
        solver = z3.Tactic("qsat").solver()
        solver.from_string(smtlib.sentence_negation(S))
        assert solver.check() == verdict


def test_smtlib_keeps_sharing_and_isl_says_that_it_cannot():
    X = f.DefinedSet((f.Declared("x"),), doubled(2000))
    text = smtlib.set_script(X)
    assert len(text) < 2000 * 100 and len(smtlib.set_script(read_smtlib(text, "text"))) < 2000 * 100
    with pytest.raises(SizeLimitExceeded, match="use to_smtlib"):
        isl.set_text(X)


def test_isl_takes_our_text_as_the_same_set():
    islpy = pytest.importorskip("islpy")
    box = islpy.Set("{ [x, y] : -2 <= x, y <= 2 }")
    for _, X in samples(5, 120, depth=2, term_depth=1):
        text, found = isl.set_text(X), []
        read_isl(text, "text")
        (islpy.Set(text) & box).foreach_point(found.append)
        points = {tuple(p.get_coordinate_val(islpy.dim_type.set, j).to_python() for j in (0, 1)) for p in found}
        assert points == {u for u in product(range(-2, 3), repeat=2) if holds(X, u)}, text


@pytest.mark.parametrize("text", ["n", "n // 2", "-(n % -3) + 1", "min(n, 2) // 2 % 3", "abs(n) % 3", "ceil(n/3) - n"])
def test_isl_takes_our_functions(text):
    islpy = pytest.importorskip("islpy")
    term = parse_term(text, "text", "n")
    function = islpy.Map(isl.map_text(["n"], [(parse_formula("n != 9", "text", "n"), [term])]))
    for n in range(-4, 5):
        assert islpy.Set(f"{{[{n}]}}").apply(function) == islpy.Set(f"{{[{value(term, {'n': n})}]}}")
    assert islpy.Map(isl.map_text(["n"], [], 2)).is_empty()
