"""A sentence and its answers as plain data: what the interface and the engines exchange."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple

Number = int | Fraction
Row = tuple[Number, ...]
Rows = tuple[Row, ...]


class Problem(NamedTuple):
    """For all ``u`` in the domain there is an ``x`` in Z^n with ``A x <= b(u)``.

    There are ``d`` parameters ``u``, integral at the sorted indices ``integer``. The rows
    of ``rhs`` and of the domain are affine forms ``(c, a_1, ..., a_d)``, meaning ``c + a.u``.
    """

    n: int
    d: int
    A: Rows
    rhs: Rows
    ieqs: Rows = ()
    strict_ieqs: Rows = ()
    eqns: Rows = ()
    integer: tuple[int, ...] = ()


class Verdict(NamedTuple):
    """The parameters of a counterexample, or ``None``; and a proof if one was asked for."""

    counterexample: Row | None
    proof: list[list[Any]] | None = None


class Supremum(NamedTuple):
    """The supremum of an objective over the counterexamples.

    - No counterexample: ``point`` is ``None``.
    - Unbounded: ``value`` is ``None``, and ``point + k * direction`` is a counterexample
      for every integer ``k >= 0``, with a growing objective.
    - Otherwise ``point + t * direction`` is a counterexample for ``0 <= t < 1``, and the
      objective is ``value`` at ``t = 1``. If a witness was asked for, ``direction`` is zero
      exactly when the supremum is attained.
    """

    value: Fraction | None = None
    point: Row | None = None
    direction: Row | None = None
