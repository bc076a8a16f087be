"""Affine expressions in variables and floors, and inequalities between them.

Floors are brought to a normal form and kept once each, so most equal floors are the same object. Nothing but the
length of a result depends on that.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import ceil, floor, gcd, lcm
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from ...model.problem import Number

HALF = Fraction(1, 2)


class Atom:
    """The parameter or the unknown with this ``index``, or else the floor of an ``argument`` that has no unknown.

    ``rank`` orders atoms, with a floor after all that its argument holds. ``inner`` lists the floors inside it.
    """

    __slots__ = ("__weakref__", "argument", "depth", "index", "inner", "integer", "rank", "unknown")

    def __init__(self, index: int, integer: bool, unknown: bool = False, argument: Affine | None = None) -> None:
        self.index, self.integer, self.unknown, self.argument = index, integer, unknown, argument
        self.depth: int = 0
        self.inner: list[Atom] = []
        self.rank: tuple[Any, ...] = (0, index)
        if argument is not None:
            self.depth = 1 + max(atom.depth for atom in argument.terms)
            self.inner = floors_in([argument])
            self.rank = (self.depth, [(atom.rank, k) for atom, k in argument.ordered()], argument.constant)


class Affine:
    """``constant + sum(k * atom)`` over ``terms``, whose coefficients are non-zero rationals. It never changes."""

    __slots__ = ("constant", "terms")

    def __init__(self, terms: Mapping[Atom, Number], constant: Number = 0) -> None:
        self.terms: dict[Atom, Number] = {a: k.numerator if k.denominator == 1 else k for a, k in terms.items() if k}
        self.constant: Number = constant.numerator if constant.denominator == 1 else constant

    def __add__(self, other: Affine | Number) -> Affine:
        if not isinstance(other, Affine):
            return Affine(self.terms, self.constant + other)
        terms = dict(self.terms)
        for atom, k in other.terms.items():
            terms[atom] = terms.get(atom, 0) + k
        return Affine(terms, self.constant + other.constant)

    def __mul__(self, factor: Number) -> Affine:
        return Affine({atom: k * factor for atom, k in self.terms.items()}, self.constant * factor)

    def __truediv__(self, divisor: Number) -> Affine:
        return self * (1 / Fraction(divisor))

    def __neg__(self) -> Affine:
        return self * -1

    def __sub__(self, other: Affine | Number) -> Affine:
        return self + -other

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Affine) and self.constant == other.constant and self.terms == other.terms

    def __hash__(self) -> int:
        return hash((self.constant, frozenset(self.terms.items())))

    def coefficient(self, atom: Atom) -> Number:
        """Return the coefficient of an atom outside all floors."""
        return self.terms.get(atom, 0)

    def ordered(self) -> list[tuple[Atom, Number]]:
        """Return the terms by rank."""
        return sorted(self.terms.items(), key=lambda term: term[0].rank)

    def linear(self) -> Affine:
        """Return it without its constant."""
        return Affine(self.terms)

    def unknown_part(self) -> Affine:
        """Return the terms in the unknowns."""
        return Affine({atom: k for atom, k in self.terms.items() if atom.unknown})

    def denominator(self) -> int:
        """Return the common denominator of the coefficients of the atoms."""
        return lcm(*[k.denominator for k in self.terms.values()])

    def content(self) -> Fraction:
        """Return the positive divisor that makes the atoms' coefficients coprime integers; 1 if there are none."""
        return Fraction(gcd(*[k.numerator for k in self.terms.values()]) or 1, self.denominator())

    def has_unknowns(self) -> bool:
        """Return whether some atom is an unknown."""
        return any([atom.unknown for atom in self.terms])

    def has_integer_atoms(self) -> bool:
        """Return whether no atom is real."""
        return all([atom.integer for atom in self.terms])

    def is_integral(self) -> bool:
        """Return whether it is an integer combination of integers."""
        return self.constant.denominator == 1 and self.denominator() == 1 and self.has_integer_atoms()

    def at(self, sample: Sample) -> Number:
        """Return the value at a sample."""
        return self.constant + sum([k * sample[atom] for atom, k in self.terms.items()])

    def substituted(self, values: Mapping[Atom, Affine]) -> Affine:
        """Replace atoms, all at once, outside the floors."""
        result = Affine({atom: k for atom, k in self.terms.items() if atom not in values}, self.constant)
        for atom, k in self.terms.items():
            if atom in values:
                result += values[atom] * k
        return result

    def rewritten(self, old: Atom, new: Affine) -> Affine:
        """Replace an atom, inside the floors too."""
        values = {old: new}
        for atom in self.terms:
            if atom is not old and atom.argument is not None:
                argument = atom.argument.rewritten(old, new)
                if argument != atom.argument:
                    values[atom] = floor_of(argument)
        return self.substituted(values)

    def unrounded(self) -> Affine:
        """Return it with each floor replaced by its argument."""
        return self.substituted({atom: atom.argument.unrounded() for atom in self.terms if atom.argument is not None})


