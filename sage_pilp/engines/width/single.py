"""The lattice width of one polyhedron, without the triples of its family.

The width is a norm on the lattice of bounded directions, and we look for a shortest vector. Any
known points of the polyhedron give a smaller norm, their *spread*. We enumerate the directions whose
spread is below the best width so far, and measure each with two LPs, whose optima become known too.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import count
from math import lcm

from ...kernel.budget import Budget
from ...kernel.forms import Vector, combination, dot, identity, image, negated, oriented, primitive
from ...kernel.lattice import lll, product
from ...kernel.lp import Tableau
from ...kernel.shape import shape


def lattice_width(lp: Tableau, budget: Budget) -> tuple[Fraction, Vector] | None:
    """Return the width and a direction, or ``None`` if it is infinite. ``lp`` stands at one of its points.

    The spread on the points of the shape is within a factor of the width that depends on the dimension
    alone. So in a basis that is reduced for it, the dimension also bounds the number of nodes.
    """
    lp, axes = lp.closure(), identity(len(lp.integer))
    # Once at a vertex, the tableau stays on vertices, which are fewer and simpler than other optima.
    for axis in axes:
        if lp.climb(axis, budget):
            lp.climb(negated(axis), budget)
    basis, _, points = shape(lp, axes, budget)
    if not basis:
        return None
    search = _Search(lp, basis, points, budget)
    if search.width:
        search.run()
    return search.width, oriented(search.direction)


class _Search:
    """The best ``width`` and ``direction`` so far, and the known ``points``.

    ``ball`` holds the pairs ``(x, t)`` such that all known points have values between ``t`` and less than
    ``t + width`` on the direction with the coordinates ``x`` in the first ``rank`` vectors of ``basis``.
    It is ``None`` when out of date.
    """

    def __init__(self, lp: Tableau, basis: list[Vector], points: list[Vector], budget: Budget) -> None:
        self.lp, self.basis, self.budget = lp, basis, budget
        self.points = dict.fromkeys(map(primitive, points))
        self.rank = 0
        self.ball: Tableau | None = None
        self.width, self.direction = self._measure(basis[0]), basis[0]

    def run(self) -> None:
        """Try each direction up to sign, by its last coordinate that is not zero."""
        self._reduce()
        for c in self.basis:
            self._offer(c)
        self._reduce()
        for k in range(1, len(self.basis) + 1):
            self.rank, self.ball = k, None
            for last in count(1):
                if not self._visit((last,), self._ball(), self._ball()):
                    break

    def _measure(self, c: Vector) -> Fraction:
        """Return the width along a bounded direction, and keep the two points that show it."""
        width = Fraction(0)
        for way in (c, negated(c)):
            self.lp.climb(way, self.budget)
            point = primitive(self.lp.point())
            width += Fraction(dot(way, point[1:]), point[0])
            if point not in self.points:
                self.points[point], self.ball = None, None
        return width

    def _offer(self, c: Vector) -> None:
        width = self._measure(c)
        if width < self.width:
            self.width, self.direction, self.ball = width, c, None

    def _reduce(self) -> None:
        """Reduce the basis for the variance of a direction's values on the points, a round likeness of the spread."""
        D = lcm(*[point[0] for point in self.points])
        scaled = [tuple([x * (D // point[0]) for x in point[1:]]) for point in self.points]
        deviations = []
        for c in self.basis:
            self.budget.tick(len(scaled))
            values = image(scaled, c)
            total = sum(values)
            deviations.append(tuple([len(values) * value - total for value in values]))
        self.basis = product(lll(deviations, self.budget), self.basis, self.budget)

    def _ball(self) -> Tableau:
        """Return the ball, up to date.

        A spread is a multiple of one over the points' common denominator, and its own denominator is at
        most the square of their largest. Either says how far below the width a smaller spread must lie.
        """
        if self.ball is None:
            scales = [point[0] for point in self.points]
            grid = min(lcm(*scales, self.width.denominator), max(scales) ** 2 * self.width.denominator)
            most = self.width - Fraction(1, grid)
            self.ball = Tableau([True] * self.rank + [False])
            for D, *point in self.points:
                self.budget.tick(self.rank)
                r, k = self.ball.row((*image(self.basis[: self.rank], point), -D))
                self.ball.bound(r, k, 0)
                self.ball.bound(r, -k * most.denominator, -D * most.numerator)
        return self.ball

    def _visit(self, fixed: Vector, parent: Tableau, ball: Tableau) -> bool:
        """Search the directions that end in ``fixed``. Return false if not even a real one is in ``parent``.

        ``parent`` is ``ball`` with all but the first of those coordinates fixed. In it the values of a
        coordinate form an interval, so each side of a walk may end at its first failure. That is why a
        walk keeps its ball, and only the levels below it change to a newer one.
        """
        j, lp = self.rank - len(fixed), parent.copy()
        self.budget.tick(4)
        lp.fix(j, fixed[0])
        if not lp.feasible(self.budget):
            return False
        if ball is not self.ball:
            ball = self._ball()
            lp = ball.copy()
            for i, value in enumerate(fixed, j):
                lp.fix(i, value)
            if not lp.feasible(self.budget):
                return True
        if not j:
            self._offer(primitive(combination(fixed, self.basis)))
            return True
        point = lp.point()
        start = point[j] // point[0]
        for values in (count(start, -1), count(start + 1)):
            for value in values:
                if not self._visit((value, *fixed), lp, ball):
                    break
        return True
