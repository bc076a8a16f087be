"""Counterexamples, and witnesses of suprema."""

from __future__ import annotations

from fractions import Fraction
from math import ceil
from typing import Any

from ..kernel.budget import Budget
from ..kernel.forms import dot
from ..model.problem import Number, Problem, Row, Rows, Supremum
from ..reading import numbers
from ..reading.options import window as read_window
from ..showing import plots, printing
from ..showing.results import rational, sage_vector
from .value import Value


class Counterexample(Value, kind="Counterexample"):
    r"""
    Parameters in the domain of a sentence at which there is no integer solution.

    Index it by a parameter, or by its name, to get its value.

    EXAMPLES::

        sage: from sage_pilp.examples import coins
        sage: found = coins([6, 9, 20], 43).counterexample(); found
        No integer solution at t = 43
        sage: found['t']
        43
    """

    def __init__(self, A: Rows, n: int, b: Row, names: tuple[str, ...], parameters: Row) -> None:
        self._A, self._n, self._b, self._names, self._parameters = A, n, b, names, parameters

    def _state(self) -> tuple[Any, ...]:
        return self._A, self._n, self._b, self._names, self._parameters

    def _repr_(self) -> str:
        values = ", ".join(f"{name} = {rational(x)}" for name, x in zip(self._names, self._parameters))
        return f"No integer solution at {values}" if values else "No integer solution"

    def _latex_(self) -> str:
        values = [
            f"{printing.latex_name(k)} = {printing.latex_number(x)}" for k, x in zip(self._names, self._parameters)
        ]
        where = r" \quad\text{at}\quad " + r",\; ".join(values) if values else ""
        return rf"P_b \cap \mathbb{{Z}}^{{{self._n}}} = \emptyset{where}"

    def __getitem__(self, parameter: Any) -> Any:
        if str(parameter) not in self._names:
            raise KeyError(f"{parameter} is not a parameter; give one of {', '.join(self._names)}, or use .parameters")
        return rational(self._parameters[self._names.index(str(parameter))])

    @property
    def b(self) -> Any:
        r"""
        The right-hand side, for which `A x \le b` has no integer solution.

        EXAMPLES::

            sage: from sage_pilp.examples import coins
            sage: coins([6, 9, 20], 43).counterexample().b
            (0, 0, 0, 43, -43)
        """
        return sage_vector(self._b)

    @property
    def parameters(self) -> Any:
        r"""
        The parameters `u`; for a sentence ``PILPSentence(A, Q, p)`` they are `(b, z)`.

        EXAMPLES::

            sage: from sage_pilp.examples import coins
            sage: coins([6, 9, 20], 43).counterexample().parameters
            (43)
        """
        return sage_vector(self._parameters)

    def plot(self, window: Any = None, **options: Any) -> Any:
        r"""
        Draw `P_b` as a lattice-free body.

        There must be two unknowns, or two that are left once the equations are solved.

        INPUT:

        - ``window`` -- ``(xmin, xmax, ymin, ymax)``; by default it fits the vertices

        EXAMPLES::

            sage: from sage_pilp.examples import coins
            sage: coins([6, 9, 20], 43).counterexample().plot()
            Graphics object consisting of ... graphics primitives
        """
        return plots.lattice_free(
            self._A, self._n, self._b, None if window is None else read_window(window), options, Budget()
        )


