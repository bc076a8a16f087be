"""Split one cell by a translate that holds its centre, in exact arithmetic.

This is the reference for the compiled twin, and it takes over the cells on which the twin's floats fail.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import ceil, floor, lcm
from operator import le

from ...kernel.budget import Budget
from ...kernel.compiled import twinned
from ...kernel.forms import Vector, cleared, dot, identity, image, mix, negated
from ...kernel.lp import Tableau
from ...kernel.mip import integer_point
from ...model.normal_form import mean
from ...tuning.covering import CLIMB_LPS_PER_COLUMN, COST_OF_CHILD, LEEWAY
from ..test_set.short import fitting_sums, moved
from .body import Body, Rooms
from .cells import Cell, Cut, Outcome, Reason, Remainder, opposite


@twinned
class Explorer:
    """It covers cells by the translates of a body, and remembers the lattice points that it has used."""

    def __init__(self, body: Body, points: Iterable[Vector] = ()) -> None:
        self.body = body
        self.images: dict[Vector, Vector] = {}
        self.add(points)

    def points(self) -> list[Vector]:
        """Return the known lattice points."""
        return list(self.images)

    def add(self, points: Iterable[Vector]) -> None:
        """Take note of lattice points."""
        self.images.update({z: image(self.body.rows, z) for z in points if z not in self.images})

    def explore(self, cell: Cell, rooms: Rooms, proving: bool, maximising: bool, work: int, budget: Budget) -> Outcome:
        """Cover some of a cell, or find a fence in it.

        If ``maximising``, a hole is first enlarged. The twin goes on for about ``work``; this makes one cut.
        """
        body = self.body
        budget.nodes += 1
        budget.tick(len(body.rows) ** 2)
        scale = lcm(cell.scale, rooms.den)
        cell = Cell(scale, cell.on_grid(scale), cell.setbacks + cell.stalled)
        room = [x * (scale // rooms.den) for x in rooms.scaled]
        lp = Tableau([False] * body.n)
        for side, bound in enumerate(cell.bounds):
            if bound is not None:
                lp.add(_at_least(body.side(side), bound, scale))
        if not lp.feasible(budget):
            # What shows the cell to be empty shows that no row fails on it.
            m = len(body.rows)
            return Outcome([], {(): Cut((0,) * body.n, list(range(m)), [self._reason(lp)] * m)}, None)
        lowest = []
        for a in body.rows:
            lp.climb(negated(a), budget)
            lowest.append(lp.point())
        # At this mean each row is above its least value, if it varies at all. So a translate that
        # has been cut out of the cell comes up again only in a cell of lower dimension.
        D, *centre = mean(lowest)
        slack = [Fraction(dot(a, centre) * scale + x * D, D * scale) for a, x in zip(body.rows, room)]
        least = [Fraction(dot(a, u[1:]) * scale + x * u[0], u[0] * scale) for a, u, x in zip(body.rows, lowest, room)]
        levels = [floor(s) for s in slack]
        fitting = self._within(levels, budget)
        if not fitting:
            fence = self._climbed(slack, rooms, budget) if maximising else [x + 1 for x in levels]
            return Outcome([Remainder((), 1.0, cell)], {}, tuple(fence))
        depths = {z: [_depth(*row) for row in zip(self.images[z], least, slack)] for z in fitting}
        z = min(fitting, key=lambda z: sum([COST_OF_CHILD + depth**2 for depth in depths[z] if depth]))
        order = sorted(range(len(levels)), key=lambda i: -depths[z][i])
        return self._split(cell, lp, z, order, room, budget)

    def _climbed(self, base: list[Fraction], rooms: Rooms, budget: Budget) -> list[int]:
        """Grow and move the body from a hole, where its right-hand sides are ``base``, and return its last fence.

        A lattice point that gets in is fenced out by the row that would let it in last if the base grew.
        The base is behind each such fence, so every round ends with a body at least as large. A thin
        body can meet endless lattice points, so the climb stops after a fixed number of LPs.
        """
        body, reached, fence = self.body, Fraction(0), [floor(s) + 1 for s in base]
        # The right-hand sides times ``rooms.den``, in the place and in the gain of size.
        forms = [(room, *mix(rooms.den, a, 0, ()), b) for a, room, b in zip(body.rows, rooms.scaled, body.growth)]

        def lower_fence(i: int, height: int) -> None:
            lp.add(mix(rooms.den * height, (1,), -1, forms[i]))

        starts_round = True
        for _ in range(CLIMB_LPS_PER_COLUMN * body.n):
            if starts_round:
                lp = Tableau([False] * (body.n + 1))
                for i, reach in enumerate(body.reach):
                    lower_fence(i, floor(base[i]) + 1 + ceil(LEEWAY * reach))
            lp.feasible(budget, body.n)
            lp.maximize(body.n, 1, budget)
            point = lp.point()
            slack = [Fraction(x, rooms.den * point[0]) for x in image(forms, point)]
            intruders = [self.images[z] for z in self._within([ceil(s) - 1 for s in slack], budget)]
            for values in intruders:
                budget.tick(3 * len(values))
                entries = [(v - s) / b for v, s, b in zip(values, base, body.growth)]
                i = entries.index(max(entries))
                lower_fence(i, values[i])
            if starts_round := not intruders:
                if Fraction(point[-1], point[0]) <= reached:
                    break
                base, reached, fence = slack, Fraction(point[-1], point[0]), [ceil(s) for s in slack]
        return fence

    def _within(self, levels: list[int], budget: Budget) -> list[Vector]:
        """Return some lattice points with ``A z <= levels``, if there are any: the known ones, and some nearby."""
        budget.tick(len(self.images))
        rows, n = self.body.rows, self.body.n
        found = [z for z, values in self.images.items() if all(map(le, values, levels))]
        centre = found[0] if found else integer_point(rows, levels, n, budget)
        if centre is None:
            return []
        room, basis, known = mix(1, levels, -1, image(rows, centre)), identity(n), len(self.images)
        found += [centre] + [moved(centre, short, basis) for short in fitting_sums(list(zip(*rows)), room, budget)]
        self.add(found)
        budget.vectors += len(self.images) - known
        return list(dict.fromkeys(found))

    def _split(
        self, cell: Cell, rest: Tableau, z: Vector, order: list[int], room: list[int], budget: Budget
    ) -> Outcome:
        """Branch on the first row that the translate at ``z`` violates. Each child is closed again."""
        body, bounds = self.body, list(cell.bounds)
        children: list[Cell] = []
        reasons: list[Reason | None] = []
        for i in order:
            side, bound = body.sides[i], self.images[z][i] * cell.scale - room[i]
            holding = _at_least(body.rows[i], bound, cell.scale)
            violated = rest.copy()
            violated.add(negated(holding), True)
            if violated.feasible(budget):
                children.append(cell._replace(bounds=tuple(_tightened(bounds, opposite(side), -bound))))
                reasons.append(None)
                rest.add(holding)
                bounds = _tightened(bounds, side, bound)
            else:
                reasons.append(self._reason(violated))
        remainders = [Remainder((k,), 1 / len(children), child) for k, child in enumerate(children)]
        return Outcome(remainders[::-1], {(): Cut(z, order, reasons)}, None)

    def _reason(self, empty: Tableau) -> Reason:
        conflict = empty.conflict()
        sides = [2 * self.body.forms.index(tuple(empty.forms[r])) + (sign < 0) for r, sign, _ in conflict]
        return Reason(sides, list(cleared([y for _, _, y in conflict])[1]))


def _at_least(linear: Vector, bound: int, scale: int) -> Vector:
    """Return the form that is non-negative where ``scale * linear >= bound``."""
    return (-bound, *mix(scale, linear, 0, ()))


def _tightened(bounds: list[int | None], side: int, bound: int) -> list[int | None]:
    old = bounds[side]
    return [*bounds[:side], bound if old is None else max(old, bound), *bounds[side + 1 :]]


def _depth(value: int, least: Fraction, slack: Fraction) -> float:
    """Return how far a row of a translate cuts into the cell: 0 at its end, and 1 at the sample."""
    return float((value - least) / (slack - least)) if value > least else 0.0
