"""The number of integer points in a polygon, by sums of floors."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ...kernel.forms import Vector


class Line(NamedTuple):
    """The function ``(offset + slope x) / scale``, with a positive scale."""

    offset: int
    slope: int
    scale: int


def floor_sum(line: Line, n: int) -> int:
    """Return the sum of the floors of a line at 0, ..., n - 1.

    Once offset and slope are reduced modulo the scale, the sum counts the points under the line.
    Counted by rows from the far end, they make such a sum with slope and scale exchanged, as in Euclid's algorithm.
    """
    offset, slope, scale = line
    total = 0
    while n:
        steps, slope = divmod(slope, scale)
        height, offset = divmod(offset, scale)
        total += steps * (n * (n - 1) // 2) + height * n
        n, offset = divmod(slope * n + offset, scale)
        slope, scale = scale, slope
    return total


def polygon_count(forms: Iterable[Vector]) -> int:
    """Return the number of integer points ``(x, y)`` of a bounded or empty polygon, where no form is negative.

    Above an ``x`` of the polygon's shadow, ``y <= u(x)`` and ``-y <= v(x)`` with ``u + v >= 0``.
    That leaves ``floor(u) + floor(v) + 1`` integers, a number that is never negative.
    """
    above, below, shadow = [], [], []
    for c, a, b in forms:
        if b < 0:
            above.append(Line(c, a, -b))
        elif b:
            below.append(Line(c, a, b))
        else:
            shadow.append((c, a))
    shadow += [(c * q + e * p, a * q + b * p) for c, a, p in above for e, b, q in below]
    if any(c < 0 for c, a in shadow if not a):
        return 0
    start, stop = max([-(c // a) for c, a in shadow if a > 0]), min([c // -a for c, a in shadow if a < 0]) + 1
    return stop - start + _least_sum(above, start, stop) + _least_sum(below, start, stop) if start < stop else 0


def _least_sum(lines: list[Line], x: int, stop: int) -> int:
    """Return the sum of the floor of the least line, from ``x`` up to ``stop``."""
    total = 0
    while x < stop:
        c, a, p = lines[0]
        for e, b, q in lines:
            if (e + b * x) * p < (c + a * x) * q:
                c, a, p = e, b, q
        # It stays the least until a line of smaller slope passes below it.
        end = min([stop] + [(e * p - c * q) // (a * q - b * p) + 1 for e, b, q in lines if b * p < a * q])
        total += floor_sum(Line(c + a * x, a, p), end - x)
        x = end
    return total
