"""The round robin of Böcker and Lipták, in machine integers."""

from __future__ import annotations

from math import gcd

import numpy
from numpy.typing import NDArray

from ...kernel.budget import Budget
from ...kernel.compiled import twinned
from ...tuning import residues as tuning

# Every entry stays below this, and a sum of three such numbers fits a machine integer.
UNREACHED = 1 << 61


@twinned
def entries_in_work(size: int) -> int:
    """Return over how many entries of a table of this size a unit of work passes."""
    return tuning.NUMPY_ENTRIES_IN_WORK


@twinned
def least_amounts(coins: list[int], budget: Budget) -> NDArray[numpy.int64]:
    """Return the least payable amount in each residue class of the first coin.

    A further coin moves along cycles of residues, and a running minimum around each cycle, carried over once,
    accounts for it. A coin that is payable already adds nothing. Twice the first coin times any other must be below
    ``UNREACHED``.
    """
    a = coins[0]
    least = numpy.full(a, UNREACHED, dtype=numpy.int64)
    least[0] = 0
    for coin in coins[1:]:
        if least[coin % a] <= coin:
            continue
        budget.tick(a // entries_in_work(a))
        cycles = gcd(a, coin)
        paid = coin * numpy.arange(a // cycles, dtype=numpy.int64)
        residues = paid % a + numpy.arange(cycles, dtype=numpy.int64)[:, None]
        base = numpy.minimum.accumulate(least[residues] - paid, axis=1)
        least[residues] = numpy.minimum(base, base[:, -1:] + coin * (a // cycles)) + paid
    return least