ZERO = Affine({})


class Sample(dict[Atom, Number]):
    """Values of variables. Those of floors are worked out when they are asked for."""

    def __missing__(self, atom: Atom) -> Number:
        # A parameter that no condition names may have any value.
        value = self[atom] = 0 if atom.argument is None else floor(atom.argument.at(self))
        return value


def alone(atom: Atom) -> Affine:
    """Return an atom as an expression."""
    return Affine({atom: 1})


def floors_in(expressions: Iterable[Affine]) -> list[Atom]:
    """Return the floors at any depth, each after those inside it."""
    found: dict[Atom, None] = {}
    for expression in expressions:
        for atom in expression.terms:
            if atom.depth and atom not in found:
                found.update(dict.fromkeys([*atom.inner, atom]))
    return list(found)


_floors: WeakValueDictionary[Affine, Atom] = WeakValueDictionary()


def floor_of(expression: Affine) -> Affine:
    """Return the floor of an expression without unknowns.

    Integer multiples of integers move out, which leaves their coefficients in (-1/2, 1/2]. What remains is often
    ``N / k`` with ``N`` an integer. Then ``floor(N / k) = -floor((k - 1 - N) / k)`` fixes the sign, and
    ``floor((floor(e) + M) / k) = floor((e + M) / k)`` for an integer ``M`` saves a floor.
    """
    whole = Affine({a: ceil(k - HALF) for a, k in expression.terms.items() if a.integer}, floor(expression.constant))
    rest = expression - whole
    if not rest.terms:
        return whole
    if rest.has_integer_atoms():
        k = rest.denominator()
        rest = Affine(rest.terms, Fraction(floor(rest.constant * k), k))
        terms = rest.ordered()
        for atom, factor in reversed(terms):
            if atom.argument is not None and factor * k in (1, -1):
                sign, rest = (1, rest) if factor > 0 else (-1, mirrored(rest))
                return whole + floor_of(rest.substituted({atom: atom.argument})) * sign
        if next((factor < 0 for _, factor in terms if factor != HALF), rest.constant != 0 and k == 2):
            return whole - floor_of(mirrored(rest))
    return whole + alone(_floors.get(rest) or _floors.setdefault(rest, Atom(-1, True, argument=rest)))


def mirrored(argument: Affine) -> Affine:
    """Return ``(k - 1 - N) / k`` for ``N / k`` with an integer ``N``. Its floor is minus the other's."""
    return -argument + (1 - Fraction(1, argument.denominator()))


def ceil_of(expression: Affine) -> Affine:
    """Return the ceiling of an expression without unknowns."""
    return -floor_of(-expression)


class Condition(NamedTuple):
    """The ``expression`` is positive if ``strict``, and else not negative. Make one by :func:`condition`."""

    expression: Affine
    strict: bool

    def negation(self) -> Condition:
        """Return the condition that this one fails."""
        return condition(-self.expression, not self.strict)

    def holds(self, sample: Sample) -> bool:
        """Return whether it holds at a sample."""
        value = self.expression.at(sample)
        return value > 0 if self.strict else value >= 0

    def floors(self) -> int:
        """Return how many floors it has."""
        return len(floors_in([self.expression]))

    def substituted(self, values: Mapping[Atom, Affine]) -> Condition:
        """Replace unknowns, all at once."""
        if not any([atom in values for atom in self.expression.terms]):
            return self
        return condition(self.expression.substituted(values), self.strict)


def condition(expression: Affine, strict: bool = False) -> Condition:
    """Return ``expression >= 0``, or ``> 0``, with coprime integer coefficients.

    On integers the constant is rounded. In a condition on the parameters alone, a floor with coefficient 1 or -1 goes:
    for an integer ``M``, ``floor(e) >= M`` says ``e >= M``, and ``floor(e) <= M`` says ``e < M + 1``.
    """
    if (content := expression.content()) != 1:
        expression /= content
    if not expression.has_integer_atoms():
        return Condition(expression, strict)
    expression = Affine(expression.terms, ceil(expression.constant) - 1 if strict else floor(expression.constant))
    if not expression.has_unknowns():
        for atom, k in reversed(expression.ordered()):
            if atom.argument is not None and abs(k) == 1:
                return condition(expression.substituted({atom: atom.argument}) + int(k < 0), k < 0)
    return Condition(expression, False)


def strongest(conditions: Iterable[Condition]) -> list[Condition]:
    """Drop the conditions that are true constants, and those that differ from a stronger one by a constant."""
    best: dict[Affine, Condition] = {}
    for new in conditions:
        if new.expression.terms or not new.holds(Sample()):
            old = best.setdefault(linear := new.expression.linear(), new)
            if (new.expression.constant, not new.strict) < (old.expression.constant, not old.strict):
                best[linear] = new
    return list(best.values())
