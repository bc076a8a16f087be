"""A branch of a proof, with its constraints numbered as the checker numbers them, and how to close it."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ...kernel.budget import Budget
from ...kernel.forms import Vector, cleared, dot
from ...kernel.lp import Tableau
from ...kernel.mip import Found, Split, solve
from ...model.constraints import Constraint, Quotient, failing
from ...model.problem import Problem, Row

Proof = list[list[Any]]


class Branch:
    """A tableau that knows which constraint gave each bound, and the anchor in force: its rows and its point."""

    def __init__(self, lp: Tableau, constraints: Sequence[Constraint] = ()) -> None:
        self.lp, self.count = lp, 0
        self.source: dict[tuple[int, int], int] = {}
        self.anchor: tuple[list[int], list[Vector]] | None = None
        for constraint in constraints:
            self.add(*constraint)

    def copy(self, integer: Sequence[bool] = ()) -> Branch:
        """Return a copy, with more variables if any are given."""
        new, d, k = (
            Branch(self.lp.extended(integer) if integer else self.lp.copy()),
            len(self.lp.integer),
            len(integer),
        )
        new.count, new.anchor = self.count, self.anchor
        new.source = {(r + k * (r >= d), s): i for (r, s), i in self.source.items()} if k else self.source.copy()
        return new

    def add(self, form: Vector, strict: bool) -> None:
        if not self.lp.empty:
            r, k = self.lp.row(form[1:])
            if self.lp.bound(r, k, -form[0], strict):
                self.source[r, (k > 0) - (k < 0)] = self.count
        self.count += 1

    def cases(self, conditions: Sequence[Constraint]) -> list[Branch]:
        """Return the branch of each first condition to fail. This one goes on to hold them all."""
        parts = []
        for condition in conditions:
            parts.append(self.copy())
            parts[-1].add(*failing(condition))
            self.add(*condition)
        return parts

    def farkas(self) -> list[Any]:
        conflict = self.lp.conflict() or [(-1, 0, Fraction(1))]
        multipliers = cleared([y for _, _, y in conflict])[1]
        return ["farkas", [self.source[r, sign] for r, sign, _ in conflict], list(multipliers)]


def rational_form(quotient: Quotient) -> list[Fraction]:
    return [Fraction(x, quotient[0]) for x in quotient[1]]


def refute(branch: Branch, proof: Proof, budget: Budget) -> None:
    """Prove that a branch has no mixed-integer point."""
    refutation = solve(branch.lp, budget)
    if isinstance(refutation, Found):
        raise AssertionError("a branch that the search closed has a point")
    stack = [(branch, refutation)]
    while stack:
        branch, split = stack.pop()
        budget.tick(20)
        if not branch.lp.feasible(budget):
            proof.append(branch.farkas())
            continue
        assert isinstance(split, Split)
        form = (-split.k - 1, *split.direction)
        proof.append(["split", list(form)])
        (low,) = branch.cases([(form, False)])
        stack += [(branch, split.high), (low, split.low)]


def disproof(problem: Problem, parameters: Row, budget: Budget) -> Proof:
    """Prove that the polyhedron at these parameters has no integer point."""
    rows = [cleared((dot(b, (1, *parameters)), *(-x for x in a)))[1] for a, b in zip(problem.A, problem.rhs)]
    proof: Proof = [["counterexample", list(parameters)]]
    refute(Branch(Tableau([True] * problem.n), [(row, False) for row in rows]), proof, budget)
    return proof
