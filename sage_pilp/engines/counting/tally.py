"""The number of integer points in many polyhedra together: simplify each, then walk it or take its cones."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from ...kernel.budget import Budget
from ...kernel.mip import find_point
from ...model.constraints import Constraint
from ...tuning.counting import CHEAP_WALK, FEW_SLICES, MOST_UNDECIDED, MOST_WAITING
from .cones import ConeSum
from .polygons import polygon_count
from .slabs import Substitution, System, closed_forms, size
from .walk import Axis, Walk, axes


class Tally:
    """A running sum of counts. Cones are kept until :meth:`total`, so that similar polyhedra share the work."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.counted = 0
        self.cones = ConeSum()
        # For each dimension, the bounded systems that are still to be counted, and how many times.
        self.waiting: dict[int, Counter[System]] = {}
        # Polytopes that are cheaper to walk one by one, but may be cheaper by their cones together.
        self.undecided_walks: dict[Walk, int] = {}
        self.undecided_cones = ConeSum()

    def add(self, constraints: Iterable[Constraint], dimension: int) -> bool:
        """Add the integer points of a polyhedron. If they are infinitely many, add nothing and return ``False``.

        An unbounded rational polyhedron has an integer ray, so it has no integer point or infinitely many.
        """
        system = System.of(closed_forms(constraints, dimension), dimension)
        if system is None:
            return True
        lp = system.tableau()
        if not lp.feasible(self.budget):
            return True
        if not system.is_bounded(lp, self.budget):
            return find_point(lp, self.budget) is None
        self._wait(system, 1)
        return True

    def total(self) -> int:
        """Return the sum of the counts."""
        while self.waiting:
            crowded = sum(map(len, self.waiting.values())) > MOST_WAITING
            dimension = min(self.waiting) if crowded else max(self.waiting)
            system, weight = self.waiting[dimension].popitem()
            if not self.waiting[dimension]:
                del self.waiting[dimension]
            self.budget.tick(10 + dimension * len(system.slabs))
            self._reduce(system, weight)
        self._decide()
        return self.counted + self.cones.total(self.budget)

    def _wait(self, system: System | None, weight: int) -> None:
        """Queue a system that has no ray, whether or not it has a point. Slices and factors of it have none either."""
        if system is not None and weight:
            self.waiting.setdefault(system.dimension, Counter())[system] += weight

    def _reduce(self, system: System, weight: int) -> None:
        """Count a system, or replace it by smaller ones, in the cheapest way that applies."""
        if system.dimension < 2:
            self.counted += weight * (system.slabs[0].values() or 0 if system.dimension else 1)
        elif system.dimension == 2:
            self.counted += weight * polygon_count(system.forms())
        elif not (self._drop_floor(system, weight) or self._factor(system, weight) or self._cut_slab(system, weight)):
            self._measure(system, weight)

    def _drop_floor(self, system: System, weight: int) -> bool:
        """Drop a variable that has ``k`` values whatever the others are.

        That is so if it occurs in one slab only, with a coefficient ``a``, and the slab has ``k |a|`` values.
        """
        for j in range(system.dimension):
            slab, *others = [slab for slab in system.slabs if slab.direction[j]]
            values = slab.values()
            if not others and values and not values % slab.direction[j]:
                rest = system.restricted([i for i in range(system.dimension) if i != j])
                self._wait(rest, weight * values // abs(slab.direction[j]))
                return True
        return False

    def _factor(self, system: System, weight: int) -> bool:
        """Count all factors of a product but the largest, whose weight they are."""
        *others, largest = system.factors()
        for factor in others:
            apart = Tally(self.budget)
            apart._wait(factor, weight)
            weight = apart.total()
        if others:
            self._wait(largest, weight)
        return bool(others)

    def _cut_slab(self, system: System, weight: int) -> bool:
        """Solve an equation, or cut a slab with few values into equations."""
        slab = system.thinnest()
        if slab is None or slab.low is None or slab.high is None or slab.high - slab.low >= FEW_SLICES:
            return False
        self._slice(system, Axis(slab.direction, range(slab.low, slab.high + 1)), weight)
        return True

    def _slice(self, system: System, axis: Axis, weight: int) -> None:
        forms = system.forms()
        for value in axis.values:
            self.budget.tick(len(forms) * system.dimension)
            self._wait(System.of(Substitution.onto(axis.direction, value).of(forms), system.dimension - 1), weight)

    def _measure(self, system: System, weight: int) -> None:
        """Walk a small polytope, slice a flat one, and take the vertex cones of any other."""
        lp = system.tableau()
        if not lp.feasible(self.budget):
            return
        box = axes(lp, system.dimension, self.budget)
        walk = Walk(system, box)
        if walk.cost() <= CHEAP_WALK:
            self.counted += weight * walk.count(self.budget)
        elif size(box[0].values) <= FEW_SLICES:
            self._slice(system, box[0], weight)
        else:
            cones = ConeSum.of(system.forms(), system.dimension, weight, self.budget)
            if self.cones.extra_cost(cones, self.budget) < walk.cost():
                self.cones.absorb(cones)
                return
            self.undecided_walks[walk] = weight
            self.undecided_cones.absorb(cones)
            if len(self.undecided_walks) > MOST_UNDECIDED:
                self._decide()

    def _decide(self) -> None:
        """Walk all undecided polytopes, or take the cones of all."""
        walks, cones = self.undecided_walks, self.undecided_cones
        self.undecided_walks, self.undecided_cones = {}, ConeSum()
        if self.cones.extra_cost(cones, self.budget) < sum(walk.cost() for walk in walks):
            self.cones.absorb(cones)
        else:
            self.counted += sum(weight * walk.count(self.budget) for walk, weight in walks.items())


def count(constraints: Iterable[Constraint], dimension: int, budget: Budget) -> int | None:
    """Return the number of integer points of a polyhedron, or ``None`` if they are infinitely many."""
    tally = Tally(budget)
    return tally.total() if tally.add(constraints, dimension) else None
