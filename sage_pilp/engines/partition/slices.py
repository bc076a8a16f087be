"""The recursion behind Theorem 4.1: choose a direction by ``b``, and slice along it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...kernel.budget import Budget
from ...kernel.forms import Matrix, Vector, combination, dot, identity, image, mix, negated
from ...kernel.lattice import complete, reduced
from ...kernel.lp import Tableau
from ...model.constraints import Quotient
from ...model.normal_form import substituted
from ...search.splits import sometimes_least
from ...tuning.partition import FEW_PAIRS
from ..width.triples import (
    Functional,
    added,
    composed,
    direction_of,
    has_finite_width,
    inner_ray,
    most_pairs,
    width_triples,
)


def hyperplanes(n: int) -> int:
    """Return how many consecutive lattice hyperplanes Lemma 2.2 needs: one more than the floor of a flatness bound.

    The bounds are 1 + 2/sqrt(3) in the plane (Hurkens), 3.972 in space (Averkov, Codenotti,
    Macchia and Santos), and n^2 in general (John's ellipsoid, with Banaszczyk's bound).
    """
    return {2: 3, 3: 4}.get(n, n * n + 1)


class Option(NamedTuple):
    """One way to go on, to be taken where its :meth:`key` is the first least one in the order of the options.

    With ``t = floor(depth(b))``, the first coordinate is ``-t``, ``1 - t``, ... Along a width
    direction it ends at ``top(b)``. Along a ray there is no top, and ``-t`` is the only value.
    """

    depth: Functional
    top: Functional | None

    def key(self) -> Functional:
        """Return the width, or along a ray the depth."""
        return self.depth if self.top is None else added(self.depth, self.top)


class Family:
    """The polyhedra ``A x <= b`` for a matrix of full column rank, with their slices as they are needed."""

    def __init__(self, A: Matrix, n: int) -> None:
        self.A, self.n = A, n
        self._options: list[tuple[Option, Functional]] | None = None
        self._slices: dict[Vector | None, tuple[list[Vector], Family]] = {}

    def options(self, budget: Budget, b: Sequence[int] | None = None) -> list[tuple[Option, Functional]]:
        """Return the options with their keys; given ``b``, perhaps only some that include the one to take.

        They are the width triples; or, on a line or at infinite width, the rows that say how
        far to go along a ray.
        """
        if self._options is not None:
            return self._options
        if self.n > 1 and has_finite_width(self.A, self.n, budget):
            b = b if most_pairs(self.A, self.n) > FEW_PAIRS else None
            options = [Option(*triple[:2]) for triple in width_triples(self.A, self.n, budget, b)]
        else:
            b, speeds = None, image(self.A, self.slice(None, budget)[0][0])
            options = sorted(Option((-speed, ((i, 1),)), None) for i, speed in enumerate(speeds) if speed < 0)
        keyed = [(option, option.key()) for option in options]
        if b is None:
            self._options = keyed
        return keyed

    def slice(self, top: Functional | None, budget: Budget) -> tuple[list[Vector], Family]:
        """Return, for the options with this top, a basis that starts with the step between slices, and their family.

        After a ray, all other coordinates are 0, so the slice is a point.
        """
        c = None if top is None else direction_of(top, self.A)
        if c not in self._slices:
            if c is None:
                rows = self.A if self.n > 1 else [next(filter(any, self.A))]
                basis, inner = complete(inner_ray(rows, self.n, budget), budget)[1], Family([()] * len(self.A), 0)
            else:
                step, *rest = complete(c, budget)[0]
                rest = reduced(rest, self.A, budget)
                basis, inner = [step, *rest], Family([image(rest, a) for a in self.A], self.n - 1)
            self._slices[c] = basis, inner
        return self._slices[c]

    def count(self, option: Option) -> int:
        """Return the most slices to look at."""
        return 1 if option.top is None else hyperplanes(self.n)

    def choose(self, b: Sequence[int], D: int, budget: Budget) -> tuple[Option, Family, list[Vector]]:
        """At ``b / D``, return the option, the family of the slices, and their right-hand sides times ``D``."""
        options = self.options(budget, b)
        budget.tick(10 + len(options))
        chosen, least, below = options[0][0], 1, 0
        for option, (den, terms) in options:
            value = sum([y * b[row] for row, y in terms])
            if value * below < least * den:
                chosen, least, below = option, value, den
        basis, inner = self.slice(chosen.top, budget)
        first = -_floor(chosen.depth, b, D)
        end = first + self.count(chosen)
        if chosen.top is not None:
            end = min(end, _floor(chosen.top, b, D) + 1)
        column = image(self.A, basis[0])
        return chosen, inner, [mix(1, b, -D * x, column) for x in range(first, end)]

    def has_point(self, b: Sequence[int], budget: Budget) -> bool:
        """Return whether one of the candidates for ``b`` is a solution."""
        if not self.n:
            return all([x >= 0 for x in b])
        _, inner, slices = self.choose(b, 1, budget)
        return any(inner.has_point(rhs, budget) for rhs in slices)


class Slice(NamedTuple):
    """The points ``origin + y . basis`` with ``family.A y <= rhs``, where ``origin`` and ``rhs`` are forms."""

    family: Family
    rhs: list[Quotient]
    origin: list[Vector]
    basis: list[Vector]

    @classmethod
    def whole(cls, family: Family, rhs: list[Quotient]) -> Slice:
        """Return the polyhedron itself."""
        return cls(family, rhs, [(0,)] * family.n, identity(family.n))

    def at(self, functional: Functional) -> Quotient:
        """Return a function of the right-hand side in terms of the variables."""
        return composed(functional, self.rhs)

    def keys(self, budget: Budget) -> dict[Option, Quotient]:
        """Return every option, in order, with its key in terms of the variables."""
        keys = {}
        for option, key in self.family.options(budget):
            budget.tick(10)
            keys[option] = self.at(key)
        return keys

    def live_keys(self, lp: Tableau, budget: Budget) -> dict[Option, Quotient]:
        """Return those :meth:`keys` that are the first least one somewhere on the relaxation of ``lp``."""
        items = list(self.keys(budget).items())
        return dict(items[i] for i in sometimes_least(lp, [key for _, key in items], budget))

    def inner(self, option: Option, position: Vector, budget: Budget) -> Slice:
        """Return the slice on which the first coordinate is the form ``position``."""
        basis, family = self.family.slice(option.top, budget)
        step, *rest = [combination(v, self.basis) for v in basis]
        rhs = [substituted(b, [dot(a, basis[0])], [position]) for a, b in zip(self.family.A, self.rhs)]
        return Slice(family, rhs, [mix(1, z, x, position) for z, x in zip(self.origin, step)], rest)


def position(j: int, t: Vector) -> Vector:
    """Return the form ``j - t``."""
    return (j - t[0], *negated(t[1:]))


def _floor(functional: Functional, b: Sequence[int], D: int) -> int:
    return sum([y * b[i] for i, y in functional[1]]) // (functional[0] * D)
