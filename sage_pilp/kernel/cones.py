"""Between the constraints and the generators of cones and polyhedra, by PPL."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import ppl

from .budget import Budget
from .forms import Matrix, Vector, padded


def _entries(item: Any, n: int) -> Vector:
    return padded(tuple(map(int, item.coefficients())), n)


def _expression(a: Vector) -> Any:
    return ppl.Linear_Expression(list(a), 0)


def extreme_rays(inequalities: Iterable[Vector], equations: Iterable[Vector], n: int, budget: Budget) -> list[Vector]:
    """Return the primitive extreme rays, sorted, of a pointed cone given by ``a.x >= 0`` and ``a.x = 0``."""
    cone = ppl.C_Polyhedron(n, "universe")
    for a in equations:
        cone.add_constraint(_expression(a) == 0)
    for a in inequalities:
        cone.add_constraint(_expression(a) >= 0)
    with budget.alarm():
        generators = cone.minimized_generators()
    rays = sorted(_entries(g, n) for g in generators if g.is_ray())
    budget.tick(40 * n + 5 * n * len(rays))
    return rays


class Hull:
    """The convex hull of a growing set of integer points, plus the cone of some rays."""

    def __init__(self, rays: Matrix) -> None:
        self.n = len(rays[0])
        self.polyhedron = ppl.C_Polyhedron(self.n, "empty")
        for r in rays:
            self.add(r)
            self.polyhedron.add_generator(ppl.ray(_expression(r)))

    def add(self, point: Vector) -> None:
        """Add a point. The hull starts with the point at the tip of each ray."""
        self.polyhedron.add_generator(ppl.point(_expression(point)))

    def facets(self, budget: Budget) -> list[tuple[Vector, int]]:
        """Return each facet ``f.x >= h`` as ``(f, h)``."""
        with budget.alarm():
            constraints = self.polyhedron.minimized_constraints()
        budget.tick(2 * self.n * len(constraints))
        return sorted((_entries(c, self.n), -int(c.inhomogeneous_term())) for c in constraints)

    def vertices(self) -> list[Vector]:
        """Return the vertices, sorted."""
        return sorted(_entries(g, self.n) for g in self.polyhedron.minimized_generators() if g.is_point())
