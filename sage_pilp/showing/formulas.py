"""Terms and formulas as text that the parser reads back, and as LaTeX.

A notation lays out one node as a row of strings and operands, and :meth:`Notation.write` unfolds that from
left to right. So nothing recurses, and a huge tree costs only as much as is shown of it.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from enum import IntEnum
from itertools import groupby
from typing import ClassVar, NamedTuple

from ..model import formula as f
from ..model.problem import Number
from ..model.trees import Node, names_in
from .printing import latex_name, latex_number
from .results import rational

MOST_SHOWN = 2000  # Characters: about a screen.
LONGEST_COUNTED = 40  # A long number or name is never cut, and counts only as so many characters.
RESERVED = frozenset({"and", "or", "not", "if", "else"})


class Binding(IntEnum):
    """How tightly a node holds together. In a place that asks for more, it gets brackets."""

    QUANTIFIER = 0
    IMPLICATION = 1
    CONNECTIVE = 2
    RELATION = 3
    SUM = 4
    REMAINDER = 5
    PRODUCT = 6
    ATOM = 7


class Operand(NamedTuple):
    """A subtree in a place that asks for some binding."""

    node: Node
    binding: Binding = Binding.QUANTIFIER


class Group(NamedTuple):
    """Items between two marks. If the first mark is shown then so is the second, even in a text that is cut."""

    opening: str
    items: Sequence[Item]
    closing: str


class Closing(NamedTuple):
    """The second mark of a group that has been opened."""

    text: str


Item = str | Operand | Group | Closing
Layout = tuple[Binding, Sequence[Item]]


def text(node: Node, limit: int | None = MOST_SHOWN) -> str:
    """Return a term or formula in the formula language, cut short with ``...`` after about ``limit`` characters."""
    return Notation().write(node, limit)


def latex(node: Node, limit: int | None = MOST_SHOWN) -> str:
    """Return a term or formula as LaTeX, cut short as by :func:`text`."""
    return Latex().write(node, limit)


def name_text(name: str) -> str:
    """Return a name as the parser reads it: between backquotes unless it is a word, such as ``x``, ``x'``, ``x[1]``."""
    stem = name if name.isidentifier() else re.sub(r"(?:\[[0-9]+\])*'*\Z", "", name, count=1)
    return name if stem.isidentifier() and name not in RESERVED else "`" + name.replace("`", "``") + "`"


def latex_declared(variables: Sequence[f.Declared]) -> str:
    r"""Return ``x, y \in \mathbb{Z},\; t \in \mathbb{R}``."""
    return r",\; ".join(
        ", ".join([latex_name(x.name) for x in run]) + rf" \in \mathbb{{{'Z' if integer else 'R'}}}"
        for integer, run in groupby(variables, lambda x: x.integer)
    )


def separated(separator: str, nodes: Iterable[Node], binding: Binding = Binding.QUANTIFIER) -> list[Item]:
    """Return operands with a separator between them."""
    items: list[Item] = [item for node in nodes for item in (separator, Operand(node, binding))]
    return items[1:]


