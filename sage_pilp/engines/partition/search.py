"""Theorem 4.2: search the regions, and in each the rows that its candidates violate."""

from __future__ import annotations

from typing import NamedTuple

from ...kernel.budget import Budget
from ...kernel.forms import Vector, unit
from ...kernel.lp import Tableau
from ...kernel.mip import find_point
from ...model.normal_form import NormalForm, floors
from ...search.splits import cases, minimum_cases
from ...search.tree import Goal, Node, Step
from .slices import Family, Option, Slice, position


class Frontier(NamedTuple):
    """The slices that may still hold a solution, and the option already chosen for the first, if any."""

    slices: tuple[Slice, ...]
    chosen: Option | None = None


class PartitionSearch:
    """The strategy. It splits only on a slice that gives the node's sample a solution.

    Every split replaces a slice by a bounded number of smaller ones, so the depth of the tree
    and the number of integer variables are bounded in ``n`` alone.
    """

    stuck = False

    def __init__(self, sentence: NormalForm) -> None:
        self.whole = Slice.whole(Family(sentence.A, sentence.n), sentence.rhs)

    def root(self, lp: Tableau) -> Node:
        """Return the node of the whole domain."""
        return Node(lp, Frontier((self.whole,)))

    def learn(self, other: PartitionSearch) -> None:
        """Do nothing: the slices carry what is known about their families."""

    def expand(self, node: Node, goal: Goal, budget: Budget) -> tuple[Step, list[Node]] | None:
        """Split on the choice in a slice, or on the row that a candidate violates."""
        lp, (slices, chosen) = node.lp, node.state
        if goal.relax(lp, budget) is None:
            return None
        if chosen:
            return _descend(lp, slices[0], [chosen], slices[1:], budget)
        point = find_point(lp, budget)
        if point is None:
            return None
        by_size = sorted(slices, key=lambda piece: piece.family.n)
        piece = _solving(by_size, point, budget)
        if piece is None:
            sample = goal.sample(lp, self.whole.rhs, budget, point)
            piece = _solving(by_size, sample.point, budget)
            # A ray may leave the counterexamples, unless no slice is left.
            if piece is None and (sample.value is not None or not slices):
                goal.accept(sample, budget)
                return None
            piece = piece or by_size[0]
        others = tuple([s for s in slices if s is not piece])
        if not piece.family.n:
            parts = cases(lp, [(form, False) for _, form in piece.rhs])
            step = "point", piece.origin, (0,) * len(piece.origin), list(range(len(parts)))
            return step, [Node(part, Frontier(others)) for part in parts]
        keys = piece.live_keys(lp, budget)
        if next(iter(keys)).top is None:
            return _descend(lp, piece, list(keys), others, budget)
        cells = zip(keys, minimum_cases(lp, list(keys.values()), False))
        return ("least", list(keys.values())), [
            Node(cell, Frontier((piece, *others), option)) for option, cell in cells
        ]


def _solving(slices: list[Slice], point: Vector, budget: Budget) -> Slice | None:
    """Return the first slice in which a candidate is a solution at this point."""
    return next((piece for piece in slices if piece.family.has_point(floors(piece.rhs, point), budget)), None)


def _descend(
    lp: Tableau, piece: Slice, options: list[Option], others: tuple[Slice, ...], budget: Budget
) -> tuple[Step, list[Node]]:
    """Name the first lattice hyperplane by a new integer variable. The options share their direction."""
    depths = [piece.at(option.depth) for option in options]
    t = unit(len(lp.integer) + 2, len(lp.integer) + 1)
    inner = [piece.inner(options[0], position(j, t), budget) for j in range(piece.family.count(options[0]))]
    return ("floor", depths), [Node(part, Frontier((*inner, *others))) for part in minimum_cases(lp, depths, True)]
