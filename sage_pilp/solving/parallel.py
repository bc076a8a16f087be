"""Run a race on a ``concurrent.futures.Executor``.

A task takes some open nodes, searches them for a fraction of a second and returns the nodes
that are left. So the load balances itself, workers share nothing, and whatever is still
running when the caller stops ends soon by itself.
"""

from __future__ import annotations

import pickle
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, wait
from contextlib import suppress
from time import monotonic
from typing import NamedTuple

from ..errors import PILPError, TimeLimitExceeded, WorkerLost
from ..kernel.budget import Budget, OutOfWork
from ..search.tree import Goal, Node, Search
from ..tuning.search import LOCAL_WORK, NODES_PER_TASK, TASK_WORK
from .race import Race


class _Task(NamedTuple):
    search: Search
    nodes: list[Node]
    sent: float


def explore(payload: bytes) -> bytes:
    """Do one task. Both ways the data is pickled here, so that threads do not share it either."""
    search, goal, patience, seconds, max_pairs = pickle.loads(payload)
    budget = Budget(seconds, max_pairs=max_pairs)
    with suppress(OutOfWork, TimeLimitExceeded), budget.allowance(patience):
        search.run(goal, budget, TASK_WORK)
    return pickle.dumps((search, goal.best, budget.nodes, budget.vectors, budget.elapsed()))


class _Coordinator:
    def __init__(self, race: Race, goal: Goal, budget: Budget, executor: Executor) -> None:
        self.race, self.goal, self.budget, self.executor = race, goal, budget, executor
        self.running: dict[Future[bytes], _Task] = {}
        # An executor does not say how many workers it has: keep more tasks out until they begin to queue.
        self.width = 3

    def submit(self) -> bool:
        """Send out one more task, if any search has nodes to give."""
        search = next((s for s in self.race.ranked() if s.open), None)
        if search is None:
            return False
        stride = max(2, len(search.open) // NODES_PER_TASK)
        start = (len(search.open) - 1) % stride
        nodes = search.open[start::stride]
        part = search.part(nodes)
        patience = max(self.race.patience(search), TASK_WORK)
        payload = pickle.dumps((part, self.goal, patience, self.budget.remaining(), self.budget.max_pairs))
        try:
            future = self.executor.submit(explore, payload)
        except RuntimeError as error:
            raise WorkerLost(f"executor takes no tasks ({error}); pass a new one, or none") from error
        self.running[future] = _Task(search, nodes, monotonic())
        del search.open[start::stride]
        search.work += TASK_WORK
        return True

    def collect(self, future: Future[bytes]) -> Search | None:
        """Take in a result, and return its search if that is now over."""
        search, _, sent = self.running[future]
        try:
            part, best, nodes, vectors, seconds = pickle.loads(future.result())
        except PILPError:
            raise
        except (Exception, CancelledError) as error:
            raise WorkerLost(
                f"executor did not return a subtree ({error!r}), so there is no answer; "
                "call again with a working executor, or none"
            ) from error
        del self.running[future]
        self.width = self.width + 1 if monotonic() - sent < 1.5 * seconds else max(3, self.width - 1)
        search.strategy.learn(part.strategy)
        search.open += part.open
        search.steps.update(part.steps)
        search.closed += part.closed
        search.withdrawn |= part.withdrawn
        search.work += part.work - TASK_WORK
        self.budget.work += part.work
        self.budget.nodes += nodes
        self.budget.vectors += vectors
        if best is not None:
            self.goal.accept(best, self.budget)
        busy = search.open or any(task.search is search for task in self.running.values())
        return search if self.goal.reached or not busy else None

    def run(self) -> Search:
        try:
            while True:
                self.budget.tick(0)
                while len(self.running) < self.width and self.submit():
                    pass
                done = wait(self.running, 0.1, FIRST_COMPLETED).done
                for future in [f for f in self.running if f in done or f.cancelled()]:
                    if winner := self.collect(future):
                        return winner
        finally:
            for future, task in self.running.items():
                future.cancel()
                task.search.open += task.nodes


def run_on(executor: Executor, race: Race, goal: Goal, budget: Budget) -> Search:
    """Finish a race, and return the search that ended."""
    return race.run(goal, budget, LOCAL_WORK) or _Coordinator(race, goal, budget, executor).run()
