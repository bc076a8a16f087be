"""Write expressions and cells as one would by hand: with ceilings, remainders, equations and chains."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

from ...kernel.forms import cleared, primitive
from ...model.formula import And, Ceil, Chain, Constant, Floor, Formula, Or, Remainder, Scaled, Sum, Term, Variable
from ...model.problem import Number
from .affine import Affine, Atom, Condition, alone, condition, floors_in, mirrored, strongest
from .cells import Cell

_TURNED = {"<=": ">=", "<": ">", ">=": "<=", ">": "<", "==": "=="}


class _Place(Enum):
    """Where an expression stands. A condition may be scaled at will; inside a floor, remainders read badly."""

    VALUE = auto()
    CONDITION = auto()
    INSIDE = auto()


class _Summand(NamedTuple):
    factor: Number
    term: Term


class _Reading(NamedTuple):
    """One way to write a floor: ``factor * kind(argument) + rest``. A remainder is that of a numerator."""

    factor: Number
    kind: type[Floor] | type[Ceil] | type[Remainder]
    argument: Affine
    rest: Affine

    def length(self, scalable: bool) -> tuple[int, int, int, bool]:
        """Return what makes it long: terms, then bytes of coefficients, then minus signs, then anything but a floor."""
        terms = sum([len(e.terms) + bool(e.constant) for e in (self.argument, self.rest)])
        factors = cleared([self.factor, *self.rest.terms.values()])[1]
        size = sum([k.bit_length() // 8 for k in (primitive(factors) if scalable else factors)])
        signs = 2 * (self.kind is not Remainder and self.argument.ordered()[0][1] < 0) + (self.factor < 0)
        return terms, size, signs, self.kind is not Floor


class Speller:
    """Turns expressions into terms, and cells into formulas, given the ``names`` of the parameters."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self._known: dict[tuple[Affine, _Place], Term] = {}

    def term(self, expression: Affine, place: _Place = _Place.VALUE) -> Term:
        """Return an expression as a term, over one denominator unless only its constant has one."""
        if (expression, place) not in self._known:
            D = expression.denominator()
            D = lcm(D, expression.constant.denominator) if D > 1 else 1
            whole = _sum(*self._summands(expression * D, place))
            factor, inner = (whole.factor, whole.term) if isinstance(whole, Scaled) else (1, whole)
            self._known[expression, place] = whole if D == 1 else Scaled(Fraction(factor, D), inner)
        return self._known[expression, place]

    def union(self, cells: Sequence[Cell]) -> Formula:
        """Return the formula of a union of cells. What they all say is said once, unless that parts an equation."""
        shared = [c for cell in cells[:1] for c in cell.conditions if all(c in other.conditions for other in cells)]
        halves = {-claim.expression for cell in cells for claim in cell.conditions if claim not in shared}
        shared = [claim for claim in shared if claim.expression not in halves]
        parts = self._relations(shared)
        rests = [[claim for claim in cell.conditions if claim not in shared] for cell in cells]
        if all(rests):
            parts.append(self._unequal(rests) or _joined(Or, [_joined(And, self._relations(rest)) for rest in rests]))
        return _joined(And, parts)

    def _unequal(self, options: list[list[Condition]]) -> Formula | None:
        """Return a relation with ``!=``, if two options of one condition each leave out just an equation."""
        if [len(option) for option in options] != [1, 1]:
            return None
        first, second = [claim.negation() for (claim,) in options]
        if first.strict or second.strict or first.expression != -second.expression:
            return None
        return Chain(self._relation(first, second).terms, ("!=",))

    def _summands(self, expression: Affine, place: _Place) -> tuple[list[_Summand], Number]:
        """Return the summands and the constant. The floors are spelled one by one, outermost first."""
        rounded: list[_Summand] = []
        while expression.terms and (atom := expression.ordered()[-1][0]).depth:
            best = min(_readings(expression, atom, place), key=lambda way: way.length(place is _Place.CONDITION))
            if best.kind is Remainder:
                k = best.argument.denominator()
                numerator = best.argument * k
                if numerator.ordered()[0][1] < 0:
                    numerator = Affine({a: factor % k for a, factor in numerator.terms.items()}, numerator.constant % k)
                term: Term = Remainder(self.term(numerator, _Place.INSIDE), k)
            else:
                term = (Floor if best.kind is Floor else Ceil)(self.term(best.argument, _Place.INSIDE))
            rounded.insert(0, _Summand(best.factor, term))
            expression = best.rest
        plain = [_Summand(k, Variable(self.names[atom.index])) for atom, k in expression.ordered()]
        return plain + rounded, expression.constant

    def _relations(self, conditions: Sequence[Condition]) -> list[Formula]:
        """Return the conditions, with two opposite ones as an equation or a chain."""

        def order(claim: Condition) -> tuple[object, ...]:
            return claim.floors(), len(claim.expression.terms), [atom.rank for atom, _ in claim.expression.ordered()]

        # A real floor that is at least its argument equals it.
        excesses = [
            a.argument - alone(a) for a in floors_in([c.expression for c in conditions]) if a.argument is not None
        ]
        exact = [condition(e) for e in excesses if not e.has_integer_atoms() and condition(-e) in conditions]
        left = {claim.expression.linear(): claim for claim in sorted(strongest([*conditions, *exact]), key=order)}
        parts: list[Formula] = []
        for linear in list(left):
            if linear in left:
                parts.append(self._relation(left.pop(linear), left.pop(-linear, None)))
        return parts

    def _relation(self, claim: Condition, opposite: Condition | None) -> Chain:
        """Return a condition, together with the ``opposite`` bound on the same expression if there is one."""
        summands, constant = self._summands(claim.expression, _Place.CONDITION)
        scale = Fraction(lcm(*[k.denominator for k, _ in summands]), gcd(*[k.numerator for k, _ in summands]))
        scale *= 1 if summands[0].factor > 0 else -1
        summands = [_Summand(k * scale, term) for k, term in summands]
        limits = [(">" if claim.strict else ">=", -constant * scale)]
        if opposite is not None:
            room = claim.expression.constant + opposite.expression.constant
            limits.append(("<" if opposite.strict else "<=", (room - constant) * scale))
            limits = limits if room else [("==", limits[0][1])]
        if scale < 0:
            limits = [(_TURNED[sign], value) for sign, value in reversed(limits)]
        if len(limits) == 2:
            (above, low), (below, high) = limits
            return Chain((_sum([], low), _sum(summands, 0), _sum([], high)), (_TURNED[above], below))
        ((sign, value),) = limits
        if len(summands) == 1 and isinstance(summands[0].term, Remainder):
            return _congruence(summands[0].term, sign, value)
        right = [_Summand(-k, term) for k, term in summands if k < 0]
        return Chain((_sum([summand for summand in summands if summand.factor > 0], 0), _sum(right, value)), (sign,))


