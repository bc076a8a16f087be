"""The methods of :class:`ParametricPolyhedron` for lattice widths: section 3 of the paper."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from sage.modules.free_module_element import FreeModuleElement
from sage.rings.infinity import InfinityElement
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.structure.element import Matrix

from ..engines.width import triples
from ..engines.width.family import ReducedMatrix
from ..kernel.budget import Budget
from ..kernel.forms import cleared
from ..model import right_hand_sides
from ..model.problem import Rows
from ..showing.printing import numbered
from ..showing.results import sage_matrix, sage_vector
from .call import Call
from .functions import width_and_direction
from .polyhedron import PartiallyOpenPolyhedron

if TYPE_CHECKING:
    from .parametric import ParametricPolyhedron


def directions(A: Rows, n: int, budget: Budget) -> list[FreeModuleElement]:
    """Return the width directions of a matrix as Sage vectors."""
    found = []
    for c in ReducedMatrix.of(A, n, budget).directions(budget):
        budget.tick(n)
        found.append(sage_vector(c, ZZ))
    return found


def _is_finite(A: Rows, n: int, budget: Budget) -> bool:
    return triples.has_finite_width([cleared(a)[1] for a in A], n, budget)


def _in_sage(
    reduced: ReducedMatrix, found: Iterable[triples.Triple], m: int, budget: Budget
) -> list[tuple[Matrix, Matrix, FreeModuleElement]]:
    """Return triples as Sage objects, of which each is made once: they repeat often."""
    matrices: dict[Any, Matrix] = {}
    vectors: dict[Any, FreeModuleElement] = {}
    result = []
    for F, G, c in map(reduced.spelled, found):
        budget.tick(5)
        for N in (F, G):
            if N.rows not in matrices:
                matrices[N.rows] = sage_matrix(reduced.transformation(N), m)
        if c not in vectors:
            vectors[c] = sage_vector(c, ZZ)
        result.append((matrices[F.rows], matrices[G.rows], vectors[c]))
    return result


def has_finite_width(self: ParametricPolyhedron, *, time_limit: Any = None, progress: bool | None = None) -> bool:
    r"""
    Return whether the non-empty `P_b` have finite lattice width. All do or none does (Lemma 3.1).

    INPUT:

    - ``time_limit``, ``progress`` -- see :ref:`options`

    OUTPUT: a boolean

    EXAMPLES::

        sage: from sage_pilp import ParametricPolyhedron
        sage: ParametricPolyhedron([[1, 2], [-1, -2]]).has_finite_width()
        True
        sage: ParametricPolyhedron([[1, 2], [-1, 2]]).has_finite_width()
        False
    """
    with Call(time_limit, progress) as budget:
        return _is_finite(self._A, self._n, budget)


def width_directions(
    self: ParametricPolyhedron, *, time_limit: Any = None, progress: bool | None = None, max_pairs: Any = None
) -> list[FreeModuleElement]:
    r"""
    Return directions among which every non-empty `P_b` has a width direction.

    INPUT:

    - ``time_limit``, ``progress``, ``max_pairs`` -- see :ref:`options`

    OUTPUT: a sorted list of primitive integer vectors, each starting with a positive entry.
    It is empty if the width is infinite.

    EXAMPLES::

        sage: from sage_pilp import ParametricPolyhedron
        sage: ParametricPolyhedron([[-1, 0], [0, -1], [2, 3]]).width_directions()
        [(0, 1), (1, 0), (1, 1), (2, 3)]
    """
    with Call(time_limit, progress, max_pairs) as budget:
        return directions(self._A, self._n, budget)


def width_triples(
    self: ParametricPolyhedron, *, time_limit: Any = None, progress: bool | None = None, max_pairs: Any = None
) -> list[tuple[Matrix, Matrix, FreeModuleElement]]:
    r"""
    Return the triples `(F, G, c)` of Lemma 3.2.

    On a non-empty `P_b`, each gives `c G b \le c x \le c F b`, and the lattice
    width is the least `c (F - G) b`.

    INPUT:

    - ``time_limit``, ``progress``, ``max_pairs`` -- see :ref:`options`

    OUTPUT: a list of triples of two rational `n \times m` matrices and a primitive integer
    vector. It is empty if the width is infinite.

    EXAMPLES::

        sage: from sage_pilp import ParametricPolyhedron
        sage: P, b = ParametricPolyhedron([[-1, 0], [0, -1], [2, 3]]), vector([0, 0, 7])
        sage: min(c * (F - G) * b for F, G, c in P.width_triples())
        7/3
    """
    with Call(time_limit, progress, max_pairs) as budget:
        reduced = ReducedMatrix.of(self._A, self._n, budget)
        return _in_sage(reduced, reduced.triples(budget), len(self._A), budget)


def lattice_width(
    self: ParametricPolyhedron, b: Any, *, time_limit: Any = None, progress: bool | None = None
) -> Rational | InfinityElement:
    r"""
    Return the :func:`lattice_width` of `P_b`, without listing the triples.

    INPUT:

    - ``b`` -- a rational vector with an entry for each row of `A`

    - ``time_limit``, ``progress`` -- see :ref:`options`

    OUTPUT: a rational; ``+Infinity`` if no direction is bounded, and ``-Infinity`` if `P_b` is empty

    EXAMPLES::

        sage: from sage_pilp import ParametricPolyhedron
        sage: P = ParametricPolyhedron([[-1, 0], [0, -1], [2, 3]])
        sage: [P.lattice_width([0, 0, t]) for t in (7, 0, -1)]
        [7/3, 0, -Infinity]
    """
    with Call(time_limit, progress) as budget:
        return width_and_direction(self._member(b, budget), None, budget)[0]


def width_direction(
    self: ParametricPolyhedron, b: Any, *, time_limit: Any = None, progress: bool | None = None
) -> FreeModuleElement | None:
    r"""
    Return a direction that attains :meth:`lattice_width`.

    INPUT:

    - ``b`` -- a rational vector with an entry for each row of `A`

    - ``time_limit``, ``progress`` -- see :ref:`options`

    OUTPUT: a primitive integer vector, or ``None`` if the width is not finite

    EXAMPLES::

        sage: from sage_pilp import ParametricPolyhedron
        sage: ParametricPolyhedron([[-1, 0], [0, -1], [2, 3]]).width_direction([0, 0, 7])
        (0, 1)
    """
    with Call(time_limit, progress) as budget:
        return width_and_direction(self._member(b, budget), None, budget)[1]


def width_partition(
    self: ParametricPolyhedron,
    Q: Any = None,
    *,
    time_limit: Any = None,
    progress: bool | None = None,
    max_pairs: Any = None,
) -> list[tuple[PartiallyOpenPolyhedron, tuple[Matrix, Matrix, FreeModuleElement]]]:
    r"""
    Return the cells of Theorem 3.3.

    At a `b` of a cell with `P_b` non-empty, `c` is a width direction, and `c x`
    ranges from `c G b` to `c F b`.

    INPUT:

    - ``Q`` -- a polyhedron of right-hand sides; by default :meth:`feasible_rhs`

    - ``time_limit``, ``progress``, ``max_pairs`` -- see :ref:`options`

    OUTPUT: a list of pairs ``(cell, (F, G, c))``. The cells are non-empty and disjoint
    partially open polyhedra that cover ``Q``.

    EXAMPLES::

        sage: from sage_pilp import ParametricPolyhedron
        sage: box = ParametricPolyhedron([[1, 0], [-1, 0], [0, 1], [0, -1]])
        sage: [(c, [1, 0, 5, 0] in cell) for cell, (F, G, c) in box.width_partition()]
        [((1, 0), True), ((0, 1), False)]
    """
    m = len(self._A)
    with Call(time_limit, progress, max_pairs) as budget:
        if not _is_finite(self._A, self._n, budget):
            raise ValueError("A has infinite lattice width, so no cell has a triple; use partition() instead")
        Q = None if Q is None else self._read_Q(Q, budget)
        reduced = ReducedMatrix.of(self._A, self._n, budget)
        cells = reduced.cells(
            right_hand_sides.feasible_tableau(self._A, self._n) if Q is None else Q._tableau(), budget
        )
        outer = right_hand_sides.feasible(self._A, budget) if Q is None else Q._constraints()
        names, found = numbered("b", m), _in_sage(reduced, [triple for _, triple in cells], m, budget)
        return [
            (PartiallyOpenPolyhedron._of([*outer, *constraints], m, names, budget), triple)
            for (constraints, _), triple in zip(cells, found)
        ]
