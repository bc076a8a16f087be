"""Read a set or a map in isl's notation.

The conditions are those of the formula language, with isl's tokens and its way of binding:
``2e1`` is twice ``e1``, and ``2x mod 3`` is twice ``x mod 3``.
"""

from __future__ import annotations

import re
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from ..model.formula import (
    FALSE,
    TRUE,
    And,
    Chain,
    Constant,
    Declared,
    DefinedSet,
    Formula,
    Or,
    Term,
    Variable,
)
from ..model.trees import fresh_name, renamed
from ..showing.isl import KEYWORDS
from . import terms
from .files import read_text
from .language import SYNONYMS, Declarations, Parser
from .tokens import END, Lexicon, is_number

_PATTERN = r"""\s*+(?: \#[^\n]* | \\\n | \Z | (
    [^\W0-9]\w*'* | [0-9]+ | << =? | >> =? | [<>=!]= | -> | // | && | \|\| | /\\ | \\/ | \S
))"""
_LEXICOGRAPHIC = ("<<", "<<=", ">>", ">>=")


class Entry(NamedTuple):
    """One place of a tuple."""

    name: str  # What the condition calls it. A made-up name starts with "#", which no other can.
    default: str  # What isl calls this place when it has no name.


class Part(NamedTuple):
    """One of the parts that ``;`` joins."""

    space: str  # The tuples with their names, and "_" for each entry.
    entries: list[Entry]
    condition: Formula


def read_isl(source: Any, argument: str) -> DefinedSet:
    """Return the set in the parameters and then the entries of each tuple."""
    text, place = read_text(source, argument)
    parser = _IslParser(text, place)
    result: DefinedSet = parser.whole(parser.union)
    return result


