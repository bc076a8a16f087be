"""The one place that reads numbers, vectors and matrices. What it returns is exact and immutable."""

from __future__ import annotations

import numbers
import re
from collections.abc import Callable, Mapping, Set
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

import numpy
from cypari2.gen import Gen
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.real_double import RealDoubleElement
from sage.structure.element import Element, Expression, Matrix

from ..model.problem import Number, Row, Rows

FLOAT_DIGITS = 12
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
    if kind is int:
        return int(item)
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
    value = whole(item, name)
    if value < 0:
        raise ValueError(f"{name} is {quoted(item)}, which is negative; give 0 or more")
    return value


def entries(items: Any, name: str, what: str) -> list[Any]:
    """Read something ordered as a list."""
    if type(items) in (list, tuple):
        return list(items)
    scalar = isinstance(items, Gen) and items.type() not in ("t_VEC", "t_COL", "t_VECSMALL")
    if not scalar and not isinstance(items, (str, bytes, Mapping, Set, Expression)):
        try:
            iterator = iter(items)
        except TypeError:
            pass
        else:
            return list(iterator)
    raise TypeError(f"{name} is {quoted(items)}, which is not a sequence; give {what}")


def vector(items: Any, name: str, length: int | None = None, reason: str = "") -> Row:
    """Read a vector, of the given length if there is one. ``reason`` says why it must have it."""
    if type(items) is not list:
        if isinstance(items, Matrix) and 1 in items.dimensions():
            items = items.list()
        elif isinstance(items, numpy.ndarray) and items.ndim == 2 and 1 in items.shape:
            items = numpy.asarray(items).ravel()
        items = entries(items, name, "a list of numbers or a vector")
    if length is not None and len(items) != length:
        raise ValueError(f"{name} has length {len(items)}, but {reason}; give it length {length}")
    return tuple([x if type(x) is int else number(x, f"{name}[{j}]") for j, x in enumerate(items)])


def matrix(items: Any, name: str) -> tuple[Rows, int | None]:
    """Read the rows of a matrix, and its number of columns unless an empty list leaves that open."""
    columns = None
    if type(items) not in (list, tuple):
        if isinstance(items, Matrix):
            items, columns = items.rows(), items.ncols()
        elif isinstance(items, Gen) and items.type() == "t_MAT":
            items, columns = list(items.mattranspose()), len(items)
        elif len(getattr(items, "shape", ())) == 2 and hasattr(items, "dtype"):
            items = items.toarray() if hasattr(items, "toarray") else numpy.asarray(items)
            columns = items.shape[1]
        items = entries(items, name, "a list of rows or a matrix")
    rows = []
    for i, row in enumerate(items):
        rows.append(vector(row, f"{name}[{i}]", columns, "the first row has another"))
        columns = len(rows[0])
    return tuple(rows), columns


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
        return _float(float(item), float, name)
    if isinstance(item, (float, numpy.floating)):
        return _float(item, type(item), name)
    if type(item).__name__ == "mpfr":
        return _float(item, lambda text: type(item)(text, item.precision), name)
    if isinstance(item, Element):
        if hasattr(item, "exact_rational") and hasattr(item, "nextabove"):
            return _float(item, item.parent(), name)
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


def _float(item: Any, parse: Callable[[str], Any], name: str) -> Fraction:
    """Return the shortest decimal that ``parse`` rounds to ``item``, if it is short enough to have been typed."""
    try:
        p, q = (Decimal(int(x)) for x in item.as_integer_ratio())
    except (ValueError, OverflowError):
        raise ValueError(f"{name} is {quoted(item)}, which is not finite; {CURE}") from None
    for digits in range(1, FLOAT_DIGITS + 1):
        short = Context(prec=digits).divide(p, q)
        if parse(str(short)) == item:
            return Fraction(short)
    raise ValueError(
        f"{name} is the float {quoted(item)}, which has more than {FLOAT_DIGITS} significant digits "
        f"and may have been rounded; {CURE}"
    )
