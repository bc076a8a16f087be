"""The test vectors of one frame: which of them fits a sample, and where new ones come from."""

from __future__ import annotations

from collections.abc import Sequence
from operator import gt, le
from typing import Any

from ...kernel.budget import Budget
from ...kernel.forms import Matrix, Vector, combination, identity, image, mix, negated
from ...kernel.lattice import product, reduced
from ...kernel.lp import Tableau
from ...kernel.mip import integer_point
from ...kernel.optimum import supremum
from ...tuning import search as tuning
from .guide import LARGEST, Guide
from .short import fitting_sums, moved

# Floors of slacks, one for each row of a frame. An infinite float stands for "no bound".
Slacks = Sequence[Any]
INF = float("inf")


def is_near_miss(s: Slacks) -> bool:
    """Return whether the vector 0 misses just one row, and by one, as it does under an anchor."""
    return [x for x in s if x < 0] == [-1]


class Pool:
    """Vectors ``g`` with their images ``A g`` under the ``rows`` of a frame.

    A vector *fits* slacks ``s`` if ``A g <= s``. With ``anchored``, the last row has slack -1,
    and a vector on which it vanishes counts as -1 there if it wins the tie: if it first
    moves some other slack, it lowers it.
    """

    def __init__(self, A: Matrix, rows: Sequence[int], anchored: bool) -> None:
        self.rows, self.anchored = tuple(rows), anchored
        self.A = [A[i] for i in rows]
        self._all_rows, self._in_frame = A, frozenset(rows)
        self.n = len(A[0]) if A else 0
        self.images: dict[Vector, Vector] = {}
        self.guide: Guide | None = Guide(len(rows))
        self.basis = identity(self.n)

    def add(self, g: Vector, values: Vector | None = None) -> None:
        """Keep ``g``; under an anchor, whichever of ``g`` and ``-g`` improves on it."""
        values = values or image(self.A, g)
        if self.anchored:
            lead = _gain(values)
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
        """Return the known vector that fits ``s`` and leaves least to search above ``low``.

        Each row above ``low`` makes a child, so the fewest such rows count first.
        """
        fitting = None
        if self.guide and len(self.images) >= tuning.MANY_VECTORS:
            budget.tick(tuning.lookup_work(len(self.images), True))
            listed = self.guide.fitting(s, low, len(s) - self.anchored)
            fitting = [(g, self.images[g]) for g in listed if all(map(le, self.images[g], s))]
            if listed and not fitting:
                fitting = None
        if fitting is None:
            budget.tick(tuning.lookup_work(len(self.images), False))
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
        if not self.guide or len(self.images) < tuning.MANY_VECTORS:
            return False
        budget.tick(tuning.sums_work(len(self.images)))
        found = False
        for g, sign, h in self.guide.sums(s, tuning.MOST_SUMS):
            g = mix(1, g, sign, h)
            values = image(self.A, g)
            if all(map(le, values, s)):
                self.add(g, values)
                found = True
        return found

    def discover(self, s: Slacks, budget: Budget) -> bool:
        """Add a vector that fits ``s``, by an integer program, or return ``False`` if none does."""
        finite = [(a, x) for a, x in zip(self._rows_in_basis(budget), s) if x != INF]
        y = integer_point([a for a, _ in finite], [x for _, x in finite], self.n, budget)
        if y is None:
            return False
        g = combination(y, self.basis) if y else ()
        near = (self.anchored or self.images) and self._around(g, s, budget)
        # A vector with no neighbour that fits is mostly alone, and cannot shrink.
        if is_near_miss(s) and (near or self.n <= tuning.FEW_COLUMNS) and (self.anchored or self.images):
            g = self._shrunk(g, s, budget)
        self.add(g)
        return True

    def _shrunk(self, g: Vector, s: Slacks, budget: Budget) -> Vector:
        """Return a vector that fits wherever ``g`` does, and for which the positive part of ``A g`` is minimal.

        Keep each row at most where it is, or at 0, and minimise the sum of the positive ones. If that
        brings one of them down to 0 it stops counting, so repeat. Along a ray, go far enough for that.
        """
        rows, values = self._rows_in_basis(budget), image(self.A, g)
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
        """Add the best few vectors that fit ``s`` and differ from ``centre`` by a short one.

        Short means in the norm that divides each row by its room, in which the set of fitting vectors
        is roughly a ball. So if there are several, some are a few reduced basis vectors apart.

        Around 0 under an anchor, a vector need not lower the anchor's row: it may leave that row
        alone and win the tie. So the row has room 0, and ties are looked at afterwards.
        """
        start = image(self.A, centre)
        room = [x if x == INF else x - v for x, v in zip(s, start)]
        self._reduce([max(x, y) for x, y in zip(s, room)], budget)
        columns = product(self.basis, list(zip(*self.A)), budget)
        if self.anchored and not any(centre):
            found = [short for short in fitting_sums(columns, [*room[:-1], 0], budget) if _gain(short.values) > 0]
        else:
            found = list(fitting_sums(columns, room, budget))
        zero = [0] * len(s)
        found.sort(key=lambda short: _leftover(mix(1, start, 1, short.values), s, zero))
        for short in found[: self.n + 1]:
            self.add(moved(centre, short, self.basis), mix(1, start, 1, short.values))
        return bool(found)

    def _rows_in_basis(self, budget: Budget) -> list[Vector]:
        """Return the rows in the coordinates of the kept basis."""
        return product(self.A, list(zip(*self.basis)), budget) if self.n else list(self.A)

    def _reduce(self, room: Slacks, budget: Budget) -> None:
        """Reduce the kept basis for the norm that divides each row by its room.

        The rows outside the frame get a tiny weight, which keeps it a norm.
        """
        top = (max([x for x in room if x != INF], default=0) + 2) << tuning.WEIGHT_BITS
        weights = [top // (x + 1) if 0 <= x != INF else 1 for x in room]
        others = [a for i, a in enumerate(self._all_rows) if i not in self._in_frame]
        self.basis = reduced(self.basis, [mix(w, a, 0, ()) for w, a in zip(weights, self.A)] + others, budget)


def _gain(values: Vector) -> int:
    """Return a number that is positive if a vector with this image improves on the anchor, and 0 if it ties."""
    return -values[-1] or next(filter(None, values), 0)


def _leftover(values: Vector, s: Slacks, low: Slacks) -> float:
    """Estimate what part of the box from ``low`` to ``s`` a vector does not fit: add up its part of each edge."""
    total = 0.0
    for v, x, y in zip(values, s, low):
        if v > y and x != INF:
            total += (v - y) / (x - y + 1) if y != -INF else 1 / (x - v + 1)
    return total
