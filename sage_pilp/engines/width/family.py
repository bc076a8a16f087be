"""Width triples and cells for the user's matrix: any rank, any scaling, any coordinates."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ...kernel.budget import Budget
from ...kernel.forms import Vector, combination, image, mix, negated, oriented, primitive, unit
from ...kernel.lattice import adjugate
from ...kernel.lp import Tableau
from ...model.constraints import Constraint, Quotient
from ...model.normal_form import primitive_system, reduced_columns
from ...model.problem import Number, Rows
from ...search.splits import sometimes_least
from .triples import Basis, Functional, Triple, added, composed, direction_of, width_directions, width_triples


class ReducedMatrix(NamedTuple):
    """The user's system is ``A y <= rhs(b)`` for ``x = y . basis`` plus the ``kernel``; and ``y = dual x``."""

    A: list[Vector]
    rhs: list[Quotient]
    basis: list[Vector]
    kernel: list[Vector]
    dual: list[Vector]

    @classmethod
    def of(cls, A: Rows, n: int, budget: Budget) -> ReducedMatrix:
        """Reduce a rational matrix with ``n`` columns."""
        rows, rhs = primitive_system(A, [unit(len(A) + 1, i + 1) for i in range(len(A))])
        basis, kernel = reduced_columns(rows, n, budget)
        reduced = []
        for a in rows:
            budget.tick(0)
            reduced.append(image(basis, a))
        _, dual = adjugate(basis + kernel, budget)
        return cls(reduced, rhs, basis, kernel, dual[: len(basis)])

    def directions(self, budget: Budget) -> list[Vector]:
        """Return the width directions in the user's coordinates."""
        found = width_directions(self.A, len(self.basis), budget)
        return sorted(oriented(combination(c, self.dual)) for c in found)

    def direction(self, top: Functional) -> Vector:
        """Return the direction of the triple with this top, in the user's coordinates."""
        return oriented(combination(direction_of(top, self.A), self.dual))

    def triples(self, budget: Budget) -> list[Triple]:
        """Return the width triples, for :meth:`spelled` and :meth:`transformation` to translate."""
        return width_triples(self.A, len(self.basis), budget)

    def spelled(self, triple: Triple) -> tuple[Basis, Basis, Vector]:
        """Return ``(F, G, c)`` with ``c`` in the user's coordinates, its first entry positive."""
        c = combination(triple.c, self.dual)
        return (triple.F, triple.G, c) if oriented(c) == c else (triple.G, triple.F, negated(c))

    def transformation(self, N: Basis) -> list[list[Number]]:
        """Return ``F_N``, which maps the user's ``b`` to the user's ``x``."""
        F: list[list[Number]] = [[0] * len(self.A) for _ in self.basis[0]]
        for i, column in zip(N.rows, N.columns):
            den, form = self.rhs[i]
            for row, x in zip(F, combination(column, self.basis)):
                row[i] = Fraction(x * form[i + 1], N.den * den)
        return F

    def cells(self, lp: Tableau, budget: Budget) -> list[tuple[list[Constraint], Triple]]:
        """Theorem 3.3: split a set, whose first variables are ``b``, by the first triple of least width."""
        triples, widths = self.triples(budget), []
        for triple in triples:
            budget.tick(10)
            widths.append(composed(added(triple.depth, triple.top), self.rhs))
        live = sometimes_least(lp, widths, budget)
        widths, cells = [widths[i] for i in live], []
        for k, i in enumerate(live):
            budget.tick(3 * len(live))
            cells.append((cell_constraints(widths, k), triples[i]))
        return cells


def cell_constraints(keys: Sequence[Quotient], i: int) -> list[Constraint]:
    """Return the constraints under which key ``i`` is the first least one."""
    p, mine = keys[i]
    return [(primitive(mix(p, form, -q, mine)), j < i) for j, (q, form) in enumerate(keys) if j != i]
