"""From a formula as it was written to its clause: resolve the names, collect the terms, push the negations in."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from ..kernel.budget import Budget
from . import formula as tree
from .affine import ONE, Affine, Either, Rounded, Symbol, alone, combined, floor_of, least_of
from .clauses import Block, Clause, atom, every, exists, negation, some, truth
from .problem import Number


class Collector:
    """The meaning of terms and formulas where some names are declared. A shared subtree is read once."""

    def __init__(self, variables: Iterable[tree.Declared], budget: Budget, outer: Collector | None = None) -> None:
        self.symbols = tuple([Symbol(*declared) for declared in variables])
        self.names: dict[str, Symbol] = {**(outer.names if outer else {}), **{v.name: v for v in self.symbols}}
        self.budget = budget
        self._known: dict[int, Any] = {}
        self._floors: dict[Any, Affine] = outer._floors if outer else {}

    def term(self, node: tree.Term) -> Affine:
        """Return a term as an affine function."""
        if isinstance(node, tree.Variable):
            return Affine(0, {self.names[node.name]: 1})
        if isinstance(node, tree.Constant):
            return Affine(node.value.numerator, {}, node.value.denominator)
        if id(node) not in self._known:
            self._known[id(node)] = self._compound(node)
        return self._known[id(node)]

    def _compound(self, node: tree.Term) -> Affine:
        if isinstance(node, (tree.Sum, tree.Scaled)):
            return combined(self._summands(node, 1))
        if isinstance(node, tree.Floor):
            return self._floor(self.term(node.term))
        if isinstance(node, tree.Ceil):
            return self._floor(self.term(node.term).negated()).negated()
        if isinstance(node, (tree.FloorDivision, tree.Remainder)):
            term, k = self.term(node.term), node.divisor
            quotient = self._floor(combined([(Fraction(k.denominator, k.numerator), term)]))
            return combined([(1, term), (-k, quotient)]) if isinstance(node, tree.Remainder) else quotient
        if isinstance(node, tree.Abs):
            return least_of([self.term(node.term), self.term(node.term).negated()]).negated()
        if isinstance(node, tree.Min):
            return least_of([self.term(part) for part in node.terms])
        if isinstance(node, tree.Max):
            return least_of([self.term(part).negated() for part in node.terms]).negated()
        assert isinstance(node, tree.Conditional)
        return alone(Either(self.clause(node.condition), [self.term(node.then), self.term(node.otherwise)]))

    def _summands(self, node: tree.Term, sign: int) -> list[tuple[Number, Affine]]:
        """Return ``sign`` times a term as multiples of functions, looking into one sum and its factors."""
        return [
            (sign * part.factor, self.term(part.term)) if isinstance(part, tree.Scaled) else (sign, self.term(part))
            for part in (node.terms if isinstance(node, tree.Sum) else [node])
        ]

    def _floor(self, term: Affine) -> Affine:
        key = term.constant, frozenset(term.terms.items()), term.den
        if key not in self._floors:
            self._floors[key] = floor_of(term)
        return self._floors[key]

    def clause(self, node: tree.Formula) -> Clause:
        """Return a formula as a clause."""
        if id(node) not in self._known:
            self.budget.tick(10)
            self._known[id(node)] = self._clause(node)
        return self._known[id(node)]

    def _clause(self, node: tree.Formula) -> Clause:
        if isinstance(node, tree.Chain):
            links = [self._link(*link) for link in zip(node.terms, node.signs, node.terms[1:])]
            return links[0] if len(links) == 1 else every(links)
        if isinstance(node, tree.And):
            return every([self.clause(part) for part in node.parts])
        if isinstance(node, tree.Or):
            return some([self.clause(part) for part in node.parts])
        if isinstance(node, tree.Not):
            return negation(self.clause(node.part))
        if isinstance(node, tree.Implies):
            return some([negation(self.clause(node.premise)), self.clause(node.conclusion)])
        inner = Collector(node.variables, self.budget, self)
        if isinstance(node, tree.Exists):
            return exists(inner.symbols, inner.clause(node.body))
        return negation(exists(inner.symbols, negation(inner.clause(node.body))))

    def _link(self, left: tree.Term, sign: str, right: tree.Term) -> Clause:
        way = -1 if sign[0] == "<" else 1
        excess = combined(self._summands(left, way) + self._summands(right, -way))
        if sign not in ("==", "!="):
            return atom(excess, "=" not in sign)
        equal = self._divisibility(excess) or every([atom(excess), atom(excess.negated())])
        return equal if sign == "==" else negation(equal)

    def _divisibility(self, excess: Affine) -> Clause | None:
        """If ``excess == 0`` says that ``f % k == r`` on integers, return that as ``(f - r) % k <= 0``.

        That is one atom, so its negation is no disjunction: a row of such conditions stays one system.
        """
        for q in excess.terms:
            if isinstance(q, Rounded) and all([v.integer for v in q.term.terms]):
                remainder = combined([(q.term.den, q.term), (-q.term.den, alone(q))])
                if remainder.terms.keys() != excess.terms.keys():
                    continue
                r = combined([(1, remainder), (Fraction(q.term.den * excess.den, excess.terms[q]), excess)])
                if r.terms:
                    continue
                if r.den > 1 or not 0 <= r.constant < q.term.den:
                    return truth(False)
                shifted = combined([(1, q.term), (Fraction(-r.constant, q.term.den), ONE)])
                return atom(combined([(1, self._floor(shifted)), (-1, shifted)]))
        return None


def set_clause(X: tree.DefinedSet, budget: Budget) -> tuple[tuple[Symbol, ...], Clause]:
    """Return the symbols of a set's variables, and its condition on them."""
    collector = Collector(X.variables, budget)
    return collector.symbols, collector.clause(X.condition)


def sentence_clause(sentence: tree.FormulaSentence, budget: Budget) -> tuple[tuple[Symbol, ...], Clause]:
    """Return the symbols of the parameters, and the condition that they be a counterexample.

    The body stays one block over all the unknowns, whatever it is, since a proof refers to it whole.
    """
    outer = Collector(sentence.parameters, budget)
    inner = Collector(sentence.unknowns, budget, outer)
    unsolvable = Block(inner.symbols, inner.clause(sentence.body), outer.symbols, False)
    return outer.symbols, every([outer.clause(sentence.given), unsolvable])
