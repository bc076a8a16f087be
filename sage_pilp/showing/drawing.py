"""What all pictures share: a window, exact clipping, colours, a key and a frame.

Sage's plotting is imported only when a picture is drawn.
"""

from __future__ import annotations

import colorsys
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from importlib import import_module
from itertools import product
from math import ceil, floor
from typing import TYPE_CHECKING, Any, NamedTuple

from ..errors import SizeLimitExceeded
from ..kernel.forms import cleared, dot
from ..model.constraints import Constraint
from ..model.problem import Number, Row

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics

MOST_POINTS = 10_000
MOST_PIECES = 2_000
# Further out, floats no longer tell neighbouring lattice points apart on the page.
FARTHEST = 10**12
# A window that is longer than this many times its width is stretched to fill the figure.
MOST_OBLONG = Fraction(5, 2)
BODY, EDGE, GRID, LINE, HIT, MISS = "#cfe2f3", "#1f4e79", "#555555", "#e69138", "#2e7d32", "#c62828"
_COLOURS = (
    "#6fa8dc", "#f6b26b", "#93c47d", "#e06666", "#b4a7d6", "#ffe599",
    "#45818e", "#f4b6d2", "#a67c52", "#b7e4e0", "#7e57c2", "#c5ca30",
)  # fmt: skip
MOST_IN_KEY = len(_COLOURS)


class Window(NamedTuple):
    """The part of the plane that a picture shows."""

    xmin: Number
    xmax: Number
    ymin: Number
    ymax: Number

    @classmethod
    def around(cls, points: Iterable[Row], margin: Number) -> Window:
        """Return the least window with whole corners that holds some points, or else the origin, plus a margin."""
        xs, ys = zip(*(list(points) or [(0, 0)]))
        return cls(floor(min(xs)) - margin, ceil(max(xs)) + margin, floor(min(ys)) - margin, ceil(max(ys)) + margin)

    def walls(self) -> list[Constraint]:
        """Return its constraints."""
        rows = (-self.xmin, 1, 0), (self.xmax, -1, 0), (-self.ymin, 0, 1), (self.ymax, 0, -1)
        return [(cleared(row)[1], False) for row in rows]

    def lattice_points(self) -> list[tuple[int, int]]:
        """Return its integer points, unless they cannot be drawn."""
        width, height = self.xmax - self.xmin, self.ymax - self.ymin
        if max(width, 1) * max(height, 1) > MOST_POINTS or max(max(self), -min(self)) > FARTHEST:
            raise SizeLimitExceeded(
                f"the picture would hold over {MOST_POINTS} lattice points, or lie too far out to draw; "
                "pass a smaller window=(xmin, xmax, ymin, ymax)"
            )
        xs, ys = range(ceil(self.xmin), floor(self.xmax) + 1), range(ceil(self.ymin), floor(self.ymax) + 1)
        return list(product(xs, ys))

    def clip(self, constraints: Iterable[Constraint]) -> list[Row]:
        """Return the corners, in order, of its part where the constraints hold, strict ones taken as weak.

        Each constraint in turn keeps the corners on its side, and adds one where an edge crosses its line.
        """
        corners: list[Row] = [(self.xmin, self.ymin), (self.xmax, self.ymin), (self.xmax, self.ymax)]
        corners.append((self.xmin, self.ymax))
        for form, _ in constraints:
            kept: list[Row] = []
            for p, q in zip(corners, corners[1:] + corners[:1]):
                here, there = dot(form, (1, *p)), dot(form, (1, *q))
                if here >= 0:
                    kept.append(p)
                if here * there < 0:
                    kept.append(tuple([Fraction(here * y - there * x, here - there) for x, y in zip(p, q)]))
            corners = list(dict.fromkeys(kept))
        return corners


def draw(module: str, function: str, *arguments: Any, **options: Any) -> Graphics:
    """Call a function of ``sage.plot``, or say how to install that."""
    try:
        found = import_module(f"sage.plot.{module}")
    except ImportError as error:
        raise ImportError("pictures need Sage's plotting; on the wheels, pip install passagemath-plot") from error
    return getattr(found, function)(*arguments, **options)


