"""A family of integer programs in which the right-hand side moves freely, told by a lattice.

The program at a point ``x >= 0`` of Z^k is to maximise the *gain* ``c g`` over the integer ``g`` with ``A g <= x``.
All that matters of ``A`` and ``c`` is the lattice of the *vectors* ``(A g, c g)``. A vector *fits* ``x`` if
``A g <= x``, and ``x`` is *optimal* if no vector of positive gain fits it. The *depth* of ``x`` is the value of the
linear program. Wanted is the greatest depth of an optimal point; ``doc/algorithms/lattice_programs.rst`` says why.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ...kernel.budget import Budget
from ...kernel.forms import Vector, combination, dot, mix, negated, primitive, unit
from ...kernel.lattice import reduced
from ...kernel.lp import Tableau
from ...kernel.mip import integer_point

# A point of which a coordinate is ``None`` if it may be as large as one likes.
Corner = tuple[int | None, ...]


class LatticeProgram(NamedTuple):
    """A reduced basis of vectors, each with its gain last; the gain is a non-negative combination of the others.

    With ``shift`` 1 in place of 0, depths are measured at ``x + (1, ..., 1)``: the limit of the real right-hand
    sides that round down to ``x``. ``skew`` is about the ratio of the longest vector of the basis to the shortest.
    """

    basis: list[Vector]
    shift: int
    skew: int

    @property
    def k(self) -> int:
        """The number of coordinates of a point."""
        return len(self.basis[0]) - 1

    def improvement(self, x: Corner, budget: Budget) -> Vector | None:
        """Return a vector of positive gain that fits ``x``, or ``None`` if ``x`` is optimal. This is exact."""
        *rows, gain = zip(*self.basis)
        bounded = [j for j, value in enumerate(x) if value is not None]
        A, b = [rows[j] for j in bounded] + [negated(gain)], [x[j] or 0 for j in bounded] + [-1]
        factors = integer_point(A, b, len(self.basis), budget)
        return None if factors is None else combination(factors, self.basis)


def lattice_program(basis: Sequence[Vector], weights: Sequence[int], shift: int, budget: Budget) -> LatticeProgram:
    """Return the program of a basis, which is reduced for a norm that gives the first coordinates these weights."""
    metric = [mix(w, unit(len(weights), j), 0, ()) for j, w in enumerate(weights)]
    basis = reduced(basis, metric, budget)
    lengths = [max([w * abs(x) for w, x in zip(weights, v)]) for v in basis]
    return LatticeProgram(basis, shift, max(lengths) // min(lengths))


class Depth(NamedTuple):
    """The depth of a point, and a solution ``y >= 0`` of the dual program that has this value there.

    ``dual`` is homogeneous, ``(D, D y)``. At every other point, its value bounds the depth from above.
    """

    value: Fraction
    dual: Vector


class Depths:
    """The dual linear program: ``y >= 0`` with ``y A = c``. It keeps its last basis as a start for the next point."""

    def __init__(self, program: LatticeProgram) -> None:
        k, self._shift = program.k, program.shift
        self._lp = Tableau([False] * k, [(unit(k + 1, j + 1), False) for j in range(k)])
        for *slacks, gain in program.basis:
            self._lp.add((-gain, *slacks))
            self._lp.add((gain, *negated(slacks)))

    def at(self, x: Corner, budget: Budget) -> Depth | None:
        """Return the depth of a point, or ``None`` if it is infinite."""
        self._lp.feasible(budget)
        lp = self._lp
        if None in x:
            lp = lp.copy()
            for j in [j for j, value in enumerate(x) if value is None]:
                lp.fix(j, 0)
            if not lp.feasible(budget):
                return None
        finite = [0 if value is None else value + self._shift for value in x]
        lp.climb(negated(finite), budget)
        dual = primitive(lp.point())
        return Depth(Fraction(dot(dual[1:], finite), dual[0]), dual)
