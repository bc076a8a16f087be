"""Share a call between searches of which any one, run to its end, gives the answer."""

from __future__ import annotations

from contextlib import suppress

from ..kernel.budget import Budget, OutOfWork
from ..search.tree import Goal, Search

FIRST_TURN = 1500
# The search that seems nearest its end leads, and each other one gets this part of its work.
FOLLOWING = 1 / 6
# The paper's engine, as a reserve, joins after this much work and gets a smaller part;
# but an equal one while the leader is stuck.
RESERVE_AFTER = 1_000_000
RESERVE = 1 / 16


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
        most = max([search.work for search in self.searches])
        ranked = sorted(self.searches, key=lambda s: (s.work >= FOLLOWING * most, _remaining(s)))
        due = most if ranked[0].strategy.stuck else RESERVE * (most - RESERVE_AFTER)
        if self.reserve and self.reserve.work < due:
            return [self.reserve, *ranked]
        return ranked

    def patience(self, search: Search) -> int:
        """Return the work after which a turn of ``search`` is broken off, to be tried again later."""
        return 20_000 + 2 * search.work if search is self.reserve else 10_000_000 + 4 * search.work

    def run(self, goal: Goal, budget: Budget, work: float) -> Search | None:
        """Return the search that ends, or ``None`` once the race has done this much work."""
        while (done := self.work()) < work:
            budget.tick(0)  # The caller's own allowance must not pass for the end of a turn.
            search = self.ranked()[0]
            with suppress(OutOfWork), budget.allowance(self.patience(search)):
                if search.run(goal, budget, int(min(FIRST_TURN + done // 16, work - done + 1))):
                    return search
        return None


def _remaining(search: Search) -> float:
    if search.favourite:
        return 0
    return search.work * (1.001 - search.closed) / (search.closed + 0.001)
