"""The words and brackets of an SMT-LIB script, each with its line."""

from __future__ import annotations

import re
from typing import NamedTuple

_TOKEN = re.compile(r'(\n)|;[^\n]*|([()]|\|[^|]*\||"(?:[^"]|"")*+"|[^\s()|";]+|[|"])')
LONGEST_QUOTED = 60  # Characters of an expression in a message.


class Expression(NamedTuple):
    """A word as it was spelled, or else a bracket with its ``items``."""

    line: int
    word: str = ""
    items: tuple[Expression, ...] = ()

    @property
    def head(self) -> str:
        """The word that a bracket starts with, if any."""
        return self.items[0].word if self.items else ""

    @property
    def symbol(self) -> str:
        """The word without its bars: ``|x|`` and ``x`` are one symbol."""
        return self.word[1:-1] if self.word[:1] == "|" else self.word

    def quoted(self) -> str:
        """Return the start of its text, for a message."""
        text = ""
        pending: list[Expression] = [self]
        while pending and len(text) <= LONGEST_QUOTED:
            item = pending.pop()
            text += " " * (item.word != ")" and text[-1:] not in ("(", "")) + (item.word or "(")
            if not item.word:
                pending += [Expression(item.line, ")"), *reversed(item.items)]
        text = "".join([c if c.isprintable() else "?" for c in text])
        return text if len(text) <= LONGEST_QUOTED else text[:LONGEST_QUOTED] + "..."


def error_at(place: str, line: int, fault: str, cure: str) -> ValueError:
    """Return the error for a fault in a script."""
    return ValueError(f"{place}, line {line}, {fault}; {cure}")


def read_expressions(text: str, place: str) -> list[Expression]:
    """Return the outermost expressions, up to ``(exit)``. Brackets may nest to any depth."""
    line = 1
    items: list[Expression] = []
    unclosed: list[tuple[int, list[Expression]]] = []
    for line_end, token in _TOKEN.findall(text):
        if line_end:
            line += 1
        elif token == "(":
            unclosed.append((line, items))
            items = []
        elif token == ")":
            if not unclosed:
                raise error_at(place, line, "has a ')' that closes nothing", "remove it")
            start, outer = unclosed.pop()
            outer.append(Expression(start, "", tuple(items)))
            items = outer
            if not unclosed and items[-1].head == "exit":
                break
        elif token in ("|", '"'):
            raise error_at(place, line, f"has a {token} that is never closed", "close it")
        elif token:
            items.append(Expression(line, token))
            line += token.count("\n")
    if unclosed:
        raise error_at(place, unclosed[0][0], "has a '(' that is never closed", "close it")
    return items
