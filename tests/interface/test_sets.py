"""``PresburgerSet``: its laws against enumeration and isl, and what it takes and shows."""

import pickle
import random
from fractions import Fraction
from functools import reduce
from itertools import islice, product
from pathlib import Path

import pytest
from formula_trees import doubled, formula, value
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.misc.latex import latex
from sage.modules.free_module_element import vector
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_pilp import PartiallyOpenPolyhedron, PresburgerSet, TimeLimitExceeded
from sage_pilp.model.formula import Declared, DefinedSet
from sage_pilp.showing.formulas import text

BOX = list(product(range(-3, 4), repeat=2))
# It has every kind of node, so that its stored sample pins every row of the format.
STORED = (
    "exists k, real r: abs(x - r) + min(x, 1) <= max(k % 3, ceil(t), floor(t)) // 2 < 9 and not (k != x or t < 1/2)"
)
STORED += " and forall j: 0 < j < x implies (j if j > 1 else 0) < 3"


def random_set(rng, names="xy"):
    """Return a set in the box, and its points by enumeration, with ``x`` first."""
    condition = formula(rng, ["x", "y"], rng.randint(0, 2), 1)
    X = PresburgerSet(list(names), ["-3 <= x, y <= 3", text(condition, None)])
    return X, {u for u in BOX if value(condition, dict(zip("xy", u)))}


def listed(X):
    return [tuple(u) for u in X]


def test_the_laws_of_sets_against_enumeration():
    rng = random.Random(1)
    for _ in range(14):
        (X, xs), (Y, ys) = random_set(rng), random_set(rng, "yx")
        for Z, points in ((X, xs), (X | Y, xs | ys), (X & Y, xs & ys), (X - Y, xs - ys)):
            assert listed(Z) == sorted(points) and Z.cardinality() == len(points), Z._set
            assert Z.is_empty() == (not points) == (not Z) and (not points or tuple(Z.an_element()) in points)
        assert listed(X.project("y")) == sorted({(y,) for _, y in xs})
        assert X.is_subset(Y) == (xs <= ys) and (X == Y) == (xs == ys) and (X - Y) | (Y & X) == X
        assert all((u in X.complement()) == (u not in xs) for u in [(9, 9), *rng.sample(BOX, 3)])
        assert X.supremum("2x - y % 3 + 1") == max([2 * x - y % 3 + 1 for x, y in xs], default=-Infinity)
        assert X.supremum([1, -2]) == max([x - 2 * y for x, y in xs], default=-Infinity)


def test_unbounded_sets_against_isl():
    islpy, rng = pytest.importorskip("islpy"), random.Random(2)

    def form():
        return " + ".join(f"{rng.randint(-3, 3)}{name}" for name in ("x", "y", "z", ""))

    for _ in range(25):
        texts = [f"{{ [x, y] : exists z: 0 <= {form()} <= 2 and ({form()} > 0 or {form()} = 0) }}" for _ in range(2)]
        (X, Y), (A, B) = map(PresburgerSet.from_isl, texts), map(islpy.Set, texts)
        assert X.is_subset(Y) == A.is_subset(B) and (X & Y).is_empty() == (A & B).is_empty(), texts
        assert PresburgerSet.from_isl(str(A.subtract(B))) == X - Y, texts
        assert islpy.Set((X.complement() | Y).to_isl()).is_equal(A.complement() | B), texts


def test_pieces_are_projections_of_real_points():
    X = PresburgerSet("x t", "0 <= x <= 2 and (x % 2 = 0 and 0 < t <= 1 or t = x)", real="t")
    pieces = X.pieces()
    for x, t in product([QQ(k) / 2 for k in range(-1, 5)], repeat=2):
        lifts = sum([x, t, *z] in S for S, extra in pieces for z in product(range(-2, 3), repeat=extra))
        assert lifts == ((x, t) in X) == (x in (0, 2) and 0 < t <= 1 or t == x in (0, 1, 2))


def test_an_integer_is_a_whole_real():
    integers, reals = PresburgerSet("x", "0 <= x <= 2"), PresburgerSet("x", "0 <= x <= 2", real="x")
    whole = PresburgerSet("x", "x = 0 or x = 1 or x = 2", real="x")
    assert integers == whole != reals and hash(integers) == hash(whole) and len({integers, whole, reals}) == 2
    assert integers.is_subset(reals) and integers | reals == reals and listed(reals & integers) == [(0,), (1,), (2,)]
    assert "1/2" in reals - integers and 1 not in reals - integers and "1/2" not in integers.complement()
    assert whole.cardinality() == 3 and reals.cardinality() == Infinity
    assert integers.an_element().base_ring() is ZZ and whole.an_element().base_ring() is QQ


def test_every_way_to_give_a_point():
    SR = pytest.importorskip("sage.symbolic.ring").SR
    x, y = SR.var("x y")
    X = PresburgerSet([x, y], [2 * x == y, x != 0])
    for point in ([1, 2], (1, 2), vector([1, 2]), {"y": 2, "x": 1}, {y: 2, x: 1}, ["1", 2.0]):
        assert point in X
    assert [2, 1] not in X and [Fraction(1, 2), 1] not in X
    assert all(point in X.project(y) for point in (2, ZZ(2), SR(2), [2], {y: 2})) and 3 not in X.project([y])


