"""Visit a small polytope line by line, in a basis in which it nearly fills its box."""

from __future__ import annotations

from collections.abc import Iterator
from math import prod
from typing import NamedTuple

from ...kernel.budget import Budget
from ...kernel.forms import Vector, identity
from ...kernel.lattice import adjugate
from ...kernel.lp import Tableau
from ...kernel.shape import shape
from ...tuning.counting import POLYGON_STEPS, STEP_COST
from .polygons import polygon_count
from .slabs import Substitution, System, size, span


class Axis(NamedTuple):
    """An integer direction, and the integers among its values on a polytope."""

    direction: Vector
    values: range


class Step(NamedTuple):
    """The values of the first coordinates, those of the forms without the others, and the range of the next one."""

    prefix: Vector
    slacks: list[int]
    values: range


def axes(lp: Tableau, dimension: int, budget: Budget) -> list[Axis]:
    """Return a basis of directions in which a non-empty polytope is flat, the flattest first."""
    directions = shape(lp, identity(dimension), budget).bounded
    return sorted([Axis(c, span(lp, c, budget)) for c in directions], key=lambda axis: size(axis.values))


class Walk:
    """A polytope in the coordinates that some axes give it."""

    def __init__(self, system: System, box: list[Axis]) -> None:
        self.box = [axis.values for axis in box]
        self.change = Substitution((0,) * len(box), adjugate([axis.direction for axis in box])[1])
        self.constants, *self.columns = zip(*self.change.of(system.forms()))
        # For each coordinate and form, the most that the later coordinates can add within the box.
        self.reach = [[0] * len(self.constants)]
        for column, values in zip(self.columns[:0:-1], self.box[:0:-1]):
            ends = [a * (values.stop - 1 if a > 0 else values.start) for a in column]
            self.reach.insert(0, [r + end for r, end in zip(self.reach[0], ends)])
        self.step_cost = int(STEP_COST * len(self.constants)) + 1

    def cost(self) -> int:
        """Return about the most that :meth:`count` can cost."""
        return prod(map(size, self.box[:-2])) * min(size(self.box[-2]), POLYGON_STEPS) * self.step_cost

    def steps(self, depth: int, budget: Budget) -> Iterator[Step]:
        """Fix up to ``depth`` coordinates in every way that may lead to a point.

        The range of the last coordinate is exact. The others may be too wide, so some steps lead nowhere.
        """
        stack = [iter([self._step((), list(self.constants))])]
        while stack:
            for step in stack[-1]:
                budget.tick(self.step_cost)
                yield step
                if len(step.prefix) < depth and step.values:
                    stack.append(self._below(step))
                    break
            else:
                stack.pop()

    def count(self, budget: Budget) -> int:
        """Return the number of points, in two or more dimensions."""
        last = len(self.box) - 1
        if size(self.box[-2]) <= POLYGON_STEPS:
            return sum(size(step.values) for step in self.steps(last, budget) if len(step.prefix) == last)
        total = 0
        for step in self.steps(last - 1, budget):
            if len(step.prefix) == last - 1 and step.values:
                budget.tick(POLYGON_STEPS * self.step_cost)
                total += polygon_count(zip(step.slacks, *self.columns[-2:]))
        return total

    def _below(self, step: Step) -> Iterator[Step]:
        column = self.columns[len(step.prefix)]
        for y in step.values:
            yield self._step((*step.prefix, y), [s + a * y for s, a in zip(step.slacks, column)])

    def _step(self, prefix: Vector, slacks: list[int]) -> Step:
        j = len(prefix)
        low, high = self.box[j].start, self.box[j].stop - 1
        for s, a, r in zip(slacks, self.columns[j], self.reach[j]):
            s += r
            if a > 0:
                if s + a * low < 0:
                    low = -(s // a)
            elif s + a * high < 0:
                high = s // -a if a else low - 1
        return Step(prefix, slacks, range(low, high + 1))
