"""The compiled kernel against its reference, step by step, at the edges of every word size."""

import pickle
import random
from fractions import Fraction

import pytest

from sage_pilp.kernel import compiled, forms, lattice, mip
from sage_pilp.kernel.budget import Budget
from sage_pilp.kernel.compiled import reference
from sage_pilp.kernel.lp import Tableau
from sage_pilp.kernel.shape import shape

pytestmark = pytest.mark.skipif(not compiled.in_use(), reason="only the references are in use")

# A product of two numbers of 31 or 32 bits is at the edge of a word, and one of 63 or 64 bits at that of two.
BITS = [1, 3, 15, 16, 21, 30, 31, 32, 61, 62, 63, 64, 124, 127, 128, 430]


def number(rng, bits):
    """Return a small number, one next to a power of two, or any of that size."""
    kind = rng.random()
    size = rng.randint(0, 2) if kind < 0.4 else 2**bits + rng.randint(-2, 1) if kind < 0.75 else rng.getrandbits(bits)
    return rng.choice((-1, 1)) * size


def numbers(rng, bits, n):
    return tuple(number(rng, bits) for _ in range(n))


def random_step(rng, bits, lp):
    """Return something to do to a tableau like ``lp``, as a function of the tableau and a budget."""
    d, strict = len(lp.integer), rng.random() < 0.3
    form, r = numbers(rng, bits, rng.choice((d + 1, d + 1, rng.randint(1, d + 1)))), rng.randrange(len(lp.forms))
    k, least = numbers(rng, bits, 2)
    moved = [v + rng.randint(-1, 1) for v in lp.values]
    return rng.choice(
        [
            lambda lp, budget: lp.add(form, strict),
            lambda lp, budget: lp.add((abs(form[0]), *form[1:]), strict),
            lambda lp, budget: lp.add((abs(form[0]), *form[1:])) and lp.feasible(budget),
            lambda lp, budget: lp.bound(r, k, -abs(least), strict),
            lambda lp, budget: (lp.row(form[1:]), lp.admits(moved + [0], lp.scale), lp.side(r, k), lp.constraints()),
            lambda lp, budget: lp.feasible(budget, r),
            lambda lp, budget: lp.feasible(budget) and lp.climb(form[1:], budget),
            lambda lp, budget: lp.feasible(budget) and lp.maximize(r, k, budget),
        ]
    )


@pytest.mark.parametrize("bits", BITS)
def test_the_tableau_makes_the_same_steps(bits):
    rng, pivots = random.Random(bits), 0
    for _ in range(25):
        d = rng.randint(1, 5)
        start = [rng.random() < 0.4 for _ in range(d)], [(numbers(rng, bits, d + 1), True)], rng.choice((2, 1 << 20))
        pair, budgets = (Tableau(*start), reference(Tableau)(*start)), (Budget(), Budget())
        for _ in range(30):
            step, before, parents = random_step(rng, bits, pair[0]), pair[0].state(), pair
            pair = [lp.copy() for lp in pair]
            assert step(pair[0], budgets[0]) == step(pair[1], budgets[1])
            assert pair[0].state() == pair[1].state() and budgets[0].work == budgets[1].work
            assert parents[0].state() == before
            pivots += pair[0].basis != before.basis
            if pair[0].empty:
                assert pair[0].conflict() == pair[1].conflict()
                pair = parents
            elif rng.random() < 0.05:
                pair = [lp.extended([d % 2, False][: 1 + d // 3]) for lp in pair]
            elif rng.random() < 0.05:
                pair = [lp.closure() for lp in pair]
            elif rng.random() < 0.05:
                pair = pickle.loads(pickle.dumps(pair[1])), reference(Tableau).from_state(pair[0].state())
    assert pivots > 50


def assert_same(function, *arguments, ticking=False):
    budgets = [[Budget()] if ticking else [] for _ in range(2)]
    result = function(*arguments, *budgets[0])
    assert repr(result) == repr(reference(function)(*arguments, *budgets[1]))
    assert not ticking or budgets[0][0].work == budgets[1][0].work
    return result


@pytest.mark.parametrize("bits", BITS)
def test_the_helpers_give_the_same_numbers(bits):
    rng = random.Random(bits)
    for _ in range(40):
        n = rng.randint(1, 5)
        a, b, (p, q) = numbers(rng, bits, n), list(numbers(rng, bits, rng.randint(0, 6))), numbers(rng, bits, 2)
        rows, rational = [numbers(rng, bits, n) for _ in range(n)], [Fraction(x, rng.randint(1, 3)) for x in b] + [p]
        for other in (b, rational):
            assert_same(forms.dot, a, other)
            assert_same(forms.mix, p, a, q, other)
            assert_same(forms.image, rows, other)
            assert_same(forms.combination, other, rows)
            assert_same(forms.cleared, other)
        for function in (forms.negated, forms.primitive, forms.oriented):
            assert_same(function, a)
        assert_same(forms.identity, n)
        assert_same(lattice.complete, (*a, q or 1))
        assert_same(lattice.independent, [rows[0], forms.mix(p, rows[0], q, rows[-1]), *rows])
        assert_same(lattice.split_kernel, rows[1:3], n, ticking=True)
        if assert_same(lattice.adjugate, rows)[0]:
            assert_same(lattice.lll, rows[:3], ticking=True)


def test_sums_of_products_beyond_two_words():
    for x in (2**62 - 1, 1 - 2**62):
        lp = Tableau([False] * 20, [((-x, *unit), False) for unit in forms.identity(20)])
        lp.fix(0, x)
        r, _ = lp.row((2**62 - 1,) * 19 + (1,))
        assert lp.values[r] == forms.dot(lp.forms[r], lp.values) == sum(a * v for a, v in zip(lp.forms[r], lp.values))


@pytest.mark.parametrize("bits", [2, 4, 16, 31, 62, 64, 130])
def test_the_mixed_integer_search_makes_the_same_tree(bits):
    rng, kinds = random.Random(bits), set()
    for d in [rng.randint(1, 5) for _ in range(50)] + [16] * 4 * (bits < 5):
        # Slabs, some of them thin, around a rational point.
        rows = [numbers(rng, bits, d) for _ in range(min(rng.randint(1, d + 1), 5))]
        centre, constraints = [rng.randint(-999, 999) for _ in range(d)], []
        for a in rows:
            middle, room = forms.dot(a, centre) // 7, rng.randint(0, max(map(abs, a)) // 2 + 1)
            constraints += [((room - middle, *a), rng.random() < 0.2), ((room + middle, *forms.negated(a)), False)]
        integer = [rng.random() < 0.9 for _ in range(d)]
        lp, twin = reference(Tableau)(integer, constraints), Tableau(integer, constraints)
        budgets = Budget(), Budget()
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(mip, "shape", reference(shape))
            patch.setattr(mip, "is_integral", reference(mip.is_integral))
            outcome = reference(mip.solve)(lp, budgets[0])
        assert mip.solve(twin, budgets[1]) == outcome
        assert twin.state() == lp.state() and budgets[0].work == budgets[1].work
        kinds.add(type(outcome))
    assert kinds >= {mip.Found, mip.Split}
