"""Pictures of piecewise functions: the graph for one parameter, and a map of the pieces for two.

The window is cut, exactly, into faces on which no floor jumps and no relation changes. So one point decides each face.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product
from math import ceil, floor
from typing import TYPE_CHECKING, Any, NamedTuple

from ..errors import SizeLimitExceeded
from ..kernel.budget import Budget
from ..model import formula as f
from ..model.piecewise import Case, Piecewise, holds, value_of
from ..model.problem import Number, Row
from ..model.trees import bottom_up
from ..solving.sets import element, is_empty
from .drawing import (
    FARTHEST,
    GRID,
    MOST_IN_KEY,
    MOST_POINTS,
    Window,
    blank,
    colour,
    dots,
    draw,
    finished,
    floats,
    key_entry,
    polygon,
)
from .functions import value_text

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics

# The default window holds a point of each piece that is within NEARBY of the one nearest to the origin, and has a
# margin that shows a few periods of a small floor.
NEARBY, INTEGER_MARGIN, REAL_MARGIN = 40, 12, 2
LONGEST_LABEL = 48
MOST_TICKS = 12


class _Face(NamedTuple):
    """The relative interior of a polygon, a segment or a point. On a ``jump``, a floor of the value jumps."""

    corners: list[Row]
    jump: bool = False

    def centre(self) -> Row:
        return tuple([Fraction(sum(values), len(self.corners)) for values in zip(*self.corners)])

    def cut(self, heights: Sequence[Number]) -> list[_Face]:
        """Return the parts below, on and above the zero of an affine function, given its values at the corners."""
        if min(heights) >= 0 or max(heights) <= 0:
            return [self]
        ring = list(zip(self.corners, heights))
        marked: dict[Row, Number] = {}
        for (p, here), (q, there) in zip(ring, ring[1:] + ring[:1]):
            marked[p] = here
            if here * there < 0:
                marked[tuple([Fraction(here * y - there * x, here - there) for x, y in zip(p, q)])] = 0
        sides = [[p for p, height in marked.items() if height * sign > 0 or not height] for sign in (-1, 0, 1)]
        return [_Face(corners, self.jump) for corners in sides]


class _Cutter:
    """Cuts a window into the faces of one case after another."""

    def __init__(self, function: Piecewise, window: Row, budget: Budget) -> None:
        self.function, self.budget, self.made = function, budget, 0
        spans: list[list[tuple[Number, ...]]] = []
        for u, low, high in zip(function.parameters, window[::2], window[1::2]):
            self.count(floor(high) - ceil(low) if u.integer else 0)
            spans.append([(x,) for x in range(ceil(low), floor(high) + 1)] if u.integer else [(low, high)])
        self.made = 0
        self.count(len(spans[0]) * len(spans[-1]) if len(spans) > 1 else 0)
        self.start = []
        for box in product(*spans):
            corners = list(product(*box))
            self.start.append(_Face(corners[:2] + corners[:1:-1]))

    def count(self, faces: int) -> None:
        self.made += faces
        if self.made > MOST_POINTS:
            raise _too_large(f"have over {MOST_POINTS} parts", self.function)

    def faces(self, case: Case) -> Iterator[_Face]:
        """Yield faces that make up a case, and on which its values are affine."""
        nodes = [node for root in (*(case.values or ()), case.condition) for node, _ in bottom_up(root)]
        of_values = {id(node) for term in case.values or () for node, _ in bottom_up(term)}
        faces = self.start
        for node in {
            id(node): node for node in nodes if isinstance(node, f.Floor | f.Ceil | f.Remainder | f.Chain)
        }.values():
            faces = [part for face in faces for part in self._parts(face, node, id(node) in of_values)]
        for face in faces:
            self.budget.tick(len(nodes))
            if holds(case.condition, self.function.named(face.centre())):
                yield face

    def _parts(self, face: _Face, node: f.Floor | f.Ceil | f.Remainder | f.Chain, of_value: bool) -> list[_Face]:
        """Cut a face on which the floors below a node are constant, until its own floor or truth is constant too."""
        if len(face.corners) == 1:
            return [face]
        centre = self.function.named(face.centre())

        def heights(term: f.Term, part: _Face) -> list[Number]:
            self.budget.tick(20)
            return [_continued(term, self.function.named(corner), centre) for corner in part.corners]

        parts = [face]
        if isinstance(node, f.Chain):
            for left, right in zip(node.terms, node.terms[1:]):
                difference = f.Sum((left, f.Scaled(-1, right)))
                parts = [piece for part in parts for piece in part.cut(heights(difference, part))]
            return parts
        argument = f.Scaled(1 / Fraction(node.divisor), node.term) if isinstance(node, f.Remainder) else node.term
        low, high = floor(min(heights(argument, face))) + 1, ceil(max(heights(argument, face)))
        self.count(max(high - low, 0))
        for level in range(low, high):
            below, on, above = parts[-1].cut([height - level for height in heights(argument, parts[-1])])
            parts[-1:] = below, on._replace(jump=on.jump or of_value), above
        return parts


def _continued(term: f.Term, values: Mapping[str, Number], centre: Mapping[str, Number]) -> Number:
    """Return the value of a term, with its floors held at what they are at the ``centre``."""
    match term:
        case f.Sum(terms):
            return sum([_continued(summand, values, centre) for summand in terms])
        case f.Scaled(factor, inner):
            return factor * _continued(inner, values, centre)
        case f.Remainder(inner):
            return _continued(inner, values, centre) - value_of(inner, centre) + value_of(term, centre)
    return value_of(term, values if isinstance(term, f.Variable) else centre)


def plot_function(function: Piecewise, window: Row | None, budget: Budget, **options: Any) -> Graphics:
    """Draw a function of one or two parameters within ``(xmin, xmax)`` or ``(xmin, xmax, ymin, ymax)``."""
    window = window or _default_window(function, budget)
    if _farthest(window) > FARTHEST:
        raise _too_large("lie too far out to draw", function)
    cutter = _Cutter(function, window, budget)
    found = [(case, faces) for case in function.cases if (faces := list(cutter.faces(case)))]
    labels = [_plain(u.name) for u in function.parameters]
    if len(labels) == 2:
        picture, whole = _map(function, found, window), function.parameters[1].integer
        # Half a unit more keeps the outermost dots whole.
        dx, dy = [Fraction(u.integer, 2) for u in function.parameters]
        box = Window(window[0] - dx, window[1] + dx, window[2] - dy, window[3] + dy)
    else:
        (picture, box), whole = _graph(function, found, window), function.integral
        labels.append("maximum" if function.unknowns is None else _plain(", ".join(function.unknowns)))
    ticks = [_ticks(box.xmin, box.xmax, function.parameters[0].integer), _ticks(box.ymin, box.ymax, whole)]
    return finished(picture, box, labels, {"ticks": ticks, **options}, to_scale=len(function.parameters) == 2)


def _farthest(values: Sequence[Number]) -> Number:
    return max([max(x, -x) for x in values], default=0)


def _too_large(what: str, function: Piecewise) -> SizeLimitExceeded:
    names = "xmin, xmax" + ", ymin, ymax" * (len(function.parameters) == 2)
    return SizeLimitExceeded(f"the picture would {what}; pass a smaller window=({names})")


def _plain(label: str) -> str:
    """Keep matplotlib from reading a name as mathematics."""
    return label.replace("$", r"\$")


def _ticks(low: Number, high: Number, integer: bool) -> list[int] | None:
    """Keep fractions off an integer axis."""
    step = next(
        k * 10**e for e in range(len(str(FARTHEST)) + 1) for k in (1, 2, 5) if high - low <= MOST_TICKS * k * 10**e
    )
    return list(range(ceil(Fraction(low, step)) * step, floor(high) + 1, step)) or None if integer else None


def _default_window(function: Piecewise, budget: Budget) -> Row:
    def reaches(u: f.Declared, sign: str, end: int) -> bool:
        beyond = f.Chain((f.Variable(u.name), f.Constant(end)), (sign,))
        return not is_empty(f.DefinedSet(function.parameters, f.And((beyond, function.domain))), budget)

    found = [element(f.DefinedSet(function.parameters, case.condition), budget) for case in function.cases]
    points = [point for point in found if point is not None] or [(0,) * len(function.parameters)]
    first = min(points, key=_farthest)
    near = [point for point in points if _farthest([x - y for x, y in zip(point, first)]) <= NEARBY]
    window: list[Number] = []
    for u, values in zip(function.parameters, zip(*near)):
        margin = INTEGER_MARGIN if u.integer else REAL_MARGIN
        low, high = floor(min(values)), ceil(max(values))
        below, above = reaches(u, "<", low - 1), reaches(u, ">", high + 1)
        # A side that the domain does not reach leaves its margin to the other.
        window += [low - (margin * (2 - above) if below else 1), high + (margin * (2 - below) if above else 1)]
    return tuple(window)


def _key(function: Piecewise, found: list[tuple[Case, list[_Face]]]) -> list[Graphics]:
    """Return the key to the cases in sight. It shows each value, or if that is long its place in the list."""
    places = {id(case): i for i, case in enumerate(function.cases)}
    entries = []
    for k, (case, _) in enumerate(found[:MOST_IN_KEY]):
        label = value_text(function, case)
        label = label if len(label) <= LONGEST_LABEL else f"pieces()[{places[id(case)]}]"
        entries.append(key_entry(_plain(label), colour(k)))
    return entries


def _segment(ends: Sequence[Row], **style: Any) -> Graphics:
    return draw("line", "line2d", floats(ends), **style)


def _map(function: Piecewise, found: list[tuple[Case, list[_Face]]], window: Row) -> Graphics:
    """Colour the parameters by their case. Where both are real, thin lines show the jumps of the value's floors."""
    integers = sum([u.integer for u in function.parameters])
    longest = max(window[1] - window[0], window[3] - window[2], 1)
    parts = []
    for k, (_, faces) in enumerate(found):
        size = max(2, min(90, int(40_000 / longest**2))) if integers == 2 else 9
        points = [face.corners[0] for face in faces if len(face.corners) == 1]
        # Points and segments lie under the polygons, so that only those which stand free are seen.
        parts.append(dots(points, color=colour(k), size=size, zorder=0))
        for face in faces:
            if len(face.corners) > 2:
                parts.append(polygon(face.corners, colour(k), colour(k), 0.4))
            elif len(face.corners) == 2:
                parts.append(_segment(face.corners, color=colour(k), thickness=3 if integers else 1.5, zorder=0))
                if face.jump and not integers:
                    parts.append(_segment(face.corners, color=GRID, thickness=0.5, zorder=2))
    return _together(parts + _key(function, found))