def _readings(expression: Affine, atom: Atom, place: _Place) -> Iterator[_Reading]:
    """Yield the ways to write one floor of an expression."""
    assert atom.argument is not None
    k = expression.coefficient(atom)
    rest, integers = expression - alone(atom) * k, atom.argument.has_integer_atoms()
    for factor, argument in [(k, atom.argument), *([(-k, mirrored(atom.argument))] if integers else [])]:
        # An integer may move inside where that saves a term and leaves its coefficient below 1.
        shifts = {a: Fraction(rest.coefficient(a)) / factor for a in argument.terms if a.integer}
        moved = Affine({a: m for a, m in shifts.items() if abs(m) == 1 and m * argument.coefficient(a) < 0})
        constant = Fraction(rest.constant) / factor
        fits = constant.denominator == 1 and abs(constant + argument.constant) < 1
        for shift in (Affine({}), moved, moved + (constant if fits else 0)):
            inside, outside = argument + shift, rest - shift * factor
            yield _Reading(factor, Floor, inside, outside)
            yield _Reading(-factor, Ceil, -inside, outside)
            whole = factor % inside.denominator() == 0
            if integers and (place is _Place.CONDITION or (place is _Place.VALUE and whole)):
                yield _Reading(Fraction(-factor) / inside.denominator(), Remainder, inside, outside + inside * factor)


def _congruence(remainder: Remainder, sign: str, value: Number) -> Chain:
    """Compare a remainder with a number, by ``==`` or ``!=`` where that says the same."""
    last = remainder.divisor - 1
    if (sign, value) in (("<=", 0), (">=", last)):
        sign = "=="
    elif (sign, value) in ((">=", 1), ("<=", last - 1)):
        sign, value = "!=", 0 if sign == ">=" else last
    if sign in ("==", "!="):
        term, k = remainder.term, int(remainder.divisor)
        if isinstance(term, Sum) and isinstance(shift := term.terms[-1], Constant):
            term = term.terms[0] if len(term.terms) == 2 else Sum(term.terms[:-1])
            value = (value - shift.value) % k
        if isinstance(term, Scaled) and gcd(int(term.factor), k) == 1:
            value = value * pow(int(term.factor), -1, k) % k
            term = term.term
        remainder = Remainder(term, k)
    return Chain((remainder, _sum([], value)), (sign,))


def _joined(kind: type[And] | type[Or], parts: Sequence[Formula]) -> Formula:
    return parts[0] if len(parts) == 1 else kind(tuple(parts))


def _sum(summands: Sequence[_Summand], constant: Number) -> Term:
    def plain(x: Number) -> Number:
        return x.numerator if x.denominator == 1 else x

    terms = [term if k == 1 else Scaled(plain(k), term) for k, term in summands]
    if constant or not terms:
        terms.append(Constant(plain(constant)))
    # A sum starts with a positive summand if it has one.
    first = next((i for i, k in enumerate([*[k for k, _ in summands], constant]) if k > 0), 0)
    terms.insert(0, terms.pop(first))
    return terms[0] if len(terms) == 1 else Sum(tuple(terms))
