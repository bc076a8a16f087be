"""The first attempt at small sentences, against the test-set engine and enumeration."""

import random
from fractions import Fraction
from itertools import product

import pytest
from oracles import box_points, dot

from sage_pilp.engines.glance.attempt import glance
from sage_pilp.kernel import compiled
from sage_pilp.kernel.budget import Budget
from sage_pilp.model.problem import Problem
from sage_pilp.solving.solve import decide

pytestmark = pytest.mark.skipif(not compiled.in_use(), reason="the attempt is made only in compiled code")


def rows(rng, count, length, size):
    def entry():
        x = rng.choice((0, rng.randint(-size, size), rng.randint(-size, size)))
        return Fraction(x, rng.randint(2, 3)) if rng.random() < 0.05 else x

    return [tuple(entry() for _ in range(length)) for _ in range(count)]


def random_problem(rng):
    """Return a sentence in which many rows have an opposite one nearby, so that either answer is common."""
    n, d, m, size = rng.randint(0, 3), rng.randint(0, 4), rng.randint(0, 3), rng.choice((1, 3, 7))
    A, rhs = rows(rng, m, n, size), rows(rng, m, d + 1, size)
    for a, b in list(zip(A, rhs)):
        if rng.random() < 0.7:
            A.append(tuple(-x for x in a))
            rhs.append((rng.choice((0, 0, 1, size - 1, size)) - b[0], *(-x for x in b[1:])))
    domain = [tuple(rows(rng, rng.choice(counts), d + 1, size)) for counts in ((0, 1, 3), (0, 0, 1), (0, 0, 0, 1))]
    if rng.random() < 0.3:
        domain[0] += tuple((size, *(sign * (i == j) for j in range(d))) for i in range(d) for sign in (1, -1))
    return Problem(n, d, tuple(A), tuple(rhs), *domain, tuple(j for j in range(d) if rng.random() < 0.7))


def test_against_the_test_set_engine():
    rng, answers = random.Random(1), []
    for _ in range(1500):
        problem = random_problem(rng)
        answers.append(glance(problem))
        if answers[-1] is not None:
            assert answers[-1] is (decide(problem, "test_set", Budget()).counterexample is None), problem
    assert answers.count(True) > 300 and answers.count(False) > 300 and answers.count(None) < 150


def test_against_enumeration():
    rng, answers = random.Random(2), []
    box = [(1, 0), (-1, 0), (0, 1), (0, -1)]
    for _ in range(100):
        A = [(rng.randint(-4, 4), rng.randint(-4, 4)) for _ in range(3)] + box
        rhs = [(rng.randint(0, 6), rng.randint(-2, 2), rng.randint(-2, 2)) for _ in range(3)] + [(3, 0, 0)] * 4
        holds = all(box_points(A, [dot(b, (1, *u)) for b in rhs], 3) for u in product(range(-2, 3), repeat=2))
        problem = Problem(2, 2, tuple(A), tuple(rhs), tuple((2, *a) for a in box), integer=(0, 1))
        answers.append(glance(problem))
        assert answers[-1] in (None, holds)
    assert answers.count(True) > 10 and answers.count(False) > 10
