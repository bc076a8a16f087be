"""Signed sums of simplicial cones, and the number of points that such a sum stands for.

The generating function of a set is the sum of ``exp(t g.x)`` over its integer points ``x``, for a generic
direction ``g``. It extends to all polyhedra, additively, and is zero on those that contain a line. A polytope's
function is the sum of those of its vertex cones (Brion), and its value at ``t = 0`` is the count. So each cone
contributes the constant term of its Laurent series. ``doc/algorithms/counting.rst`` has the arguments.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import factorial, lcm, log, log2, prod
from operator import add, mul, sub
from random import Random
from typing import NamedTuple

from ...kernel.budget import Budget
from ...kernel.forms import Matrix, Vector, cleared, combination, image, negated
from ...kernel.lattice import adjugate, lll
from ...tuning.counting import APEX_COST, BITS_GAINED, CONE_COST, GENERIC_BITS, SMALL_INDEX
from .vertices import simple_vertices

# Each unimodular cone's share is rounded down to this many binary places. The shares add up to an
# integer, so the rounded ones fix it as long as there are fewer than 2^PLACES cones.
PLACES = 128
# Estimates are cut off at 2 to this power, so that they fit into floats.
LARGEST_ESTIMATE = 900.0


class Cone(NamedTuple):
    """``sign`` times the set ``normals x >= bounds``. The normals are independent, oriented and sorted."""

    sign: int
    normals: tuple[Vector, ...]
    bounds: Vector

    @staticmethod
    def of(forms: Iterable[Vector]) -> Cone:
        """Return a cone with the generating function of ``forms >= 0``.

        The cones with ``a.x <= b`` and with ``a.x >= b + 1`` add up to a set with a line, so one is minus the
        other. Hence all vertices whose normals agree up to sign share one decomposition.
        """
        sign, rows = 1, []
        for form in forms:
            if next(filter(None, form[1:])) > 0:
                rows.append((form[1:], -form[0]))
            else:
                sign = -sign
                rows.append((negated(form[1:]), form[0] + 1))
        normals, bounds = zip(*sorted(rows))
        return Cone(sign, normals, bounds)


class _Normal(NamedTuple):
    """An integer normal, known by its values at the apexes."""

    values: list[int]  # Over the index of the first cone.
    odd: list[int]  # Twice the ceiling of each value, less 1.


class _Part(NamedTuple):
    """A cone of the decomposition. Vectors are given in the basis of its normals, times the index."""

    sign: int
    determinant: int  # The index: that of the normals' lattice in Z^d.
    normals: list[_Normal]
    lattice: Matrix  # A basis of Z^d.
    direction: Vector  # The generic direction g.


class _NotGeneric(Exception):
    """The direction is orthogonal to an edge of some cone."""


class ConeSum:
    """The vertex cones of any number of polytopes. Equal cones merge, and opposite ones cancel."""

    def __init__(self) -> None:
        # For each tuple of normals, how often the cone with each vector of bounds counts.
        self.weights: dict[tuple[Vector, ...], Counter[Vector]] = {}

    @staticmethod
    def of(forms: Matrix, dimension: int, weight: int, budget: Budget) -> ConeSum:
        """Return ``weight`` times the vertex cones of the polytope where no form is negative."""
        result = ConeSum()
        for tight in simple_vertices(forms, dimension, budget):
            cone = Cone.of([forms[i] for i in tight])
            result.weights.setdefault(cone.normals, Counter())[cone.bounds] += cone.sign * weight
        return result

    def extra_cost(self, other: ConeSum, budget: Budget) -> float:
        """Return about how much the cones of another sum would add to the cost of :meth:`total`."""
        total = 0.0
        for normals, weights in other.weights.items():
            if apexes := sum(map(bool, weights.values())):
                d, each = len(normals), APEX_COST * apexes + (0 if normals in self.weights else CONE_COST)
                total += d * each * _expected_cones(adjugate(normals, budget)[0], d)
        return total

    def absorb(self, other: ConeSum) -> None:
        """Add another sum."""
        for normals, weights in other.weights.items():
            self.weights.setdefault(normals, Counter()).update(weights)

    def total(self, budget: Budget) -> int:
        """Return the number of integer points of all the polytopes, with their weights."""
        bits = GENERIC_BITS
        while True:
            try:
                rounded = sum(_share(normals, weights, bits, budget) for normals, weights in self.weights.items())
                return -(-rounded >> PLACES)
            except _NotGeneric:
                bits *= 2


def _share(normals: Matrix, weights: Counter[Vector], bits: int, budget: Budget) -> int:
    """Return the constant terms of the cones with these normals, summed, in units of 2^-PLACES."""
    apexes = [bounds for bounds, weight in weights.items() if weight]
    if not apexes:
        return 0
    d, random, factors = len(normals), Random(bits), [weights[bounds] for bounds in apexes]
    index, columns = adjugate(normals, budget)
    direction = image(columns, [random.getrandbits(bits) for _ in range(d)])
    rows = [_Normal([index * b for b in bounds], [2 * b - 1 for b in bounds]) for bounds in zip(*apexes)]
    total, work = 0, int(d * (CONE_COST + APEX_COST * len(apexes)))
    for part in _unimodular(_Part(1, index, rows, list(zip(*columns)), direction), budget):
        budget.tick(work)
        total += _constant_term(part, factors)
    return total


def _unimodular(first: _Part, budget: Budget) -> Iterator[_Part]:
    """Yield cones of index 1 whose signed sum is the given one, up to sets with a line.

    Let ``w = sum of l_j a_j`` be an integer vector, with some ``l_j > 0``. Up to cones of lower dimension, the
    cone that the normals ``a_j`` span is the sum of the cones with ``w`` in place of one ``a_j``, each with the
    sign of ``l_j``. Polarity keeps such identities, and turns lower dimension into a line. The index is
    multiplied by ``|l_j|``. All parts keep the apex, so the bound of ``w`` is its value there, rounded up.
    """
    stack, scale = [first], first.determinant
    while stack:
        part = stack.pop()
        sign, index, normals, lattice, direction = part
        if index == 1:
            yield part
            continue
        if index > SMALL_INDEX:
            lattice = [combination(row, lattice) for row in lll(lattice, budget)]
        w = _short_vector(lattice, index)
        values = [sum(map(mul, w, column)) // index for column in zip(*[normal.values for normal in normals])]
        new = _Normal(values, [-2 * (-value // scale) - 1 for value in values])
        for j, pivot in enumerate(w):
            if pivot:
                moved = [_exchanged(v, w, j, index) for v in lattice] if abs(pivot) > 1 else []
                replaced = [*normals[:j], new, *normals[j + 1 :]]
                way = sign if pivot > 0 else -sign
                stack.append(_Part(way, abs(pivot), replaced, moved, _exchanged(direction, w, j, index)))


def _exchanged(v: Vector, w: Vector, j: int, index: int) -> Vector:
    """Return ``v`` in the basis in which ``w`` has replaced normal ``j``, times the new index ``|w[j]|``."""
    p, q = (w[j], v[j]) if w[j] > 0 else (-w[j], -v[j])
    result = [(x * p - y * q) // index for x, y in zip(v, w)]
    result[j] = q
    return tuple(result)


def _short_vector(lattice: Matrix, index: int) -> Vector:
    """Return a lattice vector with a positive entry and none above half the index, that promises few cones.

    The lattice holds ``index`` times each unit vector, so entries can be reduced modulo the index.
    """
    d, half = len(lattice), index // 2
    candidates: list[Iterable[int]]
    if index > SMALL_INDEX:
        candidates = [*lattice, *[map(way, u, v) for u, v in combinations(lattice, 2) for way in (add, sub)]]
        w = _best([tuple([(x + half) % index - half for x in v]) for v in candidates], d)
    else:
        w = _best_multiple(max([tuple([x % index for x in v]) for v in lattice]), index)
    return w if max(w) > 0 else negated(w)


def _best_multiple(v: Vector, index: int) -> Vector:
    half = index // 2
    return _best([tuple([(k * x + half) % index - half for x in v]) for k in range(1, half + 1)], len(v))


def _best(vectors: list[Vector], d: int) -> Vector:
    costs = _costs_by_size(d)
    return min(
        filter(any, vectors),
        key=lambda v: sum([costs[x] if -SMALL_INDEX <= x <= SMALL_INDEX else _expected_cones(abs(x), d) for x in v]),
    )


@cache
def _costs_by_size(d: int) -> dict[int, float]:
    return {x: _expected_cones(abs(x), d) if x else 0.0 for x in range(-SMALL_INDEX, SMALL_INDEX + 1)}


def _expected_cones(index: int, d: int) -> float:
    """Estimate the number of unimodular cones: each level has ``d`` times as many, with ``(d - 1) / d`` of the bits."""
    levels = log(1 + log2(index) / (BITS_GAINED * d)) / log(d / (d - 1))
    return float(2.0 ** min(levels * log2(d), LARGEST_ESTIMATE))


class _Series(NamedTuple):
    """What the constant term needs in dimension ``d``. Series are in ``z = x^2``, up to the power ``d // 2``."""

    logarithm: Vector  # The coefficients of the derivative in z of log(x / sinh x), times the divisor.
    divisor: int
    common: int  # A common denominator of the coefficients in any product of series s x / sinh(s x), for integers s.
    exp: Vector  # d! / (d - 2k)!
    denominator: int  # (-2)^d d! times that common denominator.


