"""One budget, passed through every loop of a call."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from math import inf
from time import monotonic

from ..errors import TimeLimitExceeded
from .compiled import twinned

REPORT_INTERVAL = 0.25


class OutOfWork(Exception):
    """An attempt has used its allowance. The code that set the allowance catches it."""


@twinned
class Meter:
    """The part of a budget that compiled loops reach: the work done, and the most that is allowed."""

    work: int
    _allowed: float


class Budget(Meter):
    """The clock, the work counter and the progress figures of one call.

    ``work`` is a deterministic measure of effort, roughly in microseconds, by which
    strategies share a call. ``lower`` and ``upper`` are proven bounds on a supremum, or
    ``None``. ``report`` is called with the budget a few times a second. ``max_pairs`` is
    the most pairs of bases to list, or ``None`` for the default.
    """

    def __init__(
        self,
        time_limit: float | None = None,
        report: Callable[[Budget], None] | None = None,
        max_pairs: float | None = None,
    ) -> None:
        self.time_limit = time_limit
        self.max_pairs = max_pairs
        self.report = report
        self.start = monotonic()
        self.work = 0
        self.nodes = 0
        self.vectors = 0
        self.lower: Fraction | None = None
        self.upper: Fraction | None = None
        self._deadline = inf if time_limit is None else self.start + time_limit
        self._wake = self._deadline if report is None else min(self._deadline, self.start + REPORT_INTERVAL)
        self._allowed = inf

    def elapsed(self) -> float:
        """Return the seconds since the call began."""
        return monotonic() - self.start

    def remaining(self) -> float | None:
        """Return the seconds that are left, or ``None`` without a limit."""
        return None if self.time_limit is None else self._deadline - monotonic()

    def tick(self, work: int = 1) -> None:
        """Count ``work``, and raise if the time or the allowance is spent."""
        self.work += work
        if self.work > self._allowed:
            raise OutOfWork
        if monotonic() >= self._wake:
            now = monotonic()
            if now >= self._deadline:
                message = f"no answer within time_limit={self.time_limit:g} seconds; raise time_limit or leave it out"
                raise TimeLimitExceeded(message, self.lower, self.upper)
            self._wake = min(self._deadline, now + REPORT_INTERVAL)
            if self.report is not None:
                self.report(self)

    @contextmanager
    def allowance(self, work: int) -> Iterator[None]:
        """Make :meth:`tick` raise :class:`OutOfWork` after ``work`` more units."""
        before = self._allowed
        self._allowed = min(before, self.work + work)
        try:
            yield
        finally:
            self._allowed = before
