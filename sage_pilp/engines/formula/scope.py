"""A mixed-integer polyhedron in which symbols and floors have their places."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from ...kernel.budget import Budget
from ...kernel.forms import Vector, dot, mix, unit
from ...kernel.lp import Tableau
from ...model.affine import Affine, Quantity, Rounded, Symbol
from ...model.clauses import Atom, Block, Clause, Junction
from ...model.constraints import Constraint, Quotient
from ...model.problem import Number
from .floors import composed, definition, split_floor

# A strict bound is first tried at half a unit, which keeps samples central and their denominators small.
FINENESS = 2


class Scope:
    """A tableau, the ``images`` of quantities in its variables, and which of those are ``floors`` of what.

    Variables are added as they are needed, which replaces ``lp``. The dictionaries are replaced too,
    never changed, so that copies can share them.
    """

    __slots__ = ("floors", "images", "lp")

    def __init__(self, lp: Tableau, images: dict[Quantity, Quotient], floors: dict[Quotient, int]) -> None:
        self.lp, self.images, self.floors = lp, images, floors

    @classmethod
    def of(cls, symbols: Iterable[Symbol], fixed: dict[Symbol, Number] | None = None) -> Scope:
        """Return the whole space of some symbols, where others have ``fixed`` values."""
        images: dict[Quantity, Quotient] = {v: (x.denominator, (x.numerator,)) for v, x in (fixed or {}).items()}
        integer = []
        for v in symbols:
            integer.append(v.integer)
            images[v] = 1, unit(len(integer) + 1, len(integer))
        return cls(Tableau(integer, fineness=FINENESS), images, {})

    def on(self, lp: Tableau) -> Scope:
        """Return the same places in a tableau that has at least these variables."""
        return Scope(lp, self.images, self.floors)

    def copy(self) -> Scope:
        """Return an independent scope."""
        return self.on(self.lp.copy())

    def declare(self, symbols: tuple[Symbol, ...]) -> None:
        """Give each symbol a new variable."""
        d = len(self.lp.integer)
        self.lp = self.lp.extended([v.integer for v in symbols])
        self.images = {**self.images, **{v: (1, unit(d + j + 2, d + j + 1)) for j, v in enumerate(symbols)}}

    def floor(self, quotient: Quotient) -> Vector:
        """Return an integral form for the floor of a quotient."""
        whole, rest = split_floor(quotient, self.lp.integer)
        if rest is None:
            return whole
        if rest not in self.floors:
            self.floors = {**self.floors, rest: len(self.lp.integer)}
            self.lp = self.lp.extended([True])
            for constraint in definition(rest, self.floors[rest]):
                self.lp.add(*constraint)
        return mix(1, whole, 1, unit(self.floors[rest] + 2, self.floors[rest] + 1))

    def image(self, v: Quantity) -> Quotient:
        """Return a symbol, or a floor without choices, in terms of the variables."""
        if v not in self.images:
            assert isinstance(v, Rounded)
            image = 1, self.floor(self.quotient(v.term))
            self.images = {**self.images, v: image}
        return self.images[v]

    def quotient(self, term: Affine) -> Quotient:
        """Return a function without choices in terms of the variables."""
        return composed((term.den, (term.constant, *term.terms.values())), [self.image(v) for v in term.terms])

    def constraint(self, atom: Atom) -> Constraint:
        """Return an atom without choices in terms of the variables."""
        return self.quotient(atom.term)[1], atom.strict

    def assume(self, clauses: Iterable[Clause], budget: Budget, witnesses: bool = True) -> list[Clause]:
        """Add all that is convex in some clauses, and return the rest: disjunctions and blocks.

        With ``witnesses``, a positive block is opened: its variables join the scope.
        """
        rest: list[Clause] = []
        pending, seen = list(clauses), set()
        for clause in pending:
            if clause in seen:
                continue
            seen.add(clause)
            budget.tick(4 + len(self.lp.integer) // 4)
            if isinstance(clause, Atom):
                if clause.choice is None:
                    constraint = self.constraint(clause)
                    self.lp.add(*constraint)
                else:
                    pending.append(clause.cases())
            elif isinstance(clause, Junction) and clause.conjunctive:
                pending += clause.parts
            elif isinstance(clause, Junction) and not clause.parts:
                self.lp.add((-1,))
            elif witnesses and isinstance(clause, Block) and clause.positive:
                if not clause.variables or clause.variables[0] not in self.images:
                    self.declare(clause.variables)
                    pending.append(clause.body)
            else:
                rest.append(clause)
        return rest

    def values(self, point: Vector) -> dict[Quantity, Number]:
        """Return the values of the quantities at a mixed-integer point."""
        values: dict[Quantity, Number] = {}
        for v, (den, form) in self.images.items():
            p, q = dot(form, point), den * point[0]
            values[v] = Fraction(p, q) if p % q else p // q
        return values
