"""The methods of :class:`PILPSentence` that answer with a set or a function."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any

from sage.modules.free_module_element import FreeModuleElement

from ..model import right_hand_sides
from ..reading.expressions import is_expression
from ..reading.relations import read_term
from . import piecewise, widths
from .call import Call
from .partition import Partition
from .piecewise import PiecewiseFunction
from .polyhedron import PartiallyOpenPolyhedron
from .sets import PresburgerSet

if TYPE_CHECKING:
    from .sentence import PILPSentence


def counterexamples(self: PILPSentence) -> PresburgerSet:
    r"""
    Return the set of all parameters at which the sentence fails. Nothing is solved until you ask the set.

    OUTPUT: a :class:`PresburgerSet` in the parameters

    EXAMPLES::

        sage: from sage_pilp.examples import coins
        sage: unpayable = coins([6, 9, 20], 0).counterexamples()
        sage: unpayable.cardinality(), [43] in unpayable
        (22, True)
    """
    return PresburgerSet._of(self._formulas().counterexamples())


def lexmin(self: PILPSentence, *, time_limit: Any = None, progress: bool | None = None) -> PiecewiseFunction:
    r"""
    Return the lexicographically least solution, in the order of ``exists``, as a function of the parameters.

    INPUT:

    - ``time_limit``, ``progress`` -- see :ref:`options`

    OUTPUT: a :class:`~sage_pilp.interface.piecewise.PiecewiseFunction` with vectors as values, on the
    part of the domain that has a solution. If at some parameters no solution is the least, raise a
    ``ValueError`` that shows them.

    EXAMPLES::

        sage: from sage_pilp import PILPSentence
        sage: f = PILPSentence.from_relations("x >= 0 and 2x >= n and 6x <= 3n + 1", "x", "n").lexmin()
        sage: f([10]), f([11])
        ((5), None)
    """
    with Call(time_limit, progress) as budget:
        return piecewise.lexmin(self._formulas(), budget)


def maximum(
    self: PILPSentence, objective: Any, *, time_limit: Any = None, progress: bool | None = None
) -> PiecewiseFunction:
    r"""
    Return the greatest value of an objective over the solutions, as a function of the parameters.

    INPUT:

    - ``objective`` -- a term in the unknowns and the parameters, as a string or an expression;
      or the list of the coefficients of the unknowns

    - ``time_limit``, ``progress`` -- see :ref:`options`

    OUTPUT: a :class:`~sage_pilp.interface.piecewise.PiecewiseFunction` whose values are numbers or
    ``+Infinity``, on the part of the domain that has a solution. If at some parameters a finite
    supremum is not attained, raise a ``ValueError`` that shows them.

    EXAMPLES::

        sage: from sage_pilp import PILPSentence
        sage: S = PILPSentence.from_relations(["x, y >= 0", "3x + 5y <= t"], "x y", "t")
        sage: S.maximum("4x + 7y")([13])
        18
    """
    call = Call(time_limit, progress)
    if is_expression(objective):
        variables, what = self._unknowns().joined(self._parameters()), "unknowns and parameters"
    else:
        variables, what = self._unknowns(), "unknowns"
    term = read_term(objective, "objective", variables, what, sys._getframe(1))
    with call as budget:
        return piecewise.maximum(self._formulas(), term, budget)


def width_directions(
    self: PILPSentence, *, time_limit: Any = None, progress: bool | None = None, max_pairs: Any = None
) -> list[FreeModuleElement]:
    r"""
    Return :meth:`ParametricPolyhedron.width_directions` for the matrix of this sentence, which must have one.

    INPUT:

    - ``time_limit``, ``progress``, ``max_pairs`` -- see :ref:`options`

    OUTPUT: a sorted list of primitive integer vectors

    EXAMPLES::

        sage: from sage_pilp import PILPSentence
        sage: PILPSentence([[1, 0], [0, 1], [-1, -1]], None).width_directions()
        [(0, 1), (1, 0), (1, 1)]
    """
    problem = self._system("width_directions")
    with Call(time_limit, progress, max_pairs) as budget:
        return widths.directions(problem.A, problem.n, budget)


def partition(
    self: PILPSentence, *, time_limit: Any = None, progress: bool | None = None, max_pairs: Any = None
) -> Partition:
    r"""
    Return :meth:`ParametricPolyhedron.partition` for the right-hand sides of this sentence, which must be one system.

    INPUT:

    - ``time_limit``, ``progress``, ``max_pairs`` -- see :ref:`options`; they also apply to each
      later call on the partition

    OUTPUT: a :class:`~sage_pilp.interface.partition.Partition`

    EXAMPLES::

        sage: from sage_pilp.examples import coins
        sage: parts = coins([3, 5], 0).partition()
        sage: [parts.region_of([0, 0, t, -t]).solve([0, 0, t, -t]) for t in (7, 8)]
        [None, (1, 1)]
    """
    problem, call = self._system("partition"), Call(time_limit, progress, max_pairs)
    p = len(problem.integer)
    with call as budget:
        Q = PartiallyOpenPolyhedron._of(right_hand_sides.of_sentence(problem, budget), len(problem.A) + p, None, budget)
    return Partition(problem.A, problem.n, Q, p, call.options)
