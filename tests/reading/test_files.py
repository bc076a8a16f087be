"""SMT-LIB and isl's notation are read as z3 and isl read them."""

import io
import random
from fractions import Fraction
from itertools import product

import pytest
from formula_trees import value

from sage_pilp.model.stored import set_state, table_of
from sage_pilp.reading.isl import read_isl
from sage_pilp.reading.smtlib import read_smtlib
from sage_pilp.showing.isl import set_text

HEAD = "(declare-const x Int) (declare-fun |y| () Int) (declare-const r Real) (declare-const p Bool)\n"
SCRIPT = """; Größe (in "units"
(set-info :source |two ; lines
 with ( and é|) (set-info :notes "a ""quoted"" ) ; text")
(declare-const |x y| Int)
(assert (> |x y| 1)) ; the end
"""


def random_smtlib(rng, sort, depth):
    """Return an expression with every function, in which binders hide the constants."""
    if depth == 0:
        return rng.choice(
            {"I": ["x", "y", "|x|", "2", "(- 3)"], "R": ["r", "0.25", "(/ 1 3)"], "B": ["p", "true"]}[sort]
        )
    shapes = {
        "I": "(+ I (+ I I))|(- I)|(- I I I)|(* K I)|(* I K K)|(div I K)|(div I K K)|(mod I K)"
        "|(abs I)|(to_int R)|(f I B)",
        "R": "(+ R R)|(- R R)|(* 1.5 R)|(/ R 2.0 (- 3.0))|(to_real I)",
        "B": "(not B)|(and B (and B B))|(or B B)|(=> B B B)|(xor B B B)|(= B B B)|(distinct B B)|(distinct B B B)"
        "|(< I I I)|(>= I I)|(= I I)|(distinct I I I)|(<= R R)|(> R R)|(is_int R)|(! B :note 1)",
    }[sort]
    shape = rng.choice([*shapes.split("|"), f"(ite B {sort} {sort})", f"(let ((x I) (y I) (p B)) {sort})"])
    fill = {"K": lambda: rng.choice(["2", "3", "(- 2)", "(- 5)"])}
    fill |= {
        s: lambda s=s: random_smtlib(rng, s, rng.randrange(depth) if rng.random() < 0.3 else depth - 1) for s in "IRB"
    }
    return "".join(fill[c]() if c in fill else c for c in shape)


def test_smtlib_means_what_it_does_to_z3():
    z3, rng = pytest.importorskip("z3"), random.Random(1)
    for _ in range(150):
        text = f"{HEAD}(define-fun f ((y Int) (q Bool)) Int (ite q (- x y) y)) (assert {random_smtlib(rng, 'B', 3)})"
        X, claim = read_smtlib(text, "text"), z3.parse_smt2_string(text)[0]
        assert X.variables == (("x", True), ("y", True), ("r", False), ("p", True))
        for _ in range(3):
            x, y, r, p = rng.randint(-6, 6), rng.randint(-6, 6), Fraction(rng.randint(-6, 6), 2), rng.randint(0, 1)
            values = z3.IntVal(x), z3.IntVal(y), z3.RealVal(str(r)), z3.BoolVal(bool(p))
            known = z3.simplify(z3.substitute(claim, *zip((*z3.Ints("x y"), z3.Real("r"), z3.Bool("p")), values)))
            assert value(X.condition, {"x": x, "y": y, "r": r, "p": p}) == bool(known), text
        assert not value(X.condition, {"x": 0, "y": 0, "r": 0, "p": 2})


@pytest.mark.parametrize(
    ("commands", "points"),
    [
        ("(assert (let ((a x)) (exists ((x Int)) (and (= x 1) (= a (* 2 x))))))", [2]),
        ("(define-fun odd ((a Int)) Bool (exists ((x Int)) (= a (+ x x 1)))) (assert (odd x))", [-1, 1]),
        ("(define-fun big () Bool (> x 0)) (assert (forall ((x Int)) big))", [1, 2]),
        ("(define-fun times ((a Int) (b Int)) Int (* a b)) (assert (= (times 2 x) -2))", [-1]),
        ("(assert (forall ((b Bool)) (>= x (ite b 1 0))))", [1, 2]),
        ("(assert (exists ((b Bool) (c Bool)) (and (xor b c) (= x (ite b 2 0)))))", [0, 2]),
        ("(assert ((_ divisible 2) x))", [-2, 0, 2]),
        ("(assert (or (! (> x 0) :named big) (= x 0))) (assert (not big))", [0]),
        ("(define-sort N () Int) (define-const one N 1) (assert (= x one)) (check-sat) (exit) (assert false", [1]),
        ("(assert (< 1 x 1" + "0" * 5000 + "))", [2]),
    ],
    ids=range(10),
)
def test_smtlib_binders(commands, points):
    X = read_smtlib("(declare-const x Int)" + commands, "text")
    assert [x for x in range(-2, 3) if value(X.condition, {"x": x})] == points


