"""Integer vectors, affine forms and points as plain tuples.

An affine *form* ``(c, a_1, ..., a_d)`` means ``c + a.v``. A *point* is homogeneous,
``(D, v_1 D, ..., v_d D)`` with ``D > 0``, and a *ray* has ``D = 0``. So a form's value at a
point is one dot product over ``D``. A form may be shorter than the point: variables that
came later have coefficient zero.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import zip_longest
from math import gcd, lcm
from operator import mul
from typing import Any

from .compiled import twinned

Vector = tuple[int, ...]
Matrix = Sequence[Vector]


@twinned
def dot(a: Iterable[Any], b: Iterable[Any]) -> Any:
    """Return the scalar product, over the shorter length."""
    return sum(map(mul, a, b))


@twinned
def image(rows: Matrix, v: Sequence[int]) -> Vector:
    """Return the matrix ``rows`` times ``v``."""
    return tuple([sum(map(mul, row, v)) for row in rows])


@twinned
def combination(factors: Iterable[int], rows: Matrix) -> Vector:
    """Return the sum of ``factors[i] * rows[i]``, for rows of one length."""
    total = [0] * len(rows[0])
    for k, row in zip(factors, rows):
        if k:
            total = [t + k * x for t, x in zip(total, row)]
    return tuple(total)


@twinned
def mix(p: int, a: Sequence[int], q: int, b: Sequence[int]) -> Vector:
    """Return ``p a + q b``, padding the shorter with zeros."""
    return tuple([p * x + q * y for x, y in zip_longest(a, b, fillvalue=0)])


@twinned
def negated(a: Iterable[int]) -> Vector:
    """Return ``-a``."""
    return tuple([-x for x in a])


def padded(a: Vector, length: int) -> Vector:
    """Return ``a`` followed by zeros."""
    return a + (0,) * (length - len(a))


@twinned
def unit(length: int, j: int) -> Vector:
    """Return the ``j``-th unit vector."""
    return (0,) * j + (1,) + (0,) * (length - j - 1)


@twinned
def identity(n: int) -> list[Vector]:
    """Return the rows of the identity matrix."""
    return [unit(n, j) for j in range(n)]


@twinned
def primitive(a: Sequence[int]) -> Vector:
    """Return ``a`` over the gcd of its entries."""
    g = gcd(*a)
    return tuple([x // g for x in a]) if g > 1 else tuple(a)


@twinned
def oriented(a: Vector) -> Vector:
    """Return whichever of ``a`` and ``-a`` starts with a positive entry."""
    return negated(a) if next(filter(None, a), 0) < 0 else a


@twinned
def cleared(row: Sequence[int | Fraction]) -> tuple[int, Vector]:
    """Return the common denominator ``D`` of a rational row, and ``D`` times the row."""
    D = lcm(*[x.denominator for x in row])
    return D, tuple([x.numerator * (D // x.denominator) for x in row])


def homogeneous(coordinates: Sequence[int | Fraction]) -> Vector:
    """Return the point with these coordinates."""
    D, scaled = cleared(coordinates)
    return (D, *scaled)


def coordinates(point: Vector) -> tuple[Fraction, ...]:
    """Return the coordinates of a point."""
    return tuple([Fraction(x, point[0]) for x in point[1:]])
