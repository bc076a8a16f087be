"""A depth-first walk over the nodes of a strategy, which can pause, and what it is looking for."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, Protocol

from ..kernel.budget import Budget
from ..kernel.forms import Matrix, Vector, dot
from ..kernel.lp import Tableau
from ..kernel.mip import Found, Refutation, find_point, solve
from ..kernel.optimum import Optimum, improved
from ..model.constraints import Quotient
from ..tuning.search import FOLLOWING, NODE_WORK
from .steps import Step

Path = tuple[int, ...]


class Goal:
    """Any counterexample, or the best one for ``offset + scale * objective . v``.

    ``floor`` is the value of ``objective`` to beat, and ``best`` is what reached it here.
    """

    def __init__(
        self,
        objective: Vector | None = None,
        offset: Fraction = Fraction(0),
        scale: Fraction = Fraction(1),
        floor: Fraction | None = None,
    ) -> None:
        self.objective, self.offset, self.scale, self.floor = objective, offset, scale, floor
        self.best: Optimum | None = None
        self.reached = False

    def relax(self, lp: Tableau, budget: Budget) -> Vector | None:
        """Move ``lp`` to a promising point, integral or not, of the part that beats the floor.

        Return ``None`` if there is none, and otherwise a ray of growth or an empty tuple.
        """
        if self.objective is None:
            return () if lp.feasible(budget) else None
        r, k = lp.row(self.objective)
        if self.floor is not None:
            lp.bound(r, k * self.floor.denominator, self.floor.numerator, True)
        return lp.maximize(r, k, budget) or () if lp.feasible(budget, r) else None

    def by_promise(self, nodes: list[Node], budget: Budget) -> list[Node]:
        """With an objective, drop the nodes whose relaxation is empty, and put the best of the others first."""
        if self.objective is None or len(nodes) < 2:
            return nodes
        valued = []
        for node in nodes:
            ray = self.relax(node.lp, budget)
            if ray is not None:
                valued.append((bool(ray), Fraction(dot(self.objective, node.lp.values), node.lp.scale), node))
        return [node for *_, node in sorted(valued, key=lambda item: item[:2], reverse=True)]

    def sample(self, lp: Tableau, quotients: Sequence[Quotient], budget: Budget, point: Vector) -> Optimum:
        """Given a mixed-integer point, return a best one, from which to a finite limit no quotient's floor moves."""
        if self.objective is None:
            return Optimum(Fraction(0), point, point)
        return improved(lp, self.objective, point, budget).settled(quotients)

    def accept(self, found: Optimum, budget: Budget) -> None:
        """Take note of a counterexample, all the way to its limit."""
        if self.reached:
            return
        if self.objective is None or found.value is None:
            self.best, self.reached = found, True
        elif self.floor is None or found.value > self.floor:
            self.best, self.floor = found, found.value
            budget.lower = self.in_users_terms(found.value)

    def in_users_terms(self, value: Fraction) -> Fraction:
        """Return the user's objective where ``objective`` has this value."""
        return self.offset + self.scale * value


class Node:
    """A set of parameters that is still to be searched, and what its strategy knows about it.

    ``share`` is its part of the tree if all siblings were equally large.
    """

    __slots__ = ("lp", "path", "proving", "refutation", "share", "state")

    def __init__(self, lp: Tableau, state: Any) -> None:
        self.lp, self.state = lp, state
        self.path: Path = ()
        self.share = 1.0
        self.proving = False
        self.refutation: Refutation = None

    def point(self, budget: Budget) -> Vector | None:
        """Return a mixed-integer point. If there is none and a proof is wanted, keep the splits that show it."""
        if not self.proving:
            return find_point(self.lp, budget)
        outcome = solve(self.lp, budget)
        if isinstance(outcome, Found):
            return outcome.point
        self.refutation = outcome
        return None