def test_deep_smtlib_stays_small():
    lets = "(let ((x (+ x x))) " * 3000 + "(> x 0)" + ")" * 3000
    row = "(and (> x 0) " * 11000 + "p" + ")" * 11000
    for claim in (lets, row, "(not " * 3000 + "p" + ")" * 3000):
        assert len(table_of(read_smtlib(f"{HEAD}(assert {claim})", "text").condition)) < 3020


@pytest.mark.parametrize(
    ("commands", "cause"),
    [
        ("(assert (> (* x y) 0))", r"\(\* x y\), which is not linear"),
        ("(assert (> (mod 5 x) 0))", r"\(mod 5 x\), which is not linear"),
        ("(assert (> (div x 0) 0))", "divides by zero"),
        ("(assert (> (mod r 2) 0))", "Real in the place of Int"),
        ("(assert (> (sin r) 0))", "function sin"),
        ("(assert (> z 0))", "z, which is not a declared constant"),
        ("(assert (= x #b01))", "#b01"),
        ("(assert (+ x 1))", "Int in the place of Bool"),
        ("(assert (not p p))", "2 arguments"),
        ("(assert (> x 0)", "never closed"),
        ("(assert (> x 0)))", "closes nothing"),
        ("(declare-const |v Int)", "never closed"),
        ("(declare-const v (_ BitVec 8))", r"sort \(_ BitVec 8\)"),
        ("(declare-const |x| Int)", "a second time"),
        ("(declare-fun g (Int) Int)", "function g"),
        ("(define-fun g ((a Int)) Int (g a)) (assert (> (g x) 0))", "recursive"),
        ("(declare-sort U 0)", "command declare-sort"),
        ("(push 1) (assert p) (pop 1)", "command pop"),
        ("(assert (let ((a 9)) " + "(let ((a (* a a))) " * 99 + "(> x a)" + ")" * 101, r"more than 10\^6 digits"),
        ("(assert " + "(not " * 10001 + "p" + ")" * 10002, "nests more than"),
    ],
    ids=range(20),
)
def test_smtlib_is_refused_by_name_and_line(commands, cause):
    with pytest.raises(ValueError, match=f"^text, line 7, .*{cause}"):
        read_smtlib(SCRIPT + HEAD + commands, "text")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"])
def test_a_file_opens_however_it_was_saved(tmp_path, encoding, line_end):
    data = SCRIPT.replace("\n", line_end).encode(encoding)
    (tmp_path / "a.smt2").write_bytes(data)
    for source in (tmp_path / "a.smt2", data, io.BytesIO(data)):
        assert set_state(read_smtlib(source, "source")) == set_state(read_smtlib(SCRIPT, "source"))


def test_what_cannot_be_known_is_not_guessed():
    with pytest.raises(ValueError, match="line 1, .* not UTF-8"):
        read_smtlib("(declare-const |é| Int)".encode("cp1252"), "source")
    with pytest.raises(ValueError, match=r"for a file give Path\("):
        read_smtlib("problem.smt2", "source")


def flat(islpy, text):
    """Return isl's reading of a set or a map, with the parameters and all tuples as one tuple."""
    head, _, body = text.partition("{")
    found = islpy.UnionSet(text).as_set() if "] -> " not in body else islpy.Map(text).wrap()
    found, kinds = found.from_params() if found.is_params() else found.flatten(), islpy.dim_type
    return found.move_dims(kinds.set, 0, kinds.param, 0, found.dim(kinds.param)).flatten().reset_tuple_id()


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("[n, m] -> { S[i] -> T[j] : 0 <= i < n and j = i + m }", "n m i j"),
        ("{ A[B[x]->C[y]] : x > y }", "x y"),
        ("{ [[a] -> [b, 0]] -> [a + 1, o0] }", "a b i2 o0_1 o0"),
        ("[n = 0:] -> { [n, x = 0:n, :3, [x/2]] }", "n i0 x i2 i3"),
        ("{ [x, y] : x > 0; [y, x] : y < -5; [1, 7]; }", "x y"),
        ("{ [0, y] : exists x: y = 2x; [x, 0] }", "x y"),
        ("{ [x] -> [x'] : exists (e0 = floor((x)/3), e1: 2e1 = x' and 3e0 < x) or x = 1 }", "x x'"),
        ("{ [x] : exists a = [x/2]: x = 2a AND !(x > 4) /\\ TRUE # a note\r\n}", "x"),
        ("{ [x, y] : x >= 0, y >= 0 or y = floord(x + 1, 2) - ceild(x, 3) }", "x y"),
        ("{ [a, b] -> [c, d] : a, b << c, d or a, b >>= d, c }", "a b c d"),
        ("[n] -> { S[] : n > 0 }", "n"),
    ],
)
def test_isl_tuples(text, names):
    islpy, X = pytest.importorskip("islpy"), read_isl(text, "text")
    assert [x.name for x in X.variables] == names.split()
    assert islpy.Set(set_text(X)).is_equal(flat(islpy, text))


