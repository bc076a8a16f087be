"""Look for a vector that fits a point. This reference solves an integer program; its twin is quick, but may miss."""

from __future__ import annotations

from contextlib import suppress

from ...kernel.budget import Budget
from ...kernel.compiled import in_use, reference, twinned
from ...kernel.forms import Vector, combination, image
from ...kernel.lattice import adjugate, independent
from ...tuning.lattice_programs import LEADING_BITS, ROUNDING_MARGIN
from .program import Corner, LatticeProgram


@twinned
class Scout:
    """A source of vectors for one program.

    The vectors that it returns are right. When it returns none, that is a proof only if the scout is ``exact``, and
    says nothing at all if it ``gave_up``. The twin raises ``OverflowError`` for a program that words cannot hold.
    """

    exact = True
    gave_up = False

    def __init__(self, program: LatticeProgram) -> None:
        self._program = program

    def find(self, x: Corner, depth: int, budget: Budget) -> list[Vector]:
        """Return a few vectors of positive gain that fit ``x``, a point of about this depth."""
        vector = self._program.improvement(x, budget)
        return [] if vector is None else [vector]


class RoundingScout:
    """A scout for long entries. It searches the lattice of their leading bits, and checks the hits in full."""

    exact = False

    def __init__(self, program: LatticeProgram, budget: Budget) -> None:
        self._basis = program.basis
        self._shifts = [max(0, max(map(abs, row)).bit_length() - LEADING_BITS) for row in zip(*program.basis)]
        rounded = [tuple([x >> shift for x, shift in zip(v, self._shifts)]) for v in program.basis]
        self._scout = Scout(program._replace(basis=rounded))
        # These coordinates of a rounded vector give its factors, unless rounding has made the basis dependent.
        self._telling = independent(list(zip(*rounded)), budget)
        if len(self._telling) < len(rounded):
            raise OverflowError("the leading bits do not tell the vectors apart")
        self._determinant, self._columns = adjugate([tuple([v[j] for j in self._telling]) for v in rounded], budget)
        self.gave_up = False

    def find(self, x: Corner, depth: int, budget: Budget) -> list[Vector]:
        """Return a few vectors that fit. Known vectors miss a corner by just 1, so keep well clear of its walls."""
        inner = [top and max(0, (top >> shift) - ROUNDING_MARGIN * bool(shift)) for top, shift in zip(x, self._shifts)]
        hits, found = self._scout.find(tuple(inner), depth >> self._shifts[-1], budget), []
        for hit in hits:
            factors = image(self._columns, [hit[j] for j in self._telling])
            v = combination([factor // self._determinant for factor in factors], self._basis)
            if v[-1] > 0 and all([top is None or entry <= top for entry, top in zip(v, x)]):
                found.append(v)
        self.gave_up = self._scout.gave_up or bool(hits)
        return found


def scout_of(program: LatticeProgram, budget: Budget) -> Scout | RoundingScout:
    """Return the quickest scout that can take a program."""
    longest = max([abs(x) for v in program.basis for x in v])
    with suppress(OverflowError):
        return RoundingScout(program, budget) if in_use() and longest >> LEADING_BITS else Scout(program)
    return reference(Scout)(program)
