"""Random syntax trees, and what they mean at a point, straight from the definitions."""

import math
import operator
from fractions import Fraction
from itertools import product

from sage_pilp.model import formula as f

BOUND = 2  # Every random quantifier is guarded, so that it ranges from -BOUND to BOUND.
SIGNS = {"<=": operator.le, "<": operator.lt, ">=": operator.ge, ">": operator.gt, "==": operator.eq, "!=": operator.ne}


def value(node, point):
    """Evaluate a tree. Quantifiers are integral, and are tried a little beyond ``BOUND``."""
    match node:
        case f.Constant(x):
            return x
        case f.Variable(name):
            return point[name]
        case f.Scaled(k, term):
            return k * value(term, point)
        case f.Sum(terms) | f.Min(terms) | f.Max(terms):
            return {f.Sum: sum, f.Min: min, f.Max: max}[type(node)](value(term, point) for term in terms)
        case f.Floor(term) | f.Ceil(term) | f.Abs(term):
            return {f.Floor: math.floor, f.Ceil: math.ceil, f.Abs: abs}[type(node)](value(term, point))
        case f.FloorDivision(term, k):
            return value(term, point) // k
        case f.Remainder(term, k):
            return value(term, point) % k
        case f.Conditional(condition, then, otherwise):
            return value(then if value(condition, point) else otherwise, point)
        case f.Chain(terms, signs):
            sides = [value(term, point) for term in terms]
            return all(SIGNS[sign](a, b) for a, sign, b in zip(sides, signs, sides[1:]))
        case f.Not(part):
            return not value(part, point)
        case f.And(parts) | f.Or(parts):
            return (all if isinstance(node, f.And) else any)(value(part, point) for part in parts)
        case f.Implies(premise, conclusion):
            return not value(premise, point) or value(conclusion, point)
    names = [x.name for x in node.variables]
    choices = product(range(-BOUND - 1, BOUND + 2), repeat=len(names))
    return (any if isinstance(node, f.Exists) else all)(value(node.body, point | dict(zip(names, x))) for x in choices)


def number(rng):
    """Return a small number that is not 0."""
    x = Fraction(rng.choice([-4, -3, -2, -1, 1, 1, 2, 3, 5]), rng.choice([1, 1, 1, 2, 3]))
    return x.numerator if x.denominator == 1 else x


def term(rng, names, depth):
    if depth <= 0 or rng.random() < 0.2:
        return f.Variable(rng.choice(names)) if rng.random() < 0.75 else f.Constant(number(rng))
    kinds = [f.Sum] * 3 + [f.Scaled] * 3 + [f.Floor, f.Ceil, f.Abs, f.Min, f.Max, f.Remainder, f.FloorDivision]
    kind, first = rng.choice([*kinds, f.Conditional]), term(rng, names, depth - 1)
    if kind in (f.Sum, f.Min, f.Max):
        return kind((first, *[term(rng, names, depth - 1) for _ in range(rng.randint(0, 2))]))
    if kind is f.Conditional:
        return kind(formula(rng, names, 0, depth - 1), first, term(rng, names, depth - 1))
    if kind is f.Scaled:
        return kind(number(rng), first)
    return kind(first, number(rng)) if kind in (f.Remainder, f.FloorDivision) else kind(first)


def formula(rng, names, depth, term_depth=2):
    """Return a formula with every kind of node. Some subtrees are shared, and some quantifiers hide a name."""
    if depth <= 0:
        signs = tuple(rng.choice(f.SIGNS) for _ in range(rng.choice([1, 1, 1, 2])))
        return f.Chain(tuple(term(rng, names, term_depth) for _ in range(len(signs) + 1)), signs)
    kind = rng.choice([f.And, f.And, f.Or, f.Or, f.Not, f.Implies, f.Exists, f.Forall])
    if kind in (f.Exists, f.Forall):
        name = rng.choice([*names, "k", "k"])
        guard = f.Chain((f.Constant(-BOUND), f.Variable(name), f.Constant(BOUND)), ("<=", "<="))
        body = formula(rng, [*names, name], depth - 1, term_depth)
        return kind((f.Declared(name),), f.And((guard, body)) if kind is f.Exists else f.Implies(guard, body))
    parts = [formula(rng, names, depth - rng.randint(1, 2), term_depth) for _ in range(2)]
    if kind in (f.Not, f.Implies):
        return f.Not(parts[0]) if kind is f.Not else f.Implies(*parts)
    return kind(tuple([*parts, f.Or((f.Not(parts[0]), parts[1]))][: rng.choice([0, 1, 2, 2, 2, 2, 2, 3, 3])]))


def doubled(levels):
    """Return a formula in ``x`` with ``levels`` nodes more than ``x >= 0``, that unfolds to 2^levels times as many."""
    node = f.Chain((f.Variable("x"), f.Constant(0)), (">=",))
    for level in range(levels):
        node = (f.And, f.Or)[level % 2]((node, node))
    return node
