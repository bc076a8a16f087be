"""The plain data of a tableau, which the reference and its compiled twin have in common."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from .forms import Vector, primitive


class Bound(NamedTuple):
    """The bound ``true_p / true_q`` of a row. The simplex method uses ``p / q``, which differs if it is strict."""

    p: int
    q: int
    true_p: int
    true_q: int
    strict: bool

    @staticmethod
    def moved(p: int, q: int, sign: int, fineness: int) -> Bound:
        """Return the strict bound ``p / q``, moved inwards: up if ``sign`` is 1, and down if it is -1."""
        return Bound(p * fineness + sign, q * fineness, p, q, True)

    def closed(self) -> Bound:
        """Return the same bound, not strict."""
        return Bound(self.true_p, self.true_q, self.true_p, self.true_q, False)


class State(NamedTuple):
    """The attributes of a tableau, which its class describes. ``integral`` marks the rows whose bounds are rounded."""

    integer: tuple[bool, ...]
    forms: list[Vector]
    integral: list[bool]
    lower: list[Bound | None]
    upper: list[Bound | None]
    basis: list[int]
    columns: list[list[int]]
    values: list[int]
    scale: int
    fineness: int
    empty: tuple[int, int] | None
    directions: list[Vector] | None


class Multiplier(NamedTuple):
    """A Farkas multiplier for the lower bound of a row if ``sign`` is 1, and for its upper bound if it is -1."""

    row: int
    sign: int
    weight: Fraction


Conflict = Sequence[tuple[int, int, Fraction]]


def conflict_of(r: int, sign: int, slopes: Iterable[tuple[int, int, int]]) -> Conflict:
    """Return the multipliers that show why row ``r`` misses the bound ``sign``; or, for 0, that its bounds cross.

    ``slopes`` has, for each basic row, its number and how fast row ``r`` and it grow along its column.
    """
    if not sign:
        return [Multiplier(r, 1, Fraction(1)), Multiplier(r, -1, Fraction(1))] if r >= 0 else []
    others = [Multiplier(b, -1 if sign * rise > 0 else 1, Fraction(abs(rise), run)) for b, rise, run in slopes if rise]
    return [Multiplier(r, sign, Fraction(1)), *others]


def constraints_of(
    forms: list[Vector], lower: list[Bound | None], upper: list[Bound | None], empty: tuple[int, int] | None
) -> list[tuple[Vector, bool]]:
    """Return the bounds of a tableau as primitive affine forms; or, if it is known to be empty, just ``-1 >= 0``."""
    if empty:
        return [((-1, *[0] * len(forms[0] if forms else ())), False)]
    return [
        (primitive((-sign * bound.true_p, *[sign * bound.true_q * a for a in form])), bound.strict)
        for form, low, high in zip(forms, lower, upper)
        for sign, bound in ((1, low), (-1, high))
        if bound
    ]
