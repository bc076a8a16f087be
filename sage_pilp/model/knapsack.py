"""Sentences that ask whether the amounts of a progression can be paid with some coins."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, floor, gcd
from typing import NamedTuple

from ..kernel.budget import Budget
from ..kernel.forms import cleared
from .normal_form import domain_of
from .problem import Problem


class Knapsack(NamedTuple):
    """Each amount ``slope * u + start``, for the integers ``u`` from ``low`` to ``high``, is payable.

    The ``coins`` are coprime and increasing, and ``slope`` is positive. The sentence's one parameter is
    ``sign * u``. A bound of ``None`` is no bound.
    """

    coins: list[int]
    slope: int
    start: int
    sign: int
    low: int | None
    high: int | None


def knapsack_of(problem: Problem, budget: Budget) -> Knapsack | None:
    """Know a sentence with one equation and a lower bound on each unknown, in time linear in its size."""
    n = problem.n
    if problem.integer != (0,) or problem.d != 1 or len(problem.A) != n + 2 or n < 2:
        return None
    least: dict[int, int] = {}
    equation = []
    for a, b in zip(problem.A, problem.rhs):
        budget.tick(1 + n // 50)
        if a.count(0) != n - 1:
            equation.append((*a, *b))
        elif (entry := min(a)) < 0 and not b[1]:
            least[a.index(entry)] = ceil(Fraction(b[0]) / entry)
    if len(least) != n or len(equation) != 2 or any([x + y for x, y in zip(*equation)]):
        return None
    *coins, start, slope = cleared(max(equation))[1]
    if min(coins) <= 0 or gcd(*coins) != 1 or not slope:
        return None
    sign = 1 if slope > 0 else -1
    lows, highs = [], []
    for (constant, rate), strict in domain_of(problem).constraints:
        if not rate:
            return None
        # On integers, a positive value is at least 1.
        bound = Fraction(strict - constant, sign * rate)
        if sign * rate > 0:
            lows.append(ceil(bound))
        else:
            highs.append(floor(bound))
    start -= sum([coins[j] * x for j, x in least.items()])
    return Knapsack(sorted(set(coins)), abs(slope), start, sign, max(lows, default=None), min(highs, default=None))


def frobenius_bounds(coins: list[int]) -> tuple[int, int]:
    """Return a lower and an upper bound on the Frobenius number of coprime, increasing coins.

    Sums of up to ``h`` of the other coins meet at most ``binomial(h + n - 1, h)`` classes modulo the least. While
    those are not all, the least payable amount of some class takes more coins. The upper bound is the better of
    Brauer's, which is never worse than Schur's, and that of Erdos and Graham.
    """
    least, n = coins[0], len(coins)
    if least == 1:
        return -1, -1
    brauer, divisor = -least, least
    for coin in coins[1:]:
        brauer += coin * (divisor // gcd(divisor, coin) - 1)
        divisor = gcd(divisor, coin)
    # A bit at a time, find a large ``h`` whose sums are too few. Leading bits are enough for a bound.
    h, bits = 0, least.bit_length() // (n - 1) + n.bit_length()
    for bit in range(bits, max(bits - 64, -1), -1):
        if _fewer_sums(h + (1 << bit), n - 1, least):
            h += 1 << bit
    return (h + 1) * coins[1] - least, min(brauer, 2 * coins[-2] * (coins[-1] // n) - coins[-1])


def _fewer_sums(h: int, kinds: int, limit: int) -> bool:
    """Return whether ``binomial(h + kinds, h) < limit``, without computing a number much above the limit."""
    count = 1
    for i in range(1, min(h, kinds) + 1):
        count = count * (max(h, kinds) + i) // i
        if count >= limit:
            return False
    return True
