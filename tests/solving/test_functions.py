"""Least solutions and maxima against enumeration, closed forms, isl and z3."""

import math
import random
from fractions import Fraction
from itertools import product

import pytest
from oracles import least_payable
from sage.rings.infinity import Infinity

from sage_pilp import PILPSentence, TimeLimitExceeded
from sage_pilp.engines.lexmin import search, tidying
from sage_pilp.interface.piecewise import PiecewiseFunction
from sage_pilp.kernel.budget import Budget
from sage_pilp.model.piecewise import holds
from sage_pilp.solving import functions

build = PILPSentence.from_relations
RADIUS = 4


def linear(rng, names, size=5):
    return " + ".join(
        [f"{rng.randint(-size, size)}*{x}" for x in names if rng.random() < 0.8] + [str(rng.randint(-6, 6))]
    )


def term(rng, names):
    """Return a term that Python and the formula language read alike."""
    inner, k = linear(rng, names), rng.randint(2, 4)
    extra = rng.choice(["0"] * 6 + [f"({inner}) % {k}", f"({inner}) // {k}", f"abs({inner})"])
    return f"{extra} + {linear(rng, names)}"


def relation(rng, names):
    atoms = [f"{term(rng, names)} {rng.choice(['<=', '>=', '<=', '>=', '<', '>', '==', '!='])} 0" for _ in range(2)]
    return atoms[0] if rng.random() < 0.7 else " or ".join(atoms)


def value_at(f, u):
    """Return the value in plain numbers, after checking that the pieces are disjoint and make up the domain."""
    function, value = f._function, f(u)
    count = sum(holds(case.condition, function.named(u)) for case in function.cases)
    assert count == holds(function.domain, function.named(u)) == (value is not None)
    if value is None or value is Infinity:
        return value
    return Fraction(str(value)) if function.unknowns is None else tuple(Fraction(str(x)) for x in value)


