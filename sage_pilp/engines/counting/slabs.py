"""Systems of constraints on integer variables, in a form in which equal systems compare equal."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import gcd
from typing import NamedTuple

from ...kernel.budget import Budget
from ...kernel.forms import Matrix, Vector, dot, image, negated
from ...kernel.lattice import complete, independent
from ...kernel.lp import Tableau
from ...model.constraints import Constraint


class Slab(NamedTuple):
    """``low <= direction . x <= high``, where ``None`` is no bound. The direction is primitive and oriented."""

    direction: Vector
    low: int | None
    high: int | None

    def values(self) -> int | None:
        """Return how many values the direction may take, or ``None`` for infinitely many."""
        return None if self.low is None or self.high is None else self.high - self.low + 1


class Substitution(NamedTuple):
    """The change of variables ``x = origin + y_1 basis[0] + y_2 basis[1] + ...``."""

    origin: Vector
    basis: Matrix

    @staticmethod
    def onto(direction: Vector, value: int) -> Substitution:
        """Return a bijection from Z^(d-1) to the integer points with ``direction . x = value``."""
        step, *basis = complete(direction)[0]
        return Substitution(tuple([value * x for x in step]), basis)

    def of(self, forms: Iterable[Vector]) -> list[Vector]:
        """Return affine forms in ``x`` as forms in ``y``."""
        return [(form[0] + dot(form[1:], self.origin), *image(self.basis, form[1:])) for form in forms]


class System(NamedTuple):
    """The integer points in some slabs, which are sorted and have different directions."""

    dimension: int
    slabs: tuple[Slab, ...]

    @staticmethod
    def of(forms: Iterable[Vector], dimension: int) -> System | None:
        """Return where no affine form is negative, or ``None`` if a constant or two parallel forms rule that out."""
        lows: dict[Vector, int] = {}
        highs: dict[Vector, int] = {}
        for form in forms:
            direction = form[1:]
            g = gcd(*direction)
            if not g:
                if form[0] < 0:
                    return None
            elif next(filter(None, direction)) > 0:
                direction, low = direction if g == 1 else tuple([a // g for a in direction]), -(form[0] // g)
                lows[direction] = max(low, lows.get(direction, low))
            else:
                direction, high = tuple([a // -g for a in direction]), form[0] // g
                highs[direction] = min(high, highs.get(direction, high))
        if any(low > highs.get(direction, low) for direction, low in lows.items()):
            return None
        return System(dimension, tuple([Slab(a, lows.get(a), highs.get(a)) for a in sorted(lows | highs)]))

    def forms(self) -> list[Vector]:
        """Return the affine forms that must not be negative."""
        lower = [(-low, *a) for a, low, _ in self.slabs if low is not None]
        return lower + [(high, *negated(a)) for a, _, high in self.slabs if high is not None]

    def tableau(self) -> Tableau:
        """Return the system as a mixed-integer program."""
        return Tableau([True] * self.dimension, [(form, False) for form in self.forms()])

    def thinnest(self) -> Slab | None:
        """Return the slab with the fewest values among those with two bounds."""
        return min([slab for slab in self.slabs if slab.values()], key=lambda slab: slab.values() or 0, default=None)

    def restricted(self, variables: Sequence[int]) -> System:
        """Return the slabs that have only these variables, as a system in them."""
        others = [j for j in range(self.dimension) if j not in variables]
        kept = [slab for slab in self.slabs if not any([slab.direction[j] for j in others])]
        return System(len(variables), tuple([Slab(tuple([a[j] for j in variables]), lo, hi) for a, lo, hi in kept]))

    def factors(self) -> list[System]:
        """Return the systems in disjoint sets of variables whose product this is, the largest last."""
        groups: list[set[int]] = []
        for slab in self.slabs:
            group = {j for j, a in enumerate(slab.direction) if a}
            groups = [g for g in groups if not g & group] + [group.union(*[g for g in groups if g & group])]
        return [self] if len(groups) < 2 else [self.restricted(sorted(group)) for group in sorted(groups, key=len)]

    def is_bounded(self, lp: Tableau, budget: Budget) -> bool:
        """Return whether the polyhedron is bounded, given its tableau at one of its points.

        If the directions span the space, a ray raises some form and lowers none, so it raises their sum.
        """
        if len(independent([slab.direction for slab in self.slabs], budget)) < self.dimension:
            return False
        return not self.dimension or lp.climb(tuple(map(sum, zip(*self.forms())))[1:], budget) is None


def closed_forms(constraints: Iterable[Constraint], dimension: int) -> list[Vector]:
    """Return forms of full length that are not negative at just the integer points that satisfy the constraints."""
    return [(form[0] - strict, *form[1:], *[0] * (dimension + 1 - len(form))) for form, strict in constraints]


def span(lp: Tableau, direction: Vector, budget: Budget) -> range:
    """Return the integers among the values of a linear form on a polytope, whose tableau is at one of its points."""
    ends = []
    for linear in (negated(direction), direction):
        lp.climb(linear, budget)
        denominator, *point = lp.point()
        ends.append(dot(linear, point) // denominator)
    return range(-ends[0], ends[1] + 1)


def size(values: range) -> int:
    """Return the length of a range of step 1, which ``len`` does only for short ones."""
    return max(values.stop - values.start, 0)
