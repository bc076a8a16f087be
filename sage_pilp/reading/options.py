"""Read the options that many calls share: flags, time limits and windows."""

from __future__ import annotations

from math import inf
from typing import Any

import numpy
from sage.rings.integer import Integer

from ..showing.drawing import Window
from . import numbers


def flag(item: Any, name: str) -> bool:
    """Read a yes or no. Other values are refused, since they are most often an argument in the wrong place."""
    if item is True or item is False or item is None:
        return bool(item)
    if isinstance(item, (int, Integer, numpy.bool_, numpy.integer)) and item in (0, 1):
        return bool(item)
    raise TypeError(
        f"{name} is {numbers.quoted(item)}, which is not True or False; "
        "give one of those, and pass other options by their names"
    )


def seconds(time_limit: Any) -> float | None:
    """Read a time limit. ``None`` is no limit."""
    try:
        limit = float(time_limit)
    except OverflowError:
        limit = inf if time_limit > 0 else -inf
    except (TypeError, ValueError):
        raise TypeError(
            f"time_limit is {numbers.quoted(time_limit)}, which is not a number; give seconds, or None"
        ) from None
    if not limit >= 0:
        raise ValueError(
            f"time_limit is {numbers.quoted(time_limit)}, which is no duration; give 0 seconds or more, or None"
        )
    return None if limit == inf else limit


def window(item: Any) -> Window:
    """Read ``(xmin, xmax, ymin, ymax)``."""
    box = Window(*numbers.vector(item, "window", 4, "it stands for (xmin, xmax, ymin, ymax)"))
    if box.xmin >= box.xmax or box.ymin >= box.ymax:
        raise ValueError("window has no area; give (xmin, xmax, ymin, ymax) with each minimum below its maximum")
    return box
