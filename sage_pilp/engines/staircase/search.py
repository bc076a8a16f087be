"""Find the deepest optimal point of a lattice program, learning only the vectors that it takes.

The boxes show that no point is deeper unless a known vector fits it. At each corner that they leave, a scout finds
a new vector, or else the corner is the deepest so far. The scout works in floats and may miss, so such a corner is a
*candidate* until an exact integer program confirms it; and only the last candidate needs that.
"""

from __future__ import annotations

from fractions import Fraction
from math import ceil
from typing import NamedTuple

from ...kernel.budget import Budget
from ...kernel.compiled import reference
from ...kernel.forms import Vector, negated
from ...tuning import lattice_programs as tuning
from .corners import Box, Corners
from .program import Corner, Depth, Depths, LatticeProgram
from .scout import scout_of


class Deepest(NamedTuple):
    """An optimal point, and its depth."""

    depth: Fraction
    point: Corner


class Findings(NamedTuple):
    """What a search has learnt: vectors that improve, dual solutions, and the deepest confirmed point.

    ``reach`` is the depth to which samples are scaled down.
    """

    vectors: list[Vector]
    duals: list[Vector]
    best: Deepest
    reach: int


def whole_search(program: LatticeProgram, target: Fraction | None, budget: Budget) -> StaircaseSearch:
    """Return the search of all points. The origin is optimal, since the gain is a combination of the slacks.

    A vector of no gain may count as improving too, if its last entry that is not zero is positive: the optimal
    points of one right-hand side all have the same depth, and no such vector fits the first of them in that order.
    """
    origin = (0,) * program.k
    depth = Depths(program).at(origin, budget)
    assert depth is not None
    vectors = [v if next(filter(None, reversed(v))) > 0 else negated(v) for v in program.basis]
    reach = max([v[-1] for v in vectors]) + ceil(depth.value)
    if target is not None:
        # Where any point beyond the target will do, try the shallow ones first.
        reach = min(reach, max(ceil(target), 0) + 1)
    findings = Findings(vectors, [depth.dual], Deepest(depth.value, origin), reach)
    return StaircaseSearch(program, findings, [Box(origin, (None,) * program.k)], target, budget)


