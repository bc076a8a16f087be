"""The methods of :class:`PILPSentence` that search for counterexamples."""

from __future__ import annotations

import sys
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any

from sage.rings.infinity import InfinityElement
from sage.rings.rational import Rational

from ..engines.glance.attempt import glance
from ..kernel.forms import dot
from ..model.questions import NamedProblem, SentenceGapQuestion, SupremumQuestion
from ..reading.options import flag
from ..reading.relations import read_form
from ..solving import formulas, solve
from . import suprema
from .call import Call, check_engine
from .certificate import Certificate
from .counterexample import Counterexample
from .witness import Witness

if TYPE_CHECKING:
    from .sentence import PILPSentence


def decide(
    self: PILPSentence,
    algorithm: str = "auto",
    certificate: bool = False,
    *,
    time_limit: Any = None,
    progress: bool | None = None,
    executor: Executor | None = None,
    max_pairs: Any = None,
) -> bool | tuple[bool, Certificate]:
    r"""
    Return whether the sentence holds.

    INPUT:

    - ``algorithm`` -- ``"test_set"``, which is fast on most input;
      ``"partition"``, the paper's; or ``"auto"``, which is about as fast as the
      first and keeps the polynomial bound of the second

    - ``certificate`` -- whether to prove the answer

    - ``time_limit``, ``progress``, ``executor``, ``max_pairs`` -- see :ref:`options`

    OUTPUT: a boolean; with ``certificate=True``, the pair of it and a
    :class:`~sage_pilp.interface.certificate.Certificate`

    EXAMPLES::

        sage: from sage_pilp.examples import coins
        sage: coins([6, 9, 20], 44).decide(), coins([6, 9, 20], 43).decide(algorithm="partition")
        (True, False)
        sage: holds, certificate = coins([6, 9, 20], 44).decide(certificate=True)
        sage: certificate.verify()
        True
    """
    problem = self._problem
    # A small sentence takes less time than the options of a long call would.
    plain = certificate is False and time_limit is progress is executor is max_pairs is None
    if plain and problem is not None and type(algorithm) is str and algorithm == "auto":
        holds = glance(problem)
        if holds is not None:
            return holds
    check_engine(algorithm, executor)
    prove = flag(certificate, "certificate")
    with Call(time_limit, progress, max_pairs) as budget:
        if problem is None:
            verdict = formulas.decide(self._formulas(), algorithm, budget, executor, prove)
        else:
            verdict = solve.decide(problem, algorithm, budget, executor, prove)
        holds, proof = verdict.counterexample is None, verdict.proof
        if not prove:
            return holds
        assert proof is not None
        if problem is None:
            return holds, Certificate._of_formula(self._formulas(), holds, proof, budget)
        return holds, Certificate._of(problem, self._exists, self._forall, holds, proof, budget)


