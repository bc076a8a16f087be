"""Theorems 3.3 and 4.1: the cells and the regions of the right-hand sides."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, floor
from typing import Any, NamedTuple

from ...kernel.budget import Budget
from ...kernel.forms import Vector, combination, homogeneous, image, mix, primitive, unit
from ...kernel.lp import Tableau
from ...kernel.mip import find_point
from ..normal_form import Constraint, Quotient, primitive_system, reduced_columns
from ..problem import Row, Rows
from ..splits import failing, minimum, minimum_cases, sometimes_least
from .slices import Family, Option, Slice, hyperplanes, position

# A region is the choices made in it, depth first: in each slice, ``(option, number of slices)``.
Choices = tuple[tuple[int, int], ...]


class Candidate(NamedTuple):
    """The point ``sum(columns[k] * ceil(forms[k](b)))``. The columns are a basis of Z^n."""

    columns: list[Vector]
    forms: list[tuple[Fraction, ...]]


def cell_constraints(keys: Sequence[Quotient], i: int) -> list[Constraint]:
    """Theorem 3.3: return the constraints under which key ``i`` is the first least one."""
    p, mine = keys[i]
    return [(primitive(mix(p, form, -q, mine)), j < i) for j, (q, form) in enumerate(keys) if j != i]


class Regions:
    """The partition of all of R^m for a rational matrix ``A`` with ``n`` columns."""

    def __init__(self, A: Rows, n: int, budget: Budget) -> None:
        self.m = m = len(A)
        rows, rhs = primitive_system(A, [unit(m + 1, i + 1) for i in range(m)])
        self.basis, self.kernel = reduced_columns(rows, n, budget)
        self.whole = Slice.whole(Family([image(self.basis, a) for a in rows], len(self.basis)), rhs)

    def choices_at(self, b: Row, budget: Budget) -> Iterator[tuple[int, int]]:
        """Yield the choices of the region that holds ``b``."""
        D, *scaled = homogeneous([Fraction(form[i + 1] * b[i], den) for i, (den, form) in enumerate(self.whole.rhs)])
        pending = [(self.whole.family, tuple(scaled))]
        while pending:
            family, rhs = pending.pop()
            if family.n:
                index, inner, slices = family.choose(rhs, D, budget)
                yield index, len(slices)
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

    def lifted(self, choices: Choices, budget: Budget) -> tuple[list[Constraint], int]:
        """Return constraints on ``b`` and further integer variables, and their number, that project onto a region."""
        constraints: list[Constraint] = []
        d, pending = self.m, [self.whole]
        for index, count in choices:
            piece = pending.pop()
            options = piece.family.options(budget)
            budget.tick(10 * len(options))
            constraints += cell_constraints([piece.at(option.key) for option in options], index)
            if options[index].top is not None:
                definition, (beyond,) = minimum([piece.at(options[index].depth)], d, True)
                d += 1
                t = unit(d + 1, d)
                constraints += [*definition, failing(beyond), *_exactly(piece, options[index], t, count)]
                pending += [piece.inner(options[index], position(j, t), budget) for j in reversed(range(count))]
        return list(dict.fromkeys(constraints)), d - self.m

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
        choices: Iterator[tuple[int, int]],
        columns: list[Vector],
        forms: list[Quotient],
        budget: Budget,
    ) -> Iterator[tuple[list[Vector], list[Quotient]]]:
        """Yield bases with forms: coordinate ``k`` is the ceiling of form ``k`` in ``b`` and the earlier coordinates."""
        if not piece.family.n:
            yield columns + piece.basis, forms
            return
        index, count = next(choices)
        option = piece.family.options(budget)[index]
        den, depth = piece.at(option.depth)
        step = combination(piece.family.slice(option, budget)[0][0], piece.basis)
        inner = piece.inner(option, unit(self.m + len(forms) + 2, self.m + len(forms) + 1), budget)
        for j in range(count):
            yield from self._nested(inner, choices, [*columns, step], [*forms, (den, position(j * den, depth))], budget)


def _exactly(piece: Slice, option: Option, t: Vector, count: int) -> list[Constraint]:
    """Return the constraints under which just ``count`` slices are looked at."""
    assert option.top is not None
    den, top = piece.at(option.top)
    constraints = [(mix(1, top, -den, position(count - 1, t)), False)] if count else []
    if count < hyperplanes(piece.family.n):
        constraints.append((mix(-1, top, den, position(count, t)), True))
    return constraints


def _refined(lp: Tableau, piece: Slice, budget: Budget) -> Iterator[tuple[Tableau, list[Slice], tuple[int, int]]]:
    """Split a set by the choice that is made in one slice."""
    options = piece.family.options(budget)
    keys = [piece.at(option.key) for option in options]
    live = sometimes_least(lp, keys, budget)
    for index, cell in zip(live, minimum_cases(lp, [keys[i] for i in live], False)):
        option = options[index]
        if option.top is None:
            yield cell, [], (index, 1)
            continue
        (cell,) = minimum_cases(cell, [piece.at(option.depth)], True)
        cell.feasible(budget)
        t = unit(len(cell.integer) + 1, len(cell.integer))
        slices = [piece.inner(option, position(j, t), budget) for j in range(piece.family.count(option))]
        for count in range(len(slices) + 1):
            part = cell.copy()
            for constraint in _exactly(piece, option, t, count):
                part.add(*constraint)
            yield part, slices[:count], (index, count)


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
