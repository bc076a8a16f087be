"""The search for a point that satisfies a clause.

A node is a polyhedron that holds the convex part of the clause. Its sample is tested against the rest.
A false disjunction splits the node by its parts. A false negative block has a solution, which makes one
system true; a point of the clause must leave that system unsolvable, so the node takes it in, and from
then on an engine splits on it wherever a sample still solves it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from ...kernel.budget import Budget
from ...kernel.forms import Vector, dot, mix, primitive
from ...kernel.lp import Tableau
from ...kernel.mip import find_point
from ...kernel.optimum import Optimum
from ...model.affine import Quantity, Symbol
from ...model.clauses import Atom, Block, Clause, Junction, every, negation
from ...model.constraints import Constraint, Quotient, failing
from ...search.steps import Step
from ...search.tree import Goal, Node
from .deciding import first_leaf
from .implicant import Shadow
from .projection import System
from .sample import Sample
from .scope import Scope

if TYPE_CHECKING:
    from .solver import Solver


class Held(NamedTuple):
    """A system that a point of the node must leave unsolvable, and the engine's state for it."""

    system: System
    state: Any


class State(NamedTuple):
    """What a point of a node must still satisfy.

    That is the ``fresh`` clauses, which are not yet in the tableau; the ``open`` disjunctions and negative
    blocks; and that no ``held`` system has a solution. ``covered`` are the blocks that those systems have
    replaced, and ``latest`` is the index of the system that made the last split.
    """

    scope: Scope
    fresh: tuple[Clause, ...] = ()
    open: tuple[Clause, ...] = ()
    held: tuple[Held, ...] = ()
    covered: tuple[Clause, ...] = ()
    latest: int | None = None


class Decision(NamedTuple):
    """A constraint holds in the first child, and fails in the second."""

    constraint: Constraint


class Opening(NamedTuple):
    """A system of a block is taken in, as the ``conditions`` and ``systems`` of its ``shadow``.

    There is a child for the first condition to fail, then one for each system to be unsolvable.
    """

    shadow: Shadow
    images: list[Quotient]
    conditions: list[Constraint]
    systems: list[System]


class Turn(NamedTuple):
    """The held system with this index made a split."""

    held: int
    step: Step


class Move(NamedTuple):
    """A split, made when the node's variables included these ``floors``. ``None`` is a split that no proof spells."""

    floors: dict[Quotient, int]
    split: Decision | Opening | Turn | None


Expansion = tuple[Move, list[Node]]


def node_of(state: State) -> Node:
    """Return the node with a state."""
    return Node(state.scope.lp, state)


def settled(node: Node, budget: Budget) -> State:
    """Put a node's fresh clauses into its tableau, and return its state."""
    state: State = node.state
    if state.fresh:
        scope = state.scope.copy()
        rest = sorted(
            dict.fromkeys([*scope.assume(state.fresh, budget), *state.open]), key=lambda clause: clause.quantified
        )
        node.state = state = state._replace(scope=scope, fresh=(), open=tuple(rest))
        node.lp = scope.lp
    return state


