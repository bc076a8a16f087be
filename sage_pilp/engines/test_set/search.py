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
from ...kernel.forms import Vector, dot, image, mix, negated, oriented, primitive, unit
from ...kernel.lattice import simplex_weights
from ...kernel.lp import Tableau
from ...kernel.mip import find_point
from ...model.constraints import Constraint, Quotient
from ...model.normal_form import NormalForm, floors, substituted
from ...search.splits import cases, minimum_cases
from ...search.tree import Goal, Node, Step
from .pool import INF, Pool, Slacks

SHORTEST_CHAIN = 12


class Frame(NamedTuple):
    """An origin, as forms, and the slack that it leaves in each row of the pool numbered ``key``.

    ``tight[i]`` may be assumed wherever slack ``i`` is above its least floor.
    """

    key: int
    origin: list[Vector]
    slacks: list[Quotient]
    tight: dict[int, Constraint]


class Box(NamedTuple):
    """The state of a node.

    ``slots`` locates each slack in the tableau as ``(row, factor, constant, denominator)``.
    ``low`` bounds the floors of the slacks from below. ``trail`` lists the vectors excluded on
    the way here, and ``lines`` the lines ``(g, d)``. ``pending`` is a point to exclude first, as
    forms, with the rows that it may violate and their slacks there.
    """

    frame: Frame
    slots: list[tuple[int, int, int, int]]
    low: list[Any]
    trail: tuple[Vector, ...] = ()
    lines: tuple[tuple[Vector, Vector], ...] = ()
    pending: tuple[list[Vector], list[int], list[Quotient]] | None = None


def _slots(lp: Tableau, slacks: list[Quotient]) -> list[tuple[int, int, int, int]]:
    return [(*lp.row(form[1:]), form[0], den) for den, form in slacks]


