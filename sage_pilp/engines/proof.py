"""Write out a finished search as the steps of a certificate.

A search records only its splits. Here they are replayed, and every branch that it closed is
closed again by the kernel, with integer splits and Farkas multipliers. Constraints are
numbered as the checker will number them; ``doc/certificates.rst`` has the rules.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import gcd
from typing import Any

from ..kernel.budget import Budget
from ..kernel.forms import Vector, cleared, dot, mix, negated, unit
from ..kernel.lp import Tableau
from ..kernel.mip import Found, Split, solve
from .normal_form import Constraint, Domain, NormalForm, Quotient, substituted
from .problem import Problem, Row
from .splits import failing, minimum
from .tree import Path, Step

Proof = list[list[Any]]


class _Branch:
    """A tableau that knows which constraint gave each bound, and the anchor in force: its rows and its point."""

    def __init__(self, lp: Tableau, constraints: Sequence[Constraint] = ()) -> None:
        self.lp, self.count = lp, 0
        self.source: dict[tuple[int, int], int] = {}
        self.anchor: tuple[list[int], list[Vector]] | None = None
        for constraint in constraints:
            self.add(*constraint)

    def copy(self, integer: Sequence[bool] = ()) -> _Branch:
        """Return a copy, with more variables if any are given."""
        new, d, k = (
            _Branch(self.lp.extended(integer) if integer else self.lp.copy()),
            len(self.lp.integer),
            len(integer),
        )
        new.count, new.anchor = self.count, self.anchor
        new.source = {(r + k * (r >= d), s): i for (r, s), i in self.source.items()} if k else self.source.copy()
        return new

    def add(self, form: Vector, strict: bool) -> None:
        if not self.lp.empty:
            r, k = self.lp.row(form[1:])
            if self.lp.bound(r, k, -form[0], strict):
                self.source[r, (k > 0) - (k < 0)] = self.count
        self.count += 1

    def cases(self, conditions: Sequence[Constraint]) -> list[_Branch]:
        """Return the branch of each first condition to fail. This one goes on to hold them all."""
        parts = []
        for condition in conditions:
            parts.append(self.copy())
            parts[-1].add(*failing(condition))
            self.add(*condition)
        return parts

    def farkas(self) -> list[Any]:
        conflict = self.lp.conflict() or [(-1, 0, Fraction(1))]
        multipliers = cleared([y for _, _, y in conflict])[1]
        return ["farkas", [self.source[r, sign] for r, sign, _ in conflict], list(multipliers)]


def _rational(quotient: Quotient) -> list[Fraction]:
    return [Fraction(x, quotient[0]) for x in quotient[1]]


def _refute(branch: _Branch, proof: Proof, budget: Budget) -> None:
    """Prove that a branch has no mixed-integer point."""
    refutation = solve(branch.lp, budget)
    if isinstance(refutation, Found):
        raise AssertionError("a branch that the search closed has a point")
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


def _branch_of(domain: Domain) -> _Branch:
    return _Branch(Tableau(domain.integer), domain.constraints)


def disproof(problem: Problem, parameters: Row, budget: Budget) -> Proof:
    """Prove that the polyhedron at these parameters has no integer point."""
    rows = [cleared((dot(b, (1, *parameters)), *(-x for x in a)))[1] for a, b in zip(problem.A, problem.rhs)]
    proof: Proof = [["counterexample", list(parameters)]]
    _refute(_Branch(Tableau([True] * problem.n), [(row, False) for row in rows]), proof, budget)
    return proof


def proof_of(sentence: NormalForm, steps: dict[Path, Step], budget: Budget) -> Proof:
    """Prove a sentence from its normal form and the splits of a search that found no counterexample."""
    proof: Proof = []
    for step in sentence.steps:
        _rewrite(step, proof, budget)
    stack: list[tuple[_Branch, Path | None]] = [(_branch_of(sentence.domain), ())]
    while stack:
        branch, path = stack.pop()
        if path is None or path not in steps or not branch.lp.feasible(budget):
            _refute(branch, proof, budget)
        else:
            children = _replay(sentence, steps[path], branch, proof)
            stack += reversed([(child, (*path, i)) for i, child in enumerate(children)])
    return proof


def _rewrite(step: Step, proof: Proof, budget: Budget) -> None:
    """Spell out a step towards the normal form."""
    rule, *arguments = step
    if rule == "solve":
        i, j, equation, new, den, old = arguments
        g = gcd(*equation[1:])
        old = [_rational((den, (*form[:-1], g * form[-1]))) for form in old]
        proof.append(["solve", i, j, [[0, *form] for form in new], old])
    elif rule == "restrict":
        offset, basis = arguments
        proof.append(["restrict", [list(form) for form in offset], [list(v) for v in basis]])
    elif rule == "drop":
        proof.append(["drop", arguments[0]])
        _refute(_branch_of(arguments[1]), proof, budget)
    else:
        quotient, exact, failure = arguments
        proof += [["floor", [_rational(quotient)]], ["split", list(exact)]]
        _refute(_branch_of(failure), proof, budget)


def _replay(sentence: NormalForm, step: Step, branch: _Branch, proof: Proof) -> list[_Branch]:
    """Spell out a split of the search, and return its branches."""
    n, A, rhs = sentence[:3]
    rule, d = step[0], len(branch.lp.integer)
    if rule in ("floor", "least"):
        proof.append([rule, [_rational(quotient) for quotient in step[1]]])
        constraints, conditions = minimum(step[1], d, rule == "floor")
        branch = branch.copy([rule == "floor"])
        for constraint in constraints:
            branch.add(*constraint)
        return branch.cases(conditions)
    if rule == "anchor":
        order, z = step[1], [unit(1 + d + n, 1 + d + j) for j in range(n)]
        proof.append(["anchor", list(order)])
        children = branch.copy([True] * n).cases([(substituted(rhs[i], A[i], z)[1], False) for i in order])
        for k, child in enumerate(children):
            child.anchor = order[: k + 1], z
        return children
    _, origin, g, live = step
    x = [mix(1, form, k, (1,)) for form, k in zip(origin, g)]
    rows = branch.anchor[0] if branch.anchor else range(len(A))
    order = live + [i for i in rows if i not in live]
    proof.append(["point", [list(form) for form in x], order])
    holds = {i: (substituted(rhs[i], A[i], x)[1], False) for i in order}
    if branch.anchor:
        move = [mix(1, here, -1, there) for here, there in zip(x, branch.anchor[1])]
        gains = [substituted((1, (0,)), a, move)[1] for a in (A[rows[-1]], *[negated(A[i]) for i in rows[:-1]])]
        holds[rows[-1]] = next(filter(any, gains), (0,)), True
    return branch.cases([holds[i] for i in order])
