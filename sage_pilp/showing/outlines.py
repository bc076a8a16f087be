"""The exact outline of a union of disjoint, partially open convex sets in the plane."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from ..kernel.budget import Budget
from ..kernel.forms import Vector, cleared, dot, oriented, primitive
from ..model.constraints import Constraint
from ..model.problem import Row


class Cell(NamedTuple):
    """A bounded convex set, and the corners of its closure in order: one for a point, two for a segment."""

    constraints: list[Constraint]
    corners: list[Row]

    def holds(self, point: Row, closed: bool = False) -> bool:
        """Return whether a point is in the cell, or with ``closed`` in its closure."""
        _, scaled = cleared((1, *point))
        return all(dot(form, scaled) >= (strict and not closed) for form, strict in self.constraints)


class Stroke(NamedTuple):
    """A segment of the boundary, and whether its inner points belong to the set."""

    start: Row
    end: Row
    member: bool


class Outline(NamedTuple):
    """The boundary, and the points that need a mark because the strokes do not show whether they belong."""

    strokes: list[Stroke]
    filled: list[Row]
    hollow: list[Row]


class _Edge(NamedTuple):
    """An edge of one cell, with its ends in order."""

    stroke: Stroke
    side: int  # The sign of the line's form on the cell: 0 for a segment.


def outline(cells: list[Cell], budget: Budget) -> Outline:
    """Return the outline of the union. A wall between two cells is left out if it belongs to the set."""
    lines: dict[Vector, list[_Edge]] = defaultdict(list)
    for cell in cells:
        for p, q in pairwise(cell.corners + cell.corners[:1] if len(cell.corners) > 2 else cell.corners):
            line = oriented(primitive(cleared((p[0] * q[1] - p[1] * q[0], p[1] - q[1], q[0] - p[0]))[1]))
            lean = sum(dot(line, (1, *corner)) for corner in cell.corners)
            member = cell.holds(tuple([Fraction(a + b, 2) for a, b in zip(p, q)]))
            lines[line].append(_Edge(Stroke(min(p, q), max(p, q), member), (lean > 0) - (lean < 0)))
    found = Outline([], [], [])
    meeting: dict[Row, list[bool]] = {corner: [] for cell in cells for corner in cell.corners}
    for edges in lines.values():
        for stroke in _boundary(edges, budget):
            meeting[stroke.start].append(stroke.member)
            meeting[stroke.end].append(stroke.member)
            if found.strokes and _continues(found.strokes[-1], stroke):
                stroke = stroke._replace(start=found.strokes.pop().start)
            found.strokes.append(stroke)
    boxes = [[float(end(values)) for values in zip(*cell.corners) for end in (min, max)] for cell in cells]
    for point, styles in meeting.items():
        budget.tick(len(cells) // 10)
        x, y = map(float, point)
        # Rounding keeps the order of numbers, so the floats lose no cell.
        near = [cell for cell, (a, b, c, d) in zip(cells, boxes) if a <= x <= b and c <= y <= d]
        member = any(cell.holds(point) for cell in near)
        if styles:
            plain = len(styles) > 1 and all(style == member for style in styles)
        else:
            plain = member and any(len(cell.corners) > 2 and cell.holds(point, closed=True) for cell in near)
        if not plain:
            (found.filled if member else found.hollow).append(point)
    return found


def _boundary(edges: list[_Edge], budget: Budget) -> Iterator[Stroke]:
    """Cut the edges of one line at all their ends, and yield in order the parts that are not inside the set."""
    ends = sorted({end for edge in edges for end in (edge.stroke.start, edge.stroke.end)})
    place = {end: k for k, end in enumerate(ends)}
    covers: list[list[_Edge]] = [[] for _ in ends]
    for edge in edges:
        budget.tick()
        for k in range(place[edge.stroke.start], place[edge.stroke.end]):
            covers[k].append(edge)
    for (start, end), cover in zip(pairwise(ends), covers):
        member = any(edge.stroke.member for edge in cover)
        if cover and not (member and {edge.side for edge in cover} >= {-1, 1}):
            yield Stroke(start, end, member)


def _continues(first: Stroke, second: Stroke) -> bool:
    (a, b), (c, d), (e, f) = first.start, first.end, second.end
    return first.end == second.start and first.member == second.member and (c - a) * (f - d) == (d - b) * (e - c)
