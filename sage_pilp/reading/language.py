"""The parser of the formula language, whose grammar is in ``doc/language.rst``. Text is never evaluated.

It descends through the levels of binding, one method a level. A bracket may hold a term or a formula,
so each method returns whichever it found, and an operator checks what it is given.

Only Python's keywords are reserved. Words such as ``mod``, ``floor`` and ``exists`` name a variable
wherever one can stand, so that every chain of comparisons in Python keeps its meaning.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Container
from itertools import pairwise
from typing import Any, NamedTuple

from ..model.formula import (
    SIGNS,
    And,
    Chain,
    Conditional,
    Constant,
    Declared,
    Exists,
    Forall,
    Formula,
    Implies,
    Not,
    Or,
    Term,
    Variable,
)
from ..model.trees import FORMULAS, room_to_recurse
from .term_parser import MOST_DEPTH, TermParser
from .tokens import END, Lexicon, is_number

MOST_LINKS = 10**5  # Between two lists, as in ``a, b <= x, y``.
FRAMES_PER_LEVEL = 12  # No fewer than the calls between two brackets.
SHALLOW_TOKENS = 60  # A text this short cannot nest deeply enough to need room.

_SYMBOLS = {"≤": "<=", "≥": ">=", "≠": "!=", "−": "-", "∧": "and", "∨": "or", "¬": "not", "⇒": "implies"}
_SYMBOLS |= {"∃": "exists", "∀": "forall"}
SYNONYMS = {
    "=": "==",
    "**": "^",
    "&&": "and",
    "&": "and",
    "||": "or",
    "|": "or",
    "=>": "implies",
    "!": "not",
    **_SYMBOLS,
}
# Python's names have characters that \w lacks. So all beyond ASCII is taken, and then must be declared.
_LETTER = rf"[^\x00-\x40\x5b-\x5e`\x7b-\x7f\s{''.join(_SYMBOLS)}]"
_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_PATTERN = rf"""\s*+(?: \#[^\r\n]* | \\[\r\n] | \Z | (
    {_LETTER}(?:{_LETTER}|[0-9])*+ (?:\[[0-9]+\])* '*
    | 0[xXoObB][0-9][0-9a-fA-F]* | (?:{_DIGITS}\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?
    | [<>=!]= | => | \*\* | // | && | \|\| | `(?:[^`]|``)*` | \S
))"""
LEXICON = Lexicon(re.compile(_PATTERN, re.VERBOSE), SYNONYMS)
_CONNECTIVES = ("and", "or", "implies")


def parse_formula(
    text: str, place: str, names: Container[str], cure: str = "declare it", quantifiers: bool = False
) -> Formula:
    """Read a formula whose free variables are among ``names``.

    A message starts with ``place``, and for an undeclared name it ends with ``cure``.
    """
    parser = Parser(text, place, names, cure, quantifiers)
    return parser.as_formula(parser.whole(parser.formula), 0)


def parse_term(text: str, place: str, names: Container[str], cure: str = "declare it") -> Term:
    """Read a term, as :func:`parse_formula` reads a formula."""
    parser = Parser(text, place, names, cure, False)
    return parser.as_term(parser.whole(parser.formula), 0)


class Declarations(NamedTuple):
    """The variables of a quantifier, and the equations by which isl's notation defines some of them."""

    variables: tuple[Declared, ...]
    definitions: tuple[Formula, ...] = ()


