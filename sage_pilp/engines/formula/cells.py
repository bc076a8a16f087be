"""Cut a set of points into cells on which a block, or a whole clause, has one truth value."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

from ...kernel.budget import Budget
from ...kernel.lp import Tableau
from ...kernel.mip import find_point
from ...model.affine import Affine, Quantity, Rounded, Symbol
from ...model.clauses import Atom, Block, Clause, Junction, every, is_constant, negation
from ...model.constraints import failing
from .deciding import first_leaf
from .implicant import Implicant, Shadow, shadow, sole_implicant
from .leaves import Wanted, leaves
from .sample import Sample
from .scope import Scope

if TYPE_CHECKING:
    from .solver import Solver


def block_cells(
    solver: Solver, scope: Scope, block: Block, wanted: Wanted, budget: Budget
) -> Iterator[tuple[Scope, bool]]:
    """Yield disjoint parts of a scope, each with whether the block's body is solvable on it. They may be empty.

    While the body has a solution somewhere on a part, the system that this makes true cuts it further.
    """
    sole = sole_implicant(block)
    exact = sole and shadow(sole, None, budget)
    stack = [scope]
    while stack:
        scope = stack.pop()
        if exact:
            found, whole = exact, True
        else:
            lifted = scope.copy()
            lifted.declare(block.variables)
            solution = solver.solution(lifted, block.body, budget)
            if solution is None:
                if False in wanted.values:
                    yield scope, False
                continue
            found, whole = solver.shadow_of(block, solution, budget)
        for part, solvable in _system_cells(scope, found, wanted if whole else _with_unsolvable(wanted), budget):
            if solvable or whole:
                yield part, solvable
            else:
                stack.append(part)


def _with_unsolvable(wanted: Wanted) -> Wanted:
    return wanted._replace(values=(*wanted.values, False))


def _system_cells(scope: Scope, found: Shadow, wanted: Wanted, budget: Budget) -> Iterator[tuple[Scope, bool]]:
    """Yield the wanted parts of a scope on which a projected system is solvable, or is not."""
    scope = scope.copy()
    _, conditions, systems = found.placed(scope)
    for condition in conditions:
        budget.tick(8)
        if False in wanted.values:
            part = scope.copy()
            part.lp.add(*failing(condition))
            if part.lp.feasible(budget) and wanted.test(part.lp):
                yield part, False
        scope.lp.add(*condition)
    solved = [scope.lp] if scope.lp.feasible(budget) and wanted.test(scope.lp) else []
    for system in systems:
        needed = wanted if system is systems[-1] else wanted._replace(values=(*wanted.values, True))
        parts = [leaf for lp in solved for leaf in leaves(lp, system, needed, budget)]
        yield from [(scope.on(leaf.lp), False) for leaf in parts if not leaf.solvable]
        solved = [leaf.lp for leaf in parts if leaf.solvable]
    if True in wanted.values:
        yield from [(scope.on(lp), True) for lp in solved]


def cell(solver: Solver, block: Block, sample: Sample, budget: Budget) -> Implicant:
    """Return a system that implies a negative block, and holds at a sample where that is true.

    It is the one cell that holds the sample. No other branch is followed.
    """

    def lift(lp: Tableau) -> tuple[int, ...] | None:
        lp = lp.copy()
        for j, v in enumerate(block.free):
            x = sample.values[v]
            lp.bound(j, x.denominator, x.numerator)
            lp.bound(j, -x.denominator, -x.numerator)
        return find_point(lp, budget)

    wanted = Wanted((False,), lambda lp: lift(lp) is not None)
    scope, _ = next(block_cells(solver, Scope.of(block.free), block, wanted, budget))
    point = lift(scope.lp)
    assert point is not None
    found = Implicant([], {})
    floors = {j: quotient for quotient, j in scope.floors.items()}
    quantities: list[Quantity] = list(block.free)

    def affine(den: int, form: tuple[int, ...]) -> Affine:
        return Affine(form[0], {v: k for v, k in zip(quantities, form[1:]) if k}, den)

    for j in range(len(quantities), len(scope.lp.integer)):
        quantities.append(Rounded(affine(*floors[j])) if j in floors else Symbol("", scope.lp.integer[j]))
        if j not in floors:
            found.unknowns[quantities[j]] = Fraction(point[j + 1], point[0])
    for form, strict in scope.lp.constraints():
        found.atoms.append(Atom(affine(1, form), strict))
    return found


def clause_cells(solver: Solver, scope: Scope, clause: Clause, budget: Budget) -> Iterator[Scope]:
    """Yield disjoint non-empty parts of a scope whose union is where a clause holds.

    A part is only split once a point of it is known to satisfy the clause, and on a leaf that makes the
    clause true at that point. So the work follows the number of cells, however the clause is written.
    """
    stack: list[tuple[Scope, list[Clause], Sample | None]] = [(scope, [clause], None)]
    while stack:
        scope, clauses, sample = stack.pop()
        budget.tick(20)
        scope = scope.copy()
        clauses = scope.assume(clauses, budget, witnesses=False)
        if not scope.lp.feasible(budget):
            continue
        clauses = [other for other in clauses if not _is_implied(scope, other, budget)]
        if not clauses:
            if sample is not None or find_point(scope.lp, budget) is not None:
                yield scope
            continue
        leaf: Atom | Block
        if len(clauses) == 1 and isinstance(clauses[0], Block):
            leaf, outcomes, rest = clauses[0], {True: every([])}, []
        else:
            sample = sample or solver.solution(scope, every(clauses), budget)
            if sample is None:
                continue
            first, *rest = sorted(clauses, key=lambda other: other.quantified)
            leaf, holds, fails = first_leaf(first, sample, True)
            outcomes = {True: holds} if is_constant(fails, False) else {True: holds, False: fails}
        if isinstance(leaf, Atom):
            stack += [(scope, [negation(leaf), outcomes[False], *rest], None)] if False in outcomes else []
            stack.append((scope, [leaf, outcomes[True], *rest], sample))
            continue
        wanted = Wanted(tuple([value == leaf.positive for value in outcomes]))
        parts = block_cells(solver, scope, leaf, wanted, budget)
        stack += reversed([(part, [outcomes[solvable == leaf.positive], *rest], None) for part, solvable in parts])


def _is_implied(scope: Scope, clause: Clause, budget: Budget) -> bool:
    """Return whether a disjunction has an atom that holds on the whole relaxation of a scope."""
    for part in clause.parts if isinstance(clause, Junction) else ():
        if isinstance(part, Atom) and all([v in scope.images for v in part.term.terms]):
            budget.tick(10)
            outside = scope.lp.copy()
            outside.add(*failing(scope.constraint(part)))
            if not outside.feasible(budget):
                return True
    return False
