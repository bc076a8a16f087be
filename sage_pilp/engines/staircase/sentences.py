"""Three kinds of sentences that are lattice programs: how to know them, and how to read the answer back."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, floor, gcd
from typing import NamedTuple, Protocol

from ...kernel.budget import Budget
from ...kernel.forms import Vector, cleared, coordinates, dot, identity, image, negated, primitive, unit
from ...kernel.lattice import adjugate, complete, simplex_weights
from ...kernel.lp import Tableau
from ...model import reductions
from ...model.knapsack import Knapsack
from ...model.normal_form import reduced_columns
from ...model.problem import Number, Problem, Row, Rows, Supremum
from .program import LatticeProgram, lattice_program
from .search import Deepest


class Reading(Protocol):
    """A sentence as a lattice program. It fails exactly if an optimal point is deeper than :meth:`target`."""

    def program(self, budget: Budget) -> LatticeProgram:
        """Return the program."""

    def target(self) -> Fraction:
        """Return the depth that a counterexample exceeds."""

    def counterexample(self, found: Deepest, budget: Budget) -> Row:
        """Return the parameters of a counterexample, from a point that is deeper than the target."""

    def value(self, depth: Fraction) -> Fraction | None:
        """Return what the objective tends to at a point of this depth, or ``None`` if that is outside the domain."""

    def supremum(self, found: Deepest, budget: Budget) -> Supremum:
        """Return the supremum, from the deepest point."""


class Coins(NamedTuple):
    """A knapsack whose amounts have the step 1 and no upper bound; the objective is ``rate`` times the parameter.

    A point holds the numbers of all coins but the least, ``a``, and a vector gains coins ``a``. So an optimal
    point pays the least payable amount of its class modulo ``a``, and that amount less ``a`` cannot be paid.
    """

    knapsack: Knapsack
    rate: Number

    def program(self, budget: Budget) -> LatticeProgram:
        """Return the program."""
        least, *others = self.knapsack.coins
        kernel = complete([*others, -least], budget)[0][1:]
        return lattice_program(kernel, [*others, least], 0, budget)

    def target(self) -> Fraction:
        """Return the depth that a counterexample exceeds. The origin stands for every negative amount."""
        low, start, least = self.knapsack.low, self.knapsack.start, self.knapsack.coins[0]
        return Fraction(-1) if low is None or low + start <= -least else Fraction(low + start - 1 + least, least)

    def counterexample(self, found: Deepest, budget: Budget) -> Row:
        """Return the parameter of the amount that a point shows to be unpayable."""
        return (int(self._parameter(found.depth)),)

    def value(self, depth: Fraction) -> Fraction | None:
        """Return the objective at the amount of a point of this depth, unless that amount is too low to count."""
        return self.rate * self._parameter(depth) if depth > self.target() else None

    def supremum(self, found: Deepest, budget: Budget) -> Supremum:
        """Return the supremum, from the deepest point."""
        value = self.value(found.depth)
        return Supremum() if value is None else Supremum(value, self.counterexample(found, budget), (0,))

    def _parameter(self, depth: Fraction) -> Fraction:
        return self.knapsack.sign * ((depth - 1) * self.knapsack.coins[0] - self.knapsack.start)


class Simplex(NamedTuple):
    """Every translate ``A x <= A u + mu b`` of a simplex holds a lattice point. The rows of ``A`` are primitive.

    The ``weights`` give ``w A = 0``, and the last is the least. A point holds the floors of the slacks of all rows
    but the last, and a vector gains slack in the last. So if the point is optimal, the simplex is free of lattice
    points while those slacks are less than one above it and the last is negative. Their weighted sum is ``mu w.b``.
    """

    A: list[Vector]
    b: list[Fraction]
    weights: list[int]

    def program(self, budget: Budget) -> LatticeProgram:
        """Return the program."""
        basis = [(*column[:-1], -column[-1]) for column in zip(*self.A)]
        return lattice_program(basis, self.weights, 1, budget)

    def target(self) -> Fraction:
        """Return the depth at which ``mu`` is 1."""
        return Fraction(dot(self.weights, self.b), self.weights[-1])

    def counterexample(self, found: Deepest, budget: Budget) -> Row:
        """Return a ``u`` at which ``mu = 1`` fails."""
        limit, retreat = self._line(found, budget)
        return tuple([x + (1 - limit[-1]) / retreat[-1] * v for x, v in zip(limit[:-1], retreat)])

    def value(self, depth: Fraction) -> Fraction:
        """Return the ``mu`` of this depth."""
        return depth / self.target()

    def supremum(self, found: Deepest, budget: Budget) -> Supremum:
        """Return a segment of ``(u, mu)`` with ``u`` in the unit cube. No translate attains the covering radius."""
        limit, retreat = self._line(found, budget)
        cell = [ceil(x) - 1 if v < 0 else floor(x) for x, v in zip(limit[:-1], retreat)]
        limit = [x - z for x, z in zip(limit, [*cell, 0])]
        length = min([(1 - x if v > 0 else -x) / v for x, v in zip(limit, retreat) if v])
        start = [x + length * v for x, v in zip(limit, retreat)]
        return Supremum(limit[-1], tuple(start), tuple([-length * v for v in retreat]))

    def _line(self, found: Deepest, budget: Budget) -> tuple[list[Fraction], list[Fraction]]:
        """Return the ``(u, mu)`` at which the slacks are at their limits, and how it moves when all fall by 1."""
        n = len(self.A) - 1
        determinant, columns = adjugate(self.A[:n], budget)

        def parameters(slacks: list[int]) -> list[Fraction]:
            mu = Fraction(dot(self.weights, slacks), dot(self.weights, self.b))
            moved = [s - mu * b for s, b in zip(slacks, self.b[:n])]
            return [*[sum([x * y for x, y in zip(moved, row)], Fraction(0)) / determinant for row in zip(*columns)], mu]

        return parameters([*[(x or 0) + 1 for x in found.point], 0]), parameters([-1] * (n + 1))


def simplex_of(problem: Problem, objective: Row | None, budget: Budget) -> Simplex | None:
    """Know the sentence of :func:`.reductions.covering`; or with no objective, the same at one ``mu`` for all ``u``."""
    n = problem.n
    if len(problem.A) != n + 1 or problem.d != n + (objective is not None) or problem.integer:
        return None
    if problem.strict_ieqs or problem.eqns or any([rhs[1 : n + 1] != a for a, rhs in zip(problem.A, problem.rhs)]):
        return None
    if objective is None:
        b = [rhs[0] for rhs in problem.rhs]
        known = not problem.ieqs
    else:
        b = [rhs[-1] for rhs in problem.rhs]
        cube = {unit(n + 2, j + 1) for j in range(n + 1)} | {(1, *negated(e), 0) for e in identity(n)}
        known = objective == unit(n + 1, n) and set(problem.ieqs) == cube and not any([rhs[0] for rhs in problem.rhs])
    A, scales = _primitive_rows(problem.A)
    if not known or (weights := simplex_weights(A, n, budget)) is None:
        return None
    order = sorted(range(n + 1), key=lambda i: -weights[i])
    simplex = Simplex([A[i] for i in order], [b[i] / scales[i] for i in order], [weights[i] for i in order])
    return simplex if simplex.target() > 0 else None


class Gap(NamedTuple):
    """The sentence of :func:`.reductions.gap` over all ``b``, where the gap exceeds ``least``.

    Its parameters are ``b`` and a point ``y`` of the linear program, and 0 is an optimal integer point. So ``b`` is
    an optimal point, and ``c.y`` is at most its depth. The given rows are ``scales`` times those of ``A``, and the
    given objective is ``step`` times ``c``.
    """

    A: list[Vector]
    scales: list[Fraction]
    c: Vector
    step: Fraction
    shift: int
    least: Number

    def program(self, budget: Budget) -> LatticeProgram:
        """Return the program."""
        basis, _ = reduced_columns(self.A, len(self.c), budget)
        return lattice_program([image([*self.A, self.c], v) for v in basis], [1] * len(self.A), self.shift, budget)

    def target(self) -> Fraction:
        """Return the depth that a counterexample exceeds."""
        return self.least / self.step

    def counterexample(self, found: Deepest, budget: Budget) -> Row:
        """Return a point of the segment of :meth:`supremum`, on which the gap rises from 0, that exceeds ``least``."""
        _, start, direction = self.supremum(found, budget)
        assert start is not None and direction is not None
        part = (1 + max(self.target(), Fraction(0)) / found.depth) / 2 if self.shift else 0
        return tuple([x + part * v for x, v in zip(start, direction)])

    def value(self, depth: Fraction) -> Fraction:
        """Return the gap of this depth."""
        return self.step * depth

    def supremum(self, found: Deepest, budget: Budget) -> Supremum:
        """Return the supremum. Over real ``b`` it is not attained: a larger multiple of ``b`` has the same floors."""
        rows = [((x + self.shift, *negated(a)), False) for a, x in zip(self.A, found.point) if x is not None]
        lp = Tableau([False] * len(self.c), rows)
        lp.feasible(budget)
        lp.climb(self.c, budget)
        y = coordinates(lp.point())
        slacks = [max(0, ceil(dot(a, y))) if x is None else x for a, x in zip(self.A, found.point)]
        b = tuple([scale * x for scale, x in zip(self.scales, slacks)])
        if self.shift:
            return Supremum(self.value(found.depth), (*b, *[0] * len(y)), (*self.scales, *y))
        return Supremum(self.value(found.depth), (*b, *y), (0,) * (len(b) + len(y)))


def gap_of(problem: Problem, objective: Row | None, budget: Budget) -> Gap | None:
    """Know the sentence of a gap over all ``b``; or with no objective, its part above some value."""
    n, m = problem.n, len(problem.A) - 1
    if m < 1 or problem.d != m + n or len(problem.ieqs) != 2 * m or len(problem.strict_ieqs) != (objective is None):
        return None
    rows, given, integral = problem.A[:-1], tuple([-x for x in problem.A[-1]]), bool(problem.integer)
    expected, gap = reductions.gap(reductions.every_rhs(rows, n, integral), given)
    least = 0 if objective is not None else -problem.strict_ieqs[0][0]
    if objective is None:
        expected = reductions.above(expected, gap, least)
    if problem != expected or objective not in (None, gap) or not any(given):
        return None
    if not reductions.bounds_objective(rows, given, budget):
        return None
    A, scales = ([cleared(a)[1] for a in rows], [Fraction(1)] * m) if integral else _primitive_rows(rows)
    (c,), (step,) = _primitive_rows((given,))
    return Gap(A, scales, c, step, int(not integral), least)


def _primitive_rows(rows: Rows) -> tuple[list[Vector], list[Fraction]]:
    """Return primitive or zero rows, and the positive factors that give back those that were given."""
    whole = [cleared(row) for row in rows]
    return [primitive(row) for _, row in whole], [Fraction(gcd(*row) or den, den) for den, row in whole]