def blank() -> Graphics:
    """Return a picture of nothing."""
    return draw("graphics", "Graphics")


def floats(points: Iterable[Sequence[Any]]) -> list[tuple[float, float]]:
    """Return exact points as the plotting takes them."""
    return [(float(x), float(y)) for x, y in points]


def dots(points: Iterable[Sequence[Any]], **style: Any) -> Graphics:
    """Draw points. With none there is no entry in the key either."""
    listed = floats(points)
    return draw("point", "point2d", listed, **{"zorder": 4, **style}) if listed else blank()


def lattice(window: Window) -> Graphics:
    """Draw the integer points of a window, smaller where they crowd."""
    longest = max(window.xmax - window.xmin, window.ymax - window.ymin)
    return dots(window.lattice_points(), color=GRID, size=max(1, min(9, int(300 / max(longest, 1)))), zorder=3)


def polygon(
    corners: Sequence[Row], fill: Any = BODY, edge: Any = EDGE, thickness: float = 1.5, **style: Any
) -> Graphics:
    """Draw what :meth:`Window.clip` returns: a polygon, a segment, a point or nothing."""
    if len(corners) < 2:
        return dots(corners, color=edge, size=20 * thickness, zorder=2, **style)
    if len(corners) == 2:
        return draw("line", "line2d", floats(corners), color=edge, thickness=thickness, zorder=2, **style)
    style = {"color": fill, "edgecolor": edge, "thickness": thickness, "zorder": 1, **style}
    return draw("polygon", "polygon2d", floats(corners), **style)


def colour(k: int) -> Any:
    """Return the colour of the ``k``-th part of a picture. The first ``MOST_IN_KEY`` are easy to tell apart."""
    if k < MOST_IN_KEY:
        return _COLOURS[k]
    # Steps of the golden angle keep the hues apart, and paleness sets these off from the colours of the key.
    return colorsys.hsv_to_rgb(k * 0.382 % 1, 0.1 + 0.05 * (k % 3), 0.88)


def key_entry(label: str, fill: Any) -> Graphics:
    """Return a coloured square for the key, which draws nothing in the picture itself."""
    nowhere = [(float("nan"), float("nan"))]
    style = {"marker": "s", "markersize": 9, "markeredgecolor": GRID, "markeredgewidth": 0.4, "linestyle": ""}
    return draw("line", "line2d", nowhere, color=fill, legend_label=label, legend_color="black", **style)


def finished(
    picture: Graphics, window: Window, labels: Sequence[str], options: Mapping[str, Any], to_scale: bool = True
) -> Graphics:
    """Frame a picture, put its key beside it, and apply the user's options of ``show``, which override ours.

    With ``to_scale`` both axes have one unit, unless the window is too oblong to be read so. A text in the
    picture must have ``clip=True``, or Sage crops the key away.
    """
    width, height = window.xmax - window.xmin, window.ymax - window.ymin
    to_scale = to_scale and max(width, height) <= MOST_OBLONG * min(width, height)
    picture.set_axes_range(*map(float, window))
    picture.axes(False)
    picture.axes_labels(list(labels))
    picture.axes_labels_size(1.1)
    key = {"loc": "upper left", "bbox_to_anchor": (1.02, 1), "borderaxespad": 0, "shadow": False, "font_size": "small"}
    key |= {"handlelength": 1.6, "labelspacing": 0.5, "markerscale": 1, "numpoints": 1, "back_color": "white"}
    shown: dict[str, Any] = {"frame": True, "axes_pad": 0, "aspect_ratio": 1 if to_scale else "automatic"}
    if "legend_loc" in options:
        del key["bbox_to_anchor"], key["borderaxespad"]
    for name, value in options.items():
        if name in picture.SHOW_OPTIONS:
            shown[name] = value
        elif name.startswith("legend_") and name.removeprefix("legend_") in picture.LEGEND_OPTIONS:
            key[name.removeprefix("legend_")] = value
        else:
            raise TypeError(f"{name} is no option of this picture; give options of show(), such as figsize or title")
    picture.set_legend_options(**key | shown.pop("legend_options", {}))
    picture._set_extra_kwds(shown)
    return picture