class FormulaSearch:
    """The strategy. With ``proving``, it splits a disjunction on single atoms, as a proof can."""

    stuck = False

    def __init__(self, solver: Solver, proving: bool = False) -> None:
        self.solver, self.proving = solver, proving

    def learn(self, other: FormulaSearch) -> None:
        """Take over what the engines of a copy found out."""
        self.solver.learn(other.solver)

    def expand(self, node: Node, goal: Goal, budget: Budget) -> Expansion | None:
        """Split at a sample that misses the clause; or give ``goal`` the best of the node, which satisfies it."""
        state = settled(node, budget)
        lp = node.lp
        if goal.relax(lp, budget) is None:
            return None
        if state.latest is not None:
            system, inner = state.held[state.latest]
            if due := self.solver.splitter(system).resume(Node(lp, inner), budget):
                return _turn(state, state.latest, due)
        point = find_point(lp, budget)
        if point is None:
            return None
        if split := self._split_at(state, point, budget):
            return split
        best = goal.sample(lp, (), budget, point)
        if best.point != point and (split := self._split_at(state, best.point, budget)):
            return split
        if best.point != best.limit and (miss := self._miss_on_the_way(state, best, budget)):
            split = self._split_at(state, miss, budget)
            assert split is not None
            return split
        goal.accept(best, budget)
        return None

    def _split_at(self, state: State, point: Vector, budget: Budget) -> Expansion | None:
        """Split at a mixed-integer point, by the cheapest reason that it misses the clause, if there is one."""
        budget.tick(5 * len(state.open))
        sample = self.solver.sample(state.scope.values(point), budget)
        for clause in state.open:
            if not clause.quantified and not sample.holds(clause):
                return self._split_disjunction(state, clause, sample)
        for cheaply in (True, False):
            for k, (system, inner) in reversed(list(enumerate(state.held))):
                if split := self.solver.splitter(system).split_at(Node(state.scope.lp, inner), point, budget, cheaply):
                    return _turn(state, k, split)
        for clause in state.open:
            if clause.quantified and not sample.holds(clause):
                if isinstance(clause, Block):
                    return self.opening(state, clause, *self.solver.shadow_at(clause, sample, budget), budget)
                return self._split_disjunction(state, clause, sample)
        return None

    def _split_disjunction(self, state: State, clause: Clause, sample: Sample) -> Expansion:
        assert isinstance(clause, Junction)
        state = state._replace(open=tuple([other for other in state.open if other is not clause]), latest=None)
        scope = state.scope
        if self.proving:
            leaf, *outcomes = first_leaf(clause, sample, False)
            assert isinstance(leaf, Atom)
            scope = scope.copy()
            split = Decision(scope.constraint(leaf))
            branches = [(leaf, outcomes[0]), (negation(leaf), outcomes[1])]
            children = [state._replace(scope=scope.copy(), fresh=fresh) for fresh in branches]
            return Move(scope.floors, split), [node_of(child) for child in children]
        # A later child may assume that the earlier parts fail. That is worth it where it costs no variable.
        children = []
        failed: list[Clause] = []
        for part in clause.parts:
            children.append(state._replace(scope=scope.copy(), fresh=(part, *failed)))
            if isinstance(part, Atom) and all([v in scope.images for v in part.term.terms]):
                failed.append(negation(part))
        return Move(scope.floors, None), [node_of(child) for child in children]

    def opening(self, state: State, block: Block, shadow: Shadow, whole: bool, budget: Budget) -> Expansion:
        """Take in a system of a negative block, which with ``whole`` is all that there is to the block."""
        scope = state.scope.copy()
        images, conditions, systems = shadow.placed(scope)
        state = state._replace(latest=None)
        if whole:
            state = state._replace(open=tuple([other for other in state.open if other is not block]))
        children, news = [], []
        for condition in conditions:
            budget.tick(8)
            child = scope.copy()
            child.lp.add(*failing(condition))
            if not child.lp.empty:
                news.append(condition)
                children.append(state._replace(scope=child))
                scope.lp.add(*condition)
        possible = bool(systems) and scope.lp.feasible(budget)
        for system in systems:
            child = scope.copy()
            inner = self.solver.splitter(system).begin(child.lp, system.rhs, system.bounded and possible, budget)
            held, covered = (*state.held, Held(system, inner)), state.covered + (block,) * whole
            children.append(state._replace(scope=child, held=held, covered=covered, latest=len(state.held)))
        return Move(scope.floors, Opening(shadow, images, news, systems)), [node_of(child) for child in children]

    def _miss_on_the_way(self, state: State, best: Optimum, budget: Budget) -> Vector | None:
        """Return a point of the node that misses the clause, between a best point and its limit or along its ray."""
        if not state.open and not state.covered:
            return None
        p, q, along_ray = best.point, best.limit, best.value is None
        # The points are (start + t * step) / D, for integers t >= 0 along a ray and for 0 <= t < 1 otherwise.
        start, step = (p, mix(p[0], q, 0, ())) if along_ray else (mix(q[0], p, 0, ()), mix(p[0], q, -q[0], p))
        lp = Tableau([along_ray], [((0, 1), False)] + [((1, -1), True)] * (not along_ray))
        images: dict[Quantity, Quotient] = {
            v: (den * start[0], (dot(form, start), dot(form, step)))
            for v, (den, form) in state.scope.images.items()
            if isinstance(v, Symbol)
        }
        found = self.solver.point(Scope(lp, images, {}), negation(every(state.open + state.covered)), budget)
        return found and primitive(mix(found[1][0], start, found[1][1], step))


def _turn(state: State, k: int, split: tuple[Step, list[Node]]) -> Expansion:
    """Return a split by the engine of one held system as a split of the whole state."""
    step, parts = split
    before, system, after = state.held[:k], state.held[k].system, state.held[k + 1 :]
    children = [
        state._replace(scope=state.scope.on(part.lp), held=(*before, Held(system, part.state), *after), latest=k)
        for part in parts
    ]
    return Move(state.scope.floors, Turn(k, step)), [node_of(child) for child in children]
