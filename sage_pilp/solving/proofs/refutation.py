"""Close a branch whose constraints and disjunctions have no mixed-integer point.

Nothing is multiplied out. The kernel looks for a point of the constraints alone; if there is one, it violates
some disjunction, and only that one is split. A split that the proof of one of its branches does not use is
left out, together with its other branches.
"""

from __future__ import annotations

from collections.abc import Generator
from itertools import islice
from typing import Any, NamedTuple

from ... import checker
from ...kernel.budget import Budget
from ...kernel.forms import Vector, cleared, dot, negated
from ...kernel.lp import Tableau
from ...kernel.mip import Found, Refutation, Split, solve
from ...model.formula import FormulaSentence
from ...model.problem import Problem, Row
from ...model.trees import room_to_recurse
from ...tuning.proofs import DISJUNCTIONS_COMPARED
from .branch import Alternative, Branch, Proof
from .statements import CHECKER_FRAMES, stated


class _Sizes(NamedTuple):
    """How many constraints and disjunctions a branch has."""

    constraints: int
    disjunctions: int

    @classmethod
    def of(cls, branch: Branch) -> _Sizes:
        return cls(branch.count, len(branch.disjunctions))


class _Closed(NamedTuple):
    """The proof for a branch of these ``sizes``, in its numbering, and which of its assumptions that proof uses.

    Either ``steps`` is a whole tree of integer splits, or it is one step, whose branches are the ``children``.
    """

    sizes: _Sizes
    steps: Proof
    children: list[_Child]
    constraints: set[int]
    disjunctions: set[int]


class _Child(NamedTuple):
    """The sizes just after a step, and the proof from there. That may have skipped to a branch further down."""

    sizes: _Sizes
    closed: _Closed


def refute(branch: Branch, proof: Proof, budget: Budget) -> None:
    """Prove that a branch has no mixed-integer point."""
    if point_or_proof(branch, proof, budget) is not None:
        raise AssertionError("a branch that the search closed has a point")


def point_or_proof(branch: Branch, proof: Proof, budget: Budget) -> Vector | None:
    """Return a homogeneous mixed-integer point of a branch and its disjunctions, or append a proof that it has none.

    The branch is used up if there is none.
    """
    if not branch.undecided:
        outcome = solve(branch.lp, budget)
        if isinstance(outcome, Found):
            return outcome.point
        spell_out(branch, outcome, proof, budget)
        return None
    sizes, pending = _Sizes.of(branch), [_close(branch, budget)]
    result: Any = None
    with room_to_recurse(CHECKER_FRAMES):
        while pending:
            try:
                pending.append(_close(pending[-1].send(result), budget))
                result = None
            except StopIteration as finished:
                pending.pop()
                result = finished.value
                if isinstance(result, Found):
                    return result.point
    _renumber(result, sizes, proof, budget)
    return None


def disproof(sentence: Problem | FormulaSentence, parameters: Row, budget: Budget) -> Proof:
    """Prove that a sentence fails at these parameters."""
    if isinstance(sentence, Problem):
        rows = [cleared((dot(b, (1, *parameters)), *(-x for x in a)))[1] for a, b in zip(sentence.A, sentence.rhs)]
        branch = Branch(Tableau([True] * sentence.n), [(row, False) for row in rows])
    else:
        with room_to_recurse(CHECKER_FRAMES):
            read = checker.read_sentence(stated(sentence), 2)
            branch = Branch.of_state(checker.assume_solution(read, list(parameters)))
    proof: Proof = [["counterexample", list(parameters)]]
    refute(branch, proof, budget)
    return proof


def spell_out(branch: Branch, refutation: Refutation, proof: Proof, budget: Budget) -> None:
    """Write the kernel's tree of integer splits, with the multipliers of each leaf."""
    stack = [(branch, refutation)]
    while stack:
        branch, split = stack.pop()
        budget.tick(20)
        if not branch.lp.feasible(budget):
            proof.append(branch.farkas())
            continue
        assert isinstance(split, Split)
        form = (-split.k - 1, *split.direction)
        proof.append(["split", list(form)])
        (low,) = branch.cases([(form, False)])
        stack += [(branch, split.high), (low, split.low)]


