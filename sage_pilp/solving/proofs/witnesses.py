"""Undo a projection inside a proof: name a solution of the user's unknowns, and show that it is one.

The checker is told nothing of how unknowns were eliminated. It is given values for them, and a proof
that the body, as the user wrote it, cannot fail there.
"""

from __future__ import annotations

from collections.abc import Iterator

from ...engines.formula.floors import composed
from ...engines.formula.projection import Elimination, Inequality, Substitution
from ...kernel.budget import Budget
from ...kernel.forms import mix, negated, padded, unit
from ...model.constraints import Quotient
from ...search.steps import MinimumStep
from .branch import Branch, Proof, rational_form
from .refutation import refute
from .replay import replay_step


class Witnessing:
    """Closes the branch in which all conditions of a projection hold, and all its systems have solutions.

    ``images`` are the projection's parameters and floors in the branch's variables. The user's
    ``unknowns`` are so many of the first.
    """

    def __init__(self, images: list[Quotient], unknowns: int, proof: Proof, budget: Budget) -> None:
        self.images, self.unknowns, self.proof, self.budget = images, unknowns, proof, budget

    def close(self, branch: Branch, history: list[Substitution | Elimination], values: list[Quotient]) -> None:
        """Close a branch, given values for the unknowns that were left after this history."""
        self.budget.tick(20)
        if not branch.lp.feasible(self.budget):
            refute(branch, self.proof, self.budget)
        elif not history:
            forms = [tuple(rational_form(value)) for value in values[: self.unknowns]]
            refute(branch.instance(forms, self.proof), self.proof, self.budget)
        elif isinstance(step := history[-1], Substitution):
            rows = [(*padded(x, 1 + len(self.images)), *[v[j] for v in step.basis]) for j, x in enumerate(step.offset)]
            self.close(branch, history[:-1], [composed((1, row), self.images + values) for row in rows])
        else:
            for part, value in self._between(branch, step, values):
                self.close(part, history[:-1], [*values[: step.column], value, *values[step.column :]])

    def _between(self, branch: Branch, step: Elimination, values: list[Quotient]) -> Iterator[tuple[Branch, Quotient]]:
        """Yield branches, each with a value of an eliminated unknown that meets its bounds if any value does."""
        sides = [(sign, rows) for sign, rows in ((1, step.upper), (-1, step.lower)) if rows]
        if not sides:
            yield branch, (1, (0,))
            return
        sign, rows = min(sides, key=lambda side: len(side[1]))
        limits = [self._limit(row, step.column, values) for row in rows]
        if step.integer:
            for k in [k for k, row in enumerate(rows) if row.strict]:
                # An integer below t is at most -floor(-t) - 1.
                branch = branch.floor(tuple(rational_form((limits[k][0], negated(limits[k][1])))), self.proof)
                limits[k] = 1, mix(-1, _last(branch), -1, (1,))
        for part, least in self._least(branch, limits, step.integer):
            if step.integer or not any([row.strict for row in rows]):
                yield part, composed((1, (0, sign)), [least])
            elif len(sides) == 1:
                yield part, composed((1, (-sign, sign)), [least])
            else:
                opposite = [self._limit(row, step.column, values) for row in (step.lower if sign > 0 else step.upper)]
                for smaller, other in self._least(part, opposite, False):
                    yield smaller, composed((2, (0, sign, -sign)), [least, other])

    def _limit(self, row: Inequality, j: int, values: list[Quotient]) -> Quotient:
        """Return the bound from above that a row puts on unknown ``j``, or on its negative."""
        others = [-row.den * x for k, x in enumerate(row.a) if k != j]
        form = (*padded(row.form, 1 + len(self.images)), *others)
        return composed((row.den * abs(row.a[j]), form), self.images + values)

    def _least(self, branch: Branch, limits: list[Quotient], rounded: bool) -> list[tuple[Branch, Quotient]]:
        """Return branches, each with the least of some quotients there, or its floor."""
        integral = [den == 1 and all([z for x, z in zip(f[1:], branch.lp.integer) if x]) for den, f in limits]
        if len(limits) == 1 and (integral[0] or not rounded):
            return [(branch, limits[0])]
        parts = replay_step([], 0, [], MinimumStep(limits, rounded), branch, self.proof)
        return [(part, (1, _last(part))) for part in parts]


def _last(branch: Branch) -> tuple[int, ...]:
    return unit(len(branch.lp.integer) + 1, len(branch.lp.integer))
