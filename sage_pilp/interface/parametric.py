"""The family of polyhedra of one matrix."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sage.rings.integer_ring import ZZ

from ..engines.width.family import ReducedMatrix
from ..engines.width.triples import Triple, has_finite_width
from ..kernel.budget import Budget
from ..kernel.forms import cleared
from ..kernel.mip import integer_point
from ..model import reductions, right_hand_sides
from ..model.normal_form import primitive_system
from ..model.problem import Row
from ..reading import numbers
from ..reading.options import window as read_window
from ..showing import plots, printing
from ..showing.results import sage_matrix, sage_vector
from . import suprema
from .call import Call
from .functions import lattice_width
from .partition import Partition
from .polyhedron import PartiallyOpenPolyhedron, read_polyhedron
from .sentence import PILPSentence, read_rows
from .value import Value


class ParametricPolyhedron(Value, kind="ParametricPolyhedron"):
    r"""
    The family `P_b = \{x : A x \le b\}`. Call it with `b` to get `P_b` as a Sage ``Polyhedron``.

    INPUT:

    - ``A`` -- a rational `m \times n` matrix, of any rank

    EXAMPLES::

        sage: from sage_pilp import ParametricPolyhedron
        sage: P = ParametricPolyhedron([[-1, 0], [0, -1], [2, 3]]); P
        The polyhedra of the points (x1, x2) with
            x1 >= -b1
            x2 >= -b2
            2*x1 + 3*x2 <= b3
        sage: sorted(P([0, 0, 6]).vertices_list())
        [[0, 0], [0, 2], [3, 0]]
    """

    def __init__(self, A: Any) -> None:
        self._A, self._n = read_rows(A)

    def _state(self) -> tuple[Any, ...]:
        return self._A, self._n

    @classmethod
    def _from_state(cls, *state: Any) -> ParametricPolyhedron:
        self = cls.__new__(cls)
        self._A, self._n = state
        return self

    def _relations(self) -> tuple[tuple[str, ...], list[printing.Relation]]:
        names, family = printing.numbered("x", self._n), reductions.every_rhs(self._A, self._n, False)
        return names, printing.system_relations(family, names, printing.numbered("b", len(self._A)))

    def _repr_(self) -> str:
        names, relations = self._relations()
        return f"The polyhedra of the points ({', '.join(names)}){' with' * bool(relations)}{printing.lines(relations)}"

    def _latex_(self) -> str:
        return "P_b = " + printing.latex_set(*self._relations())

    def _rhs(self, b: Any) -> Row:
        return numbers.vector(b, "b", len(self._A), f"A has {len(self._A)} rows")

    def _member(self, b: Any) -> PartiallyOpenPolyhedron:
        rows = [(v, *(-x for x in a)) for a, v in zip(self._A, self._rhs(b))]
        return PartiallyOpenPolyhedron(rows, ambient_dim=self._n)

    def _read_Q(self, Q: Any) -> PartiallyOpenPolyhedron:
        return read_polyhedron(Q, "Q", len(self._A), f"A has {len(self._A)} rows")

    def __call__(self, b: Any) -> Any:
        return self._member(b).closure()

    def matrix(self) -> Any:
        r"""
        Return `A`.

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: ParametricPolyhedron([["3/4", 0.1]]).matrix()
            [ 3/4 1/10]
        """
        return sage_matrix(self._A, self._n)

    def integer_point(self, b: Any, *, time_limit: Any = None, progress: bool | None = None) -> Any:
        r"""
        Return an integer point of `P_b`, or ``None``.

        ALGORITHM: Lenstra's. It ends on unbounded polyhedra too.

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: P = ParametricPolyhedron([[3, -3], [-3, 3]])
            sage: P.integer_point([2, -1]) is None
            True
            sage: P.integer_point([3, -1]) in P([3, -1])
            True
        """
        A, rhs = primitive_system(self._A, [(v,) for v in self._rhs(b)])
        with Call(time_limit, progress) as budget:
            x = integer_point(A, [form[0] // den for den, form in rhs], self._n, budget)
        return None if x is None else sage_vector(x, ZZ)

    def feasible_rhs(self, *, time_limit: Any = None, progress: bool | None = None) -> PartiallyOpenPolyhedron:
        r"""
        Return the cone of the `b` for which `P_b` is not empty.

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: ParametricPolyhedron([[-1, 0], [0, -1], [2, 3]]).feasible_rhs()
            The points (x1, x2, x3) with
                2*x1 + 3*x2 + x3 >= 0
        """
        with Call(time_limit, progress) as budget:
            return PartiallyOpenPolyhedron._of(right_hand_sides.feasible(self._A, budget), len(self._A))

    def has_finite_width(self) -> bool:
        r"""
        Return whether the non-empty `P_b` have finite lattice width. All do or none does (Lemma 3.1).

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: ParametricPolyhedron([[1, 2], [-1, -2]]).has_finite_width()
            True
            sage: ParametricPolyhedron([[1, 2], [-1, 2]]).has_finite_width()
            False
        """
        return has_finite_width([cleared(a)[1] for a in self._A], self._n, Budget())

    def width_directions(self, *, time_limit: Any = None, progress: bool | None = None, max_pairs: Any = None) -> Any:
        r"""
        Return primitive vectors among which every non-empty `P_b` has a width direction.

        They are sorted, and each starts with a positive entry. The list is empty
        if the width is infinite.

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: ParametricPolyhedron([[-1, 0], [0, -1], [2, 3]]).width_directions()
            [(0, 1), (1, 0), (1, 1), (2, 3)]
        """
        return PILPSentence(self, None).width_directions(time_limit=time_limit, progress=progress, max_pairs=max_pairs)

    def width_triples(self, *, time_limit: Any = None, progress: bool | None = None, max_pairs: Any = None) -> Any:
        r"""
        Return the triples `(F, G, c)` of Lemma 3.2, or none if the width is infinite.

        On a non-empty `P_b`, each gives `c G b \le c x \le c F b`, and the lattice
        width is the least `c (F - G) b`.

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: P, b = ParametricPolyhedron([[-1, 0], [0, -1], [2, 3]]), vector([0, 0, 7])
            sage: min(c * (F - G) * b for F, G, c in P.width_triples())
            7/3
        """
        with Call(time_limit, progress, max_pairs) as budget:
            reduced = ReducedMatrix.of(self._A, self._n, budget)
            return self._in_sage(reduced, reduced.triples(budget), budget)

    def _in_sage(self, reduced: ReducedMatrix, triples: Iterable[Triple], budget: Budget) -> list[tuple[Any, Any, Any]]:
        matrices: dict[Any, Any] = {}
        vectors: dict[Any, Any] = {}
        result = []
        for F, G, c in map(reduced.spelled, triples):
            budget.tick(5)
            for N in (F, G):
                if N.rows not in matrices:
                    matrices[N.rows] = sage_matrix(reduced.transformation(N), len(self._A))
            if c not in vectors:
                vectors[c] = sage_vector(c, ZZ)
            result.append((matrices[F.rows], matrices[G.rows], vectors[c]))
        return result

    def lattice_width(self, b: Any, *, time_limit: Any = None, progress: bool | None = None) -> Any:
        r"""
        Return the :func:`lattice_width` of `P_b`, without listing the triples.

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: P = ParametricPolyhedron([[-1, 0], [0, -1], [2, 3]])
            sage: [P.lattice_width([0, 0, t]) for t in (7, 0, -1)]
            [7/3, 0, -Infinity]
        """
        return lattice_width(self._member(b), time_limit=time_limit, progress=progress)

    def width_direction(self, b: Any, *, time_limit: Any = None, progress: bool | None = None) -> Any:
        r"""
        Return a direction that attains :meth:`lattice_width`, or ``None`` if that is not finite.

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: ParametricPolyhedron([[-1, 0], [0, -1], [2, 3]]).width_direction([0, 0, 7])
            (0, 1)
        """
        return lattice_width(self._member(b), certificate=True, time_limit=time_limit, progress=progress)[1]

    def width_partition(
        self, Q: Any = None, *, time_limit: Any = None, progress: bool | None = None, max_pairs: Any = None
    ) -> list[tuple[PartiallyOpenPolyhedron, tuple[Any, Any, Any]]]:
        r"""
        Return the cells of Theorem 3.3, as pairs ``(cell, (F, G, c))``.

        The cells are non-empty and disjoint, and cover ``Q``, which by default is
        :meth:`feasible_rhs`. At a `b` of a cell with `P_b` non-empty, `c` is a width
        direction, and `c x` ranges from `c G b` to `c F b`.

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: box = ParametricPolyhedron([[1, 0], [-1, 0], [0, 1], [0, -1]])
            sage: [(c, [1, 0, 5, 0] in cell) for cell, (F, G, c) in box.width_partition()]
            [((1, 0), True), ((0, 1), False)]
        """
        if not self.has_finite_width():
            raise ValueError("A has infinite lattice width, so no cell has a triple; use partition() instead")
        Q = None if Q is None else self._read_Q(Q)
        with Call(time_limit, progress, max_pairs) as budget:
            reduced = ReducedMatrix.of(self._A, self._n, budget)
            lp = right_hand_sides.feasible_tableau(self._A, self._n) if Q is None else Q._tableau()
            cells = reduced.cells(lp, budget)
            outer = right_hand_sides.feasible(self._A, budget) if Q is None else Q._constraints()
            triples = self._in_sage(reduced, [triple for _, triple in cells], budget)
            result = []
            for (constraints, _), triple in zip(cells, triples):
                budget.tick(10 * (len(outer) + len(constraints)))
                result.append((PartiallyOpenPolyhedron._of([*outer, *constraints], len(self._A)), triple))
        return result

    def partition(
        self, Q: Any = None, *, time_limit: Any = None, progress: bool | None = None, max_pairs: Any = None
    ) -> Partition:
        r"""
        Return the :class:`~sage_pilp.interface.partition.Partition` of Theorem 4.1.

        It covers ``Q``, by default every `b` with `P_b` non-empty. It is lazy: the
        options apply to each later call on it and on its regions, and to each iteration.

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: parts = ParametricPolyhedron([[-1, 0], [0, -1], [2, 3]]).partition()
            sage: b = [-1/2, -1/2, 5]
            sage: parts.region_of(b).solve(b)
            (1, 1)
        """
        options = Call(time_limit, progress, max_pairs).options
        return Partition(self._A, self._n, None if Q is None else self._read_Q(Q), 0, options)

    def decide(self, Q: Any, p: Any = 0, algorithm: str = "auto", certificate: bool = False, **options: Any) -> Any:
        r"""
        Return ``PILPSentence(self, Q, p).decide(...)``.

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: interval = ParametricPolyhedron([[1], [-1]])
            sage: [interval.decide(Polyhedron(ieqs=[[-length, 1, 1]])) for length in (1, 99/100)]
            [True, False]
        """
        return PILPSentence(self, Q, p).decide(algorithm, certificate, **options)

    def max_gap(
        self,
        c: Any,
        integral: bool = False,
        algorithm: str = "auto",
        certificate: bool = False,
        *,
        time_limit: Any = None,
        progress: bool | None = None,
        executor: Any = None,
        max_pairs: Any = None,
    ) -> Any:
        r"""
        Return the supremum of LP minus IP for `\max c x`, over the `b` with a feasible integer program.

        INPUT:

        - ``c`` -- a rational vector in the cone of the rows of `A`

        - ``integral`` -- whether `b` is integral, for the rows as they were given

        - ``certificate`` -- whether to return ``(gap, witness)``; see
          :class:`~sage_pilp.interface.answers.Witness`

        - the others -- as for :meth:`PILPSentence.decide`

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: P = ParametricPolyhedron([[11, 4], [-4, -11], [-8, 9], [-9, -8]])
            sage: P.max_gap([-7, -7]), P.max_gap([-7, -7], integral=True)
            (1701/124, 1533/124)
        """
        family = reductions.every_rhs(self._A, self._n, bool(integral))
        with Call(time_limit, progress, max_pairs, bounds=True) as budget:
            return suprema.max_gap(family, c, algorithm, certificate, budget, executor)

    def gap_sentence(self, c: Any, gamma: Any, integral: bool = False) -> PILPSentence:
        r"""
        Return the sentence "the gap is at most ``gamma``" of Theorem 5.1.

        Its parameters are `b`, a real point `y` of `P_b`, and an integer point `z` of
        `P_b` with `c y - c z > \gamma`. It says that some integer point is better than `z`.
        Unless ``integral`` is set and `A` has fractions, a translation makes `z = 0`, and
        `z` is left out.

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: P = ParametricPolyhedron([[3]])
            sage: P.gap_sentence([1], 2/3, integral=True)
            For all real y1 and integer b1 with
                b1 - 3*y1 >= 0
                b1 >= 0
                y1 > 2/3
            there are integers x1 with
                3*x1 <= b1
                x1 >= 1
            sage: _.decide(), P.gap_sentence([1], 0.66, integral=True).decide()
            (True, False)
        """
        m, n = len(self._A), self._n
        problem, objective = suprema.gap_problem(reductions.every_rhs(self._A, n, bool(integral)), c, Budget())
        names = printing.numbered("b", m) + printing.numbered("y", n) + printing.numbered("z", problem.d - m - n)
        return PILPSentence._of(reductions.above(problem, objective, numbers.number(gamma, "gamma")), None, names)

    def plot(self, b: Any, window: Any = None, **options: Any) -> Any:
        r"""
        Draw `P_b` on its lattice, with its width direction, the lines that slice it, and the candidates.

        `A` must have two columns.

        INPUT:

        - ``window`` -- ``(xmin, xmax, ymin, ymax)``; by default it fits the vertices

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: ParametricPolyhedron([[-1, 2], [3, -4], [1, 1], [-2, -1]]).plot([2, 5/2, 9, -1/2])
            Graphics object consisting of ... graphics primitives
        """
        return plots.sliced(
            self._A, self._n, self._rhs(b), None if window is None else read_window(window), options, Budget()
        )