class StaircaseSearch:
    """The search of some boxes. Running out of work or time loses nothing: :meth:`step` can be called again.

    With a ``target``, only points deeper than that are wanted, and the first will do.
    """

    _corners: Corners
    # The corner that the boxes have given, until it is dealt with.
    _corner: Corner | None

    def __init__(
        self, program: LatticeProgram, findings: Findings, boxes: list[Box], target: Fraction | None, budget: Budget
    ) -> None:
        self.program, self.target, self.best = program, target, findings.best
        self._vectors, self._duals, self._reach = list(findings.vectors), list(findings.duals), findings.reach
        self._depths, self._scout = Depths(program), scout_of(program, budget)
        self._candidate, self._trusting = self.best, True
        # The search is at the last box of ``_left``.
        self._given, self._left = boxes, boxes[:]
        self.closed, self._patience = False, 0.0
        self._restart()

    def findings(self) -> Findings:
        """Return what is known by now."""
        return Findings(self._vectors, self._duals, self.best, self._reach)

    def step(self, budget: Budget) -> bool:
        """Go on for a moment, and return whether the search is over."""
        if self.target is not None and self.best.depth > self.target:
            return True
        if self._corner is not None:
            self._examine(self._corner, budget)
        elif not self._left:
            return self.confirm(budget)
        elif self._should_restart():
            self._restart()
        elif self._corners.done:
            self._left.pop()
            self._restart()
        else:
            seen = self._corners.boxes_seen
            work = self._corners.run(tuning.SLICE)
            self._corner = self._corners.corner
            budget.nodes += self._corners.boxes_seen - seen
            budget.tick(work)
        return False

    def confirm(self, budget: Budget) -> bool:
        """Return whether the candidate is optimal. If not, boxes were dropped in error, and the search starts anew."""
        if self._candidate is self.best:
            return True
        vector = self.program.improvement(self._candidate.point, budget)
        if vector is None:
            self.best = self._candidate
            return True
        self._vectors.append(vector)
        self._candidate, self._trusting, self._left = self.best, False, self._given[:]
        self._restart()
        return False

    def open_boxes(self) -> list[Box]:
        """Return boxes outside of which no optimal point is deeper than the candidate, or than the target."""
        return self._left[:] if self.closed or not self._left else self._left[:-1] + self._corners.open_boxes()

    def upper_bound(self, budget: Budget) -> Fraction | None:
        """Return a bound on the depth of the optimal points, if the boxes give one."""
        bound = self._floor()
        for box in self.open_boxes():
            if (depth := self._depths.at(box.high, budget)) is None:
                return None
            bound = max(bound, depth.value)
        return bound

    def _floor(self) -> Fraction:
        """Return the depth to beat."""
        return self._candidate.depth if self.target is None else max(self._candidate.depth, self.target)

    def _restart(self) -> None:
        """Begin the last box from its top, with all the vectors."""
        self._corner = None
        self._vectors_at_start, self._boxes_at_news = len(self._vectors), 0
        if not self._left:
            return
        box = self._left[-1]
        entries = [1, *box.low, *[x or 0 for x in box.high], *[max(v[:-1]) for v in self._vectors]]
        arguments = self._vectors, box, max(entries) << tuning.SPARE_BITS, self.closed
        try:
            self._corners = Corners(*arguments)
        except OverflowError:
            self._corners = reference(Corners)(*arguments)
        for dual in self._duals:
            self._corners.add_form(dual[1:])
        self._demand(0)

    def _should_restart(self) -> bool:
        """After many boxes with no new vector, take the vectors to be all: see :class:`.Corners`.

        From then on, only a pass that adds none counts. Each further restart follows a new vector, so they end.
        """
        count, boxes = len(self._vectors), self._corners.boxes_seen
        if not self.closed:
            self._patience = tuning.BOXES_FOR_EACH_VECTOR * count + tuning.FEWEST_BOXES
            self.closed = boxes - self._boxes_at_news > self._patience and not self._corners.done
            return self.closed
        if count > self._vectors_at_start and (self._corners.done or boxes > self._patience):
            self._patience *= tuning.PATIENCE_GROWTH
            return True
        return False

    def _demand(self, first: int) -> None:
        """Tell the boxes what the duals from this one on must reach, since each bounds the depth from above."""
        floor, shift = self._floor(), self.program.shift
        p, q = floor.numerator, floor.denominator
        for index, dual in enumerate(self._duals[first:], first):
            self._corners.demand(index, p * dual[0] // q + 1 - (sum(dual[1:]) if shift else 0))

    def _examine(self, corner: Corner, budget: Budget) -> None:
        """Cut a corner off by a dual solution or by vectors, or else make it or a point below it the candidate."""
        budget.tick(tuning.WORK_OF_A_CORNER)
        depth = self._measured(corner, budget)
        if depth is not None and depth.value <= self._floor():
            self._corner = None
            return
        size = None if depth is None else ceil(depth.value)
        sample = self._sample(corner, size)
        vectors = self._scout.find(sample, self._reach if size is None else min(size, self._reach), budget)
        if not vectors:
            vectors = self._weigh(sample, budget)
        if not vectors and sample != corner:
            self._reach = ceil(self._reach * tuning.REACH_GROWTH)
        self._corner = None
        self._corners.again()
        self._learn(vectors, budget)

    def _weigh(self, sample: Corner, budget: Budget) -> list[Vector]:
        """Make a point that the scout found empty the candidate, if it is deeper; or else return a vector after all.

        The exact program is solved at once if the scout gave up, if it has been caught out, or if one point will do.
        """
        depth = self._measured(sample, budget)
        assert depth is not None
        deeper, proven = depth.value > self._floor(), self._scout.exact
        if not proven and (self._scout.gave_up or (deeper and (not self._trusting or self.target is not None))):
            if vector := self.program.improvement(sample, budget):
                return [vector]
            proven = True
        if deeper:
            self._candidate = Deepest(depth.value, sample)
            self.best = self._candidate if proven else self.best
            self._demand(0)
        return []

    def _measured(self, x: Corner, budget: Budget) -> Depth | None:
        """Return the depth of a point, and hand its dual solution to the boxes."""
        depth = self._depths.at(x, budget)
        if depth is not None and depth.dual not in self._duals:
            self._duals.append(depth.dual)
            self._corners.add_form(depth.dual[1:])
            self._demand(len(self._duals) - 1)
        return depth

    def _sample(self, corner: Corner, depth: int | None) -> Corner:
        """Return a point of finite depth below a corner. A vector that fits a small point cuts off more.

        Samples grow with the reach: to the corner itself, or if its depth is infinite beyond every depth.
        """
        if depth is None:
            *sizes, gain = [max(1, max(row), -min(row)) for row in zip(*self.program.basis)]
            sizes = [size * self._reach // gain + 1 for size in sizes]
            return tuple([size if x is None else min(x, size) for x, size in zip(corner, sizes)])
        if depth <= self._reach:
            return corner
        return tuple([x and (2 * self._reach * x + depth) // (2 * depth) for x in corner])

    def _learn(self, vectors: list[Vector], budget: Budget) -> None:
        self._vectors += vectors
        budget.vectors += len(vectors)
        try:
            for vector in vectors:
                self._boxes_at_news = self._corners.boxes_seen
                self._corners.add_vector(vector)
        except OverflowError:
            self._restart()
