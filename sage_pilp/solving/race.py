"""Share a call between searches of which any one, run to its end, gives the answer."""

from __future__ import annotations

from contextlib import suppress

from ..kernel.budget import Budget, OutOfWork
from ..search.tree import Goal, Search
from ..tuning import search as tuning


class Race:
    """Some searches, and possibly a reserve.

    Each gets a fixed part of the work, and no single step can hold up the others for more
    than a multiple of the work so far. So the race is at most a constant factor slower than
    the best of them.
    """

    def __init__(self, searches: list[Search], reserve: Search | None = None) -> None:
        self.searches, self.reserve = searches, reserve

    def all(self) -> list[Search]:
        """Return every search."""
        return [*self.searches, self.reserve] if self.reserve else self.searches

    def work(self) -> int:
        """Return the work of all searches."""
        return sum([search.work for search in self.all()])

    def ranked(self) -> list[Search]:
        """Return the searches that may have a turn, the most deserving first."""
        running = sorted([search for search in self.searches if not search.withdrawn], key=_remaining)
        most, leader = max([search.work for search in running]), running[0]
        part = leader.following if leader.favourite else tuning.FOLLOWING
        ranked = sorted(running, key=lambda search: search.work >= part * most)
        due = most if ranked[0].strategy.stuck else min(part, tuning.RESERVE) * (most - tuning.RESERVE_AFTER)
        if self.reserve and self.reserve.work < due:
            return [self.reserve, *ranked]
        return ranked

    def patience(self, search: Search) -> int:
        """Return the work after which a turn of ``search`` is broken off, to be tried again later."""
        if search is self.reserve:
            return tuning.RESERVE_PATIENCE + 2 * search.work
        return tuning.PATIENCE + 4 * search.work

    def run(self, goal: Goal, budget: Budget, work: float) -> Search | None:
        """Return the search that ends, or ``None`` once the race has done this much work."""
        while (done := self.work()) < work:
            budget.tick(0)  # The caller's own allowance must not pass for the end of a turn.
            search = self.ranked()[0]
            with suppress(OutOfWork), budget.allowance(self.patience(search)):
                if search.run(goal, budget, int(min(tuning.FIRST_TURN + done // tuning.TURNS, work - done + 1))):
                    return search
        return None


def _remaining(search: Search) -> float:
    """Estimate the work that a search still needs, from the share of its tree that is closed."""
    if search.favourite:
        return 0
    return search.work * (1 + tuning.LEAST_SHARE - search.closed) / (search.closed + tuning.LEAST_SHARE)
