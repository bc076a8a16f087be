"""A sentence as SMT-LIB 2 text."""

from __future__ import annotations

import re
from collections.abc import Sequence

from sage.rings.integer import Integer

from ..kernel.forms import cleared
from ..model.problem import Problem, Row
from .printing import numbered


def negation(problem: Problem, exists: Sequence[str], forall: Sequence[str]) -> str:
    """Return a script that is unsatisfiable exactly when the sentence holds.

    A prefix keeps the user's names from meaning anything to a solver. If one of them is more
    than letters, digits and underscores, all are numbered instead.
    """
    names = [*forall, *exists]
    if not all(re.fullmatch(r"\w+", name, re.ASCII) for name in names):
        names = [*numbered("u", problem.d), *numbered("x", problem.n)]
    symbols = [f"v_{name}" for name in names]
    sorts = ["Int" if j in problem.integer or j >= problem.d else "Real" for j in range(len(names))]
    mixed = "Real" in sorts
    terms = [f"(to_real {symbol})" if mixed and sort == "Int" else symbol for symbol, sort in zip(symbols, sorts)]

    def numeral(k: int) -> str:
        return f"(- {numeral(-k)})" if k < 0 else f"{Integer(k)!s}{'.0' if mixed else ''}"

    def atom(sign: str, row: Row) -> str:
        constant, *linear = cleared(row)[1]
        products = [term if k == 1 else f"(* {numeral(k)} {term})" for k, term in zip(linear, terms) if k]
        return f"({sign} {_joined('+', products, numeral(0))} {numeral(-constant)})"

    body = _joined("and", [atom(">=", (*b, *(-x for x in a))) for a, b in zip(problem.A, problem.rhs)], "true")
    bound = " ".join(f"({symbol} Int)" for symbol in symbols[problem.d :])
    domain = ((">=", problem.ieqs), (">", problem.strict_ieqs), ("=", problem.eqns))
    script = [
        "; unsat: the sentence holds. sat: a model is a counterexample.",
        f"(set-logic {'ALL' if mixed else 'LIA'})",
        *[f"(declare-const {symbol} {sort})" for symbol, sort in zip(symbols[: problem.d], sorts)],
        *[f"(assert {atom(sign, row)})" for sign, rows in domain for row in rows],
        f"(assert (forall ({bound}) (not {body})))" if bound else f"(assert (not {body}))",
        "(check-sat)",
    ]
    return "\n".join(script) + "\n"


def _joined(operator: str, operands: list[str], neutral: str) -> str:
    return f"({operator} {' '.join(operands)})" if len(operands) > 1 else operands[0] if operands else neutral
