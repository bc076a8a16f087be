"""Polyhedra with strict inequalities."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import ppl
from sage.geometry.lattice_polytope import LatticePolytopeClass
from sage.geometry.polyhedron.base import Polyhedron_base
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.modules.free_module_element import FreeModuleElement
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from ..kernel.budget import Budget
from ..kernel.forms import coordinates, dot, negated, padded
from ..kernel.lp import Tableau
from ..model.bodies import hull
from ..model.constraints import Constraint, failing
from ..model.normal_form import domain_of
from ..model.problem import Problem, Row, Rows
from ..reading import numbers
from ..reading.plain import plain_matrix
from ..showing import printing
from ..showing.results import rational, sage_vector
from .call import Call
from .value import FIRST_FORMAT, FORMAT, Value


class PartiallyOpenPolyhedron(Value, kind="PartiallyOpenPolyhedron"):
    r"""
    An intersection of closed and open rational half-spaces.

    It holds constraints only, and computes no vertices until you ask for its
    :meth:`closure`. Two of them are equal if they are the same set.

    INPUT:

    - ``ieqs``, ``eqns``, ``strict_ieqs`` -- rows ``[c, a1, ..., ad]`` that mean
      `c + a \cdot x \ge 0`, `= 0` and `> 0`; no rows means the whole space

    - ``ambient_dim`` -- the dimension `d`; by default that of the rows, or 0

    OUTPUT: a polyhedron; ``point in Q`` tests membership

    EXAMPLES::

        sage: from sage_pilp import PartiallyOpenPolyhedron
        sage: Q = PartiallyOpenPolyhedron(ieqs=[[0, 1, 0], [0, 0, 1]], strict_ieqs=[[1, -1, -1]]); Q
        The points (x1, x2) with
            x1 >= 0
            x2 >= 0
            x1 + x2 < 1
        sage: (0, 1/2) in Q, (1/2, 1/2) in Q
        (True, False)
    """

    # The names that it prints, if they are not x1, x2, ...
    _names: tuple[str, ...] | None = None

    def __init__(self, ieqs: Any = (), eqns: Any = (), strict_ieqs: Any = (), ambient_dim: Any = None) -> None:
        d = None if ambient_dim is None else numbers.count(ambient_dim, "ambient_dim")
        found = []
        for name, given in (("ieqs", ieqs), ("eqns", eqns), ("strict_ieqs", strict_ieqs)):
            rows, length = plain_matrix(given) or numbers.matrix(() if given is None else given, name)
            if length is not None and (rows or length):
                d = max(length - 1, 0) if d is None else d
                if length != d + 1:
                    raise ValueError(
                        f"the rows of {name} have length {length}, but the dimension is {d}; "
                        f"give rows [c, a1, ..., ad] of length {d + 1}"
                    )
            found.append(rows)
        self._ieqs, self._eqns, self._strict_ieqs = found
        self._d = d or 0

    @classmethod
    def _of(
        cls,
        constraints: Iterable[Constraint],
        d: int,
        names: tuple[str, ...] | None = None,
        budget: Budget | None = None,
    ) -> PartiallyOpenPolyhedron:
        """Return the set of some constraints. Two opposite ones become an equation."""
        kept = {(padded(f, d + 1), strict): None for f, strict in constraints if any(f[1:]) or f[0] < strict}
        ieqs, eqns, strict_ieqs = [], [], []
        for form, strict in kept:
            if budget is not None:
                budget.tick(1 + d // 10)
            if strict:
                strict_ieqs.append(form)
            elif (negated(form), False) not in kept:
                ieqs.append(form)
            elif form > negated(form):
                eqns.append(form)
        return cls._from_state(tuple(ieqs), tuple(eqns), tuple(strict_ieqs), d, names)

    @classmethod
    def _from_state(cls, *state: Any) -> PartiallyOpenPolyhedron:
        """Take rows that have been read already."""
        self = cls.__new__(cls)
        self._ieqs, self._eqns, self._strict_ieqs, self._d = state[:4]
        self._names = state[4] if state[4:] else None
        return self

    def _rows(self) -> tuple[Rows, Rows, Rows]:
        return self._ieqs, self._eqns, self._strict_ieqs

    def _state(self) -> tuple[Any, ...]:
        return (*self._rows(), self._d, self._names) if self._names else (*self._rows(), self._d)

    def _format(self) -> int:
        return FORMAT if self._names else FIRST_FORMAT

    def _constraints(self) -> tuple[Constraint, ...]:
        return domain_of(Problem(0, self._d, (), (), self._ieqs, self._strict_ieqs, self._eqns)).constraints

    def _tableau(self) -> Tableau:
        return Tableau([False] * self._d, self._constraints(), fineness=2)

    def _relations(self, names: tuple[str, ...]) -> list[printing.Relation]:
        return printing.constraint_relations(self._ieqs, self._strict_ieqs, self._eqns, names)

    def _repr_(self) -> str:
        names = self._names or printing.numbered("x", self._d)
        relations = self._relations(names)
        return (
            f"The points ({', '.join(names)}) with{printing.lines(relations)}" if relations else f"All of R^{self._d}"
        )

    def _latex_(self) -> str:
        names = self._names or printing.numbered("x", self._d)
        return printing.latex_set(names, self._relations(names))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PartiallyOpenPolyhedron) or self._d != other._d:
            return False
        return self._rows() == other._rows() or (self._is_within(other) and other._is_within(self))

    def __hash__(self) -> int:
        return hash((self._kind, self._d))

    def _is_within(self, other: PartiallyOpenPolyhedron) -> bool:
        lp, budget = self._tableau(), Budget()
        lp.feasible(budget)
        for constraint in other._constraints():
            outside = lp.copy()
            outside.add(*failing(constraint))
            if outside.feasible(budget):
                return False
        return True

    def __contains__(self, point: Any) -> bool:
        u = (1, *numbers.vector(point, "point", self._d, f"the polyhedron lies in dimension {self._d}"))
        return (
            all(dot(row, u) >= 0 for row in self._ieqs)
            and all(dot(row, u) > 0 for row in self._strict_ieqs)
            and not any(dot(row, u) for row in self._eqns)
        )

    def ambient_dim(self) -> Integer:
        r"""
        Return the dimension of the surrounding space.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_pilp import PartiallyOpenPolyhedron
            sage: PartiallyOpenPolyhedron(eqns=[[1, 2, 3]]).ambient_dim()
            2
        """
        return Integer(self._d)

    def constraints(self) -> dict[str, list[FreeModuleElement]]:
        r"""
        Return the rows, under the names that the constructor takes.

        OUTPUT: a dictionary with a list of rational vectors under ``"ieqs"``, ``"eqns"`` and ``"strict_ieqs"``

        EXAMPLES::

            sage: from sage_pilp import PartiallyOpenPolyhedron
            sage: PartiallyOpenPolyhedron(strict_ieqs=[[1/2, -1]]).constraints()
            {'eqns': [], 'ieqs': [], 'strict_ieqs': [(1/2, -1)]}
        """
        kinds = {"eqns": self._eqns, "ieqs": self._ieqs, "strict_ieqs": self._strict_ieqs}
        return {name: [sage_vector(row) for row in rows] for name, rows in kinds.items()}

    def is_empty(self, *, time_limit: Any = None, progress: bool | None = None) -> bool:
        r"""
        Return whether it has no point.

        INPUT:

        - ``time_limit``, ``progress`` -- see :ref:`options`

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_pilp import PartiallyOpenPolyhedron
            sage: PartiallyOpenPolyhedron(ieqs=[[0, 1], [0, -1]]).is_empty()
            False
            sage: PartiallyOpenPolyhedron(ieqs=[[0, 1]], strict_ieqs=[[0, -1]]).is_empty()
            True
        """
        with Call(time_limit, progress) as budget:
            return not self._tableau().feasible(budget)

    def an_element(self, *, time_limit: Any = None, progress: bool | None = None) -> FreeModuleElement:
        r"""
        Return one of its points.

        INPUT:

        - ``time_limit``, ``progress`` -- see :ref:`options`

        OUTPUT: a rational vector. If it is empty, raise ``ValueError``.

        EXAMPLES::

            sage: from sage_pilp import PartiallyOpenPolyhedron
            sage: PartiallyOpenPolyhedron(strict_ieqs=[[0, 1], [1, -1]]).an_element()
            (1/2)
        """
        with Call(time_limit, progress) as budget:
            lp = self._tableau()
            if not lp.feasible(budget):
                raise ValueError("the polyhedron is empty, so it has no element; test is_empty() first")
        return sage_vector(coordinates(lp.point()))

    def intersection(self, other: Any) -> PartiallyOpenPolyhedron:
        r"""
        Return the intersection with another polyhedron.

        INPUT:

        - ``other`` -- a partially open, Sage or PPL polyhedron in the same space

        OUTPUT: a :class:`PartiallyOpenPolyhedron`

        EXAMPLES::

            sage: from sage_pilp import PartiallyOpenPolyhedron
            sage: PartiallyOpenPolyhedron(strict_ieqs=[[0, 1]]).intersection(Polyhedron(ieqs=[[2, -1]]))
            The points (x1) with
                x1 <= 2
                x1 > 0
        """
        other = read_polyhedron(other, "other", self._d, f"this polyhedron lies in dimension {self._d}")
        ieqs, eqns, strict_ieqs = (mine + theirs for mine, theirs in zip(self._rows(), other._rows()))
        return self._from_state(ieqs, eqns, strict_ieqs, self._d, self._names or other._names)

    def closure(self) -> Polyhedron_base:
        r"""
        Return its topological closure.

        OUTPUT: a Sage ``Polyhedron`` over ``QQ``, which lists its vertices

        EXAMPLES::

            sage: from sage_pilp import PartiallyOpenPolyhedron
            sage: PartiallyOpenPolyhedron(strict_ieqs=[[0, 1], [1, -1]]).closure()
            A 1-dimensional polyhedron in QQ^1 defined as the convex hull of 2 vertices
            sage: PartiallyOpenPolyhedron(strict_ieqs=[[0, 1], [0, -1]]).closure()
            The empty polyhedron in QQ^1
        """
        if self.is_empty():
            return Polyhedron(ambient_dim=self._d, base_ring=QQ)
        # The row 1 >= 0 keeps Sage from reading "no rows" as "no points".
        ieqs = [padded((1,), self._d + 1), *self._ieqs, *self._strict_ieqs]
        return Polyhedron(ieqs=_over_QQ(ieqs), eqns=_over_QQ(self._eqns), ambient_dim=self._d, base_ring=QQ)


def _over_QQ(rows: Iterable[Row]) -> list[list[Any]]:
    return [[rational(x) for x in row] for row in rows]


def read_polyhedron(
    item: Any, name: str, d: int | None = None, reason: str = "", budget: Budget | None = None
) -> PartiallyOpenPolyhedron:
    """Read any kind of polyhedron, of dimension ``d`` if that is given. Then ``None`` is the whole space."""
    if isinstance(item, PartiallyOpenPolyhedron):
        Q = item
    elif item is None and d is not None:
        Q = PartiallyOpenPolyhedron(ambient_dim=d)
    elif isinstance(item, Polyhedron_base):
        Q = _from_sage(item, name, budget)
    elif isinstance(item, (ppl.C_Polyhedron, ppl.NNC_Polyhedron)):
        Q = _from_ppl(item, budget or Budget())
    elif isinstance(item, LatticePolytopeClass):
        Q = _from_vertices(numbers.matrix(list(item.vertices()), name)[0], int(item.lattice_dim()), budget or Budget())
    else:
        raise TypeError(
            f"{name} is {numbers.quoted(item)}, which is not a polyhedron; "
            "give a PartiallyOpenPolyhedron, a Sage Polyhedron or a PPL polyhedron"
        )
    if d is not None and Q._d != d:
        raise ValueError(f"{name} lies in dimension {Q._d}, but {reason}; give a polyhedron in dimension {d}")
    return Q


def read_body(item: Any, name: str, budget: Budget) -> PartiallyOpenPolyhedron:
    """Read a polyhedron that stands for itself, and so may be a list of vertices.

    For a domain such a list is refused, since it could as well hold inequalities.
    """
    kinds = (PartiallyOpenPolyhedron, Polyhedron_base, ppl.C_Polyhedron, ppl.NNC_Polyhedron, LatticePolytopeClass)
    if isinstance(item, (*kinds, str)) or not isinstance(item, Iterable):
        return read_polyhedron(item, name, budget=budget)
    points, d = numbers.matrix(item, name, budget)
    return _from_vertices(points, d or 0, budget)


def _from_vertices(points: Rows, d: int, budget: Budget) -> PartiallyOpenPolyhedron:
    ieqs, eqns = hull(points, d, budget) if points else ([padded((-1,), d + 1)], [])
    return PartiallyOpenPolyhedron._from_state(tuple(ieqs), tuple(eqns), (), d)


def _from_sage(P: Any, name: str, budget: Budget | None) -> PartiallyOpenPolyhedron:
    if not P.base_ring().is_exact():
        raise ValueError(
            f"{name} is a polyhedron over the inexact {P.base_ring()}, so its constraints have been rounded; "
            "build it from integers and fractions, with base_ring=QQ"
        )
    d = int(P.ambient_dim())
    if P.is_empty():
        return PartiallyOpenPolyhedron([padded((-1,), d + 1)])
    ieqs, eqns = (
        numbers.matrix([row.vector() for row in getattr(P, kind)()], f"{name}.{kind}()", budget)[0]
        for kind in ("inequalities", "equations")
    )
    return PartiallyOpenPolyhedron._from_state(ieqs, eqns, (), d)


def _from_ppl(P: Any, budget: Budget) -> PartiallyOpenPolyhedron:
    d = int(P.space_dimension())
    ieqs: list[Row] = []
    eqns: list[Row] = []
    strict_ieqs: list[Row] = []
    for c in P.constraints():
        budget.tick(d)
        row = padded(tuple(map(int, (c.inhomogeneous_term(), *c.coefficients()))), d + 1)
        (eqns if c.is_equality() else strict_ieqs if c.is_strict_inequality() else ieqs).append(row)
    return PartiallyOpenPolyhedron(ieqs, eqns, strict_ieqs, d)
