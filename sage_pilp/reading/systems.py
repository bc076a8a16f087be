"""Recognise the formulas that are one system of linear relations, and give them their matrix."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import gcd

from ..kernel.forms import cleared
from ..model.formula import And, Chain, Constant, Formula, FormulaSentence, Scaled, Sum, Term, Variable
from ..model.problem import Number, Problem, Row
from .terms import plain

# The coefficient of each variable. The constant has the key ``None``.
Linear = dict[str | None, Number]


def conjuncts(formula: Formula) -> Iterator[Formula]:
    """Yield, from left to right, the parts that ``and`` joins at any depth."""
    pending = [formula]
    while pending:
        part = pending.pop()
        if type(part) is And:
            pending += reversed(part.parts)
        else:
            yield part


def linear_form(*multiples: tuple[Number, Term]) -> Linear | None:
    """Return the sum of multiples of terms, or ``None`` if one has a rounding or a case."""
    form: Linear = {}
    pending = list(multiples)
    while pending:
        k, term = pending.pop()
        if type(term) is Variable:
            form[term.name] = form.get(term.name, 0) + k
        elif type(term) is Constant:
            form[None] = form.get(None, 0) + k * term.value
        elif type(term) is Scaled:
            pending.append((k * term.factor, term.term))
        elif type(term) is Sum:
            pending += [(k, summand) for summand in term.terms]
        else:
            return None
    return form


def links(chain: Chain) -> list[tuple[Linear, str]] | None:
    """Return each link as a form and its relation ``>=``, ``>`` or ``==`` to 0; or ``None`` if one is not so."""
    found = []
    for left, sign, right in zip(chain.terms, chain.signs, chain.terms[1:]):
        form = linear_form((1, left), (-1, right)) if sign[0] == ">" else linear_form((1, right), (-1, left))
        if form is None or sign == "!=":
            return None
        found.append((form, sign.replace("<", ">")))
    return found


def row_of(form: Linear, names: Sequence[str]) -> Row:
    """Return ``(c, a_1, ..., a_d)``."""
    return tuple([plain(form.get(key, 0)) for key in (None, *names)])


def problem_of(sentence: FormulaSentence) -> Problem | None:
    """Return a sentence as ``A x <= b(u)`` over a polyhedron, or ``None`` if it is not of that kind."""
    if not all([x.integer for x in sentence.unknowns]):
        return None
    body = _system(sentence.body)
    given = None if body is None else _system(sentence.given)
    if body is None or given is None:
        return None
    parameters, d = [u.name for u in sentence.parameters], len(sentence.parameters)
    names, reals = (
        parameters + [x.name for x in sentence.unknowns],
        [u.name for u in sentence.parameters if not u.integer],
    )
    rows: list[Row] = []
    for form, sign in body:
        row = row_of(form, names)
        if sign == ">":
            if any(form.get(name) for name in reals):
                return None
            row = _tightened(row)
        rows += [row, tuple([-x for x in row])] if sign == "==" else [row]
    domain: dict[str, list[Row]] = {">=": [], ">": [], "==": []}
    for form, sign in given:
        domain[sign].append(row_of(form, parameters))
    return Problem(
        n=len(sentence.unknowns),
        d=d,
        A=tuple([tuple([-x for x in row[d + 1 :]]) for row in rows]),
        rhs=tuple([row[: d + 1] for row in rows]),
        ieqs=tuple(domain[">="]),
        strict_ieqs=tuple(domain[">"]),
        eqns=tuple(domain["=="]),
        integer=tuple([j for j, u in enumerate(sentence.parameters) if u.integer]),
    )


def _system(formula: Formula) -> list[tuple[Linear, str]] | None:
    found = []
    for part in conjuncts(formula):
        more = links(part) if type(part) is Chain else None
        if more is None:
            return None
        found += more
    return found


def _tightened(row: Row) -> Row:
    """Turn ``row > 0`` on integer variables into ``row >= 0``: an integer above ``-c`` is at least ``1 - c``."""
    constant, *linear = cleared(row)[1]
    g = gcd(*linear) or 1
    return ((constant - 1) // g, *(x // g for x in linear))
