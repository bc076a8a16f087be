"""The family of polyhedra of one matrix."""

from __future__ import annotations

from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any

from sage.geometry.polyhedron.base import Polyhedron_base
from sage.modules.free_module_element import FreeModuleElement
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.structure.element import Matrix

from ..kernel import optimum
from ..kernel.budget import Budget
from ..kernel.forms import cleared, coordinates, negated
from ..kernel.lp import Tableau
from ..kernel.mip import integer_point
from ..model import reductions, right_hand_sides
from ..model.normal_form import primitive_system
from ..model.problem import Row
from ..model.questions import GapQuestion
from ..reading import numbers
from ..reading.options import flag
from ..reading.options import window as read_window
from ..showing import plots, printing
from ..showing.results import sage_matrix, sage_vector
from . import suprema, widths
from .call import Call, check_engine
from .certificate import Certificate
from .partition import Partition
from .polyhedron import PartiallyOpenPolyhedron, read_polyhedron
from .sentence import PILPSentence, read_rows
from .value import Value
from .witness import Witness

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics


class ParametricPolyhedron(Value, kind="ParametricPolyhedron"):
    r"""
    The family `P_b = \{x : A x \le b\}`. Call it with `b` to get `P_b` as a Sage ``Polyhedron``.

    INPUT:

    - ``A`` -- a rational `m \times n` matrix, of any rank

    OUTPUT: the family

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

    def _objective(self, c: Any, name: str) -> Row:
        return numbers.vector(c, name, self._n, f"A has {self._n} columns")

    def _member(self, b: Any, budget: Budget) -> PartiallyOpenPolyhedron:
        rows = []
        for a, v in zip(self._A, self._rhs(b)):
            budget.tick(0)
            rows.append((v, *[-x for x in a]))
        return PartiallyOpenPolyhedron._from_state(tuple(rows), (), (), self._n)

    def _read_Q(self, Q: Any, budget: Budget | None = None) -> PartiallyOpenPolyhedron:
        return read_polyhedron(Q, "Q", len(self._A), f"A has {len(self._A)} rows", budget)

    def __call__(self, b: Any) -> Polyhedron_base:
        return self._member(b, Budget()).closure()

    def matrix(self) -> Matrix:
        r"""
        Return `A`.

        OUTPUT: an immutable matrix over ``QQ``

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: ParametricPolyhedron([["3/4", 0.1]]).matrix()
            [ 3/4 1/10]
        """
        return sage_matrix(self._A, self._n)

    def integer_point(
        self, b: Any, *, maximize: Any = None, time_limit: Any = None, progress: bool | None = None
    ) -> FreeModuleElement | None:
        r"""
        Return an integer point of `P_b`.

        INPUT:

        - ``b`` -- a rational vector with an entry for each row of `A`

        - ``maximize`` -- a rational vector `c`, to get a point with the greatest `c x`

        - ``time_limit``, ``progress`` -- see :ref:`options`

        OUTPUT: an integer vector, or ``None`` if there is none. If `c x` has no greatest
        value on the integer points, raise ``ValueError``.

        ALGORITHM: Lenstra's, with bisection on `c x`. It ends on unbounded polyhedra too.

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: P = ParametricPolyhedron([[3, -3], [-3, 3]])
            sage: P.integer_point([2, -1]) is None
            True
            sage: P.integer_point([3, -1]) in P([3, -1])
            True
            sage: ParametricPolyhedron([[-1, 0], [0, -1], [3, 5]]).integer_point([0, 0, 13], maximize=[4, 7])
            (1, 2)
        """
        c = None if maximize is None else self._objective(maximize, "maximize")
        with Call(time_limit, progress) as budget:
            A, rhs = primitive_system(self._A, [(v,) for v in self._rhs(b)])
            floors = [form[0] // den for den, form in rhs]
            if c is None or not any(c):
                x = integer_point(A, floors, self._n, budget)
                return None if x is None else sage_vector(x, ZZ)
            lp = Tableau([True] * self._n, [((v, *negated(a)), False) for a, v in zip(A, floors)])
            best = optimum.supremum(lp, cleared(c)[1], budget)
        if best is not None and best.value is None:
            raise ValueError(
                f"maximize is unbounded on the integer points of P_b: it grows along {sage_vector(best.limit[1:])}; "
                "add rows that bound it, or negate it if you meant to minimise"
            )
        return None if best is None else sage_vector(coordinates(best.point), ZZ)

    def feasible_rhs(self, *, time_limit: Any = None, progress: bool | None = None) -> PartiallyOpenPolyhedron:
        r"""
        Return the cone of the `b` for which `P_b` is not empty.

        INPUT:

        - ``time_limit``, ``progress`` -- see :ref:`options`

        OUTPUT: a :class:`PartiallyOpenPolyhedron`

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: ParametricPolyhedron([[-1, 0], [0, -1], [2, 3]]).feasible_rhs()
            The points (b1, b2, b3) with
                2*b1 + 3*b2 + b3 >= 0
        """
        with Call(time_limit, progress) as budget:
            m, cone = len(self._A), right_hand_sides.feasible(self._A, budget)
            return PartiallyOpenPolyhedron._of(cone, m, printing.numbered("b", m), budget)

    has_finite_width = widths.has_finite_width
    width_directions = widths.width_directions
    width_triples = widths.width_triples
    lattice_width = widths.lattice_width
    width_direction = widths.width_direction
    width_partition = widths.width_partition

    def partition(
        self, Q: Any = None, *, time_limit: Any = None, progress: bool | None = None, max_pairs: Any = None
    ) -> Partition:
        r"""
        Return the partition of Theorem 4.1.

        INPUT:

        - ``Q`` -- a polyhedron of right-hand sides; by default every `b` with `P_b` non-empty

        - ``time_limit``, ``progress``, ``max_pairs`` -- see :ref:`options`. The partition is lazy, so
          they apply to each later call on it and on its regions, and to each iteration.

        OUTPUT: a :class:`~sage_pilp.interface.partition.Partition` of ``Q``

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: parts = ParametricPolyhedron([[-1, 0], [0, -1], [2, 3]]).partition()
            sage: b = [-1/2, -1/2, 5]
            sage: parts.region_of(b).solve(b)
            (1, 1)
        """
        options = Call(time_limit, progress, max_pairs).options
        return Partition(self._A, self._n, None if Q is None else self._read_Q(Q), 0, options)

    def decide(
        self, Q: Any, p: Any = 0, algorithm: str = "auto", certificate: bool = False, **options: Any
    ) -> bool | tuple[bool, Certificate]:
        r"""
        Return whether `P_b` has an integer point whenever `(b, z)` lies in `Q` for some `z \in \mathbb{Z}^p`.

        INPUT:

        - ``Q``, ``p`` -- as for :class:`PILPSentence`

        - ``algorithm``, ``certificate``, ``options`` -- as for :meth:`PILPSentence.decide`

        OUTPUT: a boolean; with ``certificate=True``, the pair of it and a certificate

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
        executor: Executor | None = None,
        max_pairs: Any = None,
    ) -> Rational | tuple[Rational, Witness | None]:
        r"""
        Return the supremum of LP minus IP for `\max c x`, over the `b` with a feasible integer program.

        INPUT:

        - ``c`` -- a rational vector in the cone of the rows of `A`

        - ``integral`` -- whether `b` is integral, for the rows as they were given

        - ``certificate`` -- whether to return a witness too, whose ``certificate()`` proves the gap

        - ``algorithm``, ``time_limit``, ``progress``, ``executor``, ``max_pairs`` -- see :ref:`options`

        OUTPUT: a rational; with ``certificate=True``, the pair of it and a
        :class:`~sage_pilp.interface.witness.Witness`

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: P = ParametricPolyhedron([[11, 4], [-4, -11], [-8, 9], [-9, -8]])
            sage: P.max_gap([-7, -7]), P.max_gap([-7, -7], integral=True)
            (1701/124, 1533/124)
        """
        question = GapQuestion(self._A, self._objective(c, "c"), flag(integral, "integral"))
        check_engine(algorithm, executor)
        wanted, call = flag(certificate, "certificate"), Call(time_limit, progress, max_pairs, bounds=True)
        family = reductions.every_rhs(self._A, self._n, question.integral)
        return suprema.max_gap(question, family, algorithm, wanted, call, executor)

    def gap_sentence(
        self, c: Any, gamma: Any, integral: bool = False, *, time_limit: Any = None, progress: bool | None = None
    ) -> PILPSentence:
        r"""
        Return the sentence "the gap is at most ``gamma``" of Theorem 5.1.

        Its parameters are `b`, a real point `y` of `P_b`, and an integer point `z` of
        `P_b` with `c y - c z > \gamma`. It says that some integer point is better than `z`.
        Unless ``integral`` is set and `A` has fractions, a translation makes `z = 0`, and
        `z` is left out.

        INPUT:

        - ``c``, ``integral`` -- as for :meth:`max_gap`

        - ``gamma`` -- a rational

        - ``time_limit``, ``progress`` -- see :ref:`options`

        OUTPUT: a :class:`PILPSentence`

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
        with Call(time_limit, progress) as budget:
            family = reductions.every_rhs(self._A, n, flag(integral, "integral"))
            problem, objective = suprema.gap_problem(family, self._objective(c, "c"), budget)
        names = printing.numbered("b", m) + printing.numbered("y", n) + printing.numbered("z", problem.d - m - n)
        return PILPSentence._of(reductions.above(problem, objective, numbers.number(gamma, "gamma")), None, names)

    def plot(self, b: Any, window: Any = None, **options: Any) -> Graphics:
        r"""
        Draw `P_b` on its lattice, with the lines that slice it along its width direction, and the candidates.

        `A` must have two columns.

        INPUT:

        - ``b`` -- a rational vector with an entry for each row of `A`

        - ``window`` -- ``(xmin, xmax, ymin, ymax)``; by default it fits the vertices. An oblong
          window is stretched, unless you pass ``aspect_ratio=1``.

        - ``options`` -- ``color`` and ``alpha`` for the body, and those of ``show``, such as ``figsize``

        OUTPUT: a graphics object

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: ParametricPolyhedron([[-1, 2], [3, -4], [1, 1], [-2, -1]]).plot([2, 5/2, 9, -1/2])
            Graphics object consisting of ... graphics primitives
        """
        return plots.sliced(
            self._A, self._n, self._rhs(b), None if window is None else read_window(window), options, Budget()
        )
