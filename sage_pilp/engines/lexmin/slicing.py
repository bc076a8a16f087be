"""Name, by a formula in the parameters, a lattice hyperplane that holds the optimum at one sample.

Cut off at the level of its integer optimum, a polyhedron has no lattice point inside, so it is flat. It holds both that
optimum and the optimal vertex of the LP. So the optimum lies on one of a few hyperplanes next to that vertex.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import floor
from typing import NamedTuple

from ...kernel.budget import Budget
from ...kernel.forms import Vector, cleared, coordinates, dot, identity, negated, unit
from ...kernel.lattice import adjugate, independent
from ...kernel.lp import Tableau
from ...model.problem import Number
from ...tuning.functions import FLAT_WIDTH, MARGIN
from ..width.single import lattice_width
from .affine import ZERO, Affine, Atom, Condition, Sample, ceil_of, condition, floor_of
from .cells import Cell
from .elimination import Bound, Program, coefficients


class Row(NamedTuple):
    """``linear . y + offset >= 0``. The offset is in the parameters, and counts as ``value`` at the sample."""

    linear: Vector
    offset: Affine
    value: Number


class Reach(NamedTuple):
    """How far a ``direction`` serves.

    If the ``whole`` polyhedron is flat along it, the ``formula`` is a bound on its width. If not, the polyhedron is
    flat up to the level of the objective that the formula gives.
    """

    direction: Vector
    whole: bool
    formula: Affine

    def walls(self, other: Reach) -> list[Condition]:
        """Return conditions that part the parameters which this direction serves better from those of another."""
        flat = [condition(-reach.formula + FLAT_WIDTH) for reach in (self, other) if reach.whole]
        return flat or [condition(self.formula - other.formula)]


class Hyperplane(NamedTuple):
    """``direction == value``. It lies next to a point that is a vertex wherever the ``chamber`` holds."""

    direction: Affine
    value: Affine
    chamber: list[Condition]
    reach: Reach | None


def hyperplane(program: Program, sample: Sample, budget: Budget) -> Hyperplane:
    """Return a hyperplane for a program in integer unknowns that has an optimum at the sample.

    If the objective has no unknown, that of a row stands in: it is bounded below.
    """
    unknowns = program.unknowns()
    rows = [_row(row, unknowns, sample) for row in program.rows if row.expression.has_unknowns()]
    part = program.objective.unknown_part()
    if part.terms:
        objective = coefficients(part / part.content(), unknowns)
    else:
        objective = min([row.linear for row in rows], key=lambda a: sum(map(abs, a)))
    vertex = _vertex(rows, objective, budget)
    chamber = [condition(_combined(row.linear, vertex) + row.offset) for row in rows]
    if len(unknowns) == 1:
        return Hyperplane(Affine({unknowns[0]: objective[0]}), ceil_of(vertex[0] * objective[0]), chamber, None)
    here = Cell([condition(Affine(dict(zip(unknowns, row.linear)), row.value)) for row in rows])
    best = here.least(Affine(dict(zip(unknowns, objective))), budget)
    assert best is not None and best.value is not None
    reach, middle = _flat_direction([_widened(row) for row in rows], objective, best.value, budget)
    c = reach.direction if middle >= _combined(reach.direction, vertex).at(sample) else negated(reach.direction)
    anchor, wanted = _combined(c, vertex), dot(c, [best.point[y] for y in unknowns])
    near = ceil_of(anchor) if wanted >= anchor.at(sample) else floor_of(anchor)
    return Hyperplane(Affine(dict(zip(unknowns, c))), near + (wanted - near.at(sample)), chamber, reach)


def _row(row: Condition, unknowns: Sequence[Atom], sample: Sample) -> Row:
    """Return a row as a weak one with a primitive linear part."""
    part = row.expression.unknown_part()
    offset = (row.expression - part) / part.content()
    if row.strict:
        offset = -Bound(-offset, True).rounded_up().value
    return Row(coefficients(part / part.content(), unknowns), offset, offset.at(sample))


def _widened(row: Row) -> Row:
    """Leave a margin around the integer points, and gain none. A body that holds a ball has few flat directions."""
    return row._replace(value=max(row.value, floor(row.value) + MARGIN))


def _combined(factors: Sequence[Number], expressions: Sequence[Affine]) -> Affine:
    return sum([expression * k for k, expression in zip(factors, expressions) if k], ZERO)


def _relaxation(rows: Sequence[Row], budget: Budget) -> Tableau:
    lp = Tableau([False] * len(rows[0].linear), [(cleared((row.value, *row.linear))[1], False) for row in rows])
    lp.feasible(budget)
    return lp


def _minimum(lp: Tableau, linear: Vector, budget: Budget) -> Fraction:
    lp.climb(negated(linear), budget)
    return Fraction(dot(linear, coordinates(lp.point())))


def _multipliers(rows: Sequence[Row], objective: Vector, budget: Budget) -> Sequence[Fraction] | None:
    """Return a vertex of the dual LP that is optimal, or ``None`` if the rows have no solution."""
    m = len(rows)
    budget.tick(10 * m)
    dual = Tableau([False] * m, [(unit(m + 1, i + 1), False) for i in range(m)])
    for k, column in zip(objective, zip(*[row.linear for row in rows])):
        dual.add((-k, *column))
        dual.add((k, *negated(column)))
    dual.feasible(budget)
    return None if dual.climb(cleared([-row.value for row in rows])[1], budget) else coordinates(dual.point())


def _vertex(rows: Sequence[Row], objective: Vector, budget: Budget) -> list[Affine]:
    """Return the formula of a vertex that is optimal at the sample, and wherever else it is feasible."""
    n = len(objective)
    if n == 1:
        tightest = min([row for row in rows if row.linear == objective], key=lambda row: row.value)
        return [tightest.offset * -objective[0]]
    lp = _relaxation(rows, budget)
    for linear in (objective, *[row.linear for row in rows]):
        lp.add(cleared((_minimum(lp, linear, budget), *negated(linear)))[1])
        lp.feasible(budget)
    point, weights = coordinates(lp.point()), _multipliers(rows, objective, budget)
    assert weights is not None
    tight = [row for row, weight in zip(rows, weights) if weight]
    tight += [row for row in rows if not dot(row.linear, point) + row.value]
    # Along a line that the polyhedron contains, any point will do.
    tight += [Row(e, ZERO, 0) for e in identity(n)]
    basis = [tight[i] for i in independent([row.linear for row in tight], budget)]
    D, columns = adjugate([row.linear for row in basis], budget)
    return [_combined(factors, [row.offset for row in basis]) / -D for factors in zip(*columns)]


def _flat_direction(rows: list[Row], objective: Vector, level: Number, budget: Budget) -> tuple[Reach, Fraction]:
    """Return a direction that is flat up to the level of the optimum, and the middle of the body along it.

    An optimum that is low by luck leaves many flat directions, most of which serve few other parameters. So the level
    rises for as long as some direction stays flat.
    """
    reach = None
    while True:
        body = _relaxation([*rows, Row(negated(objective), ZERO, level)], budget)
        flattest = lattice_width(body, budget)
        assert flattest is not None
        if reach is not None and flattest[0] >= FLAT_WIDTH:
            break
        reach, limit = _reach(rows, objective, flattest[1], budget)
        if limit is None or limit <= level:
            break
        level = limit
    c = reach.direction
    return reach, (_minimum(body, c, budget) - _minimum(body, negated(c), budget)) / 2


def _reach(rows: list[Row], objective: Vector, c: Vector, budget: Budget) -> tuple[Reach, Number | None]:
    """Find the least level below which two points lie ``FLAT_WIDTH`` apart along ``c``, by an LP in all three."""
    zeros, below = (0,) * len(c), negated(objective)
    both = [row._replace(linear=(*row.linear, *zeros, 0)) for row in rows]
    both += [row._replace(linear=(*zeros, *row.linear, 0)) for row in rows]
    chord = (*c, *negated(c), 0)
    levels = [Row((*below, *zeros, 1), ZERO, 0), Row((*zeros, *below, 1), ZERO, 0)]
    apart = [*both, *levels, Row(chord, ZERO - FLAT_WIDTH, -FLAT_WIDTH)]
    weights = _multipliers(apart, (*zeros, *zeros, 1), budget)
    if weights is not None:
        level = -_combined(weights, [row.offset for row in apart])
        return Reach(c, False, level), -dot(weights, [row.value for row in apart])
    weights = _multipliers(both, negated(chord), budget)
    assert weights is not None
    return Reach(c, True, _combined(weights, [row.offset for row in both])), None
