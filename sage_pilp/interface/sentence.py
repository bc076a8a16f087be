"""Sentences "for all parameters there is a solution": how they are made, compared, stored and shown."""

from __future__ import annotations

import sys
from functools import cached_property
from typing import Any

import numpy

from ..kernel.forms import unit
from ..model import stored
from ..model.formula import FormulaSentence
from ..model.linear import sentence_of
from ..model.problem import Problem, Rows
from ..model.trees import renamed
from ..reading import numbers
from ..reading.caller import warn
from ..reading.relations import Reading, read_sentence
from ..reading.systems import problem_of
from ..reading.variables import Variables, named
from ..showing import printing, sentences, smtlib
from . import deciding, solutions
from .counterexample import needs_one_matrix
from .polyhedron import PartiallyOpenPolyhedron, read_polyhedron
from .value import FIRST_FORMAT, FORMAT, Value


def read_rows(A: Any) -> tuple[Rows, int]:
    """Read the matrix ``A``, or take that of a :class:`ParametricPolyhedron`, with its number of columns."""
    if type(A) is not list and isinstance(A, Value) and A._kind == "ParametricPolyhedron":
        return A._A, A._n
    rows, n = numbers.matrix(A, "A")
    return rows, n or 0


class PILPSentence(Value, kind="PILPSentence"):
    r"""
    The sentence `\forall b \in Q/\mathbb{Z}^p \; \exists x \in \mathbb{Z}^n : A x \le b`.

    Here `Q/\mathbb{Z}^p` is the set of the `b` with `(b, z) \in Q` for some `z \in \mathbb{Z}^p`,
    and the parameters are `u = (b, z)`. To state a sentence in your own variables, with ``or``,
    remainders and more, use :meth:`from_relations`. See also :meth:`affine`.

    INPUT:

    - ``A`` -- a rational `m \times n` matrix, or a :class:`ParametricPolyhedron`

    - ``Q`` -- a polyhedron in `\mathbb{R}^{m+p}`, with `b` first; ``None`` is the whole space

    - ``p`` -- the number of integer coordinates `z` of `Q`, which are projected out

    OUTPUT: a sentence. Its truth value is :meth:`decide`, and not ``bool``.

    EXAMPLES:

    Every closed interval of length 1 holds an integer::

        sage: from sage_pilp import PartiallyOpenPolyhedron, PILPSentence
        sage: S = PILPSentence([[1], [-1]], PartiallyOpenPolyhedron(ieqs=[[-1, 1, 1]])); S
        For all real b1, b2 with
            b1 + b2 >= 1
        there are integers x1 with
            x1 <= b1
            x1 >= -b2
        sage: S.decide()
        True
    """

    # A sentence is either one system, ``_problem``, or the formulas as they were ``_written``.
    _problem: Problem | None = None
    _written: FormulaSentence | None = None
    # Whether its parameters are ``(b, z)``.
    _has_b_first = False
    # The user's own objects for the variables. A pickle keeps only their names.
    _reading: Reading | None = None

    def __init__(self, A: Any, Q: Any, p: Any = 0) -> None:
        (rows, n), p = read_rows(A), numbers.count(p, "p")
        m = len(rows)
        Q = read_polyhedron(Q, "Q", m + p, f"A has {m} rows and p is {p}")
        rhs = tuple([unit(m + p + 1, i + 1) for i in range(m)])
        self._problem = Problem(n, m + p, rows, rhs, Q._ieqs, Q._strict_ieqs, Q._eqns, tuple(range(m, m + p)))
        self._has_b_first = True

    @classmethod
    def _of(cls, problem: Problem, exists: Any = None, forall: Any = None) -> PILPSentence:
        self = cls.__new__(cls)
        self._problem = problem
        if exists:
            self._exists = exists
        if forall:
            self._forall = forall
        return self

    @classmethod
    def _of_formulas(cls, sentence: FormulaSentence) -> PILPSentence:
        self = cls.__new__(cls)
        self._written = sentence
        return self

    @cached_property
    def _exists(self) -> tuple[str, ...]:
        """The names of the unknowns. Most sentences without names of their own are only decided, and need none."""
        if self._problem is None:
            return tuple([x.name for x in self._formulas().unknowns])
        return printing.numbered("x", self._problem.n)

    @cached_property
    def _forall(self) -> tuple[str, ...]:
        """The names of the parameters."""
        if self._problem is None:
            return tuple([u.name for u in self._formulas().parameters])
        m, d = len(self._problem.A), self._problem.d
        return (
            printing.numbered("b", m) + printing.numbered("z", d - m)
            if self._has_b_first
            else printing.numbered("u", d)
        )

    @classmethod
    def affine(cls, A: Any, B: Any, b0: Any, domain: Any = None, integer: Any = ()) -> PILPSentence:
        r"""
        Return the sentence `\forall u \in \mathrm{domain} \; \exists x \in \mathbb{Z}^n : A x \le B u + b_0`.

        INPUT:

        - ``A``, ``B`` -- rational matrices with `m` rows

        - ``b0`` -- a rational vector of length `m`

        - ``domain`` -- a polyhedron with a coordinate for each column of ``B``;
          ``None`` is the whole space

        - ``integer`` -- the indices, from 0, of the parameters that are integers

        OUTPUT: a :class:`PILPSentence`

        EXAMPLES::

            sage: from sage_pilp import PILPSentence
            sage: S = PILPSentence.affine([[2], [-2]], [[1], [-1]], [0, 1], integer=[0]); S
            For all integer u1
            there are integers x1 with
                2*x1 <= u1
                2*x1 >= u1 - 1
            sage: S.decide()
            True
        """
        (rows, n), (slopes, d) = read_rows(A), numbers.matrix(B, "B")
        m = len(rows)
        if len(slopes) != m:
            raise ValueError(f"B has {len(slopes)} rows, but A has {m}; give it one for each, empty without parameters")
        constants = numbers.vector(b0, "b0", m, f"A has {m} rows")
        Q = read_polyhedron(domain, "domain", 0 if d is None and domain is None else d, f"B has {d} columns")
        rhs = tuple([(c, *row) for c, row in zip(constants, slopes)])
        return cls._of(Problem(n, Q._d, rows, rhs, Q._ieqs, Q._strict_ieqs, Q._eqns, _read_indices(integer, Q._d)))

    @classmethod
    def from_relations(
        cls, relations: Any, exists: Any, forall: Any = (), given: Any = (), real: Any = ()
    ) -> PILPSentence:
        r"""
        Return the sentence: for all ``forall`` that satisfy ``given``, some ``exists`` satisfy ``relations``.

        INPUT:

        - ``relations`` -- one condition or a list of them. Each is one of:

          - a string of the :doc:`formula language <language>`, such as ``"0 <= x <= 5 or x % 3 == t"``
          - a symbolic relation, which may use ``floor``, ``ceil``, ``abs``, ``min_symbolic``,
            ``max_symbolic`` and ``!=``
          - a triple such as ``(A*x, "<=", b)``, which compares vectors entry by entry, or polynomials
          - a constraint in the variables of a ``MixedIntegerLinearProgram``, or the program itself

        - ``exists`` -- the unknowns: a string such as ``"x y"``, or a list of names, symbols,
          generators of a polynomial ring or variables of a linear program

        - ``forall`` -- the parameters, likewise

        - ``given`` -- conditions on the parameters alone: the domain

        - ``real`` -- the unknowns and parameters that are real; the others are integers

        OUTPUT: a :class:`PILPSentence`

        .. WARNING::

            Strings are the safe way. In symbolic variables, Python and Sage keep only a part of
            ``0 <= x <= 5``, of ``and``, ``or``, ``min`` and ``max``, and of a comparison of vectors.
            You get a warning wherever your code still shows that; see :ref:`relations`.

        EXAMPLES::

            sage: from sage_pilp import PILPSentence
            sage: S = PILPSentence.from_relations(["6x + 9y + 20z = t", "x, y, z >= 0"],
            ....:                                 exists="x y z", forall="t", given="t > 42")
            sage: S.counterexample()
            No integer solution at t = 43

        Cases, remainders and real variables::

            sage: S = PILPSentence.from_relations("x == 2*q or x == 2*q + 1", exists="q", forall="x"); S
            For all integer x
            there are integers q with
                x == 2*q or x == 2*q + 1
            sage: S.decide()
            True
            sage: PILPSentence.from_relations(["k >= 0", "k <= r < k + 1"], "k", "r", real="r").decide()
            False

        Symbolic variables, and a matrix::

            sage: from sage.symbolic.ring import SR
            sage: x, y, t = SR.var('x y t')
            sage: v = vector([x, y])
            sage: PILPSentence.from_relations([3*x + 5*y == t, (v, ">=", 0)], v, t, t >= 7).counterexample()
            No integer solution at t = 7
            sage: PILPSentence.from_relations([x*y <= t], exists=[x, y], forall=[t])
            Traceback (most recent call last):
            ...
            ValueError: relations[0], x*y <= t, has the term x*y, which is not linear; ...
        """
        reading = read_sentence(relations, exists, forall, given, real, sys._getframe(1))
        problem = problem_of(reading.sentence)
        if problem is None:
            self = cls._of_formulas(reading.sentence)
        else:
            self = cls._of(problem, reading.unknowns.names, reading.parameters.names)
        self._reading = reading
        return self

    def _formulas(self) -> FormulaSentence:
        """Return it as formulas, whichever kind it is."""
        if self._problem is not None:
            return sentence_of(self._problem, self._exists, self._forall)
        assert self._written is not None
        return self._written

    def _system(self, method: str) -> Problem:
        """Return it as one system, for a method that needs that."""
        if self._problem is None:
            raise needs_one_matrix(method, "state one case as a conjunction of linear relations")
        return self._problem

    def _unknowns(self) -> Variables:
        return named(self._exists) if self._reading is None else self._reading.unknowns

    def _parameters(self) -> Variables:
        return named(self._forall) if self._reading is None else self._reading.parameters

    def _state(self) -> tuple[Any, ...]:
        if self._problem is None:
            return None, stored.sentence_state(self._formulas())
        return tuple(self._problem), self._exists, self._forall

    def _format(self) -> int:
        return FORMAT if self._problem is None else FIRST_FORMAT

    @classmethod
    def _from_state(cls, *state: Any) -> PILPSentence:
        if state[0] is None:
            return cls._of_formulas(stored.sentence_from(*state[1]))
        return cls._of(Problem(*state[0]), *state[1:])

    def _key(self) -> tuple[Any, ...]:
        """Return the sentence without its names."""
        problem = self._problem
        if problem is not None:
            domain = PartiallyOpenPolyhedron(problem.ieqs, problem.eqns, problem.strict_ieqs, problem.d)
            return problem.n, problem.d, problem.A, problem.rhs, problem.integer, domain
        S, places = self._formulas(), {name: str(j) for j, name in enumerate(self._forall + self._exists)}
        types = [tuple([x.integer for x in variables]) for variables in (S.parameters, S.unknowns)]
        return *types, *[stored.table_of(renamed(formula, places)) for formula in (S.given, S.body)]

    def __bool__(self) -> bool:
        warn("a sentence counts as true in 'if' and 'bool' even if it is false; call its decide()", sys._getframe(1))
        return True

    def _repr_(self) -> str:
        return self._shown(latex=False)

    def _latex_(self) -> str:
        return self._shown(latex=True)

    def _shown(self, latex: bool) -> str:
        if self._problem is None:
            return sentences.of_formulas(self._formulas(), latex)
        return sentences.of_system(self._problem, self._exists, self._forall, latex)

    decide = deciding.decide
    counterexample = deciding.counterexample
    supremum = deciding.supremum
    max_gap = deciding.max_gap
    counterexamples = solutions.counterexamples
    lexmin = solutions.lexmin
    maximum = solutions.maximum
    width_directions = solutions.width_directions
    partition = solutions.partition

    def to_smtlib(self) -> str:
        r"""
        Return the negated sentence as SMT-LIB 2 text: ``unsat`` means that the sentence holds.

        OUTPUT: a string

        EXAMPLES::

            sage: from sage_pilp import PILPSentence
            sage: S = PILPSentence.from_relations(["t <= 2*k <= t + 1"], exists=["k"], forall=["t"])
            sage: print(S.to_smtlib())
            ; unsat: the sentence holds. sat: a model is a counterexample.
            (set-logic LIA)
            (declare-const v_t Int)
            (assert (forall ((v_k Int)) (not (and (>= (+ (- v_t) (* 2 v_k)) 0) ...))))
            (check-sat)
        """
        if self._problem is None:
            return smtlib.sentence_negation(self._formulas())
        return smtlib.negation(self._problem, self._exists, self._forall)


def _read_indices(integer: Any, d: int) -> tuple[int, ...]:
    """Read the indices of the integer parameters. A mask is no list of indices, though its entries pass for some."""
    if type(integer) is list or type(integer) is tuple:
        # Increasing indices within range are the result already.
        last = -1
        for index in integer:
            last = index if type(index) is int and last < index else d
        if last < d:
            return tuple(integer)
    listed = list(integer) if isinstance(integer, (set, frozenset)) else () if integer is None else integer
    indices = []
    for item in numbers.entries(listed, "integer", "indices"):
        j = numbers.whole(item, "an entry of integer")
        if isinstance(item, (bool, numpy.bool_)):
            raise ValueError(f"integer holds {item}, which is no index; give the indices of the parameters, from 0")
        if not 0 <= j < d:
            raise ValueError(f"integer holds {item}, but there are {d} parameters; give their indices, from 0")
        indices.append(j)
    found = tuple(sorted(set(indices)))
    if len(found) < len(indices) == d and found[-1] <= 1:
        warn(f"integer is read as the indices {list(found)}, and not as a mask; list each once", sys._getframe(2))
    return found
