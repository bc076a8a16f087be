"""A table of residues, for sentences about coins of which one is small.

Let ``A`` have ``n + 1`` rows with ``w A = 0`` for its maximal minors ``w > 0``, and let those be
coprime. Then the slacks ``b - A x`` are all the integer ``s`` with ``w.s = w.b``, so ``P_b`` has an
integer point exactly when ``w.b`` is payable with the coins ``w``. If the least coin is small,
a table of the least payable amount in each of its residue classes beats any search.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import accumulate
from math import gcd
from typing import NamedTuple

import numpy

from ...kernel.budget import Budget
from ...kernel.compiled import in_use
from ...kernel.forms import dot
from ...kernel.lattice import simplex_weights
from ...kernel.lp import Tableau
from ...kernel.optimum import Optimum
from ...model.knapsack import Knapsack
from ...model.normal_form import NormalForm
from ...search.tree import Goal
from ...tuning import residues as tuning
from .round_robin import UNREACHED, entries_in_work, least_amounts


class ResidueTable(NamedTuple):
    """A knapsack that :func:`table_of` found small enough."""

    knapsack: Knapsack

    def work(self) -> int:
        """Estimate the work of :meth:`largest_failure`."""
        coins = self.knapsack.coins
        return (len(coins) + tuning.PASSES_TO_READ) * (coins[0] // entries_in_work(coins[0]) + tuning.PASS_WORK)

    def largest_failure(self, budget: Budget) -> int | None:
        """Return the parameter of the largest amount of the sentence that cannot be paid, if there is one.

        Shift ``u`` so that ``0 <= start < slope``. Then the amount is negative exactly when ``u`` is, and that
        settles a negative ``high``. Otherwise take the ``u`` of one class ``r`` modulo the least coin ``a``. Their
        amounts lie in one class too, and fail exactly when they are below its least payable amount ``L``: that is,
        for ``u <= (L - 1 - start) // slope``. Cut this off at ``high``, and round it down into the class ``r``.
        The largest of these ``a`` numbers is the last failure up to ``high``, and it counts if it reaches ``low``.
        """
        coins, slope, start, sign, low, high = self.knapsack
        a, (shift, start) = coins[0], divmod(start, slope)
        last = high = UNREACHED if high is None else min(high + shift, UNREACHED)
        if high >= 0:
            least, last = least_amounts(coins, budget), -1
            for first in range(0, a, tuning.CHUNK):
                r = numpy.arange(first, min(a, first + tuning.CHUNK), dtype=numpy.int64)
                budget.tick(tuning.PASSES_TO_READ * len(r) // entries_in_work(a))
                top = numpy.minimum((least[(slope * r + start) % a] - 1 - start) // slope, high)
                last = max(last, int((top - (top - r) % a).max()))
        return sign * (last - shift) if low is None or last - shift >= low else None

    def settle(self, goal: Goal, budget: Budget) -> None:
        """Give ``goal`` the counterexample with the largest amount, if there is one."""
        if (parameter := self.largest_failure(budget)) is not None:
            point = (1, parameter)
            goal.accept(Optimum(Fraction(dot(goal.objective or (), point[1:])), point, point), budget)


def table_of(knapsack: Knapsack) -> ResidueTable | None:
    """Return the table of a knapsack, if it fits into memory and none of its numbers can overflow."""
    knapsack = knapsack._replace(coins=_without_huge(knapsack.coins))
    least, largest = knapsack.coins[0], max(knapsack.coins[-1], knapsack.slope)
    most = tuning.LARGEST_TABLE if in_use() else tuning.LARGEST_NUMPY_TABLE
    return ResidueTable(knapsack) if least <= most and 2 * least * largest < UNREACHED else None


def _without_huge(coins: list[int]) -> list[int]:
    """If the coins up to ``last`` are coprime, they pay each coin above ``last`` times the least. Drop those."""
    last = next(coin for coin, divisor in zip(coins, accumulate(coins, gcd)) if divisor == 1)
    return [coin for coin in coins if coin <= coins[0] * last]


def residue_table(sentence: NormalForm, lp: Tableau, goal: Goal) -> ResidueTable | None:
    """Return the table for a sentence, with the tableau of its domain, if it has this shape and is small enough."""
    n, A, rhs = sentence[:3]
    if lp.integer != (True,) or n < 2 or any(form[1] % den for den, form in rhs):
        return None
    w = simplex_weights(A, n)
    if w is None or gcd(*w) > 1:
        return None
    start, slope = (dot(w, [form[j] // den for den, form in rhs]) for j in (0, 1))
    sign = 1 if slope > 0 else -1
    if not slope or sign * sum(goal.objective or ()) < 0:
        return None
    low, high = [sign * bound.p if bound else None for bound in (lp.side(0, sign), lp.side(0, -sign))]
    return table_of(Knapsack(sorted(set(w)), abs(slope), start, sign, low, high))
