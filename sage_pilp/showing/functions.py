"""A piecewise function as text and as LaTeX."""

from __future__ import annotations

from collections.abc import Sequence

from ..model.formula import And
from ..model.piecewise import Case, Piecewise
from . import formulas
from .printing import latex_name

MOST_CASES = 24  # With a line or two for each, about a screen.
WIDEST_COLUMN = 44  # Beside longer values the conditions would run off the screen, so they go below.


def value_text(function: Piecewise, case: Case) -> str:
    """Return the value in one case."""
    return "+Infinity" if case.values is None else _tuple([formulas.text(term) for term in case.values], "(", ")")


def text(function: Piecewise) -> str:
    """Return a heading, and then the cases one below the other."""
    arguments = ", ".join([f"{formulas.name_text(u.name)} in {'Z' if u.integer else 'R'}" for u in function.parameters])
    subject = "The maximum"
    if function.unknowns is not None:
        subject = "The least " + _tuple([formulas.name_text(name) for name in function.unknowns], "(", ")")
    heading = f"{subject}, as a function of {arguments or 'no parameter'}"
    if not function.cases:
        return f"{heading}, is defined nowhere"
    shown = function.cases[:MOST_CASES]
    values = [value_text(function, case) for case in shown]
    width = max(map(len, values))
    lines = []
    for value, case in zip(values, shown):
        gap = " " * (width - len(value) + 3) if width <= WIDEST_COLUMN else "\n        "
        lines.append(value if _always(case) else f"{value}{gap}if {formulas.text(case.condition)}")
    if rest := len(function.cases) - len(shown):
        lines.append(f"and {rest} more, which pieces() lists")
    return "\n    ".join([f"{heading}:", *lines])


def latex(function: Piecewise) -> str:
    """Return the function with its cases. Nothing is cut short, since this may go into a paper."""
    rows = []
    for case in function.cases:
        terms = [r"+\infty"] if case.values is None else [formulas.latex(term, None) for term in case.values]
        value = _tuple(terms, r"\left(", r"\right)")
        rows.append(value if _always(case) else rf"{value} & \text{{if }} {formulas.latex(case.condition, None)}")
    if not rows:
        rows = [r"\text{undefined}"]
    elif not _always(function.cases[0]):
        rows = [r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"]
    return _tuple([latex_name(u.name) for u in function.parameters], r"\left(", r"\right)") + r" \mapsto " + rows[0]


def _always(case: Case) -> bool:
    return isinstance(case.condition, And) and not case.condition.parts


def _tuple(entries: Sequence[str], opening: str, closing: str) -> str:
    return entries[0] if len(entries) == 1 else opening + ", ".join(entries) + closing
