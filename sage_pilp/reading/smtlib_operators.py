"""The functions of SMT-LIB's theories Core, Ints and Reals, as far as they are linear."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import Enum
from itertools import combinations, pairwise
from math import log2
from typing import Any, NamedTuple

from ..model.formula import FALSE, TRUE, And, Chain, Conditional, Constant, Formula, Implies, Not, Or, Scaled, Term
from ..model.problem import Number
from . import terms
from .language import MOST_LINKS
from .term_parser import MOST_POWER_DIGITS


class Sort(Enum):
    """The sorts of linear arithmetic."""

    BOOL = "Bool"
    INT = "Int"
    REAL = "Real"


class Value(NamedTuple):
    """A formula, of the sort ``BOOL``, or a term."""

    node: Any
    sort: Sort


class Refusal(Exception):
    """An application has no meaning here. Its arguments are a clause that says why, and the cure."""


class Operator(NamedTuple):
    """A function of a theory."""

    build: Callable[..., Any]  # Makes the result from the nodes of the arguments.
    takes: Sort  # An integer may stand for a real.
    gives: Sort | None  # ``None`` is the widest sort among the arguments.
    least: int = 1  # Arguments.
    is_variadic: bool = True


def apply(name: str, arguments: Sequence[Value]) -> Value:
    """Return the value of a function in ``NAMES``."""
    if name == "ite":
        return _ite(arguments)
    are_formulas = name in _ON_FORMULAS and bool(arguments) and arguments[0].sort is Sort.BOOL
    operator = _ON_FORMULAS[name] if are_formulas else _OPERATORS[name]
    if len(arguments) < operator.least or (len(arguments) > operator.least and not operator.is_variadic):
        wanted = f"{operator.least}{' or more' * operator.is_variadic}"
        raise Refusal(f"which has {len(arguments)} arguments", f"give {name} {wanted}")
    for argument in arguments:
        check_sort(argument, operator.takes)
    return Value(operator.build(*[argument.node for argument in arguments]), operator.gives or _widest(arguments))


def divisible(divisor: Value, argument: Value) -> Value:
    """Return the value of ``((_ divisible k) t)``."""
    return apply("=", [apply("mod", [argument, divisor]), Value(Constant(0), Sort.INT)])


def check_sort(value: Value, wanted: Sort) -> None:
    """Refuse a value that cannot stand where a sort is wanted."""
    if value.sort is not wanted and (value.sort, wanted) != (Sort.INT, Sort.REAL):
        name = "a number" if wanted is Sort.REAL else wanted.value
        raise Refusal(f"which has {value.sort.value} in the place of {name}", "correct the sorts")


def _widest(values: Sequence[Value]) -> Sort:
    return Sort.REAL if any(value.sort is Sort.REAL for value in values) else values[0].sort


def _ite(arguments: Sequence[Value]) -> Value:
    if len(arguments) != 3:
        raise Refusal(f"which has {len(arguments)} arguments", "give ite 3")
    condition, then, otherwise = arguments
    sort = _widest([then, otherwise])
    for value, wanted in zip(arguments, (Sort.BOOL, sort, sort)):
        check_sort(value, wanted)
    if condition.node is TRUE or condition.node is FALSE:
        return Value(then.node if condition.node is TRUE else otherwise.node, sort)
    return Value((_either if sort is Sort.BOOL else Conditional)(condition.node, then.node, otherwise.node), sort)


def _either(condition: Formula, then: Formula, otherwise: Formula) -> Formula:
    return Or((And((condition, then)), And((Not(condition), otherwise))))


def _all(*parts: Formula) -> Formula:
    return parts[0] if len(parts) == 1 else And(parts)


def _implies(*parts: Formula) -> Formula:
    return Implies(_all(*parts[:-1]), parts[-1])


def _equivalent(*parts: Formula) -> Formula:
    return _all(*[_either(p, q, Not(q)) for p, q in pairwise(parts)])


def _xor(*parts: Formula) -> Formula:
    if len(parts) == 1:
        return parts[0]
    p, q = _xor(*parts[: len(parts) // 2]), _xor(*parts[len(parts) // 2 :])
    return _either(p, Not(q), q)


def _distinct(*sides: Term) -> Formula:
    if len(sides) * (len(sides) - 1) > 2 * MOST_LINKS:
        raise Refusal(f"which compares more than {MOST_LINKS} pairs", "order the terms with < if you can")
    return _all(*[Chain(pair, ("!=",)) for pair in combinations(sides, 2)])


def _comparison(sign: str) -> Operator:
    return Operator(lambda *sides: Chain(sides, (sign,) * (len(sides) - 1)), Sort.REAL, Sort.BOOL, 2)


def _minus(first: Term, *others: Term) -> Term:
    return terms.total([first, *[terms.scaled(-1, term) for term in others]]) if others else terms.scaled(-1, first)


def _times(result: Term, *others: Term) -> Term:
    for factor in others:
        product = terms.product(result, factor)
        if product is None:
            raise Refusal("which is not linear", "multiply by constants only")
        result = _moderate(product)
    return result


def _over(result: Term, *divisors: Term) -> Term:
    for divisor in divisors:
        result = _moderate(terms.divided(result, _divisor(divisor)))
    return result


def _div(result: Term, *divisors: Term) -> Term:
    """Divide so that the remainder is not negative: round down for a positive divisor, and up for a negative one."""
    for k in map(_divisor, divisors):
        result = terms.scaled(1 if k > 0 else -1, terms.floor_divided(result, max(k, -k)))
    return result


def _divisor(term: Term) -> Number:
    if not isinstance(term, Constant):
        raise Refusal("which is not linear", "divide by constants only")
    if not term.value:
        raise Refusal("which divides by zero", "give another divisor")
    return term.value


def _moderate(term: Term) -> Term:
    """Refuse a huge coefficient, which a few ``let`` can make by squaring."""
    k = term.value if isinstance(term, Constant) else term.factor if isinstance(term, Scaled) else 1
    if max(k.numerator.bit_length(), k.denominator.bit_length()) > MOST_POWER_DIGITS * log2(10):
        raise Refusal("which makes a number of more than 10^6 digits", "give smaller numbers")
    return term


_OPERATORS = {
    "not": Operator(Not, Sort.BOOL, Sort.BOOL, 1, False),
    "and": Operator(_all, Sort.BOOL, Sort.BOOL, 0),
    "or": Operator(lambda *parts: Or(parts), Sort.BOOL, Sort.BOOL, 0),
    "xor": Operator(_xor, Sort.BOOL, Sort.BOOL, 2),
    "=>": Operator(_implies, Sort.BOOL, Sort.BOOL, 2),
    "=": _comparison("=="),
    **{sign: _comparison(sign) for sign in ("<=", "<", ">=", ">")},
    "distinct": Operator(_distinct, Sort.REAL, Sort.BOOL, 2),
    "+": Operator(lambda *summands: terms.total(summands), Sort.REAL, None),
    "-": Operator(_minus, Sort.REAL, None),
    "*": Operator(_times, Sort.REAL, None),
    "/": Operator(_over, Sort.REAL, Sort.REAL, 2),
    "div": Operator(_div, Sort.INT, Sort.INT, 2),
    "mod": Operator(lambda t, k: terms.remainder(t, _divisor(terms.absolute(k))), Sort.INT, Sort.INT, 2, False),
    "abs": Operator(terms.absolute, Sort.REAL, None, 1, False),
    "to_real": Operator(lambda t: t, Sort.REAL, Sort.REAL, 1, False),
    "to_int": Operator(terms.rounded_down, Sort.REAL, Sort.INT, 1, False),
    "is_int": Operator(lambda t: Chain((terms.rounded_down(t), t), ("==",)), Sort.REAL, Sort.BOOL, 1, False),
}
_ON_FORMULAS = {
    "=": Operator(_equivalent, Sort.BOOL, Sort.BOOL, 2),
    "distinct": Operator(lambda *parts: _xor(*parts) if len(parts) == 2 else FALSE, Sort.BOOL, Sort.BOOL, 2),
}
NAMES = frozenset({*_OPERATORS, "ite"})
