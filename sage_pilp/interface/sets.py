"""Sets that a formula of linear arithmetic defines."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from sage.modules.free_module_element import FreeModuleElement
from sage.rings.infinity import Infinity, MinusInfinity, PlusInfinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..kernel.budget import Budget
from ..model import set_algebra, stored
from ..model.formula import DefinedSet
from ..model.problem import Row
from ..reading import numbers
from ..reading.variables import Variables, named
from ..showing import set_plots
from ..showing import sets as printing
from ..showing.results import rational, sage_vector
from ..solving import counting, sets
from . import set_files
from .call import Call
from .polyhedron import PartiallyOpenPolyhedron
from .set_arguments import as_pair, read_names, read_objective, read_point, read_set, read_window
from .value import Value

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics


class PresburgerSet(Value, kind="PresburgerSet"):
    r"""
    The points that satisfy a formula of linear arithmetic, which may have quantifiers.

    A set is lazy: making or combining sets solves nothing. ``u in X`` takes a list, a vector, a
    dictionary by name, or a number if there is one variable. Iteration gives each point of a set of
    integers once, and those of a finite one in lexicographic order. ``X == Y`` and ``bool(X)`` are
    decided without a time limit; :meth:`is_subset` and :meth:`is_empty` take one.

    Variables are matched by name, in any order. Sets with different names are never equal, and to
    combine them is an error. Where one set has an integer and the other a real, both are taken as
    subsets of real space.

    INPUT:

    - ``variables`` -- names or symbolic variables, or one string such as ``"x y"``

    - ``condition`` -- a string of the :doc:`formula language <language>`, a symbolic relation, a
      polyhedron, or a set in some of the variables; or a list of those, which must all hold

    - ``real`` -- the variables that are real; the others are integers

    OUTPUT: an immutable set

    EXAMPLES::

        sage: from sage_pilp import PresburgerSet
        sage: paid = PresburgerSet("t", "exists x, y: t = 3x + 5y and x, y >= 0"); paid
        {t in Z : exists x, y: t == 3*x + 5*y and x >= 0 and y >= 0}
        sage: 7 in paid, [8] in paid, {"t": 10^30} in paid
        (False, True, True)
        sage: PresburgerSet("t", "t >= 0") - paid
        {1, 2, 4, 7}
        sage: paid == PresburgerSet("t", "t >= 8 or t % 3 = 0 and t >= 0 or t = 5")
        True

    A polyhedron gives its integer points, and a set can be a condition on more variables::

        sage: list(PresburgerSet("x y", Polyhedron([(0, 0), (5/2, 0), (0, 1)])))
        [(0, 0), (0, 1), (1, 0), (2, 0)]
        sage: PresburgerSet("s t", [paid, "s + t = 4 and s > 0"])
        {(1, 3), (4, 0)}
    """

    _set: DefinedSet
    _variables: Variables
    # A quicker way than the formula to find a point, or to see that there is none.
    _finder: Callable[[Budget], Row | None] | None = None

    def __init__(self, variables: Any, condition: Any, real: Any = ()) -> None:
        self._variables, self._set = read_set(variables, condition, real, sys._getframe(1))

    @classmethod
    def _of(cls, X: DefinedSet, finder: Callable[[Budget], Row | None] | None = None) -> PresburgerSet:
        result = cls.__new__(cls)
        result._set, result._variables, result._finder = X, named(tuple([x.name for x in X.variables])), finder
        return result

    def _state(self) -> tuple[Any, ...]:
        return stored.set_state(self._set)

    @classmethod
    def _from_state(cls, *state: Any) -> PresburgerSet:
        return cls._of(stored.set_from(*state))

    def _repr_(self) -> str:
        return printing.text(self._set, printing.few_points(self._set))

    def _latex_(self) -> str:
        return printing.latex(self._set, printing.few_points(self._set))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PresburgerSet) or set(self.variables()) != set(other.variables()):
            return False
        return self._state() == other._state() or (self.is_subset(other) and other.is_subset(self))

    def __hash__(self) -> int:
        # Equal sets share their names, and nothing else that can be had without solving.
        return hash((self._kind, frozenset(self.variables())))

    def __bool__(self) -> bool:
        return not self.is_empty()

    def __contains__(self, point: Any) -> bool:
        u = read_point(point, self._variables)
        with Call(None, None) as budget:
            return sets.contains(self._set, u, budget)

    def __iter__(self) -> Iterator[FreeModuleElement]:
        for x in self._set.variables:
            if not x.integer:
                raise ValueError(f"the variable {x.name} is real, so the points cannot be listed; use pieces()")
        return map(self._vector, counting.points(self._set, Budget()))

    def _vector(self, point: Row) -> FreeModuleElement:
        return sage_vector(point, ZZ if all(x.integer for x in self._set.variables) else QQ)

    def _operand(self, other: Any) -> DefinedSet:
        if not isinstance(other, PresburgerSet):
            raise TypeError(f"other is {numbers.quoted(other)}, which is not a set; give a PresburgerSet")
        if set(self.variables()) != set(other.variables()):
            raise ValueError(
                f"other has the variables {numbers.quoted(other.variables())} and this set has "
                f"{numbers.quoted(self.variables())}, but they are matched by name; "
                "drop some with project(), or add some with PresburgerSet(variables, X)"
            )
        return other._set

    def variables(self) -> tuple[str, ...]:
        r"""
        Return the names of the variables.

        OUTPUT: a tuple of strings, in the order of a point's entries

        EXAMPLES::

            sage: from sage_pilp import PresburgerSet
            sage: PresburgerSet("y x", "x < y").variables()
            ('y', 'x')
        """
        return self._variables.names

    def is_empty(self, *, time_limit: Any = None, progress: bool | None = None) -> bool:
        r"""
        Return whether the set has no point.

        INPUT:

        - ``time_limit``, ``progress`` -- see :ref:`options`

        OUTPUT: ``True`` or ``False``

        EXAMPLES::

            sage: from sage_pilp import PresburgerSet
            sage: PresburgerSet("x y", "1 <= 3x - 3y <= 2").is_empty()
            True
            sage: PresburgerSet("x y", "1 <= 3x - 3y <= 2", real="y").is_empty()
            False
        """
        with Call(time_limit, progress) as budget:
            return self._finder(budget) is None if self._finder else sets.is_empty(self._set, budget)

    def an_element(self, *, time_limit: Any = None, progress: bool | None = None) -> FreeModuleElement:
        r"""
        Return a point of the set. If it is empty, raise ``ValueError``.

        INPUT:

        - ``time_limit``, ``progress`` -- see :ref:`options`

        OUTPUT: a vector over ``ZZ``, or over ``QQ`` if a variable is real

        EXAMPLES::

            sage: from sage_pilp import PresburgerSet
            sage: PresburgerSet("n", "0 <= n < 105 and n % 3 = 2 and n % 5 = 3 and n % 7 = 2").an_element()
            (23)
        """
        with Call(time_limit, progress) as budget:
            point = self._finder(budget) if self._finder else sets.element(self._set, budget)
        if point is None:
            raise ValueError("the set is empty, so it has no element; test is_empty() first")
        return self._vector(point)

    def union(self, other: PresburgerSet) -> PresburgerSet:
        r"""
        Return the points of either set. This is also ``X | Y``.

        INPUT:

        - ``other`` -- a set with the same names of variables

        OUTPUT: a set in the order of this one; a variable is real if it is real in either

        EXAMPLES::

            sage: from sage_pilp import PresburgerSet
            sage: PresburgerSet("x y", "x = 0 and y = 1") | PresburgerSet("y x", "x = 2 and y = 3")
            {(0, 1), (2, 3)}
        """
        return self._of(set_algebra.union(self._set, self._operand(other)))

    def intersection(self, other: PresburgerSet) -> PresburgerSet:
        r"""
        Return the points of both sets. This is also ``X & Y``.

        INPUT:

        - ``other`` -- a set with the same names of variables

        OUTPUT: a set in the order of this one; a variable is real if it is real in both

        EXAMPLES::

            sage: from sage_pilp import PresburgerSet
            sage: PresburgerSet("x", "0 < x < 7.5", real="x") & PresburgerSet("x", "x % 3 = 1")
            {1, 4, 7}
        """
        return self._of(set_algebra.intersection(self._set, self._operand(other)))

    def difference(self, other: PresburgerSet) -> PresburgerSet:
        r"""
        Return the points that are not in the other set. This is also ``X - Y``.

        INPUT:

        - ``other`` -- a set with the same names of variables

        OUTPUT: a set with the variables of this one

        EXAMPLES::

            sage: from sage_pilp import PresburgerSet
            sage: PresburgerSet("x", "0 <= x < 6") - PresburgerSet("x", "exists k: x = 3k")
            {1, 2, 4, 5}
        """
        return self._of(set_algebra.difference(self._set, self._operand(other)))

    __or__, __and__, __sub__ = union, intersection, difference

    def complement(self) -> PresburgerSet:
        r"""
        Return the other points of the space, in which the integer variables stay integers.

        OUTPUT: a set with the same variables

        EXAMPLES::

            sage: from sage_pilp import PresburgerSet
            sage: PresburgerSet("x", "abs(x) > 1").complement()
            {-1, 0, 1}
        """
        return self._of(set_algebra.complement(self._set))

    def project(self, names: Any) -> PresburgerSet:
        r"""
        Return the values that some of the variables take together.

        INPUT:

        - ``names`` -- the variables to keep, as the constructor takes them

        OUTPUT: a set in just those variables, in the order given

        EXAMPLES::

            sage: from sage_pilp import PresburgerSet
            sage: PresburgerSet("t x y", "t = x + 3y and x, y >= 0 and x + y <= 2").project("t")
            {0, 1, 2, 3, 4, 6}
        """
        return self._of(set_algebra.projection(self._set, read_names(names, self._variables)))

    def is_subset(self, other: PresburgerSet, *, time_limit: Any = None, progress: bool | None = None) -> bool:
        r"""
        Return whether every point lies in the other set. If not, ``(X - Y).an_element()`` shows why.

        INPUT:

        - ``other`` -- a set with the same names of variables

        - ``time_limit``, ``progress`` -- see :ref:`options`

        OUTPUT: ``True`` or ``False``

        EXAMPLES::

            sage: from sage_pilp import PresburgerSet
            sage: paid = PresburgerSet("t", "exists x, y: t = 3x + 5y and x, y >= 0")
            sage: PresburgerSet("t", "t >= 8").is_subset(paid), PresburgerSet("t", "t >= 7").is_subset(paid)
            (True, False)
        """
        return self.difference(other).is_empty(time_limit=time_limit, progress=progress)

    def supremum(
        self, objective: Any, *, time_limit: Any = None, progress: bool | None = None
    ) -> Rational | PlusInfinity | MinusInfinity:
        r"""
        Return the least upper bound of an objective on the set.

        INPUT:

        - ``objective`` -- a term in the variables, as a string or a symbolic expression, or a list of coefficients

        - ``time_limit``, ``progress`` -- see :ref:`options`

        OUTPUT: a rational, which need not be attained; ``+Infinity``; or ``-Infinity`` if the set is empty

        EXAMPLES::

            sage: from sage_pilp import PresburgerSet
            sage: X = PresburgerSet("x y", "x, y >= 0 and 2x + 3y < 10", real="y")
            sage: X.supremum("y"), X.supremum([1, 1]), X.supremum("min(x, y)")
            (10/3, 14/3, 2)
        """
        X, linear = read_objective(objective, self._set, self._variables, sys._getframe(1))
        with Call(time_limit, progress, bounds=True) as budget:
            found = sets.supremum(X, linear, budget)
        return -Infinity if found.point is None else Infinity if found.value is None else rational(found.value)

    def cardinality(self, *, time_limit: Any = None, progress: bool | None = None) -> Integer | PlusInfinity:
        r"""
        Return the number of points, without visiting them.

        INPUT:

        - ``time_limit``, ``progress`` -- see :ref:`options`

        OUTPUT: an integer or ``+Infinity``

        EXAMPLES::

            sage: from sage_pilp import PresburgerSet
            sage: PresburgerSet("x y", "0 <= x <= y < 10^20").cardinality()
            5000000000000000000050000000000000000000
            sage: PresburgerSet("x", "x % 7 = 3").cardinality()
            +Infinity
        """
        with Call(time_limit, progress) as budget:
            size = counting.cardinality(self._set, budget)
        return Infinity if size is None else Integer(size)

    def pieces(
        self, *, time_limit: Any = None, progress: bool | None = None
    ) -> list[tuple[PartiallyOpenPolyhedron, Integer]]:
        r"""
        Return the set as a disjoint union of non-empty integer projections of polyhedra.

        INPUT:

        - ``time_limit``, ``progress`` -- see :ref:`options`

        OUTPUT:

        A list of pairs ``(S, l)``. Each stands for `S/\mathbb{Z}^l`: the real points `u` for which
        `(u, z)` lies in `S` for some `z \in \mathbb{Z}^l`. There is then exactly one such `z`. Its
        last entries repeat the integer variables, which is what makes those integers.

        EXAMPLES::

            sage: from sage_pilp import PresburgerSet
            sage: [(S, l)] = PresburgerSet("x", "exists k: k < x <= k + 1/2", real="x").pieces()
            sage: l, len([z for z in range(-9, 9) if [7/2, z] in S]), [z for z in range(-9, 9) if [3, z] in S]
            (1, 1, [])
        """
        with Call(time_limit, progress) as budget:
            return [as_pair(piece, self._set, budget) for piece in sets.pieces(self._set, budget)]

    def plot(
        self, window: Any = None, *, time_limit: Any = None, progress: bool | None = None, **options: Any
    ) -> Graphics:
        r"""
        Draw a set in one or two variables.

        INPUT:

        - ``window`` -- ``(xmin, xmax)`` for one variable, ``(xmin, xmax, ymin, ymax)`` for two; by default
          one is chosen

        - ``time_limit``, ``progress`` -- see :ref:`options`

        - ``options`` -- Sage's options for plots, such as ``figsize``

        OUTPUT: a ``Graphics`` object

        EXAMPLES::

            sage: from sage_pilp import PresburgerSet
            sage: PresburgerSet("x y", "(x + 2y) % 5 = 0").plot((0, 10, 0, 10))
            Graphics object consisting of ... graphics primitives
        """
        box = read_window(window, len(self._set.variables))
        with Call(time_limit, progress) as budget:
            return set_plots.plot_set(self._set, box, budget, **options)

    from_smtlib = classmethod(set_files.from_smtlib)
    to_smtlib = set_files.to_smtlib
    from_isl = classmethod(set_files.from_isl)
    to_isl = set_files.to_isl
