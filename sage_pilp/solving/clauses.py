"""Find a point that satisfies a clause, or a best one. Sentences and sets both come down to this.

If all that is not convex in the clause is one system, the engines for one matrix take it from there.
"""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from fractions import Fraction
from math import ceil, inf, isqrt
from typing import NamedTuple

from ..engines.formula.implicant import shadow, sole_implicant
from ..engines.formula.projection import System
from ..engines.formula.scope import Scope
from ..engines.formula.search import Expansion, FormulaSearch, State, node_of, settled
from ..engines.formula.solver import Solver
from ..errors import SizeLimitExceeded, TimeLimitExceeded
from ..kernel import optimum
from ..kernel.budget import Budget, OutOfWork
from ..kernel.forms import cleared, coordinates, mix, padded
from ..kernel.mip import find_point
from ..model.affine import ONE, Affine, Symbol, alone, combined
from ..model.clauses import Block, Clause, atom, every
from ..model.constraints import Constraint
from ..model.problem import Problem, Row, Supremum
from ..model.reductions import above
from ..model.trees import room_to_recurse
from ..search.tree import Goal, Node, Search
from ..tuning import formulas as tuning
from . import parallel, solve
from .race import Race

# Clauses are walked recursively. This is far more than the deepest formula that is read needs.
MOST_FRAMES = 200_000


@contextmanager
def deep() -> Iterator[None]:
    """Make room for walking a deep formula."""
    try:
        with room_to_recurse(MOST_FRAMES):
            yield
    except RecursionError:
        raise SizeLimitExceeded("the formula is nested too deeply to solve; split it into parts") from None


class Question(NamedTuple):
    """A clause on some symbols, and how to search it."""

    symbols: tuple[Symbol, ...]
    clause: Clause
    algorithm: str = "auto"
    executor: Executor | None = None

    def root(self, budget: Budget) -> Node:
        """Return the node of the whole clause."""
        node = node_of(State(Scope.of(self.symbols), (self.clause,)))
        settled(node, budget)
        return node

    def where(self, *terms: Affine) -> Question:
        """Return the question on the part where some functions of the symbols are not negative."""
        return self._replace(clause=every([*map(atom, terms), self.clause]))


def sole_opening(root: Node, budget: Budget) -> Expansion | None:
    """If one system is all that is left at the root, take it in. Each child then holds at most one system."""
    state: State = root.state
    if len(state.open) != 1 or not isinstance(block := state.open[0], Block):
        return None
    found = sole_implicant(block)
    # With real parameters alone, the engines choose a better fundamental domain than the unit cube.
    exact = found and shadow(found, None, budget, centred=any(root.lp.integer))
    return exact and FormulaSearch(Solver()).opening(state, block, exact, True, budget)


def problem_of(integer: tuple[bool, ...], constraints: list[Constraint], system: System) -> Problem:
    """Return the sentence that a system is solvable wherever some constraints hold."""
    d = len(integer)
    return Problem(
        system.n,
        d,
        tuple([mix(den, a, 0, ()) for a, (den, _) in zip(system.A, system.rhs)]),
        tuple([padded(form, d + 1) for _, form in system.rhs]),
        tuple([padded(form, d + 1) for form, strict in constraints if not strict]),
        tuple([padded(form, d + 1) for form, strict in constraints if strict]),
        integer=tuple([j for j, z in enumerate(integer) if z]),
    )


def _problem_at(node: Node) -> Problem:
    return problem_of(node.lp.integer, node.lp.constraints(), node.state.held[0].system)


def race(question: Question, root: Node, goal: Goal, budget: Budget, proving: bool = False) -> Search:
    """Give ``goal`` what the root has for it, and return the search that ended."""

    def search(partition: bool) -> Search:
        state = root.state._replace(scope=root.state.scope.copy())
        return Search(FormulaSearch(Solver(partition), proving), [node_of(state)], proving)

    limit, auto = budget.max_pairs, question.algorithm == "auto"
    runners = Race([search(question.algorithm == "partition")], search(True) if auto else None)
    try:
        budget.max_pairs = inf if auto else limit
        if question.executor is not None:
            return parallel.run_on(question.executor, runners, goal, budget)
        winner = runners.run(goal, budget, inf)
        assert winner is not None
        return winner
    finally:
        budget.max_pairs = limit


