#!/usr/bin/env python3
"""Check a sage_pilp certificate. Usage: python3 checker.py CERTIFICATE.json

This file stands alone and does no search: it adds, multiplies and compares rationals.
It prints the sentence and the verdict. The exit status is 0 if the proof is valid,
1 if it is not, and 2 if there is no file to read.

A *form* is an affine function of the variables, kept as {0: constant, j: coefficient}.
A *constraint* (form, strict) says that the form is >= 0, or > 0.

A proof is a tree, listed depth first, which shows that an assumption is absurd. For a true
sentence: that some parameters in the domain leave the system without an integer solution.
For a false one: that the system has an integer solution at the stated parameters.
"""

from __future__ import annotations

import json
import re
import sys
from fractions import Fraction
from math import floor, gcd, lcm
from typing import Any, NamedTuple

FORMAT = 1
MAX_STEPS = 5_000_000
MAX_BYTES = 500_000_000

Form = dict[int, Any]
Constraint = tuple[Form, bool]
System = list[tuple[list[Any], Form]]  # a row (a, b) says a.x <= b


class InvalidCertificate(ValueError):
    """The certificate proves nothing."""


def need(condition: Any, complaint: str) -> None:
    if not condition:
        raise InvalidCertificate(complaint)


def whole(text: str) -> int:
    """Read an integer of any length; ``int`` alone refuses long ones."""
    if text[0] == "-":
        return -whole(text[1:])
    half = len(text) // 2
    return int(text) if half < 300 else whole(text[:-half]) * 10**half + whole(text[-half:])


def number(item: Any) -> Any:
    if type(item) is int:
        return item
    need(isinstance(item, str) and re.fullmatch("-?[0-9]+(/0*[1-9][0-9]*)?", item), 'expected an integer or "p/q"')
    p, _, q = item.partition("/")
    return Fraction(whole(p), whole(q)) if q else whole(p)


def listed(item: Any, length: int | None = None) -> list[Any]:
    need(isinstance(item, list), "expected a list")
    need(length in (None, len(item)), f"expected {length} entries, not {len(item)}")
    return list(item)


def numbers(item: Any, length: int | None = None) -> list[Any]:
    return [number(x) for x in listed(item, length)]


def index(item: Any, end: int) -> int:
    need(type(item) is int and 0 <= item < end, f"expected a whole number below {end}")
    return int(item)


def form(item: Any, variables: int) -> Form:
    need(len(listed(item)) <= 1 + variables, "a form has more coefficients than there are variables")
    return {j: x for j, x in enumerate(numbers(item)) if x}


def total(*terms: tuple[Any, Form]) -> Form:
    """Return the sum of factor * form."""
    result: Form = {}
    for factor, f in terms:
        for j, x in f.items() if factor else ():
            result[j] = result.get(j, 0) + factor * x
    return {j: x for j, x in result.items() if x}


def compose(f: Form, values: list[Form]) -> Form:
    """Put values[j - 1] in the place of variable j."""
    return total(*[(x, values[j - 1] if j else {0: 1}) for j, x in f.items()])


