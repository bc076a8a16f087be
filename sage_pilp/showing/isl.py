"""Sets and piecewise functions in isl's notation.

isl takes less than the formula language: only integers, no ``forall`` or ``abs``, no name bound twice,
and few orders of operators. So each term is collected into whole multiples of atoms, and each atom that
is no name has its own brackets.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import lcm

from sage.rings.integer import Integer

from ..errors import SizeLimitExceeded
from ..model import formula as f
from ..model import trees
from ..model.problem import Number

MOST_NODES = 10**6  # isl cannot name a subformula, so a shared one is written each time; this is some ten megabytes.
FRAMES_PER_NODE = 4  # No fewer than the calls between a node and its child.
KEYWORDS = frozenset(
    "and ceil ceild exists false floor floord implies infinity infty max min mod nan not or rat true".split()  # noqa: SIM905
)
_ONE = ""

# The coefficient of the text of each atom. That of the constant is ``_ONE``.
Combination = dict[str, Number]
# The symbol of each variable in scope.
Scope = Mapping[str, str]


def set_text(X: f.DefinedSet) -> str:
    """Return ``{ [x, y] : condition }``."""
    _check_integers(X.variables)
    writer = _Writer([x.name for x in X.variables], [X.condition])
    with trees.room_to_recurse(writer.frames):
        return f"{{ [{', '.join(writer.scope.values())}]{writer.restriction(X.condition)} }}"


def map_text(parameters: Sequence[str], pieces: Sequence[tuple[f.Formula, Sequence[f.Term]]], length: int = 1) -> str:
    """Return ``{ [n] -> [terms] : condition; ... }``. With no piece, the range has ``length`` entries."""
    pieces = pieces or [(f.FALSE, [f.Constant(0)] * length)]
    writer = _Writer(parameters, [node for condition, values in pieces for node in (condition, *values)])
    domain = ", ".join(writer.scope.values())
    with trees.room_to_recurse(writer.frames):
        parts = [
            f"[{domain}] -> [{', '.join([writer.entry(value) for value in values])}]{writer.restriction(condition)}"
            for condition, values in pieces
        ]
    return f"{{ {'; '.join(parts)} }}"


class _Writer:
    """The writing of one text. ``choices`` define the variables that stand for conditional terms of one chain."""

    def __init__(self, names: Sequence[str], roots: Sequence[trees.Node]) -> None:
        if sum(map(_unfolded_size, roots)) > MOST_NODES:
            raise SizeLimitExceeded(
                f"in isl's notation, which cannot share subformulas, this has over {MOST_NODES} terms; use to_smtlib()"
            )
        self.frames = FRAMES_PER_NODE * max(map(trees.height, roots))
        self.taken = set(filter(_is_symbol, names))
        self.scope = {name: name if _is_symbol(name) else self.new_symbol(name) for name in names}
        self.choices: dict[str, str] = {}

    def new_symbol(self, name: str) -> str:
        """Return an unused symbol that is like a name."""
        stem = name if _is_symbol(name) else _in_ascii(name)
        symbol = trees.fresh_name(stem if _is_symbol(stem) else f"v_{stem}", self.taken)
        if "'_" in symbol:
            return self.new_symbol(name.rstrip("'"))
        self.taken.add(symbol)
        return symbol

    def restriction(self, condition: f.Formula) -> str:
        """Write what follows the tuples."""
        text = self.formula(condition, self.scope, bare=True)
        return "" if text == "true" else f" : {text}"

    def entry(self, term: f.Term) -> str:
        """Write the value of a function, which has no conditional term."""
        return _quotient(self.term(term, self.scope))

    def formula(self, node: f.Formula, scope: Scope, bare: bool = False) -> str:
        """Write a formula so that it can stand beside ``and``, or anyhow if it is to be ``bare``."""
        match node:
            case f.Chain():
                return self.chain(node, scope)
            case f.Not(part):
                return f"not ({self.formula(part, scope, True)})"
            case f.And((only,)) | f.Or((only,)) | f.Exists((), only) | f.Forall((), only):
                return self.formula(only, scope, bare)
            case f.And(parts):
                return " and ".join([self.formula(part, scope) for part in parts]) or "true"
            case f.Or(parts):
                texts = [self.formula(part, scope, True) for part in parts]
                text = " or ".join([f"({text})" if " and " in text else text for text in texts]) or "false"
                return text if bare else f"({text})"
            case f.Implies(premise, conclusion):
                return self.formula(f.Or((f.Not(premise), conclusion)), scope, bare)
            case f.Forall(variables, body):
                return self.formula(f.Not(f.Exists(variables, f.Not(body))), scope)
        _check_integers(node.variables)
        symbols = {x.name: self.new_symbol(x.name) for x in node.variables}
        text = f"exists ({', '.join(symbols.values())}: {self.formula(node.body, {**scope, **symbols}, True)})"
        self.taken.difference_update(symbols.values())
        return text

    def chain(self, node: f.Chain, scope: Scope) -> str:
        """Write a chain with its denominators cleared."""
        outer, self.choices = self.choices, {}
        texts, _ = _cleared([self.term(term, scope) for term in node.terms])
        text = texts[0] + "".join([f" {sign.replace('==', '=')} {side}" for sign, side in zip(node.signs, texts[1:])])
        if self.choices:
            # Each of these variables has exactly one value, so this is right under a negation too.
            text = f"exists ({', '.join(self.choices)}: {' and '.join([*self.choices.values(), text])})"
        self.choices = outer
        return text

    def term(self, node: f.Term, scope: Scope) -> Combination:
        """Collect a term."""
        match node:
            case f.Constant(value):
                return {_ONE: value}
            case f.Variable(name):
                return {scope[name]: 1}
            case f.Sum(terms):
                total: Combination = {}
                for term in terms:
                    for atom, k in self.term(term, scope).items():
                        total[atom] = total.get(atom, 0) + k
                return total
            case f.Min(terms) | f.Max(terms):
                return _extremum(type(node).__name__.lower(), [self.term(term, scope) for term in terms])
            case f.Conditional(condition, then, otherwise):
                (first, second), denominator = _cleared([self.term(then, scope), self.term(otherwise, scope)])
                z, test = self.new_symbol("choice"), self.formula(condition, scope)
                self.choices[z] = f"(({test} and {z} = {first}) or (not ({test}) and {z} = {second}))"
                return {z: Fraction(1, denominator)}
        inner = self.term(node.term, scope)
        match node:
            case f.Scaled(factor):
                return _scaled(factor, inner)
            case f.Abs():
                return _extremum("max", [inner, _scaled(-1, inner)])
            case f.FloorDivision(_, divisor):
                return _rounded("floor", _scaled(Fraction(1, divisor), inner))
            case f.Remainder(_, divisor):
                # t % k is k times the fractional part of t / k, for either sign of k.
                text, denominator = _numerator(_scaled(Fraction(1, divisor), inner))
                return {f"({text} mod {Integer(denominator)})": Fraction(divisor, denominator)}
        return _rounded(type(node).__name__.lower(), inner)


def _is_symbol(name: str) -> bool:
    return bool(re.fullmatch(r"[A-Za-z_]\w*'*", name, re.ASCII)) and name.lower() not in KEYWORDS


def _in_ascii(name: str) -> str:
    """Return the letters and digits of a name, with Greek ones spelled out and accents dropped."""
    letters = []
    for c in unicodedata.normalize("NFKD", name):
        title = unicodedata.name(c, "")
        letters.append(title.split()[-1].lower().replace("lamda", "lambda") if title.startswith("GREEK") else c)
    return re.sub(r"\W+", "_", "".join(letters).encode("ascii", "ignore").decode()).strip("_")


def _check_integers(variables: Iterable[f.Declared]) -> None:
    for x in variables:
        if not x.integer:
            raise ValueError(f"the variable {x.name} is real, and isl's sets have only integers; use to_smtlib()")


def _unfolded_size(root: trees.Node) -> int:
    """Return about how many nodes the text has. An ``abs`` and the test of a conditional are written twice."""
    sizes: dict[int, int] = {}
    for node, below in trees.bottom_up(root):
        again = sizes[id(below[0])] if isinstance(node, f.Abs | f.Conditional) else 0
        sizes[id(node)] = min(1 + again + sum([sizes[id(child)] for child in below]), MOST_NODES + 1)
    return sizes[id(root)]


def _scaled(factor: Number, term: Combination) -> Combination:
    return {atom: factor * k for atom, k in term.items()}


def _cleared(terms: Sequence[Combination]) -> tuple[list[str], int]:
    """Return the texts of the least common multiples of terms that have whole coefficients, and the multiplier."""
    denominator = lcm(*[k.denominator for term in terms for k in term.values()])
    texts = []
    for term in terms:
        summands = []
        for atom, k in term.items():
            if k:
                size = str(Integer(abs(int(k * denominator))))
                summands += [
                    " - " if k < 0 else " + ",
                    size if atom == _ONE else atom if size == "1" else f"{size}*{atom}",
                ]
        texts.append("-" * (summands[0] == " - ") + "".join(summands[1:]) if summands else "0")
    return texts, denominator


def _numerator(term: Combination) -> tuple[str, int]:
    """Return the numerator of a term, in brackets unless it is an atom, and its denominator."""
    (text,), denominator = _cleared([term])
    return text if text in term or text.isdigit() else f"({text})", denominator


def _quotient(term: Combination) -> str:
    """Return a term as one numerator with whole coefficients, over its denominator unless that is 1."""
    text, denominator = _numerator(term)
    return _cleared([term])[0][0] if denominator == 1 else f"{text}/{Integer(denominator)}"


def _rounded(function: str, term: Combination) -> Combination:
    return term if all(k.denominator == 1 for k in term.values()) else {f"{function}({_quotient(term)})": 1}


def _extremum(function: str, terms: Sequence[Combination]) -> Combination:
    texts, denominator = _cleared(terms)
    return {f"{function}({', '.join(texts)})": Fraction(1, denominator)}