class Strategy(Protocol):
    """A way to split nodes. It is ``stuck`` while it is in something that it may not get through."""

    stuck: bool

    def expand(self, node: Node, goal: Goal, budget: Budget) -> tuple[Any, list[Node]] | None:
        """Return a step and the children of a node; or ``None``, once ``goal`` has all that the node can give."""

    def learn(self, other: Any) -> None:
        """Take over what a copy of this strategy found out elsewhere."""


class Splitter(Protocol):
    """An engine's splits for one matrix, for a search that draws the samples itself.

    A formula has several systems, which take turns to split one node. So between two calls the
    node's tableau may have gained constraints and variables that this engine knows nothing of.
    """

    def begin(self, lp: Tableau, rhs: list[Quotient], bounded: bool, budget: Budget) -> Any:
        """Return the state for these right-hand sides, which if ``bounded`` are few on ``lp`` once rounded."""

    def resume(self, node: Node, budget: Budget) -> tuple[Step, list[Node]] | None:
        """Make the split that the state calls for whatever the sample, if there is one. It must come first."""

    def split_at(
        self, node: Node, point: Vector, budget: Budget, cheaply: bool = False
    ) -> tuple[Step, list[Node]] | None:
        """Split at a mixed-integer point. ``None`` says that the system has no solution there, unless ``cheaply``."""


# It makes the splitter for a matrix and its number of columns.
Engine = Callable[[Matrix, int], Splitter]


class Search:
    """The open nodes of one strategy. With ``proving``, ``steps`` records by path how each node was split or refuted.

    ``closed`` is the share of the tree that is done. Until its work reaches ``favoured_until`` it is the favourite,
    and each rival gets the part ``following`` of its work. A search that has ``withdrawn`` cannot end.
    """

    def __init__(self, strategy: Strategy, nodes: list[Node], proving: bool) -> None:
        self.strategy, self.open, self.proving = strategy, nodes, proving
        self.steps: dict[Path, Any] = {}
        self.work = 0
        self.closed = 0.0
        self.favoured_until = 0.0
        self.following = FOLLOWING
        self.withdrawn = False

    @property
    def favourite(self) -> bool:
        """Return whether it is expected to end first, whatever ``closed`` says."""
        return self.work < self.favoured_until

    def part(self, nodes: list[Node]) -> Search:
        """Return a search of some nodes alone, to be run elsewhere."""
        return type(self)(self.strategy, nodes, self.proving)

    def excludes_floor(self, goal: Goal) -> bool:
        """Return whether, having ended, it has also shown that no counterexample reaches the goal's floor."""
        return False

    def upper_bound(self, goal: Goal, budget: Budget) -> Fraction | None:
        """Bound the goal's objective on all counterexamples, by the LPs of the open nodes."""
        assert goal.objective is not None
        values = [] if goal.floor is None else [goal.floor]
        for node in self.open:
            budget.tick()
            if node.lp.feasible(budget):
                closed = node.lp.closure()
                if closed.maximize(*closed.row(goal.objective), budget):
                    return None
                D, *point = closed.point()
                values.append(Fraction(dot(goal.objective, point), D))
        return max(values, default=None)

    def run(self, goal: Goal, budget: Budget, work: int) -> bool:
        """Go on for about this much work, and return whether the search is over.

        A node leaves the stack only when it has been dealt with, so that an exception loses nothing.
        """
        start = budget.work
        try:
            while self.open and not goal.reached and budget.work - start < work:
                budget.nodes += 1
                budget.tick(NODE_WORK)
                node = self.open[-1]
                node.proving = self.proving
                step, children = self.strategy.expand(node, goal, budget) or (node.refutation, [])
                children = goal.by_promise(children, budget)
                self.open.pop()
                if not children:
                    self.closed += node.share
                for i, child in enumerate(children):
                    child.share = node.share / len(children)
                    if self.proving:
                        child.path = (*node.path, i)
                if step is not None and self.proving:
                    self.steps[node.path] = step
                self.open += reversed(children)
        finally:
            self.work += budget.work - start
        return goal.reached or not self.open
