"""The least solution of a sentence, and the greatest value of an objective, as piecewise formulas."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..engines.lexmin.affine import ZERO, Affine, Atom, Condition, Sample, alone, condition, floor_of, strongest
from ..engines.lexmin.cells import Cell
from ..engines.lexmin.elimination import Program
from ..engines.lexmin.search import Leaf, infimum
from ..engines.lexmin.spelling import Speller
from ..engines.lexmin.tidying import Branch, Tidier, Values, grouped
from ..kernel.budget import Budget
from ..model.formula import And, Chain, Declared, FormulaSentence, Term, Variable
from ..model.piecewise import Case, Piecewise
from ..model.problem import Number, Row
from ..model.trees import fresh_name
from .sets import pieces


class NoOptimum(Exception):
    """At the parameters ``point`` there are solutions, but no best one.

    The unknown at ``position``, or the objective, approaches the ``limit`` without attaining it; ``None`` is infinite.
    """

    def __init__(self, point: Row, position: int, limit: Number | None) -> None:
        super().__init__()
        self.point, self.position, self.limit = point, position, limit


class _Solutions(NamedTuple):
    """The solutions of a sentence as a union of ``systems``, which have further unknowns of their own.

    The ``parameters`` are the atoms of the ``declared`` ones.
    """

    declared: tuple[Declared, ...]
    parameters: list[Atom]
    unknowns: list[Atom]
    systems: list[list[Condition]]

    @classmethod
    def of(cls, sentence: FormulaSentence, budget: Budget) -> _Solutions:
        parameters = [Atom(j, u.integer) for j, u in enumerate(sentence.parameters)]
        unknowns = [Atom(j, x.integer, True) for j, x in enumerate(sentence.unknowns, len(parameters))]
        named, systems = parameters + unknowns, []
        for piece in pieces(sentence.solutions(), budget):
            atoms = named + [Atom(j, True, True) for j in range(len(named), len(piece.integer))]
            rows = [
                condition(Affine(dict(zip(atoms, form[1:])), form[0]), strict) for form, strict in piece.constraints
            ]
            systems.append(strongest(rows))
        return cls(sentence.parameters, parameters, unknowns, systems)

    def least(self, objective: Affine, cells: list[Cell], earlier: Sequence[Affine], budget: Budget) -> list[Leaf]:
        """Return an objective's infimum on some cells, over the solutions that start with the ``earlier`` values."""
        fixed = dict(zip(self.unknowns, earlier))
        return infimum([Program(rows, objective).substituted(fixed) for rows in self.systems], cells, budget)

    def place(self, cell: Cell, budget: Budget) -> Row:
        """Return a point of a cell that is not empty."""
        point = cell.sample(budget)
        assert point is not None
        return tuple([point[u] for u in self.parameters])

    def failure(self, leaf: Leaf, position: int, sign: int, budget: Budget) -> NoOptimum:
        """Return the error for a leaf on which ``sign`` times something has no least value."""
        point, limit = self.place(leaf.cell, budget), leaf.value.formula
        value = None if limit is None else sign * limit.at(Sample(zip(self.parameters, point)))
        return NoOptimum(point, position, value)


def lexmin(sentence: FormulaSentence, budget: Budget) -> Piecewise:
    """Return the lexicographically least solution, or raise :class:`NoOptimum`.

    Each unknown in turn is minimised over all systems at once, with the formulas of the earlier ones put in. So a
    system that has no least solution does no harm where another one has a smaller solution.
    """
    tidier = Tidier(budget)
    solutions = _Solutions.of(sentence, budget)
    if solutions.unknowns:
        branches = [Branch((), [Cell()])]
    else:
        branches = grouped([(leaf.cell, ()) for leaf in solutions.least(ZERO, [Cell()], (), budget)])
    for position, unknown in enumerate(solutions.unknowns):
        if position:
            branches = tidier.tidied_apart(branches)
        found: list[tuple[Cell, Values]] = []
        for branch in branches:
            earlier = branch.values or ()
            for leaf in solutions.least(alone(unknown), branch.cells, earlier, budget):
                if leaf.value.formula is None or not leaf.value.attained:
                    raise solutions.failure(leaf, position, 1, budget)
                found.append((leaf.cell, (*earlier, leaf.value.formula)))
        branches = grouped(found)
    integral = all(x.integer for x in sentence.unknowns)
    return _finished(solutions, tuple([x.name for x in sentence.unknowns]), integral, branches, tidier)


def maximum(sentence: FormulaSentence, objective: Term, budget: Budget) -> Piecewise:
    """Return the greatest value of a term, which may be infinite; or raise :class:`NoOptimum` if it is not attained."""
    tidier = Tidier(budget)
    name = fresh_name("objective", {x.name for x in sentence.parameters + sentence.unknowns})
    body = And((sentence.body, Chain((Variable(name), objective), ("==",))))
    named = sentence._replace(unknowns=(*sentence.unknowns, Declared(name, False)), body=body)
    solutions = _Solutions.of(named, budget)
    found: list[tuple[Cell, Values]] = []
    for leaf in solutions.least(-alone(solutions.unknowns[-1]), [Cell()], (), budget):
        if leaf.value.formula is not None and not leaf.value.attained:
            raise solutions.failure(leaf, 0, -1, budget)
        found.append((leaf.cell, None if leaf.value.formula is None else (-leaf.value.formula,)))
    return _finished(solutions, None, False, grouped(found), tidier)


def _finished(
    solutions: _Solutions,
    unknowns: tuple[str, ...] | None,
    integral: bool,
    branches: list[Branch],
    tidier: Tidier,
) -> Piecewise:
    """Tidy the branches, and spell them. ``integral`` says that the values are known to be integers."""
    budget = tidier.budget
    integral = integral or all(_is_integral(branch, budget) for branch in branches)
    branches = tidier.tidied(branches)
    cells = [cell for branch in branches for cell in branch.cells]
    domain = tidier.union(cells) if len(branches) > 1 else cells
    branches.sort(key=lambda branch: solutions.place(branch.cells[0], budget))
    speller = Speller([u.name for u in solutions.declared])
    cases = []
    for branch in branches:
        budget.tick(100 * len(branch.cells))
        values = None if branch.values is None else tuple(map(speller.term, branch.values))
        cases.append(Case(speller.union(branch.cells), values))
    return Piecewise(solutions.declared, unknowns, integral, speller.union(domain), tuple(cases))


def _is_integral(branch: Branch, budget: Budget) -> bool:
    doubtful = [value for value in branch.values or () if not value.is_integral()]
    return all(cell.vanishes(value - floor_of(value), budget) for value in doubtful for cell in branch.cells)
