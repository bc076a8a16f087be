"""The regions of a partition on a plane of right-hand sides, as convex pieces."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...kernel.budget import Budget
from ...kernel.forms import Vector, cleared, coordinates, dot, primitive
from ...kernel.lp import Tableau
from ...kernel.mip import find_point
from ...model.constraints import Constraint, failing, irredundant
from ...model.problem import Row
from .regions import Choices, Regions


def pieces(
    regions: Regions, outer: Sequence[Constraint], p: int, plane: Sequence[Row], walls: list[Constraint], budget: Budget
) -> Iterator[tuple[Choices, list[Constraint]]]:
    """Yield disjoint polygons, each in one region, that cover the right-hand sides between some walls.

    The plane is ``b = plane[0] + s plane[1] + t plane[2]``, and the polygons and walls are in ``(s, t)``.
    The right-hand sides are those that ``p`` integers complete to satisfy ``outer``.
    """
    m = regions.m

    def on_plane(constraints: Sequence[Constraint]) -> list[Constraint]:
        rows = [([dot(f[1 : m + 1], v) for v in plane], f, strict) for f, strict in constraints]
        return [(cleared((f[0] + c, s, t, *f[m + 1 :]))[1], strict) for (c, s, t), f, strict in rows]

    allowed, left = on_plane(outer), [walls]
    while left:
        polygon = left.pop()
        point = find_point(Tableau([False] * 2 + [True] * p, polygon + allowed), budget)
        if point is None:
            continue
        b = tuple(dot(row, (1, *coordinates(point)[:2])) for row in zip(*plane))
        choices = tuple(regions.choices_at(b, budget))
        inner, d = regions.lifted(choices, m + p, budget)
        constraints = allowed + on_plane(inner)
        z = _integers_at(point, constraints, d - m, budget)
        piece = irredundant(
            polygon + [(primitive((f[0] + dot(f[3:], z), f[1], f[2])), s) for f, s in constraints], 2, budget
        )
        yield choices, piece
        left += [[*polygon, *piece[:i], failing(wall)] for i, wall in enumerate(piece) if wall not in polygon]


def _integers_at(point: Vector, constraints: list[Constraint], count: int, budget: Budget) -> list[int]:
    """Return values of the integer variables that put a point of the plane in its region."""
    rows = [((dot(f[:3], point), *[point[0] * x for x in f[3:]]), strict) for f, strict in constraints]
    found = find_point(Tableau([True] * count, rows), budget)
    assert found is not None
    return [x // found[0] for x in found[1:]]
