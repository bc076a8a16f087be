"""Find a hole of an affine semigroup, or show that it has none, in the parallelepipeds of a triangulation."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from operator import ge
from typing import NamedTuple

from ...kernel.budget import Budget
from ...kernel.cones import extreme_rays
from ...kernel.forms import Matrix, Vector, combination, dot, identity, image, mix, negated
from ...kernel.lattice import adjugate, split_kernel
from ...kernel.mip import integer_point
from ...tuning.counting import MOST_HOLE_CANDIDATES
from .vertices import simple_vertices


class Search(NamedTuple):
    """A hole, if one was found, and whether its absence means that there is none."""

    hole: Vector | None
    complete: bool = True


def find_hole(generators: Matrix, budget: Budget) -> Search:
    """Look for an integer point of the cone of the generators that is no sum of them. They must span Z^n.

    The generators on which all facets vanish have the cone's largest subspace as their cone, so their sums
    form a group, and no other generator occurs in a sum that lies there. If that group misses an integer
    point of the subspace, the point is a hole. If not, a point is a hole just if its image modulo the subspace is.
    """
    n = len(generators[0])
    facets = extreme_rays(generators, [], n, budget)
    across, within = split_kernel(facets, n, budget)
    if not within:
        return _in_pointed_cone(generators, facets, budget)
    units = [g for g in generators if not any(image(facets, g))]
    rows = list(zip(*units))
    for x in within:
        if integer_point(rows + [negated(row) for row in rows], x + negated(x), len(units), budget) is None:
            return Search(x)
    if not across:
        return Search(None)
    quotient = adjugate(across + within, budget)[1][: len(across)]
    images = [image(quotient, g) for g in generators if g not in units]
    found = _in_pointed_cone(images, [image(across, facet) for facet in facets], budget)
    return found if found.hole is None else Search(combination(found.hole, across))


def _in_pointed_cone(generators: Matrix, facets: Matrix, budget: Budget) -> Search:
    """Subtract generators from each candidate as long as it stays in the cone.

    If a point other than 0 is left, it is a hole: a sum could give up one of its terms. If 0 is left, the
    candidate is a sum. Every integer point of the cone is a sum of generators plus a point of a parallelepiped,
    so there is no hole if all of those are sums. Unit vectors and the centre come first, as likely small holes.
    """
    n, heights = len(generators[0]), [image(facets, g) for g in generators]
    centre = tuple([(2 * sum(column) + len(column)) // (2 * len(column)) for column in zip(*generators)])
    likely = [*identity(n), *map(negated, identity(n)), centre]
    for tried, x in enumerate(chain(likely, _parallelepipeds(generators, budget))):
        if tried > MOST_HOLE_CANDIDATES:
            return Search(None, complete=False)
        budget.tick(len(generators) + n * len(facets) // 10)
        left = image(facets, x)
        if min(left) >= 0:
            for g, height in zip(generators, heights):
                if all(map(ge, left, height)):
                    times = min([a // b for a, b in zip(left, height) if b])
                    x, left = mix(1, x, -times, g), mix(1, left, -times, height)
            if any(x):
                return Search(x)
    return Search(None)


def _parallelepipeds(generators: Matrix, budget: Budget) -> Iterator[Vector]:
    """Yield the integer points ``sum of l_i g_i``, with ``0 <= l_i < 1``, for each simplex of a triangulation.

    The normal cones at the vertices of a simple polyhedron ``g . y >= -h(g)`` triangulate the generators' cone.
    With the squared length as ``h``, inner generators are used too, which makes the simplices small.
    """
    n = len(generators[0])
    for simplex in simple_vertices([(dot(g, g), *g) for g in generators], n, budget):
        edges = [generators[i] for i in simplex]
        index, columns = adjugate(edges, budget)
        for shares in _subgroup(list(zip(*columns)), index):
            yield tuple([x // index for x in combination(shares, edges)])


def _subgroup(generators: Matrix, modulus: int) -> Iterator[Vector]:
    """Yield the sums of some vectors modulo an integer, each once, but for 0. Each vector adds whole cosets."""
    found = {(0,) * len(generators[0]): None}
    for g in generators:
        known, shift = list(found), tuple([x % modulus for x in g])
        while shift not in found:
            for element in known:
                new = tuple([(x + y) % modulus for x, y in zip(element, shift)])
                found[new] = None
                yield new
            shift = tuple([(x + y) % modulus for x, y in zip(shift, g)])
