"""Count and list the points of a set, through its pieces.

The pieces are disjoint, and each point has one lift. So the points of the set correspond one to one to
the points of the lifted polyhedra, and the set is finite only if all of those are bounded.
"""

from __future__ import annotations

from collections.abc import Iterator
from heapq import merge

from ..engines.counting.listing import by_norm, lexicographic
from ..engines.counting.shadows import has_segment, shadow
from ..engines.counting.slabs import System, closed_forms
from ..engines.counting.tally import Tally
from ..kernel.budget import Budget
from ..kernel.forms import Vector
from ..model.constraints import Piece
from ..model.formula import DefinedSet
from .sets import pieces


def cardinality(X: DefinedSet, budget: Budget) -> int | None:
    """Return the number of points of a set, or ``None`` if they are infinitely many.

    In a piece without a segment the integer variables determine the real ones, so its shadow has as many points.
    """
    tally = Tally(budget)
    for piece in pieces(X, budget):
        d, reals = len(piece.integer), [j for j, whole in enumerate(piece.integer) if not whole]
        if reals and has_segment(piece, budget):
            return None
        if not tally.add(shadow(piece.constraints, d, reals, budget), d - len(reals)):
            return None
    return tally.total()


def points(X: DefinedSet, budget: Budget) -> Iterator[Vector]:
    """Yield every point of a set of integer points, once.

    A finite set comes in lexicographic order. An infinite one comes by the largest absolute
    value of a coordinate, and then lexicographically.
    """
    shown, parts = len(X.variables), list(pieces(X, budget))
    lifted = [(closed_forms(piece.constraints, len(piece.integer)), len(piece.integer)) for piece in parts]
    if all(_is_bounded(piece, budget) for piece in parts):
        yield from merge(*[lexicographic(forms, d, shown, budget) for forms, d in lifted])
    else:
        for point in merge(*[by_norm(forms, d, shown, budget) for forms, d in lifted]):
            yield point[1:]


def _is_bounded(piece: Piece, budget: Budget) -> bool:
    system = System.of(closed_forms(piece.constraints, len(piece.integer)), len(piece.integer))
    assert system is not None
    lp = system.tableau()
    return not lp.feasible(budget) or system.is_bounded(lp, budget)
