"""Rows of numbers as formulas, so that a sentence with one matrix can go wherever a formula can."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from .constraints import Constraint
from .formula import And, Chain, Constant, Declared, FormulaSentence, Scaled, Sum, Term, Variable
from .problem import Problem, Row


def term_of(form: Row, names: Sequence[str]) -> Term:
    """Return the affine form ``(c, a_1, ..., a_d)`` in these variables as a term."""
    terms: list[Term] = [Variable(x) if a == 1 else Scaled(a, Variable(x)) for a, x in zip(form[1:], names) if a]
    if form[0] or not terms:
        terms.append(Constant(form[0]))
    return terms[0] if len(terms) == 1 else Sum(tuple(terms))


def relation_of(form: Row, sign: str, names: Sequence[str]) -> Chain:
    """Return ``form sign 0``, with the constant on the right."""
    return Chain((term_of((0, *form[1:]), names), Constant(-form[0])), (sign,))


def conjunction_of(constraints: Iterable[Constraint], names: Sequence[str]) -> And:
    """Return the formula that says that all constraints hold."""
    return And(tuple([relation_of(form, ">" if strict else ">=", names) for form, strict in constraints]))


def sentence_of(problem: Problem, exists: Sequence[str], forall: Sequence[str]) -> FormulaSentence:
    """Return a sentence with one matrix as formulas, given the names of its unknowns and of its parameters."""
    domain = ((">=", problem.ieqs), (">", problem.strict_ieqs), ("==", problem.eqns))
    rows = [Chain((term_of((0, *a), exists), term_of(b, forall)), ("<=",)) for a, b in zip(problem.A, problem.rhs)]
    return FormulaSentence(
        tuple([Declared(name, j in problem.integer) for j, name in enumerate(forall)]),
        tuple([Declared(name) for name in exists]),
        And(tuple([relation_of(form, sign, forall) for sign, forms in domain for form in forms])),
        And(tuple(rows)),
    )