def test_isl_terms_bind_as_in_isl(capfd):
    islpy, rng, compared = pytest.importorskip("islpy"), random.Random(2), 0
    starts = ["x", "x", "7", "-", "- ", "2x", "3*", "2^2", "(x + 1)", "[x/2]", "floor(3x/2)", "min(x, 1)"]
    for _ in range(1000):
        text = ""
        for _ in range(rng.randint(1, 2)):
            text += rng.choice([" + ", " - "]) * bool(text) + rng.choice(starts)
            while text[-1] in "- *":
                text += rng.choice(starts)
            text += "".join(rng.sample([" mod 3", " % 4", "*3", "*-2", "//2", "/2"], rng.randint(0, 2)))
        try:
            theirs = islpy.PwAff(f"{{ [x] -> [({text})] }}")
        except islpy.Error:
            continue
        compared += 1
        term = read_isl(f"{{ [x] : 0 = {text} }}", "text").condition.terms[1]
        for x in (-5, 4, 9):
            assert str(value(term, {"x": x})) == theirs.eval(islpy.Set(f"{{[{x}]}}").sample_point()).to_str(), text
    assert compared > 300


def test_what_isl_prints_is_read():
    islpy, rng = pytest.importorskip("islpy"), random.Random(3)

    def form():
        return " + ".join(f"{rng.randint(-4, 4)}{name}" for name in ("n", "x", "y", "z", ""))

    for _ in range(30):
        atoms = [rng.choice([f"{form()} >= 0", f"({form()}) mod 3 = 1", f"{form()} = 0"]) for _ in range(4)]
        made = islpy.Map("[n] -> {{ S[x] -> [y] : exists z: {} and ({} or {}) and {} }}".format(*atoms))
        for printed in (made, made.compute_divs(), made.coalesce().reverse()):
            assert islpy.Set(set_text(read_isl(str(printed), "text"))).is_equal(flat(islpy, str(printed))), printed


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{ A[x]; B[x] }", r"different spaces A\[_\] and B\[_\]"),
        ("{ [x] : x < n }", "variable n, which is not declared"),
        ("[n] -> { [x] : x < n*x }", r"term n\*x, which is not linear"),
        ("{ rat: [x] }", "rational set"),
        ("{ [x] : x < infty }", "infty, which is no integer"),
        ("{ [x] : x > 0", "ends where '}'"),
        ("x > 0", "where '{'"),
        ("{ " + "[" * 300 + "x" + "] -> []" * 300, "nests more than"),
    ],
    ids=range(8),
)
def test_isl_is_refused_by_name_and_column(text, cause):
    with pytest.raises(ValueError, match=f"(?s){cause}.*column"):
        read_isl(text, "text")


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (read_isl, "[ n ] -> { S [ x , 0 : n ] -> [ y ] : exists ( e = [ x / 2 ] : 2 e mod 3 < - y , 1 ) ; }"),
        (
            read_smtlib,
            "( declare-const x Int ) ( assert ( let ( ( a x ) ) ( exists ( ( b Bool ) ) ( ite b ( < a 1 ) b ) ) ) )",
        ),
    ],
)
def test_a_damaged_text_is_read_or_refused(read, text):
    rng, refused = random.Random(4), 0
    words = [*text.split(), "()", "!", "_", "|", "-", "*", "and", "floord", "define-fun", "<<", "0", "as", "="]
    for _ in range(1200):
        tokens = text.split()
        for at, length in product([rng.randrange(len(tokens))], range(rng.randint(1, 2))):
            tokens[at : at + 1 + length] = rng.choices(words, k=rng.randint(0, 2))
        try:
            table_of(read(" ".join(tokens), "text").condition)
        except ValueError as error:
            assert str(error).startswith("text")
            refused += 1
    assert 0 < refused < 1200
