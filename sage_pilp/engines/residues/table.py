"""A table of residues for sentences about a simplex with one integer parameter.

Let ``A`` have ``n + 1`` rows with ``w A = 0`` for its maximal minors ``w > 0``, and let those be
coprime. Then the slacks ``b - A x`` are all the integer ``s`` with ``w.s = w.b``, so ``P_b`` has an
integer point exactly when ``w.b`` is payable with the coins ``w``. If the least coin is small,
a table of the least payable amount in each of its residue classes beats any search.
"""

from __future__ import annotations

from fractions import Fraction
from math import gcd
from typing import Any, NamedTuple

import numpy

from ...kernel.budget import Budget
from ...kernel.forms import dot
from ...kernel.lattice import simplex_weights
from ...kernel.lp import Tableau
from ...kernel.optimum import Optimum
from ...model.normal_form import NormalForm
from ...search.tree import Goal

LARGEST_TABLE = 4_000_000
# Every entry stays below this, and a sum of three such numbers fits a machine integer.
UNREACHED = 1 << 61


class ResidueTable(NamedTuple):
    """The amount is ``slope * u + start``, where ``u = sign * v`` runs from ``low`` to ``high``."""

    coins: list[int]
    slope: int
    start: int
    sign: int
    low: int | None
    high: int | None

    def work(self) -> int:
        """Estimate the work of :meth:`settle`."""
        return len(self.coins) * (self.coins[0] // 30 + 30)

    def settle(self, goal: Goal, budget: Budget) -> None:
        """Give ``goal`` the counterexample with the largest amount, if there is one."""
        a = self.coins[0]
        shift, start = divmod(self.start, self.slope)
        # From here on u is shifted, so that the amount is negative exactly when u is.
        high = UNREACHED if self.high is None else min(self.high + shift, UNREACHED)
        if high >= 0:
            least, u = least_amounts(self.coins, budget), numpy.arange(a, dtype=numpy.int64)
            last = numpy.minimum((least[(self.slope * u + start) % a] - 1 - start) // self.slope, high)
            high = int((last - (last - u) % a).max())
        if self.low is None or high - shift >= self.low:
            point = (1, self.sign * (high - shift))
            goal.accept(Optimum(Fraction(dot(goal.objective or (), point[1:])), point, point), budget)


def residue_table(sentence: NormalForm, lp: Tableau, goal: Goal) -> ResidueTable | None:
    """Return the table for a sentence, with the tableau of its domain, if it has this shape and is small enough."""
    n, A, rhs = sentence[:3]
    if lp.integer != (True,) or n < 2 or any(form[1] % den for den, form in rhs):
        return None
    w = simplex_weights(A, n)
    if w is None or min(w) > LARGEST_TABLE or gcd(*w) > 1:
        return None
    start, slope = (dot(w, [form[j] // den for den, form in rhs]) for j in (0, 1))
    sign = 1 if slope > 0 else -1
    if not slope or 2 * min(w) * max(*w, abs(slope)) >= UNREACHED or sign * sum(goal.objective or ()) < 0:
        return None
    low, high = [sign * bound[0] if bound else None for bound in (lp.lower[0], lp.upper[0])[::sign]]
    return ResidueTable(sorted(w), abs(slope), start, sign, low, high)


def least_amounts(coins: list[int], budget: Budget) -> Any:
    """Return the least payable amount in each residue class of the first coin.

    This is the round robin of Böcker and Lipták: a further coin moves along cycles of
    residues, and a running minimum around each cycle, carried over once, accounts for it.
    """
    a = coins[0]
    least = numpy.full(a, UNREACHED, dtype=numpy.int64)
    least[0] = 0
    for coin in coins[1:]:
        budget.tick(a // 30)
        cycles = gcd(a, coin)
        paid = coin * numpy.arange(a // cycles, dtype=numpy.int64)
        residues = paid % a + numpy.arange(cycles, dtype=numpy.int64)[:, None]
        base = numpy.minimum.accumulate(least[residues] - paid, axis=1)
        least[residues] = numpy.minimum(base, base[:, -1:] + coin * (a // cycles)) + paid
    return least
