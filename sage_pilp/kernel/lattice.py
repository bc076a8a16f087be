"""Unimodular transformations, integer kernels and LLL reduction.

PARI crashes when it is called from any thread but the main one, and executors run tasks on
such threads. So everything here can do without it; it does the reductions that are large.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd
from threading import current_thread, main_thread

from cypari2.handle_error import PariError
from sage.libs.pari import pari

from ..errors import SizeLimitExceeded
from ..tuning.kernel import LONG_THRESHOLD, LONGEST_KERNEL_BITS, PARI_THRESHOLD
from .apart import apart
from .budget import Budget
from .compiled import twinned
from .forms import Matrix, Vector, combination, dot, identity, image, mix, negated, primitive


def on_main_thread() -> bool:
    """Return whether PARI may be called."""
    return current_thread() is main_thread()


def by_pari(vectors: Matrix, size: int, budget: Budget) -> list[Vector]:
    """Do a large reduction for :func:`lll`."""

    def reduce() -> list[Vector]:
        try:
            columns = pari.matrix(len(vectors[0]), len(vectors), [x for row in zip(*vectors) for x in row])
            return [tuple(map(int, column)) for column in columns.qflll()]
        except PariError as error:
            if "stack" not in str(error):
                raise
            raise SizeLimitExceeded(
                f"PARI has too little memory to reduce a lattice of rank {len(vectors)}; "
                "give it more with pari.allocatemem, or use fewer columns"
            ) from None

    return apart(reduce, budget) if size > LONG_THRESHOLD else reduce()


def _heed(budget: Budget | None) -> None:
    if budget is not None:
        budget.tick(0)


def product(factors: Matrix, rows: Matrix, budget: Budget) -> list[Vector]:
    """Return the combination of ``rows`` for each of ``factors``."""
    result = []
    for row in factors:
        budget.tick(0)
        result.append(combination(row, rows))
    return result


@twinned
def complete(a: Sequence[int], budget: Budget | None = None) -> tuple[list[Vector], list[Vector]]:
    """Return dual bases ``(U, V)`` of Z^n that bring a non-zero ``a`` to Hermite form.

    ``a . U[0]`` is the gcd of ``a``, the other ``U[j]`` are orthogonal to ``a``, ``V[0]`` is
    ``a`` made primitive, and ``U[i] . V[j]`` is 1 if ``i == j`` and 0 if not.

    The entries are taken from the smallest up, which keeps the multipliers short. Each step
    merges one into the gcd so far, by a 2 x 2 matrix of determinant 1 on ``U`` and its inverse on ``V``.
    """
    U, V = identity(len(a)), identity(len(a))
    first, *others = sorted((j for j, x in enumerate(a) if x), key=lambda j: abs(a[j]))
    g = abs(a[first])
    if a[first] < 0:
        U[first] = V[first] = negated(U[first])
    for j in others:
        _heed(budget)
        h = gcd(g, a[j])
        p, q = g // h, a[j] // h
        y = pow(q, -1, p)
        x = (1 - y * q) // p
        U[first], U[j] = mix(x, U[first], y, U[j]), mix(-q, U[first], p, U[j])
        V[first], V[j] = mix(p, V[first], q, V[j]), mix(-y, V[first], x, V[j])
        g = h
    return [U.pop(first), *U], [V.pop(first), *V]


@twinned
def split_kernel(A: Matrix, n: int, budget: Budget) -> tuple[list[Vector], list[Vector]]:
    """Return a basis of Z^n in two parts, of which the second spans the kernel of ``A``."""
    rest: list[Vector] = []
    kernel = identity(n)
    for a in A:
        budget.tick(0)
        values = image(kernel, a)
        if any(values):
            budget.tick(4 * n * n)
            pivot, *kernel = product(complete(values, budget)[0], kernel, budget)
            rest.append(pivot)
            if not kernel:
                return identity(n), []
            if max(abs(x) for v in kernel for x in v) >> LONGEST_KERNEL_BITS:
                kernel = product(lll(kernel, budget), kernel, budget)
    return rest, kernel


@twinned
def adjugate(rows: Matrix, budget: Budget | None = None) -> tuple[int, list[Vector]]:
    """Return ``D > 0`` and the columns of ``D`` times the inverse; ``(0, [])`` if there is none.

    This is Bareiss's elimination: every entry is a minor, so each division by the previous pivot is exact.
    """
    n = len(rows)
    work, previous = [(*row, *e) for row, e in zip(rows, identity(n))], 1
    for j in range(n):
        i = next((i for i in range(j, n) if work[i][j]), None)
        if i is None:
            return 0, []
        work[i], work[j] = work[j], work[i]
        top = work[j]
        for k, row in enumerate(work):
            if k != j:
                _heed(budget)
                work[k] = tuple([(top[j] * x - row[j] * y) // previous for x, y in zip(row, top)])
        previous = top[j]
    columns = list(zip(*work))[n:]
    return (previous, columns) if previous > 0 else (-previous, [negated(c) for c in columns])


def simplex_weights(A: Matrix, n: int, budget: Budget | None = None) -> list[int] | None:
    """If ``A x <= b`` is a simplex in R^n, return the maximal minors ``w > 0`` of ``A``; then ``w A = 0``."""
    if len(A) != n + 1:
        return None
    last, columns = adjugate(A[:n], budget)
    w = [-dot(A[n], column) for column in columns] + [last]
    return w if min(w) > 0 else None


@twinned
def independent(rows: Matrix, budget: Budget | None = None) -> list[int]:
    """Return the indices of the first maximal independent set of rows."""
    chosen: list[int] = []
    echelon: list[tuple[int, Vector]] = []
    for i, row in enumerate(rows):
        for j, other in echelon:
            if row[j]:
                _heed(budget)
                row = primitive(mix(other[j], row, -row[j], other))
        if any(row):
            chosen.append(i)
            if len(chosen) == len(row):
                break
            echelon.append((next(j for j, x in enumerate(row) if x), row))
    return chosen


def reduced(basis: Matrix, metric: Matrix, budget: Budget) -> list[Vector]:
    """LLL-reduce ``basis`` for the norm ``|metric v|``, which must not vanish on its span."""
    if len(basis) < 2:
        return list(basis)
    images = []
    for v in basis:
        budget.tick(0)
        images.append(image(metric, v))
    return product(lll(images, budget), basis, budget)


@twinned
def lll(vectors: Matrix, budget: Budget) -> list[Vector]:
    """Return the rows of a unimodular matrix that LLL-reduces independent ``vectors``."""
    n = len(vectors)
    if n < 2:
        return identity(n)
    size = n * n * max([abs(x) for v in vectors for x in v]).bit_length()
    budget.tick(10 * n * n + size // 8)
    if size > PARI_THRESHOLD and on_main_thread():
        return by_pari(vectors, size, budget)
    return _integral_lll(vectors, budget)


def _integral_lll(vectors: Matrix, budget: Budget) -> list[Vector]:
    """De Weger's LLL: ``minor[i]`` is the Gram determinant of ``i`` vectors, ``mu`` is scaled by it."""
    n = len(vectors)
    T, minor, mu = identity(n), [1] * (n + 1), [[0] * n for _ in range(n)]
    for k in range(n):
        for j in range(k + 1):
            budget.tick(0)
            x = dot(vectors[k], vectors[j])
            for i in range(j):
                x = (minor[i + 1] * x - mu[k][i] * mu[j][i]) // minor[i]
            mu[k][j] = x
        minor[k + 1] = mu[k][k]
    k = 1
    while k < n:
        budget.tick(0)
        row = mu[k]
        for j in range(k - 1, -1, -1):
            q = (2 * row[j] + minor[j + 1]) // (2 * minor[j + 1])
            if q:
                T[k] = mix(1, T[k], -q, T[j])
                row[j] -= q * minor[j + 1]
                for i in range(j):
                    row[i] -= q * mu[j][i]
        x = row[k - 1]
        swapped = (minor[k + 1] * minor[k - 1] + x * x) // minor[k]
        if 10 * swapped >= 9 * minor[k]:
            k += 1
            continue
        T[k], T[k - 1] = T[k - 1], T[k]
        row[: k - 1], mu[k - 1][: k - 1] = mu[k - 1][: k - 1], row[: k - 1]
        for later in mu[k + 1 :]:
            y = later[k]
            later[k] = (minor[k + 1] * later[k - 1] - x * y) // minor[k]
            later[k - 1] = (swapped * y + x * later[k]) // minor[k + 1]
        minor[k] = swapped
        k = max(k - 1, 1)
    return T
