"""The integer points of a polyhedron in order, lazily: small batches along the first coordinate, each sorted."""

from __future__ import annotations

from collections.abc import Iterator
from heapq import merge

from ...kernel.budget import Budget
from ...kernel.forms import Vector, dot, identity, mix, negated, unit
from ...kernel.optimum import supremum
from ...tuning.counting import BATCH_STEPS, WINDOW_FACTOR
from .slabs import Substitution, System, size
from .walk import Walk, axes


def lexicographic(forms: list[Vector], dimension: int, shown: int, budget: Budget) -> Iterator[Vector]:
    """Yield the first ``shown`` coordinates of the integer points where no form is negative, in order.

    Those coordinates must determine the others, and if there are none there must be a point. The first
    must be bounded below, and the polyhedron must be bounded wherever the first is.

    A window on the first coordinate grows while its points are few, and shrinks when they are many; a window
    of one value is listed by the next coordinate. An integer program skips each gap, so the time from one
    point to the next is polynomial in the digits.
    """
    if not shown:
        yield ()
        return
    first, width = unit(dimension, 0), 1
    start = _least(forms, dimension, budget)
    while start is not None:
        rest = [*forms, (-start, *first)]
        points = _batch([*rest, (start + width - 1, *negated(first))], dimension, shown, budget)
        if points is not None:
            yield from sorted(points)
            start, width = start + width, width * WINDOW_FACTOR
        elif width > 1:
            width //= WINDOW_FACTOR
        else:
            fixed = [(form[0] + form[1] * start, *form[2:]) for form in forms]
            for point in lexicographic(fixed, dimension - 1, shown - 1, budget):
                yield (start, *point)
            start += 1
        if not points:
            start = _least([*forms, (-start, *first)], dimension, budget)


def by_norm(forms: list[Vector], dimension: int, shown: int, budget: Budget) -> Iterator[Vector]:
    """Yield ``(n, *x)`` in lexicographic order, where ``n`` is the largest absolute value in a shown point ``x``.

    The polyhedron may be unbounded. It is split by the first coordinate that attains ``n``, and by its sign.
    """
    norm, *variables = identity(dimension + 2)[1 : shown + 2]
    lifted, parts = [(form[0], 0, *form[1:]) for form in forms], []
    for j, x in enumerate(variables):
        within = [(-(i < j), *mix(1, norm, sign, y)[1:]) for i, y in enumerate(variables) for sign in (1, -1)]
        for side in [mix(1, x, -1, norm)], [mix(-1, x, -1, norm), (-1, *norm[1:])]:
            parts.append(lexicographic(lifted + within + side, dimension + 1, shown + 1, budget))
    return merge(*parts)


def _least(forms: list[Vector], dimension: int, budget: Budget) -> int | None:
    """Return the least first coordinate of an integer point."""
    system = System.of(forms, dimension)
    best = system and supremum(system.tableau(), negated(unit(dimension, 0)), budget)
    return best.point[1] // best.point[0] if best else None


def _batch(forms: list[Vector], dimension: int, shown: int, budget: Budget) -> list[Vector] | None:
    """Return the shown coordinates of the points of a polytope, or ``None`` if that takes too many steps."""
    outputs = identity(dimension + 1)[1 : shown + 1]
    while (system := System.of(forms, dimension)) is not None:
        budget.tick(10 + len(forms) * dimension)
        if not dimension:
            return [tuple([form[0] for form in outputs])]
        slab = system.thinnest()
        if slab and slab.low is not None and slab.low == slab.high:
            change = Substitution.onto(slab.direction, slab.low)
        else:
            lp = system.tableau()
            if not lp.feasible(budget):
                break
            box = axes(lp, dimension, budget)
            if size(box[0].values) != 1:
                return _walked(Walk(system, box), outputs, budget)
            change = Substitution.onto(box[0].direction, box[0].values.start)
        forms, outputs, dimension = change.of(system.forms()), change.of(outputs), dimension - 1
    return []


def _walked(walk: Walk, outputs: list[Vector], budget: Budget) -> list[Vector] | None:
    outputs, last = walk.change.of(outputs), len(walk.box) - 1
    points: list[Vector] = []
    for taken, step in enumerate(walk.steps(last, budget)):
        found = size(step.values) if len(step.prefix) == last else 0
        if taken + len(points) + found > BATCH_STEPS:
            return None
        if found:
            budget.tick(found)
            line = [(dot(form, (1, *step.prefix)), form[-1]) for form in outputs]
            points += [tuple([base + slope * y for base, slope in line]) for y in step.values]
    return points
