"""Lemmas 3.1 and 3.2: whether a family has finite width, and the triples that give it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from math import comb, gcd
from typing import NamedTuple

from ...errors import SizeLimitExceeded
from ...kernel.budget import Budget
from ...kernel.cones import extreme_rays
from ...kernel.forms import Matrix, Vector, dot, negated, oriented, primitive
from ...kernel.lattice import adjugate, independent
from ...kernel.lp import Tableau
from .hull import hull_vertices

MAX_PAIRS_IN_THE_PLANE = 1_000_000
MAX_PAIRS = 50_000

# ``(den, ((i, y_i), ...))``: the linear function ``sum(y_i b_i) / den`` of the right-hand side.
Functional = tuple[int, tuple[tuple[int, int], ...]]


class Basis(NamedTuple):
    """Independent ``rows`` N, with ``F_N b = sum(columns[j] * b[rows[j]]) / den``, and their primitive vectors."""

    rows: tuple[int, ...]
    den: int
    columns: list[Vector]
    rays: list[Vector]

    def functional(self, c: Vector) -> Functional:
        """Return ``b -> c F_N b``, in lowest terms."""
        y = [dot(c, column) for column in self.columns]
        g = gcd(self.den, *y)
        return self.den // g, tuple([(i, x // g) for i, x in zip(self.rows, y) if x])


class Triple(NamedTuple):
    """``c G b <= c x <= c F b`` on every P_b; ``upper`` and ``lower`` are those two functions of ``b``."""

    F: Basis
    G: Basis
    c: Vector
    upper: Functional
    lower: Functional

    def width(self) -> Functional:
        """Return ``b -> c (F - G) b``."""
        (p, upper), (q, lower) = self.upper, self.lower
        return p * q, (*[(i, q * y) for i, y in upper], *[(i, -p * y) for i, y in lower])


def inner_ray(A: Matrix, n: int, budget: Budget) -> Vector | None:
    """Lemma 3.1: return a primitive ``r`` on which every non-zero row is negative.

    There is one exactly when the lattice width is infinite. Without a non-zero row it is zero.
    """
    lp = Tableau([False] * n, [((-1, *negated(a)), False) for a in A if any(a)])
    return primitive(lp.point()[1:]) if lp.feasible(budget) else None


def width_triples(A: Matrix, n: int, budget: Budget) -> list[Triple]:
    """Lemma 3.2, for a matrix of full column rank. No two triples give the same bounds."""
    triples: dict[tuple[Functional, Functional], Triple] = {}
    for first, second, vertices in _hulls(A, n, budget):
        budget.tick(4 * n * len(vertices))
        for vertex in vertices:
            c = oriented(vertex)
            F, G = (first, second) if c is vertex else (second, first)
            upper, lower = F.functional(c), G.functional(c)
            if (upper, lower) not in triples:
                triples[upper, lower] = Triple(F, G, c, upper, lower)
    return list(triples.values())


def width_directions(A: Matrix, n: int, budget: Budget) -> set[Vector]:
    """Return the directions of :func:`width_triples`."""
    distinct = {id(vertices): vertices for _, _, vertices in _hulls(A, n, budget)}
    return {oriented(c) for vertices in distinct.values() for c in vertices}


def _hulls(A: Matrix, n: int, budget: Budget) -> Iterator[tuple[Basis, Basis, list[Vector]]]:
    """Yield pairs of bases, with the vertices of the integer hull of ``C_1 & C_2`` without 0.

    The directions of finite width form a subspace. For each ``b``, the cones of its optimal
    pairs cover that subspace, so those among them that have its dimension do so too.
    """
    dimension = _finite_dimension(A, n, budget)
    if not dimension:
        return
    bases = _bases(A, n, budget)
    known: dict[tuple[Vector, ...], list[Vector]] = {}
    for i, first in enumerate(bases):
        for second in bases[:i]:
            budget.tick(3 * n)
            rays = tuple(_common_rays(first, second, n, budget))
            if rays not in known:
                known[rays] = hull_vertices(rays, budget) if len(independent(rays)) == dimension else []
            if known[rays]:
                yield first, second, known[rays]


def _finite_dimension(A: Matrix, n: int, budget: Budget) -> int:
    """Return the rank of the rows that vanish on the whole recession cone."""
    cone = Tableau([False] * n, [((0, *negated(a)), False) for a in A])
    level = []
    for a in A:
        trial = cone.copy()
        trial.add((-1, *negated(a)))
        if not trial.feasible(budget):
            level.append(a)
    return len(independent(level))


def _bases(A: Matrix, n: int, budget: Budget) -> list[Basis]:
    rows = [i for i, a in enumerate(A) if any(a)]
    pairs = comb(comb(len(rows), n), 2)
    limit = budget.max_pairs if budget.max_pairs is not None else MAX_PAIRS_IN_THE_PLANE if n < 3 else MAX_PAIRS
    if pairs > limit:
        raise SizeLimitExceeded(
            f"A has {len(rows)} rows of rank {n}, so up to {pairs} pairs of bases, and the limit is {limit}. "
            "lattice_width(b), width_direction(b), integer_point(b) and algorithm='auto' list none of them; "
            f"to list them all the same, pass max_pairs={pairs}"
        )
    bases = []
    for N in combinations(rows, n):
        budget.tick(4 * n * n)
        den, columns = adjugate([A[i] for i in N])
        if den:
            bases.append(Basis(N, den, columns, [primitive(A[i]) for i in N]))
    return bases


def _common_rays(first: Basis, second: Basis, n: int, budget: Budget) -> list[Vector]:
    """Return the extreme rays that the cone of ``first`` has in common with minus that of ``second``."""
    for one, other in ((first, second), (second, first)):
        if any(all([dot(wall, r) > 0 for r in other.rays]) for wall in one.columns):
            return []
    if n > 2:
        return extreme_rays([*first.columns, *map(negated, second.columns)], (), n, budget)
    rays = {r for r in first.rays if all([dot(wall, r) <= 0 for wall in second.columns])}
    rays.update(negated(r) for r in second.rays if all([dot(wall, r) <= 0 for wall in first.columns]))
    return sorted(rays)
