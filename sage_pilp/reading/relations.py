"""Read relations in named variables as formulas, sentences and objectives.

A relation is a string of the formula language, a symbolic relation, a triple such as
``(A*x, "<=", b)``, a constraint of a ``MixedIntegerLinearProgram``, or a whole such program.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from types import FrameType
from typing import Any, NamedTuple

import numpy
from sage.numerical.linear_functions import LinearConstraint, LinearFunction
from sage.numerical.mip import MIPVariable, MixedIntegerLinearProgram
from sage.structure.element import Expression, Matrix, Vector

from ..model.formula import SIGNS, And, Chain, Constant, Declared, Formula, FormulaSentence, Term
from ..model.linear import term_of as term_of_row
from ..model.problem import Row
from . import numbers, programs
from .caller import warn_of_dropped_parts
from .expressions import Scope, is_expression, of_columns, term_of
from .language import SYNONYMS, parse_formula
from .systems import linear_form, row_of
from .variables import Variables, read_variables

_SYMBOLIC = dict(zip((operator.le, operator.lt, operator.ge, operator.gt, operator.eq, operator.ne), SIGNS))
_SINGLE = (str, bool, Expression, LinearConstraint, LinearFunction, MIPVariable, MixedIntegerLinearProgram)


class Reading(NamedTuple):
    """A sentence, and its variables as the user gave them."""

    sentence: FormulaSentence
    unknowns: Variables
    parameters: Variables


def read_sentence(relations: Any, exists: Any, forall: Any, given: Any, real: Any, caller: FrameType | None) -> Reading:
    """Read the arguments of ``from_relations``. Warnings point at the frame ``caller``."""
    xs, us = read_variables(exists, "exists"), read_variables(forall, "forall")
    relations, given, both = _listed(relations, "relations"), _listed(given, "given"), us.joined(xs)
    program = _look_behind(relations + given, both, caller)
    if not set(us.names).isdisjoint(xs.names) or len(both.columns) < len(us.columns) + len(xs.columns):
        name = next(name for name in us.names_of(xs) if name in us.names)
        raise ValueError(f"{name} is in both exists and forall; keep it in one")
    reals = read_real(real, both, "exists or forall")
    cure = "add it to forall; a condition on an unknown belongs in relations"
    domain = _formulas(given, "given", Scope(set(us.names), us.columns, cure), False)
    body = _formulas(relations, "relations", Scope(set(both.names), both.columns, "add it to exists or forall"), False)
    if program is not None:
        if any(item is program for item in relations + given):
            # A parameter's bounds say where it ranges, and an unknown's are to be met.
            domain += programs.bounds(program, us.columns)
            body += programs.bounds(program, xs.columns)
            programs.warn_of_other_types(program, both, reals, caller)
        else:
            programs.warn_of_unused_bounds(program, both, And((*domain, *body)), caller)
    sentence = FormulaSentence(declared(us, reals), declared(xs, reals), And(tuple(domain)), And(tuple(body)))
    return Reading(sentence, xs, us)


def read_formula(
    items: Any, argument: str, variables: Variables, cure: str, caller: FrameType | None, real: Iterable[str] = ()
) -> Formula:
    """Read one relation or a list of them, for a set: strings may have quantifiers.

    ``cure`` ends the message for a variable that is not among ``variables``.
    """
    items = _listed(items, argument)
    program = _look_behind(items, variables, caller)
    parts = _formulas(items, argument, Scope(set(variables.names), variables.columns, cure), True)
    if program is not None:
        if any(item is program for item in items):
            parts += programs.bounds(program, variables.columns)
            programs.warn_of_other_types(program, variables, real, caller)
        else:
            programs.warn_of_unused_bounds(program, variables, And(tuple(parts)), caller)
    return parts[0] if len(parts) == 1 else And(tuple(parts))


def read_real(real: Any, variables: Variables, where: str) -> set[str]:
    """Read the names of the real ones among some variables, which the arguments ``where`` declare."""
    if type(real) in (list, tuple) and not real:
        return set()
    names = variables.names_of(read_variables(list(real) if isinstance(real, (set, frozenset)) else real, "real"))
    for name in sorted(set(names).difference(variables.names)):
        raise ValueError(f"real names {name}, which is not in {where}; declare it there")
    return set(names)


def declared(variables: Variables, real: set[str]) -> tuple[Declared, ...]:
    """Return variables with their types."""
    return tuple([Declared(name, name not in real) for name in variables.names])


def read_term(item: Any, argument: str, variables: Variables, what: str, caller: FrameType | None = None) -> Term:
    """Read a term in some variables, or the list of their coefficients. ``what`` they are is a plural noun."""
    if not is_expression(item):
        d = len(variables.names)
        return term_of_row((0, *numbers.vector(item, argument, d, f"there are {d} {what}")), variables.names)
    if not isinstance(item, str):
        _look_behind([item], variables, caller)
    scope = Scope(set(variables.names), variables.columns, f"use only the {what}")
    return term_of(item, f"{argument}, {numbers.quoted(item)},", scope)


def read_form(item: Any, argument: str, variables: Variables, what: str, caller: FrameType | None = None) -> Row:
    """Read a linear term, as :func:`read_term` does, and return ``(c, a_1, ..., a_d)``."""
    if not is_expression(item):
        d = len(variables.names)
        return (0, *numbers.vector(item, argument, d, f"there are {d} {what}"))
    form = linear_form((1, read_term(item, argument, variables, what, caller)))
    if form is None:
        raise ValueError(
            f"{argument} is {numbers.quoted(item)}, which is not linear; "
            f"add one more to the {what}, equal to this term, and give that"
        )
    return row_of(form, variables.names)


def _look_behind(items: list[Any], variables: Variables, caller: FrameType | None) -> Any:
    """Check what Sage's objects do not show, and return their linear program if they have one."""
    if not variables.columns and all([type(item) is str for item in items]):
        return None
    nearby = warn_of_dropped_parts(items, caller)
    whole = any(isinstance(item, MixedIntegerLinearProgram) for item in items)
    return programs.program_of(variables, items, nearby, caller) if variables.columns or whole else None


