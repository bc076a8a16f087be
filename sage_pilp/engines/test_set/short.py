"""The lattice vectors near a centre that fit some slacks, among the short sums of a reduced basis."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, product
from math import comb
from operator import add, le, sub
from typing import Any, NamedTuple

from ...kernel.budget import Budget
from ...kernel.forms import Matrix, Vector, mix, negated
from ...tuning.search import MOST_SHORT_SUMS, MOST_TERMS, short_sum_work

# The clock is looked at after this many sums.
_BATCH = 256


class _Sum(NamedTuple):
    """The sum with the number ``earlier``, plus ``sign`` times basis vector ``j``. Number 0 is the empty sum."""

    earlier: int
    j: int
    sign: int


class Short(NamedTuple):
    """The sum with a ``number``, times a ``sign``, and its image."""

    number: int
    sign: int
    values: Vector


@cache
def _sums(n: int) -> list[_Sum]:
    """List the sums of a few signed basis vectors, up to sign, from number 1 on. Each adds a term to an earlier one."""
    numbers: dict[tuple[tuple[int, int], ...], int] = {(): 0}
    sums = []
    for size in range(1, MOST_TERMS + 1):
        if size > 1 and comb(n, size) << (size - 1) > MOST_SHORT_SUMS:
            break
        for support in combinations(range(n), size):
            for signs in product((1, -1), repeat=size - 1):
                terms = tuple(zip(support, (1, *signs)))
                numbers[terms] = len(numbers)
                sums.append(_Sum(numbers[terms[:-1]], *terms[-1]))
    return sums


def fitting_sums(columns: Matrix, room: Sequence[Any], budget: Budget) -> Iterator[Short]:
    """Yield the short sums whose image is at most ``room``, given the images of the basis as ``columns``."""
    images, sums, floor = [(0,) * len(room)], _sums(len(columns)), [-x for x in room]
    for number, (earlier, j, sign) in enumerate(sums, 1):
        if number % _BATCH == 1:
            budget.tick(min(_BATCH, len(sums) - number + 1) * short_sum_work(len(room)))
        values = tuple(map(add if sign > 0 else sub, images[earlier], columns[j]))
        images.append(values)
        if all(map(le, values, room)):
            yield Short(number, 1, values)
        if all(map(le, floor, values)):
            yield Short(number, -1, negated(values))


def moved(centre: Vector, short: Short, basis: Matrix) -> Vector:
    """Return the centre plus a short sum of the basis."""
    number, sums = short.number, _sums(len(basis))
    while number:
        number, j, sign = sums[number - 1]
        centre = mix(1, centre, short.sign * sign, basis[j])
    return centre