class _IslParser(Parser):
    LEXICON = Lexicon(re.compile(_PATTERN, re.VERBOSE), SYNONYMS | {"/\\": "and", "\\/": "or", "%": "mod"})
    AFTER_SIDE = Parser.AFTER_SIDE.union(_LEXICOGRAPHIC)

    def __init__(self, text: str, place: str) -> None:
        super().__init__(text, place, (), "put it in a tuple, or among the parameters as in [n] -> { ... }", True)
        self.tokens = [token.lower() if token.lower() in KEYWORDS else token for token in self.tokens]
        self.entries: list[Entry] = []
        self.conditions: list[Formula] = []

    def union(self) -> DefinedSet:
        """Read ``[parameters] -> { part; part; ... }``."""
        if self.tokens[self.at] == "[":
            self.space("p", 0)
            self.expect("->")
        parameters, context = self.entries, self.conditions
        self.expect("{")
        parts: list[Part] = []
        while self.tokens[self.at] != "}":
            first = self.at
            self.bound = {entry.name for entry in parameters}
            parts.append(self.part())
            if parts[-1].space != parts[0].space:
                fault = f"joins parts in the different spaces {parts[0].space} and {parts[-1].space}"
                raise self.error(first, fault, "read each space as a set of its own")
            if not self.accept(";"):
                break
        self.expect("}")
        names = _common_names([[*parameters, *part.entries] for part in parts] or [parameters])
        cases = [_named(part.condition, [*parameters, *part.entries], names) for part in parts]
        union = cases[0] if len(cases) == 1 else Or(tuple(cases)) if cases else FALSE
        condition = _all([*[_named(formula, parameters, names) for formula in context], union])
        return DefinedSet(tuple([Declared(name) for name in names]), condition)

    def part(self) -> Part:
        """Read ``tuple -> tuple : condition``, of which each piece may be missing."""
        self.entries, self.conditions, space = [], [], ""
        if self.tokens[self.at : self.at + 2] == ["rat", ":"]:
            raise self.error(self.at, "is a rational set", "give it to PresburgerSet with real=")
        if self.tokens[self.at] != ":":
            space = self.space("i", 0)
            if self.accept("->"):
                space += " -> " + self.space("o", len(self.entries))
        if self.accept(":") and self.tokens[self.at] not in (";", "}"):
            self.conditions.append(self.inner_formula(self.formula))
        return Part(space, self.entries, _all(self.conditions))

    def space(self, letter: str, start: int) -> str:
        """Read ``name[entries]`` or ``name[tuple -> tuple]``, and return its space."""
        name = self.name() if self.is_name(self.tokens[self.at]) else ""
        self.expect("[")
        self.descend()
        bracket = self.at + self.is_name(self.tokens[self.at])
        if self.tokens[bracket] == "[" and self.tokens[self.after_bracket(bracket)] == "->":
            inside = self.space(letter, start)
            self.expect("->")
            inside += " -> " + self.space(letter, start)
        else:
            before = len(self.entries)
            while self.tokens[self.at] != "]" if len(self.entries) == before else self.accept(","):
                self.entry(f"{letter}{len(self.entries) - start}")
            inside = ", ".join("_" * (len(self.entries) - before))
        self.depth -= 1
        self.expect("]")
        return f"{name}[{inside}]"

    def entry(self, default: str) -> None:
        """Read a new name, a value or a range ``lower:upper``, or a new name with ``=`` and one of those."""
        token, following = self.tokens[self.at : self.at + 2]
        is_new = self.is_name(token) and token not in self.bound and following in (",", "]", "==")
        name = self.name() if is_new else f"#{default}"
        if not is_new or self.accept("=="):
            x = Variable(name)
            lower = None if self.tokens[self.at] == ":" else self.term()
            if lower is not None:
                self.conditions.append(Chain((x, lower), (">=" if self.tokens[self.at] == ":" else "==",)))
            if self.accept(":") and self.tokens[self.at] not in (",", "]"):
                self.conditions.append(Chain((x, self.term()), ("<=",)))
        self.entries.append(Entry(name, default))
        self.bound.add(name)

    def declarations(self) -> Declarations:
        variables: list[Declared] = []
        definitions: list[Formula] = []
        while not variables or self.accept(","):
            name = self.name()
            if name in self.bound:
                raise self.error(self.at - 1, f"binds {name}, which is in use", "give it another name")
            if self.accept("=="):
                definitions.append(Chain((Variable(name), self.term()), ("==",)))
            variables.append(Declared(name))
            self.bound.add(name)
        return Declarations(tuple(variables), tuple(definitions))

    def chain(self, sides: list[list[Term]], signs: list[str], first: int) -> Formula:
        """Return a chain as the language does, but with ``<<`` and its kin comparing whole lists lexicographically."""
        if not set(signs).intersection(_LEXICOGRAPHIC):
            return super().chain(sides, signs, first)
        links = []
        for (left, right), sign in zip(pairwise(sides), signs):
            if sign not in _LEXICOGRAPHIC:
                links.append(super().chain([left, right], [sign], first))
            elif len(left) != len(right):
                raise self.error(first, f"orders lists of different lengths in {self.source(first)}", "pad one")
            else:
                links.append(_lexicographic(left, sign, right))
        return _all(links)

    def factor(self, leading: bool = True) -> Any:
        """Read one of isl's factors, which ends with ``mod``, or with some of ``*``, ``/`` and ``//`` in order.

        A coefficient multiplies the whole factor after it, and so does a sign, but for that of a ``leading`` number.
        """
        while self.tokens[self.at] == self.tokens[self.at + 1] == "-":
            self.at += 2
        first, depth, later = self.at, self.depth, partial(self.factor, False)
        if self.tokens[first] in ("+", "-") and not (leading and is_number(self.tokens[first + 1])):
            self.at += 1
            return terms.scaled(int(self.tokens[first] + "1"), self.as_term(self.inner(later), first + 1))
        node = super().factor()
        is_coefficient = type(node) is Constant and is_number(self.tokens[self.at - 1])
        if is_coefficient and (self.accept("*") or self.is_name(self.tokens[self.at])):
            second = self.at
            node = self.combined(node, "*", self.inner(later), first, second)
        for sign in ("mod",) if self.tokens[self.at] == "mod" else ("*", "/", "//"):
            if self.accept(sign):
                second = self.at
                node = self.combined(self.as_term(node, first, second - 1), sign, super().factor(), first, second)
        self.depth = depth
        return node

    def exponent(self) -> Any:
        return super().factor()

    def primary(self) -> Any:
        token, first = self.tokens[self.at], self.at
        if self.accept("["):
            node = terms.rounded_down(self.inner(self.term))
            self.expect("]")
            return node
        if token in ("floord", "ceild"):
            self.at += 1
            self.expect("(")
            dividend, second = self.inner(self.term), self.at + 1
            self.expect(",")
            quotient = self.combined(dividend, "/", self.inner(self.term), first, second)
            self.expect(")")
            return terms.rounded_down(quotient) if token == "floord" else terms.rounded_up(quotient)
        if token in ("infty", "infinity", "nan"):
            raise self.error(first, f"has {self.source(first, first)}, which is no integer", "leave that bound out")
        return super().primary()

    def is_name(self, token: str) -> bool:
        return token not in ("mod", "implies", END) and super().is_name(token)

    def check_line_ends(self) -> None:
        """Take any line end, since the braces show where the text ends."""

    def check_lists(self, sides: list[list[Term]], signs: list[str], first: int) -> None:
        """Take any list, as isl does."""


def _all(parts: list[Formula]) -> Formula:
    return parts[0] if len(parts) == 1 else And(tuple(parts)) if parts else TRUE


def _lexicographic(left: list[Term], sign: str, right: list[Term]) -> Formula:
    """Return that the lists are in order: they agree up to some place, and differ there in the right way."""
    equal = [Chain(pair, ("==",)) for pair in zip(left, right)]
    signs = [sign[0]] * (len(left) - 1) + [sign[1:]]
    return Or(tuple([_all([*equal[:k], Chain((left[k], right[k]), (signs[k],))]) for k in range(len(left))]))


def _common_names(tuples: list[list[Entry]]) -> list[str]:
    """Name each place as the first part does that has a name for it, and else as isl would."""
    chosen: dict[int, str] = {}
    taken: set[str] = set()
    for entries in tuples:
        for k, entry in enumerate(entries):
            if k not in chosen and entry.name[0] != "#" and entry.name not in taken:
                chosen[k] = entry.name
                taken.add(entry.name)
    for k, entry in enumerate(tuples[0]):
        if k not in chosen:
            chosen[k] = fresh_name(entry.default, taken)
            taken.add(chosen[k])
    return [chosen[k] for k in range(len(chosen))]


def _named(condition: Formula, entries: list[Entry], names: list[str]) -> Formula:
    change = {entry.name: name for entry, name in zip(entries, names)}
    return condition if all(old == new for old, new in change.items()) else renamed(condition, change)
