"""The infimum of an objective over a union of systems, as a formula on each of some disjoint cells.

A cell keeps the best value that it knows. A mixed-integer program looks for parameters in it with a better solution. If
there are none, the cell is done. If there are, the optimum at those parameters is turned into a formula, and the cell
is split by whether that formula is feasible and better. There are finitely many such formulas, and no branch meets one
twice.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from ...kernel.budget import Budget
from ...model.problem import Number
from ...tuning.functions import MANY_FLOORS
from .affine import ZERO, Affine, Condition, Sample, condition, strongest
from .cells import Cell, Least
from .elimination import Program, bounds, on_hyperplane, simplified
from .slicing import Reach, hyperplane


class Infimum(NamedTuple):
    """A ``formula`` in the parameters, or ``None`` for minus infinity; and whether a solution has that value."""

    formula: Affine | None
    attained: bool


class Candidate(NamedTuple):
    """Wherever the ``guards`` hold, solutions attain or approach the ``value``. ``reach`` is its first slice's."""

    value: Infimum
    guards: list[Condition]
    reach: Reach | None


class Leaf(NamedTuple):
    """A non-empty cell, and the infimum on it."""

    cell: Cell
    value: Infimum


class _Node(NamedTuple):
    """A cell, its ``best`` value so far, the ``programs`` that may beat it, and the directions ``used``."""

    cell: Cell
    best: Infimum | None
    programs: list[Program]
    used: tuple[tuple[Program, Reach], ...] = ()


def infimum(programs: Sequence[Program], cells: Sequence[Cell], budget: Budget) -> list[Leaf]:
    """Return disjoint leaves that cover the points of some disjoint cells at which a program has a solution."""
    programs = [simplified(program, budget) for program in programs]
    leaves: list[Leaf] = []
    roots = list(cells)
    while roots:
        root = roots.pop()
        outcome = _explored(root, programs, budget)
        if isinstance(outcome, Condition):
            roots += [root.where(outcome), root.where(outcome.negation())]
        else:
            leaves += outcome
    return leaves


def _explored(root: Cell, programs: list[Program], budget: Budget) -> list[Leaf] | Condition:
    """Return the leaves of a cell; or a wall through it, if the floors of several directions pile up in one branch."""
    leaves: list[Leaf] = []
    pending = [_Node(root, None, programs)]
    while pending:
        cell, best, programs, used = pending.pop()
        budget.nodes += 1
        sample, programs = _improvable(cell, best, programs, budget)
        if sample is None:
            leaves += [] if best is None else [Leaf(cell, best)]
            continue
        optima = [(least, program) for program in programs if (least := _optimum(program, sample, budget))]
        least, program = min(optima, key=lambda pair: _merit(pair[0]))
        value, guards, reach = _candidate(program, least, sample, budget)
        if reach is not None:
            rivals = [old for other, old in used if other is program and old.direction != reach.direction]
            if cell.floors() >= root.floors() + MANY_FLOORS and (wall := _wall(root, rivals, reach, budget)):
                return wall
            used = (*used, (program, reach))
        if best is not None and value.formula is not None:
            guards.append(_beats(value.formula, value.attained, best))
        guards = _needed(cell, guards, budget)
        pending += [_Node(part, best, programs, used) for part in cell.outside(guards, budget)]
        pending.append(_Node(cell.where(*guards), value, programs, used))
    return leaves


def _wall(root: Cell, rivals: list[Reach], reach: Reach, budget: Budget) -> Condition | None:
    """Return a wall between a direction and one of its rivals that has points of the root on both sides."""
    for wall in [wall for rival in rivals for wall in rival.walls(reach)]:
        if not root.implies(wall, budget) and not root.implies(wall.negation(), budget):
            return wall
    return None


def _merit(least: Least) -> tuple[Number | float, bool]:
    """Return a key that is least for the best optimum."""
    return -inf if least.value is None else least.value, not least.attained


def _beats(value: Affine, attained: bool, best: Infimum) -> Condition:
    """Return the condition that a value is better than a finite one. Of equal ones, an attained one is better."""
    assert best.formula is not None
    return condition(best.formula - value, strict=best.attained or not attained)


def _improvable(
    cell: Cell, best: Infimum | None, programs: list[Program], budget: Budget
) -> tuple[Sample | None, list[Program]]:
    """Return parameters with a solution that beats the best value, and the programs that may still have one."""
    if best is None or best.formula is not None:
        for i, program in enumerate(programs):
            better = [] if best is None else [_beats(program.objective, True, best)]
            point = cell.where(*program.rows, *better).sample(budget)
            if point is not None:
                return Sample({atom: x for atom, x in point.items() if not atom.unknown}), programs[i:]
    return None, []


def _optimum(program: Program, sample: Sample, budget: Budget) -> Least | None:
    """Solve a program at a sample."""

    def fixed(expression: Affine) -> Affine:
        part = expression.unknown_part()
        return part + (expression - part).at(sample)

    budget.tick(20 * len(program.rows))
    if not all(row.holds(sample) for row in program.rows if not row.expression.has_unknowns()):
        return None
    rows = [Condition(fixed(row.expression), row.strict) for row in program.rows if row.expression.has_unknowns()]
    return Cell(rows).least(fixed(program.objective), budget)


def _candidate(program: Program, least: Least, sample: Sample, budget: Budget) -> Candidate:
    """Return a candidate whose guards hold at the sample, and whose value there is the optimum ``least``."""
    if least.value is None:
        # A ray of a system does not depend on the parameters: the objective is unbounded wherever there is a solution.
        program = Program(program.rows, ZERO)
    elif not program.objective.unknown_part().has_integer_atoms():
        program = _at_tight_bound(program, Sample({**sample, **least.point}))
    chambers: list[Condition] = []
    reach = None
    while (program := simplified(program, budget)).unknowns():
        plane = hyperplane(program, sample, budget)
        chambers += plane.chamber
        reach = reach or plane.reach
        program = on_hyperplane(program, plane.direction, plane.value, budget)
    value = Infimum(None if least.value is None else program.objective, least.attained)
    return Candidate(value, chambers + program.rows, reach)


def _at_tight_bound(program: Program, optimum: Sample) -> Program:
    """Replace the real unknown that is the objective by its greatest lower bound at an optimum.

    If that bound is strict the unknown lies just above it, where its lower bounds may be tight and its upper ones not.
    """
    (real,) = program.objective.terms
    tight = max(bounds(program.rows, real, 1), key=lambda bound: (bound.value.at(optimum), bound.strict))
    rows = [
        Condition(row.expression, k < 0) if tight.strict and (k := row.expression.coefficient(real)) else row
        for row in program.rows
    ]
    return Program(rows, program.objective).substituted({real: tight.value})


def _needed(cell: Cell, guards: list[Condition], budget: Budget) -> list[Condition]:
    """Order the guards by their floors, and drop those that follow from the cell and others with no more floors."""
    kept: list[Condition] = []
    inside = cell
    for guard in sorted(strongest(guards), key=Condition.floors):
        if not inside.implies(guard, budget):
            kept.append(guard)
            inside = inside.where(guard)
    for guard in kept[:-1]:
        others = [other for other in kept if other is not guard and other.floors() <= guard.floors()]
        if others and cell.where(*others).implies(guard, budget):
            kept.remove(guard)
    return kept
