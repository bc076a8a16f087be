"""Prove the exact value of a supremum, a gap, a Frobenius number or a covering radius.

The checker turns each question into a supremum over the counterexamples of a sentence. Its code builds that
sentence here too, so the proof is about the very rows that it will see. Counterexamples on a segment or a ray give
the lower bound, and the sentence restricted to better parameters, which is true, gives the upper one.
"""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from typing import Any, NamedTuple

from ... import checker
from ...kernel.budget import Budget
from ...kernel.forms import dot, identity, unit
from ...model import questions
from ...model.formula import And, Chain, Constant, FormulaSentence
from ...model.linear import term_of
from ...model.problem import Number, Problem, Row, Rows, Supremum, Verdict
from ...model.questions import Question
from .. import formulas, solve
from .branch import Branch, Proof
from .coordinates import Coordinates, coordinates_of, in_basis, spelled_out
from .refutation import point_or_proof
from .statements import Statement, stated, stated_rows


class ValueProof(NamedTuple):
    """A question as the certificate states it, whether its supremum is attained, and the steps."""

    statement: Statement
    attained: bool
    proof: Proof


class _Approach(NamedTuple):
    """The parameters ``start + t * direction``: for ``0 <= t < 1``, or on a ray for all integers ``t >= 0``."""

    start: Row
    direction: Row


def proof_of_value(
    question: Question, found: Supremum, algorithm: str, budget: Budget, executor: Executor | None
) -> ValueProof:
    """Prove that ``found.value`` answers a question; ``None`` is infinite.

    ``found.point`` and ``found.direction`` may spare a search, and may be ``None``. For a supremum they are
    parameters, and for a gap those of its family: ``b`` itself, or in standard form a ``z`` with ``A z = b``.
    For a covering radius their sum moves that multiple of the polytope to where it is free of lattice points inside.
    """
    opening: Proof = []
    frame = None
    if isinstance(question, questions.CoveringQuestion):
        question = spelled_out(question, budget)
        frame = coordinates_of(question, budget)
        opening.append(["coordinates", list(frame.inside), *map(stated_rows, frame[1:])])
    statement = _statement(question)
    supremum = checker.read_question(statement, checker.Proof(opening, 2))
    prover = _Prover(question, supremum, found.value, algorithm, budget, executor)

    for approach in prover.approaches(found, frame):
        if lower := prover.lower_bound(approach):
            break
    else:
        raise AssertionError("no counterexample comes near the value that was to be proved")
    if found.value is None:
        return ValueProof(statement, False, opening + lower)
    attained = not dot(supremum.objective[1:], approach.direction)
    upper = prover.upper_bound(found.value, attained)
    if upper.counterexample is not None and not attained:
        lower = prover.lower_bound(_Approach(upper.counterexample, (0,) * len(upper.counterexample)))
        attained, upper = True, prover.upper_bound(found.value, True)
    if not lower or upper.counterexample is not None or upper.proof is None:
        raise AssertionError("a counterexample exceeds the value that was to be proved")
    return ValueProof(statement, attained, opening + lower + upper.proof)


