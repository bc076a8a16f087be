"""Random inputs, and answers that owe nothing to the package: enumeration, closed forms, isl and z3."""

import heapq
import math
from fractions import Fraction
from itertools import product
from typing import NamedTuple

import pytest

from sage_pilp import PartiallyOpenPolyhedron, PILPSentence

ENGINES = ("auto", "test_set", "partition")


def dot(a, b):
    return sum(x * y for x, y in zip(a, b, strict=True))


def plain(entries):
    """Turn Sage rationals into fractions."""
    return [Fraction(int(x.numerator()), int(x.denominator())) for x in entries]


def scaled(row):
    factor = math.lcm(*(Fraction(x).denominator for x in row))
    return [int(x * factor) for x in row]


def isl_has_point(A, b):
    isl = pytest.importorskip("islpy")
    names = [f"x{j}" for j in range(len(A[0]) if A else 0)]
    rows = [scaled([v, *a]) for a, v in zip(A, b)]
    atoms = [" + ".join(["0", *(f"{k}*{x}" for k, x in zip(row[1:], names))]) + f" <= {row[0]}" for row in rows]
    return not isl.BasicSet(f"{{ [{', '.join(names)}] : {' and '.join(['0 = 0', *atoms])} }}").is_empty()


def z3_holds(sentence):
    """Return z3's verdict on the SMT-LIB text, or None if it gives up."""
    z3 = pytest.importorskip("z3")
    for solver in (z3.Then("simplify", "qsat").solver(), z3.Solver()):
        solver.set("timeout", 150)
        solver.from_string(sentence.to_smtlib())
        verdict = {"unsat": True, "sat": False}.get(str(solver.check()))
        if verdict is not None:
            return verdict
    return None


def box_points(A, b, radius):
    """List the integer points of A x <= b within a cube."""
    cube = product(range(-radius, radius + 1), repeat=len(A[0]))
    return [x for x in cube if all(dot(a, x) <= v for a, v in zip(A, b))]


def least_payable(coins):
    """Return the least payable amount in each residue class of the first coin, by Dijkstra's algorithm."""
    least, queue = {}, [0]
    while queue:
        amount = heapq.heappop(queue)
        if amount % coins[0] not in least:
            least[amount % coins[0]] = amount
            for coin in coins[1:]:
                heapq.heappush(queue, amount + coin)
    return least


def frobenius(coins):
    return max(least_payable(coins).values()) - coins[0]


def random_coins(rng, n, low, high):
    while True:
        coins = sorted(rng.randint(low, high) for _ in range(n))
        if math.gcd(*coins) == 1:
            return coins


def random_matrix(rng, m, n, size):
    return [[rng.randint(-size, size) for _ in range(n)] for _ in range(m)]


def bounded_matrix(rng, m, n, size):
    """Return a matrix whose polyhedra are bounded: n independent rows, minus a positive sum of them, and more."""
    from sage.matrix.constructor import matrix

    while True:
        A = random_matrix(rng, m - 1, n, size)
        if matrix(A[:n]).det():
            weights = [rng.randint(1, 2) for _ in range(n)]
            A.append([-dot(weights, column) for column in zip(*A[:n])])
            rng.shuffle(A)
            return A


def unimodular(rng, n, size=9):
    U = [[int(i == j) for j in range(n)] for i in range(n)]
    for _ in range(3 * n if n > 1 else 0):
        i, j = rng.sample(range(n), 2)
        k = rng.randint(-size, size)
        U[i] = [x + k * y for x, y in zip(U[i], U[j])]
    return U


def times(A, U):
    return [[dot(a, column) for column in zip(*U)] for a in A]


class Case(NamedTuple):
    """The data of an affine sentence."""

    A: list
    B: list
    b0: list
    domain: dict
    integer: list

    def polyhedron(self):
        return PartiallyOpenPolyhedron(**self.domain, ambient_dim=len(self.B[0]))

    def sentence(self):
        return PILPSentence.affine(self.A, self.B, self.b0, self.polyhedron(), self.integer)

    def rhs(self, u):
        return [c + dot(row, u) for c, row in zip(self.b0, self.B)]

    def is_counterexample(self, u):
        point = [1, *u]
        return (
            all(dot(row, point) >= 0 for row in self.domain.get("ieqs", ()))
            and all(dot(row, point) > 0 for row in self.domain.get("strict_ieqs", ()))
            and all(dot(row, point) == 0 for row in self.domain.get("eqns", ()))
            and all(u[j].denominator == 1 for j in self.integer)
            and not isl_has_point(self.A, self.rhs(u))
        )


def awkward_case(rng):
    """Return a small sentence with zero, repeated and opposite rows, fractions, and any kind of domain."""
    n, d, m = rng.randint(0, 3), rng.randint(0, 3), rng.randint(1, 5)

    def entry(size):
        return Fraction(rng.randint(-size, size), rng.choice([1, 1, 1, 1, 2, 3]))

    A, B, b0 = [], [], []
    while len(A) < m:
        kind, i = rng.random(), rng.randrange(len(A) or 1)
        if A and kind < 0.35:
            sign = rng.choice([-1, -1, -1, 2])
            A.append([sign * x for x in A[i]])
            B.append([sign * x for x in B[i]])
            b0.append(sign * b0[i] + rng.choice([0, 0, 1, 2, Fraction(1, 2)]))
        else:
            A.append([entry(4) if kind < 0.95 else 0 for _ in range(n)])
            B.append([entry(2) for _ in range(d)])
            b0.append(entry(4) + rng.randint(0, 6))
    counts = {"ieqs": rng.randint(0, 3), "strict_ieqs": rng.randint(0, 2), "eqns": int(rng.random() < 0.25)}
    domain = {key: [[entry(3) + 1, *(entry(2) for _ in range(d))] for _ in range(k)] for key, k in counts.items()}
    return Case(A, B, b0, domain, [j for j in range(d) if rng.random() < 0.6])


def threshold_case(rng):
    """Return translates of a small polytope, over real and integer shifts: about half of these sentences hold."""
    n = rng.randint(1, 3)
    A = bounded_matrix(rng, n + rng.randint(1, 2), n, 3)
    shifts = [[Fraction(rng.randint(-3, 3), rng.randint(1, 4)) for _ in range(2)] for _ in range(n)]
    b0 = [Fraction(rng.randint(0, 3 * sum(map(abs, a))), 5) for a in A]
    return Case(A, times(A, shifts), b0, {"strict_ieqs": [[3, 1, -1]]}, [j for j in range(2) if rng.random() < 0.5])


def boxed_case(rng):
    """Return a sentence over a few integer parameters with bounded x, and its counterexamples by enumeration."""
    n, d = rng.randint(1, 3), rng.randint(1, 2)
    cube = [[sign * (i == j) for j in range(n)] for i in range(n) for sign in (1, -1)]
    extra = random_matrix(rng, rng.randint(2, 3), n, 5)
    A, B = extra + cube, random_matrix(rng, len(extra), d, 3) + [[0] * d] * (2 * n)
    b0 = [Fraction(rng.randint(-6, 16), 2) for _ in extra] + [2] * (2 * n)
    limits = [[3, *(sign * (i == j) for j in range(d))] for i in range(d) for sign in (1, -1)]
    case = Case(A, B, b0, {"ieqs": limits}, list(range(d)))
    return case, [u for u in product(range(-3, 4), repeat=d) if not box_points(A, case.rhs(u), 2)]


def random_case(rng):
    return rng.choice([awkward_case, awkward_case, threshold_case])(rng)
