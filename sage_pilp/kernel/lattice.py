"""Unimodular transformations, integer kernels and LLL reduction.

PARI crashes when it is called from any thread but the main one, and executors run tasks on
such threads. So everything here can do without it; it does the reductions that are large.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd
from threading import current_thread, main_thread

from sage.libs.pari import pari

from .apart import apart
from .budget import Budget
from .forms import Matrix, Vector, combination, dot, identity, image, mix, negated, primitive

# Below this product of rank squared and bits, converting to PARI costs more than it saves.
PARI_THRESHOLD = 200
# Above this one, PARI may take more than a fraction of a second.
LONG_THRESHOLD = 500_000


def complete(a: Sequence[int]) -> tuple[list[Vector], list[Vector]]:
    """Return dual bases ``(U, V)`` of Z^n that bring a non-zero ``a`` to Hermite form.

    ``a . U[0]`` is the gcd of ``a``, the other ``U[j]`` are orthogonal to ``a``, ``V[0]`` is
    ``a`` made primitive, and ``U[i] . V[j]`` is 1 if ``i == j`` and 0 if not.
    """
    U, V = identity(len(a)), identity(len(a))
    first, *others = sorted((j for j, x in enumerate(a) if x), key=lambda j: abs(a[j]))
    g = abs(a[first])
    if a[first] < 0:
        U[first] = V[first] = negated(U[first])
    for j in others:
        h = gcd(g, a[j])
        p, q = g // h, a[j] // h
        y = pow(q, -1, p)
        x = (1 - y * q) // p
        U[first], U[j] = mix(x, U[first], y, U[j]), mix(-q, U[first], p, U[j])
        V[first], V[j] = mix(p, V[first], q, V[j]), mix(-y, V[first], x, V[j])
        g = h
    return [U.pop(first), *U], [V.pop(first), *V]


def split_kernel(A: Matrix, n: int, budget: Budget) -> tuple[list[Vector], list[Vector]]:
    """Return a basis of Z^n in two parts, of which the second spans the kernel of ``A``."""
    rest: list[Vector] = []
    kernel = identity(n)
    for a in A:
        values = image(kernel, a)
        if any(values):
            budget.tick(4 * n * n)
            pivot, *kernel = [combination(u, kernel) for u in complete(values)[0]]
            rest.append(pivot)
            if not kernel:
                return identity(n), []
            if max(abs(x) for v in kernel for x in v) >> 32:
                kernel = reduced(kernel, identity(n), budget)
    return rest, kernel


def adjugate(rows: Matrix) -> tuple[int, list[Vector]]:
    """Return ``D > 0`` and the columns of ``D`` times the inverse; ``(0, [])`` if there is none."""
    n = len(rows)
    work, previous = [(*row, *e) for row, e in zip(rows, identity(n))], 1
    for j in range(n):
        i = next((i for i in range(j, n) if work[i][j]), None)
        if i is None:
            return 0, []
        work[i], work[j] = work[j], work[i]
        top = work[j]
        work = [
            row if k == j else tuple([(top[j] * x - row[j] * y) // previous for x, y in zip(row, top)])
            for k, row in enumerate(work)
        ]
        previous = top[j]
    columns = list(zip(*work))[n:]
    return (previous, columns) if previous > 0 else (-previous, [negated(c) for c in columns])


def simplex_weights(A: Matrix, n: int) -> list[int] | None:
    """If ``A x <= b`` is a simplex in R^n, return the maximal minors ``w > 0`` of ``A``; then ``w A = 0``."""
    if len(A) != n + 1:
        return None
    last, columns = adjugate(A[:n])
    w = [-dot(A[n], column) for column in columns] + [last]
    return w if min(w) > 0 else None


def independent(rows: Matrix) -> list[int]:
    """Return the indices of the first maximal independent set of rows."""
    chosen: list[int] = []
    echelon: list[tuple[int, Vector]] = []
    for i, row in enumerate(rows):
        for j, other in echelon:
            if row[j]:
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
    return [combination(t, basis) for t in lll([image(metric, v) for v in basis], budget)]


def lll(vectors: Matrix, budget: Budget) -> list[Vector]:
    """Return the rows of a unimodular matrix that LLL-reduces independent ``vectors``."""
    n = len(vectors)
    if n < 2:
        return identity(n)
    size = n * n * max([abs(x) for v in vectors for x in v]).bit_length()
    budget.tick(10 * n * n + size // 8)
    if size <= PARI_THRESHOLD or current_thread() is not main_thread():
        return _integral_lll(vectors, budget)
    return apart(lambda: _pari_lll(vectors), budget) if size > LONG_THRESHOLD else _pari_lll(vectors)


def _pari_lll(vectors: Matrix) -> list[Vector]:
    columns = pari.matrix(len(vectors[0]), len(vectors), [x for row in zip(*vectors) for x in row])
    return [tuple(map(int, column)) for column in columns.qflll()]


def _integral_lll(vectors: Matrix, budget: Budget) -> list[Vector]:
    """De Weger's LLL: ``minor[i]`` is the Gram determinant of ``i`` vectors, ``mu`` is scaled by it."""
    n = len(vectors)
    T, minor, mu = identity(n), [1] * (n + 1), [[0] * n for _ in range(n)]
    for k in range(n):
        for j in range(k + 1):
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
