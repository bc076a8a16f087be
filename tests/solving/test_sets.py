"""Sets under any depth of quantifiers: their points, suprema and pieces, against enumeration."""

import random
from fractions import Fraction
from itertools import product

import pytest
from formula_cases import RADIUS, bodies, box, defined, nested, random_sentence, within
from formula_trees import formula, value
from oracles import frobenius, least_payable

from sage_pilp.kernel.budget import Budget
from sage_pilp.kernel.forms import cleared, dot
from sage_pilp.kernel.lp import Tableau
from sage_pilp.kernel.mip import find_point
from sage_pilp.model.formula import And, Declared, DefinedSet, Not
from sage_pilp.showing.isl import set_text
from sage_pilp.solving import sets
from sage_pilp.tuning import formulas as tuning

GRID = list(product(range(-RADIUS, RADIUS + 1), repeat=2))


def lifts(piece, u):
    """Return how many lifts a point has in a piece: 0, 1, or 2 for several."""
    extra = len(piece.integer) - len(u)
    assert all(piece.integer[len(u) :])
    rows = [(cleared((dot(form, (1, *u)), *form[1 + len(u) :]))[1], strict) for form, strict in piece.constraints]
    lp = Tableau([True] * extra, rows)
    point = find_point(lp, Budget())
    if point is None:
        return 0
    for j, sign in product(range(extra), (1, -1)):
        other = lp.copy()
        other.bound(j, sign, sign * (point[j + 1] // point[0]) + 1)
        if find_point(other, Budget()):
            return 2
    return 1


def check(X, truth):
    """Compare a set with ``truth``, which maps some points to whether they are members."""
    pieces = list(sets.pieces(X, Budget()))
    assert all(find_point(Tableau(*piece), Budget()) for piece in pieces)
    assert {u: sum(lifts(piece, u) for piece in pieces) for u in truth} == truth
    found = sets.element(X, Budget())
    assert (found is None) is (not pieces) is sets.is_empty(X, Budget())
    assert found is None or sum(lifts(piece, found) for piece in pieces) == 1


def test_every_kind_of_node_agrees_with_its_definition():
    rng = random.Random(1)
    for _ in range(40):
        X = DefinedSet((Declared("s"), Declared("t")), formula(rng, ["s", "t"], 3))
        truth = {u: value(X.condition, dict(zip("st", u))) for u in GRID}
        assert all(sets.contains(X, u, Budget()) is truth[u] for u in GRID[::7])
        check(X, {u: truth[u] for u in GRID[::3]})
        best = max((2 * s - t for s, t in GRID if truth[s, t]), default=None)
        assert sets.supremum(within(X), (2, -1), Budget()).value == best


def by_membership(X, points):
    """At a fixed point the outermost block is a plain integer program, with no piece or anchor of its own."""
    return {u: sets.contains(X, u, Budget()) for u in points}


@pytest.mark.parametrize("engine", ["test sets", "the paper's"])
def test_projections_and_their_complements_have_one_lift(engine, monkeypatch):
    if engine != "test sets":
        monkeypatch.setattr(tuning, "RESERVE_AFTER", 1)
        monkeypatch.setattr(tuning, "RESERVE_PART", Fraction(1, 10**9))
    rng = random.Random(2)
    for _ in range(14):
        X = defined("s t", f"exists x, y: {bodies(rng, ['x', 'y'], ['s', 't'])}")
        for Y in (X, X._replace(condition=Not(X.condition))):
            check(Y, by_membership(Y, GRID[::5]))


def test_real_variables():
    rng = random.Random(3)
    for _ in range(25):
        X = random_sentence(rng, boxed=False, reals=True).counterexamples()
        steps = [1 if v.integer else Fraction(1, 2) for v in X.variables]
        check(X, by_membership(X, [tuple(k * step for k, step in zip(u, steps)) for u in GRID[::5]]))


def test_alternating_quantifiers_agree_with_isl():
    isl, rng = pytest.importorskip("islpy"), random.Random(4)
    for _ in range(20):
        X = defined("s t", f"{box('st')} and ({nested(rng, ['s', 't'], 2)})")
        members = {}
        for s, t in GRID[::9]:
            here = defined("s t", f"s == {s} and t == {t}").condition
            members[s, t] = not isl.Set(set_text(X._replace(condition=And((here, X.condition))))).is_empty()
        check(X, members)


@pytest.mark.parametrize("coins", [[4, 5, 6], [6, 9, 20], [12, 15, 20, 23], [10, 11, 12, 13, 14]])
def test_payable_amounts(coins):
    names = [f"x{j}" for j in range(len(coins))]
    total = " + ".join(f"{coin}*{x}" for coin, x in zip(coins, names))
    payable = "exists {0}: {0} >= 0 and {1} == {{}}".format(", ".join(names), total)
    least = least_payable(coins)
    truth = {(t,): t >= least[t % coins[0]] for t in range(-3, 80)}
    check(defined("t", payable.format("t")), truth)
    check(defined("t", f"not {payable.format('t')}"), {u: not inside for u, inside in truth.items()})
    last = defined("t", f"(not {payable.format('t')}) and forall r: r > t implies {payable.format('r')}")
    assert sets.element(last, Budget()) == (frobenius(coins),)


def test_nested_absolute_values_are_settled_from_the_inside():
    # Each step takes a number one nearer to the pair 0, 1; so 3 is reached from 43 and from -41 alone.
    X = defined("x", "abs(" * 40 + "x" + " - 1)" * 40 + " == 3")
    check(X, {(x,): x in (43, -41) for x in (-42, -41, 0, 3, 42, 43)})


@pytest.mark.parametrize(
    "X",
    [
        defined("x", "5000*x == 10^5000"),
        defined(" ".join(f"x{k}" for k in range(300)), " + ".join(f"x{k}" for k in range(300)) + " == 5"),
    ],
)
def test_the_search_for_a_smaller_point_is_cut_short(X):
    assert sets.contains(X, sets.element(X, Budget()), Budget())
