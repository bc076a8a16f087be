"""A branch of a proof, with its variables, constraints and disjunctions numbered as the checker numbers them.

Formulas are expanded by the checker's own code, so that the two cannot drift apart. The methods that are
named after a rule append its step to a proof and return its branches, which the caller closes in that order.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ... import checker
from ...kernel.forms import Vector, cleared, dot, mix, padded, unit
from ...kernel.lp import Tableau
from ...model.constraints import Constraint, Quotient, failing
from ...model.formula import FormulaSentence
from ...model.problem import Row
from ...model.trees import room_to_recurse
from .statements import CHECKER_FRAMES, stated

Proof = list[list[Any]]


class Alternative(NamedTuple):
    """All the constraints hold, and so does some alternative of each disjunction."""

    constraints: tuple[Constraint, ...]
    disjunctions: tuple[Disjunction, ...]

    def holds_at(self, point: Vector) -> bool:
        """Return whether a homogeneous point satisfies it."""
        return all(dot(form, point) >= strict for form, strict in self.constraints) and all(
            any(part.holds_at(point) for part in disjunction) for disjunction in self.disjunctions
        )


Disjunction = tuple[Alternative, ...]


class _Added(NamedTuple):
    """The newest constraint, and those before it. Copies of a branch share this chain."""

    constraint: Constraint
    before: _Added | None


class Branch:
    """A tableau that knows which constraint gave each bound, and what else the checker assumes there.

    ``count`` is the number of constraints. ``undecided`` numbers the ``disjunctions`` that no ``case`` has split.
    ``systems`` counts the systems. ``anchor`` is for the caller to keep: the rows and the point of the one in force.
    """

    __slots__ = (
        "_added", "_defined", "_sentence", "anchor", "count", "disjunctions", "lp", "source", "systems", "undecided",
    )  # fmt: skip

    def __init__(self, lp: Tableau, constraints: Sequence[Constraint] = ()) -> None:
        self.lp, self.count, self.systems = lp, 0, 0
        self.source: dict[tuple[int, int], int] = {}
        self.anchor: tuple[list[int], list[Vector]] | None = None
        self.disjunctions: tuple[Disjunction, ...] = ()
        self.undecided: tuple[int, ...] = ()
        self._added: _Added | None = None
        self._defined: dict[Any, checker.Form] = {}
        self._sentence: checker.Sentence | None = None
        for constraint in constraints:
            self.add(*constraint)

    @classmethod
    def of_state(cls, state: checker.State) -> Branch:
        """Return the branch that assumes what the checker does in a state, but for its systems."""
        return cls(Tableau(state.integer))._extended(state)

    @classmethod
    def given(cls, sentence: FormulaSentence) -> Branch:
        """Return the root of the proof of a true sentence: the parameters, with ``given`` assumed."""
        with room_to_recurse(CHECKER_FRAMES):
            return cls.of_state(checker.assume_counterexample(checker.read_sentence(stated(sentence), 2)))

    def copy(self, integer: Sequence[bool] = ()) -> Branch:
        """Return a copy, with more variables if any are given."""
        new, d, k = Branch.__new__(Branch), len(self.lp.integer), len(integer)
        new.lp = self.lp.extended(integer) if integer else self.lp.copy()
        new.source = {(r + k * (r >= d), s): i for (r, s), i in self.source.items()} if k else self.source.copy()
        new.count, new.anchor, new.systems = self.count, self.anchor, self.systems
        new.disjunctions, new.undecided = self.disjunctions, self.undecided
        new._added, new._defined, new._sentence = self._added, self._defined, self._sentence
        return new

    def add(self, form: Vector, strict: bool) -> None:
        """Append a constraint."""
        if not self.lp.empty:
            r, k = self.lp.row(form[1:])
            if self.lp.bound(r, k, -form[0], strict):
                self.source[r, (k > 0) - (k < 0)] = self.count
        self.count += 1
        self._added = _Added((form, strict), self._added)

    def assume(self, facts: Alternative) -> None:
        """Append some constraints and disjunctions."""
        for constraint in facts.constraints:
            self.add(*constraint)
        known = len(self.disjunctions)
        self.disjunctions += facts.disjunctions
        self.undecided += tuple(range(known, len(self.disjunctions)))

    def constraints(self) -> list[Constraint]:
        """Return all the constraints, in order. The older ones have shorter forms."""
        found, link = [], self._added
        while link:
            found.append(link.constraint)
            link = link.before
        return found[::-1]

    def floors(self) -> dict[int, Row]:
        """Map the index, from 0, of each variable that a formula defined as a floor to the form under that floor."""
        d = len(self.lp.integer)
        return {max(t) - 1: _dense(dict(key[1]), d) for key, t in self._defined.items() if key[0] == "floor"}

    def cases(self, conditions: Sequence[Constraint]) -> list[Branch]:
        """Return the branch of each first condition to fail. This one goes on to hold them all."""
        parts = []
        for condition in conditions:
            parts.append(self.copy())
            parts[-1].add(*failing(condition))
            self.add(*condition)
        return parts

    def farkas(self) -> list[Any]:
        """Return the step that closes a branch whose tableau is empty."""
        conflict = self.lp.conflict() or [(-1, 0, Fraction(1))]
        multipliers = cleared([y for _, _, y in conflict])[1]
        return ["farkas", [self.source[r, sign] for r, sign, _ in conflict], list(multipliers)]

    def split(self, form: Vector, proof: Proof) -> list[Branch]:
        """Return the branches in which a form is negative, and in which it is not."""
        proof.append(["split", list(form)])
        holds = self.copy()
        return [*holds.cases([(form, False)]), holds]

    def floor(self, form: Row, proof: Proof) -> Branch:
        """Return the branch with one more variable, the floor of a rational form. It has two more constraints."""
        proof.append(["floor", [list(form)]])
        branch, d = self.copy([True]), len(self.lp.integer)
        den, scaled = cleared(form)
        excess = mix(1, scaled, -den, unit(d + 2, d + 1))
        branch.add(excess, False)
        branch.add(*failing((mix(1, excess, -den, (1,)), False)))
        return branch

    def case(self, k: int, proof: Proof) -> list[Branch]:
        """Return a branch for each alternative of disjunction ``k``."""
        proof.append(["case", k])
        undecided, branches = tuple([j for j in self.undecided if j != k]), []
        for alternative in self.disjunctions[k]:
            branches.append(self.copy())
            branches[-1].undecided = undecided
            branches[-1].assume(alternative)
        return branches

    def instance(self, unknowns: Sequence[Row], proof: Proof) -> Branch:
        """Return the branch in which the body fails for these rational forms of the unknowns."""
        proof.append(["instance", [list(x) for x in unknowns]])
        state = checker.State(self.lp.integer)
        state.defined, state.unsolvable = dict(self._defined), self._sentence
        with room_to_recurse(CHECKER_FRAMES):
            return self._extended(next(checker.instance(state, proof[-1][1])))

    def system(self, n: int, A: Sequence[Row], rhs: Sequence[Row], proof: Proof) -> list[Branch]:
        """Return the branch in which ``n`` new integers solve ``A y <= rhs``, and the one in which none do.

        There is at least one row. In the second branch the system has the number ``self.systems``.
        """
        proof.append(["system", n, [[list(a), list(b)] for a, b in zip(A, rhs)]])
        solvable, unsolvable, d = self.copy([True] * n), self.copy(), len(self.lp.integer)
        for a, b in zip(A, rhs):
            solvable.add(cleared((*b, *padded((), 1 + d - len(b)), *[-x for x in a]))[1], False)
        unsolvable.systems, unsolvable.anchor = self.systems + 1, None
        return [solvable, unsolvable]

    def focus(self, kept: Sequence[int], proof: Proof) -> Branch:
        """Return the branch with the same variables, only these constraints, and only the current system."""
        proof.append(["focus", list(kept)])
        constraints = self.constraints()
        branch = Branch(Tableau(self.lp.integer), [constraints[i] for i in kept])
        branch.systems = 1
        return branch

    def _extended(self, state: checker.State) -> Branch:
        """Return a copy with the new variables of a state, and with all that the state assumes appended."""
        d = len(state.integer)
        branch = self.copy(state.integer[len(self.lp.integer) :])
        branch._defined, branch._sentence = state.defined, state.unsolvable
        branch.assume(_alternative(checker.Conjunction(state.constraints, state.disjunctions), d))
        return branch


def _dense(form: checker.Form, d: int) -> Row:
    return tuple([form.get(j, 0) for j in range(1 + d)])


def _alternative(facts: checker.Conjunction, d: int) -> Alternative:
    return Alternative(
        tuple([(cleared(_dense(c.form, d))[1], c.strict) for c in facts.constraints]),
        tuple([tuple([_alternative(part, d) for part in parts]) for parts in facts.disjunctions]),
    )


def rational_form(quotient: Quotient) -> list[int | Fraction]:
    """Return a quotient as the list of its rational coefficients."""
    den, form = quotient
    return [Fraction(x, den) if x % den else x // den for x in form]
