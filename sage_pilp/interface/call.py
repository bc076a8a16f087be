"""The options that long calls share: a time limit, a progress line, an engine and an executor."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor
from math import inf
from typing import Any, NamedTuple

from sage.rings.infinity import Infinity

from ..errors import TimeLimitExceeded
from ..kernel.budget import Budget
from ..model.problem import Number
from ..reading.numbers import count, quoted
from ..reading.options import flag, seconds
from ..showing.progress import ProgressLine
from ..showing.results import rational
from ..solving.bounds import Bounds
from ..solving.solve import ALGORITHMS


class Limits(NamedTuple):
    """The first arguments of :class:`Call`, which a lazy object keeps for its later calls."""

    time_limit: Any = None
    progress: bool | None = None
    max_pairs: float | None = None


class Call:
    """A context that gives the budget of one call, and tidies up after it.

    With ``bounds``, running out of time reports bounds on a supremum. They are the engines', moved by
    :meth:`shift`, or those that the function ``classical`` gives if they are better.
    """

    def __init__(self, time_limit: Any, progress: Any, max_pairs: Any = None, bounds: bool = False) -> None:
        if progress is not None:
            progress = flag(progress, "progress")
        if max_pairs is not None:
            max_pairs = inf if max_pairs in (inf, Infinity) else count(max_pairs, "max_pairs")
        self.time_limit = None if time_limit is None else seconds(time_limit)
        self.progress, self.bounds, self.line = progress, bounds, ProgressLine(bool(progress))
        self.budget = Budget(self.time_limit, None if progress is False else self.line.report, max_pairs)
        self.classical: Callable[[], Bounds] = Bounds

    @property
    def options(self) -> Limits:
        """The options, checked."""
        return Limits(self.time_limit, self.progress, self.budget.max_pairs)

    def __enter__(self) -> Budget:
        return self.budget

    def __exit__(self, kind: Any, error: BaseException | None, trace: Any) -> None:
        self.line.clear()
        if isinstance(error, TimeLimitExceeded) and self.bounds:
            known = Bounds(error.lower, error.upper), self.classical()
            offset = self.line.offset
            error.lower = max([rational(x.lower + offset) for x in known if x.lower is not None], default=-Infinity)
            error.upper = min([rational(x.upper + offset) for x in known if x.upper is not None], default=Infinity)

    def shift(self, constant: Number) -> None:
        """Add a constant to every bound that is shown."""
        self.line.offset = constant

    def clear(self) -> None:
        """Erase the progress line, as an iterator must before it yields."""
        self.line.clear()


def check_engine(algorithm: Any, executor: Any) -> None:
    """Refuse an unknown algorithm, or an executor that is none."""
    if not isinstance(algorithm, str) or algorithm not in ALGORITHMS:
        raise ValueError(f"algorithm is {quoted(algorithm)}, which is unknown; give 'auto', 'test_set' or 'partition'")
    if executor is not None and not isinstance(executor, Executor):
        raise TypeError(
            f"executor is {quoted(executor)}, which is not a concurrent.futures.Executor; "
            "give a ProcessPoolExecutor, or for Dask client.get_executor()"
        )
