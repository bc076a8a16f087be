"""Warnings of what Python and Sage drop from symbolic relations before a call sees them."""

import subprocess
import sys
import warnings

import pytest
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.numerical.mip import MixedIntegerLinearProgram
from sage.repl.preparse import preparse
from sage.rings.integer import Integer
from sage.symbolic.ring import SR

from sage_pilp import PILPSentence

x, y, t = SR.var("x y t")
NAMES = {"x": x, "y": y, "t": t, "xs": [x, y], "v": vector([x, y]), "coins": [3, 5], "n": 3}
NAMES |= {"A": matrix([[-1, 0], [0, -1]]), "b": vector([0, 0]), "c": vector([3, 5]), "vector": vector}
NAMES |= {"F": PILPSentence.from_relations, "Integer": Integer, "first": x >= 0, "second": y >= 0}
NAMES |= {"capped": [x, 3], "pairs": [(x, 3), (y, 5)]}
NAMES |= {"found": PILPSentence.from_relations("2x == t", "x", "t").counterexample()}
CHAIN, CONNECTIVE, EXTREMUM, VECTORS = "only one link", "only one side", "min and max", "only one entry"

LOSSES = [
    ("[0 <= x <= t]", CHAIN),
    ("[0 <= w <= 5 for w in xs]", CHAIN),
    ("[0 <= xs[i] <= 5 for i in range(2)]", CHAIN),
    ("[0 <= w <= a for a, w in zip(coins, xs)]", CHAIN),
    ("[x >= 0 and y >= 0]", CONNECTIVE),
    ("[t >= 8 or t <= -20]", CONNECTIVE),
    ("[x >= 0 and y >= 0 or t >= 0]", CONNECTIVE),
    ("[first and second]", CONNECTIVE),
    ("[w >= 0 and w <= 5 for w in xs]", CONNECTIVE),
    ("list(w == 0 or w == 5 for w in xs)", CONNECTIVE),
    ("[(x if x >= 0 else -x) <= t]", CONNECTIVE),
    ("[min(x, y) >= 0]", EXTREMUM),
    ("[max(xs) <= t]", EXTREMUM),
    ("[2 * max(x + 1, 0) <= t]", EXTREMUM),
    ("[max(abs(w) for w in xs) <= t]", EXTREMUM),
    ("[max(capped) <= t]", EXTREMUM),
    ("[max([x, 3]) <= t]", EXTREMUM),
    ("[min(w, 3) <= t for w in xs]", EXTREMUM),
    ("[3 * x + 5 * y == t, vector([x, y]) >= 0]", VECTORS),
    ("[A * vector([x, y]) <= vector([0, 0])]", VECTORS),
    ("[A * v <= b]", VECTORS),
    ("A * v - b <= 0", VECTORS),
    ("[2 * v >= b]", VECTORS),
    ("[(x, y) >= (0, 0)]", VECTORS),
    ("[xs >= [0, 0]]", VECTORS),
    ("[vector([2 * w for w in xs]) >= 0]", VECTORS),
]
HONEST = [
    "[w <= min(a, 4) for w, a in [(x, 3), (y, 5)] if a > 0]",
    "[w <= min(a, 4) for w, a in list(pairs)] + [x <= max(capped[1], 2)]",
    "[max(xs, key=str) <= t, min([x, y], key=lambda w: str(w)) <= t]",
    "[x <= max(found[t], 3), y <= min(found['t'], 3)]",
    "[c * v == t, v[0] >= 0, (A * v)[1] <= b[1], sum(v) <= t]",
    "[vector([3, 5]) * vector([x, y]) == t, c.dot_product(v) >= 0]",
    "[a * v <= z for a, z in zip(A, b)]",
    "[A[i] * v <= b[i] for i in range(2) if 0 <= i < n]",
    "[min(coins) * x + max(n, len(xs)) * y == t]",
    "[min(a, 4) * w >= 0 for a, w in zip(coins, xs)]",
    "[w >= 0 for w in xs if w != x]",
    "[x >= 0 if n > 2 and n < 9 else y >= 0]",
    "n > 2 and [x >= 0] or [y >= 0]",
    "[(A * v, '<=', b), 'x >= 0 or y >= 0']",
    "[sum(a * w for a, w in zip(coins, xs)) == t] + [w >= 0 for w in xs]",
]
DEFAULTS = ", ".join(f"{name}={name}" for name in NAMES)
SETTINGS = {
    "script": "F({}, [x, y], [t])",
    "function": f"def f({DEFAULTS}):\n    return F(\n{{}},\n[x, y], forall=[t])\nf()",
    "earlier": "other = 0 <= x <= y\nrelations = {}\nk = 1\nF(relations, [x, y], [t])",
}


