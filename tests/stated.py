"""What the terms and formulas of a certificate mean, by Python's own arithmetic."""

import math
from fractions import Fraction


def evaluated(item, values):
    """The meaning of a stated term or formula, as the manual gives it."""
    if not isinstance(item, list):
        return Fraction(item)
    head, *parts = item
    if head == "var":
        return values[parts[0]]
    if head == "chain":
        terms = [evaluated(part, values) for part in parts[::2]]
        return all(eval(f"a {sign} b", {"a": a, "b": b}) for a, sign, b in zip(terms, parts[1::2], terms[1:]))
    v = [evaluated(part, values) for part in parts]
    if head in ("*", "//", "%"):
        return Fraction(eval(f"a {head} b", {"a": v[0], "b": v[1]}))
    unary = {"floor": math.floor, "ceil": math.ceil, "abs": abs, "not": lambda p: not p}
    many = {"+": sum, "min": min, "max": max, "and": all, "or": any, "implies": lambda v: v[0] <= v[1]}
    return unary[head](*v) if head in unary else many[head](v)
