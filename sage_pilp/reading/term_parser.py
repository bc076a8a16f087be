"""The lower half of the parser of the formula language: sums, products, powers, calls and names."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Container
from fractions import Fraction
from functools import lru_cache
from math import log10
from typing import Any, ClassVar

from ..model.formula import FALSE, SIGNS, TRUE, Constant, Term, Variable
from ..model.trees import FORMULAS
from ..showing.formulas import RESERVED
from . import terms
from .caller import warn
from .tokens import END, Lexicon, Tokens, is_number

MOST_DEPTH = 200  # As many brackets as Python's own parser takes.
MOST_POWER_DIGITS = 10**6  # Of all the powers in one text together.
LONGEST_LEAF = 40  # Characters of a token whose node is remembered.
LEAVES_KEPT = 4096

_NO_FACTOR = frozenset({END, *SIGNS, *RESERVED, *"+-),", "implies"})
_TRUTHS = {"true": TRUE, "false": FALSE, "True": TRUE, "False": FALSE}
_CONGRUENCE = "for a congruence write (t - 3) mod 7 = 0, and for a remainder without this warning use %"
_LINEAR = "use rational multiples of variables only"


class TermParser(Tokens, ABC):
    """The reading of terms in the free variables ``names`` and the ``bound`` ones.

    ``first`` is always the index of the token at which the thing in hand starts.
    """

    UNARY: ClassVar[dict[str, Callable[[Term], Term]]] = {
        "floor": terms.rounded_down,
        "ceil": terms.rounded_up,
        "abs": terms.absolute,
    }
    EXTREMA: ClassVar[dict[str, Callable[..., Term]]] = {"min": terms.least, "max": terms.greatest}

    def __init__(self, text: str, place: str, lexicon: Lexicon, names: Container[str], cure: str) -> None:
        super().__init__(text, place, lexicon)
        self.names, self.cure = names, cure
        self.bound: set[str] = set()
        self.depth = 0
        self.power_digits = 0.0

    def term(self) -> Term:
        """Read a sum that must be a term."""
        first = self.at
        return self.as_term(self.sum(), first)

    def sum(self) -> Any:
        """Read terms joined by ``+`` and ``-``."""
        tokens, first = self.tokens, self.at
        node = self.product()
        if tokens[self.at] not in ("+", "-"):
            return node
        summands = [self.as_term(node, first)]
        while (sign := tokens[self.at]) in ("+", "-"):
            self.at = first = self.at + 1
            term = self.as_term(self.product(), first)
            summands.append(term if sign == "+" else terms.scaled(-1, term))
        return terms.total(summands)

    def product(self) -> Any:
        """Read factors joined by ``*``, a division, or nothing after a number, as in ``6x`` and ``(1/2)(x + y)``."""
        tokens, first, depth = self.tokens, self.at, self.depth
        node = self.factor()
        while True:
            sign = tokens[self.at]
            if sign == "*" or sign in terms.DIVISIONS:
                self.at += 1
            elif type(node) is Constant and sign not in _NO_FACTOR and (sign == "(" or self.is_name(sign)):
                sign = "*"
            else:
                self.depth = depth
                return node
            second, is_constant = self.at, type(node) is Constant
            node = self.combined(self.as_term(node, first, second - 1), sign, self.factor(), first, second)
            if sign == "mod" and is_constant and tokens[first - 1] in ("==", "!="):
                warn(f"{self.place} has the remainder {self.source(first)}; {_CONGRUENCE}", None)

    def combined(self, left: Term, sign: str, right: Any, first: int, second: int) -> Term:
        """Return the product or division of the operands that start at the tokens ``first`` and ``second``."""
        right = self.as_term(right, second)
        if sign == "*":
            if (result := terms.product(left, right)) is not None:
                return result
        elif type(right) is Constant:
            if not right.value:
                raise self.error(
                    second, f"has the term {self.source(first)}, which divides by zero", "give another divisor"
                )
            if sign != "/" and type(left) is not Constant:
                self.descend()
            return terms.DIVISIONS[sign](left, right.value)
        raise self._nonlinear(first)

    def factor(self) -> Any:
        """Read signs, and then a power. As in Python, ``-2^2`` is -4 and ``2^-1`` is 1/2."""
        tokens, first, negative = self.tokens, self.at, False
        # Most factors are a bare number or name, and the way through primary() would double their cost.
        leaf = _leaf(token) if len(token := tokens[first]) <= LONGEST_LEAF else None
        if leaf is not None and tokens[first + 1] not in ("^", "(") and (type(leaf) is Constant or token in self.names):
            self.at += 1
            return leaf
        while tokens[self.at] in ("+", "-"):
            negative ^= tokens[self.at] == "-"
            self.at += 1
        start = self.at
        node = self.primary()
        if tokens[self.at] == "^":
            node = self.power(node, start)
        if start > first:
            node = terms.scaled(-1 if negative else 1, self.as_term(node, start))
        return node

    def power(self, base: Any, first: int) -> Constant:
        """Read an exponent, and return the power if it is a rational of moderate size."""
        self.at += 1
        exponent = self.inner(self.exponent)
        if type(base) is not Constant or type(exponent) is not Constant:
            raise self._nonlinear(first)
        x, n = Fraction(base.value), exponent.value
        if not isinstance(n, int):
            raise self.error(first, f"has the power {self.source(first)}", "give a whole exponent")
        if not x and n < 0:
            raise self.error(first, f"has the term {self.source(first)}, which divides by zero", "give another base")
        self.power_digits += log10(max(abs(x.numerator), x.denominator)) * min(abs(n), 4 * MOST_POWER_DIGITS)
        if self.power_digits > MOST_POWER_DIGITS:
            fault = f"has the power {self.source(first)}, and its powers may have only 10^6 digits in all"
            raise self.error(first, fault, "give smaller numbers")
        # The powers of 0, 1 and -1 repeat, however long the exponent is.
        return Constant(terms.plain(x ** (2 + n % 2 if n and x in (0, 1, -1) else n)))

    def exponent(self) -> Any:
        """Read what follows ``^``."""
        return self.factor()

    def primary(self) -> Any:
        """Read a number, a variable, a truth value, a call or a bracket."""
        at = self.at
        token = self.tokens[at]
        self.at += 1
        if token == "(":
            return self.inner(self.bracket)
        if is_number(token):
            return Constant(self.literal(at))
        if self.tokens[at + 1] == "(" and token not in RESERVED and self.is_name(token):
            return self.inner(self.call)
        if token in _TRUTHS and token not in self.names and token not in self.bound:
            return _TRUTHS[token]
        self.at = at
        if not self.is_name(token):
            raise self.unexpected("a number, a variable or '('", "complete the formula" if token == END else "")
        name = self.name()
        if name not in self.names and name not in self.bound:
            cure = "for a congruence write (t - 3) mod 7 = 0" if name == "mod" else self.cure
            raise self.error(at, f"has the variable {self.source(at)}, which is not declared for it", cure)
        return Variable(name)

    @abstractmethod
    def bracket(self) -> Any:
        """Read what follows an opening bracket, which may be a formula."""

    def call(self) -> Term:
        """Read the arguments of the function whose name was the last token."""
        first = self.at - 1
        name = self.tokens[first]
        if name not in self.UNARY and name not in self.EXTREMA:
            fault = f"has the term {self.source(first, self.after_bracket(self.at))}, which is not linear"
            raise self.error(first, fault, "use floor, ceil, abs, min or max, or write * for a product")
        self.expect("(")
        arguments = [self.term()]
        while name in self.EXTREMA and self.accept(","):
            arguments.append(self.term())
        self.expect(")")
        return self.EXTREMA[name](*arguments) if name in self.EXTREMA else self.UNARY[name](arguments[0])

    def name(self) -> str:
        """Read a name, which is a word or anything between backquotes."""
        token = self.tokens[self.at]
        if not self.is_name(token):
            raise self.unexpected("a name")
        self.at += 1
        return token[1:-1].replace("``", "`") if token[0] == "`" else token

    def is_name(self, token: str) -> bool:
        """Return whether a token can name a variable."""
        if token[:1] == "`":
            return len(token) > 1
        return token not in RESERVED and token.partition("[")[0].rstrip("'").isidentifier()

    def descend(self) -> None:
        """Count one more level of nesting."""
        self.depth += 1
        if self.depth > MOST_DEPTH:
            raise self.error(self.at - 1, f"nests more than {MOST_DEPTH} levels deep", "write it with fewer")

    def inner(self, rule: Callable[[], Any]) -> Any:
        """Read by a rule, one level deeper."""
        self.descend()
        node = rule()
        self.depth -= 1
        return node

    def as_term(self, node: Any, first: int, end: int | None = None) -> Term:
        """Check that what was read from the token ``first`` on is a term."""
        if type(node) in FORMULAS:
            fault = f"has the formula {self.source(first, end)} where a term should come"
            raise self.error(first, fault, "join formulas with 'and' or 'or'")
        return node

    def _nonlinear(self, first: int) -> ValueError:
        return self.error(first, f"has the term {self.source(first)}, which is not linear", _LINEAR)


@lru_cache(LEAVES_KEPT)
def _leaf(token: str) -> Constant | Variable | None:
    """Return the node of a token that is just digits or just a word."""
    if token.isascii() and token.isdigit():
        return Constant(int(token))
    return Variable(token) if token.isidentifier() and token not in RESERVED else None
