"""The tableau against PPL."""

import random
from fractions import Fraction

import ppl
import pytest

from sage_pilp.kernel.budget import Budget
from sage_pilp.kernel.forms import dot
from sage_pilp.kernel.lp import Tableau


def random_constraints(rng, d, size):
    rows = [tuple(rng.randint(-size, size) for _ in range(d + 1)) for _ in range(rng.randint(0, 2 * d + 3))]
    rows += [tuple(-x for x in row) for row in rows if rng.random() < 0.15]
    return [(row, rng.random() < 0.3) for row in rows]


def in_ppl(constraints, d):
    P = ppl.NNC_Polyhedron(d, "universe")
    for form, strict in constraints:
        expression = ppl.Linear_Expression(list(form[1:]), form[0])
        P.add_constraint(expression > 0 if strict else expression >= 0)
    return P


@pytest.mark.parametrize("size", [1, 3, 10**25])
@pytest.mark.parametrize("fineness", [2, 1 << 20])
def test_emptiness_and_optima_agree_with_ppl(size, fineness):
    rng, budget, empty = random.Random(size), Budget(), 0
    for _ in range(400):
        d = rng.randint(1, 4)
        constraints, lp = random_constraints(rng, d, size), Tableau([False] * d, fineness=fineness)
        for constraint in constraints:
            lp.add(*constraint)
            if rng.random() < 0.5:
                lp.feasible(budget)
        P = in_ppl(constraints, d)
        assert lp.feasible(budget) == (not P.is_empty())
        if P.is_empty():
            empty += 1
            continue
        assert all(dot(form, lp.point()) >= strict for form, strict in constraints)
        c, closed = tuple(rng.randint(-3, 3) for _ in range(d)), lp.closure()
        ray, best = closed.climb(c, budget), P.maximize(ppl.Linear_Expression(list(c), 0))
        assert (ray is None) == best["bounded"]
        if ray:
            assert dot(c, ray[1:]) > 0 and all(dot(form, ray) >= 0 for form, _ in constraints)
        else:
            assert Fraction(dot(c, closed.values), closed.scale) == Fraction(int(best["sup_n"]), int(best["sup_d"]))
    assert 50 < empty < 350


def test_a_sliver_is_not_taken_for_empty():
    N = 10**200
    lp = Tableau([False, False], [((0, 1, 0), True), ((0, 0, 1), True), ((1, -N, -N), True)])
    assert lp.feasible(Budget())
    D, x, y = lp.point()
    assert x > 0 and y > 0 and N * (x + y) < D


def test_a_degenerate_program_does_not_cycle():
    # Beale's example, on which the largest-coefficient rule cycles. The optimum is 1/20.
    rows = [(0, -25, 6000, 4, -900), (0, -25, 4500, 1, -150), (1, 0, 0, -1, 0)]
    rows += [(0, *(int(i == j) for j in range(4))) for i in range(4)]
    lp, c = Tableau([False] * 4, [(row, False) for row in rows]), (75, -15000, 2, -600)
    assert lp.feasible(Budget()) and lp.climb(c, Budget()) is None
    assert Fraction(dot(c, lp.values), 100 * lp.scale) == Fraction(1, 20)


def test_copies_are_independent():
    lp = Tableau([False], [((0, 1), False)])
    other = lp.copy()
    other.add((-1, -1))
    assert not other.feasible(Budget()) and lp.feasible(Budget())
