#!/usr/bin/env python3
"""Check a sage_pilp certificate. Usage: python3 checker.py CERTIFICATE.json

This file stands alone and does no search: it adds, multiplies and compares rationals.
It prints the claim and the verdict. The exit status is 0 if the proof is valid, 1 if it
is not, and 2 if there is no verdict: no file to read, not enough memory, or too deep a formula.

A proof is a tree, listed depth first, which shows that an assumption is absurd. For a true
sentence: that some parameters in the domain leave the body without a solution. For a false
one: that the body has a solution at the stated parameters. A value takes one proof of each kind.

A valid verdict rests on Python and on this file alone: not on the program that wrote the proof.
Read ``verify`` first, and then the parts from the top. Each must keep one promise.

1. Numbers and forms: the arithmetic is exact, and anything but a rational is refused.
2. What is assumed: ``restore`` takes back all that a branch added, and ``cite`` keeps every solution.
3. Formulas: ``expand`` is equivalent to the formula, and adds only variables that always have a value.
4. The rules: whatever satisfies a state satisfies one of its branches. ``refute`` closes every branch.
5. Sentences: the root of the tree assumes no more than that the claim is wrong.
6. Values: the supremum that is built for a question is the number that it asks for.
7. The claim in words: what is printed is what was proved. Compare it with what you were told.
8. Files: the text is read as JSON, and a repeated key is refused.

For a sentence, skip part 6; for a value, skip there the other kinds of question. Only a sentence with
formulas needs the rule ``instance`` and the floors and minima of part 3. Limits (``MAX_STEPS``,
``MAX_BYTES``, ``rewrites``) and the wording of complaints have no bearing on soundness.
"""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import groupby
from math import floor, gcd, inf, lcm
from typing import Any, NamedTuple

FORMATS = (1, 2)
MAX_STEPS = 5_000_000
MAX_BYTES = 500_000_000

# --------------------------------------------------------------------------------------------- 1. Numbers and forms

# An affine function of the variables: {0: constant, j: coefficient of the j-th}. No entry is zero.
Form = dict[int, Any]
ONE: Form = {0: 1}
RATIONAL = re.compile("-?[0-9]+(/0*[1-9][0-9]*)?")


class InvalidCertificate(ValueError):
    """The certificate proves nothing."""


def need(condition: Any, complaint: str) -> None:
    if not condition:
        raise InvalidCertificate(complaint)


def whole(text: str) -> int:
    """Read an integer of any length; ``int`` alone refuses long ones."""
    if len(text) < 600:
        return int(text)
    if text[0] == "-":
        return -whole(text[1:])
    half = len(text) // 2
    return whole(text[:-half]) * 10**half + whole(text[-half:])


def number(item: Any) -> Any:
    if type(item) in (int, Fraction):
        return item
    need(type(item) is str and RATIONAL.fullmatch(item), 'expected an integer or "p/q"')
    p, _, q = item.partition("/")
    return Fraction(whole(p), whole(q)) if q else whole(p)


def listed(item: Any, length: int | None = None) -> list[Any]:
    if not isinstance(item, list):
        raise InvalidCertificate("expected a list")
    if length is not None and length != len(item):
        raise InvalidCertificate(f"expected {length} entries, not {len(item)}")
    return item


def keyed(item: Any, keys: str) -> list[Any]:
    need(isinstance(item, dict) and set(item) == set(keys.split()), f"expected an object with the keys {keys}")
    return [item[key] for key in keys.split()]


def numbers(item: Any, length: int | None = None) -> list[Any]:
    return [x if type(x) is int else number(x) for x in listed(item, length)]


def matrix(item: Any, columns: int) -> list[list[Any]]:
    return [numbers(row, columns) for row in listed(item)]


def integer_matrix(item: Any, columns: int) -> list[list[int]]:
    rows = matrix(item, columns)
    need(all(x.denominator == 1 for row in rows for x in row), "expected integer vectors")
    return [[int(x) for x in row] for row in rows]


def index(item: Any, end: int) -> int:
    if type(item) is not int or not 0 <= item < end:
        raise InvalidCertificate(f"expected a whole number below {end}")
    return item


def dot(a: Iterable[Any], b: Iterable[Any]) -> Any:
    return sum([x * y for x, y in zip(a, b)])


def form(item: Any, variables: int) -> Form:
    need(len(listed(item)) <= 1 + variables, "a form has more coefficients than there are variables")
    return {j: x for j, x in enumerate(numbers(item)) if x}


def total(terms: Iterable[tuple[Any, Form]]) -> Form:
    """Return the sum of factor * form."""
    result: Form = {}
    for factor, f in terms:
        if factor:
            for j, x in f.items():
                if j not in result:
                    result[j] = factor * x
                elif entry := result[j] + factor * x:
                    result[j] = entry
                else:
                    del result[j]
    return result


def is_constant(f: Form) -> bool:
    return not any(f)  # no key but 0


def negative(f: Form) -> Form:
    return {j: -x for j, x in f.items()}


def minus(f: Form, g: Form) -> Form:
    return total([(1, f), (-1, g)])


def compose(f: Form, values: list[Form]) -> Form:
    """Put values[j - 1] in the place of variable j."""
    return total([(x, values[j - 1] if j else ONE) for j, x in f.items()])


