"""The parser of the formula language, against Python's own reading of the same text."""

import ast
import math
import random
import sys
from fractions import Fraction
from itertools import product

import pytest
from formula_trees import value

from sage_pilp.model import formula as f
from sage_pilp.reading.language import parse_formula, parse_term
from sage_pilp.reading.term_parser import MOST_DEPTH

KEYWORDS = ["floor", "ceil", "abs", "min", "max", "mod", "exists", "forall", "real", "implies", "true", "false"]
NAMES = ["x", "y", "t", "e", "e1", "E", "_", "_x", "α", "é", "e\u0301", "x·y", "℘", "变量", "ａｎｄ", *KEYWORDS]
LITERALS = ["0", "00", "7", "2e1", "2E+1", "25e-1", "1.", ".5", "01.50", "1.e1", "0e0", "123456789" * 5]


def read(text, names=("x", "y", "t")):
    return parse_formula(text, "text", names, quantifiers=True)


def in_python(text, point):
    """Evaluate a text as Python parses it, but with exact numbers and with names as they were typed."""
    text, symbols = text.strip(), {"floor": math.floor, "ceil": math.ceil, "Fraction": Fraction}

    class Exact(ast.NodeTransformer):
        def visit_Constant(self, node):
            return self.bound(Fraction(ast.get_source_segment(text, node)))

        def visit_Name(self, node):
            return self.bound(Fraction(point[ast.get_source_segment(text, node)]))

        def visit_Call(self, node):
            call = ast.Call(node.func, [self.visit(argument) for argument in node.args], [])
            return ast.Call(ast.Name("Fraction", ast.Load()), [call], [])

        def visit_BinOp(self, node):
            return ast.Call(ast.Name("Fraction", ast.Load()), [self.generic_visit(node)], [])

        def bound(self, x):
            symbols[name := f"v{len(symbols)}"] = x
            return ast.Name(name, ast.Load())

    tree = ast.fix_missing_locations(Exact().visit(ast.parse(text, mode="eval")))
    return eval(compile(tree, "", "eval"), symbols)


def python_term(rng, depth, inside=False):
    """Return a linear term in Python's syntax, with brackets left to chance."""

    def gap():
        return rng.choice(["", "", " ", " ", "\t", " \\\n", *(["\n", "\r\n", " # x < (\n"] if inside else [])])

    if depth == 0:
        return rng.choice(NAMES if rng.random() < 0.7 else LITERALS)
    first = python_term(rng, depth - 1, inside)
    match rng.randrange(7):
        case 0 | 1:
            return first + gap() + rng.choice("+-") + gap() + python_term(rng, depth - 1, inside)
        case 2:
            return rng.choice(LITERALS) + gap() + "*" + gap() + first
        case 3:
            return first + gap() + rng.choice(["*", "/", "//", "%"]) + gap() + rng.choice(["3", "-2", "(1+.5)", "2**2"])
        case 4:
            return rng.choice("+-") + gap() + first
        case 5:
            return f"({python_term(rng, depth - 1, True)})"
    return rng.choice([f"floor({first})", f"ceil({first})", f"abs({first})", f"min({first}, x)", f"max(y, 1, {first})"])


def python_formula(rng, depth):
    if depth == 0:
        return python_term(rng, 2) + "".join(
            rng.choice(f.SIGNS) + python_term(rng, 2) for _ in range(rng.randint(1, 2))
        )
    p, q = python_formula(rng, depth - 1), python_formula(rng, rng.randrange(depth))
    return rng.choice([f"{p} and {q}", f"{p} or {q}", f"not {p}", f"({p})"])


def test_python_text_means_what_it_does_in_python():
    rng = random.Random(1)
    for _ in range(200):
        point = {name: Fraction(rng.randint(-9, 9), rng.randint(1, 2)) for name in NAMES}
        text = python_term(rng, 4)
        assert value(parse_term(text, "text", NAMES), point) == in_python(text, point), text
        text = rng.choice(["", " ", "\n", "# a note\n"]) + python_formula(rng, 2) + rng.choice(["", "\n", " # y > ("])
        assert value(read(text, NAMES), point) == in_python(text, point), text


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("6x + 9y = t", "6*x + 9*y == t"),
        ("2(x + y) ≤ (1/2)t − 1", "2*(x + y) <= t/2 - 1"),
        ("3 x ≠ 1/2y", "3*x != y/2"),
        ("2x mod 3 = 1_0 - 9", "(2*x) % 3 == 1"),
        ("-2^2 + 2^-1 + 2^3^0 x ≥ (-1)^(10^50 + 1)", "-3.5 + 2*x >= -1"),
        ("x, y ≥ 0", "x >= 0 and y >= 0"),
        ("0 <= x, y < t", "0 <= x < t and 0 <= y < t"),
        ("x, y < t, -t", "x < t and y < t and x < -t and y < -t"),
        ("x != 1, 2 && !(y <= t, 1)", "x != 1 and x != 2 and y > min(t, 1)"),
        ("x > 0 or y > 0 implies t > 0 implies x > 1", "not (x > 0 or y > 0) or t <= 0 or x > 1"),
        ("(x > 0) & (y > 0) || ¬ t > 0 ∧ true => false", "not (x > 0 and y > 0 or t <= 0)"),
        ("t > 0 and exists k: x = 2k or y = 2k", "t > 0 and (x % 2 == 0 or y % 2 == 0)"),
        ("exists (k: x = 2k) and y > 0", "x % 2 == 0 and y > 0"),
        ("not forall x: x < t - 1", "0 == 0"),
        ("x > 0 and\ny > 0\nor t > 0", "x > 0 and y > 0 or t > 0"),
        ("(x if t > 0 else y) > 0", "t > 0 and x > 0 or t <= 0 and y > 0"),
    ],
)
def test_other_spellings(text, same):
    for u in product(range(-2, 3), repeat=3):
        point = dict(zip("xyt", u))
        assert value(read(text), point) == in_python(same, point)


