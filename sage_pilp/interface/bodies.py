"""A user's polytope and lattice, as a body on Z^n; and the way back."""

from __future__ import annotations

from typing import Any, NamedTuple

from sage.modules.free_module import FreeModule_generic
from sage.rings.integer_ring import ZZ

from ..kernel.budget import Budget
from ..kernel.forms import Vector, coordinates, dot, identity, negated
from ..kernel.lp import Tableau
from ..kernel.shape import shape
from ..model.bodies import Lattice
from ..model.constraints import Constraint
from ..model.problem import Number, Row, Rows
from ..reading import numbers
from .polyhedron import PartiallyOpenPolyhedron


def read_lattice(lattice: Any, d: int, budget: Budget) -> Rows | None:
    """Read the generators of a lattice in R^d, from rows or a module over ``ZZ``. ``None`` stays."""
    if lattice is None:
        return None
    if isinstance(lattice, FreeModule_generic):
        if lattice.base_ring() is not ZZ:
            raise ValueError(f"lattice is a module over {lattice.base_ring()}; give one over ZZ, or its generators")
        lattice = lattice.basis_matrix()
    rows, columns = numbers.matrix(lattice, "lattice", budget)
    if columns not in (None, d):
        raise ValueError(
            f"the rows of lattice have length {columns}, but the polyhedron lies in dimension {d}; "
            f"give each generator as a row of length {d}"
        )
    return rows


def in_lattice(
    Q: PartiallyOpenPolyhedron, lp: Tableau, lattice: Lattice, name: str, budget: Budget
) -> tuple[list[Constraint], Row]:
    """Return ``Q`` in the coordinates of a lattice, and the point that is their origin. ``lp`` stands at it."""
    if not lattice.holds_directions_of(lp, budget):
        raise ValueError(
            f"{name} lies in no translate of the span of lattice, which has rank {len(lattice.rows)}; "
            "give generators that span all its directions"
        )
    # At full rank nothing needs to move, and the numbers stay short.
    origin: Row = (0,) * Q._d if len(lattice.rows) == Q._d else coordinates(lp.point())
    return lattice.pulled_back(Q._constraints(), origin, budget), origin


class Body(NamedTuple):
    """A polyhedron of full dimension on Z^n: the points ``y`` at which the ``forms`` are not negative.

    ``interior`` stands at its interior point ``inside``. To the user, ``y`` is ``origin + lattice.vector(y)``,
    or itself without a lattice.
    """

    forms: list[Vector]
    interior: Tableau
    inside: Vector
    lattice: Lattice | None
    origin: Row

    @classmethod
    def of(cls, Q: PartiallyOpenPolyhedron, generators: Rows | None, budget: Budget) -> Body:
        """Return the closure of ``Q`` on the lattice of some generators, unless it is too flat to cover."""
        constraints, n, lattice = list(Q._constraints()), Q._d, None
        origin: Row = (0,) * Q._d
        if generators is not None:
            lattice, lp = Lattice.generated_by(generators, Q._d, budget), Q._tableau()
            if not lp.feasible(budget):
                raise ValueError("polytope is empty, so no multiple of it covers the space; give one with a point")
            (constraints, origin), n = in_lattice(Q, lp, lattice, "polytope", budget), len(lattice.rows)
        forms = [form for form, _ in constraints if any(form[1:])]
        interior = Tableau([False] * n, [*constraints, *[(form, True) for form in forms]], fineness=2)
        if not interior.feasible(budget):
            raise ValueError(
                f"polytope is not full-dimensional for a lattice of rank {n}, so no multiple of it covers the space; "
                "pass lattice=, with rows that span just the directions of its affine hull"
            )
        return cls(forms, interior, interior.point(), lattice, origin)

    def check_bounded(self, budget: Budget) -> None:
        """Refuse it if it is no polytope."""
        if shape(self.interior, identity(len(self.inside) - 1), budget).unbounded:
            raise ValueError("polytope is unbounded; give a bounded polyhedron")

    def anchor(self) -> Row:
        """Return one of its points, which is 0 if that is one."""
        return coordinates(self.inside) if any(form[0] < 0 for form in self.forms) else (0,) * (len(self.inside) - 1)

    def system(self) -> tuple[Rows, Row, int]:
        """Return it as ``A y <= b``, moved so that its anchor is 0, with its dimension."""
        point = (1, *self.anchor())
        A = tuple([negated(form[1:]) for form in self.forms])
        return A, tuple([dot(form, point) for form in self.forms]), len(point) - 1

    def placed(self, u: Row, mu: Number) -> Row:
        """Return ``(w, mu)`` such that ``u + mu * system()`` is ``w + mu * polytope`` to the user. It is linear."""
        y = tuple([x - mu * p for x, p in zip(u, self.anchor())])
        w = y if self.lattice is None else self.lattice.vector(y)
        return (*[x - mu * p for x, p in zip(w, self.origin)], mu)
