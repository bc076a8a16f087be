"""The one place that reads numbers, vectors and matrices. What it returns is exact and immutable."""

from __future__ import annotations

import numbers
import re
from collections.abc import Callable, Iterator, Mapping, Set
from decimal import Context, Decimal
from fractions import Fraction
from itertools import chain, islice
from math import log10
from typing import Any

import numpy
from cypari2.gen import Gen
from sage.categories.sets_cat import Sets
from sage.numerical.mip import MIPVariable, MixedIntegerLinearProgram
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.real_double import RealDoubleElement
from sage.structure.element import Element, Expression, Matrix, Vector
from sage.structure.parent import Parent

from ..errors import SizeLimitExceeded
from ..kernel.budget import Budget
from ..model.problem import Number, Row, Rows
from .plain import plain_matrix, plain_row

FLOAT_DIGITS = 12
# A computed float looks typed, by chance, once in 10 to the power of the digits that it has to spare.
SPARE_DIGITS = 3
DOUBLE_BITS = 53
# Of an iterable that may never end, we take so many items, and for a matrix so many numbers in all.
MOST_ITEMS, MOST_NUMBERS = 10**5, 10**6
# The clock is read once for so many numbers.
NUMBERS_PER_TICK = 4096
LARGEST_EXPONENT = 10**6
CURE = 'give an integer, a fraction, or a string such as "1/3"'
_TEXT = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,9})?)(?:\s*/\s*([0-9]+))?")


def quoted(item: Any) -> str:
    """Return a short text for an error message."""
    try:
        text = repr(Integer(item) if type(item) is int else item)
    except ValueError:  # Python refuses to print very long integers.
        text = f"a long {type(item).__name__}"
    return text if len(text) <= 120 else text[:117] + "..."


def number(item: Any, name: str) -> Number:
    """Read a rational number. ``name`` says where it stands."""
    kind = type(item)
    if kind is int or kind is Integer:
        return int(item)
    if kind is Rational and item.denominator() == 1:
        return int(item.numerator())
    value = item if kind is Fraction else _fraction(item, name)
    return value.numerator if value.denominator == 1 else value


def whole(item: Any, name: str) -> int:
    """Read an integer."""
    value = number(item, name)
    if not isinstance(value, int):
        raise ValueError(f"{name} is {quoted(item)}, which is not whole; give an integer")
    return value


def count(item: Any, name: str) -> int:
    """Read a non-negative integer."""
    value = item if type(item) is int else whole(item, name)
    if value < 0:
        raise ValueError(f"{name} is {quoted(item)}, which is negative; give 0 or more")
    return value


def entries(items: Any, name: str, what: str) -> list[Any]:
    """Read something ordered as a list. ``what`` says what should have been given."""
    return list(items if type(items) in (list, tuple) else _items(items, name, what))


def is_counterexample(item: Any) -> bool:
    """Tell one from the lists that we read. It is a list only for Sage's ``subs``, and is indexed by name."""
    return isinstance(item, list) and hasattr(item, "keys")


def _items(items: Any, name: str, what: str) -> Iterator[Any]:
    """Return an iterator that ends, if need be with an error."""
    if is_counterexample(items):
        raise _no_sequence(items, name, f"{what}, such as its parameters, or list(...) of it for equations")
    if isinstance(items, (list, tuple, Vector)) or (isinstance(items, numpy.ndarray) and items.ndim):
        return iter(items)
    scalar = isinstance(items, Gen) and items.type() not in ("t_VEC", "t_COL", "t_VECSMALL")
    # Python would iterate over a linear program or its variables by indexing, which makes new variables for ever.
    if scalar or isinstance(items, (str, bytes, Mapping, Set, Expression, MixedIntegerLinearProgram, MIPVariable)):
        raise _no_sequence(items, name, what)
    if isinstance(items, Parent) and _is_infinite(items):
        raise _endless(name, MOST_ITEMS)
    try:
        iterator = iter(items)
    except (TypeError, NotImplementedError):
        raise _no_sequence(items, name, what) from None

    def limited() -> Iterator[Any]:
        yield from islice(iterator, MOST_ITEMS)
        for _ in iterator:
            raise _endless(name, MOST_ITEMS)

    return limited()


