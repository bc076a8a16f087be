"""Pictures, as Sage graphics. Sage's plotting is imported only when one is drawn."""

from __future__ import annotations

import colorsys
from collections.abc import Iterable
from fractions import Fraction
from importlib import import_module
from itertools import islice, product
from math import atan2, ceil, floor, hypot
from typing import Any

from ..engines.partition.regions import Regions
from ..engines.width.family import ReducedMatrix
from ..errors import SizeLimitExceeded
from ..kernel.budget import Budget
from ..kernel.forms import cleared, coordinates, dot
from ..model.constraints import Constraint
from ..model.normal_form import normal_form
from ..model.problem import Problem, Row, Rows
from ..reading import numbers
from .polyhedron import PartiallyOpenPolyhedron

MOST_POINTS = 10_000
MOST_PIECES = 2_000
BODY, EDGE, LINE, HIT, MISS = "#cfe2f3", "#1f4e79", "#e69138", "#2e7d32", "#c62828"


def _draw(module: str, function: str, *arguments: Any, **options: Any) -> Any:
    try:
        found = import_module(f"sage.plot.{module}")
    except ImportError as error:
        raise ImportError("pictures need Sage's plotting; on the wheels, pip install passagemath-plot") from error
    return getattr(found, function)(*arguments, **options)


def read_window(window: Any) -> Row:
    """Read ``(xmin, xmax, ymin, ymax)``."""
    box = numbers.vector(window, "window", 4, "it stands for (xmin, xmax, ymin, ymax)")
    if box[0] >= box[1] or box[2] >= box[3]:
        raise ValueError("window has no area; give (xmin, xmax, ymin, ymax) with each minimum below its maximum")
    return box


def walls(box: Row) -> list[Constraint]:
    """Return the constraints of a window."""
    rows = (-box[0], 1, 0), (box[1], -1, 0), (-box[2], 0, 1), (box[3], 0, -1)
    return [(cleared(row)[1], False) for row in rows]


def _corners(constraints: Iterable[Constraint]) -> list[tuple[Any, ...]]:
    closure = PartiallyOpenPolyhedron._of(constraints, 2).closure()
    return [numbers.vector(list(v), "a vertex") for v in closure.vertices()]


def _floats(points: Iterable[Any]) -> list[tuple[float, float]]:
    return [(float(x), float(y)) for x, y in points]


def _polygon(constraints: list[Constraint], colour: Any, edge: Any, thickness: float) -> Any:
    """Draw the closure of a bounded set, of any dimension."""
    points = _floats(_corners(constraints))
    if len(points) < 2:
        return _draw("point", "point2d", points, color=edge, size=12 * thickness, zorder=2)
    if len(points) == 2:
        return _draw("line", "line2d", points, color=edge, thickness=thickness, zorder=2)
    x, y = (sum(values) / len(points) for values in zip(*points))
    points.sort(key=lambda p: atan2(p[1] - y, p[0] - x))
    return _draw("polygon", "polygon2d", points, color=colour, edgecolor=edge, thickness=thickness, zorder=1)


def _framed(picture: Any, box: Row, labels: tuple[str, str]) -> Any:
    picture.set_axes_range(*map(float, box))
    picture.axes(False)
    picture.axes_labels(labels)
    picture.axes_labels_size(1.1)
    picture._set_extra_kwds({**picture._extra_kwds, "frame": True})
    return picture


def _body(A: Rows, b: Row, window: Any, also: list[Any]) -> tuple[Any, Row]:
    """Draw ``A x <= b`` on its lattice, in a window that by default shows its vertices and ``also``."""
    constraints = [(cleared((v, *(-x for x in a)))[1], False) for a, v in zip(A, b)]
    if window is None:
        xs, ys = zip(*(_corners(constraints) + also or [(0, 0)]))
        bounded = PartiallyOpenPolyhedron._of(constraints, 2).closure().is_compact()
        margin = Fraction(3, 2) if bounded else Fraction(9, 2)
        window = floor(min(xs)) - margin, ceil(max(xs)) + margin, floor(min(ys)) - margin, ceil(max(ys)) + margin
    box = read_window(window)
    if (box[1] - box[0]) * (box[3] - box[2]) > MOST_POINTS or max(max(box), -min(box)) > 10**12:
        raise SizeLimitExceeded(
            f"the picture would hold over {MOST_POINTS} lattice points, or lie too far out to draw; "
            "pass a smaller window=(xmin, xmax, ymin, ymax)"
        )
    lattice = product(range(ceil(box[0]), floor(box[1]) + 1), range(ceil(box[2]), floor(box[3]) + 1))
    picture = _polygon(constraints + walls(box), BODY, EDGE, 1.5)
    picture += _draw("point", "point2d", _floats(lattice), color="#555555", size=9, zorder=3)
    picture.set_aspect_ratio(1)
    return picture, box