def _close(branch: Branch, budget: Budget) -> Generator[Branch, _Closed, _Closed | Found]:
    """Close a branch, or find a point of it. It yields the branches that it needs closed, in place of recursion."""
    sizes, outcome = _Sizes.of(branch), solve(branch.lp, budget)
    steps: Proof = []
    if not isinstance(outcome, Found):
        spell_out(branch, outcome, steps, budget)
        cited = {i for step in steps if step[0] == "farkas" for i in step[1] if i < sizes.constraints}
        return _Closed(sizes, steps, [], cited, set())
    choice = _violated(branch, outcome.point, budget)
    if choice is None:
        return outcome
    k, live = choice
    closed = _Closed(sizes, steps, [], set(), set())
    atom = next((part.constraints[0] for part in live if len(part.constraints) == 1 and not part.disjunctions), None)
    if atom and len(live) > 1:
        # The branches of "case" overlap, and an overlap would be refuted once for each. Those of "split" do not.
        form, strict = atom
        parts = branch.split(negated(form) if strict else form, steps)
    else:
        parts = branch.case(k, steps)
        closed.disjunctions.add(k)
    for part in parts:
        after = _Sizes.of(part)
        child = yield part
        constraints = {i for i in child.constraints if i < sizes.constraints}
        disjunctions = {j for j in child.disjunctions if j < sizes.disjunctions}
        if constraints == child.constraints and disjunctions == child.disjunctions:
            return child
        closed.children.append(_Child(after, child))
        closed.constraints.update(constraints)
        closed.disjunctions.update(disjunctions)
    return closed


def _violated(branch: Branch, point: Vector, budget: Budget) -> tuple[int, list[Alternative]] | None:
    """Choose, among the newest disjunctions that a point violates, one with the fewest live alternatives."""

    def is_live(alternative: Alternative) -> bool:
        budget.tick(10)
        lp = branch.lp.copy()
        for constraint in alternative.constraints:
            lp.add(*constraint)
        return lp.feasible(budget)

    budget.tick(5 * len(branch.undecided))
    violated = (k for k in reversed(branch.undecided) if not any(p.holds_at(point) for p in branch.disjunctions[k]))
    best = None
    for k in islice(violated, DISJUNCTIONS_COMPARED):
        live = [part for part in branch.disjunctions[k] if is_live(part)]
        if best is None or len(live) < len(best[1]):
            best = k, live
        if len(live) < 2:
            break
    return best


def _renumber(root: _Closed, sizes: _Sizes, proof: Proof, budget: Budget) -> None:
    """Append a proof, with the numbers that its constraints and disjunctions have once unused splits are gone."""
    constraints = {i: i for i in range(sizes.constraints)}
    disjunctions = {k: k for k in range(sizes.disjunctions)}
    # Each entry: the sizes before the step that led here, as they were and as they are written, and where it led.
    stack = [(sizes, sizes, _Child(sizes, root))]
    while stack:
        old, new, (after, closed) = stack.pop()
        budget.tick(5 * len(closed.steps))
        constraints.update(
            {i: i - old.constraints + new.constraints for i in range(old.constraints, after.constraints)}
        )
        disjunctions.update(
            {k: k - old.disjunctions + new.disjunctions for k in range(old.disjunctions, after.disjunctions)}
        )
        here = _Sizes(*[x + y - z for x, y, z in zip(new, after, old)])
        own = closed.sizes.constraints
        for rule, *arguments in closed.steps:
            if rule == "farkas":
                arguments[0] = [constraints[i] if i < own else i - own + here.constraints for i in arguments[0]]
            elif rule == "case":
                arguments[0] = disjunctions[arguments[0]]
            proof.append([rule, *arguments])
        stack += [(closed.sizes, here, child) for child in reversed(closed.children)]