def _listed(items: Any, argument: str) -> list[Any]:
    if items is None:
        return []
    if type(items) is list and len(items) != 3:
        return items
    return [items] if isinstance(items, _SINGLE) or _sign_of(items) else numbers.entries(items, argument, "a list")


def _sign_of(item: Any) -> str | None:
    """Return the sign of a triple ``(left, sign, right)``, or ``None`` for anything else."""
    listed = isinstance(item, (tuple, list)) and not numbers.is_counterexample(item)
    if listed and len(item) == 3 and isinstance(item[1], str):
        sign = SYNONYMS.get(item[1], item[1])
        return sign if sign in SIGNS else None
    return None


def _formulas(items: list[Any], argument: str, scope: Scope, quantifiers: bool) -> list[Formula]:
    found: list[Formula] = []
    for i, item in enumerate(items):
        place = f"{argument}[{i}], {numbers.quoted(item)},"
        if isinstance(item, str):
            found.append(parse_formula(item, place, scope.names, scope.cure, quantifiers))
        else:
            found += _chains(item, place, scope)
    return found


def _chains(item: Any, place: str, scope: Scope) -> Sequence[Chain]:
    """Read a relation that is no string."""
    if isinstance(item, Expression) and item.is_relational():
        return [Chain(tuple([term_of(x, place, scope) for x in item.operands()]), (_SYMBOLIC[item.operator()],))]
    if isinstance(item, LinearConstraint):
        sides = tuple([term_of(side, place, scope) for side in item])
        return [Chain(sides, ("==" if item.is_equation() else "<=",) * (len(sides) - 1))]
    if isinstance(item, MixedIntegerLinearProgram):
        return [chain for row in item.constraints() for chain in _of_row(row, place, scope)]
    if sign := _sign_of(item):
        return _entrywise(item[0], sign, item[2], place, scope)
    if isinstance(item, tuple) and len(item) == 3 and isinstance(item[1], tuple) and len(item[1]) == 2:
        return _of_row(item, place, scope)
    if isinstance(item, (bool, numpy.bool_)):
        raise ValueError(
            f"{place} is not a linear relation: Python has already decided it, as it does for polynomials, "
            'vectors and "not"; write a string, or a triple such as (A*x, "<=", b)'
        )
    raise ValueError(f"{place} is not a linear relation; compare sums of variables with <=, <, ==, !=, > or >=")


def _of_row(row: tuple[Any, Any, Any], place: str, scope: Scope) -> list[Chain]:
    """Read ``(lower, (columns, coefficients), upper)``, as a linear program lists its constraints."""
    term = of_columns(zip(*row[1]), place, scope)
    lower, upper = (None if x is None else Constant(programs.coefficient(x, place)) for x in row[::2])
    if lower is not None and lower == upper:
        return [Chain((term, lower), ("==",))]
    return [Chain((term, bound), (sign,)) for bound, sign in ((lower, ">="), (upper, "<=")) if bound is not None]


def _entrywise(left: Any, sign: str, right: Any, place: str, scope: Scope) -> list[Chain]:
    """Compare two vectors entry by entry, or each entry of one with a single term."""
    sides = [x.list() if isinstance(x, (Vector, Matrix)) else x for x in (left, right)]
    lengths = {len(x) for x in sides if isinstance(x, (list, tuple, numpy.ndarray))}
    if len(lengths) > 1:
        raise ValueError(f"{place} compares {len(sides[0])} entries with {len(sides[1])}; give as many on each side")
    length = max(lengths, default=1)
    lefts, rights = (x if isinstance(x, (list, tuple, numpy.ndarray)) else [x] * length for x in sides)
    return [Chain((term_of(s, place, scope), term_of(t, place, scope)), (sign,)) for s, t in zip(lefts, rights)]