def cleared(f: Form, scale: int = 1) -> tuple[int, Form]:
    """Return the least multiple k of ``scale`` for which k * f has integer numbers, and k * f."""
    for x in f.values():
        if type(x) is not int:
            scale = lcm(scale, x.denominator)
    return scale, {j: x.numerator * (scale // x.denominator) for j, x in f.items()}


# ----------------------------------------------------------------------------------------------- 2. What is assumed


class Normalised(NamedTuple):
    """The constraint linear + p/q >= 0, or > 0, where ``linear`` has coprime integer coefficients."""

    linear: Form
    p: int
    q: int
    strict: bool


class Constraint:
    """The form is >= 0, or if ``strict`` > 0."""

    __slots__ = ("form", "normalised", "strict")

    def __init__(self, form: Form, strict: bool = False) -> None:
        self.form, self.strict = form, strict
        self.normalised: Normalised | None = None  # only spares ``State.cite`` doing its work twice


class Row(NamedTuple):
    """The inequality a.x <= b, for unknowns x. All its numbers are integers."""

    a: list[int]
    b: Form

    @staticmethod
    def of(a: list[Any], b: Form) -> Row:
        scale, b = cleared(b, lcm(*[x.denominator for x in a]))
        return Row([int(x * scale) for x in a], b)

    def slack(self, x: list[Form]) -> Form:
        return total([(1, self.b), *zip([-k for k in self.a], x)])


class System(NamedTuple):
    """The assumption that no x in Z^columns satisfies the rows.

    With an anchor, z is the best integer solution of all the ``anchored`` rows but the last, and violates that one.
    """

    rows: list[Row]
    columns: int
    rewrites: int  # how many more are allowed
    anchored: Sequence[int] = ()
    z: Sequence[Form] = ()


class Conjunction(NamedTuple):
    """All the constraints hold, and so does some alternative of each disjunction."""

    constraints: list[Constraint]
    disjunctions: list[list[Conjunction]]


class State:
    """What is assumed at a node of the proof. It changes in place, and ``restore`` goes back to a ``mark``."""

    def __init__(self, integer: Iterable[bool], constraints: Iterable[Constraint] = ()) -> None:
        self.integer = list(integer)  # for each variable, whether it is an integer
        self.constraints = list(constraints)
        self.disjunctions: list[list[Conjunction]] = []
        self.systems: dict[int, System] = {}
        self.current = -1  # the number of the system that rules act on
        self.unsolvable: Sentence | None = None  # a sentence whose body has no solution at the first variables
        self.defined: dict[Any, Form] = {}  # the variable of each floor and each minimum that a formula named
        self.undo: list[Callable[[], Any]] = []  # a call that takes back each change, but those to the constraints

    def mark(self) -> tuple[int, int]:
        return len(self.constraints), len(self.undo)

    def restore(self, mark: tuple[int, int]) -> None:
        constraints, changes = mark
        del self.constraints[constraints:]
        while len(self.undo) > changes:
            self.undo.pop()()

    def variable(self, integer: bool) -> Form:
        self.integer.append(integer)
        self.undo.append(self.integer.pop)
        return {len(self.integer): 1}

    def assume(self, facts: Conjunction) -> None:
        self.constraints += facts.constraints
        self.disjunctions += facts.disjunctions
        self.undo += [self.disjunctions.pop] * len(facts.disjunctions)

    def select(self, k: int) -> None:
        self.undo.append(partial(setattr, self, "current", self.current))
        self.current = k

    def add_system(self, rows: list[Row], columns: int) -> None:
        self.select(len(self.systems))
        self.systems[self.current] = System(rows, columns, len(rows) + 2 * columns + len(self.integer) + 1)
        self.undo.append(self.systems.popitem)

    def change_system(self, system: System) -> None:
        self.undo.append(partial(self.systems.__setitem__, self.current, self.system()))
        self.systems[self.current] = system

    def system(self) -> System:
        need(self.systems, "this rule has no place where no system is assumed")
        return self.systems[self.current]

    def system_to_rewrite(self) -> System:
        system = self.system()
        need(not system.anchored, "the system cannot be rewritten under an anchor")
        need(system.rewrites, "the system is rewritten more often than the limit allows")
        return system._replace(rewrites=system.rewrites - 1)

    def is_integral(self, f: Form) -> bool:
        return all([x.denominator == 1 and (not j or self.integer[j - 1]) for j, x in f.items()])

    def forms(self, items: Any, integer: list[bool]) -> list[Form]:
        """Read a form for each of some unknowns, integral for those that are integers."""
        forms = [form(item, len(self.integer)) for item in listed(items, len(integer))]
        need(all([self.is_integral(f) for f, z in zip(forms, integer) if z]), "a coordinate need not be an integer")
        return forms

    def cite(self, i: int) -> Normalised:
        """Return the i-th constraint. If it involves integer variables only, its constant is rounded."""
        constraint = self.constraints[i]
        if constraint.normalised is None:
            f, strict = cleared(constraint.form)[1], constraint.strict
            p, q = f.pop(0, 0), gcd(*f.values()) or 1
            linear = f if q == 1 else {j: x // q for j, x in f.items()}
            if all([self.integer[j - 1] for j in f]):
                # q * linear + p is an integer, so > 0 is >= 1; and so is ``linear``, so p/q may be rounded down.
                p, q, strict = (p - 1 if strict else p) // q, 1, False
            constraint.normalised = Normalised(linear, p, q, strict)
        return constraint.normalised

    def cases(self, conditions: Iterable[Constraint]) -> Iterator[State]:
        """Branch on the first condition that fails. Afterwards, all of them are assumed."""
        for condition in conditions:
            mark = self.mark()
            self.constraints.append(Constraint(negative(condition.form), not condition.strict))
            yield self
            self.restore(mark)
            self.constraints.append(condition)


# ------------------------------------------------------------------------------------------------------ 3. Formulas

TRUE, FALSE = Conjunction([], []), Conjunction([], [[]])
OPPOSITE = {"<=": ">", "<": ">=", ">=": "<", ">": "<=", "==": "!=", "!=": "=="}


def all_of(parts: list[Conjunction]) -> Conjunction:
    if FALSE in parts:
        return FALSE
    return Conjunction([c for p in parts for c in p.constraints], [d for p in parts for d in p.disjunctions])


def some_of(parts: list[Conjunction]) -> Conjunction:
    alternatives = []
    for part in parts:  # one that is just a disjunction gives its own alternatives, and FALSE gives none
        alternatives += part.disjunctions[0] if len(part.disjunctions) == 1 and not part.constraints else [part]
    if TRUE in alternatives:
        return TRUE
    return alternatives[0] if len(alternatives) == 1 else Conjunction([], [alternatives])


def relation(f: Form, sign: str) -> Conjunction:
    """Return ``f sign 0``."""
    if sign == "==":
        return all_of([relation(f, ">="), relation(f, "<=")])
    if sign == "!=":
        return some_of([relation(f, ">"), relation(f, "<")])
    f, strict = (f if sign in (">", ">=") else negative(f)), sign in (">", "<")
    if is_constant(f):
        return TRUE if (f.get(0, 0) > 0 if strict else f.get(0, 0) >= 0) else FALSE
    return Conjunction([Constraint(f, strict)], [])


def define(at: State, key: Any, integer: bool, definition: Callable[[Form], list[Conjunction]]) -> Form:
    """Return the variable for a function of the others. It always has a value, so its definition may be assumed."""
    if key not in at.defined:
        at.defined[key] = at.variable(integer)
        at.undo.append(at.defined.popitem)
        at.assume(all_of(definition(at.defined[key])))
    return at.defined[key]


def floor_of(at: State, f: Form) -> Form:
    if is_constant(f):
        return total([(floor(f.get(0, 0)), ONE)])
    if at.is_integral(f):
        return f
    key = "floor", frozenset(f.items())
    return define(at, key, True, lambda t: [relation(minus(f, t), ">="), relation(minus(minus(f, t), ONE), "<")])


def least_of(at: State, forms: list[Form]) -> Form:
    need(forms, "there is no least of no forms")
    if all(map(is_constant, forms)):
        return min(forms, key=lambda f: f.get(0, 0))

    def definition(t: Form) -> list[Conjunction]:
        excess = [minus(f, t) for f in forms]
        return [*[relation(f, ">=") for f in excess], some_of([relation(f, "<=") for f in excess])]

    key = "min", frozenset([frozenset(f.items()) for f in forms])
    return define(at, key, all(map(at.is_integral, forms)), definition)


def term(at: State, item: Any, values: dict[str, Form]) -> Form:
    """Return a term as a form, given a form for each name."""
    if not isinstance(item, list):
        return total([(number(item), ONE)])
    head, *parts = item or [None]
    if head == "var" and len(parts) == 1:
        need(type(parts[0]) is str and parts[0] in values, "a name is not declared, or not allowed here")
        return values[parts[0]]
    if head == "*" and len(parts) == 2:
        return total([(number(parts[0]), term(at, parts[1], values))])
    if head in ("//", "%") and len(parts) == 2:
        f, divisor = term(at, parts[0], values), number(parts[1])
        need(divisor, "a divisor is zero")
        quotient = floor_of(at, total([(Fraction(1, divisor), f)]))
        return quotient if head == "//" else total([(1, f), (-divisor, quotient)])
    need(head in ("+", "min", "max") or (head in ("floor", "ceil", "abs") and len(parts) == 1), "expected a term")
    forms = [term(at, part, values) for part in parts]
    if head == "+":
        return total([(1, f) for f in forms])
    if head in ("floor", "ceil"):
        return floor_of(at, forms[0]) if head == "floor" else negative(floor_of(at, negative(forms[0])))
    if head == "abs":
        return negative(least_of(at, [negative(forms[0]), forms[0]]))
    return least_of(at, forms) if head == "min" else negative(least_of(at, [negative(f) for f in forms]))


def expand(at: State, item: Any, values: dict[str, Form], holds: bool) -> Conjunction:
    """Return a formula, or with ``holds`` false its negation, given a form for each name."""
    head, *parts = listed(item) or [None]
    both, either = (all_of, some_of) if holds else (some_of, all_of)
    if head == "not" and len(parts) == 1:
        return expand(at, parts[0], values, not holds)
    if head == "implies" and len(parts) == 2:
        return either([expand(at, parts[0], values, not holds), expand(at, parts[1], values, holds)])
    if head in ("and", "or"):
        return (both if head == "and" else either)([expand(at, part, values, holds) for part in parts])
    need(head == "chain" and len(parts) % 2 and len(parts) > 1, "expected a formula")
    need(all(type(sign) is str and sign in OPPOSITE for sign in parts[1::2]), "expected a sign between two terms")
    forms, signs = [term(at, part, values) for part in parts[::2]], parts[1::2]
    return both([relation(minus(f, g), s if holds else OPPOSITE[s]) for f, s, g in zip(forms, signs, forms[1:])])


class Sentence(NamedTuple):
    """For all parameters that satisfy ``given``, some unknowns satisfy ``body``. A name is mapped to: is an integer."""

    parameters: dict[str, bool]
    unknowns: dict[str, bool]
    given: Any
    body: Any

    def domain_at(self, at: State, u: list[Form], holds: bool) -> Conjunction:
        return expand(at, self.given, dict(zip(self.parameters, u)), holds)

    def body_at(self, at: State, u: list[Form], x: list[Form], holds: bool) -> Conjunction:
        return expand(at, self.body, dict(zip([*self.parameters, *self.unknowns], u + x)), holds)


def first_variables(count: int) -> list[Form]:
    return [{j + 1: 1} for j in range(count)]


# ----------------------------------------------------------------------------------------------------- 4. The rules
# A rule yields the state of each of its branches in turn, and is resumed once that branch is closed.
# Whatever satisfies the state that it is given satisfies one of the branches, for some values of the new variables.


def farkas(at: State, cited: Any, multipliers: Any) -> Iterator[State]:
    """A positive combination of constraints is false. Those on integer variables alone are rounded first."""
    weights: dict[int, Any] = {}
    for i, y in zip(listed(cited), numbers(multipliers, len(cited))):
        need(y > 0, "a multiplier is not positive")
        weights[i] = weights.get(index(i, len(at.constraints)), 0) + y
    terms, constant, scale, any_strict = [], 0, 1, False  # the constant of the sum is constant / scale
    for i, y in weights.items():
        linear, p, q, strict = at.cite(i)
        terms.append((y, linear))
        common = lcm(scale, q)
        constant, scale, any_strict = constant * (common // scale) + y * p * (common // q), common, any_strict or strict
    need(not total(terms), "the variables do not cancel")
    need(constant < 0 if constant else any_strict, "the combination is no contradiction")
    return iter(())


def split(at: State, item: Any) -> Iterator[State]:
    """A form is negative, or it is not."""
    yield from at.cases([Constraint(form(item, len(at.integer)))])
    yield at


def minimum(at: State, items: Any, rounded: bool) -> Iterator[State]:
    """A new variable is the least of some forms, or its floor. One of them is the first to give that value."""
    forms = [cleared(form(item, len(at.integer))) for item in listed(items)]
    need(forms, "there is no least of no forms")
    t, conditions = at.variable(rounded), []
    for scale, f in forms:
        excess = total([(1, f), (-scale, t)])
        at.constraints.append(Constraint(excess))
        conditions.append(Constraint(minus(excess, {0: scale})) if rounded else Constraint(excess, strict=True))
    return at.cases(conditions)


def ordering(order: Any, rows: Iterable[int]) -> list[int]:
    need(set(map(type, listed(order))) <= {int} and sorted(order) == sorted(rows), "each row must be listed once")
    return list(order)


def anchor(at: State, order: Any) -> Iterator[State]:
    """Some row is the first to lose the last integer solution. New variables are the best solution before it.

    The best minimises that row, and then the slack of each earlier row in turn. Each of these
    is bounded below and takes discrete values, so there is a best.
    """
    system = at.system()
    order, z = ordering(order, range(len(system.rows))), [at.variable(True) for _ in range(system.columns)]
    for k, branch in enumerate(at.cases(Constraint(system.rows[i].slack(z)) for i in order)):
        branch.change_system(system._replace(anchored=order[: k + 1], z=z))
        yield branch


def point(at: State, items: Any, order: Any) -> Iterator[State]:
    """An integer point violates a row; under an anchor, it violates an earlier row or is no better."""
    rows, columns, _, anchored, z = at.system()
    x, order = at.forms(items, [True] * columns), ordering(order, anchored or range(len(rows)))

    def condition(i: int) -> Constraint:
        if not anchored or i != anchored[-1]:
            return Constraint(rows[i].slack(x))
        # What x gains on z in each thing that z minimises. If the first that is not 0 is positive, x is better.
        move = [minus(here, there) for here, there in zip(x, z)]
        gain = negative(total(zip(rows[i].a, move)))
        later_gains = (total(zip(rows[k].a, move)) for k in anchored[:-1])
        return Constraint(gain or next(filter(None, later_gains), {}), strict=True)

    return at.cases(map(condition, order))


def drop(at: State, item: Any) -> Iterator[State]:
    """A row without unknowns fails, or else the other rows have no solution."""
    system = at.system_to_rewrite()
    i = index(item, len(system.rows))
    need(not any(system.rows[i].a), "the row is not zero")
    yield from at.cases([Constraint(system.rows[i].b)])
    at.change_system(system._replace(rows=system.rows[:i] + system.rows[i + 1 :]))
    yield at


def restrict(at: State, offset: Any, vectors: Any) -> Iterator[State]:
    """There is no solution among the integer points offset + y.vectors either."""
    system = at.system_to_rewrite()
    x, basis = at.forms(offset, [True] * system.columns), integer_matrix(vectors, system.columns)
    need(len(basis) <= system.columns, "there are more vectors than unknowns")
    rows = [Row.of([dot(row.a, v) for v in basis], row.slack(x)) for row in system.rows]
    at.change_system(system._replace(rows=rows, columns=len(basis)))
    yield at


def solve(at: State, i: Any, j: Any, new: Any, old: Any) -> Iterator[State]:
    """Two constraints say e = 0. Pass to new variables y, where the old ones are functions of y and e."""
    d, system = len(at.integer), at.system_to_rewrite()
    need(not (at.unsolvable or at.disjunctions) and len(at.systems) == 1, "more is assumed than one system; focus")
    pair = [cleared(at.constraints[index(k, len(at.constraints))].form)[1] for k in (i, j)]
    e, opposite = (total([(Fraction(1, gcd(*[x for k, x in f.items() if k]) or 1), f)]) for f in pair)
    need(e == negative(opposite), "the constraints are not opposite")
    y = [form(item, d) for item in listed(new, d - 1)]
    u = [form(item, d) for item in listed(old, d)]
    need([compose(f, [*y, e]) for f in u] == first_variables(d), "the change of variables is not undone")
    u = [{k: x for k, x in f.items() if k < d} for f in u]  # variable d is e, which is 0
    after = State(map(at.is_integral, y), [Constraint(compose(c.form, u), c.strict) for c in at.constraints])
    after.add_system([Row.of(a, compose(b, u)) for a, b in system.rows], system.columns)
    after.change_system(after.system()._replace(rewrites=system.rewrites))
    yield after


def case(at: State, k: Any) -> Iterator[State]:
    """Some alternative of a disjunction holds."""
    mark = at.mark()
    for alternative in at.disjunctions[index(k, len(at.disjunctions))]:
        at.restore(mark)
        at.assume(alternative)
        yield at


def instance(at: State, items: Any) -> Iterator[State]:
    """The body has no solution, so it fails for these values of the unknowns."""
    if at.unsolvable is None:
        raise InvalidCertificate("this rule has no place where no body is assumed to lack a solution")
    x = at.forms(items, list(at.unsolvable.unknowns.values()))
    at.assume(at.unsolvable.body_at(at, first_variables(len(at.unsolvable.parameters)), x, False))
    yield at


def solvable(at: State, columns: Any, items: Any) -> Iterator[State]:
    """A system has an integer solution, which new variables name, or it has none."""
    need(listed(items), "expected at least one row")
    columns = index(columns, MAX_BYTES)
    rows = [Row.of(numbers(listed(item, 2)[0], columns), form(item[1], len(at.integer))) for item in items]
    mark, y = at.mark(), [at.variable(True) for _ in range(columns)]
    at.constraints += [Constraint(row.slack(y)) for row in rows]
    yield at
    at.restore(mark)
    at.add_system(rows, columns)
    yield at


def use(at: State, k: Any) -> Iterator[State]:
    """Turn to another of the systems."""
    at.select(index(k, len(at.systems)))
    yield at


def focus(at: State, kept: Any) -> Iterator[State]:
    """Forget all but the variables, some constraints and the current system."""
    after = State(at.integer, [at.constraints[index(i, len(at.constraints))] for i in listed(kept)])
    after.add_system(at.system().rows, at.system().columns)
    yield after


class Rule(NamedTuple):
    apply: Callable[..., Iterator[State]]
    arguments: int
    since: int  # the first format that has it


RULES = {
    "farkas": Rule(farkas, 2, 1),
    "split": Rule(split, 1, 1),
    "floor": Rule(partial(minimum, rounded=True), 1, 1),
    "least": Rule(partial(minimum, rounded=False), 1, 1),
    "anchor": Rule(anchor, 1, 1),
    "point": Rule(point, 2, 1),
    "drop": Rule(drop, 1, 1),
    "restrict": Rule(restrict, 2, 1),
    "solve": Rule(solve, 4, 1),
    "case": Rule(case, 1, 2),
    "instance": Rule(instance, 1, 2),
    "system": Rule(solvable, 2, 2),
    "use": Rule(use, 1, 2),
    "focus": Rule(focus, 1, 2),
}


class Proof:
    """The steps that are still to be read, and the place that a complaint is about."""

    def __init__(self, steps: Iterable[Any], version: int) -> None:
        self.steps, self.place, self.read = iter(steps), "claim", 0
        self.rules = {name: rule for name, rule in RULES.items() if rule.since <= version}

    def next_step(self) -> list[Any]:
        self.place = f"step {self.read}"
        self.read += 1
        for step in self.steps:
            return listed(step)
        raise InvalidCertificate("it is missing: the proof ends while a branch is open")

    def opening(self, name: str, arguments: int) -> list[Any]:
        """Return the arguments of a step that must come next."""
        step = self.next_step()
        need(step[:1] == [name], f'expected a step "{name}"')
        return listed(step, arguments + 1)[1:]

    def refute(self, assumption: State) -> None:
        """Read a whole tree, which shows that nothing satisfies the assumption."""
        pending = [iter([assumption])]  # for each rule on the way from the root, the branches that it has left
        while pending:
            at = next(pending[-1], None)
            if at is None:
                pending.pop()
                continue
            step = self.next_step()
            if not (step and type(step[0]) is str and step[0] in self.rules):
                raise InvalidCertificate(f"unknown rule; a step starts with one of {', '.join(self.rules)}")
            self.place += f" ({step[0]})"
            rule = self.rules[step[0]]
            pending.append(rule.apply(at, *listed(step, rule.arguments + 1)[1:]))

    def end(self) -> None:
        self.place = f"step {self.read}"
        for _ in self.steps:
            raise InvalidCertificate("the proof was complete before it")


# ----------------------------------------------------------------------------------------------------- 5. Sentences


class MatrixSentence(NamedTuple):
    """For all u in the domain there is an x in Z^n with A x <= b(u). Forms in u are full lists, constant first."""

    n: int
    integer: list[bool]
    A: list[list[Any]]
    b: list[list[Any]]
    ieqs: list[list[Any]]
    strict_ieqs: list[list[Any]]
    eqns: list[list[Any]]
    names: Sequence[str] = ()  # of the parameters and the unknowns, only to be printed

    def domain(self) -> list[Constraint]:
        d = len(self.integer)
        weak = [Constraint(form(f, d)) for f in self.ieqs]
        strict = [Constraint(form(f, d), strict=True) for f in self.strict_ieqs]
        return weak + strict + [Constraint(total([(sign, form(f, d))])) for f in self.eqns for sign in (1, -1)]

    def rows(self) -> list[Row]:
        return [Row.of(a, form(b, len(self.integer))) for a, b in zip(self.A, self.b)]

    def as_formulas(self) -> Sentence:
        d = len(self.integer)
        names = readable(self.names, d, self.n)
        us, xs = names[:d], names[d:]
        domain = (">=", self.ieqs), (">", self.strict_ieqs), ("==", self.eqns)
        given = [["chain", affine([0, *f[1:]], us), sign, -f[0]] for sign, forms in domain for f in forms]
        body = [["chain", affine([0, *a], xs), "<=", affine(b, us)] for a, b in zip(self.A, self.b)]
        return Sentence(dict(zip(us, self.integer)), dict.fromkeys(xs, True), ["and", *given], ["and", *body])


def affine(f: list[Any], names: Iterable[str]) -> list[Any]:
    """Return a full list, constant first, as a term."""
    return ["+", *[["*", x, ["var", name]] for x, name in zip(f[1:], names) if x], *filter(None, f[:1])]


def read_matrix_sentence(item: Any) -> MatrixSentence:
    exists, forall, integer, A, B, b0, domain = keyed(item, "exists forall integer A B b0 domain")
    need(all(type(name) is str for name in listed(exists) + listed(forall)), "a name is not text")
    n, d, m = len(exists), len(forall), len(listed(A))
    integral = {index(j, d) for j in listed(integer)}
    b = [[c, *row] for c, row in zip(numbers(b0, m), matrix(listed(B, m), d))]
    ieqs, strict, eqns = (matrix(rows, d + 1) for rows in keyed(domain, "ieqs strict_ieqs eqns"))
    return MatrixSentence(n, [j in integral for j in range(d)], matrix(A, n), b, ieqs, strict, eqns, forall + exists)


def read_sentence(item: Any, version: int) -> Sentence | MatrixSentence:
    if version == 1 or not (isinstance(item, dict) and "body" in item):
        return read_matrix_sentence(item)
    forall, exists, given, body = keyed(item, "forall exists given body")
    pairs = [listed(pair, 2) for pair in listed(forall) + listed(exists)]
    need(all(type(name) is str and kind in ("integer", "real") for name, kind in pairs), "expected a name and a kind")
    need(len(dict(pairs)) == len(pairs), "a name is declared twice")
    parameters, unknowns = ({name: kind == "integer" for name, kind in part} for part in (forall, exists))
    sentence = Sentence(parameters, unknowns, given, body)
    # Read both formulas through once, so that a malformed one is refused even if the proof never looks at it.
    sentence.domain_at(State([]), [{}] * len(forall), True)
    sentence.body_at(State([]), [{}] * len(forall), [{}] * len(exists), True)
    return sentence


def as_formulas(sentence: Sentence | MatrixSentence) -> Sentence:
    return sentence if isinstance(sentence, Sentence) else sentence.as_formulas()


def assume_counterexample(sentence: Sentence | MatrixSentence) -> State:
    """Return the assumption that the sentence fails at some parameters, which are the first variables."""
    if isinstance(sentence, MatrixSentence):
        at = State(sentence.integer, sentence.domain())
        at.add_system(sentence.rows(), sentence.n)
    else:
        at = State(sentence.parameters.values())
        at.assume(sentence.domain_at(at, first_variables(len(sentence.parameters)), True))
        at.unsolvable = sentence
    return at


def assume_solution(sentence: Sentence | MatrixSentence, item: Any) -> State:
    """Return the assumption that the body has a solution at the parameters of a counterexample."""
    formulas = as_formulas(sentence)
    at, u = State(formulas.unknowns.values()), [form([x], 0) for x in listed(item, len(formulas.parameters))]
    need(all(at.is_integral(f) for f, z in zip(u, formulas.parameters.values()) if z), "a parameter is fractional")
    need(formulas.domain_at(at, u, True) == TRUE, "the parameters are outside the domain")
    x = first_variables(len(formulas.unknowns))
    if isinstance(sentence, MatrixSentence):
        at.constraints += [Constraint(Row.of(a, compose(b, u)).slack(x)) for a, b in sentence.rows()]
    else:
        at.assume(sentence.body_at(at, u, x, True))
    return at


def prove_sentence(certificate: Any, proof: Proof) -> bool:
    version, item, holds, _ = keyed(certificate, "format sentence holds proof")
    need(type(holds) is bool, "holds must be true or false")
    proof.place = "sentence"
    sentence = read_sentence(item, version)
    if holds:
        proof.refute(assume_counterexample(sentence))
    else:
        proof.refute(assume_solution(sentence, *proof.opening("counterexample", 1)))
    return bool(holds)


# -------------------------------------------------------------------------------------------------------- 6. Values
# Each question is the supremum of an objective over the counterexamples of a sentence, which is built here.


class Supremum(NamedTuple):
    sentence: Sentence | MatrixSentence
    objective: list[Any]  # a form in the parameters, as a full list
    eases: bool = False  # the objective is the last parameter, and the right-hand sides only grow with it

    def above(self, value: Any, strict: bool) -> Sentence | MatrixSentence:
        """Return the sentence for the parameters at which the objective exceeds a value, or else reaches it."""
        sentence, f = self.sentence, [self.objective[0] - value, *self.objective[1:]]
        if isinstance(sentence, Sentence):
            bound = ["chain", affine(f, sentence.parameters), ">" if strict else ">=", 0]
            return sentence._replace(given=["and", sentence.given, bound])
        if self.eases:  # then the value itself is the hardest case; the domain is dropped, which only claims more
            b = [[row[0] + value * row[-1], *row[1:-1]] for row in sentence.b]
            return MatrixSentence(sentence.n, sentence.integer[:-1], sentence.A, b, [], [], [])
        if strict:
            return sentence._replace(strict_ieqs=[*sentence.strict_ieqs, f])
        return sentence._replace(ieqs=[*sentence.ieqs, f])


def zeros(count: int) -> list[Any]:
    return [0] * count


def identity(n: int) -> list[list[Any]]:
    return [[int(i == j) for j in range(n)] for i in range(n)]


def opposite(row: list[Any]) -> list[Any]:
    return [-x for x in row]


def spacing(c: list[Any]) -> Fraction:
    """Return a positive number such that the values of c.x on integer points are multiples of it."""
    scale = lcm(*[x.denominator for x in c])
    return Fraction(gcd(*[int(x * scale) for x in c]) or 1, scale)


def frobenius(generators: Any) -> Supremum:
    """The greatest t that is a counterexample to: t = coins.x for some integers x >= 0."""
    coins = sorted(set(integer_matrix([generators], len(listed(generators)))[0]))
    need(coins and coins[0] > 0, "expected positive generators")
    n = len(coins)
    A, b = [*map(opposite, identity(n)), coins, opposite(coins)], [*[[0, 0]] * n, [0, 1], [0, -1]]
    return Supremum(MatrixSentence(n, [True], A, b, [], [], []), [0, 1])


def gap(family: MatrixSentence, c: list[Any], translates: bool = False) -> Supremum:
    """For u in the domain, a real y and an integer z in P = {A x <= b(u)}, some integer x in P has c.x > c.z.

    A counterexample has an optimal z, so the supremum of c.(y - z) is that of LP - IP. If the family holds
    the integer ``translates`` of its members, which have the same gap, then z = 0 loses nothing.
    """
    n, d, k = family.n, len(family.integer), 0 if translates else family.n
    y_inside = [b + opposite(a) + zeros(k) for a, b in zip(family.A, family.b)]
    z_inside = [b + zeros(n) + opposite(a[:k]) for a, b in zip(family.A, family.b)]
    b, ieqs, strict, eqns = (
        [f + zeros(n + k) for f in forms] for forms in (family.b, family.ieqs, family.strict_ieqs, family.eqns)
    )
    A, b = [*family.A, opposite(c)], [*b, [-spacing(c), *zeros(d + n), *opposite(c[:k])]]
    sentence = MatrixSentence(
        n, family.integer + [False] * n + [True] * k, A, b, ieqs + y_inside + z_inside, strict, eqns
    )
    return Supremum(sentence, zeros(1 + d) + c + opposite(c[:k]))


def matrix_gap(A: Any, c: Any, integral: Any) -> Supremum:
    """The family of all right-hand sides. Moving P by an integer z adds A z to b."""
    need(type(integral) is bool, "integral must be true or false")
    c, A = numbers(c), matrix(A, len(c))
    family = MatrixSentence(len(c), [integral] * len(A), A, [[0, *e] for e in identity(len(A))], [], [], [])
    return gap(family, c, not integral or all(x.denominator == 1 for a in A for x in a))


def sentence_gap(item: Any, c: Any) -> Supremum:
    family = read_matrix_sentence(item)
    return gap(family, numbers(c, family.n))


def standard_gap(A: Any, c: Any) -> Supremum:
    """For an integer z >= 0 and a real v with A v = 0 and z + v >= 0, some integer x does the same with c.x < 0.

    A counterexample has a z that is optimal for b = A z, so the supremum of -c.v is that of IP - LP.
    """
    c, A, n = numbers(c), matrix(A, len(c)), len(c)
    z = [[0, *e, *zeros(n)] for e in identity(n)]
    rows = [*A, *map(opposite, A), *map(opposite, identity(n)), c]
    b = [*[zeros(1 + 2 * n)] * (2 * len(A)), *z, [-spacing(c), *zeros(2 * n)]]
    ieqs, eqns = z + [[0, *e, *e] for e in identity(n)], [zeros(1 + n) + a for a in A]
    return Supremum(MatrixSentence(n, [True] * n + [False] * n, rows, b, ieqs, [], eqns), zeros(1 + n) + opposite(c))


def rank(rows: list[list[Any]]) -> int:
    found = 0
    while rows := [row for row in rows if any(row)]:
        pivot, found = rows[0], found + 1
        j = next(j for j, x in enumerate(pivot) if x)
        rows = [[x - Fraction(row[j], pivot[j]) * y for x, y in zip(row, pivot)] for row in rows[1:]]
    return found


def covering(polytope: Any, lattice: Any, inside: Any, basis: Any, to_basis: Any, to_lattice: Any) -> Supremum:
    """For mu >= 0, each u + mu * K holds an integer point, where K = {y: inside + y.basis is in the polytope}.

    K holds 0, so mu * K grows with mu, and the supremum of mu over the counterexamples is the covering radius.
    """
    inside = numbers(inside)
    ieqs, eqns = (matrix(rows, len(inside) + 1) for rows in keyed(polytope, "ieqs eqns"))
    lattice, basis, at = matrix(lattice, len(inside)), matrix(basis, len(inside)), [1, *inside]
    need(all(dot(f, at) >= 0 for f in ieqs) and not any(dot(f, at) for f in eqns), "the point is outside the polytope")
    for old, change, new in (lattice, to_basis, basis), (basis, to_lattice, lattice):
        sums = [[dot(row, [v[j] for v in old]) for j in range(len(inside))] for row in integer_matrix(change, len(old))]
        need(sums == new, "the basis and the lattice do not generate each other")
    normals, n = [f[1:] for f in eqns], len(basis)
    parallel = not any(dot(a, v) for a in normals for v in basis) and rank(normals) + rank(basis) == len(inside)
    need(parallel, "the equations do not define a translate of the span of the lattice")
    A = [[-dot(f[1:], v) for v in basis] for f in ieqs]
    b = [[0, *a, dot(f, at)] for a, f in zip(A, ieqs)]
    mu = [*zeros(n + 1), 1]
    return Supremum(MatrixSentence(n, [False] * (n + 1), A, b, [mu], [], []), mu, eases=True)


def supremum(item: Any, objective: Any) -> Supremum:
    sentence = read_sentence(item, 2)
    return Supremum(sentence, numbers(objective, 1 + len(as_formulas(sentence).parameters)))


class Kind(NamedTuple):
    build: Callable[..., Supremum]
    keys: str
    hints: int = 0  # the arguments of an opening step "coordinates", which ``build`` checks


KINDS = {
    "supremum": Kind(supremum, "sentence objective"),
    "gap": Kind(matrix_gap, "A c integral"),
    "sentence gap": Kind(sentence_gap, "sentence c"),
    "standard gap": Kind(standard_gap, "A c"),
    "frobenius": Kind(frobenius, "generators"),
    "covering radius": Kind(covering, "polytope lattice", 4),
}


def read_question(item: Any, proof: Proof) -> Supremum:
    name = item.get("kind", "") if isinstance(item, dict) else ""
    need(type(name) is str and name in KINDS, f"expected a question of a kind among {', '.join(KINDS)}")
    kind = KINDS[name]
    data = keyed(item, "kind " + kind.keys)[1:]
    return kind.build(*data, *(proof.opening("coordinates", kind.hints) if kind.hints else ()))


def assume_break(sentence: Sentence, start: list[Any], direction: list[Any], ray: bool) -> State:
    """Return the assumption that start + t * direction is no counterexample, for some real 0 <= t < 1.

    On a ``ray``, t is any integer >= 0. The variables are t and the unknowns.
    """
    from_zero, below_one = Constraint({1: 1}), Constraint({0: 1, 1: -1}, strict=True)
    at = State([ray, *sentence.unknowns.values()], [from_zero] if ray else [from_zero, below_one])
    u = at.forms([[x, v] for x, v in zip(start, direction)], list(sentence.parameters.values()))
    x = first_variables(len(at.integer))[1:]
    at.assume(some_of([sentence.domain_at(at, u, False), sentence.body_at(at, u, x, True)]))
    return at


def prove_value(certificate: Any, proof: Proof) -> Any:
    """Counterexamples on a segment or a ray reach or approach the value, and then no counterexample is better."""
    _, question, item, attained, _ = keyed(certificate, "format question value attained proof")
    value = inf if item == "infinity" else number(item)
    need(type(attained) is bool, "attained must be true or false")
    proof.place = "question"
    problem = read_question(question, proof)
    start, direction = (numbers(v, len(problem.objective) - 1) for v in proof.opening("counterexamples", 2))
    first, rise = dot(problem.objective, [1, *start]), dot(problem.objective, [0, *direction])
    need(rise > 0 if value == inf else first + rise == value, "the objective does not tend to the value")
    need(first == value or not attained, "the value is not attained at the start")
    proof.refute(assume_break(as_formulas(problem.sentence), start, direction, value == inf))
    if value != inf:
        proof.refute(assume_counterexample(problem.above(value, strict=attained)))
    return value


def verify(certificate: Any) -> Any:
    """Return what a certificate proves, a truth value, a rational or math.inf; or raise InvalidCertificate."""
    need(isinstance(certificate, dict), "certificate: expected a JSON object")
    version, steps = certificate.get("format"), certificate.get("proof")
    known = type(version) is int and version in FORMATS
    need(known, "certificate: unknown format; this checker reads formats 1 and 2, written as a plain integer")
    need(isinstance(steps, (list, Steps)), "certificate: the proof must be a list")
    need(len(steps) <= MAX_STEPS, f"certificate: the proof has {len(steps)} steps, and the limit is {MAX_STEPS}")
    proof = Proof(steps, version)
    try:
        result = (prove_value if version > 1 and "question" in certificate else prove_sentence)(certificate, proof)
        proof.end()
    except InvalidCertificate as error:
        raise InvalidCertificate(f"{proof.place}: {error}") from None
    return result


# -------------------------------------------------------------------------------------------- 7. The claim in words


PLAIN_NAME = re.compile(r"[A-Za-z_]\w*(\[(0|[1-9]\d*)\])*", re.ASCII)
KEYWORDS = "and", "or", "not", "implies", "true", "false", "integers", "reals", "with"


def readable(names: Sequence[str], d: int, n: int) -> list[str]:
    """Return the names of d parameters and n unknowns; or u1, u2, ..., x1, x2, ... if one could be misread."""
    plain = {name for name in names if PLAIN_NAME.fullmatch(name) and name not in KEYWORDS}
    if len(plain) == d + n:
        return list(names)
    return [f"u{j + 1}" for j in range(d)] + [f"x{j + 1}" for j in range(n)]


def digits(x: Any) -> str:
    """Write a rational of any length; ``str`` alone refuses long ones."""
    if x.denominator > 1 or x < 0:
        return "-" + digits(-x) if x < 0 else f"{digits(x.numerator)}/{digits(x.denominator)}"
    half = x.numerator.bit_length() // 7  # a little under half its digits
    return str(x) if half < 200 else digits(x // 10**half) + digits(x % 10**half).zfill(half)


def text(item: Any, names: dict[str, str], bare: Sequence[str] = ("+", "*", "//", "%")) -> str:
    """Write a valid term or formula. An operator stands in brackets unless it is among the ``bare`` ones."""
    if not isinstance(item, list):
        return digits(number(item)) if "*" in bare else f"({digits(number(item))})"
    head, *parts = item
    if head == "var":
        return names[parts[0]]
    if head in ("floor", "ceil", "abs", "min", "max"):
        return f"{head}({', '.join(text(part, names) for part in parts)})"
    if head in ("+", "and", "or") and len(parts) < 2:
        return text(parts[0], names, bare) if parts else {"+": "0", "and": "true", "or": "false"}[head]
    if head == "+":
        result = " + ".join(text(part, names, ["*"]) for part in parts).replace("+ -", "- ")
    elif head == "*":
        factor = {1: "", -1: "-"}.get(number(parts[0]), text(parts[0], names) + "*")
        result = factor + text(parts[1], names, ())
    elif head in ("//", "%"):
        divisor = text(parts[1], names)
        result = f"{text(parts[0], names, ())} {head} {divisor if divisor.isdigit() else f'({divisor})'}"
    elif head == "chain":
        result = " ".join(part if k % 2 else text(part, names) for k, part in enumerate(parts))
    elif head == "not":
        result = "not " + text(parts[0], names, ())
    else:
        result = f" {head} ".join(text(part, names, ["chain"]) for part in parts)
    return result if head in bare else f"({result})"


def lines(item: Any, names: dict[str, str], start: str = "    ") -> list[str]:
    """Write a formula with a line for each of its conjuncts."""
    if item[0] == "and":
        return [line for part in item[1:] for line in lines(part, names, start)]
    return [start + text(item, names, [item[0]])]


def shown_names(sentence: Sentence) -> dict[str, str]:
    names = [*sentence.parameters, *sentence.unknowns]
    return dict(zip(names, readable(names, len(sentence.parameters), len(sentence.unknowns))))


def describe(item: Any) -> str:
    """Write a valid sentence out."""
    sentence = as_formulas(read_sentence(item, 2))
    names = shown_names(sentence)
    forall, exists = (
        " and ".join(
            f"{'integers' if z else 'reals'} {', '.join(names[name] for name in run)}"
            for z, run in groupby(declared, declared.get)
        )
        for declared in (sentence.parameters, sentence.unknowns)
    )
    given, body = lines(sentence.given, names), lines(sentence.body, names) or ["    true"]
    if given:
        head = f"For all {forall} with" if forall else "Provided that"
    else:
        head = f"For all {forall}" if forall else "Without parameters"
    return "\n".join([head, *given, f"there are {exists} with" if exists else "it holds that", *body])


def vector(item: Any) -> str:
    return f"({', '.join(map(digits, numbers(item)))})"


def describe_polytope(polytope: Any, lattice: Any, n: int) -> str:
    xs = readable((), 0, n)
    rows = [(numbers(f), ">=") for f in polytope["ieqs"]] + [(numbers(f), "==") for f in polytope["eqns"]]
    body = lines(["and", *[["chain", affine([0, *f[1:]], xs), sign, -f[0]] for f, sign in rows]], dict(zip(xs, xs)))
    basis = f"Z^{n}" if lattice == identity(n) else f"generated by {', '.join(map(vector, lattice))}"
    return "\n".join([f"The polytope of the points ({', '.join(xs)}) with", *body, f"The lattice {basis}"])


def claim(certificate: Any) -> str:
    """Return the data of a valid certificate in words, and in the last line what it proves about them."""
    opening = next(iter(certificate["proof"]))
    if "sentence" in certificate:
        data = describe(certificate["sentence"])
        if certificate["holds"]:
            return f"{data}\nthe sentence is true"
        return f"{data}\nIt fails at the parameters {vector(opening[1])}\nthe sentence is false"
    question, value = certificate["question"], certificate["value"]
    kind, value = question["kind"], "+Infinity" if value == "infinity" else digits(number(value))
    if kind == "frobenius":
        return f"the Frobenius number of {vector(question['generators'])} is {value}"
    if kind == "covering radius":
        data = describe_polytope(question["polytope"], question["lattice"], len(opening[1]))
        return f"{data}\nthe covering radius of this polytope is {value}"
    value += ", and is attained" if certificate["attained"] else ", and is not attained"
    if kind == "supremum":
        sentence = as_formulas(read_sentence(question["sentence"], 2))
        objective = text(affine(numbers(question["objective"]), sentence.parameters), shown_names(sentence))
        return f"{describe(question['sentence'])}\nthe supremum of {objective} over the counterexamples is {value}"
    if kind == "sentence gap":
        sentence = as_formulas(read_sentence(question["sentence"], 2))
        objective = text(affine([0, *numbers(question["c"])], sentence.unknowns), shown_names(sentence))
        data, program = describe(question["sentence"]), f"max {objective} over the systems of this sentence"
    else:
        data = "\n    ".join(["A has the rows", *map(vector, question["A"])]) + f"\nc = {vector(question['c'])}"
        program = "min c.x, A x = b, x >= 0"
        if kind == "gap":
            program = f"max c.x, A x <= b over all {'integral' if question['integral'] else 'real'} b"
    return f"{data}\nthe integer programming gap of {program} is {value}"


# --------------------------------------------------------------------------------------------------------- 8. Files


def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    need(len(dict(pairs)) == len(pairs), "a key is repeated")
    return dict(pairs)


DECODER = json.JSONDecoder(parse_int=whole, object_pairs_hook=unique)
PUNCTUATION = re.compile(r"[ \t\r\n]*(.?)[ \t\r\n]*")


def punctuation(source: str, position: int, allowed: Sequence[str]) -> tuple[str, int]:
    """Return the next character that is not blank, and the position of what follows it."""
    found = PUNCTUATION.match(source, position)
    if not found or found[1] not in allowed:
        raise json.JSONDecodeError(f"Expecting {' or '.join(allowed) or 'the end'}", source, position)
    return found[1], found.end()


class Steps:
    """A list in JSON text that is read one entry at a time: all at once it would take many times the memory."""

    def __init__(self, source: str, start: int) -> None:
        self.source, self.start, self.length = source, start, 0
        for step in self:
            need(step and isinstance(step, list), f"step {self.length} is not a list that starts with a rule")
            self.length += 1
            need(self.length <= MAX_STEPS, f"the proof has more steps than the limit of {MAX_STEPS}")

    def __len__(self) -> int:
        return self.length

    def __iter__(self) -> Iterator[Any]:
        mark, position = punctuation(self.source, self.start, ["["])
        if self.source.startswith("]", position):
            mark, position = "]", position + 1
        while mark != "]":
            step, position = DECODER.raw_decode(self.source, position)
            yield step
            mark, position = punctuation(self.source, position, [",", "]"])
        self.end = position


def load(path: Any) -> dict[str, Any]:
    """Read a JSON object in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    with open(path, "rb") as file:
        need(file.seek(0, 2) <= MAX_BYTES, f"file: it is longer than the limit of {MAX_BYTES} bytes")
        file.seek(0)
        source: Any = file.read()
    pickled = source.startswith((b"\x78\x9c", b"\x80"))
    need(not pickled, "file: it is a pickle, which is never opened here; store the certificate with write(path)")
    try:
        source, pairs = source.decode(json.detect_encoding(source)), []
        mark, position = punctuation(source, 0, ["{"])
        while mark != "}":
            key, position = DECODER.raw_decode(source, position)
            need(type(key) is str, "a key is not text")
            position = punctuation(source, position, [":"])[1]
            if key == "proof":
                value = Steps(source, position)
                position = value.end
            else:
                value, position = DECODER.raw_decode(source, position)
            pairs.append((key, value))
            mark, position = punctuation(source, position, [",", "}"])
        punctuation(source, position, [""])
        return unique(pairs)
    except InvalidCertificate as error:
        raise InvalidCertificate(f"file: {error}") from None
    except ValueError as error:
        raise InvalidCertificate(f"file: not a whole JSON object in Unicode ({error})") from None


def main(arguments: list[str]) -> int:
    if len(arguments) != 1:
        print("usage: python3 checker.py CERTIFICATE.json", file=sys.stderr)
        return 2
    try:
        certificate = load(arguments[0])
        verify(certificate)
        *data, verdict = claim(certificate).split("\n")
        print(*data, f"VALID: {verdict}.", sep="\n")
        return 0
    except InvalidCertificate as error:
        print(f"INVALID: {error}")
        return 1
    except OSError as error:
        cause = f"cannot read the certificate: {error}"
    except RecursionError:
        cause = "a formula, or another list, is nested too deeply"
    except MemoryError:
        cause = "out of memory; run the checker with more"
    print(f"NO VERDICT: {cause}", file=sys.stderr)
    return 2


if __name__ == "__main__":
    sys.setrecursionlimit(5000)
    sys.exit(main(sys.argv[1:]))
