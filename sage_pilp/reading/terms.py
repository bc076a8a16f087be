"""Build terms as every reader does: constants are folded, and all else stays as it was written."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import ceil, floor

from ..model.formula import Abs, Ceil, Constant, Floor, FloorDivision, Max, Min, Remainder, Scaled, Sum, Term
from ..model.problem import Number


def plain(x: Number) -> Number:
    """Return a whole number as an ``int``."""
    return x if type(x) is int or x.denominator != 1 else x.numerator


def total(terms: Sequence[Term]) -> Term:
    """Return the sum of terms."""
    values = _values(terms)
    if values is not None:
        return Constant(plain(sum(values)))
    return Sum(tuple(terms)) if len(terms) > 1 else terms[0]


def scaled(factor: Number, term: Term) -> Term:
    """Return a multiple of a term."""
    if type(term) is Constant:
        return Constant(plain(factor * term.value))
    if type(term) is Scaled:
        factor, term = factor * term.factor, term.term
    return term if factor == 1 else Scaled(plain(factor), term)


def product(left: Term, right: Term) -> Term | None:
    """Return a product, or ``None`` if neither factor is constant."""
    if type(left) is Constant:
        return scaled(left.value, right)
    return scaled(right.value, left) if type(right) is Constant else None


def divided(term: Term, divisor: Number) -> Term:
    """Return ``term / divisor``."""
    return scaled(Fraction(1, divisor), term)


def floor_divided(term: Term, divisor: Number) -> Term:
    """Return ``term // divisor``."""
    return Constant(term.value // divisor) if type(term) is Constant else FloorDivision(term, divisor)


def remainder(term: Term, divisor: Number) -> Term:
    """Return ``term % divisor``."""
    return Constant(plain(term.value % divisor)) if type(term) is Constant else Remainder(term, divisor)


def rounded_down(term: Term) -> Term:
    """Return ``floor(term)``."""
    return Constant(floor(term.value)) if type(term) is Constant else Floor(term)


def rounded_up(term: Term) -> Term:
    """Return ``ceil(term)``."""
    return Constant(ceil(term.value)) if type(term) is Constant else Ceil(term)


def absolute(term: Term) -> Term:
    """Return ``abs(term)``."""
    return Constant(max(term.value, -term.value)) if type(term) is Constant else Abs(term)


def least(*terms: Term) -> Term:
    """Return ``min(terms)``."""
    values = _values(terms)
    return Min(terms) if values is None else Constant(min(values))


def greatest(*terms: Term) -> Term:
    """Return ``max(terms)``."""
    values = _values(terms)
    return Max(terms) if values is None else Constant(max(values))


DIVISIONS: dict[str, Callable[[Term, Number], Term]] = {
    "/": divided,
    "//": floor_divided,
    "%": remainder,
    "mod": remainder,
}


def _values(terms: Sequence[Term]) -> list[Number] | None:
    values = []
    for term in terms:
        if type(term) is not Constant:
            return None
        values.append(term.value)
    return values
