"""Linear systems as text and as LaTeX. Names are only ever copied or escaped."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from ..model.problem import Number, Problem, Row, Rows
from .results import rational

MOST_LINES = 40
# The Greek letters by their Unicode character. Those that look Latin have no command in LaTeX.
_GREEK = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "varepsilon", "ζ": "zeta", "η": "eta", "θ": "theta",
    "ι": "iota", "κ": "kappa", "λ": "lambda", "μ": "mu", "ν": "nu", "ξ": "xi", "π": "pi", "ρ": "rho", "σ": "sigma",
    "τ": "tau", "υ": "upsilon", "φ": "varphi", "χ": "chi", "ψ": "psi", "ω": "omega", "Γ": "Gamma", "Δ": "Delta",
    "Θ": "Theta", "Λ": "Lambda", "Ξ": "Xi", "Π": "Pi", "Σ": "Sigma", "Υ": "Upsilon", "Φ": "Phi", "Ψ": "Psi",
    "Ω": "Omega", "ϵ": "epsilon", "ϑ": "vartheta", "ϕ": "phi", "ϱ": "varrho", "µ": "mu",
}  # fmt: skip
# ``lambda`` is a keyword of Python, so people spell it otherwise.
_COMMANDS = {**_GREEK, **{name: name for name in _GREEK.values()}, "lamda": "lambda", "lambda_": "lambda", "ell": "ell"}
_STEM = rf"[A-Za-z]+|[{''.join(_GREEK)}]"
_NAME = re.compile(rf"(lambda_|{_STEM})(?:_?([0-9]+(?:_[0-9]+)*)|_({_STEM})|((?:\[[0-9(), ]+\])+))?('*)")
_LATEX_RELATIONS = {"<=": r"\le", ">=": r"\ge", "==": "=", "<": "<", ">": ">"}
_REVERSED = {"<=": ">=", ">=": "<=", "==": "==", "<": ">", ">": "<"}

# The terms of one side, as (coefficient, name), where the constant has the name None.
Side = list[tuple[Number, str | None]]


class Relation(NamedTuple):
    """A linear relation, ready to be shown."""

    left: Side
    sign: str
    right: Side

    @classmethod
    def tidy(cls, left: Side, sign: str, right: Side) -> Relation:
        """Drop the zero terms, and turn the relation round if that makes the left side positive."""
        left, right = [t for t in left if t[0]], [t for t in right if t[0]]
        if left and all(k < 0 for k, _ in left):
            return cls([(-k, name) for k, name in left], _REVERSED[sign], [(-k, name) for k, name in right])
        return cls(left, sign, right)

    def text(self) -> str:
        """Return it as Sage would read it."""
        return f"{_sum(self.left, False)} {self.sign} {_sum(self.right, False)}"

    def latex(self, align: str = "") -> str:
        """Return it as LaTeX, with ``align`` before the sign."""
        return f"{_sum(self.left, True)} {align}{_LATEX_RELATIONS[self.sign]} {_sum(self.right, True)}"


def numbered(letter: str, n: int) -> tuple[str, ...]:
    """Return the names ``x1, x2, ...``."""
    return tuple([f"{letter}{j + 1}" for j in range(n)])


def constraint_relations(ieqs: Rows, strict_ieqs: Rows, eqns: Rows, names: Sequence[str]) -> list[Relation]:
    """Return the constraints of a polyhedron."""
    return [
        Relation.tidy(list(zip(row[1:], names)), sign, [(-row[0], None)])
        for rows, sign in ((eqns, "=="), (ieqs, ">="), (strict_ieqs, ">"))
        for row in rows
    ]


def system_relations(problem: Problem, exists: Sequence[str], forall: Sequence[str]) -> list[Relation]:
    """Return the rows of a sentence. Two opposite ones are shown as an equation."""
    signs: dict[tuple[Row, Row], str] = {}
    for a, b in zip(problem.A, problem.rhs):
        opposite = tuple(-x for x in a), tuple(-x for x in b)
        if opposite in signs:
            signs[opposite] = "=="
        else:
            signs.setdefault((a, b), "<=")
    return [
        Relation.tidy(list(zip(a, exists)), sign, [*zip(b[1:], forall), (b[0], None)]) for (a, b), sign in signs.items()
    ]


def lines(relations: Sequence[Relation]) -> str:
    """Return relations on indented lines, each after a line break."""
    return indented([relation.text() for relation in relations[:MOST_LINES]], len(relations))


def indented(shown: Sequence[str], count: int) -> str:
    """Return the first of ``count`` lines, each indented after a line break, and say how many are left out."""
    rest = [f"and {count - len(shown)} more"] * (count > len(shown))
    return "".join(f"\n    {line}" for line in (*shown, *rest))


def latex_system(relations: Sequence[Relation]) -> str:
    """Return relations as LaTeX, one below the other."""
    if len(relations) < 2:
        return relations[0].latex() if relations else r"\text{true}"
    return r"\left\{\begin{aligned}" + r" \\ ".join(r.latex("&") for r in relations) + r"\end{aligned}\right."


def latex_set(names: Sequence[str], relations: Sequence[Relation], hidden: Sequence[str] = ()) -> str:
    """Return the set of real points that satisfy relations, for some integer values of the ``hidden`` variables."""
    space = rf"\mathbb{{R}}^{{{len(names)}}}"
    if not relations:
        return space
    some = rf"\exists\, {latex_names(hidden)} \in \mathbb{{Z}} : \;" * bool(hidden)
    rows = r"\begin{aligned}" + r" \\ ".join(relation.latex("&") for relation in relations) + r"\end{aligned}"
    return rf"\left\{{ ({latex_names(names)}) \in {space} \;\middle|\; {some}{rows} \right\}}"


def candidate(columns: Sequence[Row], forms: Sequence[Row], names: Sequence[str], latex: bool) -> str:
    """Return the point ``sum(columns[k] * ceil(forms[k]))``."""
    inner = [_sum([t for t in zip((*f[1:], f[0]), (*names, None)) if t[0]], latex) for f in forms]
    ceilings = [rf"\left\lceil {text} \right\rceil" if latex else f"ceil({text})" for text in inner]
    terms = [[(k, ceiling) for k, ceiling, f in zip(row, ceilings, forms) if k and any(f)] for row in zip(*columns)]
    point = ", ".join(_sum(list(side), latex, str) for side in terms)
    return rf"\left({point}\right)" if latex else f"({point})"


def latex_names(names: Iterable[str]) -> str:
    """Return names as LaTeX, with commas between them."""
    return ", ".join(map(latex_name, names))


def latex_name(name: str) -> str:
    """Return ``x_{1}`` for ``x1``, ``x_1`` or ``x[1]``, with Greek letters set as such. Any other name stays text."""
    parts = _NAME.fullmatch(name)
    if not parts:
        return r"\mathtt{" + "".join(map(_escaped, name)) + "}"
    stem, digits, word, brackets, primes = parts.groups()
    index = _latex_word(word) if word else ",".join(re.findall("[0-9]+", digits or brackets or ""))
    return _latex_word(stem) + (f"_{{{index}}}" if index else "") + primes


def _latex_word(word: str) -> str:
    return f"\\{_COMMANDS[word]}" if word in _COMMANDS else word if len(word) == 1 else rf"\mathit{{{word}}}"


def latex_number(x: Number) -> str:
    """Return a rational as LaTeX."""
    return str(rational(x)._latex_())


def _escaped(character: str) -> str:
    if character in "#$%&_{}":
        return "\\" + character
    special = {"\\": r"\backslash ", "^": r"\hat{}", "~": r"\sim ", " ": r"\ "}
    return special.get(character, character if character.isprintable() else "?")


def _sum(terms: Side, latex: bool, typeset: Callable[[str], str] = latex_name) -> str:
    text = ""
    for k, name in terms:
        size = latex_number(max(k, -k)) if latex else str(rational(max(k, -k)))
        if name is not None:
            size = ("" if abs(k) == 1 else size + (" " if latex else "*")) + (typeset(name) if latex else name)
        text += (" - " if k < 0 else " + ") + size if text else "-" * (k < 0) + size
    return text or "0"
