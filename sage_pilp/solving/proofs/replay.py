"""Write out a finished search as the steps of a certificate.

A search records its whole tree: its own splits, and the integer splits that closed a node. Here they
are written out, and one LP at each end gives the Farkas multipliers. Constraints are numbered as the
checker will number them; ``doc/certificates.rst`` has the rules.
"""

from __future__ import annotations

from math import gcd

from ...engines.covering.search import CoveringSearch
from ...kernel.budget import Budget
from ...kernel.forms import Matrix, combination, mix, negated, unit
from ...kernel.lp import Tableau
from ...kernel.mip import Split
from ...model.constraints import Quotient
from ...model.normal_form import NormalForm, substituted
from ...model.rewritings import Domain, Dropped, Restricted, Rewriting, Solved
from ...search.splits import minimum
from ...search.steps import AnchorStep, MinimumStep, Step
from ...search.tree import Path, Search
from .branch import Branch, Proof, rational_form
from .covering import write_cover
from .refutation import refute, spell_out


def _branch_of(domain: Domain) -> Branch:
    return Branch(Tableau(domain.integer), domain.constraints)


def proof_of(sentence: NormalForm, search: Search | None, budget: Budget) -> Proof:
    """Prove a sentence from its normal form and a search that found no counterexample, if its domain needed one."""
    if isinstance(search, CoveringSearch):
        return _proof_of_cover(sentence, search, budget)
    proof: Proof = []
    for step in sentence.steps:
        _rewrite(step, proof, budget)
    steps = search.steps if search else {}
    stack: list[tuple[Branch, Path]] = [(_branch_of(sentence.domain), ())]
    while stack:
        branch, path = stack.pop()
        if path not in steps or not branch.lp.feasible(budget):
            refute(branch, proof, budget)
        elif isinstance(steps[path], Split):
            spell_out(branch, steps[path], proof, budget)
        else:
            children = replay_step(sentence.A, sentence.n, sentence.rhs, steps[path], branch, proof)
            stack += reversed([(child, (*path, i)) for i, child in enumerate(children)])
    return proof


def _proof_of_cover(sentence: NormalForm, search: CoveringSearch, budget: Budget) -> Proof:
    """A last change of basis is not spelled out: the points are written in the basis before it."""
    body, steps = search.strategy.body, list(sentence.steps)
    if steps and isinstance(last := steps[-1], Restricted) and not any(map(any, last.offset)):
        body = body._replace(basis=[combination(v, last.basis) for v in body.basis])
        steps.pop()
    proof: Proof = []
    for step in steps:
        _rewrite(step, proof, budget)
    write_cover(body, sentence.domain, search.steps, proof, budget)
    return proof


def _rewrite(step: Rewriting, proof: Proof, budget: Budget) -> None:
    """Spell out a step towards the normal form."""
    if isinstance(step, Solved):
        g = gcd(*step.equation[1:])
        old = [rational_form((step.den, (*form[:-1], g * form[-1]))) for form in step.old]
        proof.append(["solve", step.first, step.second, [[0, *form] for form in step.new], old])
    elif isinstance(step, Restricted):
        proof.append(["restrict", [list(form) for form in step.offset], [list(v) for v in step.basis]])
    elif isinstance(step, Dropped):
        proof.append(["drop", step.row])
        refute(_branch_of(step.failure), proof, budget)
    else:
        proof += [["floor", [rational_form(step.quotient)]], ["split", list(step.exact)]]
        refute(_branch_of(step.failure), proof, budget)


def replay_step(A: Matrix, n: int, rhs: list[Quotient], step: Step, branch: Branch, proof: Proof) -> list[Branch]:
    """Spell out a split of the search, and return its branches."""
    d = len(branch.lp.integer)
    if isinstance(step, MinimumStep):
        proof.append(["floor" if step.rounded else "least", [rational_form(quotient) for quotient in step.quotients]])
        constraints, conditions = minimum(step.quotients, d, step.rounded)
        branch = branch.copy([step.rounded])
        for constraint in constraints:
            branch.add(*constraint)
        return branch.cases(conditions)
    if isinstance(step, AnchorStep):
        order, z = step.order, [unit(1 + d + n, 1 + d + j) for j in range(n)]
        proof.append(["anchor", list(order)])
        children = branch.copy([True] * n).cases([(substituted(rhs[i], A[i], z)[1], False) for i in order])
        for k, child in enumerate(children):
            child.anchor = order[: k + 1], z
        return children
    origin, g, live = step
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