def test_polyhedra_and_sets_as_conditions():
    triangle = Polyhedron([(0, 0), (QQ(7) / 2, 0), (0, 2)])
    assert listed(PresburgerSet("a b", triangle)) == sorted(map(tuple, triangle.integral_points()))
    assert PresburgerSet("a b", triangle, real="a b").supremum("a") == QQ(7) / 2
    assert PresburgerSet("a b", Polyhedron(ambient_dim=2)).is_empty()
    positive, even = PartiallyOpenPolyhedron(strict_ieqs=[[0, 1, 0]]), PresburgerSet("a", "a % 2 = 0")
    assert listed(PresburgerSet("a b", [triangle, positive, even, "b >= 0"], real="b").project("a")) == [(2,)]
    assert listed(PresburgerSet([], "1 < 2")) == [()] and PresburgerSet("x", []).complement().is_empty()


def test_an_infinite_set_reaches_every_point():
    first = listed(islice(PresburgerSet("x y", "x != y"), 200))
    assert len(set(first)) == 200 and {(0, 1), (1, 0), (-1, 2), (2, -2)} <= set(first)


def test_long_rows_of_operations_stay_easy():
    X = reduce(PresburgerSet.union, [PresburgerSet("x", f"x = {k * k}") for k in range(1200)])
    for _ in range(60):
        X = (X | X).complement().complement()
    assert 1199**2 in X and 2 not in X and pickle.loads(pickle.dumps(X)) == X


def test_printing():
    assert repr(PresburgerSet("x", "0 < 2x < 7")) == "{1, 2, 3}" and repr(PresburgerSet("x", "x < x")) == "{}"
    assert repr(PresburgerSet("x y t", "x + y < t", real="t")) == "{(x, y, t) in Z^2 x R : x + y < t}"
    assert repr(PresburgerSet("x", "0 <= x <= 30")) == "{x in Z : 0 <= x <= 30}"
    assert latex(PresburgerSet("x", "x < x")) == r"\emptyset"
    assert latex(PresburgerSet("x", "x > 0")) == r"\left\{ x \in \mathbb{Z} \;\middle|\; x > 0 \right\}"
    assert len(repr(PresburgerSet._of(DefinedSet((Declared("x"),), doubled(4000))))) < 10**4


def test_a_hard_set_prints_its_formula_and_heeds_the_limit():
    paid = " + ".join(f"{10**20 + 7**k * k}*x{k}" for k in range(12, 23))
    names = ", ".join(f"x{k}" for k in range(12, 23))
    X = PresburgerSet("t", f"t >= 0 and not exists {names}: t = {paid} and {names} >= 0")
    assert repr(X).startswith("{t in Z : t >= 0 and not (exists x12")
    for call in (X.cardinality, X.pieces, lambda **limit: X.supremum("t", **limit)):
        with pytest.raises(TimeLimitExceeded):
            call(time_limit=0.05)
    assert 1 in X


def test_a_stored_set_keeps_opening():
    X = PresburgerSet("x t", STORED, real="t")
    stored = pickle.loads((Path(__file__).parents[1] / "data" / "set-1.pickle").read_bytes())
    assert stored._state() == X._state() == pickle.loads(pickle.dumps(X))._state()
    assert (2, 1) in stored and (2, 0) not in stored


def test_names_from_a_file_can_be_used():
    X = PresburgerSet.from_smtlib("(declare-const |a b| Int) (declare-const c~1 Int) (assert (< 0 |a b| c~1 3))")
    assert {"a b": 1, "c~1": 2} in X and listed(X.project("a b")) == [(1,)] and X.supremum("`c~1`") == 2
    assert PresburgerSet.from_smtlib(X.to_smtlib()) == X == PresburgerSet(X.variables(), [X, "`a b` = 1"])


X = PresburgerSet("x y", "x < y", real="y")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: PresburgerSet("x", "x < y"), "variable y, .* add it to variables"),
        (lambda: PresburgerSet("x", "x > 0", real="y"), "real names y"),
        (lambda: PresburgerSet("x", Polyhedron([(0, 0)])), "dimension 2, but there are 1 variables"),
        (lambda: PresburgerSet("x", X), "set with the variable y"),
        (lambda: X | X.project("x"), "matched by name"),
        (lambda: X.is_subset([(0, 1)]), "not a set"),
        (lambda: X.project("z"), "names holds z"),
        (lambda: X.project(["x", "x"]), "twice"),
        (lambda: [1] in X, "length 1"),
        (lambda: {"x": 1} in X, "no value for y"),
        (lambda: {"x": 1, "y": 2, "z": 3} in X, "point holds z"),
        (lambda: iter(X), "y is real"),
        (lambda: X.to_isl(), "y is real"),
        (lambda: (X - X).an_element(), "empty"),
        (lambda: X.supremum("x*y"), "not linear"),
        (lambda: PresburgerSet("x y z", []).plot(), "3 variables"),
    ],
    ids=range(16),
)
def test_bad_input_is_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
