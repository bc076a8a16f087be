"""The steps towards the normal form, as a proof has to repeat them, and the sets of parameters that they act on."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..kernel.forms import Vector
from ..kernel.lp import Tableau
from .constraints import Constraint, Quotient


class Domain(NamedTuple):
    """A mixed-integer set. ``back`` maps its points and rays to those of the user's parameters."""

    integer: tuple[bool, ...]
    constraints: tuple[Constraint, ...]
    back: Sequence[Vector]

    def tableau(self) -> Tableau:
        """Return a new tableau of the set."""
        return Tableau(self.integer, self.constraints)

    def restricted(self, *constraints: Constraint) -> Domain:
        """Return the part on which more constraints hold."""
        return Domain(self.integer, self.constraints + constraints, self.back)


class Solved(NamedTuple):
    """The constraints numbered ``first`` and ``second`` say that ``equation`` is zero, and a parameter goes.

    ``new`` holds the new parameters as linear forms in the old ones. ``old`` holds ``den`` times the old
    ones, as affine forms in the new ones and then in the equation.
    """

    first: int
    second: int
    equation: Vector
    new: list[Vector]
    old: list[Vector]
    den: int


class MadeIntegral(NamedTuple):
    """A new parameter is the floor of ``quotient``. It is the quotient where ``exact >= 0``, and not on ``failure``."""

    quotient: Quotient
    exact: Vector
    failure: Domain


class Restricted(NamedTuple):
    """The unknowns become ``offset + y . basis``, where ``offset`` holds forms in the parameters."""

    offset: list[Vector]
    basis: Sequence[Vector]


class Dropped(NamedTuple):
    """A ``row`` without unknowns goes. It is violated on ``failure``."""

    row: int
    failure: Domain


Rewriting = Solved | MadeIntegral | Restricted | Dropped