class Notation:
    """The formula language. Other notations change its words and some of its layouts."""

    ELLIPSIS = "..."
    BRACKETS = "(", ")"
    WORDS: ClassVar[dict[str, str]] = {}
    names: list[str] | None  # Those of the tree that is being written, once they are needed.

    def write(self, root: Node, limit: int | None = None) -> str:
        """Return the text of a tree."""
        self.root, self.names = root, None
        shown: list[str] = []
        pending: list[Item] = [Operand(root)]
        length = 0
        while pending:
            item = pending.pop()
            if limit is not None and length > limit and not isinstance(item, str | Closing):
                closings = [later.text for later in reversed(pending) if isinstance(later, Closing)]
                return "".join([*shown, self.ELLIPSIS, *closings])
            if isinstance(item, Operand):
                binding, items = self.layout(item.node)
                pending += [self.bracketed(items)] if binding < item.binding else reversed(items)
                continue
            if isinstance(item, Group):
                pending += [Closing(item.closing), *reversed(item.items)]
            shown.append(item if isinstance(item, str) else item.opening if isinstance(item, Group) else item.text)
            length += min(len(shown[-1]), LONGEST_COUNTED)
        return "".join(shown)

    def layout(self, node: Node) -> Layout:
        """Return how tightly a node binds, and the items that show it."""
        while (only := _only_child(node)) is not None:
            node = only
        match node:
            case f.Variable():
                return Binding.ATOM, [self.name(node.name)]
            case f.Constant(value):
                return Binding.ATOM if value >= 0 and value.denominator == 1 else Binding.PRODUCT, [self.number(value)]
            case f.Sum():
                return Binding.SUM, self.summands(node.terms)
            case f.Scaled():
                return Binding.PRODUCT, self.multiple(node.factor, node.term)
            case f.FloorDivision() | f.Remainder():
                return self.division(node)
            case f.Floor() | f.Ceil() | f.Abs():
                return Binding.ATOM, [self.call(type(node).__name__.lower(), [node.term])]
            case f.Min() | f.Max():
                return Binding.ATOM, [self.call(type(node).__name__.lower(), node.terms)]
            case f.Conditional():
                return Binding.ATOM, [self.conditional(node)]
            case f.Chain():
                items: list[Item] = [Operand(node.terms[0])]
                for sign, term in zip(node.signs, node.terms[1:]):
                    items += [f" {self.word(sign)} ", Operand(term)]
                return Binding.RELATION, items
            case f.Not():
                return Binding.RELATION, [f"{self.word('not')} ", Operand(node.part, Binding.ATOM)]
            case f.And(()) | f.Or(()):
                return Binding.RELATION, [self.truth(isinstance(node, f.And))]
            case f.And() | f.Or():
                word = self.word(type(node).__name__.lower())
                items = []
                for part in node.parts:  # ``a and (b and c)`` needs no brackets.
                    binding = Binding.CONNECTIVE if type(part) is type(node) and _is_plural(part) else Binding.RELATION
                    items += [f" {word} ", Operand(part, binding)]
                return Binding.CONNECTIVE, items[1:]
            case f.Implies():
                sides = node.premise, node.conclusion
                return Binding.IMPLICATION, separated(f" {self.word('implies')} ", sides, Binding.CONNECTIVE)
        return self.quantified(node)

    def summands(self, terms: Sequence[f.Term]) -> list[Item]:
        """Lay out a sum, with a minus for each negative coefficient."""
        items: list[Item] = []
        for term in terms:
            sign = " + "
            if items and isinstance(term, f.Constant) and term.value < 0:
                sign, term = " - ", f.Constant(-term.value)
            elif items and isinstance(term, f.Scaled) and term.factor < 0:
                sign, term = " - ", f.Scaled(-term.factor, term.term)
            items += [sign, Operand(term, Binding.PRODUCT)]
        return items[1:] or ["0"]

    def multiple(self, factor: Number, term: f.Term) -> list[Item]:
        """Lay out ``3*x/2``."""
        p, q = factor.numerator, factor.denominator
        before = "" if p == 1 else "-" if p == -1 else f"{self.number(p)}*"
        return [before, Operand(term, Binding.ATOM), f"/{self.number(q)}" if q > 1 else ""]

    def division(self, node: f.FloorDivision | f.Remainder) -> Layout:
        """Lay out a quotient or a remainder."""
        sign = self.word("%" if isinstance(node, f.Remainder) else "//")
        return Binding.REMAINDER, separated(f" {sign} ", [node.term, f.Constant(node.divisor)], Binding.ATOM)

    def call(self, function: str, arguments: Sequence[f.Term]) -> Item:
        """Lay out a function of terms."""
        return Group(f"{function}(", separated(", ", arguments), ")")

    def conditional(self, node: f.Conditional) -> Item:
        """Lay out a choice between two terms."""
        condition = Operand(node.condition, Binding.IMPLICATION)
        return self.bracketed([Operand(node.then), " if ", condition, " else ", Operand(node.otherwise)])

    def quantified(self, node: f.Exists | f.Forall) -> Layout:
        """Lay out a quantifier, with its real variables last."""
        integers = [self.name(x.name) for x in node.variables if x.integer]
        reals = [self.name(x.name) for x in node.variables if not x.integer]
        bound = ", ".join(integers + (["real " + ", ".join(reals)] if reals else []))
        return Binding.QUANTIFIER, [f"{type(node).__name__.lower()} {bound}: ", Operand(node.body)]

    def truth(self, value: bool) -> str:
        """Return true or false, in a way that no variable hides."""
        if self.names is None:
            self.names = names_in(self.root)
        word = str(value).lower()
        return word if word not in self.names else "0 == 0" if value else "0 != 0"

    def bracketed(self, items: Sequence[Item]) -> Group:
        """Put brackets round items."""
        return Group(self.BRACKETS[0], items, self.BRACKETS[1])

    def word(self, word: str) -> str:
        """Translate a sign or a connective."""
        return self.WORDS.get(word, word)

    def name(self, name: str) -> str:
        """Spell a name."""
        return name_text(name)

    def number(self, value: Number) -> str:
        """Spell a number, however long."""
        return str(rational(value))