class Witness(Value, kind="Witness"):
    r"""
    Counterexamples, or right-hand sides, that reach a supremum or come arbitrarily close.

    EXAMPLES:

    The gap of `\max x`, `x \le b` is 1, and no `b` reaches it::

        sage: from sage_pilp import ParametricPolyhedron
        sage: gap, witness = ParametricPolyhedron([[1]]).max_gap([1], certificate=True)
        sage: witness
        The supremum 1, approached as b tends to (1)
    """

    def __init__(self, value: Number | None, rise: Number, u: Row, du: Row, b: Row, db: Row) -> None:
        # Along ``u + t du`` the right-hand side is ``b + t db``, and the objective grows by ``t * rise``.
        self._value, self._rise, self._u, self._du, self._b, self._db = value, rise, u, du, b, db

    @classmethod
    def _of(cls, family: Problem, objective: Row, found: Supremum) -> Witness:
        """Keep the parameters of ``family``, which come first in ``found``."""
        assert found.point is not None and found.direction is not None
        point, rise = found.point, dot(objective, found.direction)
        if found.value is None:
            # Start where the objective is no longer negative.
            steps = max(0, -(dot(objective, point) // rise))
            point = tuple([x + steps * v for x, v in zip(point, found.direction)])
        u, du = point[: family.d], found.direction[: family.d]
        b, db = (tuple([dot(row, v) for row in family.rhs]) for v in ((1, *u), (0, *du)))
        return cls(found.value, rise, u, du, b, db)

    def _state(self) -> tuple[Any, ...]:
        return self._value, self._rise, self._u, self._du, self._b, self._db

    def _repr_(self) -> str:
        if self._value is None:
            return f"The supremum +Infinity, approached along b = {sage_vector(self._b)} + k*{sage_vector(self._db)}"
        how = "attained at b =" if self.attained else "approached as b tends to"
        return f"The supremum {rational(self._value)}, {how} {sage_vector(self._limit())}"

    def _latex_(self) -> str:
        if self._value is None:
            ray = f"{printing.latex_vector(self._b)} + k {printing.latex_vector(self._db)}"
            return rf"\sup = +\infty \quad\text{{along}}\quad b = {ray}"
        how = r"\text{at}\quad b =" if self.attained else r"\text{as}\quad b \to"
        return rf"\sup = {printing.latex_number(self._value)} \quad{how} {printing.latex_vector(self._limit())}"

    def _limit(self) -> list[Number]:
        return [x + v for x, v in zip(self._b, self._db)]

    @property
    def attained(self) -> bool:
        r"""
        Whether the supremum is a maximum.

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: P = ParametricPolyhedron([[3]])
            sage: [(gap, witness.attained) for gap, witness in
            ....:  (P.max_gap([1], integral=flag, certificate=True) for flag in (False, True))]
            [(1, False), (2/3, True)]
        """
        return not self._rise

    def rhs(self, epsilon: Any = None) -> Any:
        r"""
        Return a right-hand side `b` whose value is within ``epsilon`` of the supremum.

        If the supremum is attained, `b` attains it and ``epsilon`` may be left out.
        If it is infinite, the value at `b` exceeds ``1/epsilon``.

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: gap, witness = ParametricPolyhedron([[1]]).max_gap([1], certificate=True)
            sage: b, = witness.rhs(1/1000)
            sage: b - floor(b) > gap - 1/1000
            True
        """
        t = self._position(epsilon)
        return sage_vector([x + t * v for x, v in zip(self._b, self._db)])

    def parameters(self, epsilon: Any = None) -> Any:
        r"""
        Return the parameters that give :meth:`rhs`.

        EXAMPLES::

            sage: from sage_pilp.examples import coins
            sage: coins([6, 9, 20], 0).supremum([1], certificate=True)[1].parameters()
            (43)
        """
        t = self._position(epsilon)
        return sage_vector([x + t * v for x, v in zip(self._u, self._du)])

    def _position(self, epsilon: Any) -> Number:
        size = 0 if epsilon is None else numbers.number(epsilon, "epsilon")
        if size < 0 or not (size or self.attained):
            cause = "which is negative" if size else "but the supremum is not attained"
            raise ValueError(f"epsilon is {numbers.quoted(epsilon)}, {cause}; give a positive rational")
        if self.attained:
            return 0
        if self._value is None:
            return ceil(Fraction(1, size) / self._rise) + 1
        return 1 - Fraction(1, self._rise // size + 1)