def _is_infinite(parent: Any) -> bool:
    """Ask a set of Sage, since some take minutes to list as many elements as we would wait for."""
    try:
        return parent in Sets().Infinite() or not parent.is_finite()
    except (AttributeError, NotImplementedError):
        return False


def _no_sequence(items: Any, name: str, what: str) -> TypeError:
    return TypeError(f"{name} is {quoted(items)}, which is not a sequence; give {what}")


def _endless(name: str, limit: int) -> SizeLimitExceeded:
    return EndlessInput(f"{name} goes on past {limit:,} entries, and may never end; if it does, give it as a list")


class EndlessInput(SizeLimitExceeded, ValueError):
    """An iterable is refused. That is bad input as much as a limit."""


def vector(items: Any, name: str, length: int | None = None, reason: str = "", budget: Budget | None = None) -> Row:
    """Read a vector, of the given length if there is one. ``reason`` says why it must have it."""
    plain = plain_row(items)
    if plain is not None and (length is None or len(plain) == length):
        return plain
    if type(items) is not list and type(items) is not tuple:
        if isinstance(items, Matrix) and 1 in items.dimensions():
            items = items.list()
        elif isinstance(items, numpy.ndarray) and items.ndim == 2 and 1 in items.shape:
            items = numpy.asarray(items).ravel()
        items = entries(items, name, "a list of numbers or a vector")
    if length is not None and len(items) != length:
        raise ValueError(f"{name} has length {len(items)}, but {reason}; give it length {length}")
    row = []
    for j, x in enumerate(items):
        if type(x) is not int:
            if budget is not None and j % NUMBERS_PER_TICK == NUMBERS_PER_TICK - 1:
                budget.tick(0)
            x = int(x) if type(x) is Integer else number(x, f"{name}[{j}]")
        row.append(x)
    return tuple(row)


def matrix(items: Any, name: str, budget: Budget | None = None, flat: bool = False) -> tuple[Rows, int | None]:
    """Read the rows of a matrix, and its number of columns unless an empty list leaves that open.

    With ``flat``, a list of numbers is a matrix of one row.
    """
    return plain_matrix(items) or _matrix(items, name, budget, flat)


def _matrix(items: Any, name: str, budget: Budget | None, flat: bool) -> tuple[Rows, int | None]:
    columns, most = None, None
    if type(items) is not list and type(items) is not tuple:
        if isinstance(items, Matrix):
            items, columns = map(items.row, range(items.nrows())), items.ncols()
        elif isinstance(items, Gen) and items.type() == "t_MAT":
            items, columns = list(items.mattranspose()), len(items)
        else:
            if len(getattr(items, "shape", ())) == 2 and hasattr(items, "dtype"):
                items = items.toarray() if hasattr(items, "toarray") else numpy.asarray(items)
                columns = items.shape[1]
            elif not isinstance(items, (list, tuple)):
                most = MOST_NUMBERS
            items = _items(items, name, "a list of rows or a matrix")
    if flat and columns is None:
        items = iter(items)
        head = list(islice(items, 1))
        items = [[*head, *items]] if head and _is_scalar(head[0]) else chain(head, items)
    rows = []
    for i, row in enumerate(items):
        rows.append(vector(row, f"{name}[{i}]", columns, "the first row has another", budget))
        columns = len(rows[0])
        if most is not None and len(rows) * columns > most:
            raise _endless(name, most)
        if budget is not None and len(rows) * columns > NUMBERS_PER_TICK:
            budget.tick(0)
    return tuple(rows), columns


def _is_scalar(item: Any) -> bool:
    if isinstance(item, Gen):
        return item.type() in ("t_INT", "t_FRAC", "t_REAL")
    return isinstance(item, (numbers.Number, str, Element)) and not isinstance(item, (Vector, Matrix))


