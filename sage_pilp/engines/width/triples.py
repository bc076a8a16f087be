"""Lemmas 3.1 and 3.2: whether a family has finite width, and the triples that give it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import comb, gcd, lcm
from typing import NamedTuple

from ...errors import SizeLimitExceeded
from ...kernel.budget import Budget
from ...kernel.cones import extreme_rays
from ...kernel.forms import Matrix, Vector, combination, dot, mix, negated, oriented, primitive
from ...kernel.lattice import adjugate, independent
from ...kernel.lp import Tableau
from ...model.constraints import Quotient
from ...tuning.width import MAX_PAIRS, MAX_PAIRS_IN_THE_PLANE
from .hull import hull_vertices

# ``(den, ((i, y_i), ...))``: the linear function ``sum(y_i b_i) / den`` of the right-hand side.
# It is no record, because the pickles of regions hold it as it is.
Functional = tuple[int, tuple[tuple[int, int], ...]]


def added(f: Functional, g: Functional) -> Functional:
    """Return the sum of two functions of the right-hand side."""
    (f_den, f_terms), (g_den, g_terms) = f, g
    return f_den * g_den, (*[(i, g_den * y) for i, y in f_terms], *[(i, f_den * y) for i, y in g_terms])


def direction_of(top: Functional, A: Matrix) -> Vector:
    """Return the direction ``c`` of a triple, given its function ``c F b``."""
    _, terms = top
    return primitive(combination([y for _, y in terms], [A[i] for i, _ in terms]))


def composed(functional: Functional, rhs: Sequence[Quotient]) -> Quotient:
    """Return a function of the right-hand side in terms of the variables on which that depends."""
    den, terms = functional
    D = lcm(*[rhs[i][0] for i, _ in terms])
    form: Vector = (0,)
    for i, y in terms:
        form = mix(1, form, y * (D // rhs[i][0]), rhs[i][1])
    g = gcd(den * D, *form)
    return den * D // g, tuple([x // g for x in form])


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

    def is_feasible(self, A: Matrix, b: Sequence[int]) -> bool:
        """Return whether ``F_N b`` satisfies the non-zero rows."""
        x = combination([b[i] for i in self.rows], self.columns)
        return all(dot(a, x) <= self.den * v or not any(a) for a, v in zip(A, b))


class Triple(NamedTuple):
    """``c G b <= c x <= c F b`` on every P_b. As functions of ``b``, ``top`` is ``c F b`` and ``depth`` is ``-c G b``.

    Those two do not depend on the coordinates of ``x``. They identify the triple and order
    the triples, and the sign of ``c`` is the one for which ``depth < top`` as tuples.
    """

    depth: Functional
    top: Functional
    c: Vector
    F: Basis
    G: Basis


def has_finite_width(A: Matrix, n: int, budget: Budget) -> bool:
    """Lemma 3.1: the width is finite unless the recession cone has full dimension."""
    return not _inner_rays(A, n).feasible(budget)


def inner_ray(A: Matrix, n: int, budget: Budget) -> Vector:
    """At infinite width and full rank, return a primitive ``r`` on which every non-zero row is negative.

    It lies on the ray of the point with ``A r <= -1`` whose ``A r`` is lexicographically largest.
    """
    lp = _inner_rays(A, n)
    lp.feasible(budget)
    for a in A:
        budget.tick(0)
        lp.climb(a, budget)
        lp.add((-dot(a, lp.values), *[lp.scale * x for x in a]))
    return primitive(lp.point()[1:])


def _inner_rays(A: Matrix, n: int) -> Tableau:
    return Tableau([False] * n, [((-1, *negated(a)), False) for a in A if any(a)])


def width_triples(A: Matrix, n: int, budget: Budget, b: Sequence[int] | None = None) -> list[Triple]:
    """Lemma 3.2, for a matrix of full column rank: the triples, in their order.

    Given ``b``, use only the bases of the vertices of P_b, if it has any. That keeps every
    triple that attains its width.
    """
    triples: dict[tuple[Functional, Functional], Triple] = {}
    for F, G, vertices in _hulls(A, n, budget, b):
        budget.tick(4 * n * len(vertices))
        for c in vertices:
            top, depth = F.functional(c), G.functional(negated(c))
            triple = Triple(depth, top, c, F, G) if depth < top else Triple(top, depth, negated(c), G, F)
            triples.setdefault((triple.depth, triple.top), triple)
    return sorted(triples.values())


def width_directions(A: Matrix, n: int, budget: Budget) -> set[Vector]:
    """Return the directions of :func:`width_triples`, up to sign."""
    distinct = {id(vertices): vertices for _, _, vertices in _hulls(A, n, budget, None)}
    return {oriented(c) for vertices in distinct.values() for c in vertices}


def most_pairs(A: Matrix, n: int) -> int:
    """Return a bound on the number of pairs of bases."""
    return comb(comb(sum(map(any, A)), n), 2)


def _hulls(A: Matrix, n: int, budget: Budget, b: Sequence[int] | None) -> Iterator[tuple[Basis, Basis, list[Vector]]]:
    """Yield pairs of bases, with the vertices of the integer hull of ``C_1 & C_2`` without 0.

    The directions of finite width form a subspace. For each ``b``, the cones of its optimal
    pairs cover that subspace, so those among them that have its dimension do so too.
    """
    if not has_finite_width(A, n, budget):
        return
    bases = []
    if b is not None:
        _check_limit(comb(len(A), n), "bases", n, budget)
        bases = [N for N in _bases(A, n, budget) if N.is_feasible(A, b)]
    _check_limit(comb(len(bases), 2) if bases else most_pairs(A, n), "pairs of bases", n, budget)
    bases, dimension = bases or list(_bases(A, n, budget)), _finite_dimension(A, n, budget)
    known: dict[tuple[Vector, ...], list[Vector]] = {}
    hints: set[Vector] = set()
    for i, first in enumerate(bases):
        for second in bases[:i]:
            budget.tick(3 * n)
            rays = tuple(_common_rays(first, second, n, budget))
            if rays not in known:
                known[rays] = hull_vertices(rays, budget, hints) if len(independent(rays, budget)) == dimension else []
                hints.update(known[rays], map(negated, known[rays]))
            if known[rays]:
                yield first, second, known[rays]


def _finite_dimension(A: Matrix, n: int, budget: Budget) -> int:
    """Return the rank of the rows that vanish on the whole recession cone."""
    cone = Tableau([False] * n, [((0, *negated(a)), False) for a in A])
    level = []
    for a in A:
        budget.tick(0)
        trial = cone.copy()
        trial.add((-1, *negated(a)))
        if not trial.feasible(budget):
            level.append(a)
    return len(independent(level, budget))


def _check_limit(count: int, what: str, n: int, budget: Budget) -> None:
    limit = budget.max_pairs if budget.max_pairs is not None else MAX_PAIRS_IN_THE_PLANE if n < 3 else MAX_PAIRS
    if count > limit:
        raise SizeLimitExceeded(
            f"A has up to {count} {what} to list, and the limit is {limit}. For one b, use lattice_width(b), "
            "width_direction(b) or partition().region_of(b); for a sentence, use algorithm='auto'. "
            f"To list them all the same, pass max_pairs={count}"
        )


def _bases(A: Matrix, n: int, budget: Budget) -> Iterator[Basis]:
    for N in combinations([i for i, a in enumerate(A) if any(a)], n):
        budget.tick(4 * n * n)
        den, columns = adjugate([A[i] for i in N], budget)
        if den:
            yield Basis(N, den, columns, [primitive(A[i]) for i in N])


def _common_rays(first: Basis, second: Basis, n: int, budget: Budget) -> list[Vector]:
    """Return the extreme rays that the cone of ``first`` has in common with minus that of ``second``.

    The cone of a basis is spanned by its rows, and the columns of its inverse are its walls. Most pairs
    meet in 0 alone, which one wall shows. In the plane, each common ray is a ray of one of the two.
    """
    for one, other in ((first, second), (second, first)):
        if any(all([dot(wall, r) > 0 for r in other.rays]) for wall in one.columns):
            return []
    if n > 2:
        return extreme_rays([*first.columns, *map(negated, second.columns)], (), n, budget)
    rays = {r for r in first.rays if all([dot(wall, r) <= 0 for wall in second.columns])}
    rays.update(negated(r) for r in second.rays if all([dot(wall, r) <= 0 for wall in first.columns]))
    return sorted(rays)
