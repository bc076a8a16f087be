"""Theorem 4.2: search the regions, and in each the rows that its candidates violate."""

from __future__ import annotations

from typing import NamedTuple

from ...kernel.budget import Budget
from ...kernel.forms import Matrix, Vector, unit
from ...kernel.lp import Tableau
from ...model.constraints import Quotient
from ...model.normal_form import floors
from ...search.splits import cases, minimum_cases
from ...search.steps import MinimumStep, PointStep, Step
from ...search.tree import Goal, Node
from .slices import Family, Option, Slice, position


class Frontier(NamedTuple):
    """The slices that may still hold a solution, and the option already chosen for the first, if any."""

    rhs: list[Quotient]
    slices: tuple[Slice, ...]
    chosen: Option | None = None

    def replacing(self, piece: Slice, parts: list[Slice], chosen: Option | None = None) -> Frontier:
        """Return the frontier that has ``parts``, at its front, in the place of one slice."""
        return Frontier(self.rhs, (*parts, *[other for other in self.slices if other is not piece]), chosen)


class PartitionSearch:
    """The strategy. It splits only on a slice that gives the node's sample a solution.

    Every split replaces a slice by a bounded number of smaller ones, so the depth of the tree
    and the number of integer variables are bounded in ``n`` alone.
    """

    stuck = False

    def __init__(self, A: Matrix, n: int) -> None:
        self.family = Family(A, n)

    def begin(self, lp: Tableau, rhs: list[Quotient], bounded: bool, budget: Budget) -> Frontier:
        """Return the state in which the whole polyhedron is the one open slice."""
        return Frontier(rhs, (Slice.whole(self.family, rhs),))

    def learn(self, other: PartitionSearch) -> None:
        """Do nothing: the slices carry what is known about their families."""

    def expand(self, node: Node, goal: Goal, budget: Budget) -> tuple[Step, list[Node]] | None:
        """Split at a sample that has a solution; or give ``goal`` the node's best sample, which has none."""
        lp, frontier = node.lp, node.state
        if goal.relax(lp, budget) is None:
            return None
        if due := self.resume(node, budget):
            return due
        point = node.point(budget)
        if point is None:
            return None
        if split := self.split_at(node, point, budget):
            return split
        sample = goal.sample(lp, frontier.rhs, budget, point)
        if sample.point != point and (split := self.split_at(node, sample.point, budget)):
            return split
        # A ray may leave the counterexamples, unless no slice is left.
        if sample.value is None and frontier.slices:
            return _split_slice(lp, frontier, min(frontier.slices, key=lambda piece: piece.family.n), budget)
        goal.accept(sample, budget)
        return None

    def resume(self, node: Node, budget: Budget) -> tuple[Step, list[Node]] | None:
        """Slice along the direction that the parent has chosen, if it has chosen one."""
        frontier = node.state
        return frontier.chosen and _descend(node.lp, frontier, frontier.slices[0], [frontier.chosen], budget)

    def split_at(
        self, node: Node, point: Vector, budget: Budget, cheaply: bool = False
    ) -> tuple[Step, list[Node]] | None:
        """Split on the smallest slice in which a candidate is a solution at this point. That is never cheap."""
        for piece in () if cheaply else sorted(node.state.slices, key=lambda piece: piece.family.n):
            if piece.family.has_point(floors(piece.rhs, point), budget):
                return _split_slice(node.lp, node.state, piece, budget)
        return None


def _split_slice(lp: Tableau, frontier: Frontier, piece: Slice, budget: Budget) -> tuple[Step, list[Node]]:
    """Split on the choice in a slice; or, if it is a single candidate, on the first row that it violates."""
    if not piece.family.n:
        parts = cases(lp, [(form, False) for _, form in piece.rhs])
        step = PointStep(piece.origin, (0,) * len(piece.origin), list(range(len(parts))))
        return step, [Node(part, frontier.replacing(piece, [])) for part in parts]
    keys = piece.live_keys(lp, budget)
    if next(iter(keys)).top is None:
        return _descend(lp, frontier, piece, list(keys), budget)
    cells = zip(keys, minimum_cases(lp, list(keys.values()), False))
    children = [Node(cell, frontier.replacing(piece, [piece], option)) for option, cell in cells]
    return MinimumStep(list(keys.values()), False), children


def _descend(
    lp: Tableau, frontier: Frontier, piece: Slice, options: list[Option], budget: Budget
) -> tuple[Step, list[Node]]:
    """Name the first lattice hyperplane by a new integer variable. The options share their direction."""
    depths = [piece.at(option.depth) for option in options]
    t = unit(len(lp.integer) + 2, len(lp.integer) + 1)
    inner = [piece.inner(options[0], position(j, t), budget) for j in range(piece.family.count(options[0]))]
    children = [Node(part, frontier.replacing(piece, inner)) for part in minimum_cases(lp, depths, True)]
    return MinimumStep(depths, True), children
