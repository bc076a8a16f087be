"""Theorem 4.1: the regions of the right-hand sides."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, floor
from typing import Any, NamedTuple

from ...kernel.budget import Budget
from ...kernel.forms import Vector, combination, dot, homogeneous, image, mix, unit
from ...kernel.lp import Tableau
from ...kernel.mip import find_point
from ...model.constraints import Constraint, Quotient, failing
from ...model.problem import Row
from ...search.splits import minimum, minimum_cases
from ..width.family import ReducedMatrix, cell_constraints
from .slices import Family, Option, Slice, hyperplanes, position


class Choice(NamedTuple):
    """What is done in one slice: the ``option`` that is taken, and how many smaller ``slices`` it leaves."""

    option: Option
    slices: int


# A region is the choices made in it, depth first.
Choices = tuple[Choice, ...]


class Candidate(NamedTuple):
    """The point ``sum(columns[k] * ceil(forms[k](b)))``. The columns are a basis of Z^n."""

    columns: list[Vector]
    forms: list[tuple[Fraction, ...]]

    def at(self, b: Row) -> Vector:
        """Return the point for a right-hand side."""
        return image(list(zip(*self.columns)), [ceil(dot(form, (1, *b))) for form in self.forms])


class Regions:
    """The partition of all of R^m for a rational matrix."""

    def __init__(self, matrix: ReducedMatrix) -> None:
        self.m, self.basis, self.kernel = len(matrix.A), matrix.basis, matrix.kernel
        self.whole = Slice.whole(Family(matrix.A, len(matrix.basis)), matrix.rhs)

    def choices_at(self, b: Row, budget: Budget) -> Iterator[Choice]:
        """Yield the choices of the region that holds ``b``."""
        D, *scaled = homogeneous([Fraction(form[i + 1] * b[i], den) for i, (den, form) in enumerate(self.whole.rhs)])
        pending = [(self.whole.family, tuple(scaled))]
        while pending:
            family, rhs = pending.pop()
            if family.n:
                option, inner, slices = family.choose(rhs, D, budget)
                yield Choice(option, len(slices))
                pending += [(inner, rhs) for rhs in reversed(slices)]

    def within(self, lp: Tableau, budget: Budget) -> Iterator[Choices]:
        """Yield the regions that meet a mixed-integer set, whose first variables are ``b``."""
        stack: list[tuple[Tableau, tuple[Slice, ...], Choices]] = [(lp, (self.whole,), ())]
        while stack:
            lp, pending, choices = stack.pop()
            budget.nodes += 1
            if find_point(lp, budget) is None:
                continue
            pending = tuple([piece for piece in pending if piece.family.n])
            if not pending:
                yield choices
                continue
            children = [
                (part, (*slices, *pending[1:]), (*choices, choice))
                for part, slices, choice in _refined(lp, pending[0], budget)
            ]
            stack += reversed(children)

    def lifted(self, choices: Choices, d: int, budget: Budget) -> tuple[list[Constraint], int]:
        """Return constraints that project onto a region, and the number of variables.

        There are ``d`` variables, starting with ``b``, and then new integer ones.
        """
        constraints: list[Constraint] = []
        pending = [self.whole]
        for option, count in choices:
            piece = pending.pop()
            keys = piece.keys(budget)
            constraints += cell_constraints(list(keys.values()), list(keys).index(option))
            if option.top is not None:
                definition, (beyond,) = minimum([piece.at(option.depth)], d, True)
                d += 1
                t = unit(d + 1, d)
                constraints += [*definition, failing(beyond), *_exactly(piece, option, t, count)]
                pending += [piece.inner(option, position(j, t), budget) for j in reversed(range(count))]
        return list(dict.fromkeys(constraints)), d

    def candidates(self, choices: Choices, budget: Budget) -> list[Candidate]:
        """Return the candidates of a region, each with a single ceiling."""
        found: dict[Any, Candidate] = {}
        for columns, forms in self._nested(self.whole, iter(choices), [], [], budget):
            for candidate in _flattened([combination(v, self.basis) for v in columns], forms, self.m):
                budget.tick(50)
                zeros = [(Fraction(0),) * (self.m + 1)] * (len(columns) - len(forms) + len(self.kernel))
                whole = Candidate(candidate.columns + self.kernel, candidate.forms + zeros)
                found.setdefault((*whole.columns, *whole.forms), whole)
        return list(found.values())

    def _nested(
        self,
        piece: Slice,
        choices: Iterator[Choice],
        columns: list[Vector],
        forms: list[Quotient],
        budget: Budget,
    ) -> Iterator[tuple[list[Vector], list[Quotient]]]:
        """Yield bases with forms: each coordinate is the ceiling of a form in ``b`` and the earlier ones.

        The ``j``-th slice lies at ``j - floor(depth)``, which is the ceiling of ``j - depth``. All slices of one
        choice have the same family, so they are described once, with their position as one more variable.
        """
        if not piece.family.n:
            yield columns + piece.basis, forms
            return
        option, count = next(choices)
        den, depth = piece.at(option.depth)
        step = combination(piece.family.slice(option.top, budget)[0][0], piece.basis)
        inner = piece.inner(option, unit(self.m + len(forms) + 2, self.m + len(forms) + 1), budget)
        for j in range(count):
            yield from self._nested(inner, choices, [*columns, step], [*forms, (den, position(j * den, depth))], budget)


def _exactly(piece: Slice, option: Option, t: Vector, count: int) -> list[Constraint]:
    """Return the constraints under which just ``count`` slices are looked at.

    The last of them is not above the top; and the next one is, unless flatness needs no more than these.
    """
    assert option.top is not None
    den, top = piece.at(option.top)
    constraints = [(mix(1, top, -den, position(count - 1, t)), False)] if count else []
    if count < hyperplanes(piece.family.n):
        constraints.append((mix(-1, top, den, position(count, t)), True))
    return constraints


def _refined(lp: Tableau, piece: Slice, budget: Budget) -> Iterator[tuple[Tableau, list[Slice], Choice]]:
    """Split a set by the choice that is made in one slice. Yield each part, the slices left open in it, and the choice.

    The first split is by the option. A ray leaves nothing open. A width direction adds the integer variable
    ``t = floor(depth)``, and splits again by how many of the hyperplanes ``-t, 1 - t, ...`` are looked at.
    """
    keys = piece.live_keys(lp, budget)
    for option, cell in zip(keys, minimum_cases(lp, list(keys.values()), False)):
        if option.top is None:
            yield cell, [], Choice(option, 1)
            continue
        (cell,) = minimum_cases(cell, [piece.at(option.depth)], True)
        cell.feasible(budget)
        t = unit(len(cell.integer) + 1, len(cell.integer))
        slices = [piece.inner(option, position(j, t), budget) for j in range(piece.family.count(option))]
        for count in range(len(slices) + 1):
            part = cell.copy()
            for constraint in _exactly(piece, option, t, count):
                part.add(*constraint)
            yield part, slices[:count], Choice(option, count)


def _flattened(columns: list[Vector], nested: list[Quotient], m: int) -> Iterator[Candidate]:
    """Yield at most n! candidates with a single ceiling, of which one equals the nested candidate at each ``b``.

    Moving the integer parts of the coefficients into the basis leaves ``z_k = ceil(g_k(b) +
    sum(beta_l z_l))`` with ``0 <= beta_l < 1``. Each ``z_l`` exceeds its own form by less than 1,
    so ``z_k`` exceeds the ceiling of the substituted form by at most ``ceil(sum(beta))``.
    """
    shears: list[Vector] = []
    variants: list[list[tuple[Fraction, ...]]] = [[]]
    for k, (den, form) in enumerate(nested):
        g = [Fraction(x, den) for x in mix(1, form[: m + 1], 0, (0,) * (m + 1))]
        alpha = [Fraction(x, den) for x in combination(form[m + 1 :], shears)[:k]] if k else []
        shears.append(mix(1, unit(len(columns), k), 1, [floor(x) for x in alpha]))
        beta = [x % 1 for x in alpha]
        extended = []
        for forms in variants:
            c, *linear = [x + sum(y * f[i] for y, f in zip(beta, forms) if y) for i, x in enumerate(g)]
            extended += [[*forms, (c + e, *linear)] for e in range(ceil(sum(beta)) + 1)]
        variants = extended
    shears += [unit(len(columns), k) for k in range(len(nested), len(columns))]
    basis = [combination(column, columns) for column in zip(*shears)]
    for forms in variants:
        yield Candidate(basis, forms)
