"""The methods of :class:`PresburgerSet` that read and write SMT-LIB and isl's notation."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..reading.isl import read_isl
from ..reading.smtlib import read_smtlib
from ..showing import isl, smtlib

if TYPE_CHECKING:
    from .sets import PresburgerSet


def from_smtlib(cls: type[PresburgerSet], source: Any) -> PresburgerSet:
    r"""
    Return the models of the assertions of an SMT-LIB script. See :ref:`smtlib`.

    INPUT:

    - ``source`` -- the text, or a ``pathlib.Path`` or an open file

    OUTPUT: a set in the declared constants, in which a ``Bool`` is 0 or 1

    EXAMPLES::

        sage: from sage_pilp import PresburgerSet
        sage: PresburgerSet.from_smtlib("(declare-const n Int) (declare-const odd Bool)"
        ....:                           "(assert (< 0 n 4)) (assert (= odd (= (mod n 2) 1)))")
        {(1, 1), (2, 0), (3, 1)}
    """
    return cls._of(read_smtlib(source, "source"))


def to_smtlib(self: PresburgerSet) -> str:
    r"""
    Return an SMT-LIB script whose models are the points of the set. See :ref:`smtlib`.

    OUTPUT: a string

    EXAMPLES::

        sage: from sage_pilp import PresburgerSet
        sage: print(PresburgerSet("x", "exists k: x = 2k + 1").to_smtlib())
        (set-logic LIA)
        (declare-const x Int)
        (assert (exists ((k Int)) (= x (+ (* 2 k) 1))))
        (check-sat)
    """
    return smtlib.set_script(self._set)


def from_isl(cls: type[PresburgerSet], text: Any) -> PresburgerSet:
    r"""
    Return a set or a map that is written in isl's notation. See :ref:`isl`.

    INPUT:

    - ``text`` -- the text, or a ``pathlib.Path`` or an open file

    OUTPUT: a set whose variables are the parameters, then the entries of each tuple

    EXAMPLES::

        sage: from sage_pilp import PresburgerSet
        sage: PresburgerSet.from_isl("[n] -> { S[i] -> [i + 1] : 0 <= i < n }")
        {(n, i, o0) in Z^3 : o0 == i + 1 and 0 <= i < n}
    """
    return cls._of(read_isl(text, "text"))


def to_isl(self: PresburgerSet) -> str:
    r"""
    Return the set in isl's notation, which has no real variables. See :ref:`isl`.

    OUTPUT: a string

    EXAMPLES::

        sage: from sage_pilp import PresburgerSet
        sage: PresburgerSet("x y", "x/2 <= y // 3 and x % 4 != 1").to_isl()
        '{ [x, y] : x <= 2*floor(y/3) and (x mod 4) != 1 }'
    """
    return isl.set_text(self._set)
