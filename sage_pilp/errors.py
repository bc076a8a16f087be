"""The exceptions of the package."""

from __future__ import annotations

from typing import Any


class PILPError(Exception):
    """The base of the errors that a computation of this package raises."""


class TimeLimitExceeded(PILPError):
    """A call ran out of its ``time_limit``.

    For a supremum, ``lower`` and ``upper`` are proven bounds on the answer.
    """

    def __init__(self, message: str, lower: Any = None, upper: Any = None) -> None:
        super().__init__(message)
        self.lower = lower
        self.upper = upper


class SizeLimitExceeded(PILPError):
    """A listing is too large to attempt."""


class WorkerLost(PILPError):
    """An executor did not return the result of a subtree."""
