# cython: boundscheck=False, wraparound=False, cdivision=True
"""The twin of ``round_robin.py``. It walks each cycle from its least entry, which no further coin can lower."""

from math import gcd

import numpy

from libc.stdint cimport int64_t

from ...kernel._budget cimport Meter

from ...tuning import residues as tuning

cdef int64_t UNREACHED = 1LL << 61
# The budget is ticked after this many entries, which is a power of two.
cdef int64_t STRETCH = 1 << 16


def entries_in_work(size):
    return tuning.ENTRIES_IN_WORK if size <= tuning.CACHED_ENTRIES else tuning.UNCACHED_ENTRIES_IN_WORK


def least_amounts(coins, Meter budget):
    if 2 * coins[0] * max(coins) >= UNREACHED:
        raise OverflowError("the amounts are too long for words")
    cdef int64_t a = coins[0], coin, step, cycles, cycle, r, i, amount, walked = 0
    cdef int64_t work = STRETCH // entries_in_work(a)
    table = numpy.empty(a, dtype=numpy.int64)
    cdef int64_t[::1] least = table
    # Touching a large table for the first time can take a second.
    for r in range(a):
        least[r] = UNREACHED
        if r & (STRETCH - 1) == STRETCH - 1:
            budget.spend(work)
    least[0] = 0
    for coin in coins[1:]:
        step = coin % a
        if least[step] <= coin:
            continue
        cycles = gcd(a, coin)
        for cycle in range(cycles):
            r = i = cycle
            # The least entry of the first cycle is that of the amount 0.
            while cycle and i < a:
                if least[i] < least[r]:
                    r = i
                i += cycles
            amount = least[r]
            for i in range(a // cycles):
                r += step
                r -= a if r >= a else 0
                amount = least[r] = min(amount + coin, least[r])
                walked += 1
                if not walked & (STRETCH - 1):
                    budget.spend(work)
    return table
