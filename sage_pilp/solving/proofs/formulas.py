"""Prove a sentence of formulas from the splits of a search.

The search has its own variables, and has rewritten the formulas. The proof repeats only its splits, in the
checker's variables. Whatever the search deduced between them is deduced again, from the formulas as the
user wrote them, when a branch is closed.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ...engines.formula.floors import composed, split_floor
from ...engines.formula.projection import System
from ...engines.formula.search import Decision, Move, Opening, Turn
from ...kernel.budget import Budget
from ...kernel.forms import Vector, cleared, coordinates, mix, negated, unit
from ...model.constraints import Constraint, Quotient
from ...model.formula import FormulaSentence
from ...model.problem import Row, Verdict
from ...search.steps import MinimumStep, PointStep
from ...search.tree import Path
from .branch import Branch, Proof, rational_form
from .refutation import disproof, point_or_proof, refute
from .replay import replay_step
from .witnesses import Witnessing

# Decides, with a proof, that a system is solvable on the set of some constraints on variables, integer or not.
Prover = Callable[[tuple[bool, ...], list[Constraint], System], Verdict]


class _Known(NamedTuple):
    """A system that the branch assumes unsolvable: its number for the checker, and its anchor."""

    system: System
    number: int
    anchor: tuple[list[int], list[Vector]] | None = None


class _Place(NamedTuple):
    """A branch, the ``images`` there of the search's variables, and its ``floors`` by what they round.

    ``held`` matches the systems that the search's node holds, and ``current`` is the checker's current one.
    """

    branch: Branch
    images: list[Quotient]
    floors: dict[Quotient, Vector]
    held: tuple[_Known, ...] = ()
    current: int | None = None

    def form(self, form: Vector) -> Vector:
        """Return a form of the search in the branch's variables."""
        return composed((1, form), self.images)[1]

    def system(self, system: System) -> System:
        """Return a system of the search in the branch's variables."""
        return system._replace(rhs=[composed(b, self.images) for b in system.rhs])


class _Fails(Exception):
    """A branch cannot be closed, since these parameters are a counterexample."""

    def __init__(self, parameters: Row) -> None:
        self.parameters = parameters


def proven(
    sentence: FormulaSentence,
    moves: dict[Path, Move],
    budget: Budget,
    handed: dict[Path, list[Constraint]] | None = None,
    prover: Prover | None = None,
) -> Verdict:
    """Return the verdict on a sentence, with its proof, from the moves of a search.

    The nodes that were ``handed`` on, with their constraints and one system each, go to the ``prover``.
    """
    writer, d = _Writer(len(sentence.unknowns), moves, handed or {}, prover, budget), len(sentence.parameters)
    branch, floors = Branch.given(sentence), {}
    for j, form in branch.floors().items():
        whole, rest = split_floor(cleared(form), branch.lp.integer)
        if rest is not None:
            floors[rest] = mix(1, unit(j + 2, j + 1), -1, whole)
    try:
        writer.close(_Place(branch, [(1, unit(j + 2, j + 1)) for j in range(d)], floors), ())
    except _Fails as failure:
        return Verdict(failure.parameters[:d], disproof(sentence, failure.parameters[:d], budget))
    return Verdict(None, writer.proof)