class Parser(TermParser):
    """The reading of one text. A subclass reads isl's notation."""

    LEXICON = LEXICON
    AFTER_SIDE = frozenset({*SIGNS, ","})

    def __init__(self, text: str, place: str, names: Container[str], cure: str, quantifiers: bool) -> None:
        super().__init__(text, place, self.LEXICON, names, cure)
        self.quantifiers = quantifiers

    def whole(self, rule: Callable[[], Any]) -> Any:
        """Read all of the text by one rule."""
        if "\n" in self.text or "\r" in self.text:
            self.check_line_ends()
        if len(self.tokens) <= SHALLOW_TOKENS:
            result = rule()
        else:
            with room_to_recurse(FRAMES_PER_LEVEL * MOST_DEPTH):
                result = rule()
        if self.tokens[self.at] != END:
            cure = "remove it, or open it" if self.tokens[self.at] == ")" else "write * for a product, 'and' for both"
            raise self.unexpected("an operator or the end", cure)
        return result

    def check_line_ends(self) -> None:
        """Refuse ``x >= 0`` above ``-y >= 0``, which would be one chain. In brackets lines join, as in Python."""
        brackets = 0
        for at, (left, right) in enumerate(pairwise(self.spans()), 1):
            last, first = self.tokens[at - 1], self.tokens[at]
            brackets += (last == "(") - (last == ")")
            gap = re.sub(r"#[^\r\n]*|\\\r?\n|\\\r", "", self.text[left[1] : right[0]])
            if "\n" in gap or "\r" in gap:
                complete = last == ")" or is_number(last) or (self.is_name(last) and last not in ("implies", "mod"))
                starts = first == "(" or (self.is_name(first) and first not in ("implies", "mod"))
                if complete and (starts or (first in ("+", "-") and not brackets)):
                    cure = "join two formulas with 'and', or put brackets round one that goes on"
                    raise self.error(at, "has a line that may or may not continue the one before", cure)

    def formula(self) -> Any:
        """Read an implication, which groups to the right, or anything tighter."""
        first = self.at
        node = self.conjunction()
        if self.tokens[self.at] == "or":
            node = Or(self._joined(node, first, "or", self.conjunction))
        if self.tokens[self.at] == "implies":
            premise = self.as_formula(node, first)
            self.at += 1
            return Implies(premise, self.inner_formula(self.formula))
        return node

    def conjunction(self) -> Any:
        """Read parts joined by ``and``."""
        first = self.at
        node = self.relation()
        return And(self._joined(node, first, "and", self.relation)) if self.tokens[self.at] == "and" else node

    def relation(self) -> Any:
        """Read a negation, a quantifier, or a chain whose sides may be lists."""
        tokens, first = self.tokens, self.at
        if tokens[first] == "not":
            self.at += 1
            return Not(self.inner_formula(self.relation))
        if tokens[first] in ("exists", "forall") and self._starts_quantifier():
            return self.quantified()
        node = self.sum()
        if tokens[self.at] not in self.AFTER_SIDE:
            return node
        sides, signs = [[self.as_term(node, first)]], []
        while (token := tokens[self.at]) in self.AFTER_SIDE:
            self.at += 1
            if token != ",":
                signs.append(token)
                sides.append([])
            sides[-1].append(self.term())
        if not signs:
            raise self.unexpected("a comparison", "compare the whole list, as in x, y >= 0")
        return self.chain(sides, signs, first)

    def chain(self, sides: list[list[Term]], signs: list[str], first: int) -> Formula:
        """Return the chain that compares each entry of a side with each of the next."""
        if len(sides) == 2 and len(sides[0]) == len(sides[1]) == 1:
            return Chain((sides[0][0], sides[1][0]), (signs[0],))
        heads = [side[0] for side in sides]
        lists = [k for k, side in enumerate(sides) if len(side) > 1]
        if not lists:
            return Chain(tuple(heads), tuple(signs))
        self.check_lists(sides, signs, first)
        if sum(len(left) * len(right) for left, right in pairwise(sides)) > MOST_LINKS:
            raise self.error(first, f"compares more than {MOST_LINKS} pairs", "put one variable between the lists")
        if len(lists) == 1 and len(sides) <= 3:
            k = lists[0]
            return And(tuple([Chain((*heads[:k], term, *heads[k + 1 :]), tuple(signs)) for term in sides[k]]))
        links = zip(pairwise(sides), signs)
        return And(tuple([Chain((s, t), (sign,)) for (left, right), sign in links for s in left for t in right]))

    def check_lists(self, sides: list[list[Term]], signs: list[str], first: int) -> None:
        """Take ``0 <= x, y <= 5``, but no comma that may have been meant otherwise."""
        commas: dict[int, list[int]] = {}
        at, k = first, 0
        while at < self.at:
            k += self.tokens[at] in SIGNS
            if self.tokens[at] == ",":
                commas.setdefault(k, []).append(at)
            at = self.after_bracket(at) if self.tokens[at] == "(" else at + 1
        for k, places in commas.items():
            for at in places:
                if is_number(self.tokens[at - 1]) and is_number(self.tokens[at + 1]) and self._is_tight(at):
                    raise self.error(at, "has a comma inside a number", "write 1000 or 1.5, or put a space after it")
            if doubt := _doubt(sides, signs, k):
                raise self.error(places[0], f"has {doubt} in {self.source(first)}", "join relations with 'and' or 'or'")

    def quantified(self) -> Formula:
        """Read a quantifier, whose scope runs as far right as it can."""
        word = self.tokens[self.at]
        self._check_in_set(f"the quantifier {word}")
        self.at += 1
        # isl writes ``exists (x, y: ...)``, and its scope is then the bracket.
        bracket = self.accept("(")
        outer, self.bound = self.bound, set(self.bound)
        variables, definitions = self.declarations()
        self.expect(":")
        body = self.inner_formula(self.formula)
        if bracket:
            self.expect(")")
        self.bound = outer
        if word == "exists":
            return Exists(variables, And((*definitions, body)) if definitions else body)
        return Forall(variables, Implies(And(definitions), body) if definitions else body)

    def declarations(self) -> Declarations:
        """Read and bind the variables of a quantifier."""
        variables: dict[str, Declared] = {}
        integer = True
        while not variables or self.accept(","):
            if self.tokens[self.at] in ("real", "integer") and self.is_name(self.tokens[self.at + 1]):
                integer = self.tokens[self.at] == "integer"
                self.at += 1
            name = self.name()
            if name in variables:
                raise self.error(self.at - 1, f"binds {name} twice", "list it once")
            variables[name] = Declared(name, integer)
        self.bound.update(variables)
        return Declarations(tuple(variables.values()))

    def bracket(self) -> Any:
        """Read what follows an opening bracket. It may be Python's ``s if condition else t``."""
        first = self.at
        node = self.formula()
        if self.tokens[self.at] == "if":
            self._check_in_set("a conditional term")
            then = self.as_term(node, first)
            self.at += 1
            condition = self.inner_formula(self.formula)
            self.expect("else")
            node = Conditional(condition, then, self.term())
        self.expect(")")
        return node

    def inner_formula(self, rule: Callable[[], Any]) -> Formula:
        """Read a formula by a rule, one level deeper."""
        first = self.at
        return self.as_formula(self.inner(rule), first)

    def as_formula(self, node: Any, first: int) -> Formula:
        """Check that what was read from the token ``first`` on is a formula."""
        if type(node) not in FORMULAS:
            if self.tokens[self.at] not in (END, ")", *_CONNECTIVES):
                raise self.unexpected("an operator or a comparison")
            fault = f"has the term {self.source(first)}, which is not a linear relation"
            raise self.error(first, fault, "compare it with <=, <, ==, !=, > or >=")
        return node

    def _joined(self, node: Any, first: int, word: str, rule: Callable[[], Any]) -> tuple[Formula, ...]:
        parts = [self.as_formula(node, first)]
        while self.tokens[self.at] == word:
            self.at = first = self.at + 1
            parts.append(self.as_formula(rule(), first))
        return tuple(parts)

    def _is_tight(self, at: int) -> bool:
        return self.spans()[at][1] == self.spans()[at + 1][0]

    def _starts_quantifier(self) -> bool:
        word, following = self.tokens[self.at : self.at + 2]
        if word not in self.names and word not in self.bound:
            return True
        if following in ("mod", "implies"):
            return self.tokens[self.at + 2] in (":", ",")
        return following == "(" or self.is_name(following)

    def _check_in_set(self, what: str) -> None:
        if not self.quantifiers:
            raise self.error(self.at, f"has {what}, which only a set may have", "use PresburgerSet")


def _doubt(sides: list[list[Term]], signs: list[str], k: int) -> str | None:
    """Return why the list ``sides[k]`` may not be meant to have each entry compared with each neighbour."""
    side, others = sides[k], sides[max(k - 1, 0) : k] + sides[k + 1 : k + 2]
    beside, has_constant = signs[max(k - 1, 0) : k + 1], any(isinstance(term, Constant) for term in side)
    if len(others) == 2:
        # As in ``x >= 0, y >= 0`` and ``x <= t, y <= t``.
        names = {term.name for term in side if isinstance(term, Variable)}
        outer = {term.name for term in others[0] + others[1] if isinstance(term, Variable)}
        if len(names) < len(side) or names & outer or beside[0][0] + beside[1][0] not in ("<<", ">>"):
            return "a comma between two comparisons"
    if any(len(other) > 1 for other in others) and (has_constant or "==" in beside):
        return "two lists that may be meant entry by entry"
    return "a list that may be meant as a choice" if has_constant and "==" in beside else None
