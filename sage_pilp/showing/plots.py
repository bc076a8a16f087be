"""Pictures of a polyhedron on its lattice, and of the regions of a partition."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import islice
from math import floor
from typing import TYPE_CHECKING, Any

from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.rational_field import QQ

from ..engines.partition.regions import Choices, Regions
from ..engines.width.family import ReducedMatrix
from ..errors import SizeLimitExceeded
from ..kernel.budget import Budget
from ..kernel.forms import cleared, coordinates, dot
from ..model.constraints import Constraint
from ..model.normal_form import normal_form
from ..model.problem import Problem, Row, Rows
from . import drawing
from .drawing import Window
from .results import rational

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics

# The room around the vertices, in lattice steps. An unbounded body needs more, to show where it goes.
MARGIN, MARGIN_UNBOUNDED = Fraction(3, 2), Fraction(9, 2)


def _constraints(A: Rows, b: Row) -> list[Constraint]:
    return [(cleared((v, *(-x for x in a)))[1], False) for a, v in zip(A, b)]


def _vertices(A: Rows, b: Row) -> tuple[list[Row], bool]:
    """Return the vertices of a polyhedron in the plane, and whether it is bounded."""
    body = Polyhedron(ieqs=[(1, 0, 0), *[form for form, _ in _constraints(A, b)]], base_ring=QQ)
    exact = [tuple([Fraction(int(x.numerator()), int(x.denominator())) for x in v]) for v in body.vertices()]
    return list(exact), body.is_compact()


def _body(A: Rows, b: Row, window: Window | None, also: list[Any], options: dict[str, Any]) -> tuple[Graphics, Window]:
    """Draw ``A x <= b`` on its lattice, in a window that by default shows its vertices and ``also``.

    The options ``color`` and ``alpha`` are for the body, and are taken out of ``options``.
    """
    if window is None:
        vertices, bounded = _vertices(A, b)
        window = Window.around(vertices + also, MARGIN if bounded else MARGIN_UNBOUNDED)
    picture = drawing.lattice(window)
    fill, alpha = options.pop("color", drawing.BODY), options.pop("alpha", 1)
    return drawing.polygon(window.clip(_constraints(A, b)), fill, alpha=alpha) + picture, window


def sliced(A: Rows, n: int, b: Row, window: Window | None, options: dict[str, Any], budget: Budget) -> Graphics:
    """Draw P_b with what Theorem 4.1 does to it."""
    if n != 2:
        raise ValueError(f"A has {n} columns, and only polyhedra in the plane are drawn; give A two columns")
    matrix = ReducedMatrix.of(A, n, budget)
    engine = Regions(matrix)
    choices = tuple(engine.choices_at(b, budget))
    points = sorted({candidate.at(b) for candidate in engine.candidates(choices, budget)})
    picture, window = _body(A, b, window, points, options)
    if choices and (top := choices[0].option.top):
        c = matrix.direction(top)
        key = {"legend_label": f"slicing lines of the\nwidth direction {_point(c)}", "legend_color": "black"}
        for level in sorted({dot(c, x) for x in points}):
            ends = window.clip([((-level, *c), False), ((level, -c[0], -c[1]), False)])
            if len(ends) == 2:
                picture += drawing.polygon(ends, edge=drawing.LINE, thickness=1, linestyle="--", **key)
                key = {}
    inside = [x for x in points if all(dot(a, x) <= v for a, v in zip(A, b))]
    outside = [x for x in points if x not in inside]
    picture += drawing.dots(inside, color=drawing.HIT, size=70, legend_label="candidates inside")
    picture += drawing.dots(outside, color=drawing.MISS, marker="X", size=70, legend_label="candidates outside")
    return drawing.finished(picture, window, ("$x_1$", "$x_2$"), options)


def lattice_free(A: Rows, n: int, b: Row, window: Window | None, options: dict[str, Any], budget: Budget) -> Graphics:
    """Draw a polyhedron without integer points, after solving its equations if it has more than two columns."""
    labels = "$x_1$", "$x_2$"
    if n != 2:
        sentence = normal_form(Problem(n, 0, A, tuple((v,) for v in b)), budget)
        lp = sentence.domain.tableau()
        if sentence.n != 2 or not lp.feasible(budget):
            raise ValueError(
                "the counterexample is not a body in a plane of integer solutions of its equations, "
                "and only those are drawn; look at its b instead"
            )
        # Any parameter is an integer part that an equation pins down.
        u = (1, *coordinates(lp.point()))
        A, b, labels = tuple(sentence.A), tuple(Fraction(dot(f, u), den) for den, f in sentence.rhs), ("$y_1$", "$y_2$")
        corner = min(_vertices(A, b)[0], default=(0, 0))
        b = tuple(v - dot(a, map(floor, corner)) for a, v in zip(A, b))
    return drawing.finished(*_body(A, b, window, [], options), labels, options)


def regions(
    engine: Regions,
    pieces: Iterable[tuple[Choices, list[Constraint]]],
    window: Window,
    options: Mapping[str, Any],
    budget: Budget,
) -> Graphics:
    """Draw convex pieces with one colour for each region, and a key to the regions that cover most."""
    listed = list(islice(pieces, drawing.MOST_PIECES + 1))
    if len(listed) > drawing.MOST_PIECES:
        raise SizeLimitExceeded(f"the picture would have over {drawing.MOST_PIECES} pieces; pass a smaller window")
    parts: dict[Choices, list[tuple[list[Row], list[Constraint]]]] = {}
    for choices, constraints in listed:
        budget.tick(100)
        parts.setdefault(choices, []).append((window.clip(constraints), constraints))
    ranked = sorted(parts, key=lambda choices: -sum(_area(corners) for corners, _ in parts[choices]))
    picture = drawing.blank()
    for k, choices in enumerate(ranked):
        fill = drawing.colour(k)
        for corners, _ in parts[choices]:
            budget.tick(100)
            picture += drawing.polygon(corners, fill, fill, 0.6)
        if k < drawing.MOST_IN_KEY:
            sample = _simple_point(*max(parts[choices], key=lambda part: _area(part[0])))
            number = len(engine.candidates(choices, budget))
            picture += drawing.key_entry(f"{_point(sample)}: {number} candidate{'s' * (number != 1)}", fill)
    if len(ranked) > drawing.MOST_IN_KEY:
        rest = len(ranked) - drawing.MOST_IN_KEY
        picture += drawing.key_entry(f"pale: {rest} more", drawing.colour(drawing.MOST_IN_KEY))
    whole = (window.xmax - window.xmin) * (window.ymax - window.ymin)
    if sum(_area(corners) for part in parts.values() for corners, _ in part) < whole:
        picture += drawing.key_entry("no region", "white")
    options = {"legend_title": "Region of $(s, t)$", **options}
    return drawing.finished(picture, window, ("$s$", "$t$"), options, to_scale=False)


def _point(entries: Row) -> str:
    return f"({', '.join(str(rational(x)) for x in entries)})"


def _area(corners: list[Row]) -> Fraction:
    doubled: Any = sum(p[0] * q[1] - p[1] * q[0] for p, q in zip(corners, corners[1:] + corners[:1]))
    return Fraction(abs(doubled), 2)


def _simple_point(corners: list[Row], constraints: list[Constraint]) -> Row:
    """Return a point of a partially open polygon with a small denominator, by rounding the mean of its corners.

    The mean itself lies in the relative interior, so it will do if no rounding does.
    """
    mean = tuple([Fraction(sum(values), len(corners)) for values in zip(*corners)])
    for denominator in range(1, 100):
        point = tuple([Fraction(round(x * denominator), denominator) for x in mean])
        if all(dot(form, (1, *point)) > 0 for form, _ in constraints):
            return point
    return mean
