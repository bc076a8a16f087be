"""Sparse affine functions of variables, floors and choices: what is left of a term once it is collected.

Variables are told apart by identity, so a name may be bound any number of times. Dictionaries stand for
ordered sets throughout, which keeps every run the same.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import gcd, lcm
from typing import TYPE_CHECKING, Any, NamedTuple

from .problem import Number

if TYPE_CHECKING:
    from .clauses import Clause


class Affine(NamedTuple):
    """``(constant + sum(k * v for v, k in terms.items())) / den``, with no ``k`` zero and ``den`` positive."""

    constant: int
    terms: dict[Any, int]
    den: int = 1

    def is_integral(self) -> bool:
        """Return whether its value is evidently an integer."""
        return self.den == 1 and all([v.integer for v in self.terms])

    def negated(self) -> Affine:
        """Return minus this function."""
        return Affine(-self.constant, {v: -k for v, k in self.terms.items()}, self.den)

    def choice(self) -> Least | Either | None:
        """Return a choice on which it depends, if there is one."""
        for v in self.terms:
            if v.choice is not None:
                return v.choice
        return None


class Symbol:
    """A variable that a user declared or a quantifier binds."""

    __slots__ = ("integer", "name")
    choice = None

    def __init__(self, name: str, integer: bool) -> None:
        self.name, self.integer = name, integer


class Rounded:
    """The floor of an affine function."""

    __slots__ = ("choice", "term")
    integer = True

    def __init__(self, term: Affine) -> None:
        self.term, self.choice = term, term.choice()


class Least:
    """The least of some affine functions. ``max`` and ``abs`` are negatives of such."""

    __slots__ = ("_inner", "integer", "options")

    def __init__(self, options: list[Affine]) -> None:
        self.options, self.integer = options, all([option.is_integral() for option in options])
        self._inner = next(filter(None, map(Affine.choice, options)), None)

    @property
    def choice(self) -> Least | Either:
        """The choice to make first: one inside its options, so that which is least becomes linear; or itself."""
        return self._inner or self


class Either:
    """The first of two affine functions where a condition holds, and the second elsewhere."""

    __slots__ = ("condition", "integer", "options")

    def __init__(self, condition: Clause, options: list[Affine]) -> None:
        self.condition, self.options = condition, options
        self.integer = all([option.is_integral() for option in options])

    @property
    def choice(self) -> Either:
        """The choice on which it depends: itself."""
        return self


Quantity = Symbol | Rounded | Least | Either
ONE = Affine(1, {})


def alone(v: Quantity) -> Affine:
    """Return the function that is just ``v``."""
    return Affine(0, {v: 1})


def combined(pairs: Iterable[tuple[Number, Affine]]) -> Affine:
    """Return the sum of ``factor * function``, in lowest terms."""
    pairs = list(pairs)
    den = lcm(*[k.denominator * f.den for k, f in pairs])
    constant = 0
    terms: dict[Any, int] = {}
    for factor, f in pairs:
        k = factor.numerator * (den // (factor.denominator * f.den))
        constant += k * f.constant
        for v, a in f.terms.items():
            terms[v] = terms.get(v, 0) + k * a
    g = gcd(den, constant, *terms.values())
    return Affine(constant // g, {v: a // g for v, a in terms.items() if a}, den // g)


def floor_of(term: Affine) -> Affine:
    """Return the floor of a function, with no new quantity where none is needed."""
    if all([v.integer and not k % term.den for v, k in term.terms.items()]):
        return Affine(term.constant // term.den, {v: k // term.den for v, k in term.terms.items()})
    return alone(Rounded(term))


def least_of(options: list[Affine]) -> Affine:
    """Return the least of some functions, with no new quantity if they are constants."""
    if any([option.terms for option in options]):
        return alone(Least(options))
    return min(options, key=lambda option: Fraction(option.constant, option.den))


def replaced(term: Affine, choice: Least | Either, option: Affine) -> Affine:
    """Put one of its options in the place of a choice, inside floors and minima too."""
    images: dict[Quantity, Affine] = {choice: option}

    def image(v: Quantity) -> Affine:
        if v not in images:
            if isinstance(v, Rounded) and v.choice is not None:
                images[v] = floor_of(whole(v.term))
            elif isinstance(v, Least) and v.choice is not v:
                images[v] = least_of([whole(inner) for inner in v.options])
            else:
                images[v] = alone(v)
        return images[v]

    def whole(f: Affine) -> Affine:
        constant, terms, den = combined([(f.constant, ONE), *[(k, image(v)) for v, k in f.terms.items()]])
        return Affine(constant, terms, den * f.den)

    return whole(term)