def _graph(function: Piecewise, found: list[tuple[Case, list[_Face]]], window: Row) -> tuple[Graphics, Window]:
    """Draw each entry of the value over the parameter. Colours tell the entries apart, or the cases of a single one.

    An end of a segment is a full dot if the function has that value there, and a hollow one if not.
    """
    parts, heights, infinite = [], [], []
    size = max(6, min(36, int(1500 / (window[1] - window[0]))))
    for j in range(function.length()):
        pieces: list[tuple[Any, list[Row]]] = []
        for k, (case, faces) in enumerate(found):
            shade = colour(k if function.length() == 1 else j)
            for face in faces:
                if case.values is None:
                    infinite.append((shade, face.corners))
                    continue
                centre = function.named(face.centre())
                pieces.append(
                    (shade, [(*p, _continued(case.values[j], function.named(p), centre)) for p in face.corners])
                )
        heights += [y for _, ends in pieces for _, y in ends]
        if _farthest(heights) > FARTHEST:
            raise _too_large("have values too large to draw", function)
        # Earlier entries get larger dots, so that those of later ones do not hide them.
        parts += _curve(pieces, window, size * (1 + 2 * (function.length() - 1 - j)) // min(function.length(), 2) or 1)
    low, high = min(heights, default=0), max(heights, default=0)
    margin = Fraction(high - low, 12) or Fraction(1)
    top = high + margin * (2 if infinite else 1)
    for shade, corners in infinite:
        ends = [(x, top - margin / 2) for (x,) in corners]
        parts.append(dots(ends, color=shade, marker="^", size=size))
        parts.append(_segment(ends, color=shade, thickness=2, linestyle=":"))
    if function.length() == 1:
        parts += _key(function, found)
    elif found:
        parts += [key_entry(_plain(name), colour(j)) for j, name in enumerate((function.unknowns or ())[:MOST_IN_KEY])]
    side = Fraction(function.parameters[0].integer, 2)
    return _together(parts), Window(window[0] - side, window[1] + side, low - margin, top)


def _curve(pieces: list[tuple[Any, list[Row]]], window: Row, size: int) -> list[Graphics]:
    """Draw points and open segments, each in its shade. A point at which two segments meet needs no dot."""
    values = {ends[0]: shade for shade, ends in pieces if len(ends) == 1}
    limits: dict[Row, list[Any]] = {}
    parts = []
    for shade, ends in pieces:
        if len(ends) == 2:
            parts.append(_segment(ends, color=shade, thickness=2, zorder=2))
            for end in ends:
                limits.setdefault(end, []).append(shade)
    for shade in dict.fromkeys([shade for shade, _ in pieces]):
        full = [p for p, own in values.items() if own == shade and len(limits.get(p, ())) < 2]
        hollow = [
            p for p, own in limits.items() if own[0] == shade and p not in values and window[0] < p[0] < window[1]
        ]
        parts.append(dots(hollow, color="white", markeredgecolor=shade, faceted=True, size=size, zorder=3))
        parts.append(dots(full, color=shade, size=size))
    return parts


def _together(parts: list[Graphics]) -> Graphics:
    """Add pictures up in halves, since each addition copies both."""
    if len(parts) < 2:
        return parts[0] if parts else blank()
    return _together(parts[: len(parts) // 2]) + _together(parts[len(parts) // 2 :])
