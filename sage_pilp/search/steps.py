"""How a node was split. Each record is a rule of the proof system, which ``solving.proofs`` spells out."""

from __future__ import annotations

from typing import NamedTuple

from ..kernel.forms import Vector
from ..model.constraints import Quotient


class AnchorStep(NamedTuple):
    """New variables name an anchor. Child ``k`` is that ``order[k]`` is the row that loses the last solution."""

    order: list[int]


class PointStep(NamedTuple):
    """The point ``origin + offset`` is no solution. Child ``k`` is that ``rows[k]`` is the first that it violates.

    ``origin`` holds a form for each unknown. The rows that are not listed hold on the whole node.
    """

    origin: list[Vector]
    offset: Vector
    rows: list[int]


class MinimumStep(NamedTuple):
    """A new variable is the least of some quotients, or if ``rounded`` its floor.

    Child ``k`` is that quotient ``k`` is the first to give that value.
    """

    quotients: list[Quotient]
    rounded: bool


Step = AnchorStep | PointStep | MinimumStep
