"""Turn plain numbers into Sage objects."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import FreeModuleElement, vector
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..model.problem import Number


def rational(x: Number) -> Rational:
    """Return an element of ``QQ``."""
    return Integer(x.numerator) / Integer(x.denominator)


def sage_vector(entries: Iterable[Number], ring: Any = QQ) -> FreeModuleElement:
    """Return an immutable vector."""
    result = vector(ring, [rational(x) for x in entries])
    result.set_immutable()
    return result


def sage_matrix(rows: Sequence[Iterable[Number]], columns: int, ring: Any = QQ) -> Matrix:
    """Return an immutable matrix."""
    result = matrix(ring, len(rows), columns, [rational(x) for row in rows for x in row])
    result.set_immutable()
    return result
