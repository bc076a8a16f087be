"""The nodes of the test-set search, with concrete points or with anchors.

A *frame* is an origin ``z`` and some rows. For concrete points ``z = 0`` and all rows count.
For the anchor of row ``k``, ``z`` is a vector of new integer variables, and the rows are those
up to ``k``. Either way, no ``z + g`` may fit the slacks of a counterexample.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

from ...kernel.budget import Budget
from ...kernel.forms import Matrix, Vector, dot, image, mix, negated, oriented, padded, primitive, unit
from ...kernel.lattice import independent, simplex_weights
from ...kernel.lp import Tableau
from ...model.constraints import Constraint, Quotient
from ...model.normal_form import floors, substituted
from ...search.splits import cases, minimum_cases
from ...search.steps import AnchorStep, MinimumStep, PointStep, Step
from ...search.tree import Engine, Goal, Node
from ...tuning import search as tuning
from .flats import Line, OpenPlane, common_plane, images, is_long_chain
from .pool import INF, Pool, Slacks


class Frame(NamedTuple):
    """An origin, as forms, and the slack that it leaves in each row of the pool numbered ``key``.

    ``tight[i]`` may be assumed wherever slack ``i`` is above its least floor.
    """

    key: int
    origin: list[Vector]
    slacks: list[Quotient]
    tight: dict[int, Constraint]


class Slot(NamedTuple):
    """Where a slack stands in a tableau: it is ``(constant + factor * row) / den``."""

    row: int
    factor: int
    constant: int
    den: int


class Pending(NamedTuple):
    """A ``point``, as forms, that is to be excluded next; the ``rows`` that it may violate, and their ``slacks``."""

    point: list[Vector]
    rows: list[int]
    slacks: list[Quotient]


class Unanchored(NamedTuple):
    """The state of a node that is yet to be split by its anchor, with the rows taken in this ``order``."""

    rhs: list[Quotient]
    order: list[int]


class Box(NamedTuple):
    """The state of a node in a frame.

    ``low`` bounds the floors of the slacks from below. ``trail`` lists the vectors excluded on
    the way here, ``lines`` the lines, and ``planes`` the planes, with how far each has got.
    """

    frame: Frame
    slots: list[Slot]
    low: list[Any]
    trail: tuple[Vector, ...] = ()
    lines: tuple[Line, ...] = ()
    pending: Pending | None = None
    planes: tuple[OpenPlane, ...] = ()


def _slots(lp: Tableau, slacks: list[Quotient]) -> list[Slot]:
    return [Slot(*lp.row(form[1:]), form[0], den) for den, form in slacks]


def extreme_floors(lp: Tableau, rhs: list[Quotient], sign: int, budget: Budget) -> list[Any]:
    """Bound the floor of each right-hand side, from below for sign -1 and from above for 1; or give ``sign * INF``.

    ``lp`` stands at one of its points.
    """
    closed = lp.closure()
    bounds: list[Any] = []
    for den, form in rhs:
        budget.tick(0)
        ray = closed.climb(form[1:] if sign > 0 else negated(form[1:]), budget)
        bounds.append(sign * INF if ray else dot(form, closed.point()) // (den * closed.scale))
    return bounds


def row_order(A: Matrix, n: int, budget: Budget) -> list[int]:
    """For a simplex, end with the row of least weight: it leaves the fewest classes of anchors."""
    w = simplex_weights(A, n, budget)
    if w is None:
        return list(range(len(A)))
    lightest, *others = sorted(range(len(A)), key=w.__getitem__)
    return [*others, lightest]


class TestSetSearch:
    """The strategy. ``pools[-1]`` serves concrete points, and ``pools[k]`` the anchor of row ``k``.

    ``for_planes`` makes an engine for a matrix of two columns. Without it, no plane is excluded as a whole.
    """

    __test__ = False

    def __init__(self, A: Matrix, n: int, for_planes: Engine | None = None) -> None:
        self.A, self.n, self.for_planes = A, n, for_planes
        self.pools: dict[int, Pool] = {}
        self.lines: dict[tuple[int, Vector], Vector] = {}
        self.sightings: Counter[Vector] = Counter()
        self.stuck = False
        self.patience = self.wait = 0

    def learn(self, other: TestSetSearch) -> None:
        """Take over the vectors and lines of a copy."""
        for key, pool in other.pools.items():
            mine = self.pools.setdefault(key, pool)
            for g in [g for g in pool.images if g not in mine.images]:
                mine.add(g)
        self.lines.update(other.lines)
        self.sightings |= other.sightings
        self.stuck = other.stuck

    def concrete_state(self, lp: Tableau, rhs: list[Quotient], low: list[Any], tight: dict[int, Constraint]) -> Box:
        """Return the first state for concrete points, given the least floors of the right-hand sides."""
        if -1 not in self.pools:
            self.pools[-1] = Pool(self.A, range(len(self.A)), False)
        return Box(Frame(-1, [(0,)] * self.n, rhs, tight), _slots(lp, rhs), low)

    def begin(self, lp: Tableau, rhs: list[Quotient], bounded: bool, budget: Budget) -> Box | Unanchored:
        """Return the first state: for concrete points if the right-hand sides are ``bounded``, else for anchors."""
        if bounded:
            return self.concrete_state(lp, rhs, extreme_floors(lp, rhs, -1, budget), {})
        return Unanchored(rhs, row_order(self.A, self.n, budget))

    def resume(self, node: Node, budget: Budget) -> tuple[Step, list[Node]] | None:
        """Split by the anchor, exclude the point of a line, or go on in a plane, if that is due."""
        if isinstance(node.state, Unanchored):
            return self._anchors(node.lp, node.state, budget)
        for k, (_, engine, state) in enumerate(node.state.planes):
            if due := engine.resume(Node(node.lp, state), budget):
                return self._lifted(node.state, k, *due)
        return self._exclude_pending(node.lp, node.state) if node.state.pending else None

    def split_at(
        self, node: Node, point: Vector, budget: Budget, cheaply: bool = False
    ) -> tuple[Step, list[Node]] | None:
        """Exclude a vector that fits at a mixed-integer point; with ``cheaply``, only a known one."""
        box = node.state
        pool, s = self.pools[box.frame.key], floors(box.frame.slacks, point)
        g = pool.best(s, box.low, budget)
        if g is None and not cheaply and (pool.guess(s, budget) or pool.discover(s, budget)):
            g = self._fresh(pool, box, s, budget)
        return (
            None
            if g is None
            else self._exclude(node.lp, box._replace(slots=_slots(node.lp, box.frame.slacks)), g, budget)
        )

    def expand(self, node: Node, goal: Goal, budget: Budget) -> tuple[Step, list[Node]] | None:
        """Find a vector that fits a sample of the node, and branch on the row that it must violate."""
        lp, box = node.lp, node.state
        ray = goal.relax(lp, budget)
        if ray is None:
            return None
        if due := self.resume(node, budget):
            return due
        pool, slacks = self.pools[box.frame.key], box.frame.slacks
        # Any vector may be excluded, so a sample need be neither integral nor best until none fits it.
        D, values = lp.scale, lp.values or [0]
        s = _far_along(ray, slacks, [(c * D + k * values[r]) // (den * D) for r, k, c, den in box.slots])
        g = self._vector(pool, box, s, budget, self._may_skip_integrality)
        if g is not None and not _is_on_a_flat(g, box):
            return self._exclude(lp, box, g, budget)
        point = node.point(budget)
        self.patience = self.wait = 0 if point is None else min(2 * self.patience + 1, tuning.MOST_SKIPPED)
        if point is None:
            return None
        s = _far_along(ray, slacks, floors(slacks, point))
        g = self._vector(pool, box, s, budget)
        if g is None:
            sample = goal.sample(lp, slacks, budget, point)
            best = _far_along(sample.limit if sample.value is None else (), slacks, floors(slacks, sample.point))
            g = self._vector(pool, box, best, budget) if best != s else None
            if g is None and not pool.discover(best, budget):
                goal.accept(sample, budget)
                return None
            g = self._fresh(pool, box, best, budget) if g is None else g
            point = sample.point
        for k, (plane, engine, state) in enumerate(box.planes):
            if plane.holds(g) and (split := engine.split_at(Node(lp, state), point, budget)):
                return self._lifted(box, k, *split)
        return self._exclude(lp, box, g, budget)

    def _vector(
        self, pool: Pool, box: Box, s: Slacks, budget: Budget, may_guess: Callable[[], bool] = lambda: True
    ) -> Vector | None:
        """Return a vector that fits ``s``, if one is known or easy to guess."""
        g = pool.best(s, box.low, budget)
        return self._fresh(pool, box, s, budget) if g is None and may_guess() and pool.guess(s, budget) else g

    def _may_skip_integrality(self) -> bool:
        """The longer it has been since integrality closed a node, the less often it is tested."""
        self.wait -= 1
        return self.wait >= 0

    def _anchors(self, lp: Tableau, state: Unanchored, budget: Budget) -> tuple[Step, list[Node]]:
        """Branch on the first row at which the last integer point is lost."""
        n, A, (rhs, order) = self.n, self.A, state
        d = len(lp.integer)
        lp = lp.extended([True] * n)
        origin = [unit(1 + d + n, 1 + d + j) for j in range(n)]
        slacks, slots = [], []
        for i in order:
            budget.tick(0)
            den, form = rhs[i]
            slacks.append((den, mix(1, padded(form, 1 + d), -den, (0,) * (1 + d) + tuple(A[i]))))
            slots += _slots(lp, slacks[-1:])
        cone = Tableau([False] * n)
        children = []
        for k, (r, factor, c, _) in enumerate(slots):
            budget.tick(0)
            if k not in self.pools:
                self.pools[k] = Pool(A, order[: k + 1], True)
            child = lp.copy()
            child.bound(r, -factor, c, True)
            frame = Frame(k, origin, [*slacks[:k], (1, (-1,))], {})
            children.append(Node(child, Box(frame, [*slots[:k], Slot(-1, 0, -1, 1)], [0] * k + [-1])))
            lp.bound(r, factor, -c)
            # A direction of recession that improves on the anchor closes its frame in one step.
            escape = cone.copy()
            escape.add((-1, *negated(A[order[k]])))
            if escape.feasible(budget):
                self.pools[k].add(primitive(escape.point()[1:]))
            cone.add((0, *negated(A[order[k]])))
        return AnchorStep(order), children

    def _fresh(self, pool: Pool, box: Box, s: Slacks, budget: Budget) -> Vector:
        """Return the best vector after some were added, and note if it continues a line of the trail."""
        g = pool.best(s, box.low, budget)
        assert g is not None
        budget.vectors += 1
        if len(box.trail) > 2:
            seen: dict[Vector, Vector] = {}
            for h in box.trail[::-1]:
                d = oriented(primitive(mix(1, g, -1, h)))
                if d in seen:
                    self.sightings[d] += 1
                    if self.sightings[d] >= tuning.sightings_needed(pool.n, len(s)):
                        self.lines.update({(box.frame.key, member): d for member in (g, h, seen[d])})
                    break
                seen[d] = h
        return g

    def _exclude(self, lp: Tableau, box: Box, g: Vector, budget: Budget) -> tuple[Step, list[Node]]:
        """Branch on the first row that ``origin + g`` violates."""
        frame, slots, low, trail, lines, _, planes = box
        pool = self.pools[frame.key]
        values = pool.images[g]
        d = self.lines.get((frame.key, g)) if self.lines else None
        # After line upon line, the test set probably fills something larger.
        self.stuck = len(lines) >= max(pool.n, 1)
        if d and is_long_chain(values, image(pool.A, d), low):
            if opened := self._open_plane(lp, box, Line(g, d), budget):
                lines, planes = tuple([line for line in lines if not opened.plane.holds_line(line)]), (*planes, opened)
            elif not self.stuck:
                return self._exclude_line(lp, box, g, d)
        live = [i for i, (v, bound) in enumerate(zip(values, low)) if v > bound]
        trail = (*trail[-tuning.TRAIL_LENGTH :], g)
        rest, children = lp.copy(), []
        for i in live:
            r, k, c, den = slots[i]
            child = rest.copy()
            child.bound(r, -k, c - den * values[i], True)
            children.append(Node(child, Box(frame, slots, low, trail, lines, None, planes)))
            rest.bound(r, k, den * values[i] - c)
            if i in frame.tight:
                rest.add(*frame.tight[i])
            low = low[:]
            low[i] = values[i]
        return PointStep(frame.origin, g, [pool.rows[i] for i in live]), children

    def _exclude_line(self, lp: Tableau, box: Box, g: Vector, d: Vector) -> tuple[Step, list[Node]]:
        """Let ``t`` be the last step from ``g`` along ``d`` that the rising rows allow, and exclude that point.

        If any point of the line fits, that one does.
        """
        frame, pool = box.frame, self.pools[box.frame.key]
        start, slope = images(pool, [g, d])
        at_g = [(den, mix(1, form, -den * v, (1,))) for (den, form), v in zip(frame.slacks, start)]
        rising = [i for i, a in enumerate(slope) if a > 0]
        others = [i for i, a in enumerate(slope) if a < 0 or (not a and start[i] > box.low[i])]
        limits = [(at_g[i][0] * slope[i], at_g[i][1]) for i in rising]
        t = unit(len(lp.integer) + 2, len(lp.integer) + 1)
        point = [mix(1, mix(1, z, x, (1,)), y, t) for z, x, y in zip(frame.origin, g, d)]
        pending = Pending(point, others, [substituted(at_g[i], [slope[i]], [t]) for i in others])
        box = box._replace(lines=(*box.lines, Line(g, d)), pending=pending)
        return MinimumStep(limits, True), [Node(child, box) for child in minimum_cases(lp, limits, True)]

    def _exclude_pending(self, lp: Tableau, box: Box) -> tuple[Step, list[Node]]:
        assert box.pending
        point, rows, slacks = box.pending
        box, pool = box._replace(slots=_slots(lp, box.frame.slacks), pending=None), self.pools[box.frame.key]
        children = [Node(child, box) for child in cases(lp, [(form, False) for _, form in slacks])]
        return PointStep(point, (0,) * pool.n, [pool.rows[i] for i in rows]), children

    def _open_plane(self, lp: Tableau, box: Box, line: Line, budget: Budget) -> OpenPlane | None:
        """Begin to exclude a plane that holds a line and some earlier ones, if there is one."""
        pool = self.pools[box.frame.key]
        if self.for_planes is None or pool.n < 3 or len(box.planes) >= pool.n:
            return None
        plane = common_plane(line, box.lines, 1 if self.stuck else tuning.LINES_BEFORE_PLANE, budget)
        if plane is None or any(other.plane.holds_line(line) for other in box.planes):
            return None
        start, *columns = images(pool, [plane.start, *plane.steps])
        rows = list(zip(*columns))
        if len(independent(rows, budget)) < 2:
            return None
        rhs = [(den, mix(1, form, -den * v, (1,))) for (den, form), v in zip(box.frame.slacks, start)]
        engine = self.for_planes(rows, 2)
        return OpenPlane(plane, engine, engine.begin(lp, rhs, False, budget))

    def _lifted(self, box: Box, k: int, step: Step, children: list[Node]) -> tuple[Step, list[Node]]:
        """Turn a split by the engine of plane ``k`` into one of this search."""
        frame, (plane, engine, _) = box.frame, box.planes[k]
        if isinstance(step, PointStep):
            point = [mix(1, z, x, (1,)) for z, x in zip(frame.origin, plane.start)]
            for form, offset, vector in zip(step.origin, step.offset, plane.steps):
                y = mix(1, form, offset, (1,))
                point = [mix(1, z, x, y) for z, x in zip(point, vector)]
            step = PointStep(point, (0,) * self.n, [self.pools[frame.key].rows[i] for i in step.rows])
        for child in children:
            planes = (*box.planes[:k], OpenPlane(plane, engine, child.state), *box.planes[k + 1 :])
            child.state = box._replace(slots=_slots(child.lp, frame.slacks), planes=planes)
        return step, children


def _is_on_a_flat(g: Vector, box: Box) -> bool:
    """A line or a plane is excluded only at mixed-integer points, so elsewhere its members may still fit."""
    return any(line.holds(g) for line in box.lines) or any(opened.plane.holds(g) for opened in box.planes)


def _far_along(ray: Vector, slacks: list[Quotient], s: list[Any]) -> list[Any]:
    """Return the floors far along a ray. No slack falls there, since all are bounded below."""
    return [INF if dot(form, ray) else x for (_, form), x in zip(slacks, s)] if ray else s
