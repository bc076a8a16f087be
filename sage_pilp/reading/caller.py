"""Warn the user, at their own line, of what their call shows and its arguments no longer do."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Mapping
from itertools import islice
from numbers import Number
from types import FrameType
from typing import Any

import numpy
from sage.numerical.linear_functions import LinearConstraint, LinearFunction
from sage.numerical.mip import MIPVariable
from sage.structure.element import Expression, Matrix, Vector

from .dropped import NUMBER, Fault, Seen, Shape, Symbolic, inspect_call, list_of
from .numbers import is_counterexample

# So many entries of a list, and lists within lists, tell what it holds.
ENTRIES_SEEN, LEVELS_SEEN = 12, 3


def warn(message: str, caller: FrameType | None) -> None:
    """Warn every time. Python would warn once for each line number, and at a prompt that is once in all."""
    if caller is None:
        # The user's line is the nearest one outside this package.
        caller = sys._getframe(1)
        while caller.f_back and caller.f_globals.get("__name__", "").startswith("sage_pilp."):
            caller = caller.f_back
    module = caller.f_globals.get("__name__") or "__main__"
    warnings.warn_explicit(message, UserWarning, caller.f_code.co_filename, caller.f_lineno or 0, module)


def warn_of_dropped_parts(items: list[Any], caller: FrameType | None) -> list[Any]:
    """Warn if the code that made these relations had more in it. Return the values that the code names."""
    if caller is None:
        return []
    faults, values = inspect_call(caller, _describe)
    # The constraints of a linear program do keep all the links of a chain.
    symbolic = any(isinstance(item, Expression) for item in items)
    for fault in faults:
        if symbolic or fault is not Fault.CHAIN:
            warn(fault.value, caller)
    return values


def _describe(value: Any, levels: int = LEVELS_SEEN) -> Seen:
    if isinstance(value, Expression):
        shape = Shape.RELATION if value.is_relational() else Shape.SCALAR
        return Seen(Symbolic.YES if value.variables() else Symbolic.NO, shape)
    if isinstance(value, (LinearFunction, MIPVariable)):
        return Seen(Symbolic.YES, Shape.SCALAR)
    if isinstance(value, LinearConstraint):
        return Seen(Symbolic.YES, Shape.RELATION)
    if value is None or isinstance(value, (Number, str, range)):
        return NUMBER
    if is_counterexample(value):
        return Seen(Symbolic.NO)
    if isinstance(value, Mapping):
        # Its keys come from a loop, and its values from an index.
        both = [_describe(part, levels) for part in (list(islice(x, ENTRIES_SEEN)) for x in (value, value.values()))]
        return Seen(min(Symbolic.PERHAPS, max(x.symbolic for x in both)))
    if levels and (isinstance(value, (list, tuple, Vector, Matrix)) or (type(value) is numpy.ndarray and value.ndim)):
        whole = list_of([_describe(x, levels - 1) for x in islice(value, ENTRIES_SEEN)])
        # The zero in a symbolic vector is symbolic too.
        return whole if isinstance(value, (list, tuple)) else whole._replace(mixed=False)
    return Seen()
