"""Sentences as a certificate states them: lists and dictionaries, with numbers still ``int`` or ``Fraction``."""

from __future__ import annotations

from typing import Any

from ...model import formula
from ...model.formula import Declared, FormulaSentence
from ...model.problem import Rows
from ...model.questions import NamedProblem
from ...model.trees import Node, bottom_up

Statement = dict[str, Any]

# The checker recurses on a formula, with a few frames for each level of the highest tree that text can give.
CHECKER_FRAMES = 5000

_HEADS = {
    formula.Sum: "+",
    formula.Floor: "floor",
    formula.Ceil: "ceil",
    formula.Abs: "abs",
    formula.Min: "min",
    formula.Max: "max",
    formula.Not: "not",
    formula.And: "and",
    formula.Or: "or",
    formula.Implies: "implies",
}


def stated(sentence: NamedProblem | FormulaSentence) -> Statement:
    """Return a sentence of either kind, with nothing rewritten."""
    if isinstance(sentence, FormulaSentence):
        return {
            "forall": _declared(sentence.parameters),
            "exists": _declared(sentence.unknowns),
            "given": stated_tree(sentence.given),
            "body": stated_tree(sentence.body),
        }
    problem = sentence.problem
    return {
        "exists": list(sentence.exists),
        "forall": list(sentence.forall),
        "integer": list(problem.integer),
        "A": stated_rows(problem.A),
        "B": [list(b[1:]) for b in problem.rhs],
        "b0": [b[0] for b in problem.rhs],
        "domain": {key: stated_rows(getattr(problem, key)) for key in ("ieqs", "strict_ieqs", "eqns")},
    }


def stated_rows(rows: Rows) -> list[list[Any]]:
    """Return a matrix as lists."""
    return [list(row) for row in rows]


def stated_tree(root: Node) -> Any:
    """Return a term or a formula that has no quantifier and no conditional."""
    done: dict[int, Any] = {}
    for node, below in bottom_up(root):
        done[id(node)] = _stated_node(node, [done[id(child)] for child in below])
    return done[id(root)]


def _stated_node(node: Node, parts: list[Any]) -> Any:
    match node:
        case formula.Constant():
            return node.value
        case formula.Variable():
            return ["var", node.name]
        case formula.Scaled():
            return ["*", node.factor, *parts]
        case formula.FloorDivision():
            return ["//", *parts, node.divisor]
        case formula.Remainder():
            return ["%", *parts, node.divisor]
        case formula.Chain():
            return ["chain", parts[0], *[item for link in zip(node.signs, parts[1:]) for item in link]]
    return [_HEADS[type(node)], *parts]


def _declared(variables: tuple[Declared, ...]) -> list[list[str]]:
    return [[x.name, "integer" if x.integer else "real"] for x in variables]