class _Writer:
    def __init__(
        self,
        unknowns: int,
        moves: dict[Path, Move],
        handed: dict[Path, list[Constraint]],
        prover: Prover | None,
        budget: Budget,
    ) -> None:
        self.unknowns, self.moves, self.handed, self.prover, self.budget = unknowns, moves, handed, prover, budget
        self.proof: Proof = []

    def close(self, place: _Place, path: Path) -> None:
        """Close the branch of a node."""
        self.budget.tick(20)
        feasible = place.branch.lp.feasible(self.budget)
        if feasible and path in self.handed:
            self._hand_on(place, self.handed[path])
        elif feasible and path in self.moves:
            floors, split = self.moves[path]
            place = self._with_floors(place, floors)
            if isinstance(split, Opening):
                self._open(place, split, path, 0)
            elif isinstance(split, Turn):
                for k, child in enumerate(self._turn(place, split)):
                    self.close(child, (*path, k))
            else:
                assert isinstance(split, Decision)
                for child, holds in self._split(place, split.constraint):
                    self.close(child, (*path, 0 if holds else 1))
        elif point := point_or_proof(place.branch, self.proof, self.budget):
            raise _Fails(coordinates(point))

    def _with_floors(self, place: _Place, floors: dict[Quotient, int]) -> _Place:
        """Give the search's new floors their images, with new variables where the checker has none for them."""
        for quotient, j in floors.items():
            if j == len(place.images):
                whole, rest = split_floor(composed(quotient, place.images), place.branch.lp.integer)
                if rest is not None and rest not in place.floors:
                    branch = place.branch.floor(tuple(rational_form(rest)), self.proof)
                    d = len(branch.lp.integer)
                    place = place._replace(branch=branch, floors={**place.floors, rest: unit(d + 1, d)})
                image = whole if rest is None else mix(1, whole, 1, place.floors[rest])
                place = place._replace(images=[*place.images, (1, image)])
        return place

    def _split(self, place: _Place, constraint: Constraint) -> list[tuple[_Place, bool]]:
        """Return the two branches of a constraint in the checker's order, each with whether it holds there."""
        form, strict = place.form(constraint[0]), constraint[1]
        first, second = place.branch.split(negated(form) if strict else form, self.proof)
        return [(place._replace(branch=first), strict), (place._replace(branch=second), not strict)]

    def _turn(self, place: _Place, turn: Turn) -> list[_Place]:
        known, step, d = place.held[turn.held], turn.step, len(place.branch.lp.integer)
        if place.current != known.number:
            self.proof.append(["use", known.number])
        if isinstance(step, MinimumStep):
            step = step._replace(quotients=[composed(q, place.images) for q in step.quotients])
        elif isinstance(step, PointStep):
            step = step._replace(origin=[place.form(form) for form in step.origin])
        place.branch.anchor = known.anchor
        A, n, rhs, _ = known.system
        children = []
        for branch in replay_step(A, n, rhs, step, place.branch, self.proof):
            images = place.images + [(1, unit(j + 2, j + 1)) for j in range(d, len(branch.lp.integer))]
            held = tuple([known._replace(anchor=branch.anchor) if h is known else h for h in place.held])
            children.append(_Place(branch, images, place.floors, held, known.number))
        return children

    def _open(self, place: _Place, opening: Opening, path: Path, k: int) -> None:
        """Split on the conditions of a projection from the ``k``-th on, and then on its systems."""
        if k == len(opening.conditions):
            self._solve(place, opening, path, 0, [])
            return
        for child, holds in self._split(place, opening.conditions[k]):
            if holds:
                self._open(child, opening, path, k + 1)
            else:
                self.close(child, (*path, k))

    def _solve(self, place: _Place, opening: Opening, path: Path, k: int, solutions: list[Quotient]) -> None:
        """Split on whether the ``k``-th system of a projection is solvable. If all are, so is the body."""
        if k == len(opening.systems):
            images = [composed(image, place.images) for image in opening.images]
            witnessing = Witnessing(images, self.unknowns, self.proof, self.budget)
            witnessing.close(place.branch, opening.shadow.projection.history, solutions)
            return
        system, d = place.system(opening.systems[k]), len(place.branch.lp.integer)
        A = [mix(den, a, 0, ()) for a, (den, _) in zip(system.A, system.rhs)]
        solvable, unsolvable = place.branch.system(system.n, A, [form for _, form in system.rhs], self.proof)
        y = [(1, unit(j + 2, j + 1)) for j in range(d, d + system.n)]
        self._solve(place._replace(branch=solvable), opening, path, k + 1, solutions + y)
        known = _Known(system, place.branch.systems)
        child = place._replace(branch=unsolvable, held=(*place.held, known), current=known.number)
        self.close(child, (*path, len(opening.conditions) + k))

    def _hand_on(self, place: _Place, constraints: list[Constraint], cited: tuple[int, ...] = ()) -> None:
        """Establish a node's constraints one by one. Then keep just them, and go on as for one matrix."""
        if len(cited) < len(constraints):
            for child, holds in self._split(place, constraints[len(cited)]):
                if holds:
                    self._hand_on(child, constraints, (*cited, child.branch.count - 1))
                else:
                    refute(child.branch, self.proof, self.budget)
            return
        assert self.prover is not None
        place.branch.focus([i for _, i in sorted(zip([strict for _, strict in constraints], cited))], self.proof)
        kept = [(place.form(form), strict) for form, strict in constraints]
        found, proof = self.prover(place.branch.lp.integer, kept, place.held[-1].system)
        if found is not None:
            raise _Fails(found)
        self.proof += proof or ()