def point(question: Question, budget: Budget) -> Row | None:
    """Return values of the symbols that satisfy the clause, or ``None``."""
    root, d = question.root(budget), len(question.symbols)
    if not root.lp.feasible(budget):
        return None
    opening = sole_opening(root, budget)
    if opening is None:
        goal = Goal()
        race(question, root, goal, budget)
        return goal.best and coordinates(goal.best.point)[:d]
    for child in opening[1]:
        if child.state.held:
            problem = _problem_at(child)
            u = solve.decide(problem, question.algorithm, budget, question.executor).counterexample
            if u is not None:
                return solve.simplified(problem, u, budget)[:d]
        elif found := find_point(child.lp, budget):
            return coordinates(found)[:d]
    return None


def small_point(question: Question, budget: Budget) -> Row | None:
    """Return a point as :func:`point` does, with its largest coordinate as small as a little more work can make it."""
    start = budget.work
    best = point(question, budget)
    if best is None:
        return None
    low = 0
    with suppress(OutOfWork), budget.allowance(max(budget.work - start, tuning.SHRINKING_WORK)):
        # No point lies in a smaller cube than that of radius ``low``. Halve the digits between the two.
        while low < (high := max([ceil(max(x, -x)) for x in best], default=0)):
            radius = min(isqrt(low * high), high - 1)
            budget.tick(100 + radius.bit_length() // 8)
            walls = [Affine(radius, {v: sign}) for v in question.symbols for sign in (1, -1)]
            found = point(question._replace(executor=None).where(*walls), budget)
            best, low = (best, radius + 1) if found is None else (found, low)
    return best


def supremum(question: Question, objective: Row, budget: Budget, witness: bool = False) -> Supremum:
    """Return the supremum of ``objective . u`` over the clause. With ``witness``, attain it if it can be."""
    root, d = question.root(budget), len(question.symbols)
    opening = sole_opening(root, budget) if root.lp.feasible(budget) else None
    best = Supremum()
    children = [root] if opening is None else opening[1]
    for child in children:
        try:
            found = _supremum_at(question, child, objective, best.value, budget)
        except TimeLimitExceeded as error:
            # A bound from above on one child holds for all only if that is the last.
            last = child is children[-1] and error.upper is not None
            error.upper = max(error.upper, error.upper if best.value is None else best.value) if last else None
            raise
        budget.upper = None
        if found.point is not None and found.direction is not None:
            best = Supremum(found.value, found.point[:d], found.direction[:d])
            if best.value is None:
                return best
    if witness and best.value is not None and any(best.direction or ()):
        budget.upper = best.value
        reaching = point(
            question.where(combined([(-best.value, ONE), *zip(objective, map(alone, question.symbols))])), budget
        )
        if reaching is not None:
            return Supremum(best.value, reaching, (0,) * d)
    return best


def _supremum_at(question: Question, node: Node, objective: Row, to_beat: Fraction | None, budget: Budget) -> Supremum:
    """Return the supremum over the part of a node that beats a value, in all the node's variables."""
    if node.state.held:
        problem = _problem_at(node)
        row = (*objective, *(0,) * (problem.d - len(objective)))
        problem = problem if to_beat is None else above(problem, row, to_beat)
        return solve.supremum(problem, row, question.algorithm, budget, question.executor)
    den, form = cleared(objective)
    goal = Goal(form, Fraction(0), Fraction(1, den), None if to_beat is None else to_beat * den)
    if node.state.open:
        race(question, node, goal, budget)
    elif found := optimum.supremum(node.lp, form, budget):
        goal.accept(found, budget)
    if goal.best is None:
        return Supremum()
    value, start, limit = goal.best
    if value is None:
        return Supremum(None, coordinates(start), limit[1:])
    direction = tuple([y - x for x, y in zip(coordinates(start), coordinates(limit))])
    return Supremum(goal.in_users_terms(value), coordinates(start), direction)
