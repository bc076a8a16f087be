"""Floating-point copies of many test vectors, to shortlist them with NumPy. Every suggestion is checked exactly."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy

from ...kernel.forms import Vector
from ...tuning.search import NEAR_MISSES

# Sums of two entries up to this are finite floats.
LARGEST = 1e150


class Guide:
    """The images of some vectors, as the columns of an array."""

    def __init__(self, rows: int) -> None:
        self.vectors: list[Vector] = []
        self._array = numpy.empty((rows, 1))

    def append(self, g: Vector, values: Vector) -> None:
        """Add a vector whose image has entries below ``LARGEST``."""
        if len(self.vectors) == self._array.shape[1]:
            self._array = numpy.hstack([self._array, self._array])
        self._array[:, len(self.vectors)] = values
        self.vectors.append(g)

    def fitting(self, s: Sequence[Any], low: Sequence[Any], rows: int) -> list[Vector]:
        """Of the vectors that seem to fit ``s`` in the first rows, return those with fewest above ``low``."""
        array = self._array[:rows, : len(self.vectors)]
        found = numpy.flatnonzero((array <= _column(s[:rows])).all(axis=0))
        if len(found) > 1:
            above = (array[:, found] > _column(low[:rows])).sum(axis=0)
            found = found[above == above.min()]
        return [self.vectors[k] for k in found.tolist()]

    def sums(self, s: Sequence[Any], most: int) -> list[tuple[Vector, int, Vector]]:
        """Return some ``(g, sign, h)`` for which ``g + sign * h`` seems to fit ``s``, the shortest first.

        As in Buchberger's algorithm, a vector that nearly fits is corrected by another.
        """
        count, limit = len(self.vectors), _column(s)
        array, scale = self._array[:, :count], numpy.abs(limit) + 1
        signed = numpy.hstack([array, -array])
        misses = (numpy.maximum(array - limit, 0) / scale).sum(axis=0)
        near = numpy.argsort(misses, kind="stable")[:NEAR_MISSES]
        fits = numpy.ones((len(near), 2 * count), dtype=bool)
        for room, row in zip(limit - array[:, near], signed):
            fits &= row <= room[:, None]
        i, j = numpy.nonzero(fits)
        i = near[i]
        sizes = (numpy.maximum(array[:, i] + signed[:, j], 0) / scale).sum(axis=0)
        best = numpy.argsort(sizes, kind="stable")[:most]
        pairs = zip(i[best].tolist(), j[best].tolist())
        return [(self.vectors[p], 1 if q < count else -1, self.vectors[q % count]) for p, q in pairs]


def _column(entries: Sequence[Any]) -> Any:
    try:
        column = numpy.array(entries, dtype=float)
    except OverflowError:
        column = numpy.array([max(min(x, LARGEST), -LARGEST) for x in entries], dtype=float)
    return column[:, None]
