"""Formulas of linear arithmetic as they were written: named variables, and nothing rewritten.

Readers build these trees, and writers and certificates show them. :mod:`.clauses` turns them into what
the engines see. A subtree may be shared, as an SMT-LIB ``let`` shares it, so code that walks a tree
should remember nodes by ``id``.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from .problem import Number

SIGNS = ("<=", "<", ">=", ">", "==", "!=")


@dataclass(frozen=True, slots=True)
class Constant:
    """A rational number."""

    value: Number


@dataclass(frozen=True, slots=True)
class Variable:
    """The innermost variable of this name."""

    name: str


@dataclass(frozen=True, slots=True)
class Sum:
    """The sum of any number of terms. A difference adds a term scaled by -1."""

    terms: tuple[Term, ...]


@dataclass(frozen=True, slots=True)
class Scaled:
    """A rational multiple of a term."""

    factor: Number
    term: Term


@dataclass(frozen=True, slots=True)
class Floor:
    """The greatest integer that is at most a term."""

    term: Term


@dataclass(frozen=True, slots=True)
class Ceil:
    """The least integer that is at least a term."""

    term: Term


@dataclass(frozen=True, slots=True)
class FloorDivision:
    """``term // divisor``, which is ``floor(term / divisor)``. The divisor is any rational but 0."""

    term: Term
    divisor: Number


@dataclass(frozen=True, slots=True)
class Remainder:
    """``term % divisor``, which is ``term - divisor * (term // divisor)``, as in Python."""

    term: Term
    divisor: Number


@dataclass(frozen=True, slots=True)
class Abs:
    """The absolute value of a term."""

    term: Term


@dataclass(frozen=True, slots=True)
class Min:
    """The least of one or more terms."""

    terms: tuple[Term, ...]


@dataclass(frozen=True, slots=True)
class Max:
    """The greatest of one or more terms."""

    terms: tuple[Term, ...]


@dataclass(frozen=True, slots=True)
class Conditional:
    """One of two terms, as SMT-LIB's ``ite`` chooses. Only sets have it."""

    condition: Formula
    then: Term
    otherwise: Term


Term = Constant | Variable | Sum | Scaled | Floor | Ceil | FloorDivision | Remainder | Abs | Min | Max | Conditional


class Declared(NamedTuple):
    """A variable's name, and whether it is an integer or real."""

    name: str
    integer: bool = True


@dataclass(frozen=True, slots=True)
class Chain:
    """``terms[0] signs[0] terms[1] signs[1] ...``: every link holds. The signs are among ``SIGNS``."""

    terms: tuple[Term, ...]
    signs: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Not:
    """The negation of a formula."""

    part: Formula


@dataclass(frozen=True, slots=True)
class And:
    """All parts hold. With none, it is true."""

    parts: tuple[Formula, ...]


@dataclass(frozen=True, slots=True)
class Or:
    """Some part holds. With none, it is false."""

    parts: tuple[Formula, ...]


@dataclass(frozen=True, slots=True)
class Implies:
    """The premise fails, or the conclusion holds."""

    premise: Formula
    conclusion: Formula


@dataclass(frozen=True, slots=True)
class Exists:
    """The body holds for some values of the variables. Only sets have it."""

    variables: tuple[Declared, ...]
    body: Formula


@dataclass(frozen=True, slots=True)
class Forall:
    """The body holds for all values of the variables. Only sets have it."""

    variables: tuple[Declared, ...]
    body: Formula


Formula = Chain | Not | And | Or | Implies | Exists | Forall
TRUE, FALSE = And(()), Or(())


class DefinedSet(NamedTuple):
    """The values of the ``variables`` at which ``condition`` holds."""

    variables: tuple[Declared, ...]
    condition: Formula


class FormulaSentence(NamedTuple):
    """For all ``parameters`` that satisfy ``given`` there are ``unknowns`` that satisfy ``body``.

    Neither formula has a quantifier or a :class:`Conditional`.
    """

    parameters: tuple[Declared, ...]
    unknowns: tuple[Declared, ...]
    given: Formula
    body: Formula

    def counterexamples(self) -> DefinedSet:
        """Return the set of the parameters at which the sentence fails."""
        return DefinedSet(self.parameters, And((self.given, Not(Exists(self.unknowns, self.body)))))

    def solutions(self) -> DefinedSet:
        """Return the set of the parameters in the domain, each followed by the unknowns of a solution."""
        return DefinedSet(self.parameters + self.unknowns, And((self.given, self.body)))
