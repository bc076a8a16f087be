"""Read a sentence from linear relations in named variables.

A relation is symbolic, a constraint of a ``MixedIntegerLinearProgram``, or a string. Strings
are parsed and never evaluated. Sage's symbolic ring is never imported here.
"""

from __future__ import annotations

import ast
import dis
import operator
import warnings
from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from math import gcd
from types import CodeType, FrameType
from typing import Any

from sage.numerical.linear_functions import LinearConstraint, LinearFunction
from sage.numerical.mip import MIPVariable
from sage.structure.element import Expression

from ..kernel.forms import cleared
from ..model.problem import Number, Problem, Row
from . import numbers

# A key is the name of a variable, or its number in a linear program; the constant has the key None.
Key = str | int | None
Linear = dict[Key, Number]

_SYMBOLIC = {operator.le: "<=", operator.lt: "<", operator.ge: ">=", operator.gt: ">", operator.eq: "=="}
_WRITTEN = {ast.LtE: "<=", ast.Lt: "<", ast.GtE: ">=", ast.Gt: ">", ast.Eq: "=="}


def read_sentence(
    relations: Any, exists: Any, forall: Any, given: Any, real: Any, caller: FrameType | None
) -> tuple[Problem, tuple[str, ...], tuple[str, ...]]:
    """Return the sentence, the names of its unknowns, and those of its parameters."""
    xs, us, reals = _variables(exists, "exists"), _variables(forall, "forall"), _variables(real, "real")
    for key, name in xs.items():
        if key in us or name in us.values():
            raise ValueError(f"{name} is in both exists and forall; keep it in one")
    for key, name in reals.items():
        if key not in us:
            raise ValueError(f"real names {name}, which is not in forall; only parameters can be real")
    relations, given = _listed(relations, "relations"), _listed(given, "given")
    if caller and any(isinstance(item, Expression) for item in relations + given):
        _warn_of_chains(caller)
    domain: dict[str, list[Row]] = {">=": [], ">": [], "==": []}
    for _, form, sign in _forms(given, "given", us, "forall"):
        domain[sign].append(_row(form, us))
    rows: list[Row] = []
    for place, form, sign in _forms(relations, "relations", us | xs, "exists or forall"):
        row = _row(form, us | xs)
        if sign == ">":
            if any(form.get(key) for key in reals):
                raise ValueError(f"{place} is strict in a real parameter, which A x <= b cannot say; make it weak")
            row = _tightened(row)
        rows += [row, tuple(-x for x in row)] if sign == "==" else [row]
    d = len(us)
    problem = Problem(
        len(xs),
        d,
        tuple(tuple(-x for x in row[d + 1 :]) for row in rows),
        tuple(row[: d + 1] for row in rows),
        tuple(domain[">="]),
        tuple(domain[">"]),
        tuple(domain["=="]),
        tuple(j for j, key in enumerate(us) if key not in reals),
    )
    return problem, tuple(xs.values()), tuple(us.values())


def _listed(items: Any, name: str) -> list[Any]:
    single = isinstance(items, (str, Expression, LinearConstraint, LinearFunction, MIPVariable))
    return [items] if single else numbers.entries(items, name, "a list")


def _variables(items: Any, argument: str) -> dict[Key, str]:
    """Return the name of each key. A whole ``MIPVariable`` stands for the components that have been used."""
    found: list[tuple[Key, str]] = []
    for item in _listed(items, argument):
        if isinstance(item, MIPVariable):
            columns = [next(iter(component.dict())) for component in item.values()]
            found += [(int(j), item.mip().get_backend().col_name(j) or f"x_{j}") for j in columns]
        elif isinstance(item, LinearFunction) and list(item.dict().values()) == [1] and -1 not in item.dict():
            found.append((int(next(iter(item.dict()))), str(item)))
        elif (isinstance(item, Expression) and item.is_symbol()) or (isinstance(item, str) and item.isidentifier()):
            found.append((str(item), str(item)))
        else:
            raise TypeError(
                f"{argument} holds {numbers.quoted(item)}, which is not a variable; give variables or names"
            )
    for k, (key, name) in enumerate(found):
        if any(key == other or name == its_name for other, its_name in found[:k]):
            raise ValueError(f"{argument} holds {name} twice; list it once")
    return dict(found)


def _row(form: Linear, variables: dict[Key, str]) -> Row:
    return tuple(numbers.number(form.get(key, 0), "") for key in (None, *variables))


