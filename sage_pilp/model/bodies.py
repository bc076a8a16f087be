"""Polyhedra given by their vertices, and polyhedra in the coordinates of a lattice."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from ..kernel.budget import Budget
from ..kernel.cones import extreme_rays
from ..kernel.forms import Vector, cleared, combination, coordinates, dot, homogeneous, identity, negated
from ..kernel.lattice import adjugate, independent, reduced, split_kernel
from ..kernel.lp import Tableau
from .constraints import Constraint
from .problem import Row, Rows


def hull(points: Rows, d: int, budget: Budget) -> tuple[list[Vector], list[Vector]]:
    """Return the inequalities and the equations of the convex hull of some points of R^d, as forms.

    The forms that are not negative on the points make a cone, whose lines are the equations. Up to those,
    each form is just one form in a greatest set of coordinates that are independent on the points.
    There the cone is pointed, and its extreme rays are the facets.
    """
    lifted = [homogeneous(point) for point in points]
    kept = independent(list(zip(*lifted)), budget)
    rays = extreme_rays([tuple([point[j] for j in kept]) for point in lifted], (), len(kept), budget)
    facets = [tuple([entries.get(j, 0) for j in range(d + 1)]) for entries in (dict(zip(kept, ray)) for ray in rays)]
    return facets, split_kernel(lifted, d + 1, budget)[1] if len(kept) <= d else []


class Lattice(NamedTuple):
    """The integer combinations of the independent ``rows / denominator`` in R^dimension."""

    dimension: int
    denominator: int
    rows: list[Vector]

    @classmethod
    def generated_by(cls, generators: Rows, dimension: int, budget: Budget) -> Lattice:
        """Return the lattice of any rational rows.

        They join one at a time. Where that makes the rows dependent, a unimodular change turns one of
        them into zero, and a reduction keeps the others short.
        """
        denominator = lcm(*[x.denominator for row in generators for x in row])
        scaled = [tuple([int(x * denominator) for x in row]) for row in generators]
        first = set(independent(scaled, budget))
        rows = [row for i, row in enumerate(scaled) if i in first]
        for i, row in enumerate(scaled):
            budget.tick(dimension)
            if i not in first and any(row):
                rows.append(row)
                changes, _ = split_kernel(list(zip(*rows)), len(rows), budget)
                rows = reduced([combination(change, rows) for change in changes], identity(dimension), budget)
        return cls(dimension, denominator, rows)

    def vector(self, y: Row) -> Row:
        """Return the vector with the coordinates ``y``."""
        return tuple([Fraction(dot(y, [row[j] for row in self.rows]), self.denominator) for j in range(self.dimension)])

    def dual_vector(self, c: Vector, budget: Budget) -> Row:
        """Return the vector of the span whose products with the basis are the entries of ``c``."""
        determinant, columns = adjugate([tuple([dot(v, w) for w in self.rows]) for v in self.rows], budget)
        return self.vector(tuple([Fraction(dot(c, column) * self.denominator**2, determinant) for column in columns]))

    def holds_directions_of(self, lp: Tableau, budget: Budget) -> bool:
        """Return whether a polyhedron lies in a translate of the span. ``lp`` stands at one of its points."""
        closed, start = lp.closure(), coordinates(lp.point())
        for normal in split_kernel(self.rows, self.dimension, budget)[1]:
            for way in (normal, negated(normal)):
                if closed.climb(way, budget) or dot(way, coordinates(closed.point())) != dot(way, start):
                    return False
        return True

    def pulled_back(self, constraints: Sequence[Constraint], origin: Row, budget: Budget) -> list[Constraint]:
        """Return the constraints on ``y`` under which ``origin + vector(y)`` satisfies the given ones."""
        found = []
        for form, strict in constraints:
            budget.tick(self.dimension * len(self.rows))
            row = (dot(form, (1, *origin)) * self.denominator, *[dot(form[1:], v) for v in self.rows])
            found.append((cleared(row)[1], strict))
        return found
