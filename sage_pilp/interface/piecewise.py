"""Functions of the parameters that are given by explicit formulas, piece by piece."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from sage.modules.free_module_element import FreeModuleElement
from sage.rings.infinity import Infinity, PlusInfinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..kernel.budget import Budget
from ..model import formula as f
from ..model import stored
from ..model.piecewise import Case, Piecewise, value_of
from ..model.problem import Number, Row
from ..reading import numbers
from ..reading.variables import named
from ..showing import formulas, function_plots, isl
from ..showing import functions as printing
from ..showing.results import rational, sage_vector
from ..solving import functions
from .call import Call
from .set_arguments import read_point, read_window
from .sets import PresburgerSet
from .value import Value

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics


def lexmin(sentence: f.FormulaSentence, budget: Budget) -> PiecewiseFunction:
    """Return the least solution of a sentence, or say at which parameters there is none."""
    try:
        return PiecewiseFunction(functions.lexmin(sentence, budget))
    except functions.NoOptimum as error:
        name = formulas.name_text(sentence.unknowns[error.position].name)
        where = f"there is no least solution{_at(sentence, error.point)}: "
        where += "with the unknowns before it at their least, " * (error.position > 0)
        if error.limit is None:
            cause = f"{name} is unbounded below; add a lower bound on it"
        else:
            cause = f"{name} comes arbitrarily close to {rational(error.limit)} and never reaches it; {_WEAKEN}"
        raise ValueError(where + cause + _EXCLUDE * bool(error.point)) from None


def maximum(sentence: f.FormulaSentence, objective: f.Term, budget: Budget) -> PiecewiseFunction:
    """Return the greatest value of a term over the solutions, or say at which parameters a supremum is not attained."""
    try:
        return PiecewiseFunction(functions.maximum(sentence, objective, budget))
    except functions.NoOptimum as error:
        assert error.limit is not None
        raise ValueError(
            f"objective has no greatest value{_at(sentence, error.point)}: it comes arbitrarily close to "
            f"{rational(error.limit)} and never reaches it; {_WEAKEN}{_EXCLUDE * bool(error.point)}"
        ) from None


_WEAKEN = "make the strict bound weak"
_EXCLUDE = ", or exclude such parameters by given"


def _at(sentence: f.FormulaSentence, point: Row) -> str:
    values = [f"{formulas.name_text(u.name)} = {rational(x)}" for u, x in zip(sentence.parameters, point)]
    return f" at {', '.join(values)}" if values else ""


def _read_arguments(parameters: Sequence[f.Declared], values: Sequence[Any], by_name: Mapping[str, Any]) -> Row:
    """Read the parameters from numbers, from one vector or dictionary, or from keywords."""
    names = tuple([u.name for u in parameters])
    if values and by_name:
        raise TypeError("the parameters are given both by position and by name; give them all in one way")
    point = by_name or (values[0] if len(values) == 1 else values)
    if hasattr(point, "keys"):
        return read_point(point, named(names))
    try:
        entries = numbers.entries(point, "point", "")
    except TypeError:
        entries = [point]
    return numbers.vector(entries, "point", len(names), f"the parameters are {numbers.quoted(names)}")


def _number(x: Number, integral: bool) -> Integer | Rational:
    return Integer(int(x)) if integral else rational(x)


class PiecewiseFunction(Value, kind="PiecewiseFunction"):
    r"""
    A function of the parameters of a sentence, given by explicit formulas on disjoint sets.

    It comes from :meth:`~sage_pilp.PILPSentence.lexmin`, with vectors as values, or from
    :meth:`~sage_pilp.PILPSentence.maximum`, with numbers or ``+Infinity``. Call it with one number
    for each parameter, with a vector of them, or by name. Outside its domain it gives ``None``.

    ``f == g`` asks for the same parameters in the same order and the same values everywhere,
    whatever the formulas. It is decided without a time limit.

    EXAMPLES::

        sage: from sage_pilp import PILPSentence
        sage: f = PILPSentence.from_relations("x >= 0 and 2x >= n and 6x <= 3n + 1", "x", "n").lexmin(); f
        The least x, as a function of n in Z:
            n/2   if n >= 0 and n % 2 == 0
        sage: f(10), f([10^20]), f(n=4), f(7)
        ((5), (50000000000000000000), (2), None)
        sage: latex(f)
        n \mapsto \begin{cases} \frac{n}{2} & \text{if } n \ge 0 \;\land\; n \bmod 2 = 0 \end{cases}
        sage: f == PILPSentence.from_relations("2x = n and x >= 0", "x", "n").lexmin() == loads(dumps(f))
        True
    """

    def __init__(self, function: Piecewise) -> None:
        self._function = function

    def _state(self) -> tuple[Any, ...]:
        parameters, unknowns, integral, domain, cases = self._function
        tables = [
            (stored.table_of(condition), None if values is None else tuple(map(stored.table_of, values)))
            for condition, values in cases
        ]
        return stored.variables_state(parameters), unknowns, int(integral), stored.table_of(domain), tuple(tables)

    @classmethod
    def _from_state(cls, *state: Any) -> PiecewiseFunction:
        parameters, unknowns, integral, domain, tables = state
        cases = [
            Case(stored.tree_of(condition), None if values is None else tuple(map(stored.tree_of, values)))
            for condition, values in tables
        ]
        declared = stored.variables_from(parameters)
        return cls(Piecewise(declared, unknowns, bool(integral), stored.tree_of(domain), tuple(cases)))

    def _shape(self) -> tuple[Any, ...]:
        """Return what equal functions share, as far as that needs no solving."""
        function = self._function
        return tuple([u.name for u in function.parameters]), function.unknowns is None, function.length()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PiecewiseFunction) or self._shape() != other._shape():
            return False
        return self._state() == other._state() or (
            self.domain() == other.domain()
            and PresburgerSet._of(self._function.graph()) == PresburgerSet._of(other._function.graph())
        )

    def __hash__(self) -> int:
        return hash((self._kind, self._shape()))

    def _repr_(self) -> str:
        return printing.text(self._function)

    def _latex_(self) -> str:
        return printing.latex(self._function)

    def __call__(self, /, *values: Any, **by_name: Any) -> FreeModuleElement | Integer | Rational | PlusInfinity | None:
        function = self._function
        point = _read_arguments(function.parameters, values, by_name)
        case = function.case_at(point)
        if case is None or case.values is None:
            return None if case is None else Infinity
        entries = [value_of(term, function.named(point)) for term in case.values]
        if function.unknowns is None:
            return _number(entries[0], function.integral)
        return sage_vector(entries, ZZ if function.integral else QQ)

    def _set(self, condition: f.Formula) -> PresburgerSet:
        return PresburgerSet._of(f.DefinedSet(self._function.parameters, condition))

    def domain(self) -> PresburgerSet:
        r"""
        Return the parameters that satisfy ``given`` and have a solution.

        OUTPUT: a :class:`~sage_pilp.PresburgerSet`, whose formula has no quantifier

        EXAMPLES::

            sage: from sage_pilp import PILPSentence
            sage: PILPSentence.from_relations("3x + 5y = t and x, y >= 0", "x y", "t").lexmin().domain()
            {t in Z : t <= 3*floor(2*t/5)}
        """
        return self._set(self._function.domain)

    def pieces(self) -> list[tuple[PresburgerSet, tuple[Formula, ...] | Formula | PlusInfinity]]:
        r"""
        Return the formulas, each with the set on which it holds.

        OUTPUT:

        A list of pairs. Their sets are disjoint, not empty, and make up the domain. Beside each set
        stands a tuple with one :class:`Formula` for each unknown; or, for a maximum, one formula or
        ``+Infinity``. Which of several right answers you get may change between releases.

        EXAMPLES::

            sage: from sage_pilp import PILPSentence
            sage: S = PILPSentence.from_relations("x >= 0 and 3x >= n", "x", "n")
            sage: S.lexmin().pieces()
            [({n in Z : n <= 0}, (0,)), ({n in Z : n >= 1}, (ceil(n/3),))]
            sage: S.maximum("x").pieces()
            [({n in Z : true}, +Infinity)]
        """
        function = self._function
        result: list[tuple[PresburgerSet, Any]] = []
        for condition, values in function.cases:
            entries = (Infinity,) if values is None else tuple([Formula(function.parameters, term) for term in values])
            result.append((self._set(condition), entries[0] if function.unknowns is None else entries))
        return result

    def to_isl(self) -> str:
        r"""
        Return the function as the text of an isl map.

        The parameters and the values must be integers, since isl has no others.

        OUTPUT: a string

        EXAMPLES::

            sage: from sage_pilp import PILPSentence
            sage: PILPSentence.from_relations("0 <= 2x <= n", "x", "n").maximum("x").to_isl()
            '{ [n] -> [floor(n/2)] : n >= 0 }'
        """
        function = self._function
        for u in function.parameters:
            if not u.integer:
                raise ValueError(f"the parameter {u.name} is real, and isl has only integers; use pieces()")
        finite = [(condition, values) for condition, values in function.cases if values is not None]
        if len(finite) < len(function.cases) or not function.integral:
            what = "+Infinity" if function.integral else "no integers"
            raise ValueError(f"some values of the function are {what}, and isl has only integers; use pieces()")
        return isl.map_text([u.name for u in function.parameters], finite, function.length())

    def plot(
        self, window: Any = None, *, time_limit: Any = None, progress: bool | None = None, **options: Any
    ) -> Graphics:
        r"""
        Draw the graph of a function of one parameter, or the pieces of a function of two.

        A graph has a colour for each unknown, or for each piece if the value is one number;
        triangles at the top stand for ``+Infinity``. With two real parameters, thin lines show where
        a floor in the value jumps.

        INPUT:

        - ``window`` -- the parameters to show: ``(xmin, xmax)`` for one, ``(xmin, xmax, ymin, ymax)``
          for two; by default those around a small point of each piece

        - ``time_limit``, ``progress`` -- see :ref:`options`

        - ``options`` -- Sage's options for plots, such as ``figsize``

        OUTPUT: a ``Graphics`` object

        EXAMPLES::

            sage: from sage_pilp import PILPSentence
            sage: PILPSentence.from_relations("3x + 5y = t and x, y >= 0", "x y", "t").lexmin().plot((0, 30))
            Graphics object consisting of ... graphics primitives
        """
        d = len(self._function.parameters)
        if d not in (1, 2):
            raise ValueError(
                f"the function has {d} parameters, and a plot shows one or two; "
                "write a sentence with numbers in place of the others"
            )
        box = read_window(window, d)
        with Call(time_limit, progress) as budget:
            return function_plots.plot_function(self._function, box, budget, **options)


class Formula(Value, kind="Formula"):
    r"""
    An explicit formula in the parameters, from :meth:`PiecewiseFunction.pieces`.

    It is made of sums, rational multiples, ``floor``, ``ceil`` and ``%``. Call it as you would the
    function; it does not ask whether the point lies in its piece. ``str`` gives it in the
    :doc:`formula language <language>`, ``latex`` typesets it, and ``SR`` turns it into a symbolic
    expression. Two are equal if they are written alike.

    EXAMPLES::

        sage: from sage_pilp import PILPSentence
        sage: [(X, g)] = PILPSentence.from_relations("3x <= n + 1", "x", "n").maximum("x").pieces()
        sage: g, g(10), g(n=-2)
        (floor((n + 1)/3), 3, -1)
        sage: latex(g)
        \left\lfloor \frac{n + 1}{3} \right\rfloor
    """

    def __init__(self, parameters: tuple[f.Declared, ...], term: f.Term) -> None:
        self._parameters, self._term = parameters, term

    def _state(self) -> tuple[Any, ...]:
        return stored.variables_state(self._parameters), stored.table_of(self._term)

    @classmethod
    def _from_state(cls, *state: Any) -> Formula:
        parameters, table = state
        return cls(stored.variables_from(parameters), stored.tree_of(table))

    def _repr_(self) -> str:
        return formulas.text(self._term, None)

    def _latex_(self) -> str:
        return formulas.latex(self._term, None)

    def __call__(self, /, *values: Any, **by_name: Any) -> Integer | Rational:
        point = _read_arguments(self._parameters, values, by_name)
        value = value_of(self._term, {u.name: x for u, x in zip(self._parameters, point)})
        return _number(value, value.denominator == 1)

    def _symbolic_(self, ring: Any) -> Any:
        return _symbolic(self._term, ring)


def _symbolic(term: f.Term, ring: Any) -> Any:
    """Return a term in the symbolic ring, which has no remainder."""
    from sage.functions.other import ceil, floor  # The wheels may lack it, but not if they have the ring.

    match term:
        case f.Variable(name):
            return ring.symbol(name)
        case f.Sum(terms):
            return sum([_symbolic(summand, ring) for summand in terms])
        case f.Scaled(factor, inner):
            return rational(factor) * _symbolic(inner, ring)
        case f.Floor(inner) | f.Ceil(inner):
            return (floor if isinstance(term, f.Floor) else ceil)(_symbolic(inner, ring))
        case f.Remainder(inner, divisor):
            dividend = _symbolic(inner, ring)
            return dividend - rational(divisor) * floor(dividend * ~rational(divisor))
    return ring(rational(value_of(term, {})))
