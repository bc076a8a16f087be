"""Between the constraints and the generators of cones and polyhedra, by PPL."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import comb
from typing import Any

import ppl

from .apart import apart
from .budget import Budget
from .forms import Matrix, Vector, padded

FEW_DIMENSIONS = 4
# Real cones stay far below the bound, and a fork costs more than a conversion with a few hundred results.
MANY_RESULTS = 50_000


def _entries(item: Any, n: int) -> Vector:
    return padded(tuple(map(int, item.coefficients())), n)


def _expression(a: Vector) -> Any:
    return ppl.Linear_Expression(list(a), 0)


def _converted(convert: Callable[[], list[Any]], rows: int, n: int, budget: Budget) -> list[Any]:
    """Run a conversion; apart, if by the upper bound theorem so many rows can give very many results."""
    if n > FEW_DIMENSIONS and any(comb(rows - k, k) > MANY_RESULTS for k in range(min(rows, n) // 2 + 1)):
        return sorted(apart(convert, budget))
    return sorted(convert())


def extreme_rays(inequalities: Matrix, equations: Iterable[Vector], n: int, budget: Budget) -> list[Vector]:
    """Return the primitive extreme rays, sorted, of a pointed cone given by ``a.x >= 0`` and ``a.x = 0``."""

    def convert() -> list[Vector]:
        cone = ppl.C_Polyhedron(n, "universe")
        for a in equations:
            cone.add_constraint(_expression(a) == 0)
        for a in inequalities:
            cone.add_constraint(_expression(a) >= 0)
        return [_entries(g, n) for g in cone.minimized_generators() if g.is_ray()]

    rays = _converted(convert, len(inequalities), n, budget)
    budget.tick(40 * n + 5 * n * len(rays))
    return rays


class Hull:
    """The convex hull of a growing set of integer points, plus the cone of some rays."""

    def __init__(self, rays: Matrix) -> None:
        self.n, self.generators = len(rays[0]), len(rays)
        self.polyhedron = ppl.C_Polyhedron(self.n, "empty")
        for r in rays:
            self.add(r)
            self.polyhedron.add_generator(ppl.ray(_expression(r)))

    def add(self, point: Vector) -> None:
        """Add a point. The hull starts with the point at the tip of each ray."""
        self.polyhedron.add_generator(ppl.point(_expression(point)))
        self.generators += 1

    def facets(self, budget: Budget) -> list[tuple[Vector, int]]:
        """Return each facet ``f.x >= h`` as ``(f, h)``."""

        def convert() -> list[tuple[Vector, int]]:
            return [
                (_entries(c, self.n), -int(c.inhomogeneous_term())) for c in self.polyhedron.minimized_constraints()
            ]

        facets = _converted(convert, self.generators, self.n, budget)
        budget.tick(2 * self.n * len(facets))
        return facets

    def vertices(self, budget: Budget) -> list[Vector]:
        """Return the vertices, sorted."""

        def convert() -> list[Vector]:
            return [_entries(g, self.n) for g in self.polyhedron.minimized_generators() if g.is_point()]

        return _converted(convert, self.generators, self.n, budget)
