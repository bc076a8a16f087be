"""What the searches of one call share: an engine for each matrix, and the answers of inner searches."""

from __future__ import annotations

from typing import Any

from ...kernel.budget import Budget
from ...kernel.forms import Vector
from ...model.affine import Quantity, Symbol
from ...model.clauses import Block, Clause
from ...model.problem import Number
from ...search.tree import Goal
from ...tuning import formulas as tuning
from ..partition.search import PartitionSearch
from ..test_set.search import TestSetSearch
from .cells import cell
from .implicant import Shadow, implicant, shadow, sole_implicant
from .projection import System
from .sample import Sample
from .scope import Scope
from .search import FormulaSearch, State, node_of


class Solver:
    """Splits on systems with the paper's engine if ``partition`` is set, and else with test sets."""

    def __init__(self, partition: bool = False) -> None:
        self.partition = partition
        self.splitters: dict[tuple[Vector, ...], Any] = {}
        self._solutions: dict[tuple[Any, ...], dict[Quantity, Number] | None] = {}
        self._shadows: dict[tuple[Any, ...], Shadow] = {}

    def __getstate__(self) -> dict[str, Any]:
        """Leave out what is remembered by the identity of clauses."""
        return {**vars(self), "_solutions": {}, "_shadows": {}}

    def splitter(self, system: System) -> Any:
        """Return the engine of a system's matrix, which keeps what it learns for all right-hand sides."""
        if system.A not in self.splitters:
            self.splitters[system.A] = (PartitionSearch if self.partition else TestSetSearch)(system.A, system.n)
        return self.splitters[system.A]

    def learn(self, other: Solver) -> None:
        """Take over what the engines of a copy found out."""
        for A, splitter in other.splitters.items():
            self.splitters.setdefault(A, splitter).learn(splitter)

    def sample(self, values: dict[Quantity, Number], budget: Budget) -> Sample:
        """Return the sample with these values, which settles its blocks by inner searches."""
        return Sample(values, lambda block, outer: self._solve(block, outer, budget))

    def point(self, scope: Scope, clause: Clause, budget: Budget) -> tuple[Scope, Vector] | None:
        """Return a point of a scope that satisfies a clause, with the larger scope in which it has its place."""
        strategy, goal, stack = FormulaSearch(self), Goal(), [node_of(State(scope, (clause,)))]
        while stack:
            budget.nodes += 1
            budget.tick(20)
            node = stack.pop()
            if split := strategy.expand(node, goal, budget):
                stack += reversed(split[1])
            elif goal.best:
                return node.state.scope, goal.best.point
        return None

    def solution(self, scope: Scope, clause: Clause, budget: Budget) -> Sample | None:
        """Return a point of a scope that satisfies a clause, as a sample."""
        found = self.point(scope, clause, budget)
        return found and self.sample(found[0].values(found[1]), budget)

    def _solve(self, block: Block, outer: Sample, budget: Budget) -> Sample | None:
        fixed: dict[Symbol, Number] = {v: outer.values[v] for v in block.free}
        key = block.body, block.variables, *fixed.values()
        if key not in self._solutions:
            found = self.solution(Scope.of(block.variables, fixed), block.body, budget)
            if len(self._solutions) > tuning.MOST_REMEMBERED:
                self._solutions.clear()
            self._solutions[key] = None if found is None else found.values
        values = self._solutions[key]
        return None if values is None else self.sample(values, budget)

    def shadow_at(self, block: Block, sample: Sample, budget: Budget) -> tuple[Shadow, bool]:
        """Return a system of a block that has a solution at a sample, and whether it is the whole block."""
        solution = self._solve(block, sample, budget)
        assert solution is not None
        return self.shadow_of(block, solution, budget)

    def shadow_of(self, block: Block, solution: Sample, budget: Budget) -> tuple[Shadow, bool]:
        """Return a system of a block that a solution of its body satisfies, and whether it is the whole block."""
        found = implicant(block, solution, lambda inner, sample: cell(self, inner, sample, budget))
        key = block.variables, *found.atoms
        result = self._shadows.get(key) or shadow(found, solution, budget)
        assert result is not None
        if result.projection.exact and len(self._shadows) < tuning.MOST_REMEMBERED:
            self._shadows[key] = result
        return result, result.projection.exact and sole_implicant(block) is not None