class _Prover(NamedTuple):
    """A question, the checker's form of it, its value, and the options of the searches."""

    question: Question
    supremum: checker.Supremum
    value: Number | None
    algorithm: str
    budget: Budget
    executor: Executor | None

    def approaches(self, found: Supremum, frame: Coordinates | None) -> Iterator[_Approach]:
        """Yield segments or rays that may consist of counterexamples and tend to the value, the cheapest first."""
        sentence, objective = self._sentence(), tuple(self.supremum.objective[1:])
        hint = None if found.point is None else _Approach(found.point, found.direction or (0,) * len(found.point))
        if frame is not None:
            assert isinstance(sentence, Problem)
            yield from self._growing_bodies(sentence, hint, frame)
            return
        if isinstance(self.question, questions.FrobeniusQuestion) and self.value is not None:
            yield _Approach((self.value,), (0,))
        elif hint and len(hint.start) == len(objective):
            yield hint
        elif hint and isinstance(sentence, Problem) and len(hint.start) < len(objective):
            yield from self._best(_on_line(sentence, hint))
        yield from self._best(sentence)

    def lower_bound(self, approach: _Approach) -> Proof | None:
        """Return the proof that these are counterexamples which tend to the value, if they are."""
        start, direction = list(approach.start), list(approach.direction)
        first, rise = dot(self.supremum.objective, [1, *start]), dot(self.supremum.objective[1:], direction)
        if rise <= 0 if self.value is None else first + rise != self.value:
            return None
        direction = direction if rise else [0] * len(start)
        sentence = checker.as_formulas(self.supremum.sentence)
        for x, v, integer in zip(start, direction, sentence.parameters.values()):
            if integer and (x.denominator > 1 or v.denominator > 1 or (v and self.value is not None)):
                return None
        branch = Branch.of_state(checker.assume_break(sentence, start, direction, self.value is None))
        proof: Proof = [["counterexamples", start, direction]]
        return proof if point_or_proof(branch, proof, self.budget) is None else None

    def upper_bound(self, value: Number, attained: bool) -> Verdict:
        """Decide the sentence for the parameters that exceed the value, or that reach it if it is not attained."""
        sentence, options = self._sentence(), (self.algorithm, self.budget, self.executor, True)
        if isinstance(sentence, Problem):
            return solve.decide(_problem(self.supremum.above(value, attained)), *options)
        constant, *objective = self.supremum.objective
        excess = term_of((constant - value, *objective), [u.name for u in sentence.parameters])
        bound = Chain((excess, Constant(0)), (">" if attained else ">=",))
        return formulas.decide(sentence._replace(given=And((sentence.given, bound))), *options)

    def _sentence(self) -> Problem | FormulaSentence:
        question = self.question
        if isinstance(question, questions.SupremumQuestion) and isinstance(question.sentence, FormulaSentence):
            return question.sentence
        return _problem(self.supremum.sentence)

    def _best(self, sentence: Problem | FormulaSentence) -> Iterator[_Approach]:
        """Search for the supremum again, and yield how it is approached if there is a counterexample."""
        arguments = tuple(self.supremum.objective[1:]), self.algorithm, self.budget, self.executor
        if isinstance(sentence, Problem):
            found = solve.supremum(sentence, *arguments)
        else:
            found = formulas.supremum(sentence, *arguments)
        if found.point is not None and found.direction is not None:
            yield _Approach(found.point, found.direction)

    def _growing_bodies(self, sentence: Problem, hint: _Approach | None, frame: Coordinates) -> Iterator[_Approach]:
        """A translate that has no lattice point in its interior has none at all when it shrinks to an inner point."""
        assert self.value is not None
        n, growth = sentence.n, (*[0] * sentence.n, self.value)
        if hint and len(hint.start) == len(frame.inside):
            centre = tuple([x + v + self.value * p for x, v, p in zip(hint.start, hint.direction, frame.inside)])
            if (u := in_basis(centre, frame.basis, self.budget)) is not None:
                yield _Approach((*u, 0), growth)
        cube = [unit(n + 2, j + 1) for j in range(n + 1)] + [(1, *(-x for x in e), 0) for e in identity(n)]
        for start, direction in self._best(sentence._replace(ieqs=tuple(cube))):
            yield _Approach((*[x + v for x, v in zip(start[:n], direction)], 0), growth)


def _on_line(problem: Problem, line: _Approach) -> Problem:
    """Keep the first parameters of a sentence to a line, or to a point if the direction is zero."""
    start, direction = line
    offsets = [(-x, *unit(problem.d, j)) for j, x in enumerate(start)]
    k = next((j for j, v in enumerate(direction) if v), None)
    if k is not None:
        offsets = [tuple([direction[k] * x - v * y for x, y in zip(f, offsets[k])]) for f, v in zip(offsets, direction)]
    return problem._replace(eqns=(*problem.eqns, *filter(any, offsets)))


def _problem(sentence: checker.Sentence | checker.MatrixSentence) -> Problem:
    assert isinstance(sentence, checker.MatrixSentence)

    def rows(lists: list[list[Any]]) -> Rows:
        return tuple([tuple([x.numerator if x.denominator == 1 else x for x in row]) for row in lists])

    integer = tuple([j for j, z in enumerate(sentence.integer) if z])
    domain = rows(sentence.ieqs), rows(sentence.strict_ieqs), rows(sentence.eqns)
    return Problem(sentence.n, len(sentence.integer), rows(sentence.A), rows(sentence.b), *domain, integer)


def _statement(question: Question) -> Statement:
    match question:
        case questions.SupremumQuestion(sentence, objective, constant):
            return {"kind": "supremum", "sentence": stated(sentence), "objective": [constant, *objective]}
        case questions.GapQuestion(A, c, integral):
            return {"kind": "gap", "A": stated_rows(A), "c": list(c), "integral": bool(integral)}
        case questions.SentenceGapQuestion(family, c):
            return {"kind": "sentence gap", "sentence": stated(family), "c": list(c)}
        case questions.StandardGapQuestion(A, c):
            return {"kind": "standard gap", "A": stated_rows(A), "c": list(c)}
        case questions.FrobeniusQuestion(generators):
            return {"kind": "frobenius", "generators": list(generators)}
        case questions.CoveringQuestion(_, ieqs, eqns, lattice):
            polytope = {"ieqs": stated_rows(ieqs), "eqns": stated_rows(eqns)}
            return {"kind": "covering radius", "polytope": polytope, "lattice": stated_rows(lattice or ())}
