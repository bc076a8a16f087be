"""Pictures of sets in one or two variables. A set in one variable is drawn on the line ``y = 0``."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from math import ceil, floor
from typing import TYPE_CHECKING, Any

from ..engines.counting.listing import lexicographic
from ..engines.counting.shadows import shadow
from ..engines.counting.slabs import closed_forms
from ..engines.counting.tally import count
from ..errors import SizeLimitExceeded
from ..kernel.budget import Budget
from ..kernel.forms import cleared, coordinates, dot, identity, negated, padded, unit
from ..kernel.lp import Tableau
from ..kernel.optimum import supremum
from ..model.constraints import Constraint, Piece
from ..model.formula import And, DefinedSet
from ..model.linear import conjunction_of
from ..model.problem import Number, Row
from ..solving.sets import pieces
from .drawing import (
    BODY,
    EDGE,
    FARTHEST,
    MOST_PIECES,
    MOST_POINTS,
    Window,
    blank,
    dots,
    draw,
    finished,
    floats,
    polygon,
)
from .outlines import Cell, outline

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics

# On a side where the set goes on for ever, the default window shows at least so many more units.
OPEN_MARGIN, OPEN_REAL_MARGIN = 6, 1
# It also shows some steps along a ray of the set, unless a step is too long: the first of these
# numbers that leaves the picture at most this share of its size limit, or else the last.
PERIODS, LONGEST_PERIOD, UNCROWDED = (3, 1, 0), 30, Fraction(1, 20)
FAINT = "#b5b5b5"
LINE_FIGURE = (7, 1.1)


def plot_set(X: DefinedSet, window: Row | None, budget: Budget, **options: Any) -> Graphics:
    """Draw a set within ``(xmin, xmax)`` or ``(xmin, xmax, ymin, ymax)``, by default around its corners."""
    n, names = len(X.variables), [variable.name for variable in X.variables]
    if n not in (1, 2):
        raise ValueError(f"the set has {n} variables, and only sets in one or two are drawn; project it to those")
    whole = all(variable.integer for variable in X.variables)
    most, what = (MOST_POINTS, "points") if whole else (MOST_PIECES, "convex parts")
    if window is not None:
        X = X._replace(condition=And((conjunction_of(_walls(_widened(window), n), names), X.condition)))
    parts = list(islice(pieces(X, budget), most + 1))
    if len(parts) > most:
        raise SizeLimitExceeded(f"the picture would have over {most} {what}; {_cure(n)}")
    for shown in [window] if window else (_default_window(parts, n, periods, budget) for periods in PERIODS):
        drawn = shown if whole else _widened(shown)
        size = sum(count(*_integer_shadow(piece, drawn, budget), budget) or 0 for piece in parts)
        if size <= UNCROWDED * most:
            break
    if size > most:
        raise SizeLimitExceeded(f"the picture would have over {most} {what}; {_cure(n)}")
    if max(max(shown), -min(shown)) > FARTHEST:
        raise SizeLimitExceeded(f"the picture would reach beyond {FARTHEST:.0e}, too far out to draw; {_cure(n)}")
    box = Window(*shown, *[-1, 1] * (n == 1))
    picture = (_points if whole else _regions)(parts, shown, n, budget)
    if n == 1:
        picture += draw("line", "line2d", floats([(box.xmin, 0), (box.xmax, 0)]), color=FAINT, thickness=0.6, zorder=0)
    ticks = [_ticks(shown[2 * j], shown[2 * j + 1], X.variables[j].integer) for j in range(n)] + [[]] * (n == 1)
    options = {"ticks": ticks, **({"figsize": LINE_FIGURE} if n == 1 else {}), **options}
    labels = [name.replace("$", r"\$") for name in names] + [""] * (n == 1)
    return finished(picture, box, labels, options, to_scale=n == 2)


def _cure(n: int) -> str:
    return f"pass a smaller window=(xmin, xmax{', ymin, ymax' * (n == 2)})"


def _ticks(low: Number, high: Number, integer: bool) -> list[int] | None:
    """Keep fractions off a short integer axis."""
    return list(range(ceil(low), floor(high) + 1)) if integer and high - low <= 12 else None


def _walls(window: Row, n: int) -> list[Constraint]:
    rows = [(-window[2 * j], *unit(n, j)) for j in range(n)]
    rows += [(window[2 * j + 1], *negated(unit(n, j))) for j in range(n)]
    return [(cleared(row)[1], False) for row in rows]


def _widened(window: Row) -> Row:
    """Return a slightly larger window. Sets are cut off there, so that the cut is not seen as an edge."""
    margins = [Fraction(high - low, 16) for low, high in zip(window[::2], window[1::2])]
    return tuple([end + (1 if k % 2 else -1) * margins[k // 2] for k, end in enumerate(window)])


def _default_window(parts: list[Piece], n: int, periods: int, budget: Budget) -> Row:
    """Return a window around the extreme points of the pieces, with more room on each side where the set goes on."""
    seen: list[Row] = []
    endless = set()
    for piece in parts:
        for j, axis in enumerate(identity(len(piece.integer))[:n]):
            for sign, objective in (-1, negated(axis)), (1, axis):
                best = supremum(Tableau(piece.integer, piece.constraints), objective, budget)
                assert best is not None
                if best.value is not None:
                    seen.append(coordinates(best.limit)[:n])
                    continue
                endless.add((j, sign))
                point, ray = coordinates(best.point)[:n], best.limit[1 : n + 1]
                steps = periods if max(map(abs, ray)) <= LONGEST_PERIOD else 0
                seen += [point, tuple([x + steps * r for x, r in zip(point, ray)])]
    window: list[Number] = []
    for j, values in enumerate(zip(*(seen or [(0,) * n]))):
        extent = max(values) - min(values)
        fine = extent and not parts[0].integer[j]
        margin = Fraction(extent, 8) if fine else max(Fraction(3, 2), Fraction(extent, 30))
        room = max(OPEN_MARGIN if not parts or parts[0].integer[j] else OPEN_REAL_MARGIN, Fraction(extent, 4))
        below, above = (room if (j, sign) in endless else 0 for sign in (-1, 1))
        window += [min(values) - margin - below, max(values) + margin + above]
    return tuple(window)


def _integer_shadow(piece: Piece, window: Row, budget: Budget) -> tuple[list[Constraint], int]:
    """Return the constraints on a piece's integer variables within a window, and the number of those variables."""
    d, reals = len(piece.integer), [j for j, whole in enumerate(piece.integer) if not whole]
    return shadow([*piece.constraints, *_walls(window, len(window) // 2)], d, reals, budget), d - len(reals)


def _integer_parts(piece: Piece, window: Row, budget: Budget) -> Iterator[tuple[int, ...]]:
    """Yield the values of a piece's integer variables at its points within a window."""
    constraints, d = _integer_shadow(piece, window, budget)
    if d or all(form[0] >= strict for form, strict in constraints):
        yield from lexicographic(closed_forms(constraints, d), d, d, budget)


def _points(parts: list[Piece], window: Row, n: int, budget: Budget) -> Graphics:
    """Draw a set of integer points, over the faint lattice if that is not too dense."""
    points = [padded(x[:n], 2) for piece in parts for x in _integer_parts(piece, window, budget)]
    xs, ys, *_ = [range(ceil(low), floor(high) + 1) for low, high in zip(window[::2], window[1::2])] + [range(1)]
    longest = max(len(xs), len(ys), 1)
    picture = dots(points, color=EDGE, size=max(4, min(45, 60_000 // longest**2)))
    if len(xs) * len(ys) <= MOST_POINTS and longest <= 120:
        lattice = [(x, y) for x in xs for y in ys]
        picture += dots(lattice, color=FAINT, size=max(1, min(9, 8_000 // longest**2)), zorder=3)
    return picture


def _cells(piece: Piece, window: Row, n: int, budget: Budget) -> Iterator[Cell]:
    """Yield the convex sets that a piece has for each value of its integer variables."""
    d, whole = len(piece.integer), [j for j, integer in enumerate(piece.integer) if integer]
    box = Window(*window, *[-1, 1] * (n == 1))
    for values in _integer_parts(piece, window, budget):
        budget.tick(50 * len(piece.constraints))
        fixed = dict(zip(whole, values))
        hidden = [fixed[j] for j in range(n, d)]
        constraints = [
            (padded((form[0] + dot(form[n + 1 :], hidden), *form[1 : n + 1]), 3), strict)
            for form, strict in piece.constraints
        ]
        for j in range(2):
            if j >= n or j in fixed:
                equation = (-fixed[j] if j < n else 0, *unit(2, j))
                constraints += [(equation, False), (negated(equation), False)]
        yield Cell(constraints, box.clip(constraints))


def _regions(parts: list[Piece], window: Row, n: int, budget: Budget) -> Graphics:
    """Draw a set with a real variable. What belongs to it is solid or filled, and what does not is dashed or hollow."""
    cells = [cell for piece in parts for cell in _cells(piece, _widened(window), n, budget)]
    picture = blank()
    for cell in cells:
        if len(cell.corners) > 2:
            # An edge in the colour of the body closes the seams between cells.
            budget.tick(100)
            picture += polygon(cell.corners, BODY, BODY, 0.5)
    strokes, filled, hollow = outline(cells, budget)
    for start, end, member in strokes:
        budget.tick(100)
        style = {"linestyle": "-" if member else "--", "thickness": 3 if n == 1 else 1.5, "zorder": 2}
        picture += draw("line", "line2d", floats([start, end]), color=EDGE, **style)
    size = max(6, min(36, 3000 // (len(filled) + len(hollow) + 1)))
    for points, colour in (filled, EDGE), (hollow, "white"):
        inside = [p for p in points if all(window[2 * j] <= p[j] <= window[2 * j + 1] for j in range(n))]
        picture += dots(inside, color=colour, markeredgecolor=EDGE, faceted=True, size=size)
    return picture
