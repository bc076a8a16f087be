"""The partition of Theorem 4.1 and its regions."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

from sage.modules.free_module_element import FreeModuleElement
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix

from ..engines.partition.pieces import pieces
from ..engines.partition.regions import Candidate, Choice, Choices, Regions
from ..engines.partition.slices import Option
from ..engines.width.family import ReducedMatrix
from ..kernel.budget import Budget
from ..kernel.forms import dot
from ..kernel.lp import Tableau
from ..kernel.mip import find_point
from ..model import right_hand_sides
from ..model.constraints import Constraint, irredundant
from ..model.problem import Row, Rows
from ..reading import numbers
from ..reading.options import window as read_window
from ..showing import plots, printing
from ..showing.results import sage_matrix, sage_vector
from .call import Call, Limits
from .polyhedron import PartiallyOpenPolyhedron
from .value import Value

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics

# A region prints so many candidates, and its constraints if the matrix is no larger than this.
MOST_SHOWN, MOST_ROWS_SHOWN, MOST_COLUMNS_SHOWN = 6, 6, 2


class Partition(Value, kind="Partition"):
    r"""
    Disjoint regions of right-hand sides, each with a few candidate solutions.

    Nothing is computed until it is asked for. Iteration yields every non-empty
    :class:`Region` once.

    EXAMPLES::

        sage: from sage_pilp import ParametricPolyhedron
        sage: parts = ParametricPolyhedron([[1], [2], [-1]]).partition(); parts
        Partition of the right-hand sides of a 3 x 1 matrix that have a real solution
        sage: len(list(parts))
        2
    """

    def __init__(self, A: Rows, n: int, Q: PartiallyOpenPolyhedron | None, p: int, options: Limits) -> None:
        self._A, self._n, self._Q, self._p, self._options = A, n, Q, p, options
        self._engine: Regions | None = None
        self._latest: tuple[Row | None, Choices | None] = None, None

    def _state(self) -> tuple[Any, ...]:
        return self._A, self._n, None if self._Q is None else (*self._Q._rows(), self._Q._d), self._p

    def _key(self) -> tuple[Any, ...]:
        return self._A, self._n, self._Q, self._p

    @classmethod
    def _from_state(cls, *state: Any) -> Partition:
        A, n, Q, p = state
        return cls(A, n, None if Q is None else PartiallyOpenPolyhedron(*Q), p, Limits())

    def _repr_(self) -> str:
        which = "that have a real solution" if self._Q is None else f"in Q/Z^{self._p}" if self._p else "in Q"
        return f"Partition of the right-hand sides of a {len(self._A)} x {self._n} matrix {which}"

    def _regions(self, budget: Budget) -> Regions:
        if self._engine is None:
            self._engine = Regions(ReducedMatrix.of(self._A, self._n, budget))
        return self._engine

    def _tableau(self) -> Tableau:
        """Return the right-hand sides, followed by the variables that are projected out."""
        if self._Q is None:
            return right_hand_sides.feasible_tableau(self._A, self._n)
        return Tableau([False] * len(self._A) + [True] * self._p, self._Q._constraints())

    def _outer(self, budget: Budget) -> list[Constraint]:
        """Return the constraints on the right-hand sides and on ``p`` integer variables."""
        return right_hand_sides.feasible(self._A, budget) if self._Q is None else list(self._Q._constraints())

    def _rhs(self, b: Any) -> Row:
        return numbers.vector(b, "b", len(self._A), f"A has {len(self._A)} rows")

    def _choices(self, b: Row, budget: Budget) -> Choices | None:
        """Return the choices at ``b``, or ``None`` outside. The latest are kept, since regions ask in turn."""
        latest = self._latest
        if latest[0] != b:
            lp = self._tableau()
            for i, x in enumerate(b):
                lp.bound(i, x.denominator, x.numerator)
                lp.bound(i, -x.denominator, -x.numerator)
            inside = find_point(lp, budget) is not None
            latest = self._latest = b, tuple(self._regions(budget).choices_at(b, budget)) if inside else None
        return latest[1]

    def __iter__(self) -> Iterator[Region]:
        call = Call(*self._options)
        with call as budget:
            for choices in self._regions(budget).within(self._tableau(), budget):
                call.clear()
                yield Region(self, choices)

    def region_of(self, b: Any, *, time_limit: Any = None, progress: bool | None = None) -> Region:
        r"""
        Return the region that holds ``b``, without listing the others.

        INPUT:

        - ``b`` -- a rational vector with an entry for each row of `A`

        - ``time_limit``, ``progress`` -- see :ref:`options`; by default those of the partition

        OUTPUT: a :class:`Region`

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: parts = ParametricPolyhedron([[-1, 0], [0, -1], [2, 3]]).partition()
            sage: [0, 0, 7] in parts.region_of([0, 0, 7])
            True
            sage: parts.region_of([0, 0, -1])
            Traceback (most recent call last):
            ...
            ValueError: b is in no region, since P_b is empty; pass a Q that holds b to partition()
        """
        given = {"time_limit": time_limit, "progress": progress}
        with Call(*self._options._replace(**{name: x for name, x in given.items() if x is not None})) as budget:
            choices = self._choices(self._rhs(b), budget)
        if choices is None:
            cause = "P_b is empty" if self._Q is None else "it is not among the right-hand sides that were partitioned"
            raise ValueError(f"b is in no region, since {cause}; pass a Q that holds b to partition()")
        return Region(self, choices)

    def plot(self, origin: Any, first: Any, second: Any, window: Any = (0, 1, 0, 1), **options: Any) -> Graphics:
        r"""
        Draw the regions on the plane `b =` ``origin`` `+\, s` ``first`` `+\, t` ``second``, each in its colour.

        INPUT:

        - ``origin``, ``first``, ``second`` -- rational vectors with an entry for each row of `A`

        - ``window`` -- ``(smin, smax, tmin, tmax)``

        - ``options`` -- those of ``show``, such as ``figsize``

        OUTPUT: a graphics object. Its key names each region by a point `(s, t)` in it.

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: parts = ParametricPolyhedron([[-1, 0], [0, -1], [2, 3]]).partition()
            sage: parts.plot([0, 0, 0], [0, 1, 0], [0, 0, 1], window=(0, 2, 0, 8))
            Graphics object consisting of ... graphics primitives
        """
        m, named = len(self._A), {"origin": origin, "first": first, "second": second}
        plane = [numbers.vector(v, name, m, f"A has {m} rows") for name, v in named.items()]
        box = read_window(window)
        with Call(*self._options) as budget:
            found = pieces(self._regions(budget), self._outer(budget), self._p, plane, box.walls(), budget)
            return plots.regions(self._regions(budget), found, box, options, budget)


class Region(Value, kind="Region"):
    r"""
    A set of right-hand sides on which `P_b` has an integer point exactly when one of a few candidates is one.

    ``b in region`` tests membership. A region is the projection of the integer points of a
    polyhedron, and need not be convex.

    EXAMPLES::

        sage: from sage_pilp import ParametricPolyhedron
        sage: ParametricPolyhedron([[1], [2], [-1]]).partition().region_of([1, 5, 0])
        Region of the (b1, b2, b3) with
            b1 + b3 >= 0
            -2*b1 + b2 >= 0
        and the candidate
            (-ceil(-b1))
    """

    def __init__(self, partition: Partition, choices: Choices) -> None:
        self._partition, self._choices = partition, choices

    def _state(self) -> tuple[Any, ...]:
        return self._partition._state(), tuple([(*option, count) for option, count in self._choices])

    def _key(self) -> tuple[Any, ...]:
        return self._choices, self._partition

    @classmethod
    def _from_state(cls, *state: Any) -> Region:
        return cls(
            Partition._from_state(*state[0]), tuple([Choice(Option(depth, top), k) for depth, top, k in state[1]])
        )

    def __contains__(self, b: Any) -> bool:
        parts = self._partition
        with Call(*parts._options) as budget:
            return parts._choices(parts._rhs(b), budget) == self._choices

    @cached_property
    def _candidates(self) -> list[Candidate]:
        with Call(*self._partition._options) as budget:
            return self._partition._regions(budget).candidates(self._choices, budget)

    def lifted(self) -> tuple[PartiallyOpenPolyhedron, Integer]:
        r"""
        Return ``(S, l)`` such that the region is `S/\mathbb{Z}^l`.

        OUTPUT: a :class:`~sage_pilp.PartiallyOpenPolyhedron` `S` in `\mathbb{R}^{m+l}`, with `b` first,
        and the integer `l`. Some of its constraints may be redundant.

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: S, l = ParametricPolyhedron([[-1, 0], [0, -1], [2, 3]]).partition().region_of([0, 0, 7]).lifted()
            sage: l, [z for z in range(-9, 9) if [0, 0, 7, z] in S]
            (1, [0])
        """
        parts = self._partition
        with Call(*parts._options) as budget:
            constraints, d = parts._regions(budget).lifted(self._choices, len(parts._A) + parts._p, budget)
            constraints = parts._outer(budget) + constraints
            m = len(parts._A)
            names = printing.numbered("b", m) + printing.numbered("z", d - m)
            return PartiallyOpenPolyhedron._of(constraints, d, names, budget), Integer(d - m)

    def candidates(self) -> list[tuple[Matrix, Matrix, FreeModuleElement]]:
        r"""
        Return triples `(U, T, t)`, each for the point `U \lceil T b + t \rceil`, with `U` unimodular.

        OUTPUT: a list of triples of an integer matrix, a rational matrix and a rational vector.
        There are at most 1, 6, 72 and 4896 of them for 1, 2, 3 and 4 columns.

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: P, b = ParametricPolyhedron([[-1, 0], [0, -1], [2, 3]]), vector([-1/2, -1/2, 5])
            sage: [U * (T*b + t).apply_map(ceil) for U, T, t in P.partition().region_of(b).candidates()]
            [(1, 1)]
        """
        m, n = len(self._partition._A), self._partition._n
        triples = []
        with Call(*self._partition._options) as budget:
            for columns, forms in self._candidates:
                budget.tick(n * m)
                U, T = sage_matrix(list(zip(*columns)), n, ZZ), sage_matrix([f[1:] for f in forms], m)
                triples.append((U, T, sage_vector(f[0] for f in forms)))
        return triples

    def solve(self, b: Any) -> FreeModuleElement | None:
        r"""
        Return the first candidate that lies in `P_b`.

        INPUT:

        - ``b`` -- a rational vector in the region

        OUTPUT: an integer vector; or ``None``, and then `P_b` has no integer point

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: region = ParametricPolyhedron([[1], [-1]]).partition().region_of([1, 0])
            sage: region.solve([5/2, -3/2]), region.solve([2/3, -1/3])
            ((2), None)
        """
        rhs = self._partition._rhs(b)
        if rhs not in self:
            raise ValueError("b is not in this region, so its candidates say nothing; use region_of(b).solve(b)")
        for candidate in self._candidates:
            x = candidate.at(rhs)
            if all(dot(a, x) <= v for a, v in zip(self._partition._A, rhs)):
                return sage_vector(x, ZZ)
        return None

    def _description(self) -> tuple[tuple[str, ...], tuple[str, ...], list[printing.Relation]]:
        """Return the names of ``b`` and of the integer variables, and the relations between them."""
        S, extra = self.lifted()
        b, z = printing.numbered("b", len(self._partition._A)), printing.numbered("z", extra)
        with Call(*self._partition._options) as budget:
            needed = irredundant(S._constraints(), S._d, budget)
        return b, z, PartiallyOpenPolyhedron._of(needed, S._d)._relations(b + z)

    def _repr_(self) -> str:
        m, shown = len(self._partition._A), self._candidates[:MOST_SHOWN]
        b = printing.numbered("b", m)
        if self._is_small():
            _, z, relations = self._description()
            some = f" for which some integers {', '.join(z)} have" if z else " with" * bool(relations)
            head = f"Region of the ({', '.join(b)}){some}{printing.lines(relations)}"
        else:
            head = f"Region of right-hand sides in R^{m}, with the constraints that lifted() gives"
        count = len(self._candidates)
        points = [printing.candidate(*candidate, b, False) for candidate in shown] + ["..."] * (count > len(shown))
        which = "the candidate" if count == 1 else f"the {count} candidates" if count else "no candidate"
        return "\n    ".join([f"{head}\nand {which}", *points])

    def _latex_(self) -> str:
        m = len(self._partition._A)
        if not self._is_small():
            return rf"S/\mathbb{{Z}}^l \subseteq \mathbb{{R}}^{{{m}}} \text{{ with {len(self._candidates)} candidates}}"
        b, z, relations = self._description()
        points = [printing.candidate(*candidate, b, True) for candidate in self._candidates[:MOST_SHOWN]]
        points += [r"\dots"] * (len(self._candidates) > MOST_SHOWN)
        candidates = r"\begin{gathered}" + r" \\ ".join(points) + r"\end{gathered}"
        return rf"{printing.latex_set(b, relations, z)}, \quad x \in \left\{{ {candidates} \right\}}"

    def _is_small(self) -> bool:
        """Return whether the constraints are few enough to show."""
        return len(self._partition._A) <= MOST_ROWS_SHOWN and self._partition._n <= MOST_COLUMNS_SHOWN
