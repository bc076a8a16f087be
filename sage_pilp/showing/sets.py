"""A set as text and as LaTeX: its points if they are few and quickly found, and else its formula."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby, islice

from ..errors import PILPError
from ..kernel.budget import Budget, OutOfWork
from ..kernel.forms import Vector
from ..model.formula import DefinedSet
from ..model.trees import bottom_up
from ..solving import counting
from ..tuning import language as tuning
from . import formulas
from .printing import latex_name, latex_number
from .results import rational


def few_points(X: DefinedSet) -> list[Vector] | None:
    """Return all the points of a set of integers, or ``None`` if they are many or take long to find."""
    if not all(x.integer for x in X.variables) or any(islice(bottom_up(X.condition), tuning.MOST_NODES_TRIED, None)):
        return None
    budget = Budget(tuning.PRINTING_SECONDS)
    try:
        with budget.allowance(tuning.PRINTING_WORK):
            points = list(islice(counting.points(X, budget), tuning.MOST_PRINTED_POINTS + 1))
    except (OutOfWork, PILPError):
        return None
    return points if len(points) <= tuning.MOST_PRINTED_POINTS else None


def text(X: DefinedSet, points: Sequence[Vector] | None) -> str:
    """Return ``{1, 2}``, or without the points ``{(x, y) in Z^2 : ...}``."""
    if points is not None:
        return "{" + ", ".join([_tuple([str(rational(x)) for x in point]) for point in points]) + "}"
    space = " x ".join([ring if power == 1 else f"{ring}^{power}" for ring, power in _factors(X)])
    return f"{{{_tuple([formulas.name_text(x.name) for x in X.variables])} in {space} : {formulas.text(X.condition)}}}"


def latex(X: DefinedSet, points: Sequence[Vector] | None) -> str:
    """Return the same as :func:`text` in LaTeX."""
    if points is not None:
        listed = ", ".join([_tuple([latex_number(x) for x in point]) for point in points])
        return rf"\left\{{{listed}\right\}}" if points else r"\emptyset"
    space = r" \times ".join([rf"\mathbb{{{ring}}}" + f"^{{{power}}}" * (power != 1) for ring, power in _factors(X)])
    head = _tuple([latex_name(x.name) for x in X.variables])
    return rf"\left\{{ {head} \in {space} \;\middle|\; {formulas.latex(X.condition)} \right\}}"


def _tuple(entries: Sequence[str]) -> str:
    return entries[0] if len(entries) == 1 else f"({', '.join(entries)})"


def _factors(X: DefinedSet) -> list[tuple[str, int]]:
    """Return the space of a set as rings, each with its power."""
    runs = groupby(X.variables, lambda x: x.integer)
    return [("Z" if integer else "R", len(list(run))) for integer, run in runs] or [("Z", 0)]
