"""Gaps, Frobenius numbers and covering radii as suprema over the counterexamples of a sentence."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import gcd

from ..kernel.budget import Budget
from ..kernel.forms import cleared, dot, identity, image, unit
from ..kernel.lattice import reduced, split_kernel
from ..kernel.lp import Tableau
from ..tuning.search import ENTRIES_PER_WORK
from .normal_form import reduced_columns
from .problem import Number, Problem, Row, Rows


def every_rhs(A: Rows, n: int, integral: bool) -> Problem:
    """Return the sentence whose parameters are ``b`` itself, all real or all integral."""
    m = len(A)
    return Problem(n, m, A, tuple(unit(m + 1, i + 1) for i in range(m)), integer=tuple(range(m * integral)))


def bounds_objective(A: Rows, c: Row, budget: Budget) -> bool:
    """Return whether ``c`` lies in the cone of the rows, so that every feasible LP is bounded."""
    rays = Tableau([False] * len(c), [(cleared((0, *(-x for x in a)))[1], False) for a in A])
    rays.add(cleared((-1, *c))[1])
    return not rays.feasible(budget)


def gap(family: Problem, c: Row) -> tuple[Problem, Row]:
    """Return a sentence and an objective whose supremum is the gap of ``max c.x`` over a family.

    The parameters are the family's, a real point ``y`` of P_b and an integer point ``z`` of
    P_b. The sentence says that some integer point beats ``z``, and the objective is
    ``c.(y - z)``. If the family holds the translates of its members, ``z = 0`` loses nothing.
    """
    n, d, A = family.n, family.d, family.A
    whole = [x.denominator == 1 for a in A for x in a]
    free = family in (every_rhs(A, n, False), every_rhs(A, n, True)) and (not family.integer or all(whole))
    k = 0 if free else n
    den, direction = cleared(c)
    step = Fraction(gcd(*direction) or den, den)

    def widened(rows: Rows) -> Rows:
        return tuple((*row, *(0,) * (n + k)) for row in rows)

    y_inside = tuple((*b, *(-x for x in a), *(0,) * k) for a, b in zip(A, family.rhs))
    z_inside = tuple((*b, *(0,) * n, *(-x for x in a[:k])) for a, b in zip(A, family.rhs))
    against = tuple(-x for x in c)
    sentence = Problem(
        n,
        d + n + k,
        (*A, against),
        (*widened(family.rhs), (-step, *(0,) * (d + n), *against[:k])),
        widened(family.ieqs) + y_inside + z_inside,
        widened(family.strict_ieqs),
        widened(family.eqns),
        family.integer + tuple(range(d + n, d + n + k)),
    )
    return sentence, (*(0,) * d, *c, *against[:k])


def above(problem: Problem, objective: Row, bound: Number, strict: bool = True) -> Problem:
    """Restrict a sentence to where the objective exceeds ``bound``, or with ``strict=False`` reaches it."""
    row = (-bound, *objective)
    if strict:
        return problem._replace(strict_ieqs=(*problem.strict_ieqs, row))
    return problem._replace(ieqs=(*problem.ieqs, row))


def standard_form(A: Rows, c: Row, budget: Budget) -> tuple[Problem, Row]:
    """Return a family and an objective with the gap of ``min c.x, A x = b, x >= 0``.

    The integer solutions for ``b = A u`` are the ``u - L y >= 0``, where the columns of ``L``
    span the integer kernel. So the program is ``max c L y, L y <= u``.
    """
    _, kernel = split_kernel([cleared(a)[1] for a in A], len(c), budget)
    kernel = reduced(kernel, identity(len(c)), budget)
    L = tuple(tuple(v[i] for v in kernel) for i in range(len(c)))
    return every_rhs(L, len(kernel), True), tuple(dot(c, v) for v in kernel)


def coins(generators: Sequence[int], budget: Budget | None = None) -> tuple[Problem, Row]:
    """Return "every integer amount is payable", and the amount as the objective."""
    n = len(generators)
    signs = []
    for j in range(n):
        if budget:
            budget.tick(n // ENTRIES_PER_WORK)
        signs.append((0,) * j + (-1,) + (0,) * (n - j - 1))
    A = (*signs, tuple(generators), tuple(-a for a in generators))
    return Problem(n, 1, A, (*[(0, 0)] * n, (0, 1), (0, -1)), integer=(0,)), (1,)


def covering(A: Rows, b: Row, n: int, budget: Budget) -> tuple[Problem, Row]:
    """Return "every ``u + mu * {A x <= b}`` holds a lattice point", and ``mu`` as the objective.

    The translation ``u`` runs over the unit cube of a reduced basis.
    """
    basis, _ = reduced_columns([cleared(a)[1] for a in A], n, budget)
    rows: Rows = ()
    for a in A:
        budget.tick(1 + n * n // ENTRIES_PER_WORK)
        den, whole = cleared(a)
        rows += (tuple([Fraction(x, den) if den > 1 else x for x in image(basis, whole)]),)
    rhs = tuple((0, *a, v) for a, v in zip(rows, b))
    cube = [unit(n + 2, j + 1) for j in range(n + 1)] + [(1, *(-x for x in e), 0) for e in identity(n)]
    return Problem(n, n + 1, rows, rhs, tuple(cube)), unit(n + 1, n)