@cache
def _series(d: int) -> _Series:
    """Return the series of a dimension, each coefficient from the earlier ones.

    ``inverse`` is ``I = x / sinh x``, from ``I * (sinh x / x) = 1``; and ``logarithm`` is ``(log I)'``, from
    ``I' = I (log I)'``. Each entry of ``common`` divides the next, so the last serves for all powers.
    """
    inverse, logarithm, common = [Fraction(1)], list[Fraction](), [1]
    for k in range(1, d // 2 + 1):
        inverse.append(-sum((inverse[k - i] / factorial(2 * i + 1) for i in range(1, k + 1)), Fraction(0)))
        logarithm.append(k * inverse[k] - sum(map(mul, logarithm, inverse[k - 1 :: -1])))
        # In a product, z^k comes from some z^i of one factor and z^(k-i) of the others.
        common.append(lcm(*[inverse[i].denominator * common[k - i] for i in range(1, k + 1)]))
    divisor, whole = cleared(logarithm)
    exp = tuple([factorial(d) // factorial(d - 2 * k) for k in range(d // 2 + 1)])
    return _Series(whole, divisor, common[-1], exp, (-2) ** d * factorial(d) * common[-1])


def _sinh_product(slopes: Vector, series: _Series) -> list[int]:
    """Return the coefficients of the product of the ``s x / sinh(s x)`` over the slopes, times ``series.common``.

    Its logarithm needs only the power sums of the slopes, and ``P' = P (log P)'`` gives each coefficient from the
    earlier ones. Multiplying the factors out would take ``d`` times as many steps, on far longer numbers.
    """
    powers = squares = list(map(mul, slopes, slopes))
    product, derivative = [series.common], []
    for k, c in enumerate(series.logarithm, 1):
        derivative.append(c * sum(powers))
        product.append(sum(map(mul, derivative, reversed(product))) // (k * series.divisor))
        powers = list(map(mul, powers, squares))
    return product


def _constant_term(part: _Part, weights: list[int]) -> int:
    """Return the constant term of a unimodular cone, summed over the apexes and rounded down to PLACES places.

    If ``g`` has the slopes ``s_j`` on the edges and the bounds are ``b_j``, the function is the product of the
    ``exp(t s_j b_j) / (1 - exp(t s_j))``. With ``t = 2u`` and ``y = sum of (2 b_j - 1) s_j`` that is
    ``exp(u y)`` times the product of the ``-1 / (2 sinh(u s_j))``, where every other power of ``u`` is missing.
    """
    slopes = part.direction
    if not all(slopes):
        raise _NotGeneric
    d = len(slopes)
    series = _series(d)
    exp, product = series.exp, _sinh_product(slopes, series)
    ys = [sum(map(mul, slopes, odd)) for odd in zip(*[normal.odd for normal in part.normals])]
    squares = list(map(mul, ys, ys))
    powers = list(map(mul, weights, ys)) if d % 2 else weights
    total = sum(powers) * exp[-1] * product[-1]
    for k in reversed(range(d // 2)):
        powers = list(map(mul, powers, squares))
        total += sum(powers) * exp[k] * product[k]
    return (part.sign * total << PLACES) // (series.denominator * prod(slopes))
