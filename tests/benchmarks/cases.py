"""Seeded cases. Each family but ``small`` and ``loops`` sits exactly at its threshold, once true and once false."""

import math
import random
from fractions import Fraction

from oracles import Case, awkward_case, dot, plain, random_coins, times, unimodular

from sage_pilp import PartiallyOpenPolyhedron, covering_radius, frobenius_number

TINY = Fraction(1, 10**9)


def identity(n, sign=1):
    return [[sign * (i == j) for j in range(n)] for i in range(n)]


def generators(n, digits):
    return random_coins(random.Random(f"coins {n} {digits}"), n, 10 ** (digits - 1), 10**digits)


def round_matrix(rng, m, n, size):
    """Return m rows of length about ``size`` that bound their polyhedra."""
    while True:
        rows = [[rng.gauss(0, 1) for _ in range(n)] for _ in range(m)]
        A = [[int(size * Fraction(x / math.hypot(*a))) + rng.randint(0, size // 9) for x in a] for a in rows]
        if PartiallyOpenPolyhedron([[0, *a] for a in A]).closure().is_compact():
            return A


def coins(n, digits):
    a = generators(n, digits)
    F, A = int(frobenius_number(a)), [*identity(n, -1), a, [-x for x in a]]
    return [Case(A, [[0]] * n + [[1], [-1]], [0] * (n + 2), {"ieqs": [[-start, 1]]}, [0]) for start in (F + 1, F)]


def covering(n, m, size=50, skew=False):
    rng = random.Random(f"covering {n} {m} {size}")
    A = round_matrix(rng, m, n, size)
    (mu,) = plain([covering_radius(PartiallyOpenPolyhedron([[size, *(-x for x in a)] for a in A]))])
    A = times(A, unimodular(rng, n, 30)) if skew else A
    cube = [[0, *e] for e in identity(n)] + [[1, *e] for e in identity(n, -1)]
    return [Case(A, A, [size * factor] * m, {"ieqs": cube}, []) for factor in (mu, mu - TINY)]


def wide(n, m):
    """Every right-hand side moves on its own in a box, and their weighted sum is bounded below."""
    rng = random.Random(f"wide {n} {m}")
    A, centre = round_matrix(rng, m, n, 60), [rng.random() for _ in range(n)]
    tops, weights = [round(dot(a, centre)) + 70 for a in A], [rng.randint(1, 9) for _ in A]
    box = [[70 - t, *e] for t, e in zip(tops, identity(m))] + [[t, *e] for t, e in zip(tops, identity(m, -1))]
    (worst,) = plain([Case(A, identity(m), [0] * m, {"ieqs": box}, []).sentence().supremum(weights)])
    domains = {"ieqs": box, "strict_ieqs": [[-worst, *weights]]}, {"ieqs": [*box, [TINY - worst, *weights]]}
    return [Case(A, identity(m), [0] * m, domain, []) for domain in domains]


def chain(digits):
    N = random.Random(digits).randrange(10 ** (digits - 1), 10**digits)
    A = [[1, 1, 1, 1], [0, 1, N - 1, N], [-1, -1, -1, -1], [0, -1, 1 - N, -N], *identity(4, -1)]
    B = [*identity(2), *identity(2, -1), *[[0, 0]] * 4]
    return [Case(A, B, [0] * 8, {"ieqs": [[-k, 1, 0], [0, 0, 1], [0, N, -1]]}, [0, 1]) for k in (N - 2, N - 3)]


def loops(rng):
    """Is every cell of an array reached by a nest of two loops with strides, as a compiler would ask?"""
    stride, width = rng.randint(2, 9), rng.randint(1, 9)
    A = [[stride, 1], [-stride, -1], [-1, 0], [0, -1], [0, 1], [stride, 0]]
    B = [[1, 0], [-1, 0], [0, 0], [0, 0], [0, 0], [0, 1]]
    return Case(A, B, [0, 0, 0, 0, width, 0], {"ieqs": [[0, 1, 0], [0, -1, 1]]}, [0, 1])


def sentences():
    """Return the families: lists of cases, each with its answer if its construction gives one."""
    rng = random.Random(0)
    pairs = {
        "coins": [coins(n, d) for n, d in ((2, 2), (2, 40), (3, 2), (3, 4), (3, 60), (4, 3), (4, 20), (6, 5), (8, 6))],
        "covering": [
            covering(n, m, skew=skew) for n, m in ((2, 4), (2, 20), (3, 6), (3, 16), (4, 8)) for skew in (False, True)
        ],
        "wide": [wide(n, m) for n, m in ((2, 6), (2, 24), (2, 48), (3, 8), (3, 16), (3, 32))],
        "chain": [chain(digits) for digits in (2, 4, 30)],
    }
    return {
        "small": [(awkward_case(rng), None) for _ in range(40)],
        "loops": [(loops(rng), None) for _ in range(10)],
        **{name: [item for pair in found for item in zip(pair, (True, False))] for name, found in pairs.items()},
    }
