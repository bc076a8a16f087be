"""Variables that stand for floors, each made once."""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd, lcm

from ...kernel.forms import Vector, mix, unit
from ...model.constraints import Constraint, Quotient


def split_floor(quotient: Quotient, integer: Sequence[bool]) -> tuple[Vector, Quotient | None]:
    """Return an integral form and a rest, or no rest, such that the floor is that form plus the floor of the rest.

    Floors that differ by an integral form mostly get the same rest, and so can share a variable.
    """
    den, (constant, *linear) = quotient
    wholes = [(a // den if a > 0 else -(-a // den)) if z else 0 for a, z in zip(linear, integer)]
    rest = [a - den * k for a, k in zip(linear, wholes)]
    while rest and not rest[-1]:
        rest.pop()
    whole, constant = divmod(constant, den)
    if not rest:
        return (whole, *wholes), None
    g = gcd(den, *rest)
    if not all([z for a, z in zip(rest, integer) if a]):
        g = gcd(g, constant)
    return (whole, *wholes), (den // g, (constant // g, *[a // g for a in rest]))


def definition(quotient: Quotient, j: int) -> list[Constraint]:
    """Return the constraints that make variable ``j``, from 0, the floor of a quotient in earlier variables."""
    den, form = quotient
    rest = mix(1, form, -den, unit(j + 2, j + 1))
    return [(rest, False), (mix(-1, rest, den, (1,)), True)]


def composed(quotient: Quotient, images: Sequence[Quotient]) -> Quotient:
    """Put ``images[j]`` in the place of variable ``j``."""
    den, (constant, *linear) = quotient
    used = [(a, image) for a, image in zip(linear, images) if a]
    common = lcm(*[image[0] for _, image in used])
    total = [0] * max([len(image[1]) for _, image in used], default=1)
    total[0] = constant * common
    for a, (below, form) in used:
        a *= common // below
        for j, x in enumerate(form):
            if x:
                total[j] += a * x
    g = gcd(den * common, *total)
    return den * common // g, tuple([x // g for x in total] if g > 1 else total)
