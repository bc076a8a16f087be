"""The options that long calls share: a time limit, a progress line, an engine and an executor."""

from __future__ import annotations

import sys
from concurrent.futures import Executor
from math import inf
from typing import Any, TextIO

from sage.rings.infinity import Infinity

from ..errors import TimeLimitExceeded
from ..kernel.budget import Budget
from ..reading.numbers import count, quoted
from ..showing.results import rational
from ..solving.solve import ALGORITHMS

QUIET_SECONDS = 2.0


class Call:
    """A context that gives the budget of one call, and tidies up after it.

    With ``bounds``, running out of time reports bounds on a supremum.
    """

    def __init__(self, time_limit: Any, progress: Any, max_pairs: Any = None, bounds: bool = False) -> None:
        if progress not in (None, True, False):
            raise TypeError(f"progress is {quoted(progress)}; give True, False, or None for interactive use only")
        if max_pairs is not None:
            max_pairs = inf if max_pairs in (inf, Infinity) else count(max_pairs, "max_pairs")
        self.options = time_limit, progress, max_pairs
        self.progress, self.bounds, self.shown = progress, bounds, 0
        report = self._report if progress is None or progress else None
        self.budget = Budget(None if time_limit is None else _seconds(time_limit), report, max_pairs)

    def __enter__(self) -> Budget:
        return self.budget

    def __exit__(self, kind: Any, error: BaseException | None, trace: Any) -> None:
        self.clear()
        if isinstance(error, TimeLimitExceeded) and self.bounds:
            error.lower = -Infinity if error.lower is None else rational(error.lower)
            error.upper = Infinity if error.upper is None else rational(error.upper)

    def clear(self) -> None:
        """Erase the progress line."""
        if self.shown:
            self._write(" " * self.shown + "\r")
            self.shown = 0

    def _report(self, budget: Budget) -> None:
        if budget.elapsed() < QUIET_SECONDS or not (self.progress or _in_notebook() or _is_terminal(sys.stderr)):
            return
        line = f"{budget.elapsed():.0f} s: {budget.nodes} nodes, {budget.vectors} test vectors"
        if budget.lower is not None:
            best = str(rational(budget.lower))
            line += f", at least {best}" if len(best) < 24 else f", at least about {rational(budget.lower).n(digits=8)}"
        self.shown = max(self.shown, len(line))
        self._write(line.ljust(self.shown))

    def _write(self, text: str) -> None:
        print("\r" + text, end="", file=sys.stdout if _in_notebook() else sys.stderr, flush=True)


def check_engine(algorithm: Any, executor: Any) -> None:
    """Refuse an unknown algorithm, or an executor that is none."""
    if algorithm not in ALGORITHMS:
        raise ValueError(f"algorithm is {quoted(algorithm)}, which is unknown; give 'auto', 'test_set' or 'partition'")
    if executor is not None and not isinstance(executor, Executor):
        raise TypeError(
            f"executor is {quoted(executor)}, which is not a concurrent.futures.Executor; "
            "give a ProcessPoolExecutor, or for Dask client.get_executor()"
        )


def _seconds(time_limit: Any) -> float | None:
    try:
        seconds = float(time_limit)
    except (TypeError, ValueError):
        raise TypeError(f"time_limit is {quoted(time_limit)}, which is not a number; give seconds, or None") from None
    if not seconds >= 0:
        raise ValueError(f"time_limit is {quoted(time_limit)}, which is no duration; give 0 seconds or more, or None")
    return None if seconds == inf else seconds


def _is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def _in_notebook() -> bool:
    return type(sys.stdout).__module__.startswith("ipykernel")
