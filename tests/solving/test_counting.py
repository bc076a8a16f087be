"""Counts and listings of sets, against enumeration and isl."""

from itertools import islice, product
from random import Random

import pytest

from sage_pilp.kernel.budget import Budget
from sage_pilp.model.formula import Declared, DefinedSet
from sage_pilp.reading.language import parse_formula
from sage_pilp.solving.counting import cardinality, points


def the_set(names, text, real=""):
    variables = tuple(Declared(name, name not in real) for name in names)
    return DefinedSet(variables, parse_formula(text, "condition", names, quantifiers=True))


def random_condition(random, names, depth):
    """Return a text that Python reads as we do."""
    if depth:
        left, right = (random_condition(random, names, random.randrange(depth)) for _ in range(2))
        return f"{random.choice(['', '', 'not '])}({left} {random.choice(['and', 'or'])} {right})"
    first, second = (" + ".join(f"{random.randint(-4, 4)}*{x}" for x in names) for _ in range(2))
    k = random.randint(2, 7)
    term = random.choice([first, f"({first}) % {k}", f"({first}) // {k} + {second}", f"abs({first})"])
    return f"{term} {random.choice(['<', '<=', '>=', '==', '!='])} {random.randint(-2, 4)}"


@pytest.mark.parametrize(("names", "radius", "cases"), [("x", 30, 25), ("xy", 9, 25), ("xyz", 4, 8)])
def test_finite_sets_against_enumeration(names, radius, cases):
    random = Random(names)
    for _ in range(cases):
        text = random_condition(random, names, 2)
        holds = eval(f"lambda {', '.join(names)}: {text}")
        expected = [x for x in product(range(-radius, radius + 1), repeat=len(names)) if holds(*x)]
        X = the_set(names, " and ".join([text, *(f"{-radius} <= {x} <= {radius}" for x in names)]))
        assert cardinality(X, Budget()) == len(expected), text
        assert list(points(X, Budget())) == expected, text


def test_infinite_sets_come_small_points_first():
    random, infinite = Random(5), 0
    for _ in range(12):
        text = random_condition(random, "xy", 1)
        holds, X = eval(f"lambda x, y: {text}"), the_set("xy", text)
        if cardinality(X, Budget()) is None:
            infinite += 1
            near = [x for x in product(range(-4, 5), repeat=2) if holds(*x)]
            near.sort(key=lambda x: max(map(abs, x)))
            *listed, following = islice(points(X, Budget()), len(near) + 1)
            assert listed == near and max(map(abs, following)) > 4, text
    assert infinite > 5


def test_projections_and_their_complements_against_isl():
    isl, random = pytest.importorskip("islpy"), Random(6)
    for _ in range(12):
        rows = [" + ".join(f"{random.randint(-7, 7)}*{x}" for x in "xyab") for _ in range(3)]
        body = f"0 <= a <= 9 and {rows[0]} = 1 and {rows[1]} <= 9 and {rows[2]} >= -30"
        text = f"-12 <= x <= 12 and -12 <= y <= 12 and {random.choice(['', 'not'])} (exists a, b: {body})"
        theirs = isl.Set(f"{{ [x, y] : {text} }}")
        assert cardinality(the_set("xy", text), Budget()) == theirs.count_val().to_python(), text


def test_a_huge_set_starts_at_once():
    X = the_set("xy", "0 <= x < 10^20 and 0 <= y < 3*10^20 and (x + y) % 3 == 1")
    assert cardinality(X, Budget()) == 10**40
    assert list(islice(points(X, Budget()), 3)) == [(0, 1), (0, 4), (0, 7)]


@pytest.mark.parametrize(
    ("names", "real", "text", "answer"),
    [
        ("", "", "1 < 2", 1),
        ("", "", "2 < 1", 0),
        ("x", "x", "0 < x < 1/1000", None),
        ("x", "x", "0 <= x <= 1 and 0 >= x", 1),
        ("x", "x", "0 <= x < 10^20 and floor(3*x) == 3*x", 3 * 10**20),
        ("x", "x", "floor(x) == x", None),
        ("xy", "y", "0 <= x <= 9 and 7*y == x", 10),
        ("xy", "y", "0 <= 2*x <= 1 and 0 <= y <= x", 1),
        ("xy", "y", "0 <= x <= 1 and 0 <= y <= x", None),
        ("xy", "xy", "abs(x) == 1/2 and abs(x + y) == 1/3", 4),
        ("x", "x", "exists a, b: 0 <= a <= 5 and 0 <= b <= 5 and x == a/2 + b/3", 24),
    ],
)
def test_sets_with_real_variables_or_none(names, real, text, answer):
    assert cardinality(the_set(names, text, real), Budget()) == answer