def counterexample(
    self: PILPSentence,
    algorithm: str = "auto",
    *,
    time_limit: Any = None,
    progress: bool | None = None,
    executor: Executor | None = None,
    max_pairs: Any = None,
) -> Counterexample | None:
    r"""
    Return parameters at which the sentence fails.

    INPUT:

    - ``algorithm``, ``time_limit``, ``progress``, ``executor``, ``max_pairs`` -- see :ref:`options`

    OUTPUT: a :class:`~sage_pilp.interface.counterexample.Counterexample`, or ``None`` if the sentence holds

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
        if problem is None:
            u = formulas.counterexample(self._formulas(), algorithm, budget, executor)
        else:
            u = solve.decide(problem, algorithm, budget, executor).counterexample
        if u is None:
            return None
        if problem is None:
            found = Counterexample(None, len(self._exists), None, self._forall, tuple(u))
        else:
            u = solve.simplified(problem, u, budget)
            found = Counterexample(problem.A, problem.n, tuple([dot(b, (1, *u)) for b in problem.rhs]), self._forall, u)
    found._objects = self._parameters().objects
    return found


def supremum(
    self: PILPSentence,
    objective: Any,
    algorithm: str = "auto",
    certificate: bool = False,
    *,
    time_limit: Any = None,
    progress: bool | None = None,
    executor: Executor | None = None,
    max_pairs: Any = None,
) -> Rational | InfinityElement | tuple[Rational | InfinityElement, Witness | None]:
    r"""
    Return the exact supremum of a linear function of the parameters over the counterexamples.

    INPUT:

    - ``objective`` -- a linear term in the parameters, as a string or an expression;
      or the list of its coefficients

    - ``certificate`` -- whether to return a witness too

    - ``algorithm``, ``time_limit``, ``progress``, ``executor``, ``max_pairs`` -- see :ref:`options`

    OUTPUT: a rational, ``+Infinity``, or ``-Infinity`` if the sentence holds. With
    ``certificate=True``, the pair of it and a :class:`~sage_pilp.interface.witness.Witness`,
    which says whether it is attained and can prove it. The witness of ``-Infinity`` is ``None``.

    EXAMPLES::

        sage: from sage_pilp.examples import coins
        sage: coins([6, 9, 20], 0).supremum("t", certificate=True)
        (43, The supremum 43, attained at t = 43)
        sage: coins([6, 9, 20], 44).supremum([1]), coins([6, 9], 0).supremum("2t + 1")
        (-Infinity, +Infinity)
    """
    check_engine(algorithm, executor)
    wanted, problem = flag(certificate, "certificate"), self._problem
    call = Call(time_limit, progress, max_pairs, bounds=True)
    form = read_form(objective, "objective", self._parameters(), "parameters", sys._getframe(1))
    constant, row = form[0], form[1:]
    call.shift(constant)
    with call as budget:
        if problem is None:
            found = formulas.supremum(self._formulas(), row, algorithm, budget, executor, wanted)
        else:
            found = solve.supremum(problem, row, algorithm, budget, executor, wanted)
    value = suprema.value_of(found, constant)
    if not wanted:
        return value
    asked = self._formulas() if problem is None else NamedProblem(problem, self._exists, self._forall)
    return value, suprema.witness_of(SupremumQuestion(asked, row, constant), found, row, problem, constant)


def max_gap(
    self: PILPSentence,
    c: Any,
    algorithm: str = "auto",
    certificate: bool = False,
    *,
    time_limit: Any = None,
    progress: bool | None = None,
    executor: Executor | None = None,
    max_pairs: Any = None,
) -> Rational | tuple[Rational, Witness | None]:
    r"""
    Return the gap of `\max c x` over those right-hand sides of this sentence that have an integer solution.

    The sentence must be one system `A x \le b`. See :meth:`ParametricPolyhedron.max_gap`.

    INPUT:

    - ``c`` -- a linear term in the unknowns, as a string or an expression; or the list of its coefficients

    - ``certificate`` -- whether to return a witness too

    - ``algorithm``, ``time_limit``, ``progress``, ``executor``, ``max_pairs`` -- see :ref:`options`

    OUTPUT: a rational; with ``certificate=True``, the pair of it and a
    :class:`~sage_pilp.interface.witness.Witness`

    EXAMPLES:

    The fewest coins of 6, 9 and 20 that pay an amount, against the fractional bound::

        sage: from sage_pilp.examples import coins
        sage: coins([6, 9, 20], 0).max_gap("-x1 - x2 - x3")
        83/20
    """
    check_engine(algorithm, executor)
    wanted, problem = flag(certificate, "certificate"), self._system("max_gap")
    call = Call(time_limit, progress, max_pairs, bounds=True)
    row = read_form(c, "c", self._unknowns(), "unknowns", sys._getframe(1))[1:]
    question = SentenceGapQuestion(NamedProblem(problem, self._exists, self._forall), row)
    return suprema.max_gap(question, problem, algorithm, wanted, call, executor)
