"""Questions whose answer is a number, in the user's own data. A witness keeps one, and its certificate states it."""

from __future__ import annotations

from typing import Any, NamedTuple

from . import stored
from .formula import FormulaSentence
from .problem import Number, Problem, Row, Rows


class NamedProblem(NamedTuple):
    """A sentence with one matrix, and the names of its unknowns and of its parameters."""

    problem: Problem
    exists: tuple[str, ...]
    forall: tuple[str, ...]


class SupremumQuestion(NamedTuple):
    """The supremum of ``constant + objective . u`` over the counterexamples ``u`` of a sentence."""

    sentence: NamedProblem | FormulaSentence
    objective: Row
    constant: Number = 0


class GapQuestion(NamedTuple):
    """The gap of ``max c.x``, ``A x <= b`` over all real ``b``, or all ``integral`` ones."""

    A: Rows
    c: Row
    integral: bool


class SentenceGapQuestion(NamedTuple):
    """The gap of ``max c.x`` over the right-hand sides of a sentence."""

    sentence: NamedProblem
    c: Row


class StandardGapQuestion(NamedTuple):
    """The gap of ``min c.x``, ``A x = b``, ``x >= 0``."""

    A: Rows
    c: Row


class FrobeniusQuestion(NamedTuple):
    """The Frobenius number of the generators, listed as they were given."""

    generators: tuple[int, ...]


class CoveringQuestion(NamedTuple):
    """The covering radius of the polytope on which the forms ``ieqs`` are not negative and the forms ``eqns`` vanish.

    The forms are ``(c, a_1, ..., a_dimension)``. The rows ``lattice`` generate the lattice, and ``None``
    is Z^dimension.
    """

    dimension: int
    ieqs: Rows
    eqns: Rows = ()
    lattice: Rows | None = None


Question = (
    SupremumQuestion | GapQuestion | SentenceGapQuestion | StandardGapQuestion | FrobeniusQuestion | CoveringQuestion
)

# The names under which pickles hold the kinds. They are a stored format.
_KINDS: dict[str, Any] = {
    "supremum": SupremumQuestion,
    "gap": GapQuestion,
    "sentence gap": SentenceGapQuestion,
    "standard gap": StandardGapQuestion,
    "frobenius": FrobeniusQuestion,
    "covering radius": CoveringQuestion,
}
_NAMES = {kind: name for name, kind in _KINDS.items()}


def packed(question: Question) -> tuple[Any, ...]:
    """Return a question as nested tuples of numbers, strings and ``None``."""
    fields: list[Any] = [int(x) if isinstance(x, bool) else x for x in question]
    if isinstance(fields[0], FormulaSentence):
        fields[0] = "formulas", *stored.sentence_state(fields[0])
    elif isinstance(fields[0], NamedProblem):
        fields[0] = "matrix", tuple(fields[0].problem), fields[0].exists, fields[0].forall
    return _NAMES[type(question)], *fields


def unpacked(state: tuple[Any, ...]) -> Question:
    """Undo :func:`packed`."""
    name, *fields = state
    kind = _KINDS[name]
    if kind in (SupremumQuestion, SentenceGapQuestion):
        form, *parts = fields[0]
        fields[0] = stored.sentence_from(*parts) if form == "formulas" else NamedProblem(Problem(*parts[0]), *parts[1:])
    elif kind is GapQuestion:
        fields[2] = bool(fields[2])
    return kind(*fields)
