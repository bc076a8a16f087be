"""Read lists of variables: names, symbols, generators of polynomial rings, and variables of linear programs."""

from __future__ import annotations

from typing import Any, NamedTuple

from sage.numerical.linear_functions import LinearFunction
from sage.numerical.mip import MIPVariable
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Expression

from ..showing.formulas import name_text
from . import numbers

POLYNOMIALS = (Polynomial, MPolynomial)


class Variables(NamedTuple):
    """Some variables, in order.

    ``objects`` has each as the user gave it. ``columns`` has the name of each that is a column of a
    linear program, and ``families`` the program's ``MIPVariable`` objects that were given whole.
    """

    names: tuple[str, ...]
    objects: tuple[Any, ...]
    columns: dict[int, str]
    families: tuple[Any, ...] = ()

    def joined(self, other: Variables) -> Variables:
        """Return these and then the others."""
        return Variables(
            self.names + other.names,
            self.objects + other.objects,
            self.columns | other.columns,
            self.families + other.families,
        )

    def names_of(self, some: Variables) -> list[str]:
        """Return our names for some variables. A column has one name in its family, and another by itself."""
        ours = {name: self.columns.get(column, name) for column, name in some.columns.items()}
        return [ours.get(name, name) for name in some.names]


def named(names: tuple[str, ...]) -> Variables:
    """Return the variables that are just these names."""
    return Variables(names, names, {})


def read_variables(items: Any, argument: str) -> Variables:
    """Read variables. A string may list several, and a ``MIPVariable`` stands for its components so far."""
    if type(items) is list and set(map(type, items)) <= {str} and all(map(str.isidentifier, items)):
        names = tuple(dict.fromkeys(items))
        if len(names) == len(items):
            return Variables(names, names, {})
    if type(items) not in (list, tuple):
        single = isinstance(items, (str, Expression, LinearFunction, MIPVariable, *POLYNOMIALS))
        items = () if items is None else [items] if single else numbers.entries(items, argument, "variables or names")
    found: dict[str, Any] = {}
    columns: dict[int, str] = {}
    families = []

    def add(name: str, item: Any, column: int | None = None) -> None:
        if name in found or column in columns:
            other = column is not None and found.get(name, item) is not item
            cure = "take all variables from one linear program" if other else "list it once"
            raise ValueError(f"{argument} holds {name} twice; {cure}")
        found[name] = item
        if column is not None:
            columns[column] = name

    for item in items:
        if isinstance(item, str) and (words := _names_in(item)) is not None:
            for name in words:
                add(name, name)
        elif isinstance(item, MIPVariable):
            families.append(item)
            for component in item.values():
                j = int(next(iter(component.dict())))
                add(item.mip().get_backend().col_name(j) or f"x_{j}", component, j)
        elif (column := column_of(item)) is not None:
            add(f"x_{column}", item, column)
        elif (isinstance(item, Expression) and item.is_symbol()) or _is_generator(item):
            add(str(item), item)
        else:
            raise TypeError(
                f"{argument} holds {numbers.quoted(item)}, which is not a variable; give variables or names"
            )
    return Variables(tuple(found), tuple(found.values()), columns, tuple(families))


def column_of(item: Any) -> int | None:
    """Return the number of a variable in its linear program, or ``None`` for anything else."""
    if isinstance(item, LinearFunction) and len(terms := item.dict()) == 1:
        ((column, coefficient),) = terms.items()
        return int(column) if column >= 0 and coefficient == 1 else None
    return None


def _names_in(text: str) -> list[str] | None:
    if text.isidentifier():
        return [text]
    words = text.replace(",", " ").split()
    return words if all(word.isidentifier() or name_text(word) == word for word in words) else None


def _is_generator(item: Any) -> bool:
    return isinstance(item, POLYNOMIALS) and str(item) in item.parent().variable_names()
