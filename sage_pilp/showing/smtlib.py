"""Sentences and sets as SMT-LIB 2 text.

A term without real variables is written as an integer over a denominator, so that a question about
integers stays in the logic LIA whatever fractions it has.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from sage.rings.integer import Integer

from ..kernel.forms import cleared
from ..model import formula as f
from ..model import trees
from ..model.linear import relation_of
from ..model.problem import Number, Problem, Row
from .printing import numbered

LONGEST_REPEATED = 80  # A shared subtree with a longer text is defined once, so that the script stays linear in size.
FRAMES_PER_NODE = 4  # No fewer than the calls between a node and its child.
# The words of the language, of the logics that we write, and those that z3 or cvc5 predefine in them.
TAKEN = frozenset(
    """! _ as exists forall let lambda match par BINARY DECIMAL HEXADECIMAL NUMERAL STRING Bool Int Real
    true false not and or xor => = distinct ite + - * / ^ ~ < <= > >= div mod rem abs to_real to_int is_int
    divisible implies iff if equals equiv div0 mod0 rem0 /0 ^0 pi euler exp sin cos tan select store const
    assert check-sat echo exit pop push reset simplify include""".split()  # noqa: SIM905
)
_SIMPLE = re.compile(r"[A-Za-z~!$%^&*_=<>?/][A-Za-z0-9~!@$%^&*_+=<>.?/-]*")
_SIGNS = {"==": "=", "!=": "distinct"}


def negation(problem: Problem, exists: Sequence[str], forall: Sequence[str]) -> str:
    """Return :func:`sentence_negation` for a sentence with one matrix, each row cleared of its fractions."""

    def atom(row: Row, sign: str) -> f.Formula:
        return relation_of(cleared(row)[1], sign, [*forall, *exists])

    domain = ((">=", problem.ieqs), (">", problem.strict_ieqs), ("==", problem.eqns))
    given = f.And(tuple([atom(row, sign) for sign, rows in domain for row in rows]))
    body = f.And(tuple([atom((*b, *[-x for x in a]), ">=") for a, b in zip(problem.A, problem.rhs)]))
    parameters = tuple([f.Declared(name, j in problem.integer) for j, name in enumerate(forall)])
    return sentence_negation(f.FormulaSentence(parameters, tuple(map(f.Declared, exists)), given, body))


def sentence_negation(sentence: f.FormulaSentence) -> str:
    """Return a script that is unsatisfiable exactly when the sentence holds.

    A prefix keeps the user's names from meaning anything to a solver. If one of them is more
    than letters, digits and underscores, all are numbered instead.
    """
    names = [x.name for x in sentence.parameters + sentence.unknowns]
    shown = names
    if not all(re.fullmatch(r"\w+", name, re.ASCII) for name in names):
        shown = [*numbered("u", len(sentence.parameters)), *numbered("x", len(sentence.unknowns))]
    given = sentence.given.parts if isinstance(sentence.given, f.And) else (sentence.given,)
    claims = f.And((*given, f.Forall(sentence.unknowns, f.Not(sentence.body))))
    symbols = {name: f"v_{symbol}" for name, symbol in zip(names, shown)}
    script = _Script(f.DefinedSet(sentence.parameters, claims), symbols).text()
    return "; unsat: the sentence holds. sat: a model is a counterexample.\n" + script


def set_script(X: f.DefinedSet) -> str:
    """Return a script whose models are the points of a set.

    A name is kept, between bars if need be. One that SMT-LIB cannot spell, or that means something
    there, becomes ``v_`` and its letters and digits.
    """
    names = list(dict.fromkeys([x.name for x in X.variables] + trees.names_in(X.condition)))
    symbols, taken = {}, set(names)
    for name in names:
        if name in TAKEN or not name.isprintable() or re.search(r"[|\\]|^[@.]|^$", name):
            symbols[name] = trees.fresh_name("v_" + re.sub(r"\W", "_", name, flags=re.ASCII), taken)
            taken.add(symbols[name])
        else:
            symbols[name] = name if _SIMPLE.fullmatch(name) and "-" not in name else f"|{name}|"
    return _Script(X, symbols).text()


class _Written(NamedTuple):
    """The text of a subtree, and its sort. A term of the sort ``Int`` stands for ``text / denominator``."""

    text: str
    sort: str
    denominator: int = 1


class _Script:
    """The writing of one script. ``reals`` is always the set of the real variables in scope."""

    def __init__(self, X: f.DefinedSet, symbols: Mapping[str, str]) -> None:
        self.set, self.symbols = X, symbols
        self.taken = {symbol.strip("|") for symbol in symbols.values()}
        self.free = trees.free_variables_by_id(X.condition)
        self.uses = Counter(id(child) for _, below in trees.bottom_up(X.condition) for child in below)
        self.known: dict[tuple[int, frozenset[str]], _Written] = {}
        self.definitions: list[str] = []
        self.mixed = False

    def text(self) -> str:
        variables, condition = self.set
        reals = frozenset([x.name for x in variables if not x.integer])
        parts = condition.parts if isinstance(condition, f.And) else (condition,)
        with trees.room_to_recurse(FRAMES_PER_NODE * trees.height(condition)):
            claims = [f"(assert {self.write(part, reals).text})" for part in parts]
        declarations = [f"(declare-const {self.symbols[x.name]} {_sort(x.integer)})" for x in variables]
        logic = f"(set-logic {'ALL' if self.mixed or reals else 'LIA'})"
        return "\n".join([logic, *declarations, *self.definitions, *claims, "(check-sat)"]) + "\n"

    def write(self, node: trees.Node, reals: frozenset[str]) -> _Written:
        """Write a subtree. A long one that is shared becomes a function of its free variables."""
        if self.uses[id(node)] < 2:
            return self._write(node, reals)
        key = id(node), reals & self.free[id(node)]
        if key not in self.known:
            written = self._write(node, reals)
            if len(written.text) > LONGEST_REPEATED:
                name = trees.fresh_name(f"part!{len(self.definitions) + 1}", self.taken)
                variables = [f.Declared(x, x not in reals) for x in sorted(self.free[id(node)])]
                self.definitions.append(
                    f"(define-fun {name} ({self._sorted(variables)}) {written.sort} {written.text})"
                )
                call = " ".join([name, *[self.symbols[x.name] for x in variables]])
                written = written._replace(text=f"({call})" if variables else name)
            self.known[key] = written
        return self.known[key]

    def _write(self, node: trees.Node, reals: frozenset[str]) -> _Written:
        if isinstance(node, f.Exists | f.Forall):
            inner = reals.difference([x.name for x in node.variables]) | {
                x.name for x in node.variables if not x.integer
            }
            self.mixed |= bool(inner)
            body = self.write(node.body, inner)
            quantifier = type(node).__name__.lower()
            return (
                _Written(f"({quantifier} ({self._sorted(node.variables)}) {body.text})", "Bool")
                if node.variables
                else body
            )
        below = [self.write(child, reals) for child in trees.children(node)]
        match node:
            case f.Variable(name):
                return _Written(self.symbols[name], _sort(name not in reals))
            case f.Constant(value):
                return _Written(_numeral(value.numerator), "Int", value.denominator)
            case f.Scaled(factor):
                return _multiple(factor, below[0])
            case f.Floor():
                return _floor(below[0])
            case f.Ceil():
                return _multiple(-1, _floor(_multiple(-1, below[0])))
            case f.FloorDivision():
                return _floor(_multiple(Fraction(1, node.divisor), below[0]))
            case f.Remainder():
                return _remainder(below[0], node.divisor)
            case f.Abs() if below[0].sort == "Int":
                return below[0]._replace(text=f"(abs {below[0].text})")
            case f.Abs():
                return _Written(f"(let ((a {below[0].text})) (ite (< a 0.0) (- a) a))", "Real")
            case f.Sum() | f.Min() | f.Max():
                texts, like = _aligned(below)
                return like._replace(
                    text=_joined("+", texts, "0") if isinstance(node, f.Sum) else _extremum(node, texts)
                )
            case f.Conditional():
                texts, like = _aligned(below[1:])
                return like._replace(text=f"(ite {below[0].text} {texts[0]} {texts[1]})")
            case f.Chain():
                return _Written(_chain(_aligned(below)[0], node.signs), "Bool")
        texts = [part.text for part in below]
        if isinstance(node, f.And | f.Or):
            return _Written(
                _joined("and", texts, "true") if isinstance(node, f.And) else _joined("or", texts, "false"), "Bool"
            )
        return _Written(f"({'not' if isinstance(node, f.Not) else '=>'} {' '.join(texts)})", "Bool")

    def _sorted(self, variables: Iterable[f.Declared]) -> str:
        return " ".join([f"({self.symbols[x.name]} {_sort(x.integer)})" for x in variables])


def _sort(integer: bool) -> str:
    return "Int" if integer else "Real"


def _numeral(k: int, suffix: str = "") -> str:
    return f"(- {Integer(-k)!s}{suffix})" if k < 0 else f"{Integer(k)!s}{suffix}"


def _times(k: int, text: str) -> str:
    if text.isdigit():
        return _numeral(k * int(Integer(text)))
    return text if k == 1 else f"(- {text})" if k == -1 else f"(* {_numeral(k)} {text})"


def _multiple(factor: Number, term: _Written) -> _Written:
    if term.sort == "Int":
        factor = Fraction(factor, term.denominator)
        return _Written(_times(factor.numerator, term.text), "Int", factor.denominator)
    coefficient = _real(_Written(_numeral(factor.numerator), "Int", factor.denominator))
    return term if factor == 1 else _Written(f"(* {coefficient} {term.text})", "Real")


def _real(term: _Written) -> str:
    """Return a term in the sort ``Real``."""
    if term.sort == "Real":
        return term.text
    if re.fullmatch(r"[0-9]+|\(- [0-9]+\)", term.text):
        text = re.sub(r"[0-9]+", r"\g<0>.0", term.text)
    else:
        text = f"(to_real {term.text})"
    return text if term.denominator == 1 else f"(/ {text} {_numeral(term.denominator, '.0')})"


def _aligned(terms: Sequence[_Written]) -> tuple[list[str], _Written]:
    """Return terms in one sort and over one denominator, and an empty text that has both."""
    if any(term.sort == "Real" for term in terms):
        return [_real(term) for term in terms], _Written("", "Real")
    denominator = lcm(*[term.denominator for term in terms])
    return [_times(denominator // term.denominator, term.text) for term in terms], _Written("", "Int", denominator)


def _floor(term: _Written) -> _Written:
    if term.sort == "Real":
        return _Written(f"(to_int {term.text})", "Int")
    return term if term.denominator == 1 else _Written(f"(div {term.text} {_numeral(term.denominator)})", "Int")


def _remainder(term: _Written, divisor: Number) -> _Written:
    """Use that ``t % k`` is ``k`` times the fractional part of ``t / k``, for either sign of ``k``."""
    quotient = _multiple(Fraction(1, divisor), term)
    if quotient.sort == "Real":
        part = _Written(f"(let ((a {quotient.text})) (- a (to_real (to_int a))))", "Real")
    else:
        part = quotient._replace(text=f"(mod {quotient.text} {_numeral(quotient.denominator)})")
    return _multiple(divisor, part)


def _extremum(node: f.Min | f.Max, texts: Sequence[str]) -> str:
    """Write a balanced tree of comparisons. The values of a ``let`` lie outside it, so its names capture nothing."""
    if len(texts) == 1:
        return texts[0]
    a, b = _extremum(node, texts[: len(texts) // 2]), _extremum(node, texts[len(texts) // 2 :])
    return f"(let ((a {a}) (b {b})) (ite ({'<=' if isinstance(node, f.Min) else '>='} a b) a b))"


def _chain(texts: Sequence[str], signs: Sequence[str]) -> str:
    """Write the links of a chain. Inner terms stand in two links, so long ones are named first."""
    if any(len(text) > LONGEST_REPEATED for text in texts[1:-1]):
        names = numbered("a", len(texts))
        return f"(let ({' '.join([f'({name} {text})' for name, text in zip(names, texts)])}) {_chain(names, signs)})"
    links = [f"({_SIGNS.get(sign, sign)} {s} {t})" for s, sign, t in zip(texts, signs, texts[1:])]
    return _joined("and", links, "true")


def _joined(operator: str, operands: list[str], neutral: str) -> str:
    return f"({operator} {' '.join(operands)})" if len(operands) > 1 else operands[0] if operands else neutral
