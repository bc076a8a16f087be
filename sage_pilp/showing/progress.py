"""The line that shows how a long call is going."""

from __future__ import annotations

import sys

from ..kernel.budget import Budget
from ..model.problem import Number
from .results import rational

QUIET_SECONDS = 2.0
# A longer bound is rounded, so that the line fits a terminal.
LONGEST_BOUND = 23


class ProgressLine:
    """One line that is written over and over. Unless ``forced``, it shows only in a terminal or a notebook.

    ``offset`` is the constant of an objective, which the engines do not see.
    """

    def __init__(self, forced: bool) -> None:
        self.forced, self.width = forced, 0
        self.offset: Number = 0

    def report(self, budget: Budget) -> None:
        """Show the figures of a call, once it has run long enough to make its user wonder."""
        if budget.elapsed() < QUIET_SECONDS or not (self.forced or _in_notebook() or _in_terminal()):
            return
        line = f"{budget.elapsed():.0f} s: {budget.nodes} nodes, {budget.vectors} test vectors"
        if budget.lower is not None:
            best = rational(budget.lower + self.offset)
            line += f", at least {best}" if len(str(best)) <= LONGEST_BOUND else f", at least about {best.n(digits=8)}"
        self.width = max(self.width, len(line))
        _write(line.ljust(self.width))

    def clear(self) -> None:
        """Erase the line."""
        if self.width:
            _write(" " * self.width + "\r")
            self.width = 0


def _write(text: str) -> None:
    # A notebook shows standard error in red, as if something had failed.
    print("\r" + text, end="", file=sys.stdout if _in_notebook() else sys.stderr, flush=True)


def _in_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def _in_notebook() -> bool:
    return type(sys.stdout).__module__.startswith("ipykernel")
