"""Look for a vector that fits a point. This reference solves an integer program; its twin is quick, but may miss."""

from __future__ import annotations

from fractions import Fraction

from ...kernel.budget import Budget
from ...kernel.compiled import twinned
from ...kernel.forms import Vector
from .program import Corner, LatticeProgram


@twinned
class Scout:
    """A source of vectors for one program.

    A vector that it returns is right. When it returns none, that is a proof only if the scout is ``exact``, and
    says nothing at all if it ``gave_up``. The twin raises ``OverflowError`` for a program that words cannot hold.
    """

    exact = True
    gave_up = False

    def __init__(self, program: LatticeProgram) -> None:
        self._program = program

    def find(self, x: Corner, depth: Fraction, budget: Budget) -> Vector | None:
        """Return a vector of positive gain that fits ``x``, a point of about this depth."""
        return self._program.improvement(x, budget)
