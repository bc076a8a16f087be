"""The covering search: cover the brick by translates of the body, and enlarge the body at each hole.

If the translates of the body of some size cover the space, there is no counterexample of that size or
a larger one, whatever the domain. A hole is a counterexample only if the domain has parameters
that put the body there. If it has none, this search withdraws and leaves the sentence to the others.
"""

from __future__ import annotations

from fractions import Fraction

from ...kernel import compiled
from ...kernel.budget import Budget
from ...kernel.forms import Vector, combination, dot, image, mix, negated, primitive, unit
from ...kernel.lp import Tableau
from ...kernel.mip import find_point, integer_point
from ...model.normal_form import NormalForm
from ...search.tree import Goal, Node, Search
from ...tuning.covering import FOLLOWING, MOST_SETBACKS, expected_work
from .body import Body, Rooms, body_of
from .cells import Cell, Outcome
from .explorer import Explorer


class Covering:
    """What the covering search knows. ``least`` is a size up to which nothing needs to be covered.

    If the objective is the size times some ``rate > 0``, the search maximises it; otherwise ``rate`` is 0.
    """

    stuck = False

    def __init__(self, sentence: NormalForm, body: Body, least: Fraction, rate: int) -> None:
        self.sentence, self.body, self.least, self.rate = sentence, body, least, rate
        self.explorer = Explorer(body)
        self._exact: Explorer | None = None
        self._rooms: tuple[Fraction, Rooms] | None = None

    def __getstate__(self) -> dict[str, object]:
        # The reference has no name to be pickled by, since its twin has taken it.
        return {**self.__dict__, "_exact": None}

    def learn(self, other: Covering) -> None:
        """Take over the lattice points of a copy."""
        self.explorer.add(other.explorer.points())

    def size(self, goal: Goal) -> Fraction:
        """Return the size at which a cover would leave nothing for the goal."""
        return max(self.least, Fraction(goal.floor, self.rate)) if self.rate and goal.floor is not None else self.least

    def explore(self, cell: Cell, goal: Goal, proving: bool, work: int, budget: Budget) -> Outcome:
        """Cover some of a cell: in floats, unless they have failed on it."""
        size, explorer = self.size(goal), self.explorer
        if self._rooms is None or self._rooms[0] != size:
            self._rooms = size, self.body.rooms(size)
        if (cell.stalled or cell.setbacks >= MOST_SETBACKS) and compiled.in_use():
            explorer = self._exact = self._exact or compiled.reference(Explorer)(self.body, explorer.points())
        return explorer.explore(cell, self._rooms[1], proving, bool(self.rate), work, budget)

    def use(self, fence: Vector, goal: Goal, budget: Budget) -> bool | None:
        """Give the goal the best counterexample behind a fence.

        Return ``None`` if the fence was a mistake, and otherwise whether the search can go on.
        """
        body, size = self.body, self.size(goal)
        D, *place, largest = _largest_behind(body, fence, budget)
        reached = Fraction(largest, D)
        if reached <= size:
            return None
        intruder = integer_point(body.rows, [h - 1 for h in fence], body.n, budget)
        if intruder is not None:
            self.explorer.add([intruder])
            return None
        t = self._translation((D, *place), reached if self.rate else size, budget)
        if t is None:
            return False
        # No lattice point is behind the fence, wherever by lattice points it is moved.
        sentence, lp = self.sentence, self.sentence.domain.tableau()
        for (den, form), h, moved in zip(sentence.rhs, fence, image(body.rows, t)):
            lp.add(mix(den * (h + moved), (1,), -1, form), True)
        if lp.feasible(budget):
            goal.accept(goal.sample(lp, sentence.rhs, budget, lp.point()), budget)
        return goal.reached or self.size(goal) >= reached

    def _translation(self, place: Vector, size: Fraction, budget: Budget) -> Vector | None:
        """Return a lattice point ``t`` such that the closed domain has the body of this size at ``place + t``."""
        body, domain = self.body, self.sentence.domain
        d, D = len(domain.integer), place[0]
        lp = Tableau([*domain.integer, *[True] * body.n], [(form, False) for form, _ in domain.constraints])
        equations = [
            mix(D, form, -body.den, mix(x, (1,), D, unit(1 + d + body.n, 1 + d + j)))
            for j, (form, x) in enumerate(zip(body.shift, place[1:]))
        ]
        if body.size is not None:
            equations.append(mix(size.denominator, (0, *body.size), -size.numerator, (1,)))
        for form in equations:
            lp.add(form)
            lp.add(negated(form))
        point = find_point(lp, budget)
        return None if point is None else tuple([x // point[0] for x in point[1 + d :]])

    def upper_bound(self, budget: Budget) -> Fraction | None:
        """Return a bound on the objective: the size at which one translate holds the whole brick."""
        if not self.rate:
            return None
        body, brick = self.body, self.body.brick(False)
        sides = [(bound, body.side(side)) for side, bound in enumerate(brick.bounds) if bound is not None]
        lp = Tableau([False] * body.n, [((-bound, *mix(brick.scale, form, 0, ())), False) for bound, form in sides])
        lp.feasible(budget)
        # The origin satisfies a row at ``u`` once ``size * growth >= -den * a.u - room``. Take its worst ``u``.
        sizes = []
        for a, room, growth in zip(body.rows, body.room, body.growth):
            lp.climb(negated(a), budget)
            D, *u = lp.point()
            sizes.append(Fraction(-dot(a, u) * body.den - room * D, growth * D))
        return self.rate * max(sizes)


def _largest_behind(body: Body, fence: Vector, budget: Budget) -> Vector:
    """Return the point ``(u, size)`` of the largest body behind a fence."""
    lp = Tableau([False] * (body.n + 1))
    for a, room, growth, h in zip(body.rows, body.room, body.growth, fence):
        lp.add((body.den * h - room, *mix(-body.den, a, 0, ()), -growth))
    lp.feasible(budget)
    lp.maximize(body.n, 1, budget)
    return lp.point()


class CoveringSearch(Search):
    """The open cells of a :class:`Covering`. One step may cover a whole subtree."""

    strategy: Covering  # type: ignore[assignment]

    def run(self, goal: Goal, budget: Budget, work: int) -> bool:
        """Go on for about this much work, and return whether the search is over."""
        start = budget.work
        try:
            while self.open and not (goal.reached or self.withdrawn) and (spent := budget.work - start) < work:
                self._advance(goal, work - spent, budget)
        finally:
            self.work += budget.work - start
        return goal.reached or not self.open

    def _advance(self, goal: Goal, work: int, budget: Budget) -> None:
        node = self.open[-1]
        remainders, cuts, fence = self.strategy.explore(node.state, goal, self.proving, work, budget)
        self.open.pop()
        self.closed += node.share * (1 - sum([left.share for left in remainders]))
        if self.proving:
            self.steps.update({node.path + path: cut for path, cut in cuts.items()} if node.path else cuts)
        for left in remainders:
            child = Node(node.lp, left.cell)
            child.path, child.share = node.path + left.path if self.proving else (), node.share * left.share
            self.open.append(child)
        if fence is not None and (can_go_on := self.strategy.use(fence, goal, budget)) is not None:
            self.withdrawn = not can_go_on
            # If the cell was stalled at this hole, the body has now grown over it.
            self.open[-1].state = self.open[-1].state._replace(stalled=False)

    def excludes_floor(self, goal: Goal) -> bool:
        """The translates are closed, so a cover leaves no counterexample of its own size either."""
        return bool(self.strategy.rate) and self.strategy.rate * self.strategy.size(goal) == goal.floor

    def upper_bound(self, goal: Goal, budget: Budget) -> Fraction | None:
        """Return a bound on the objective."""
        return self.strategy.upper_bound(budget)


def covering_search(
    sentence: NormalForm, lp: Tableau, goal: Goal, proving: bool, budget: Budget
) -> CoveringSearch | None:
    """Return the covering search, if the sentence has a body. ``lp`` is the domain, at one of its points."""
    body = body_of(sentence, budget)
    # A proof speaks of one body.
    if body is None or (proving and body.size is not None):
        return None
    least, rate = Fraction(0), 0
    if body.size is not None:
        # At this size every row has negative room, so the body is empty and every place is a hole.
        least = min([Fraction(-room, growth) for room, growth in zip(body.room, body.growth)]) - 1
        closed = lp.closure()
        if not closed.climb(negated(body.size), budget):
            least = max(least, Fraction(dot(body.size, closed.point()[1:]), closed.point()[0]))
        if goal.objective is not None and primitive(goal.objective) == body.size:
            rate = dot(goal.objective, body.size) // dot(body.size, body.size)
    # The holes of a symmetric body come in pairs u and -u. The proof system has no rule for that.
    root = Node(lp, body.brick(halved=body.symmetric and not proving))
    search = CoveringSearch(Covering(sentence, body, least, rate), [root], proving)  # type: ignore[arg-type]
    # It covers the whole brick, while its rivals need only look at the domain.
    part = _part_of_brick(body, lp, budget) if sentence.domain.constraints else 1
    search.favoured_until = float(expected_work(body.n, compiled.in_use()) * part)
    if part > FOLLOWING / search.following:
        search.following = float(FOLLOWING / part)
    return search


def _part_of_brick(body: Body, lp: Tableau, budget: Budget) -> Fraction:
    """Estimate what part of the brick the places of the domain fill, by their extent along each of its edges."""
    part, closed = Fraction(1), lp.closure()
    for j, face in enumerate(body.forms[: body.n]):
        linear, extent = combination(face, body.shift)[1:], Fraction(0)
        for side in (linear, negated(linear)):
            if closed.climb(side, budget):
                break
            D, *point = closed.point()
            extent += Fraction(dot(side, point), D)
        else:
            part *= min(Fraction(1), extent / (face[j] * body.den))
    return part
