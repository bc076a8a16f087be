import random
from concurrent.futures import ThreadPoolExecutor
from math import gcd, prod
from types import SimpleNamespace

import pytest
from oracles import dot, random_matrix, times, unimodular
from sage.matrix.constructor import matrix

from sage_pilp import SizeLimitExceeded, TimeLimitExceeded
from sage_pilp.kernel import lattice
from sage_pilp.kernel.budget import Budget
from sage_pilp.kernel.lattice import adjugate, complete, independent, lll, simplex_weights, split_kernel


def test_complete_gives_dual_bases_in_hermite_form():
    rng = random.Random(1)
    for _ in range(200):
        a = [rng.choice([0, 6, rng.randint(-(10**12), 10**12)]) for _ in range(rng.randint(0, 4))] + [-4]
        U, V = complete(a)
        assert [dot(a, u) for u in U] == [gcd(*a)] + [0] * (len(a) - 1)
        assert (matrix(U) * matrix(V).T).is_one()


def test_kernels_ranks_and_inverses_agree_with_sage():
    rng = random.Random(2)
    for _ in range(100):
        n, rank = rng.randint(1, 5), rng.randint(1, 5)
        A = [tuple(a) for a in times(random_matrix(rng, n, rank, 3), random_matrix(rng, rank, n, 10**6))]
        rest, kernel = split_kernel(A, n, Budget())
        assert abs(matrix(rest + kernel).det()) == 1
        assert len(rest) == len(independent(A)) == matrix(A).rank()
        assert not any(dot(a, v) for a in A for v in kernel)
        D, columns = adjugate(A)
        assert abs(matrix(A).det()) == D and (not D or matrix(A) * matrix(columns).T == D)


@pytest.mark.parametrize("threaded", [False, True])
def test_lll_undoes_a_skew_on_any_thread(threaded):
    rng = random.Random(3)
    for n in (2, 3, 4, 6):
        vectors = [tuple(v) for v in unimodular(rng, n, 10**6)]
        with ThreadPoolExecutor(1) as executor:
            T = executor.submit(lll, vectors, Budget()).result() if threaded else lll(vectors, Budget())
        assert abs(matrix(T).det()) == 1
        assert prod(dot(v, v) for v in times(T, vectors)) <= 2 ** (n * (n - 1) // 2)


def test_simplex_weights():
    assert simplex_weights([(-1, 0), (0, -1), (2, 3)], 2) == [2, 3, 1]
    assert simplex_weights([(-1, 0), (0, -1), (2, -3)], 2) is None


def test_an_overflow_of_paris_stack_is_a_size_limit(monkeypatch):
    def overflow(*_):
        raise RuntimeError("the PARI stack overflows")

    # A true error of PARI travels by a signal, which pytest would report as a crash.
    monkeypatch.setattr(lattice, "PariError", RuntimeError)
    monkeypatch.setattr(lattice, "pari", SimpleNamespace(matrix=overflow))
    with pytest.raises(SizeLimitExceeded, match="allocatemem"):
        lll([(2**9000, 1), (1, 0)], Budget())


@pytest.mark.parametrize(
    "step",
    [
        lambda A, budget: complete(A[0], budget),
        lambda A, budget: split_kernel(A, len(A), budget),
        lambda A, budget: adjugate(A, budget),
        lambda A, budget: independent(A, budget),
        lambda A, budget: lll(A, budget),
    ],
)
def test_every_step_heeds_the_time_limit(step):
    with pytest.raises(TimeLimitExceeded):
        step([tuple(a) for a in random_matrix(random.Random(4), 30, 30, 9)], Budget(0))
