"""The vertices of the integer hull of a pointed cone without its apex, in time polynomial in the digits."""

from __future__ import annotations

from collections.abc import Iterable

from ...kernel.budget import Budget
from ...kernel.cones import Hull
from ...kernel.forms import Matrix, Vector, combination, dot, identity, image, mix, negated
from ...kernel.lattice import adjugate, complete, independent, split_kernel
from ...kernel.lp import Tableau
from ...kernel.optimum import supremum


def hull_vertices(rays: Matrix, budget: Budget, hints: Iterable[Vector] = ()) -> list[Vector]:
    """Return the vertices for the cone with these primitive extreme rays, of any dimension.

    ``hints`` are non-zero lattice points that may be among them, such as the vertices for other cones.
    """
    n = len(rays[0])
    if len(rays) == 1:
        return list(rays)
    if len(independent(rays, budget)) == n:
        return _plane(rays[0], rays[1], budget) if n == 2 else _grown(rays, hints, budget)
    rest, span = split_kernel(split_kernel(rays, n, budget)[1], n, budget)
    dual = adjugate([*span, *rest], budget)[1][: len(span)]
    return [combination(v, span) for v in hull_vertices([image(dual, r) for r in rays], budget)]


def _plane(u: Vector, v: Vector, budget: Budget) -> list[Vector]:
    """Walk from ``u`` to ``v``, an edge at a time: this is the continued fraction of the cone.

    The lattice point after a vertex ``u`` is the first one inside the cone on the line next to
    that of ``u``, and the edge through it goes on for as long as it stays in the cone.
    """
    if u[0] * v[1] < u[1] * v[0]:
        u, v = v, u
    height = (v[1], -v[0])
    edge = complete((-u[1], u[0]))[0][0]
    vertices = [u]
    while u != v:
        budget.tick(6)
        edge = mix(1, edge, -(dot(height, edge) // dot(height, u)) - 1, u)
        u = mix(1, u, dot(height, u) // -dot(height, edge), edge)
        vertices.append(u)
    return vertices


def _grown(rays: Matrix, hints: Iterable[Vector], budget: Budget) -> list[Vector]:
    """Grow the hull from the tips of the rays: an integer program confirms a facet or finds a vertex beyond it.

    A facet of height 1 needs no test: its normal is positive on the cone, so at least 1 on each lattice point.
    """
    n, hull = len(rays[0]), Hull(rays)
    # Every wall of the cone holds a tip, so it is a facet. The sum of the walls vanishes at the apex only.
    walls = [f for f, h in hull.facets(budget) if not h]
    cone = Tableau([True] * n, [*[((0, *f), False) for f in walls], ((-1, *map(sum, zip(*walls))), False)])
    for point in hints:
        budget.tick(2)
        if min(image(walls, point)) >= 0:
            hull.add(point)
    facets = hull.facets(budget)
    confirmed: set[Vector] = set()
    while pending := [(f, h) for f, h in facets if h > 1 and f not in confirmed]:
        added: list[Vector] = []
        for f, h in pending:
            if all(dot(f, v) >= h for v in added):
                vertex = _lowest(cone, f, h, budget)
                if vertex is None:
                    confirmed.add(f)
                else:
                    hull.add(vertex)
                    added.append(vertex)
        facets = hull.facets(budget)
    return hull.vertices(budget)


def _lowest(cone: Tableau, f: Vector, h: int, budget: Budget) -> Vector | None:
    """Return the lattice point with ``f.x < h`` that minimises ``f``, and then each coordinate in turn."""
    lp = cone.copy()
    lp.add((h - 1, *negated(f)))
    best = supremum(lp, negated(f), budget)
    cone.directions = lp.directions
    if best is None:
        return None
    for known, following in zip([f, *identity(len(f))], identity(len(f))[:-1]):
        assert best is not None and best.value is not None
        lp.add((-int(best.value), *negated(known)))
        best = supremum(lp, negated(following), budget)
    assert best is not None
    return tuple([x // best.point[0] for x in best.point[1:]])
