"""Between the constraints and the generators of cones and polyhedra, by PPL."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import comb
from typing import Any, NamedTuple

import ppl

from ..tuning.kernel import FEW_DIMENSIONS, MANY_FACETS, MANY_RESULTS, MANY_ROWS
from .apart import apart
from .budget import Budget
from .forms import Matrix, Vector, padded


def _entries(item: Any, n: int) -> Vector:
    return padded(tuple(map(int, item.coefficients())), n)


def _expression(a: Vector) -> Any:
    return ppl.Linear_Expression(list(a), 0)


def _may_be_long(rows: int, n: int) -> bool:
    """Return whether the rows are many, or by the upper bound theorem can give very many results."""
    if rows > MANY_ROWS:
        return True
    return n > FEW_DIMENSIONS and any(comb(rows - k, k) > MANY_RESULTS for k in range(min(rows, n) // 2 + 1))


def extreme_rays(inequalities: Matrix, equations: Iterable[Vector], n: int, budget: Budget) -> list[Vector]:
    """Return the primitive extreme rays, sorted, of a pointed cone given by ``a.x >= 0`` and ``a.x = 0``."""

    def convert() -> list[Vector]:
        cone = ppl.C_Polyhedron(n, "universe")
        for a in equations:
            cone.add_constraint(_expression(a) == 0)
        for a in inequalities:
            cone.add_constraint(_expression(a) >= 0)
        return [_entries(g, n) for g in cone.minimized_generators() if g.is_ray()]

    rays = sorted(apart(convert, budget) if _may_be_long(len(inequalities), n) else convert())
    budget.tick(40 * n + 5 * n * len(rays))
    return rays


class Facet(NamedTuple):
    """The inequality ``normal . x >= height``."""

    normal: Vector
    height: int


class Hull:
    """The convex hull of a growing set of integer points, plus the cone of some rays."""

    def __init__(self, rays: Matrix) -> None:
        self.n, self.generators = len(rays[0]), 0
        self.polyhedron = ppl.C_Polyhedron(self.n, "empty")
        self.waiting: list[Any] = []
        for r in rays:
            self.add(r)
            self.waiting.append(ppl.ray(_expression(r)))

    def add(self, point: Vector) -> None:
        """Add a point. The hull starts with the point at the tip of each ray."""
        self.waiting.append(ppl.point(_expression(point)))

    def facets(self, budget: Budget) -> list[Facet]:
        """Return the facets, sorted."""

        def convert() -> list[Facet]:
            constraints = self.polyhedron.minimized_constraints()
            return [Facet(_entries(c, self.n), -int(c.inhomogeneous_term())) for c in constraints]

        facets = self._converted(convert, budget)
        budget.tick(2 * self.n * len(facets))
        return facets

    def vertices(self, budget: Budget) -> list[Vector]:
        """Return the vertices, sorted."""

        def convert() -> list[Vector]:
            return [_entries(g, self.n) for g in self.polyhedron.minimized_generators() if g.is_point()]

        return self._converted(convert, budget)

    def _converted(self, convert: Callable[[], list[Any]], budget: Budget) -> list[Any]:
        """Take in the waiting generators, and convert.

        PPL goes on from its last conversion, but what a child has converted is lost. So while the
        facets are in fact few, a hull that might be large grows here, a generator at a time.
        """
        while self.waiting:
            if _may_be_long(self.generators + 1, self.n):
                budget.tick(0)
                if len(self.polyhedron.minimized_constraints()) > MANY_FACETS:
                    return sorted(apart(lambda: self._with_all_waiting(convert), budget))
            self.polyhedron.add_generator(self.waiting.pop(0))
            self.generators += 1
        return sorted(convert())

    def _with_all_waiting(self, convert: Callable[[], list[Any]]) -> list[Any]:
        for generator in self.waiting:
            self.polyhedron.add_generator(generator)
        return convert()