def check_by_enumeration(seed):
    rng = random.Random(seed)
    exists, forall = "xyz"[: rng.choice([1, 2, 2, 2, 3])], "st"[: rng.randint(1, 2)]
    real = [u for u in forall if rng.random() < 0.3]
    relations = [relation(rng, exists + forall) for _ in range(rng.randint(1, 4 - len(exists) // 2 - len(forall) // 2))]
    given, objective = relation(rng, forall) if rng.random() < 0.3 else "0 == 0", term(rng, exists + forall)
    S = build([*relations, *[f"-{RADIUS} <= {x} <= {RADIUS}" for x in exists]], list(exists), list(forall), given, real)
    least, greatest = S.lexmin(), S.maximum(objective)
    arguments = ", ".join(exists + forall)
    solves = eval(f"lambda {arguments}: " + " and ".join(f"({text})" for text in [given, *relations]))
    worth = eval(f"lambda {arguments}: {objective}")
    for _ in range(10):
        u = tuple(Fraction(rng.randint(-24, 24), 6) if name in real else rng.randint(-6, 6) for name in forall)
        solutions = [x for x in product(range(-RADIUS, RADIUS + 1), repeat=len(exists)) if solves(*x, *u)]
        assert value_at(least, u) == min(solutions, default=None)
        assert value_at(greatest, u) == max([worth(*x, *u) for x in solutions], default=None)


@pytest.mark.parametrize("seed", range(20))
def test_formulas_agree_with_enumeration(seed):
    check_by_enumeration(seed)


@pytest.mark.parametrize("work", [0, 300, 3000])
def test_tidying_may_stop_anywhere(work, monkeypatch):
    monkeypatch.setattr(tidying, "LEAST_TIDYING", work)
    monkeypatch.setattr(tidying, "TIDYING_SHARE", 0)
    monkeypatch.setattr(search, "MANY_FLOORS", 1)
    for seed in range(4):
        check_by_enumeration(work + seed + 100)


@pytest.mark.parametrize("seed", range(25))
def test_isl_reads_back_its_own_lexmin(seed):
    isl = pytest.importorskip("islpy")
    rng = random.Random(seed)
    exists, forall = "xy"[: rng.randint(1, 2)], "st"[: rng.randint(1, 2)]
    rows = [f"{x} >= {linear(rng, forall, 3)}" for x in exists]
    rows += [f"{linear(rng, exists + forall, 4)} {rng.choice(['<=', '>', '>=', '='])} 0" for _ in range(2)]
    text = " and ".join(rows[:-1]) + f" and ({rows[-1]} or {linear(rng, exists + forall, 3)} >= 0)"
    f = build(text, list(exists), list(forall)).lexmin()
    expected = isl.Map(f"{{ [{', '.join(forall)}] -> [{', '.join(exists)}] : {text.replace('+ -', '- ')} }}").lexmin()
    assert isl.Map(f.to_isl()).is_equal(expected)
    assert isl.Set(f.domain().to_isl()).is_equal(expected.domain())
    sets = [isl.Set(X.to_isl()) for X, _ in f.pieces()]
    assert all(not X.is_empty() and all(X.is_disjoint(Y) for Y in sets[:i]) for i, X in enumerate(sets))


@pytest.mark.parametrize("seed", range(30))
def test_real_unknowns_agree_with_z3(seed):
    z3 = pytest.importorskip("z3")
    rng = random.Random(seed)
    real = rng.choice(["x", "y", "x y", "x t", "y t", "x y t"]).split()
    signs = ["<=", ">="] * 3 + ["<", ">", "=="]
    clauses = [[f"{linear(rng, 'xyt')} {rng.choice(signs)} 0" for _ in range(rng.randint(1, 2))] for _ in range(3)]
    clauses += [[f"{x} >= {linear(rng, 't')}"] for x in "xy"]
    x, y = (z3.Real(name) if name in real else z3.ToReal(z3.Int(name)) for name in "xy")

    def solvable(t, *more):
        scope = {"x": x, "y": y, "t": z3.RealVal(str(t))}
        solver = z3.SimpleSolver()
        solver.add(*[z3.Or([eval(atom, scope) for atom in clause]) for clause in clauses], *more)
        return solver.check() == z3.sat

    S = build([" or ".join(clause) for clause in clauses], "x y", "t", real=real)
    try:
        f = functions.lexmin(S._formulas(), Budget())
    except functions.NoOptimum as error:
        (t,), unknown, limit = error.point, (x, y)[error.position], z3.RealVal(str(error.limit))
        first = []
        if error.position:
            fixed = build([" or ".join(clause) for clause in clauses], "x y", "t", f"t == {t}", real)
            first = [x == z3.RealVal(str(-fixed.maximum("-x")(t)))]
        assert solvable(t, *first, unknown < limit + z3.Q(1, 10**6)) and not solvable(t, *first, unknown <= limit)
        return
    for t in [Fraction(rng.randint(-30, 30), 6) if "t" in real else rng.randint(-8, 8) for _ in range(6)]:
        value = value_at(PiecewiseFunction(f), (t,))
        if value is None:
            assert not solvable(t)
        else:
            a, b = (z3.RealVal(str(v)) for v in value)
            assert solvable(t, x == a, y == b) and not solvable(t, z3.Or(x < a, z3.And(x == a, y < b)))


def least_for_two_coins(a, b, t):
    x = t * pow(a, -1, b) % b
    return (x, (t - a * x) // b) if a * x <= t else None


def test_two_long_coins_need_one_floor():
    a, b = 10**30 + 57, 7**35
    f = build(f"{a}x + {b}y = t and x, y >= 0", "x y", "t").lexmin()
    [(_, (x, _))] = f.pieces()
    assert str(x) == f"({pow(a, -1, b)}*t) % {b}"
    rng = random.Random(0)
    for t in [-1, 0, a * b - a - b, *[rng.randrange(a * b) for _ in range(20)]]:
        assert value_at(f, (t,)) == least_for_two_coins(a, b, t)


def test_three_coins_use_several_directions():
    a, b, c = 1009, 2347, 4111
    f = build(f"{a}x + {b}y + {c}z = t and x, y, z >= 0", "x y z", "t").lexmin()
    least, rng = least_payable([a, b, c]), random.Random(0)
    for t in [rng.randrange(10**k) for k in (4, 5, 6, 7, 8) for _ in range(30)]:
        expected = None
        if t >= least[t % a]:
            expected = next((x, *rest) for x in range(b) if (rest := least_for_two_coins(b, c, t - a * x)))
        assert value_at(f, (t,)) == expected


def test_a_long_knapsack():
    a, b = 10**8 + 7, 161803399
    f = build(f"{a}x + {b}y <= t and x, y >= 0", "x y", "t").maximum("1000x + 1619y")
    rng = random.Random(0)
    for t in [rng.randrange(10**k) for k in (9, 10, 11, 12) for _ in range(8)]:
        assert f(t) == max(1000 * ((t - b * y) // a) + 1619 * y for y in range(t // b + 1))


def test_translates_of_a_thin_triangle():
    rows = [(1000003, -999983, 600000), (-999979, 1000033, 500000), (-7, -9, 20)]
    text = [f"{a}*(x - s) + {b}*(y - t) < {c}" for a, b, c in rows]
    f, rng = build(text, "x y", "s t", real="s t").lexmin(), random.Random(0)
    for _ in range(30):
        s, t = (Fraction(rng.randint(-99, 99), 17) for _ in range(2))
        near = product(*[range(math.floor(u) - 4, math.floor(u) + 5) for u in (s, t)])
        inside = [(x, y) for x, y in near if all(a * (x - s) + b * (y - t) < c for a, b, c in rows)]
        assert value_at(f, (s, t)) == min(inside)


@pytest.mark.parametrize(
    ("text", "real", "expected"),
    [
        ("x >= 0 and 2x >= n and 6x <= 3n + 1", "", ["n/2 if n >= 0 and n % 2 == 0"]),
        ("3x = n + 1", "", ["(n + 1)/3 if n % 3 == 2"]),
        ("7x >= 8n", "", ["n + ceil(n/7)"]),
        ("x >= n and x >= 0 and x >= -5 and 2x >= n and n != 0", "", ["0 if n <= -1", "n if n >= 1"]),
        ("x = n and n != 3", "", ["n if n != 3"]),
        ("x = n", "n", ["n if n == floor(n)"]),
        ("x > n", "n", ["floor(n) + 1"]),
        ("x > n or x = n - 1", "x", ["n - 1"]),
        ("x >= n or x >= n + 1 or x = n + 7", "", ["n"]),
    ],
)
def test_results_read_like_mathematics(text, real, expected):
    lines = repr(build(text, "x", "n", real=real.split()).lexmin()).splitlines()[1:]
    assert [" ".join(line.split()) for line in lines] == expected


def test_the_greatest_of_several_parameters_has_one_cell_for_each():
    f = build("x >= a and x >= b and x >= c and x >= d", "x", "a b c d").lexmin()
    assert sorted(str(x) for _, (x,) in f.pieces()) == list("abcd") and " or " not in repr(f)


def test_a_system_without_a_least_solution_is_harmless_where_another_is_smaller():
    f = build("x = n and y = 0 or x = n + 1 and y <= 0", "x y", "n").lexmin()
    assert value_at(f, (3,)) == (3, 0)


@pytest.mark.parametrize(
    ("text", "real", "message"),
    [
        ("y = 0 and (x >= 0 or n = 17)", [], "at n = 17: x is unbounded below"),
        ("x = 0 and (y >= 0 or n = -4)", [], "at n = -4: with the unknowns before it at their least, y is unbounded"),
        ("y = 0 and 2x >= n and (2x > n or n != 3)", ["x"], "at n = 3: x comes arbitrarily close to 3/2"),
    ],
)
def test_parameters_without_a_least_solution_are_shown(text, real, message):
    with pytest.raises(ValueError, match=message):
        build(text, "x y", "n", real=real).lexmin()


def test_a_maximum_may_be_infinite_but_must_be_attained():
    f = build("x >= 0 and (x <= n or n % 3 = 0)", "x", "n").maximum("x/2")
    assert [value_at(f, (n,)) for n in (-3, -1, 0, 5)] == [Infinity, None, Infinity, Fraction(5, 2)]
    with pytest.raises(ValueError, match="at n = 4: it comes arbitrarily close to 8"):
        build("x <= n and (x < n or n != 4)", "x", "n", real="x").maximum("2x")
    assert build("x < n or x = n", "x", "n", real="x").maximum("x")(4) == 4


def test_sentences_without_parameters_unknowns_or_solutions():
    assert value_at(build("2x >= 1", "x").lexmin(), ()) == (1,)
    assert [value_at(build("n % 3 = 1", [], "n").lexmin(), (n,)) for n in (0, 1)] == [None, ()]
    nowhere = build("2x = 1", "x", "n").lexmin()
    assert nowhere.pieces() == [] and nowhere(0) is None and nowhere.domain().is_empty()


def test_the_time_limit_holds():
    coins = " + ".join(f"{10**20 + 7**k}*x{k}" for k in range(15, 21))
    names = [f"x{k}" for k in range(15, 21)]
    with pytest.raises(TimeLimitExceeded):
        build([f"{coins} = t", f"{', '.join(names)} >= 0"], names, "t").lexmin(time_limit=0.2)


def test_a_piece_that_two_others_cover_is_shared_out():
    f = build("3x + 5y <= t and x, y >= 0", "x y", "t").maximum("4x + 7y")
    assert len(f.pieces()) == 2
    assert all(f(t) == max(4 * ((t - 5 * y) // 3) + 7 * y for y in range(t // 5 + 1)) for t in range(40))
