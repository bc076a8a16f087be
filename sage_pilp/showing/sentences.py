"""Sentences as text and as LaTeX: the parameters and their domain, then the unknowns and their conditions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..model.formula import And, Declared, Formula, FormulaSentence
from ..model.problem import Problem
from . import formulas, printing


class _Conditions(NamedTuple):
    """Conditions that are already written, as indented lines or as LaTeX, and how many they are."""

    written: str
    number: int


def of_system(problem: Problem, exists: Sequence[str], forall: Sequence[str], latex: bool) -> str:
    """Return a sentence with one matrix."""
    domain = printing.constraint_relations(problem.ieqs, problem.strict_ieqs, problem.eqns, forall)
    system = printing.system_relations(problem, exists, forall)
    write = printing.latex_system if latex else printing.lines
    parameters = [Declared(name, j in problem.integer) for j, name in enumerate(forall)]
    given, body = (_Conditions(write(relations), len(relations)) for relations in (domain, system))
    return (_latex if latex else _text)(parameters, given, [Declared(name) for name in exists], body)


def of_formulas(sentence: FormulaSentence, latex: bool) -> str:
    """Return a sentence with one line for each formula that the user gave."""
    given, body = (_formula_lines(formula, latex) for formula in (sentence.given, sentence.body))
    return (_latex if latex else _text)(sentence.parameters, given, sentence.unknowns, body)


def _formula_lines(formula: Formula, latex: bool) -> _Conditions:
    parts = formula.parts if isinstance(formula, And) else (formula,)
    shown = [(formulas.latex if latex else formulas.text)(part) for part in parts[: printing.MOST_LINES]]
    if not latex:
        return _Conditions(printing.indented(shown, len(parts)), len(parts))
    shown += [r"\vdots"] * (len(parts) > len(shown))
    if len(shown) < 2:
        return _Conditions(shown[0] if shown else r"\text{true}", len(parts))
    return _Conditions(r"\left\{\begin{aligned}&" + r" \\ &".join(shown) + r"\end{aligned}\right.", len(parts))


def _by_type(variables: Sequence[Declared], real: str, integer: str) -> list[tuple[str, list[str]]]:
    """Return the names of the real variables and of the integer ones, each after its word, if there are any."""
    groups = [(word, [x.name for x in variables if x.integer == whole]) for whole, word in enumerate((real, integer))]
    return [(word, names) for word, names in groups if names]


def _text(parameters: Sequence[Declared], given: _Conditions, unknowns: Sequence[Declared], body: _Conditions) -> str:
    forall, exists = (
        " and ".join(f"{word} {', '.join(names)}" for word, names in groups)
        for groups in (_by_type(parameters, "real", "integer"), _by_type(unknowns, "reals", "integers"))
    )
    head = "Given" if given.number else "Without parameters"
    head = f"For all {forall}{' with' * bool(given.number)}" if forall else head
    claim = f"there are {exists}{' with' * bool(body.number)}" if exists else "it holds that"
    return f"{head}{given.written}\n{claim}{body.written}"


def _latex(parameters: Sequence[Declared], given: _Conditions, unknowns: Sequence[Declared], body: _Conditions) -> str:
    forall, exists = (
        "".join(
            rf"{quantifier}\, {printing.latex_names(names)} \in \mathbb{{{ring}}} \;\; "
            for ring, names in _by_type(variables, "R", "Z")
        )
        for quantifier, variables in ((r"\forall", parameters), (r"\exists", unknowns))
    )
    domain = rf"\text{{with}}\;\; {given.written} \quad " * bool(given.number)
    return f"{forall}{domain}{exists}: \\; {body.written}"
