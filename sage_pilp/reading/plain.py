"""Take lists of integers and fractions as they are. Most input is so, and needs no closer look."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from ..kernel.compiled import twinned
from ..model.problem import Row, Rows


@twinned
def plain_row(items: Any) -> Row | None:
    """Return a list or tuple of ``int`` and ``Fraction`` as a row, and ``None`` for anything else."""
    if type(items) not in (list, tuple) or not set(map(type, items)) <= {int, Fraction}:
        return None
    return tuple([x.numerator if x.denominator == 1 else x for x in items])


@twinned
def plain_matrix(items: Any) -> tuple[Rows, int | None] | None:
    """Return a list or tuple of plain rows of one length as rows, with that length if there is a row; else ``None``."""
    if type(items) not in (list, tuple):
        return None
    rows: list[Row] = []
    for item in items:
        row = plain_row(item)
        if row is None or (rows and len(row) != len(rows[0])):
            return None
        rows.append(row)
    return tuple(rows), len(rows[0]) if rows else None