def sliced(A: Rows, n: int, b: Row, window: Any) -> Any:
    """Draw P_b with what Theorem 4.1 does to it."""
    if n != 2:
        raise ValueError(f"A has {n} columns, and only polyhedra in the plane are drawn; give A two columns")
    budget = Budget()
    matrix = ReducedMatrix.of(A, n, budget)
    engine = Regions(matrix)
    choices = tuple(engine.choices_at(b, budget))
    points = sorted({candidate.at(b) for candidate in engine.candidates(choices, budget)})
    picture, box = _body(A, b, window, points)
    if choices and (top := choices[0][0].top):
        c = matrix.direction(top)
        for k, level in enumerate(sorted({dot(c, x) for x in points})):
            ends = _corners([((-level, *c), False), ((level, -c[0], -c[1]), False), *walls(box)])
            label = "slicing lines" if not k else None
            picture += _draw("line", "line2d", _floats(ends), color=LINE, linestyle="--", zorder=2, legend_label=label)
        picture += _direction(c, box)
    inside = [x for x in points if all(dot(a, x) <= v for a, v in zip(A, b))]
    groups = (inside, HIT, "o", "candidates inside"), (sorted({*points} - {*inside}), MISS, "X", "candidates outside")
    for group, colour, marker, label in groups:
        if group:
            style = {"color": colour, "marker": marker, "size": 70, "zorder": 4, "legend_label": label}
            picture += _draw("point", "point2d", _floats(group), **style)
    picture.set_legend_options(loc="upper left", back_color="white", shadow=False, font_size="small")
    return _framed(picture, box, ("$x_1$", "$x_2$"))


def _direction(c: tuple[int, ...], box: Row) -> Any:
    """Draw a direction as an arrow near the lower right corner."""
    size = float(min(box[1] - box[0], box[3] - box[2])) / 12
    x, y = float(box[1]) - 2.2 * size, float(box[2]) + 2.2 * size
    slope = [Fraction(k, max(map(abs, c))) for k in c]
    dx, dy = (size * float(k) / hypot(*slope) for k in slope)
    arrow = _draw("arrow", "arrow2d", (x - dx, y - dy), (x + dx, y + dy), color=LINE, width=1.5, arrowsize=3, zorder=5)
    return arrow + _draw(
        "text", "text", f"c = ({c[0]}, {c[1]})", (x, y - 1.6 * size), color=LINE, background_color="white", zorder=5
    )


def lattice_free(A: Rows, n: int, b: Row, window: Any) -> Any:
    """Draw a polyhedron without integer points, after solving its equations if it has more than two columns."""
    labels = "$x_1$", "$x_2$"
    if n != 2:
        sentence = normal_form(Problem(n, 0, A, tuple((v,) for v in b)), Budget())
        lp = sentence.domain.tableau()
        if sentence.n != 2 or not lp.feasible(Budget()):
            raise ValueError(
                "the counterexample is not a body in a plane of integer solutions of its equations, "
                "and only those are drawn; look at its b instead"
            )
        # Any parameter is an integer part that an equation pins down.
        u = (1, *coordinates(lp.point()))
        A, b, labels = tuple(sentence.A), tuple(Fraction(dot(f, u), den) for den, f in sentence.rhs), ("$y_1$", "$y_2$")
        corner = _corners([(cleared((v, *(-x for x in a)))[1], False) for a, v in zip(A, b)]) or [(0, 0)]
        b = tuple(v - dot(a, map(floor, min(corner))) for a, v in zip(A, b))
    return _framed(*_body(A, b, window, []), labels)


def regions(pieces: Iterable[tuple[Any, list[Constraint]]], box: Row) -> Any:
    """Draw convex pieces, with one colour for each label."""
    listed = list(islice(pieces, MOST_PIECES + 1))
    if len(listed) > MOST_PIECES:
        raise SizeLimitExceeded(f"the picture would have over {MOST_PIECES} pieces; pass a smaller window")
    picture = _draw("graphics", "Graphics")
    rank = {label: k for k, label in enumerate(dict.fromkeys(label for label, _ in listed))}
    for label, constraints in listed:
        colour = colorsys.hsv_to_rgb(rank[label] * 0.382 % 1, 0.3 + 0.15 * (rank[label] % 3), 0.92)
        picture += _polygon(constraints, colour, colour, 0.6)
    picture.set_aspect_ratio("automatic")
    return _framed(picture, box, ("$s$", "$t$"))