def test_only_constants_are_folded():
    x = f.Variable("x")
    assert parse_term("x - x + 2*3 + floor(7/2)", "text", ["x"]) == f.Sum(
        (x, f.Scaled(-1, x), f.Constant(6), f.Constant(3))
    )


def test_real_holds_to_the_end_of_the_list():
    found = read("exists k, real u, v, integer real: true").variables
    assert found == (("k", True), ("u", False), ("v", False), ("real", True))


def test_long_input_is_ordinary():
    assert read("x <= 1" + "0" * 4999).terms[1] == f.Constant(10**4999)
    assert value(read(" + ".join(["2x"] * 5000) + " = t"), {"x": 1, "t": 10000})
    assert len(read(" and ".join(f"(x >= {k})" for k in range(5000))).parts) == 5000
    assert read("-" * 5001 + "x" + "*1/1" * 5000 + " > 0") == read("-x > 0")


@pytest.mark.parametrize("wrapper", ["({})", "1 + 2*({})", "abs({})", "{} % 7", "1^{}"])
def test_nesting_has_a_limit(wrapper):
    limit, text = sys.getrecursionlimit(), "1" if "^" in wrapper else "x"
    for _ in range(MOST_DEPTH):
        text = wrapper.format(text)
    assert isinstance(read(text + " > 0"), f.Chain)
    with pytest.raises(ValueError, match="nests more than 200 levels"):
        read(wrapper.format(text) + " > 0")
    assert sys.getrecursionlimit() == limit


@pytest.mark.parametrize(
    ("text", "cause", "where"),
    [
        ("x + <= 3", "'<=' where a number, a variable or", "column 5"),
        ("(x <= 3", r"ends where '\)' should come", "column 8"),
        ("x <= 3)", r"'\)' where an operator or the end", "column 7"),
        ("x $ 3", r"'\$'", "column 3"),
        ("x y <= 3", "'y' where an operator", "column 3"),
        ("", "ends where", "column 1"),
        ("x + y", r"term x \+ y, which is not a linear relation", "column 1"),
        ("x > 0 and (y > 0) + 1 > 0", r"formula \(y > 0\) where a term", "column 11"),
        ("1 + x*y <= 3", r"term x\*y, which is not linear", "column 5"),
        ("3 % x <= 3", "term 3 % x, which is not linear", "column 1"),
        ("x^2 <= 3", r"term x\^2, which is not linear", "column 1"),
        ("x % (1 - 1) <= 3", "divides by zero", "column 5"),
        ("x <= 0^-1", "divides by zero", "column 6"),
        ("x <= 2^(1/2)", "whole exponent", "column 6"),
        ("x <= 9^9^9", r"power 9\^9\^9", "column 6"),
        ("x <= 1e99999999999", "number 1e99999999999", "column 6"),
        ("x <= 0x10", "number 0x10", "column 6"),
        ("x <= 2z", "variable z, which is not declared", "column 7"),
        ("x <= sqrt(2) + 1", r"term sqrt\(2\), which is not linear", "column 6"),
        ("x >= 0, y >= 0", "comma between two comparisons", "column 7"),
        ("min(x, y) <= t, y <= t", "comma between two comparisons", "column 15"),
        ("x <= 1,000", "comma inside a number", "column 7"),
        ("x = 1, 2", "meant as a choice", "column 6"),
        ("x, y <= 1, 2", "entry by entry", "column 10"),
        ("x >= 0\n-y >= 0", "may or may not continue", "line 2, column 1"),
        ("x >= 1\r\n y >= 0", "may or may not continue", "line 2, column 2"),
        ("exists k, k: true", "binds k twice", "column 11"),
        ("(exists k: k > 0) and k > 0", "variable k", "column 23"),
        ("not " * 9999 + "x > 0", "nests more than", "column 801"),
        ("x > 0 implies " * 9999 + "true", "nests more than", "column 2807"),
    ],
    ids=lambda item: item[:30],
)
def test_an_error_names_its_cause_and_column(text, cause, where):
    with pytest.raises(ValueError, match=f"(?s)^text .*{cause}.*{where}:"):
        read(text)


def test_a_remainder_that_looks_like_a_congruence_warns():
    with pytest.warns(UserWarning, match="for a congruence write"):
        assert read("x = 10 mod 7") == read("x = 3")


def test_a_sentence_has_no_quantifier():
    with pytest.raises(ValueError, match="quantifier exists, which only a set may have"):
        parse_formula("exists k: x = 2k", "text", ["x"])


def test_any_text_is_read_or_refused():
    rng, outcomes = random.Random(2), []
    valid = "exists k : not ( 2 x + min ( y , 1 ) % 3 < k or x , y >= 2 ^ 3 )"
    words = [*valid.split(), *"0-*/=", ".5", "9e9", "//", "mod", "!=", "and", "implies", "forall", "real"]
    words += [*"`'\"\\\n\0#[]≤²\ud800.", "true", "min", "floor(", "if", "else", "x[1]", "``"]
    for _ in range(2000):
        tokens = valid.split()
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(tokens))
            tokens[at : at + rng.randint(0, 2)] = rng.choices(words, k=rng.randint(0, 2))
        try:
            outcomes.append(value(read(" ".join(tokens)), {"x": 1, "y": 2}) in (True, False))
        except ValueError as error:
            assert str(error).startswith("text ") and "column" in str(error)
    assert len(outcomes) > 50 and all(outcomes)
