"""Cut a polyhedron of parameters into leaves on which one system is solvable throughout, or nowhere.

The variables that the cuts add are functions of the parameters: floors, minima, and anchors that are
the best everywhere on their leaf. So the leaves are disjoint, and each point has one lift, except that
an anchor may slide along a lattice line on which no constraint depends.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from math import inf
from typing import NamedTuple

from ...kernel.budget import Budget, OutOfWork
from ...kernel.forms import Matrix, Vector, mix, negated, unit
from ...kernel.lattice import independent
from ...kernel.lp import Tableau
from ...kernel.mip import find_point
from ...kernel.optimum import supremum
from ...model.constraints import Constraint, Quotient
from ...model.normal_form import floors, substituted
from ...search.steps import PointStep, Step
from ...search.tree import Goal, Node, Search
from ...tuning import formulas as tuning
from ..partition.search import PartitionSearch
from ..test_set.search import TestSetSearch, Unanchored, extreme_floors, row_order
from .projection import System

Split = tuple[Step, list[Node]]


class Leaf(NamedTuple):
    """A set of parameters, and whether the system is solvable on it."""

    lp: Tableau
    solvable: bool


class Wanted(NamedTuple):
    """Which leaves to keep: those with one of the truth ``values`` that pass a test.

    If a set fails the test, so does every part of it.
    """

    values: tuple[bool, ...]
    test: Callable[[Tableau], bool] = lambda lp: True


def leaves(lp: Tableau, system: System, wanted: Wanted, budget: Budget) -> list[Leaf]:
    """Return the wanted leaves of a feasible set.

    Test sets are nearly always quicker, but only the paper's engine is sure to be polynomial. So that one
    joins in after a while, with a fixed part of the work, and the first to end gives the leaves.
    """
    strategy = (_ByCandidates if system.bounded else _ByAnchors)(system, wanted, TestSetSearch)
    first = Search(strategy, [strategy.root(lp, budget)], False)
    if first.run(Goal(), budget, tuning.RESERVE_AFTER):
        return strategy.leaves
    paper = _ByCandidates(system, wanted, PartitionSearch)
    reserve, limit = Search(paper, [paper.root(lp, budget)], False), budget.max_pairs
    try:
        budget.max_pairs = inf
        while not first.run(Goal(), budget, first.work):
            share = first.work // tuning.RESERVE_PART
            with suppress(OutOfWork), budget.allowance(share):
                if reserve.run(Goal(), budget, share):
                    return paper.leaves
        return strategy.leaves
    finally:
        budget.max_pairs = limit


def _with_solution(lp: Tableau, A: Matrix, n: int, rhs: list[Quotient]) -> Tableau:
    """Return the set with ``n`` more integer variables ``y``, for which ``A y <= rhs``."""
    d = len(lp.integer)
    lp, y = lp.extended([True] * n), [unit(1 + d + n, 1 + d + j) for j in range(n)]
    for a, b in zip(A, rhs):
        lp.add(substituted(b, a, y)[1])
    return lp


class _Cutting:
    """A strategy whose closed nodes are leaves."""

    stuck = False

    def __init__(self, system: System, wanted: Wanted, engine: type) -> None:
        self.system, self.wanted = system, wanted
        self.engine = engine(self.matrix(), system.n)
        self.leaves: list[Leaf] = []

    def matrix(self) -> Matrix:
        return self.system.A

    def learn(self, other: _Cutting) -> None:
        """Do nothing: it runs in one process."""

    def expand(self, node: Node, goal: Goal, budget: Budget) -> Split | None:
        """Split a node, or take it as a leaf."""
        if not node.lp.feasible(budget) or not self.wanted.test(node.lp):
            return None
        return self.cut(node, budget)

    def cut(self, node: Node, budget: Budget) -> Split | None:
        raise NotImplementedError

    def due_or_known(self, node: Node, budget: Budget) -> Split | bool:
        """Return a split that needs no search; or else whether the node has a point."""
        if due := self.engine.resume(node, budget):
            return due
        point = find_point(node.lp, budget)
        return point is not None and (self.engine.split_at(node, point, budget, True) or True)


class _ByCandidates(_Cutting):
    """Exclude one candidate after another. Where it is a solution, that is a leaf."""

    def root(self, lp: Tableau, budget: Budget) -> Node:
        lp = lp.copy()
        return Node(lp, self.engine.begin(lp, self.system.rhs, True, budget))

    def cut(self, node: Node, budget: Budget) -> Split | None:
        A, n, rhs, _ = self.system
        split = self.due_or_known(node, budget)
        if split is True:
            point = find_point(_with_solution(node.lp, A, n, rhs), budget)
            if point is None and False in self.wanted.values:
                self.leaves.append(Leaf(node.lp, False))
            split = point is not None and self.engine.split_at(node, point, budget)
        if isinstance(split, bool):
            return None
        step = split[0]
        if isinstance(step, PointStep) and True in self.wanted.values:
            x, solved = [mix(1, form, k, (1,)) for form, k in zip(step.origin, step.offset)], node.lp.copy()
            for a, b in zip(A, rhs):
                solved.add(substituted(b, a, x)[1])
            if solved.feasible(budget) and self.wanted.test(solved):
                self.leaves.append(Leaf(solved, True))
        return split


class _ByAnchors(_Cutting):
    """Exclude the vectors that improve on an anchor, until none does anywhere on the node.

    The system gets a last row ``0 <= -1``. The anchor of that row is the best solution of the whole
    system, so its frame holds the solvable leaves, and the other frames the rest.
    """

    def matrix(self) -> Matrix:
        return (*self.system.A, (0,) * self.system.n)

    def root(self, lp: Tableau, budget: Budget) -> Node:
        A, n, rhs, _ = self.system
        return Node(lp.copy(), Unanchored([*rhs, (1, (-1,))], [*row_order(A, n, budget), len(A)]))

    def cut(self, node: Node, budget: Budget) -> Split | None:
        solvable = not isinstance(node.state, Unanchored) and node.state.frame.key == len(self.system.A)
        if not isinstance(node.state, Unanchored) and solvable not in self.wanted.values:
            return None
        split = self.due_or_known(node, budget)
        if split is not True:
            return split or None
        if improved := self._improvement(node, budget):
            return improved
        self.leaves.append(Leaf(node.lp, solvable))
        return None

    def _improvement(self, node: Node, budget: Budget) -> Split | None:
        """Exclude a vector that improves on the anchor somewhere on the node, if there is one.

        It leaves some first entries of the anchor's order alone, and lowers the next: one integer
        program for each number of them. One without parameters, at the greatest slacks, mostly says no.
        """
        frame, n = node.state.frame, self.system.n
        pool, slacks = self.engine.pools[frame.key], frame.slacks[:-1]
        *rows, last = pool.A
        greatest = extreme_floors(node.lp, slacks, 1, budget)
        at_corner = [((x, *negated(a)), False) for a, x in zip(rows, greatest) if x != inf]
        order = [last, *map(negated, rows)]
        for k, entry in enumerate(order):
            if len(independent(order[: k + 1], budget)) == len(independent(order[:k], budget)):
                continue
            level = [*order[:k], *map(negated, order[:k]), entry], [(1, (0,))] * 2 * k + [(1, (-1,))]
            improving = [((b[0], *negated(a)), False) for a, (_, b) in zip(*level)]
            if find_point(Tableau([True] * n, improving + at_corner), budget) is None:
                continue
            point = find_point(_with_solution(node.lp, rows + level[0], n, slacks + level[1]), budget)
            if point is None:
                continue
            if split := self.engine.split_at(node, point, budget):
                return split
            pool.add(_least_vector(rows, floors(slacks, point), improving, n, budget))
            split = self.engine.split_at(node, point, budget, True)
            assert split is not None
            return split
        return None


def _least_vector(rows: Matrix, s: list[int], constraints: list[Constraint], n: int, budget: Budget) -> Vector:
    """Return a vector with ``rows g <= s`` and these constraints whose ``(rows g)^+`` has the least sum."""
    lp = Tableau([True] * n + [False] * len(rows), constraints)
    for i, (a, x) in enumerate(zip(rows, s)):
        excess = unit(1 + n + len(rows), 1 + n + i)
        for form in ((x, *negated(a)), excess, mix(1, excess, -1, (0, *a))):
            lp.add(form)
    best = supremum(lp, (0,) * n + (-1,) * len(rows), budget)
    assert best is not None
    return tuple([x // best.point[0] for x in best.point[1 : n + 1]])
