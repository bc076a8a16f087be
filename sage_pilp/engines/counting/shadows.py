"""Real variables: whether they vary over an integer point, and the shadow that remains without them."""

from __future__ import annotations

from collections.abc import Iterable

from ...kernel.budget import Budget
from ...kernel.forms import mix, padded, primitive, unit
from ...kernel.lp import Tableau
from ...kernel.mip import find_point
from ...model.constraints import Constraint, Piece, irredundant


def has_segment(piece: Piece, budget: Budget) -> bool:
    """Return whether two points of a piece differ in real variables only. The segment between them then lies in it."""
    d, reals = len(piece.integer), [j for j, whole in enumerate(piece.integer) if not whole]
    lp = Tableau([*piece.integer, *[False] * len(reals)], piece.constraints)
    for form, strict in piece.constraints:
        # The second point is the first plus a step in the new variables.
        full = padded(form, d + 1)
        lp.add((*full, *[full[j + 1] for j in reals]), strict)
    for k in range(len(reals)):
        apart = lp.copy()
        apart.add(unit(d + len(reals) + 1, d + k + 1), True)
        if find_point(apart, budget) is not None:
            return True
    return False


def shadow(constraints: Iterable[Constraint], d: int, dropped: Iterable[int], budget: Budget) -> list[Constraint]:
    """Return the constraints on the other variables under which real values of the dropped ones exist.

    By Fourier and Motzkin: a value exists if no lower bound passes an upper bound, nor meets it if one is strict.
    """
    rows = [(padded(form, d + 1), strict) for form, strict in constraints]
    for j in sorted(dropped, reverse=True):
        column, d = j + 1, d - 1
        kept = [row for row in rows if not row[0][column]]
        for lower, open_below in rows:
            budget.tick(len(rows) * d)
            kept += [
                (primitive(mix(-upper[column], lower, lower[column], upper)), open_below or open_above)
                for upper, open_above in rows
                if upper[column] < 0 < lower[column]
            ]
        rows = irredundant([(form[:column] + form[column + 1 :], strict) for form, strict in kept], d, budget)
    return rows