class Latex(Notation):
    """LaTeX for mathematics mode."""

    ELLIPSIS = r"\dots "
    BRACKETS = r"\left(", r"\right)"
    WORDS: ClassVar[dict[str, str]] = {
        "<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne", "%": r"\bmod",
        "not": r"\lnot", "and": r"\;\land\;", "or": r"\;\lor\;", "implies": r"\;\Rightarrow\;",
    }  # fmt: skip
    FENCES: ClassVar[dict[str, tuple[str, str]]] = {
        "floor": (r"\left\lfloor ", r" \right\rfloor"),
        "ceil": (r"\left\lceil ", r" \right\rceil"),
        "abs": (r"\left|", r"\right|"),
        "min": (r"\min\left(", r"\right)"),
        "max": (r"\max\left(", r"\right)"),
    }

    def multiple(self, factor: Number, term: f.Term) -> list[Item]:
        p, q = factor.numerator, factor.denominator
        if q > 1:
            above = Operand(f.Scaled(abs(p), term))
            return ["-" * (p < 0), Group(r"\frac{", [above], f"}}{{{self.number(q)}}}")]
        times = r" \cdot " if isinstance(term, f.Constant) else " "
        return ["-" if p == -1 else self.number(p) + times, Operand(term, Binding.ATOM)]

    def division(self, node: f.FloorDivision | f.Remainder) -> Layout:
        if isinstance(node, f.Remainder):
            return super().division(node)
        quotient = Group(r"\frac{", [Operand(node.term)], f"}}{{{self.number(node.divisor)}}}")
        return Binding.ATOM, [Group(self.FENCES["floor"][0], [quotient], self.FENCES["floor"][1])]

    def call(self, function: str, arguments: Sequence[f.Term]) -> Item:
        opening, closing = self.FENCES[function]
        return Group(opening, separated(", ", arguments), closing)

    def conditional(self, node: f.Conditional) -> Item:
        then, condition, otherwise = Operand(node.then), Operand(node.condition), Operand(node.otherwise)
        return self.bracketed([then, r" \text{ if } ", condition, r" \text{ else } ", otherwise])

    def quantified(self, node: f.Exists | f.Forall) -> Layout:
        head = rf"\{type(node).__name__.lower()}\, {latex_declared(node.variables)} :\; "
        return Binding.QUANTIFIER, [head, Operand(node.body)]

    def truth(self, value: bool) -> str:
        return rf"\text{{{str(value).lower()}}}"

    def name(self, name: str) -> str:
        return latex_name(name)

    def number(self, value: Number) -> str:
        return latex_number(value)


def _is_plural(node: Node) -> bool:
    return isinstance(node, f.And | f.Or) and len(node.parts) > 1


def _only_child(node: Node) -> Node | None:
    """Return the child of a node that adds nothing to it."""
    match node:
        case f.Sum((term,)) | f.Min((term,)) | f.Max((term,)) | f.Scaled(1, term):
            return term
        case f.And((part,)) | f.Or((part,)) | f.Exists((), part) | f.Forall((), part):
            return part
    return None
