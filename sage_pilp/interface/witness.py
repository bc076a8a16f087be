"""Witnesses of suprema."""

from __future__ import annotations

from concurrent.futures import Executor
from fractions import Fraction
from math import ceil
from typing import Any, NamedTuple

from sage.modules.free_module_element import FreeModuleElement

from ..kernel.forms import dot
from ..model import questions
from ..model.problem import Number, Row, Rows, Supremum
from ..model.questions import (
    CoveringQuestion,
    FrobeniusQuestion,
    NamedProblem,
    Question,
    SentenceGapQuestion,
    SupremumQuestion,
)
from ..reading import numbers
from ..showing import printing
from ..showing.results import rational, sage_vector
from .call import Call, check_engine
from .certificate import Certificate
from .value import FIRST_FORMAT, FORMAT, Value


class Path(NamedTuple):
    """The points ``start + t * step``."""

    start: Row
    step: Row

    def at(self, t: Number) -> Row:
        """Return one of them."""
        return tuple([x + t * v for x, v in zip(self.start, self.step)])

    def image(self, forms: Rows) -> Path:
        """Return the values of affine forms along it."""
        return Path(*[tuple([dot(form, v) for form in forms]) for v in ((1, *self.start), (0, *self.step))])


class Witness(Value, kind="Witness"):
    r"""
    Counterexamples, or right-hand sides, that reach a supremum or come arbitrarily close.

    It remembers its question, so that :meth:`certificate` can prove the value.

    EXAMPLES:

    The gap of `\max x`, `x \le b` is 1, and no `b` reaches it::

        sage: from sage_pilp import ParametricPolyhedron
        sage: gap, witness = ParametricPolyhedron([[1]]).max_gap([1], certificate=True)
        sage: witness
        The supremum 1, approached as b tends to (1)
    """

    def __init__(self, value: Number | None, rise: Number, u: Path, b: Path | None, question: Question | None) -> None:
        # Along the parameters ``u`` the right-hand side is ``b``, and the objective grows by ``t * rise``.
        # A finite ``value`` is the limit at ``t = 1``. A pickle of the first format has no question.
        self._value, self._rise, self._u, self._b, self._question = value, rise, u, b, question

    def _key(self) -> tuple[Any, ...]:
        return self._value, self._rise, *self._u, *(self._b or (None, None))

    def _state(self) -> tuple[Any, ...]:
        return self._key() if self._question is None else (*self._key(), questions.packed(self._question))

    def _format(self) -> int:
        return FIRST_FORMAT if self._question is None else FORMAT

    @classmethod
    def _from_state(cls, *state: Any) -> Witness:
        value, rise, u, du, b, db, *stored = state
        question = questions.unpacked(*stored) if stored else None
        return cls(value, rise, Path(u, du), None if b is None else Path(b, db), question)

    def _names(self) -> tuple[str, ...] | None:
        """Return the names of the parameters, or ``None`` if the question is about ``b``."""
        question = self._question
        if isinstance(question, (SupremumQuestion, SentenceGapQuestion)):
            S = question.sentence
            return S.forall if isinstance(S, NamedProblem) else tuple([u.name for u in S.parameters])
        if isinstance(question, CoveringQuestion):
            return (*printing.numbered("w", question.dimension), "mu")
        return ("t",) if isinstance(question, FrobeniusQuestion) else None

    def _written(self, latex: bool) -> tuple[str, str, str, str]:
        """Return the variables, their start, their step and their limit. A single name needs no brackets."""
        names = self._names()
        path = self._u if names is not None or self._b is None else self._b

        def listed(entries: list[str]) -> str:
            text = ", ".join(entries)
            return text if len(names or ()) == 1 else rf"\left({text}\right)" if latex else f"({text})"

        start, step, limit = (
            listed([printing.latex_number(x) if latex else str(rational(x)) for x in row])
            for row in (*path, path.at(1))
        )
        which = "b" if names is None else listed([printing.latex_name(name) if latex else name for name in names])
        return which, start, f"({step})" if step.startswith("-") else step, limit

    def _repr_(self) -> str:
        which, start, step, limit = self._written(False)
        if self._value is None:
            return f"The supremum +Infinity, approached along {which} = {start} + k*{step}"
        how = f"attained at {which} =" if self.attained else f"approached as {which} tends to"
        return f"The supremum {rational(self._value)}, {how} {limit}"

    def _latex_(self) -> str:
        which, start, step, limit = self._written(True)
        if self._value is None:
            return rf"\sup = +\infty \quad\text{{along}}\quad {which} = {start} + k \cdot {step}"
        how = rf"\text{{at}}\quad {which} =" if self.attained else rf"\text{{as}}\quad {which} \to"
        return rf"\sup = {printing.latex_number(self._value)} \quad{how} {limit}"

    @property
    def attained(self) -> bool:
        r"""
        Whether the supremum is a maximum.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: P = ParametricPolyhedron([[3]])
            sage: [(gap, witness.attained) for gap, witness in
            ....:  (P.max_gap([1], integral=flag, certificate=True) for flag in (False, True))]
            [(1, False), (2/3, True)]
        """
        return not self._rise

    def rhs(self, epsilon: Any = None) -> FreeModuleElement:
        r"""
        Return a right-hand side `b` whose value is within ``epsilon`` of the supremum.

        INPUT:

        - ``epsilon`` -- a positive rational. If the supremum is attained, `b` attains it and
          ``epsilon`` may be left out. If it is infinite, the value at `b` exceeds ``1/epsilon``.

        OUTPUT: a rational vector. For a covering radius, or a sentence that is not one system
        `A x \le b`, there is none: use :meth:`parameters`.

        EXAMPLES::

            sage: from sage_pilp import ParametricPolyhedron
            sage: gap, witness = ParametricPolyhedron([[1]]).max_gap([1], certificate=True)
            sage: b, = witness.rhs(1/1000)
            sage: b - floor(b) > gap - 1/1000
            True
        """
        if self._b is None:
            raise ValueError("rhs() needs one matrix A x <= b, and this question has none; use parameters()")
        return sage_vector(self._b.at(self._position(epsilon)))

    def parameters(self, epsilon: Any = None) -> FreeModuleElement:
        r"""
        Return parameters whose value is within ``epsilon`` of the supremum.

        INPUT:

        - ``epsilon`` -- as for :meth:`rhs`

        OUTPUT: a rational vector. For a sentence it holds the parameters, and for a Frobenius
        number the amount. For the covering radius of `K` it is `(w, \mu)` such that `w + \mu K`
        holds no lattice point. For :func:`~sage_pilp.standard_form_gap` it is an optimal
        integer solution at :meth:`rhs`.

        EXAMPLES::

            sage: from sage_pilp.examples import coins
            sage: coins([6, 9, 20], 0).supremum("t", certificate=True)[1].parameters()
            (43)
        """
        return sage_vector(self._u.at(self._position(epsilon)))

    def _position(self, epsilon: Any) -> Number:
        size = 0 if epsilon is None else numbers.number(epsilon, "epsilon")
        if size < 0 or not (size or self.attained):
            cause = "which is negative" if size else "but the supremum is not attained"
            raise ValueError(f"epsilon is {numbers.quoted(epsilon)}, {cause}; give a positive rational")
        if self.attained:
            return 0
        if self._value is None:
            return ceil(Fraction(1, size) / self._rise) + 1
        return 1 - Fraction(1, self._rise // size + 1)

    def certificate(
        self,
        algorithm: str = "auto",
        *,
        time_limit: Any = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> Certificate:
        r"""
        Return one certificate of the exact value, attained or not, that starts from the data of the question.

        INPUT:

        - ``algorithm``, ``time_limit``, ``progress``, ``executor`` -- see :ref:`options`

        OUTPUT: a :class:`~sage_pilp.interface.certificate.Certificate`, for which ``verify`` returns the value

        EXAMPLES::

            sage: from sage_pilp import frobenius_number
            sage: number, witness = frobenius_number([6, 9, 20], certificate=True)
            sage: witness.certificate().verify()
            43
        """
        check_engine(algorithm, executor)
        if self._question is None:
            raise ValueError("this witness was stored without its question; ask that again with certificate=True")
        # The hint for a covering radius is the translation, without the factor.
        path = Path(*[v[:-1] for v in self._u]) if isinstance(self._question, CoveringQuestion) else self._u
        found = Supremum(None if self._value is None else Fraction(self._value), *path)
        with Call(time_limit, progress) as budget:
            return Certificate._of_value(self._question, found, algorithm, budget, executor)
