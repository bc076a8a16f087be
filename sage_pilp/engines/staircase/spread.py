"""The staircase as a strategy of the shared tree, so that an executor can take its boxes."""

from __future__ import annotations

from fractions import Fraction

from ...kernel.budget import Budget
from ...kernel.lp import Tableau
from ...search.tree import Goal, Node
from ...tuning import lattice_programs as tuning
from .corners import Box
from .program import LatticeProgram
from .search import Findings, StaircaseSearch


def nodes_of(boxes: list[Box]) -> list[Node]:
    """Return a node for each box. It needs no tableau."""
    return [Node(Tableau([]), box) for box in boxes]


class SpreadStaircase:
    """The strategy. It is plain data, and the answer is in its ``findings``; the goal is not used."""

    stuck = False

    def __init__(self, program: LatticeProgram, findings: Findings, target: Fraction | None, work: int) -> None:
        self.program, self.findings, self.target, self._work = program, findings, target, work

    def expand(self, node: Node, goal: Goal, budget: Budget) -> tuple[None, list[Node]] | None:
        """Search a box for a while, and return what is left of it.

        A box whose search has begun to remember is finished here, since its parts would share their boxes.
        """
        count = len(self.findings.vectors)
        budget.tick(count)
        search = StaircaseSearch(self.program, self.findings, [node.state], self.target, budget)
        end, over = budget.work + self._work + tuning.TASK_WORK_FOR_EACH_VECTOR * count, False
        while not over and (search.closed or budget.work < end):
            over = search.step(budget)
        if not over:
            search.confirm(budget)
        self.findings = search.findings()
        return None if over else (None, nodes_of(search.open_boxes()))

    def learn(self, other: SpreadStaircase) -> None:
        """Take over the findings of a copy."""
        mine, theirs = self.findings, other.findings
        self.findings = Findings(
            list(dict.fromkeys(mine.vectors + theirs.vectors)),
            list(dict.fromkeys(mine.duals + theirs.duals)),
            max(mine.best, theirs.best, key=lambda found: found.depth),
            max(mine.reach, theirs.reach),
        )
