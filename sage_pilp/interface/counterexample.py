"""The values of the parameters at which a sentence fails, as the user gets them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NoReturn

from sage.modules.free_module_element import FreeModuleElement
from sage.rings.rational import Rational

from ..kernel.budget import Budget
from ..model.problem import Row, Rows
from ..reading import numbers
from ..reading.options import window as read_window
from ..reading.variables import column_of
from ..showing import plots, printing
from ..showing.results import rational, sage_vector
from .value import FIRST_FORMAT, FORMAT, Value

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics


# ``subs`` of a symbolic expression takes only a plain dict or a list of equations, so this has to be a list.
class Counterexample(Value, list, kind="Counterexample"):  # type: ignore[misc]
    r"""
    Parameters in the domain of a sentence at which there is no solution.

    Index it by a parameter, or by its name, to get its value; ``dict`` gives them all.
    Like a result of Sage's ``solve``, it is also a list of equations, which ``subs`` takes.

    EXAMPLES::

        sage: from sage_pilp.examples import coins
        sage: found = coins([6, 9, 20], 43).counterexample(); found
        No integer solution at t = 43
        sage: found['t'], dict(found)
        (43, {'t': 43})
        sage: from sage.symbolic.ring import SR
        sage: SR('2*t + s').subs(found)
        s + 86
    """

    def __init__(self, A: Rows | None, n: int, b: Row | None, names: tuple[str, ...], parameters: Row) -> None:
        # Without a matrix, ``A`` and ``b`` are ``None`` and ``n`` is of no use.
        self._A, self._n, self._b, self._names, self._parameters = A, n, b, names, parameters
        # The parameters as the user gave them. A pickle keeps only their names.
        self._objects: tuple[Any, ...] = names

    def _state(self) -> tuple[Any, ...]:
        return self._A, self._n, self._b, self._names, self._parameters

    def _format(self) -> int:
        return FORMAT if self._A is None else FIRST_FORMAT

    def _repr_(self) -> str:
        values = ", ".join(f"{name} = {rational(x)}" for name, x in zip(self._names, self._parameters))
        return f"No {'integer ' * (self._A is not None)}solution{' at ' * bool(values)}{values}"

    def _latex_(self) -> str:
        values = [
            f"{printing.latex_name(k)} = {printing.latex_number(x)}" for k, x in zip(self._names, self._parameters)
        ]
        where = r" \quad\text{at}\quad " + r",\; ".join(values) if values else ""
        return (
            r"\text{no solution}" if self._A is None else rf"P_b \cap \mathbb{{Z}}^{{{self._n}}} = \emptyset"
        ) + where

    def _position(self, parameter: Any) -> int | None:
        if column_of(parameter) is not None and self._objects is not self._names:
            # Each linear program has an x_0, and only the object itself says whose it is.
            return next((j for j, ours in enumerate(self._objects) if ours is parameter), None)
        return self._names.index(str(parameter)) if str(parameter) in self._names else None

    def __getitem__(self, parameter: Any) -> Rational:
        j = self._position(parameter)
        if j is None:
            raise KeyError(
                f"{numbers.quoted(parameter)} is not a parameter; "
                f"give one of {', '.join(self._names)}, or use .parameters"
            )
        return rational(self._parameters[j])

    def __contains__(self, parameter: Any) -> bool:
        return self._position(parameter) is not None

    def __len__(self) -> int:
        return len(self._names)

    def __bool__(self) -> bool:
        return True

    def __iter__(self) -> Iterator[Any]:
        try:
            from sage.symbolic.ring import SR
        except ImportError as error:
            raise ImportError("equations need Sage's symbolic ring; use dict(counterexample) instead") from error
        return (SR.symbol(name) == rational(x) for name, x in zip(self._names, self._parameters))

    def keys(self) -> list[object]:
        r"""
        Return the parameters.

        OUTPUT: a list of the variables or names that the sentence was given; after a pickle, of their names

        EXAMPLES::

            sage: from sage_pilp.examples import sumset
            sage: sumset(5, 2).counterexample().keys()
            ['h', 's']
        """
        return list(self._objects)

    def items(self) -> list[tuple[object, Rational]]:
        r"""
        Return each parameter with its value.

        OUTPUT: a list of pairs of one of the :meth:`keys` and a rational

        EXAMPLES::

            sage: from sage_pilp.examples import coins
            sage: coins([6, 9, 20], 43).counterexample().items()
            [('t', 43)]
        """
        return [(key, rational(x)) for key, x in zip(self._objects, self._parameters)]

    @property
    def b(self) -> FreeModuleElement:
        r"""
        The right-hand side, for which `A x \le b` has no integer solution.

        OUTPUT: a rational vector. If the sentence is not one system `A x \le b`, raise ``ValueError``.

        EXAMPLES::

            sage: from sage_pilp.examples import coins
            sage: coins([6, 9, 20], 43).counterexample().b
            (0, 0, 0, 43, -43)
        """
        if self._b is None:
            raise needs_one_matrix("a counterexample's b", "use its parameters")
        return sage_vector(self._b)

    @property
    def parameters(self) -> FreeModuleElement:
        r"""
        The parameters `u`.

        OUTPUT: a rational vector in the order of ``forall``; for ``PILPSentence(A, Q, p)`` it is `(b, z)`

        EXAMPLES::

            sage: from sage_pilp.examples import coins
            sage: coins([6, 9, 20], 43).counterexample().parameters
            (43)
        """
        return sage_vector(self._parameters)

    def plot(self, window: Any = None, **options: Any) -> Graphics:
        r"""
        Draw `P_b` as a lattice-free body.

        There must be two unknowns, or two that are left once the equations are solved.

        INPUT:

        - ``window`` -- ``(xmin, xmax, ymin, ymax)``; by default it fits the vertices

        - ``options`` -- ``color`` and ``alpha`` for the body, and those of ``show``, such as ``figsize``

        OUTPUT: a graphics object

        EXAMPLES::

            sage: from sage_pilp.examples import coins
            sage: coins([6, 9, 20], 43).counterexample().plot(figsize=4)
            Graphics object consisting of ... graphics primitives
        """
        if self._A is None or self._b is None:
            raise needs_one_matrix("a counterexample's plot", "plot the sentence's counterexamples() instead")
        box = None if window is None else read_window(window)
        return plots.lattice_free(self._A, self._n, self._b, box, options, Budget())


def _refuse(self: Counterexample, *arguments: Any, **options: Any) -> NoReturn:
    raise TypeError("a counterexample is no ordinary list; use list(...) or dict(...) of it")


# The list itself stays empty, so what it would do with its entries is switched off.
for _name in vars(list).keys() - vars(Counterexample).keys() - vars(Value).keys() - {"__new__", "__getattribute__"}:
    if _name not in ("__repr__", "__sizeof__", "__class_getitem__"):
        setattr(Counterexample, _name, _refuse)
# A plain list on the left of ``+`` would add those no entries, in silence.
Counterexample.__radd__ = _refuse


def needs_one_matrix(what: str, cure: str) -> ValueError:
    """Return the error for what a sentence of formulas does not have."""
    return ValueError(
        f"{what} needs one matrix, and this sentence is not one system A x <= b in integer unknowns: it has "
        f"a case, a rounding, a real unknown or a strict relation in a real parameter; {cure}"
    )
