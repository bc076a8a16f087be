"""Decide a sentence of formulas, or find the supremum over its counterexamples."""

from __future__ import annotations

from concurrent.futures import Executor

from ..engines.formula.projection import System
from ..kernel.budget import Budget
from ..kernel.forms import coordinates
from ..model.collecting import sentence_clause
from ..model.constraints import Constraint
from ..model.formula import FormulaSentence
from ..model.problem import Row, Supremum, Verdict
from ..search.tree import Goal, Path
from . import clauses, solve
from .clauses import Question, deep
from .proofs.formulas import proven
from .proofs.refutation import disproof


def decide(
    sentence: FormulaSentence, algorithm: str, budget: Budget, executor: Executor | None = None, prove: bool = False
) -> Verdict:
    """Find a counterexample, or show that there is none."""
    with deep():
        question = Question(*sentence_clause(sentence, budget), algorithm, executor)
        return _proven(sentence, question, budget) if prove else Verdict(clauses.point(question, budget))


def _proven(sentence: FormulaSentence, question: Question, budget: Budget) -> Verdict:
    root, goal = question.root(budget), Goal()
    opening = clauses.sole_opening(root, budget) if root.lp.feasible(budget) else None
    if opening is not None:

        def prover(integer: tuple[bool, ...], constraints: list[Constraint], system: System) -> Verdict:
            problem = clauses.problem_of(integer, constraints, system)
            return solve.decide(problem, question.algorithm, budget, question.executor, True)

        move, children = opening
        handed: dict[Path, list[Constraint]] = {
            (k,): child.lp.constraints() for k, child in enumerate(children) if child.state.held
        }
        return proven(sentence, {(): move}, budget, handed, prover)
    search = clauses.race(question, root, goal, budget, proving=True)
    if goal.best is None:
        return proven(sentence, search.steps, budget)
    parameters = coordinates(goal.best.point)[: len(sentence.parameters)]
    return Verdict(parameters, disproof(sentence, parameters, budget))


def counterexample(
    sentence: FormulaSentence, algorithm: str, budget: Budget, executor: Executor | None = None
) -> Row | None:
    """Return a small counterexample, or ``None``."""
    with deep():
        return clauses.small_point(Question(*sentence_clause(sentence, budget), algorithm, executor), budget)


def supremum(
    sentence: FormulaSentence,
    objective: Row,
    algorithm: str,
    budget: Budget,
    executor: Executor | None = None,
    witness: bool = False,
) -> Supremum:
    """Return the supremum of ``objective . u`` over the counterexamples."""
    with deep():
        question = Question(*sentence_clause(sentence, budget), algorithm, executor)
        return clauses.supremum(question, objective, budget, witness)
