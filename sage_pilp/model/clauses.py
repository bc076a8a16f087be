"""Formulas as the engines see them: negation normal form over linear atoms, with nothing multiplied out."""

from __future__ import annotations

from collections.abc import Iterable

from .affine import Affine, Either, Least, Rounded, Symbol, combined, replaced


class _Clause:
    """What every clause has: its negation, once that was needed, and whether a quantifier hides in it."""

    __slots__ = ("opposite", "quantified")
    opposite: Clause | None
    quantified: bool


class Atom(_Clause):
    """``term >= 0``, or ``term > 0`` if ``strict``. It is linear in symbols and floors unless it has a ``choice``."""

    __slots__ = ("_cases", "choice", "strict", "term")

    def __init__(self, term: Affine, strict: bool) -> None:
        self.term, self.strict, self.choice = term, strict, term.choice()
        self.opposite, self.quantified = None, False
        self._cases: Clause | None = None

    def cases(self) -> Clause:
        """Return the same statement as a disjunction over the options of its ``choice``.

        The atoms in it keep their other choices, so a sum of many absolute values is only
        expanded as far as a search follows it.
        """
        if self._cases is None:
            choice = self.choice
            assert choice is not None
            if isinstance(choice, Either):
                reasons = [choice.condition, negation(choice.condition)]
            else:
                # The first least option is taken. If ties went both ways, each would double the search.
                options = list(enumerate(choice.options))
                reasons = [every([atom(combined([(1, b), (-1, a)]), j < i) for j, b in options]) for i, a in options]
            outcomes = [atom(replaced(self.term, choice, option), self.strict) for option in choice.options]
            self._cases = some([every(pair) for pair in zip(reasons, outcomes)])
        return self._cases


class Junction(_Clause):
    """All of the ``parts`` hold, or if not ``conjunctive`` some of them."""

    __slots__ = ("conjunctive", "parts")

    def __init__(self, conjunctive: bool, parts: tuple[Clause, ...]) -> None:
        self.conjunctive, self.parts = conjunctive, parts
        self.opposite, self.quantified = None, any([part.quantified for part in parts])


class Block(_Clause):
    """Some values of the ``variables`` satisfy ``body``; or, if not ``positive``, none do.

    ``free`` lists the other symbols on which that may depend.
    """

    __slots__ = ("body", "free", "positive", "variables")

    def __init__(self, variables: tuple[Symbol, ...], body: Clause, free: tuple[Symbol, ...], positive: bool) -> None:
        self.variables, self.body, self.free, self.positive = variables, body, free, positive
        self.opposite, self.quantified = None, True


Clause = Atom | Junction | Block


def truth(value: bool) -> Junction:
    """Return the clause that is always true, or always false."""
    return Junction(value, ())


def is_constant(clause: Clause, value: bool) -> bool:
    """Return whether a clause is :func:`truth` of this value."""
    return isinstance(clause, Junction) and not clause.parts and clause.conjunctive == value


def atom(term: Affine, strict: bool = False) -> Clause:
    """Return ``term >= 0``, or ``term > 0``."""
    if not term.terms:
        return truth(term.constant >= strict)
    choices = [v for v in term.terms if v.choice is not None]
    if len(choices) == 1 and isinstance(least := choices[0], Least) and least.choice is least:
        # A lower bound on a minimum holds for all its options, and an upper bound for some option.
        return junction(term.terms[least] > 0, [atom(replaced(term, least, t), strict) for t in least.options])
    return Atom(term, strict)


def junction(conjunctive: bool, parts: Iterable[Clause]) -> Clause:
    """Return a conjunction or a disjunction, flattened, with the parts that hide a quantifier last."""
    flat: dict[Clause, None] = {}
    for part in parts:
        if not isinstance(part, Junction) or (part.parts and part.conjunctive != conjunctive):
            flat[part] = None
        elif part.conjunctive == conjunctive:
            flat.update(dict.fromkeys(part.parts))
        else:
            return part
    if len(flat) == 1:
        return next(iter(flat))
    return Junction(conjunctive, tuple(sorted(flat, key=lambda part: part.quantified)))


def every(parts: Iterable[Clause]) -> Clause:
    """Return the conjunction."""
    return junction(True, parts)


def some(parts: Iterable[Clause]) -> Clause:
    """Return the disjunction."""
    return junction(False, parts)


def negation(clause: Clause) -> Clause:
    """Return the negation. It is kept, so that what is shared stays shared."""
    if clause.opposite is None:
        if isinstance(clause, Atom):
            clause.opposite = Atom(clause.term.negated(), not clause.strict)
        elif isinstance(clause, Junction):
            clause.opposite = Junction(not clause.conjunctive, tuple([negation(part) for part in clause.parts]))
        else:
            clause.opposite = Block(clause.variables, clause.body, clause.free, not clause.positive)
        clause.opposite.opposite = clause
    return clause.opposite


def exists(variables: Iterable[Symbol], body: Clause) -> Clause:
    """Return "some values of the variables satisfy the body"."""
    occurring = symbols_in(body)
    bound = {v: None for v in variables if v in occurring}
    return Block(tuple(bound), body, tuple([v for v in occurring if v not in bound]), True) if bound else body


def symbols_in(clause: Clause) -> dict[Symbol, None]:
    """Return the free symbols of a clause."""
    found: dict[Symbol, None] = {}
    seen: set[object] = set()
    pending: list[object] = [clause]
    for item in pending:
        if item in seen:
            continue
        seen.add(item)
        if isinstance(item, Symbol):
            found[item] = None
        elif isinstance(item, (Atom, Rounded)):
            pending += item.term.terms
        elif isinstance(item, Junction):
            pending += item.parts
        elif isinstance(item, Block):
            pending += item.free
        elif isinstance(item, (Least, Either)):
            pending += [v for option in item.options for v in option.terms]
            if isinstance(item, Either):
                pending.append(item.condition)
    return found