class TestSetSearch:
    """The strategy. ``pools[-1]`` serves concrete points, and ``pools[k]`` the anchor of row ``k``."""

    __test__ = False

    def __init__(self, sentence: NormalForm) -> None:
        self.sentence = sentence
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

    def concrete_root(self, lp: Tableau, low: list[Any], tight: dict[int, Constraint]) -> Node:
        """Return the root for concrete points, given the least floors of the right-hand sides."""
        n, A, rhs = self.sentence[:3]
        self.pools[-1] = Pool(A, range(len(A)), False)
        return Node(lp, Box(Frame(-1, [(0,)] * n, rhs, tight), _slots(lp, rhs), low))

    def anchored_root(self, lp: Tableau) -> Node:
        """Return the root for anchors."""
        return Node(lp, None)

    def expand(self, node: Node, goal: Goal, budget: Budget) -> tuple[Step, list[Node]] | None:
        """Find a vector that fits a sample of the node, and branch on the row that it must violate."""
        lp, box = node.lp, node.state
        ray = goal.relax(lp, budget)
        if ray is None:
            return None
        if box is None:
            return self._anchors(lp, budget)
        if box.pending:
            return self._exclude_pending(lp, box)
        pool, slacks = self.pools[box.frame.key], box.frame.slacks
        # Any vector may be excluded, so a sample need be neither integral nor best until none fits it.
        D, values = lp.scale, lp.values or [0]
        s = _far_along(ray, slacks, [(c * D + k * values[r]) // (den * D) for r, k, c, den in box.slots])
        g = self._vector(pool, box, s, budget, self._may_skip_integrality)
        if g is not None and not any(_is_on(g, line) for line in box.lines):
            return self._exclude(lp, box, g)
        point = find_point(lp, budget)
        self.patience = self.wait = 0 if point is None else min(2 * self.patience + 1, 63)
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
        return self._exclude(lp, box, g)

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

    def _anchors(self, lp: Tableau, budget: Budget) -> tuple[Step, list[Node]]:
        """Branch on the first row at which the last integer point is lost."""
        n, A, rhs = self.sentence[:3]
        d = len(lp.integer)
        lp = lp.extended([True] * n)
        origin = [unit(1 + d + n, 1 + d + j) for j in range(n)]
        order = self._row_order()
        slacks = [substituted(rhs[i], A[i], origin) for i in order]
        slots = _slots(lp, slacks)
        cone = Tableau([False] * n)
        children = []
        for k, (r, factor, c, _) in enumerate(slots):
            pool = self.pools[k] = Pool(A, order[: k + 1], True)
            child = lp.copy()
            child.bound(r, -factor, c, True)
            frame = Frame(k, origin, [*slacks[:k], (1, (-1,))], {})
            children.append(Node(child, Box(frame, [*slots[:k], (-1, 0, -1, 1)], [0] * k + [-1])))
            lp.bound(r, factor, -c)
            # A direction of recession that improves on the anchor closes its frame in one step.
            escape = cone.copy()
            escape.add((-1, *negated(A[order[k]])))
            if escape.feasible(budget):
                pool.add(primitive(escape.point()[1:]))
            cone.add((0, *negated(A[order[k]])))
        return ("anchor", order), children

    def _row_order(self) -> list[int]:
        """For a simplex, end with the row of least weight: it leaves the fewest classes of anchors."""
        n, A = self.sentence[:2]
        w = simplex_weights(A, n)
        if w is None:
            return list(range(len(A)))
        lightest, *others = sorted(range(len(A)), key=w.__getitem__)
        return [*others, lightest]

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
                    # A line splits a node by pairs of rows, and below it the nodes are integer programs.
                    self.sightings[d] += 1
                    if self.sightings[d] >= 2 ** (pool.n - 3) + len(s) ** 2 // 32:
                        self.lines.update({(box.frame.key, member): d for member in (g, h, seen[d])})
                    break
                seen[d] = h
        return g

    def _exclude(self, lp: Tableau, box: Box, g: Vector) -> tuple[Step, list[Node]]:
        """Branch on the first row that ``origin + g`` violates."""
        frame, slots, low, trail, lines, _ = box
        pool = self.pools[frame.key]
        values = pool.images[g]
        d = self.lines.get((frame.key, g)) if self.lines else None
        # After line upon line, the test set probably fills a plane.
        self.stuck = len(lines) >= max(pool.n, 1)
        if d and not self.stuck and _chain_length(values, image(pool.A, d), low) >= SHORTEST_CHAIN:
            return self._exclude_line(lp, box, g, d)
        live = [i for i, (v, bound) in enumerate(zip(values, low)) if v > bound]
        trail = (*trail[-40:], g)
        rest, children = lp.copy(), []
        for i in live:
            r, k, c, den = slots[i]
            child = rest.copy()
            child.bound(r, -k, c - den * values[i], True)
            children.append(Node(child, Box(frame, slots, low, trail, lines)))
            rest.bound(r, k, den * values[i] - c)
            if i in frame.tight:
                rest.add(*frame.tight[i])
            low = low[:]
            low[i] = values[i]
        return ("point", frame.origin, g, [pool.rows[i] for i in live]), children

    def _exclude_line(self, lp: Tableau, box: Box, g: Vector, d: Vector) -> tuple[Step, list[Node]]:
        """Let ``t`` be the last step from ``g`` along ``d`` that the rising rows allow, and exclude that point.

        If any point of the line fits, that one does.
        """
        frame, pool = box.frame, self.pools[box.frame.key]
        start, slope = list(image(pool.A, g)), list(image(pool.A, d))
        if pool.anchored:
            # The anchor's row stands for the first entry of its order that the line does not leave at zero.
            keys = [(start[-1], slope[-1]), *zip(negated(start), negated(slope))]
            start[-1], slope[-1] = next(key for key in keys if any(key))
        at_g = [(den, mix(1, form, -den * v, (1,))) for (den, form), v in zip(frame.slacks, start)]
        rising = [i for i, a in enumerate(slope) if a > 0]
        others = [i for i, a in enumerate(slope) if a < 0 or (not a and start[i] > box.low[i])]
        limits = [(at_g[i][0] * slope[i], at_g[i][1]) for i in rising]
        t = unit(len(lp.integer) + 2, len(lp.integer) + 1)
        point = [mix(1, mix(1, z, x, (1,)), y, t) for z, x, y in zip(frame.origin, g, d)]
        pending = point, others, [substituted(at_g[i], [slope[i]], [t]) for i in others]
        box = box._replace(lines=(*box.lines, (g, d)), pending=pending)
        return ("floor", limits), [Node(child, box) for child in minimum_cases(lp, limits, True)]

    def _exclude_pending(self, lp: Tableau, box: Box) -> tuple[Step, list[Node]]:
        assert box.pending
        point, rows, slacks = box.pending
        box, pool = box._replace(slots=_slots(lp, box.frame.slacks), pending=None), self.pools[box.frame.key]
        children = [Node(child, box) for child in cases(lp, [(form, False) for _, form in slacks])]
        return ("point", point, (0,) * pool.n, [pool.rows[i] for i in rows]), children


def _far_along(ray: Vector, slacks: list[Quotient], s: list[Any]) -> list[Any]:
    """Return the floors far along a ray. No slack falls there, since all are bounded below."""
    return [INF if dot(form, ray) else x for (_, form), x in zip(slacks, s)] if ray else s


def _is_on(g: Vector, line: tuple[Vector, Vector]) -> bool:
    return g == line[0] or oriented(primitive(mix(1, g, -1, line[0]))) == line[1]


def _chain_length(values: Vector, slope: Vector, low: Slacks) -> Any:
    """Count the steps along a line during which one row rises above ``low`` while another falls to it."""
    reach = [0, 0]
    for v, a, bound in zip(values, slope, low):
        if a and v > bound:
            reach[a > 0] = max(reach[a > 0], SHORTEST_CHAIN if bound == -INF else (v - bound) // abs(a))
    return sum(reach) if min(slope) < 0 < max(slope) else 0