def _fraction(item: Any, name: str) -> Fraction:
    if isinstance(item, (Integer, numbers.Integral, numpy.bool_)):
        return Fraction(int(item))
    if isinstance(item, Rational):
        return Fraction(int(item.numerator()), int(item.denominator()))
    if isinstance(item, numbers.Rational):
        return Fraction(int(item.numerator), int(item.denominator))
    if isinstance(item, str):
        parts = _TEXT.fullmatch(item.strip())
        if not parts or not Decimal(parts[2] or 1):
            raise ValueError(f"{name} is {quoted(item)}, which does not spell a rational number; {CURE}")
        return _decimal(Decimal(parts[1]), name) / int(Decimal(parts[2] or 1))
    if isinstance(item, Decimal):
        return _decimal(item, name)
    if isinstance(item, Gen) and item.type() in ("t_INT", "t_FRAC", "t_REAL"):
        return _fraction(item.sage(), name)
    if isinstance(item, Expression) and item.is_numeric():
        return _fraction(item.pyobject(), name)
    if isinstance(item, RealDoubleElement):
        return _float(float(item), float, DOUBLE_BITS, name)
    if isinstance(item, (float, numpy.floating)):
        return _float(item, type(item), DOUBLE_BITS if isinstance(item, float) else numpy.finfo(item).nmant + 1, name)
    if type(item).__name__ == "mpfr":
        return _float(item, lambda text: type(item)(text, item.precision), item.precision, name)
    if isinstance(item, Element):
        if hasattr(item, "exact_rational") and hasattr(item, "nextabove"):
            return _float(item, item.parent(), int(item.prec()), name)
        try:
            if item.parent().is_exact() and not item.parent().characteristic():
                return _fraction(Rational(item), name)
        except (TypeError, ValueError, AttributeError, NotImplementedError):
            pass
    if isinstance(item, (Element, Gen, numbers.Number)):
        raise ValueError(f"{name} is {quoted(item)}, which is not an exact rational number; {CURE}")
    raise TypeError(f"{name} is {quoted(item)}, which is not a number; {CURE}")


def _decimal(item: Decimal, name: str) -> Fraction:
    if not item.is_finite() or abs(int(item.as_tuple().exponent)) > LARGEST_EXPONENT:
        raise ValueError(f"{name} is {item}, which is not finite or has an exponent beyond 10^6; {CURE}")
    return Fraction(item)


def _float(item: Any, parse: Callable[[str], Any], bits: int, name: str) -> Fraction:
    """Return the number that was typed for a float of so many bits, or refuse it if that is in doubt.

    We look for the shortest decimal that ``parse`` rounds to ``item``. Every decimal of ``faithful``
    digits comes back so, and a longer one is only the float's own noise, unless it is the float exactly.
    A large float is itself an integer, such as 2^30 in 24 bits, and that is its value unless a
    decimal has digits to spare. In between, either could be meant.
    """
    try:
        exact = Fraction(*map(int, item.as_integer_ratio()))
    except (ValueError, OverflowError):
        raise ValueError(f"{name} is {quoted(item)}, which is not finite; {CURE}") from None
    p, q, faithful = Decimal(exact.numerator), Decimal(exact.denominator), int((bits - 1) * log10(2))
    trusted = min(FLOAT_DIGITS, max(1, faithful - SPARE_DIGITS) if q == 1 else faithful)
    for digits in range(1, FLOAT_DIGITS + 1):
        short = Context(prec=digits).divide(p, q)
        if Fraction(short) == exact:
            return exact
        if (digits <= faithful or q > 1) and parse(str(short)) == item:
            if digits <= trusted:
                return Fraction(short)
            break
    raise ValueError(
        f"{name} is the float {quoted(item)}, which has more than {trusted} significant digits "
        f"and may have been rounded; {CURE}"
    )
