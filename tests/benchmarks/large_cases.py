"""Seeded polytopes and matrices at the sizes where one call takes seconds."""

import random
from itertools import combinations, product

from oracles import random_matrix
from sage.geometry.polyhedron.constructor import Polyhedron

from sage_pilp import PartiallyOpenPolyhedron, examples

from .cases import identity, round_matrix


def facets(polytope):
    """Return the inequalities of a polytope as integer rows, constant first."""
    return [list(map(int, row)) for row in polytope.inequalities_list()]


def zonotope(n):
    return examples.lonely_runner_zonotope(range(1, n + 1))


def hull(n, points, size):
    """Return the hull of random integer points with entries up to ``size``, of full dimension."""
    rng = random.Random(f"hull {n} {points}")
    while (polytope := Polyhedron(vertices=random_matrix(rng, points, n, size))).dim() < n:
        pass
    return polytope


def cyclic_simplex(n):
    """Return a simplex on 0, n - 1 unit vectors and one long random vector."""
    rng = random.Random(f"cyclic {n}")
    volume = rng.randrange(5**n, 2 * 5**n)
    return Polyhedron(vertices=[[0] * n, *identity(n)[:-1], [*(rng.randrange(volume) for _ in range(n - 1)), volume]])


def body(n, m):
    """Return a body with m random rows of length about 20, all at about the same distance from 0."""
    return PartiallyOpenPolyhedron([[20, *a] for a in round_matrix(random.Random(f"body {n} {m}"), m, n, 20)])


def dense_program(m, n):
    """Return m rows of entries from 0 to 20, the first all ones so that each program is bounded, and costs."""
    rng = random.Random(f"dense {m} {n}")
    rows = [[rng.randint(0, 20) for _ in range(n)] for _ in range(m)]
    return [[1] * n, *rows[1:]], rows[0]


def margins(*shape):
    """Return the two-way margins of a contingency table, and the costs that maximise its first cell."""
    cells = list(product(*map(range, shape)))
    A = [
        [int((cell[i], cell[j]) == levels) for cell in cells]
        for i, j in combinations(range(len(shape)), 2)
        for levels in product(range(shape[i]), range(shape[j]))
    ]
    return A, identity(len(cells), -1)[0]