def _tightened(row: Row) -> Row:
    """Turn ``row > 0`` on integer variables into ``row >= 0``."""
    constant, *linear = cleared(row)[1]
    g = gcd(*linear) or 1
    return ((constant - 1) // g, *(x // g for x in linear))


def _forms(items: list[Any], argument: str, known: dict[Key, str], where: str) -> Iterator[tuple[str, Linear, str]]:
    """Yield a quotation, a form and its relation to 0 for each link of each relation."""
    for i, item in enumerate(items):
        place = f"{argument}[{i}], {numbers.quoted(item)},"
        sides, signs = _chain(item, place)
        for (left, right), sign in zip(pairwise(sides), signs):
            form = _sum(right, _scaled(left, -1)) if sign in ("<=", "<", "==") else _sum(left, _scaled(right, -1))
            for key in form.keys() - {None, *known}:
                name = key if isinstance(key, str) else f"x_{key}"
                raise ValueError(f"{place} has the variable {name}, which is not declared for it; add it to {where}")
            yield place, form, sign.replace("<", ">")


def _chain(item: Any, place: str) -> tuple[list[Linear], list[str]]:
    """Return the sides of a relation, and the signs between them."""
    if isinstance(item, LinearConstraint):
        sides = [_of_program(side, place) for side in item]
        return sides, ["==" if item.is_equation() else "<="] * (len(sides) - 1)
    if isinstance(item, Expression) and item.is_relational() and item.operator() in _SYMBOLIC:
        return [_of_symbolic(side, place) for side in item.operands()], [_SYMBOLIC[item.operator()]]
    if isinstance(item, str):
        text = item.strip()
        try:
            tree = ast.parse(text, mode="eval").body
            if isinstance(tree, ast.Compare) and all(type(sign) in _WRITTEN for sign in tree.ops):
                sides = [_of_text(side, text, place) for side in (tree.left, *tree.comparators)]
                return sides, [_WRITTEN[type(sign)] for sign in tree.ops]
        except (SyntaxError, RecursionError, MemoryError):
            pass
    raise ValueError(f"{place} is not a linear relation; compare sums of variables with <=, <, ==, > or >=")


def _of_program(function: Any, place: str) -> Linear:
    form: Linear = {}
    for j, k in function.dict().items():
        if not function.parent().base_ring().is_exact() and abs(k) >= 2**53:
            raise ValueError(f"{place} has the coefficient {k}, which the solver has rounded; use solver='PPL'")
        form[None if j < 0 else int(j)] = numbers.number(k, f"in {place} a coefficient (exact with solver='PPL')")
    return form


def _of_symbolic(term: Any, place: str) -> Linear:
    if term.is_symbol():
        return {str(term): 1}
    if not term.variables():
        return {None: numbers.number(term, f"in {place} a coefficient")}
    operation = getattr(term.operator(), "__name__", "")
    if operation not in ("add_vararg", "mul_vararg"):
        raise _nonlinear(str(term), place)
    operands = [_of_symbolic(operand, place) for operand in term.operands()]
    return reduce(_sum if operation == "add_vararg" else lambda f, g: _product(f, g, str(term), place), operands)


def _of_text(node: ast.expr, text: str, place: str) -> Linear:
    source = ast.get_source_segment(text, node) or text
    if isinstance(node, ast.Name):
        return {source: 1}
    if isinstance(node, ast.Constant):
        return {None: numbers.number(source, f"in {place} a coefficient")}
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, (ast.UAdd, ast.USub)):
        return _scaled(_of_text(node.operand, text, place), -1 if isinstance(node.op, ast.USub) else 1)
    if isinstance(node, ast.BinOp):
        left, right = _of_text(node.left, text, place), _of_text(node.right, text, place)
        if isinstance(node.op, (ast.Add, ast.Sub)):
            return _sum(left, _scaled(right, -1 if isinstance(node.op, ast.Sub) else 1))
        if isinstance(node.op, ast.Mult):
            return _product(left, right, source, place)
        if isinstance(node.op, ast.Div) and set(right) == {None} and right[None]:
            return _scaled(left, Fraction(1, right[None]))
    raise _nonlinear(source, place)


def _nonlinear(term: str, place: str) -> ValueError:
    return ValueError(f"{place} has the term {term}, which is not linear; use rational multiples of variables only")


def _sum(f: Linear, g: Linear) -> Linear:
    return {key: f.get(key, 0) + g.get(key, 0) for key in f | g}


def _scaled(f: Linear, k: Number) -> Linear:
    return {key: k * x for key, x in f.items()}


def _product(f: Linear, g: Linear, term: str, place: str) -> Linear:
    for constant, other in ((f, g), (g, f)):
        if set(constant) == {None}:
            return _scaled(other, constant[None])
    raise _nonlinear(term, place)


def _warn_of_chains(caller: FrameType) -> None:
    """Warn if the call itself spells a chain such as ``0 <= x <= 5``.

    With symbolic variables Python keeps one link of it and drops the others, before this
    package sees anything. Only the caller's code still shows that there were more.
    """

    def chains(code: CodeType) -> Iterator[dis.Positions]:
        for first, second in pairwise(dis.get_instructions(code)):
            if (first.opname, first.arg, second.opname) == ("COPY", 2, "COMPARE_OP") and second.positions:
                yield second.positions
        for constant in code.co_consts:
            if isinstance(constant, CodeType):
                yield from chains(constant)

    first, last, *_ = list(caller.f_code.co_positions())[caller.f_lasti // 2]
    if first and last and any(first <= (chain.lineno or 0) <= last for chain in chains(caller.f_code)):
        warnings.warn(
            "Python keeps only one link of a chain such as 0 <= x <= 5 in symbolic variables; "
            'write two relations, or the string "0 <= x <= 5"',
            stacklevel=4,
        )
