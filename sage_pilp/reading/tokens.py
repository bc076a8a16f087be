"""A text as a row of tokens, and errors that point into it."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from sage.rings.integer import Integer

from ..model.problem import Number
from . import numbers

END = ""
EXCERPT_WIDTH = 36  # Characters shown on each side of a fault, so that the excerpt fits a line.
SHORT_LITERAL = 600  # Python may be set to refuse decimal strings of more than 640 digits.


class Lexicon(NamedTuple):
    """How a notation is cut into tokens."""

    pattern: re.Pattern[str]  # Its one group is a token, or is empty for a comment.
    synonyms: Mapping[str, str]  # The usual spelling of tokens that have several.


class Tokens:
    """The tokens of a text, and the index ``at`` of the next one.

    Where a token stands is worked out only when it is needed, which is rare.
    """

    def __init__(self, text: str, place: str, lexicon: Lexicon) -> None:
        self.text, self.place, self.lexicon, self.at = text, place, lexicon, 0
        usual = lexicon.synonyms.get
        self.tokens: list[str] = [usual(token, token) for token in lexicon.pattern.findall(text) if token]
        self.tokens += [END, END]
        self._spans: list[tuple[int, int]] = []

    def accept(self, token: str) -> bool:
        """Pass over the next token if it is this one."""
        found = self.tokens[self.at] == token
        self.at += found
        return found

    def expect(self, token: str) -> None:
        """Pass over the next token, which must be this one."""
        if not self.accept(token):
            raise self.unexpected(f"'{token}'" if token else "the end")

    def after_bracket(self, at: int) -> int:
        """Return the index after the bracket that closes the one at ``at``, or that of the end."""
        opening, unclosed = self.tokens[at], 1
        closing = ")" if opening == "(" else "]"
        while unclosed and self.tokens[at := at + 1] != END:
            unclosed += (self.tokens[at] == opening) - (self.tokens[at] == closing)
        return at + (not unclosed)

    def spans(self) -> list[tuple[int, int]]:
        """Return where each token starts and ends."""
        if not self._spans:
            self._spans = [found.span(1) for found in self.lexicon.pattern.finditer(self.text) if found[1]]
            self._spans += [(self._spans[-1][1] if self._spans else 0,) * 2] * 2
        return self._spans

    def source(self, first: int, end: int | None = None) -> str:
        """Return the text from one token up to another, or to the next one, for a message."""
        last = max(first, (self.at if end is None else end) - 1)
        text = " ".join(self.text[self.spans()[first][0] : self.spans()[last][1]].split())
        return text if len(text) <= 2 * EXCERPT_WIDTH else f"{text[:EXCERPT_WIDTH]} ... {text[-EXCERPT_WIDTH:]}"

    def error(self, at: int, fault: str, cure: str) -> ValueError:
        """Return the error for a fault at a token, with the line and a mark under it."""
        offset = self.spans()[at][0]
        before = re.split(r"\r\n?|\n", self.text[:offset])
        left, right = before[-1], re.split(r"[\r\n]", self.text[offset:], maxsplit=1)[0]
        where = f"column {len(left) + 1}"
        if re.search(r"[\r\n]", self.text.rstrip()):
            where = f"line {len(before)}, {where}"
        left = left if len(left) <= EXCERPT_WIDTH else "..." + left[-EXCERPT_WIDTH:]
        right = right if len(right) <= EXCERPT_WIDTH else right[:EXCERPT_WIDTH] + "..."
        excerpt = "".join([c if c.isprintable() else " " for c in left + right])
        return ValueError(f"{self.place} {fault}; {cure}\n  {where}:\n    {excerpt}\n    {' ' * len(left)}^")

    def unexpected(self, wanted: str, cure: str = "") -> ValueError:
        """Return the error for a next token that does not fit."""
        found = "ends" if self.tokens[self.at] == END else f"has {self.source(self.at, self.at)!r}"
        return self.error(self.at, f"{found} where {wanted} should come", cure or "correct it there")

    def literal(self, at: int) -> Number:
        """Return the value of a token that spells a number."""
        token = self.tokens[at].replace("_", "")
        if token.isdigit():
            return integer_of(token)
        try:
            return numbers.number(token, "")
        except ValueError:
            fault = f"has the number {self.source(at, at)}, which is no decimal with an exponent of at most 10^6"
            raise self.error(at, fault, "write it in decimal digits") from None


def is_number(token: str) -> bool:
    """Return whether a token spells a number."""
    return "0" <= token[:1] <= "9" or (token[:1] == "." and len(token) > 1)


def integer_of(digits: str) -> int:
    """Return the integer with these decimal digits, however many."""
    return int(digits) if len(digits) < SHORT_LITERAL else int(Integer(digits, 10))
