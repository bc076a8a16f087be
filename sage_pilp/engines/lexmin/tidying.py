"""Make a piecewise formula short. Each step keeps the function as it is, so the work may stop after any of them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from ...kernel.budget import Budget, OutOfWork
from ...tuning.functions import LEAST_TIDYING, MOST_SHARES, TIDYING_SHARE
from .affine import ZERO, Affine, Atom, Condition, Sample, alone, condition, floors_in, strongest
from .cells import Cell

# The coordinates of a value; ``None`` is an infinite one.
Values = tuple[Affine, ...] | None


@dataclass(eq=False)
class Branch:
    """The function has these ``values`` on the union of some non-empty ``cells``, which no other branch meets."""

    values: Values
    cells: list[Cell]


def grouped(pairs: Iterable[tuple[Cell, Values]]) -> list[Branch]:
    """Collect the cells that have the same formulas."""
    branches: dict[Values, Branch] = {}
    for cell, values in pairs:
        branches.setdefault(values, Branch(values, [])).cells.append(cell)
    return list(branches.values())


class Tidier:
    """Runs the passes of one call, and keeps their work below that of the search.

    Each pass may use a share of what the search has used and the earlier passes have not, or else a small constant.
    """

    def __init__(self, budget: Budget) -> None:
        self.budget, self.start, self.spent = budget, budget.work, 0

    def tidied(self, branches: list[Branch]) -> list[Branch]:
        """Return the same function in fewer words. Cells of one branch may now overlap."""
        self._run([_shorten_cells, _merge, _widen_cells, _share_out, _shorten_values, _straighten_cells], branches)
        return grouped([(cell, branch.values) for branch in branches for cell in branch.cells])

    def tidied_apart(self, branches: list[Branch]) -> list[Branch]:
        """Tidy as far as disjoint cells stay so, and integer combinations of integers too."""
        self._run([_shorten_cells, _merge], branches)
        widened = [Branch(branch.values, branch.cells[:]) for branch in branches]
        self._run([_widen_cells], widened)
        return [new if len(new.cells) == 1 else old for old, new in zip(branches, widened)]

    def union(self, cells: Sequence[Cell]) -> list[Cell]:
        """Return few and simple cells with the same union."""
        whole = Branch((), list(cells))
        self._run([_widen_cells, _straighten_cells], [whole])
        return whole.cells

    def _run(self, passes: Sequence[Callable[[list[Branch], Budget], None]], branches: list[Branch]) -> None:
        budget = self.budget
        for step in passes:
            before = budget.work
            search = before - self.start - self.spent
            with suppress(OutOfWork), budget.allowance(max(LEAST_TIDYING, int((search - self.spent) * TIDYING_SHARE))):
                step(branches, budget)
            self.spent += budget.work - before


def _size(expressions: Iterable[Affine]) -> tuple[int, int]:
    listed = list(expressions)
    return len(floors_in(listed)), sum([len(expression.terms) for expression in listed])


def _cell_size(cell: Cell) -> tuple[int, int]:
    return _size([claim.expression for claim in cell.conditions])


def _longest_first(conditions: Iterable[Condition]) -> list[Condition]:
    return sorted(conditions, key=lambda claim: _size([claim.expression]), reverse=True)


def _point(cell: Cell, budget: Budget) -> Sample:
    point = cell.sample(budget)
    assert point is not None
    return point


def _is_constant(expression: Affine, cells: Sequence[Cell], budget: Budget) -> bool:
    difference = expression - expression.at(_point(cells[0], budget))
    return all(cell.vanishes(difference, budget) for cell in cells)


def _irredundant(conditions: Iterable[Condition], budget: Budget) -> Cell:
    kept = strongest(conditions)
    for claim in _longest_first(kept):
        others = [other for other in kept if other is not claim]
        if Cell([*others, claim.negation()]).is_empty(budget):
            kept = others
    return Cell(kept)


def _shorten_cells(branches: list[Branch], budget: Budget) -> None:
    """Drop the conditions that the others of their cell imply."""
    for branch in branches:
        for i, cell in enumerate(branch.cells):
            branch.cells[i] = _irredundant(cell.conditions, budget)


def _merge(branches: list[Branch], budget: Budget) -> None:
    """Dissolve each branch whose cells all agree with the formulas of other branches. The longest go first."""

    def agrees(cell: Cell, mine: Values, other: Values) -> bool:
        if mine is None or other is None:
            return False
        budget.tick(10)
        point = _point(cell, budget)
        return all(f.at(point) == g.at(point) for f, g in zip(mine, other)) and all(
            cell.vanishes(f - g, budget) for f, g in zip(mine, other)
        )

    for branch in sorted(branches, key=lambda branch: _size(branch.values or ()), reverse=True):
        homes = []
        for cell in branch.cells:
            home = next((b for b in branches if b is not branch and agrees(cell, branch.values, b.values)), None)
            if home is None:
                break
            homes.append(home)
        else:
            for cell, home in zip(branch.cells, homes):
                home.cells.append(cell)
            branches.remove(branch)


def _widen_cells(branches: list[Branch], budget: Budget) -> None:
    """Drop each condition without which a cell stays inside its branch, and then the cells that others cover.

    The conditions that hold on the whole branch are lent to each cell, and go late. So a branch that they describe
    becomes one cell. The halves of equations go last.
    """
    for branch in sorted(branches, key=lambda branch: len(branch.cells)):
        cells = branch.cells
        cells.sort(key=_cell_size)
        i, envelope = 0, _envelope(cells, budget) if len(cells) > 1 else []
        while i < len(cells) > 1:
            kept = _longest_first([c for c in cells[i].conditions if c not in envelope]) + _longest_first(envelope)
            halves = {-claim.expression for claim in kept}
            for claim in sorted(kept, key=lambda claim: claim.expression in halves):
                rest = [other for other in kept if other is not claim]
                if Cell([*rest, claim.negation()]).is_covered([cell.conditions for cell in cells], budget):
                    kept = rest
            cells[i] = Cell(kept)
            wide = [cells[i].conditions]
            cells[i + 1 :] = [cell for cell in cells[i + 1 :] if not cell.is_covered(wide, budget)]
            i += 1
        for cell in sorted(cells, key=_cell_size, reverse=True):
            if cell.is_covered([other.conditions for other in cells if other is not cell], budget):
                cells.remove(cell)


def _envelope(cells: list[Cell], budget: Budget) -> list[Condition]:
    """Return the conditions of some cell that hold on all."""
    return strongest(
        claim
        for claim in dict.fromkeys([claim for cell in cells for claim in cell.conditions])
        if all(claim.holds(_point(cell, budget)) for cell in cells)
        and all(cell.implies(claim, budget) for cell in cells)
    )


def _share_out(branches: list[Branch], budget: Budget) -> None:
    """Dissolve each branch that several others can share between them, if that makes the whole shorter."""

    def length(some: list[Branch]) -> int:
        expressions = [value for branch in some for value in branch.values or ()]
        expressions += [claim.expression for branch in some for cell in branch.cells for claim in cell.conditions]
        return sum([sum(_size([expression])) for expression in expressions])

    for values in sorted([branch.values for branch in branches if branch.values], key=_size, reverse=True):
        trial = [Branch(branch.values, branch.cells[:]) for branch in branches if branch.values != values]
        cells = next(branch.cells for branch in branches if branch.values == values)
        homes = _shared(values, cells, trial, budget)
        if homes:
            _widen_cells(homes, budget)
            if length(trial) < length(branches):
                branches[:] = trial


def _shared(values: tuple[Affine, ...], cells: list[Cell], others: list[Branch], budget: Budget) -> list[Branch]:
    """Add a few disjoint parts that make up some cells to the branches that agree there. Return those, or none."""
    homes: list[Branch] = []
    given: list[Sequence[Condition]] = []
    pending = cells[:]
    while pending:
        cell = pending.pop()
        point = _point(cell, budget)
        # The cells may overlap, and no point must go to two branches.
        taken = next((part for part in given if all(claim.holds(point) for claim in part)), None)
        if taken is None:
            budget.tick(10 * len(others))
            here = [value.at(point) for value in values]
            home = next((b for b in others if b.values and [value.at(point) for value in b.values] == here), None)
            if home is None or len(given) == MOST_SHARES:
                return []
            equal = [condition((f - g) * sign) for f, g in zip(values, home.values or ()) for sign in (1, -1)]
            parts = [cell.where(*strongest(equal))]
            for part in given:
                parts = [rest for whole in parts for rest in whole.outside(part, budget)]
            home.cells += parts
            if home not in homes:
                homes.append(home)
            taken = [*cell.conditions, *strongest(equal)]
            given.append(taken)
        pending += cell.outside(taken, budget)
    return homes


def _shorten_values(branches: list[Branch], budget: Budget) -> None:
    """Replace what is constant on a branch, and the floors that are a constant away from their arguments."""

    def replacement(atom: Atom, cells: list[Cell]) -> Affine | None:
        for guess in [ZERO] if atom.argument is None else [ZERO, atom.argument]:
            if _is_constant(excess := alone(atom) - guess, cells, budget):
                return guess + excess.at(_point(cells[0], budget))
        return None

    for branch in branches:
        tried: set[Atom] = set()
        while branch.values is not None:
            atoms = [*floors_in(branch.values), *[atom for value in branch.values for atom in value.terms]]
            atom = next((atom for atom in atoms if atom not in tried), None)
            if atom is None:
                break
            tried.add(atom)
            if (new := replacement(atom, branch.cells)) is not None:
                branch.values = tuple([value.rewritten(atom, new) for value in branch.values])


def _straighten_cells(branches: list[Branch], budget: Budget) -> None:
    """Rid cells of floors where linear conditions say the same, and move linear bounds to where they are attained."""
    for branch in branches:
        for i, cell in enumerate(branch.cells):
            for atom in floors_in([claim.expression for claim in cell.conditions]):
                cell = branch.cells[i] = min(cell, _without_floor(cell, atom, budget), key=_cell_size)
            if cell.floors():
                branch.cells[i] = _irredundant([*_linear_bounds(cell, budget), *cell.conditions], budget)
                if _cell_size(branch.cells[i]) > _cell_size(cell):
                    branch.cells[i] = cell


def _without_floor(cell: Cell, atom: Atom, budget: Budget) -> Cell:
    """If a floor or its remainder is constant on a cell, say that once, and use it in the other conditions."""
    assert atom.argument is not None
    for guess in (ZERO, atom.argument):
        if _is_constant(excess := alone(atom) - guess, [cell], budget):
            value = excess.at(_point(cell, budget))
            others = [condition(c.expression.rewritten(atom, guess + value), c.strict) for c in cell.conditions]
            return _irredundant([condition(excess - value), condition(-excess + value), *others], budget)
    return cell


def _linear_bounds(cell: Cell, budget: Budget) -> list[Condition]:
    """Return the best bounds on the cell that are parallel to its conditions without their rounding."""
    found = []
    for linear in dict.fromkeys([claim.expression.unrounded().linear() for claim in cell.conditions]):
        least = cell.least(linear, budget) if linear.terms else None
        if least is not None and least.value is not None:
            found.append(condition(linear - least.value, not least.attained))
    return found
