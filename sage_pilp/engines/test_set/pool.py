"""The test vectors of one frame: which of them fits a sample, and where new ones come from."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import combinations, product
from operator import add, gt, le, sub
from typing import Any

from ...kernel.budget import Budget
from ...kernel.forms import Matrix, Vector, combination, identity, image, mix, negated
from ...kernel.lattice import lll
from ...kernel.lp import Tableau
from ...kernel.mip import integer_point
from ...kernel.optimum import supremum
from .guide import LARGEST, Guide

# Floors of slacks, one for each row of a frame. An infinite float stands for "no bound".
Slacks = Sequence[Any]
INF = float("inf")
# From this many vectors on, NumPy is faster than a loop.
MANY = 40
FEW_COLUMNS = 4


def is_near_miss(s: Slacks) -> bool:
    """Return whether the vector 0 misses just one row, and by one, as it does under an anchor."""
    return [x for x in s if x < 0] == [-1]


@cache
def _patterns(n: int) -> list[tuple[int, int, int]]:
    """List sums of up to three signed basis vectors, up to sign, as ``(earlier sum, vector, sign)``."""
    found: dict[Any, int] = {(): 0}
    steps = []
    for size in range(1, 4):
        for support in combinations(range(n), size):
            for signs in product((1, -1), repeat=size - 1):
                terms = tuple(zip(support, (1, *signs)))
                found[terms] = len(found)
                steps.append((found[terms[:-1]], *terms[-1]))
    return steps


class Pool:
    """Vectors ``g`` with their images ``A g`` under the ``rows`` of a frame.

    A vector *fits* slacks ``s`` if ``A g <= s``. With ``anchored``, the last row has slack -1,
    and a vector on which it vanishes counts as -1 there if it wins the tie: if it first
    moves some other slack, it lowers it.
    """

    def __init__(self, A: Matrix, rows: Sequence[int], anchored: bool) -> None:
        self.rows, self.anchored = tuple(rows), anchored
        self.A = [A[i] for i in rows]
        self.others = [A[i] for i in sorted({*range(len(A))} - {*rows})]
        self.n = len(A[0]) if A else 0
        self.images: dict[Vector, Vector] = {}
        self.guide: Guide | None = Guide(len(rows))
        self.basis = identity(self.n)

    def add(self, g: Vector, values: Vector | None = None) -> None:
        """Keep ``g``; under an anchor, whichever of ``g`` and ``-g`` improves on it."""
        values = values or image(self.A, g)
        if self.anchored:
            lead = -values[-1] or next(filter(None, values), 0)
            if not lead:
                return
            if lead < 0:
                g, values = negated(g), negated(values)
        if g not in self.images:
            self.images[g] = (*values[:-1], -1) if self.anchored else values
            if self.guide and max(map(abs, values), default=0) < LARGEST:
                self.guide.append(g, values)
            else:
                self.guide = None

    def best(self, s: Slacks, low: Slacks, budget: Budget) -> Vector | None:
        """Return the known vector that fits ``s`` and leaves least to search above ``low``."""
        fitting = None
        if self.guide and len(self.images) >= MANY:
            budget.tick(25 + len(self.images) // 100)
            listed = self.guide.fitting(s, low, len(s) - self.anchored)
            fitting = [(g, self.images[g]) for g in listed if all(map(le, self.images[g], s))]
            if listed and not fitting:
                fitting = None
        if fitting is None:
            budget.tick(5 + len(self.images) // 3)
            fitting = [(g, values) for g, values in self.images.items() if all(map(le, values, s))]
        if len(fitting) < 2:
            return fitting[0][0] if fitting else None
        counts = [sum(map(gt, values, low)) for _, values in fitting]
        least = min(counts)
        fitting = [item for item, count in zip(fitting, counts) if count == least]
        if len(fitting) > 1:
            fitting.sort(key=lambda item: _leftover(item[1], s, low))
        return fitting[0][0]

    def guess(self, s: Slacks, budget: Budget) -> bool:
        """Look for fitting vectors among the short ones, if 0 nearly fits."""
        return is_near_miss(s) and (self._from_pairs(s, budget) or self._around((0,) * self.n, s, budget))

    def _from_pairs(self, s: Slacks, budget: Budget) -> bool:
        """Add sums and differences of known vectors that fit ``s``."""
        if not self.guide or len(self.images) < MANY:
            return False
        budget.tick(150 + len(self.images))
        found = False
        for g, sign, h in self.guide.sums(s, 3):
            g = mix(1, g, sign, h)
            values = image(self.A, g)
            if all(map(le, values, s)):
                self.add(g, values)
                found = True
        return found

    def discover(self, s: Slacks, budget: Budget) -> bool:
        """Add a vector that fits ``s``, by an integer program, or return ``False`` if none does."""
        finite = [(image(self.basis, a), x) for a, x in zip(self.A, s) if x != INF]
        y = integer_point([a for a, _ in finite], [x for _, x in finite], self.n, budget)
        if y is None:
            return False
        g = combination(y, self.basis) if y else ()
        near = (self.anchored or self.images) and self._around(g, s, budget)
        # Shrinking ends with an infeasible program. With many columns that is dear, and ``g`` is mostly alone.
        if is_near_miss(s) and (near or self.n <= FEW_COLUMNS) and (self.anchored or self.images):
            g = self._shrunk(g, s, budget)
        self.add(g)
        return True

    def _shrunk(self, g: Vector, s: Slacks, budget: Budget) -> Vector:
        """Return a vector that fits wherever ``g`` does, and for which the positive part of ``A g`` is minimal."""
        rows, values = [image(self.basis, a) for a in self.A], image(self.A, g)
        lp = Tableau([True] * self.n)
        positive: list[bool] = []
        while positive != (positive := [v > 0 for v in values]) and any(positive):
            for a, v, x in zip(rows, values, s):
                lp.add((max(v, 0) if x >= 0 else -1, *negated(a)))
            best = supremum(lp, negated(combination(positive, rows)), budget)
            assert best is not None
            y = [x // best.point[0] for x in best.point[1:]]
            if best.value is None:
                y = list(mix(1, y, max(values), best.limit[1:]))
            g, values = combination(y, self.basis), image(rows, y)
        return g

    def _around(self, centre: Vector, s: Slacks, budget: Budget) -> bool:
        """Add the vectors that fit ``s`` and are near ``centre``, in the norm that ``s`` suggests."""
        start = image(self.A, centre)
        room = [x if x == INF else x - v for x, v in zip(s, start)]
        self._reduce([max(x, y) for x, y in zip(s, room)], budget)
        columns = [image(self.A, v) for v in self.basis]
        both_ways = not self.anchored or any(centre)
        sums, found, patterns = [(0,) * len(s)], [], _patterns(self.n)
        budget.tick(len(patterns) * (2 + len(s) // 6))
        for earlier, j, sign in patterns:
            sums.append(tuple(map(add if sign > 0 else sub, sums[earlier], columns[j])))
        tied = room if both_ways else [*room[:-1], 0]
        floor = [-x for x in tied]
        for k, values in enumerate(sums):
            for sign in (1, -1):
                fits = k and all(map(le, values, tied) if sign > 0 else map(le, floor, values))
                if fits and (both_ways or values[-1] or sign * next(filter(None, values), 0) > 0):
                    found.append((k, sign, mix(1, start, sign, values)))
        zero = [0] * len(s)
        found.sort(key=lambda item: _leftover(item[2], s, zero))
        for k, sign, values in found[: self.n + 1]:
            g = centre
            while k:
                k, j, step = patterns[k - 1]
                g = mix(1, g, sign * step, self.basis[j])
            self.add(g, values)
        return bool(found)

    def _reduce(self, room: Slacks, budget: Budget) -> None:
        """Reduce the kept basis for the norm that divides each row by its room."""
        top = (max([x for x in room if x != INF], default=0) + 2) << 6
        weights = [top // (x + 1) if 0 <= x != INF else 1 for x in room]
        metric = [mix(w, a, 0, ()) for w, a in zip(weights, self.A)] + self.others
        self.basis = [combination(t, self.basis) for t in lll([image(metric, v) for v in self.basis], budget)]


def _leftover(values: Vector, s: Slacks, low: Slacks) -> float:
    """Estimate what part of the box from ``low`` to ``s`` a vector does not fit."""
    total = 0.0
    for v, x, y in zip(values, s, low):
        if v > y and x != INF:
            total += (v - y) / (x - y + 1) if y != -INF else 1 / (x - v + 1)
    return total
