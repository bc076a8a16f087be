"""The recursion behind Theorem 4.1: choose a direction by ``b``, and slice along it."""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd, lcm
from typing import NamedTuple

from ...kernel.budget import Budget
from ...kernel.forms import Matrix, Vector, combination, dot, identity, image, mix, negated
from ...kernel.lattice import complete, reduced
from ..normal_form import Quotient, substituted
from ..width.triples import Functional, inner_ray, width_triples


def hyperplanes(n: int) -> int:
    """Return how many consecutive lattice hyperplanes Lemma 2.2 needs: one more than the floor of a flatness bound.

    The bounds are 1 + 2/sqrt(3) in the plane (Hurkens), 3.972 in space (Averkov, Codenotti,
    Macchia and Santos), and n^2 in general (John's ellipsoid, with Banaszczyk's bound).
    """
    return {2: 3, 3: 4}.get(n, n * n + 1)


class Option(NamedTuple):
    """One way to go on, to be taken where its ``key`` is the first least one.

    With ``t = floor(depth(b))``, the first coordinate is ``-t``, ``1 - t``, ... Along a width
    direction ``c`` it ends at ``top(b)``. Along a ray, ``-t`` is the only value.
    """

    key: Functional
    depth: Functional
    top: Functional | None
    c: Vector


class Family:
    """The polyhedra ``A x <= b`` for a matrix of full column rank, with their slices as they are needed."""

    def __init__(self, A: Matrix, n: int) -> None:
        self.A, self.n = A, n
        self._options: list[Option] | None = None
        self._slices: dict[Vector, tuple[list[Vector], Family]] = {}

    def options(self, budget: Budget) -> list[Option]:
        """Return the width triples; or, on a line or at infinite width, the rows that say how far to go along a ray."""
        if self._options is None:
            ray = inner_ray(self.A, self.n, budget) or ((1,) if self.n == 1 else None)
            if ray is None:
                self._options = [
                    Option(t.width(), (t.lower[0], tuple([(i, -y) for i, y in t.lower[1]])), t.upper, t.c)
                    for t in width_triples(self.A, self.n, budget)
                ]
            else:
                depths = [(-speed, ((i, 1),)) for i, speed in enumerate(image(self.A, ray)) if speed < 0]
                self._options = [Option(depth, depth, None, ray) for depth in depths]
        return self._options

    def slice(self, option: Option, budget: Budget) -> tuple[list[Vector], Family]:
        """Return a basis whose first vector steps from slice to slice, and the family of the slices.

        After a ray, all other coordinates are 0, so the slice is a point.
        """
        if option.c not in self._slices:
            if option.top is None:
                basis, inner = complete(option.c)[1], Family([()] * len(self.A), 0)
            else:
                step, *rest = complete(option.c)[0]
                rest = reduced(rest, self.A, budget)
                basis, inner = [step, *rest], Family([image(rest, a) for a in self.A], self.n - 1)
            self._slices[option.c] = basis, inner
        return self._slices[option.c]

    def count(self, option: Option) -> int:
        """Return the most slices to look at."""
        return 1 if option.top is None else hyperplanes(self.n)

    def choose(self, b: Sequence[int], D: int, budget: Budget) -> tuple[int, Family, list[Vector]]:
        """At ``b / D``, return the index of the option, the family of the slices, and their right-hand sides times D."""
        options = self.options(budget)
        budget.tick(10 + len(options))
        index, least, below = 0, 0, 0
        for i, ((den, terms), *_) in enumerate(options):
            value = sum([y * b[row] for row, y in terms])
            if not i or value * below < least * den:
                index, least, below = i, value, den
        option = options[index]
        basis, inner = self.slice(option, budget)
        first = -_floor(option.depth, b, D)
        end = first + self.count(option)
        if option.top is not None:
            end = min(end, _floor(option.top, b, D) + 1)
        column = image(self.A, basis[0])
        return index, inner, [mix(1, b, -D * x, column) for x in range(first, end)]

    def has_point(self, b: Sequence[int], budget: Budget) -> bool:
        """Return whether one of the candidates for ``b`` is a solution."""
        if not self.n:
            return all([x >= 0 for x in b])
        _, inner, slices = self.choose(b, 1, budget)
        return any(inner.has_point(rhs, budget) for rhs in slices)


class Slice(NamedTuple):
    """The points ``origin + y . basis`` with ``family.A y <= rhs``, where ``origin`` and ``rhs`` depend on variables."""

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
        den, terms = functional
        D = lcm(*[self.rhs[i][0] for i, _ in terms])
        form: Vector = (0,)
        for i, y in terms:
            form = mix(1, form, y * (D // self.rhs[i][0]), self.rhs[i][1])
        g = gcd(den * D, *form)
        return den * D // g, tuple([x // g for x in form])

    def inner(self, option: Option, position: Vector, budget: Budget) -> Slice:
        """Return the slice on which the first coordinate is the form ``position``."""
        basis, family = self.family.slice(option, budget)
        step, *rest = [combination(v, self.basis) for v in basis]
        rhs = [substituted(b, [dot(a, basis[0])], [position]) for a, b in zip(self.family.A, self.rhs)]
        return Slice(family, rhs, [mix(1, z, x, position) for z, x in zip(self.origin, step)], rest)


def position(j: int, t: Vector) -> Vector:
    """Return the form ``j - t``."""
    return (j - t[0], *negated(t[1:]))


def _floor(functional: Functional, b: Sequence[int], D: int) -> int:
    return sum([y * b[i] for i, y in functional[1]]) // (functional[0] * D)
