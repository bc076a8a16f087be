"""Settle a small sentence before any engine is set up for it.

On most small sentences the search is a few nodes, and the time goes into the Python around it: the
normal form, the pools and the race. ``_attempt.pyx`` does those few nodes in one compiled call.
"""

from __future__ import annotations

from ...kernel.compiled import twinned
from ...model.problem import Problem


@twinned
def glance(problem: Problem) -> bool | None:
    """Return whether the sentence holds, or ``None`` to leave that to the engines. It takes a millisecond or two.

    In plain Python the attempt would save nothing, so without its twin it is not made.
    """
    return None
