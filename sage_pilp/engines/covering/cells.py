"""Cells, which are the nodes of the covering search, and what exploring one of them yields.

A *side* is a form of the body or its negative: side ``2 r`` is form ``r``, and side ``2 r + 1`` its negative.
"""

from __future__ import annotations

from typing import NamedTuple

from ...kernel.forms import Vector
from ...search.tree import Path


def opposite(side: int) -> int:
    """Return the negative of a side."""
    return side ^ 1


class Cell(NamedTuple):
    """The closed polytope on which ``scale * side >= bounds[side]``, wherever that is not ``None``.

    It is ``stalled`` if floats have just failed on it, and ``setbacks`` counts how often they did on the way here.
    """

    scale: int
    bounds: tuple[int | None, ...]
    setbacks: int = 0
    stalled: bool = False

    def on_grid(self, scale: int) -> tuple[int | None, ...]:
        """Return the bounds for another scale, rounded so that the cell can only grow."""
        if scale == self.scale:
            return self.bounds
        return tuple([None if x is None else x * scale // self.scale for x in self.bounds])


class Reason(NamedTuple):
    """Positive multiples of the bounds on some sides, which add up to a contradiction."""

    sides: list[int]
    multipliers: list[int]


class Cut(NamedTuple):
    """A split of a cell by the first of the ``rows`` that the translate at ``point`` violates.

    Each row has a reason why it cannot be the first, or else ``None`` and a child. A reason may
    cite the violated row, as the bound on the opposite side.
    """

    point: Vector
    rows: list[int]
    reasons: list[Reason | None]


class Remainder(NamedTuple):
    """A cell that is still to be covered, with its path from the explored one and its share of that."""

    path: Path
    share: float
    cell: Cell


class Outcome(NamedTuple):
    """What is left of a cell, the part to take next last; and if a proof is wanted, the cuts by their paths.

    A ``fence`` suggests a hole: an integer ``h`` such that no lattice point seems to have ``A z < h``.
    """

    remainders: list[Remainder]
    cuts: dict[Path, Cut]
    fence: Vector | None