def primitive(f: Form) -> Form:
    """Scale by a positive factor, so that the variables have coprime integer coefficients."""
    scale = lcm(*[x.denominator for j, x in f.items() if j])
    divisor = gcd(*[int(x * scale) for j, x in f.items() if j]) or 1
    return {j: int(x * scale) // divisor if j else Fraction(x * scale, divisor) for j, x in f.items()}


def slack(row: tuple[list[Any], Form], x: list[Form]) -> Form:
    return total((1, row[1]), *[(-k, f) for k, f in zip(row[0], x)])


class Branch(NamedTuple):
    """What is assumed at a node of the proof.

    ``integer`` and ``constraints`` are stacks that all branches share. On entry they are cut
    back to ``sizes``, and ``added`` is pushed. ``system`` has no integer solution. An
    ``anchor`` (rows, k, z) adds that z is the best integer solution of the rows before the k-th.
    """

    integer: list[bool]
    constraints: list[Constraint]
    sizes: tuple[int, int]
    added: list[Constraint]
    system: System | None
    columns: int
    anchor: tuple[list[int], int, list[Form]] | None = None

    def is_integral(self, f: Form) -> bool:
        return all(x.denominator == 1 and (not j or self.integer[j - 1]) for j, x in f.items())

    def integral_forms(self, items: Any) -> list[Form]:
        forms = [form(item, len(self.integer)) for item in listed(items, self.columns)]
        need(all(map(self.is_integral, forms)), "a coordinate need not be an integer")
        return forms

    def cases(self, conditions: list[Constraint], or_none: bool = False) -> list[Branch]:
        """Branch on the first condition that fails; with ``or_none``, also on that none does."""
        d, size, children = len(self.integer), len(self.constraints), []
        for i, (f, strict) in enumerate(conditions):
            earlier = conditions[i - 1 : i]  # those before it stay on the stack from the previous case
            added = [*earlier, (total((-1, f)), not strict)] if i else [(total((-1, f)), not strict)]
            children.append(self._replace(sizes=(d, size + max(i - 1, 0)), added=added))
        last = [self._replace(sizes=(d, size + len(conditions) - 1), added=conditions[-1:])] if or_none else []
        return children + last

    def rows(self, rewriting: bool = False) -> System:
        need(self.system is not None, "this rule has no place in the proof of a false sentence")
        need(not (rewriting and self.anchor), "the system cannot be rewritten under an anchor")
        return self.system or []


def farkas(at: Branch, cited: Any, multipliers: Any) -> list[Branch]:
    """A positive combination of constraints is false. Those on integer variables alone are rounded first."""
    terms, any_strict = [], False
    for i, y in zip(listed(cited), numbers(multipliers, len(cited))):
        need(y > 0, "a multiplier is not positive")
        f, strict = at.constraints[index(i, len(at.constraints))]
        f = primitive(f)
        if all(at.integer[j - 1] for j in f if j):
            f[0], strict = -floor(-f.get(0, 0)) - 1 if strict else floor(f.get(0, 0)), False
        terms.append((y, f))
        any_strict |= strict
    result = total(*terms)
    need(not any(result), "the variables do not cancel")
    need(result[0] < 0 if result else any_strict, "the combination is no contradiction")
    return []


def split(at: Branch, item: Any) -> list[Branch]:
    """A form is negative, or it is not."""
    return at.cases([(form(item, len(at.integer)), False)], or_none=True)


def minimum(at: Branch, items: Any, rounded: bool) -> list[Branch]:
    """A new variable is the least of some forms, or its floor. One of them is the first to give that value."""
    forms = [form(item, len(at.integer)) for item in listed(items)]
    need(forms, "there is no least of no forms")
    at.integer.append(rounded)
    excess = [total((1, f), (-1, {len(at.integer): 1})) for f in forms]
    at.constraints.extend((f, False) for f in excess)
    return at.cases([(total((1, f), (-1, {0: 1})), False) if rounded else (f, True) for f in excess])


def ordering(order: Any, rows: Any) -> list[int]:
    need(all(type(i) is int for i in listed(order)) and sorted(order) == sorted(rows), "each row must be listed once")
    return list(order)


def anchor(at: Branch, order: Any) -> list[Branch]:
    """Some row is the first to lose the last integer solution. New variables are the best solution before it.

    The best minimises that row, and then the slack of each earlier row in turn. Each of these
    is bounded below and takes discrete values, so there is a best.
    """
    system, d = at.rows(), len(at.integer)
    order, z = ordering(order, range(len(system))), [{d + 1 + j: 1} for j in range(at.columns)]
    at.integer.extend([True] * at.columns)
    children = at.cases([(slack(system[i], z), False) for i in order])
    return [child._replace(anchor=(order, k, z)) for k, child in enumerate(children)]


def point(at: Branch, items: Any, order: Any) -> list[Branch]:
    """An integer point violates a row; under an anchor, it violates an earlier row or is no better."""
    system, x = at.rows(), at.integral_forms(items)
    rows = at.anchor[0][: at.anchor[1] + 1] if at.anchor else range(len(system))
    order = ordering(order, rows)
    conditions = {i: (slack(system[i], x), False) for i in rows}
    if at.anchor:
        move = [total((1, here), (-1, there)) for here, there in zip(x, at.anchor[2])]
        gains = [total(*zip(system[i][0], move)) for i in rows]
        conditions[rows[-1]] = next(filter(None, [total((-1, gains[-1])), *gains]), {}), True
    return at.cases([conditions[i] for i in order])


def drop(at: Branch, item: Any) -> list[Branch]:
    """A row without unknowns fails, or else the other rows have no solution."""
    system = at.rows(rewriting=True)
    i = index(item, len(system))
    need(not any(system[i][0]), "the row is not zero")
    fails, holds = at.cases([(system[i][1], False)], or_none=True)
    return [fails, holds._replace(system=system[:i] + system[i + 1 :])]


def restrict(at: Branch, offset: Any, vectors: Any) -> list[Branch]:
    """There is no solution among the integer points offset + y.vectors either."""
    x, basis = at.integral_forms(offset), [numbers(v, at.columns) for v in listed(vectors)]
    need(len(basis) <= at.columns and all(k.denominator == 1 for v in basis for k in v), "expected integer vectors")
    rows = at.rows(rewriting=True)
    system = [([sum(p * q for p, q in zip(row[0], v)) for v in basis], slack(row, x)) for row in rows]
    return [at._replace(sizes=(len(at.integer), len(at.constraints)), added=[], system=system, columns=len(basis))]


def solve(at: Branch, i: Any, j: Any, new: Any, old: Any) -> list[Branch]:
    """Two constraints say e = 0. Pass to new variables y, where the old ones are functions of y and e."""
    d, system = len(at.integer), at.rows(rewriting=True)
    e, opposite = (primitive(at.constraints[index(k, len(at.constraints))][0]) for k in (i, j))
    need(not total((1, e), (1, opposite)), "the constraints are not opposite")
    y = [form(item, d) for item in listed(new, d - 1)]
    u = [form(item, d) for item in listed(old, d)]
    need(all(compose(f, [*y, e]) == {k + 1: 1} for k, f in enumerate(u)), "the change of variables is not undone")
    u = [{k: x for k, x in f.items() if k < d} for f in u]
    constraints = [(compose(f, u), strict) for f, strict in at.constraints]
    system = [(a, compose(b, u)) for a, b in system]
    return [Branch([at.is_integral(f) for f in y], constraints, (d - 1, len(constraints)), [], system, at.columns)]


RULES: dict[str, tuple[int, Any]] = {
    "farkas": (2, farkas),
    "split": (1, split),
    "floor": (1, lambda at, items: minimum(at, items, True)),
    "least": (1, lambda at, items: minimum(at, items, False)),
    "anchor": (1, anchor),
    "point": (2, point),
    "drop": (1, drop),
    "restrict": (2, restrict),
    "solve": (4, solve),
}
UNKNOWN_RULE = f"unknown rule; a step starts with one of {', '.join(RULES)}"


def keyed(item: Any, keys: str) -> list[Any]:
    need(isinstance(item, dict) and set(item) == set(keys.split()), f"expected an object with the keys {keys}")
    return [item[key] for key in keys.split()]


def read_sentence(sentence: Any) -> Branch:
    """Return the assumption that the sentence has a counterexample."""
    exists, forall, integer, A, B, b0, domain = keyed(sentence, "exists forall integer A B b0 domain")
    need(all(isinstance(name, str) for name in listed(exists) + listed(forall)), "a name is not text")
    n, d, m = len(exists), len(forall), len(listed(A))
    integral = {index(j, d) for j in listed(integer)}
    system = [(numbers(a, n), form([c, *listed(b, d)], d)) for a, b, c in zip(A, listed(B, m), listed(b0, m))]
    weak, strict, equations = (
        [form(listed(row, d + 1), d) for row in listed(rows)] for rows in keyed(domain, "ieqs strict_ieqs eqns")
    )
    constraints = [(f, False) for f in weak] + [(f, True) for f in strict]
    constraints += [(total((sign, f)), False) for f in equations for sign in (1, -1)]
    return Branch([j in integral for j in range(d)], constraints, (d, len(constraints)), [], system, n)


def instance(at: Branch, step: Any) -> Branch:
    """Return the assumption that the system has an integer solution at the parameters of a counterexample."""
    need(listed(step, 2)[0] == "counterexample", "the proof of a false sentence starts with a counterexample")
    u = [{0: x} for x in numbers(step[1], len(at.integer))]
    need(all(f[0].denominator == 1 for f, z in zip(u, at.integer) if z), "an integer parameter is fractional")
    values = [(compose(f, u).get(0, 0), strict) for f, strict in at.constraints]
    need(all(x > 0 if strict else x >= 0 for x, strict in values), "the parameters are outside the domain")
    x = [{j + 1: 1} for j in range(at.columns)]
    constraints = [(slack((a, compose(b, u)), x), False) for a, b in at.rows()]
    return Branch([True] * at.columns, constraints, (at.columns, len(constraints)), [], None, 0)


def verify(certificate: Any) -> bool:
    """Return the truth value that a certificate proves, or raise InvalidCertificate."""
    place = "certificate"
    try:
        need(isinstance(certificate, dict), "expected a JSON object")
        version = certificate.get("format")
        known = type(version) is int and version == FORMAT
        need(known, f"unknown format; this checker reads format {FORMAT}, written as a plain integer")
        _, sentence, holds, proof = keyed(certificate, "format sentence holds proof")
        need(type(holds) is bool and isinstance(proof, list), "holds must be true or false, and proof a list")
        need(len(proof) <= MAX_STEPS, f"the proof has {len(proof)} steps, and the limit is {MAX_STEPS}")
        place = "sentence"
        stack = [read_sentence(sentence)]
        rewrites = len(stack[0].rows()) + 2 * stack[0].columns + len(stack[0].integer) + 1
        for k, step in enumerate(proof):
            place = f"step {k}"
            need(stack, "the proof was complete before it")
            at = stack.pop()
            if k == 0 and not holds:
                stack.append(instance(at, step))
                continue
            need(listed(step) and isinstance(step[0], str) and step[0] in RULES, UNKNOWN_RULE)
            place = f"step {k} ({step[0]})"
            arity, rule = RULES[step[0]]
            rewrites -= rule in (drop, restrict, solve)
            need(rewrites >= 0, "the sentence is rewritten more often than the limit allows")
            del at.integer[at.sizes[0] :], at.constraints[at.sizes[1] :]
            at.constraints.extend(at.added)
            stack += reversed(rule(at, *listed(step, arity + 1)[1:]))
        place = f"step {len(proof)}"
        need(not stack, "it is missing: the proof ends while a branch is open")
    except InvalidCertificate as error:
        raise InvalidCertificate(f"{place}: {error}") from None
    return bool(holds)


def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    need(len(dict(pairs)) == len(pairs), "a key is repeated")
    return dict(pairs)


def load(path: Any) -> Any:
    """Read a JSON file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    with open(path, "rb") as file:
        need(file.seek(0, 2) <= MAX_BYTES, f"file: it is longer than the limit of {MAX_BYTES} bytes")
        file.seek(0)
        try:
            return json.loads(file.read(), parse_int=whole, object_pairs_hook=unique)
        except (ValueError, RecursionError) as error:
            raise InvalidCertificate(f"file: not a whole JSON document in Unicode ({error})") from None


def describe(sentence: Any) -> str:
    """Write a valid sentence out. Names that could be misread give way to u1, u2, ... and x1, x2, ..."""
    us, xs = sentence["forall"], sentence["exists"]
    if len({*us, *xs}) < len(us + xs) or not all(re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII) for name in us + xs):
        us, xs = [f"u{j + 1}" for j in range(len(us))], [f"x{j + 1}" for j in range(len(xs))]

    def text(row: list[Any], names: list[str]) -> str:
        return " + ".join(f"{x}{name and '*'}{name}" for x, name in zip(row, names) if number(x)) or "0"

    lines = ["For all"] + [f"    {'integer' if j in sentence['integer'] else 'real'} {u}" for j, u in enumerate(us)]
    for key, relation in (("ieqs", ">="), ("strict_ieqs", ">"), ("eqns", "=")):
        lines += [f"    with {text(row, ['', *us])} {relation} 0" for row in sentence["domain"][key]]
    lines.append(f"there are integers {', '.join(xs) or '(none)'} with")
    for a, b, c in zip(sentence["A"], sentence["B"], sentence["b0"]):
        lines.append(f"    {text(a, xs)} <= {text([c, *b], ['', *us])}")
    return "\n".join(lines).replace("+ -", "- ")


def main(arguments: list[str]) -> int:
    if len(arguments) != 1:
        print("usage: python3 checker.py CERTIFICATE.json", file=sys.stderr)
        return 2
    try:
        certificate = load(arguments[0])
        holds = verify(certificate)
    except OSError as error:
        print(f"cannot read the certificate: {error}", file=sys.stderr)
        return 2
    except InvalidCertificate as error:
        print(f"INVALID: {error}")
        return 1
    print(describe(certificate["sentence"]))
    if not holds:
        print("It fails at the parameters", ", ".join(map(str, certificate["proof"][0][1])) or "(none)")
    print(f"VALID: the sentence is {'true' if holds else 'false'}.")
    return 0


if __name__ == "__main__":
    getattr(sys, "set_int_max_str_digits", int)(0)  # to print long JSON integers
    sys.exit(main(sys.argv[1:]))