def warnings_of(code, **names):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        exec(compile(code, "<typed>", "exec"), NAMES | names)
    assert all(w.filename == "<typed>" for w in caught)
    return [str(w.message) for w in caught]


def everywhere(relations):
    codes = [setting.format(relations) for setting in SETTINGS.values()]
    return [warnings_of(code) for code in (*codes, preparse(codes[0]))]


@pytest.mark.parametrize(("relations", "message"), LOSSES)
def test_a_loss_is_warned_of(relations, message):
    assert [[message in text for text in found] for found in everywhere(relations)] == [[True]] * 4


@pytest.mark.parametrize("relations", HONEST)
def test_honest_code_gets_no_warning(relations):
    assert everywhere(relations) == [[]] * 4


@pytest.mark.parametrize(
    "step", ["r += [0 <= y <= 5]", "r.append(0 <= y <= 5)", "for w in xs: r.extend([0 <= w <= 5])"]
)
def test_a_list_that_grows(step):
    (message,) = warnings_of(f"r = [x >= 0]\n{step}\nr += [t >= 0]\nF(r, [x, y], [t])")
    assert CHAIN in message and not warnings_of(f"r = []\n{step}\nr = [t >= 0]\nF(r, [x, y], [t])")


def test_the_domain_the_objective_and_linear_programs():
    assert CONNECTIVE in warnings_of("F(['x == t'], [x], [t], t >= 8 or t <= -20)")[0]
    assert EXTREMUM in warnings_of("F([x == t], [x], [t, y]).supremum(min(t, y))")[0]
    k = MixedIntegerLinearProgram(solver="PPL").new_variable()
    assert not warnings_of("F([0 <= k[0] <= 4], k)", k=k)


def test_the_safe_way_gives_the_right_answer():
    v, A = NAMES["v"], NAMES["A"]
    for signs in ([(v, ">=", 0)], [(A * v, "<=", [0, 0])], ["x, y >= 0"]):
        S = PILPSentence.from_relations([3 * x + 5 * y == t, *signs], [x, y], [t], [t >= 1])
        assert S.supremum(t) == 7


def test_each_input_at_the_sage_prompt_is_warned_of():
    script = (
        "import sage_pilp, sys\n"
        "from sage.repl.interpreter import get_test_shell\n"
        "shell = get_test_shell()\n"
        "for line in sys.stdin: shell.run_cell(line, store_history=True)"
    )
    lines = [
        "from sage_pilp import *; from sage.symbolic.ring import SR; from sage.rings.integer import Integer",
        "from sage.modules.free_module_element import vector; x, y, t = SR.var('x y t')",
        *["S = PILPSentence.from_relations([3*x + 5*y == t, vector([x, y]) >= 0], [x, y], [t])"] * 2,
        *["bool(S)"] * 2,
    ]
    result = subprocess.run([sys.executable, "-c", script], input="\n".join(lines), capture_output=True, text=True)
    shown = result.stdout + result.stderr
    assert (shown.count(VECTORS), shown.count("call its decide()")) == (2, 2), shown
