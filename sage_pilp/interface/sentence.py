"""Sentences "for all parameters there is an integer solution"."""

from __future__ import annotations

import inspect
from typing import Any

from sage.rings.integer_ring import ZZ

from ..engines.width.family import ReducedMatrix
from ..kernel.forms import dot, unit
from ..model import right_hand_sides
from ..model.problem import Problem, Rows
from ..reading import numbers
from ..reading.relations import read_sentence
from ..showing import printing, smtlib
from ..showing.results import sage_vector
from ..solving import solve
from . import suprema
from .answers import Counterexample
from .call import Call, check_engine
from .certificate import Certificate
from .partition import Partition
from .polyhedron import PartiallyOpenPolyhedron, read_polyhedron
from .value import Value


def read_rows(A: Any) -> tuple[Rows, int]:
    """Read the matrix ``A``, or take that of a :class:`ParametricPolyhedron`, with its number of columns."""
    if isinstance(A, Value) and A._kind == "ParametricPolyhedron":
        return A._A, A._n
    rows, n = numbers.matrix(A, "A")
    return rows, n or 0


class PILPSentence(Value, kind="PILPSentence"):
    r"""
    The sentence `\forall b \in Q/\mathbb{Z}^p \; \exists x \in \mathbb{Z}^n : A x \le b`.

    Its parameters are `u = (b, z)`. See also :meth:`affine` and :meth:`from_relations`.

    INPUT:

    - ``A`` -- a rational `m \times n` matrix, or a :class:`ParametricPolyhedron`

    - ``Q`` -- a polyhedron in `\mathbb{R}^{m+p}`, with `b` first; ``None`` is the whole space

    - ``p`` -- the number of integer coordinates `z` of `Q`, which are projected out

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

    def __init__(self, A: Any, Q: Any, p: Any = 0) -> None:
        (rows, n), p = read_rows(A), numbers.count(p, "p")
        m = len(rows)
        Q = read_polyhedron(Q, "Q", m + p, f"A has {m} rows and p is {p}")
        rhs = tuple([unit(m + p + 1, i + 1) for i in range(m)])
        self._problem = Problem(n, m + p, rows, rhs, Q._ieqs, Q._strict_ieqs, Q._eqns, tuple(range(m, m + p)))
        self._exists = printing.numbered("x", n)
        self._forall = printing.numbered("b", m) + printing.numbered("z", p)

    @classmethod
    def _of(cls, problem: Problem, exists: Any = None, forall: Any = None) -> PILPSentence:
        self = cls.__new__(cls)
        self._problem = problem
        self._exists = exists or printing.numbered("x", problem.n)
        self._forall = forall or printing.numbered("u", problem.d)
        return self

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
        indices = set()
        for item in numbers.entries(
            list(integer) if isinstance(integer, (set, frozenset)) else integer, "integer", "indices"
        ):
            j = numbers.whole(item, "an entry of integer")
            if isinstance(item, bool) or not 0 <= j < Q._d:
                raise ValueError(f"integer holds {item}, but there are {Q._d} parameters; give their indices, from 0")
            indices.add(j)
        rhs = tuple([(c, *row) for c, row in zip(constants, slopes)])
        return cls._of(Problem(n, Q._d, rows, rhs, Q._ieqs, Q._strict_ieqs, Q._eqns, tuple(sorted(indices))))

    @classmethod
    def from_relations(cls, relations: Any, exists: Any, forall: Any, given: Any = (), real: Any = ()) -> PILPSentence:
        r"""
        Return the sentence that linear relations in named variables spell.

        INPUT:

        - ``relations`` -- what the unknowns must satisfy: symbolic relations,
          constraints in the variables of a ``MixedIntegerLinearProgram``, or strings

        - ``exists`` -- the integer unknowns, as variables or names

        - ``forall`` -- the parameters

        - ``given`` -- relations in the parameters alone: the domain

        - ``real`` -- the parameters that are real; the others are integers

        A strict relation in ``relations`` may not involve a real parameter. Of a
        linear program only the variables are used, not their types or bounds.

        .. WARNING::

            Write a chain such as ``0 <= x <= 5`` as a string, or in the variables of
            a linear program. In symbolic variables Python keeps only one link of it.
            If the chain stands in the call itself, you get a warning.

        EXAMPLES::

            sage: from sage_pilp import PILPSentence
            sage: from sage.symbolic.ring import SR
            sage: x, y, z, t = SR.var('x y z t')
            sage: S = PILPSentence.from_relations([6*x + 9*y + 20*z == t, x >= 0, y >= 0, z >= 0],
            ....:                                 exists=[x, y, z], forall=[t], given=[t > 42])
            sage: S.counterexample()
            No integer solution at t = 43

            sage: PILPSentence.from_relations(["s <= 2*k <= s + 2"], exists=["k"], forall=["s"], real=["s"]).decide()
            True

            sage: PILPSentence.from_relations([x*y <= t], exists=[x, y], forall=[t])
            Traceback (most recent call last):
            ...
            ValueError: relations[0], x*y <= t, has the term x*y, which is not linear; ...
        """
        frame = inspect.currentframe()
        return cls._of(*read_sentence(relations, exists, forall, given, real, frame and frame.f_back))

    def _state(self) -> tuple[Any, ...]:
        return tuple(self._problem), self._exists, self._forall

    @classmethod
    def _from_state(cls, *state: Any) -> PILPSentence:
        return cls._of(Problem(*state[0]), *state[1:])

    def _key(self) -> tuple[Any, ...]:
        return *self._problem[:4], self._problem.integer, self._domain()

    def _domain(self) -> PartiallyOpenPolyhedron:
        problem = self._problem
        return PartiallyOpenPolyhedron(problem.ieqs, problem.eqns, problem.strict_ieqs, problem.d)

    def _parts(self) -> tuple[list[str], list[str], list[printing.Relation], list[printing.Relation]]:
        """Return the real parameters, the integer ones, the domain and the system."""
        integer = [self._forall[j] for j in self._problem.integer]
        system = printing.system_relations(self._problem, self._exists, self._forall)
        return [u for u in self._forall if u not in integer], integer, self._domain()._relations(self._forall), system

    def _repr_(self) -> str:
        real, integer, domain, system = self._parts()
        kinds = " and ".join(
            f"{kind} {', '.join(names)}" for kind, names in (("real", real), ("integer", integer)) if names
        )
        head = f"For all {kinds}{' with' * bool(domain)}" if kinds else "Given" if domain else "Without parameters"
        unknowns = (
            f"there are integers {', '.join(self._exists)}{' with' * bool(system)}" if self._exists else "it holds that"
        )
        return f"{head}{printing.lines(domain)}\n{unknowns}{printing.lines(system)}"

    def _latex_(self) -> str:
        real, integer, domain, system = self._parts()
        groups = ((r"\forall", real, "R"), (r"\forall", integer, "Z"), (r"\exists", self._exists, "Z"))
        *forall, exists = (
            rf"{q}\, {printing.latex_names(v)} \in \mathbb{{{ring}}} \;\; " * bool(v) for q, v, ring in groups
        )
        given = rf"\text{{with}}\;\; {printing.latex_system(domain)} \quad " * bool(domain)
        return f"{''.join(forall)}{given}{exists}: \\; {printing.latex_system(system)}"

    def decide(
        self,
        algorithm: str = "auto",
        certificate: bool = False,
        *,
        time_limit: Any = None,
        progress: bool | None = None,
        executor: Any = None,
        max_pairs: Any = None,
    ) -> Any:
        r"""
        Return whether the sentence holds.

        INPUT:

        - ``algorithm`` -- ``"test_set"``, which is fast on most input;
          ``"partition"``, the paper's; or ``"auto"``, which is about as fast as the
          first and keeps the polynomial bound of the second

        - ``certificate`` -- whether to return ``(answer, certificate)``

        - ``time_limit``, ``progress``, ``executor``, ``max_pairs`` -- see :ref:`options`

        EXAMPLES::

            sage: from sage_pilp.examples import coins
            sage: coins([6, 9, 20], 44).decide(), coins([6, 9, 20], 43).decide(algorithm="partition")
            (True, False)
            sage: holds, certificate = coins([6, 9, 20], 44).decide(certificate=True)
            sage: certificate.verify()
            True
        """
        check_engine(algorithm, executor)
        with Call(time_limit, progress, max_pairs) as budget:
            found, proof = solve.decide(self._problem, algorithm, budget, executor, bool(certificate))
            holds = found is None
            if proof is None:
                return holds
            return holds, Certificate._of(self._problem, self._exists, self._forall, holds, proof, budget)

    def counterexample(
        self,
        algorithm: str = "auto",
        *,
        time_limit: Any = None,
        progress: bool | None = None,
        executor: Any = None,
        max_pairs: Any = None,
    ) -> Counterexample | None:
        r"""
        Return a :class:`~sage_pilp.interface.answers.Counterexample`, or ``None`` if the sentence holds.

        The arguments are those of :meth:`decide`.

        EXAMPLES::

            sage: from sage_pilp.examples import coins
            sage: coins([6, 9, 20], 43).counterexample()
            No integer solution at t = 43
            sage: coins([6, 9, 20], 44).counterexample() is None
            True
        """
        check_engine(algorithm, executor)
        problem = self._problem
        with Call(time_limit, progress, max_pairs) as budget:
            u = solve.decide(problem, algorithm, budget, executor).counterexample
            if u is None:
                return None
            u = solve.simplified(problem, u, budget)
        return Counterexample(problem.A, problem.n, tuple([dot(b, (1, *u)) for b in problem.rhs]), self._forall, u)

    def supremum(
        self,
        objective: Any,
        algorithm: str = "auto",
        certificate: bool = False,
        *,
        time_limit: Any = None,
        progress: bool | None = None,
        executor: Any = None,
        max_pairs: Any = None,
    ) -> Any:
        r"""
        Return the exact supremum of ``objective`` `\cdot\, u` over the counterexamples `u`.

        It is ``-Infinity`` if there are none, and may be ``+Infinity``. With
        ``certificate=True``, return it with a :class:`~sage_pilp.interface.answers.Witness`,
        which says whether it is attained; the witness of ``-Infinity`` is ``None``.
        The other arguments are those of :meth:`decide`.

        EXAMPLES::

            sage: from sage_pilp.examples import coins
            sage: coins([6, 9, 20], 0).supremum([1], certificate=True)
            (43, The supremum 43, attained at b = (0, 0, 0, 43, -43))
            sage: coins([6, 9, 20], 44).supremum([1]), coins([6, 9], 0).supremum([1])
            (-Infinity, +Infinity)
        """
        problem = self._problem
        row = numbers.vector(objective, "objective", problem.d, f"the sentence has {problem.d} parameters")
        with Call(time_limit, progress, max_pairs, bounds=True) as budget:
            found = suprema.supremum(problem, row, algorithm, budget, executor, problem if certificate else None)
        return found if certificate else found[0]

    def max_gap(
        self,
        c: Any,
        algorithm: str = "auto",
        certificate: bool = False,
        *,
        time_limit: Any = None,
        progress: bool | None = None,
        executor: Any = None,
        max_pairs: Any = None,
    ) -> Any:
        r"""
        Return the gap of `\max c x` over those right-hand sides of this sentence that have an integer solution.

        See :meth:`ParametricPolyhedron.max_gap`.

        EXAMPLES:

        The fewest coins of 6, 9 and 20 that pay an amount, against the fractional bound::

            sage: from sage_pilp.examples import coins
            sage: coins([6, 9, 20], 0).max_gap([-1, -1, -1])
            83/20
        """
        with Call(time_limit, progress, max_pairs, bounds=True) as budget:
            return suprema.max_gap(self._problem, c, algorithm, certificate, budget, executor)

    def width_directions(self, *, time_limit: Any = None, progress: bool | None = None, max_pairs: Any = None) -> Any:
        r"""
        Return :meth:`ParametricPolyhedron.width_directions` for the matrix of this sentence.

        EXAMPLES::

            sage: from sage_pilp import PILPSentence
            sage: PILPSentence([[1, 0], [0, 1], [-1, -1]], None).width_directions()
            [(0, 1), (1, 0), (1, 1)]
        """
        with Call(time_limit, progress, max_pairs) as budget:
            matrix = ReducedMatrix.of(self._problem.A, self._problem.n, budget)
            return [sage_vector(c, ZZ) for c in matrix.directions(budget)]

    def partition(self, *, time_limit: Any = None, progress: bool | None = None, max_pairs: Any = None) -> Partition:
        r"""
        Return :meth:`ParametricPolyhedron.partition` for the right-hand sides of this sentence.

        EXAMPLES::

            sage: from sage_pilp.examples import coins
            sage: parts = coins([3, 5], 0).partition()
            sage: [parts.region_of([0, 0, t, -t]).solve([0, 0, t, -t]) for t in (7, 8)]
            [None, (1, 1)]
        """
        problem, p = self._problem, len(self._problem.integer)
        call = Call(time_limit, progress, max_pairs)
        with call as budget:
            Q = PartiallyOpenPolyhedron._of(right_hand_sides.of_sentence(problem, budget), len(problem.A) + p)
        return Partition(problem.A, problem.n, Q, p, call.options)

    def to_smtlib(self) -> str:
        r"""
        Return the negated sentence as SMT-LIB 2 text: ``unsat`` means that the sentence holds.

        EXAMPLES::

            sage: from sage_pilp import PILPSentence
            sage: S = PILPSentence.from_relations(["t <= 2*k <= t + 1"], exists=["k"], forall=["t"])
            sage: print(S.to_smtlib())
            ; unsat: the sentence holds. sat: a model is a counterexample.
            (set-logic LIA)
            (declare-const v_t Int)
            (assert (forall ((v_k Int)) (not (and (>= (+ (* (- 1) v_t) (* 2 v_k)) 0) ...))))
            (check-sat)
        """
        return smtlib.negation(self._problem, self._exists, self._forall)
