"""Mixed-integer points of partially open polyhedra, after Lenstra. It always ends."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import mul
from typing import NamedTuple, Union

from ..tuning.kernel import MANY_INTEGERS, MOST_NODES, NODES_FOR_EACH
from .budget import Budget
from .compiled import twinned
from .forms import Matrix, Vector, dot, image, mix, negated, primitive
from .lp import Tableau
from .shape import Unbounded, shape

# The middle of a set along a direction is found to so many bits after the point.
MIDDLE_BITS = 8


class Split(NamedTuple):
    """No point has ``direction . v <= k``, by ``low``, and none has more, by ``high``."""

    direction: Vector
    k: int
    low: Refutation
    high: Refutation


# ``None`` says that the LP is infeasible.
Refutation = Union[Split, None]  # noqa: UP007


class Found(NamedTuple):
    """A point with its integer coordinates integral."""

    point: Vector


class _Undecided(Exception):
    """Plain branching has used its few nodes."""


@twinned
def find_point(lp: Tableau, budget: Budget) -> Vector | None:
    """Return a mixed-integer point of ``lp``, or ``None``."""
    outcome = solve(lp, budget)
    return outcome.point if isinstance(outcome, Found) else None


@twinned
def integer_point(A: Matrix, b: Sequence[int], n: int, budget: Budget) -> Vector | None:
    """Return an ``x`` in Z^n with ``A x <= b``, or ``None``."""
    point = find_point(Tableau([True] * n, [((v, *negated(a)), False) for a, v in zip(A, b)]), budget)
    return None if point is None else tuple([x // point[0] for x in point[1:]])


@twinned
def solve(lp: Tableau, budget: Budget) -> Found | Refutation:
    """Return a mixed-integer point of ``lp``, or a tree of splits that shows there is none.

    Rounding, or a few nodes of branch and bound on the kept directions, settle most calls.
    """
    if not lp.feasible(budget):
        return None
    if is_integral(lp):
        return Found(lp.point())
    point, stuck = _rounded(lp, lp.scale, lp.values, sum(lp.integer) > MANY_INTEGERS, budget)
    if not stuck:
        return Found(point)
    return _lazily(lp, stuck[-1:], budget) if sum(lp.integer) > MANY_INTEGERS else _search(lp, budget)


def _search(lp: Tableau, budget: Budget) -> Found | Refutation:
    """Try plain branching, which may never end, for a few nodes; then Lenstra's slices, which do."""
    directions = lp.directions or [form for form, z in zip(lp.forms, lp.integer) if z]
    nodes = min(NODES_FOR_EACH * (len(directions) + 1), MOST_NODES)
    try:
        return _branch(lp, directions, iter(range(nodes)), budget)
    except _Undecided:
        return _slice(lp, directions, [], budget)


def _lazily(lp: Tableau, enforced: list[int], budget: Budget) -> Found | Refutation:
    """Demand integrality of more and more variables, until rounding takes care of the others.

    A refutation with fewer integer variables is one for all. Their number about doubles each round.
    """
    while 2 * len(enforced) < sum(lp.integer):
        outcome = _search(lp.relaxed([j in enforced for j in range(len(lp.integer))]), budget)
        if not isinstance(outcome, Found):
            return outcome
        D, *v = outcome.point
        point, stuck = _rounded(lp, D, list(image(lp.forms, v)), True, budget)
        if not stuck:
            return Found(point)
        budget.tick(len(lp.forms) * len(v) // 10)
        enforced = enforced + stuck[-len(enforced) :]
    return _search(lp, budget)


@twinned
def is_integral(lp: Tableau) -> bool:
    """Return whether the current point is integral where it must be."""
    D = lp.scale
    return D == 1 or not any([v % D for v, z in zip(lp.values, lp.integer) if z])


def _rounded(lp: Tableau, D: int, values: list[int], thorough: bool, budget: Budget) -> tuple[Vector, list[int]]:
    """Round each integer variable that can move alone. Return the point, and the first or all that cannot."""
    stuck = []
    for j, z in enumerate(lp.integer):
        if z and (rest := values[j] % D):
            budget.tick(0)
            for step in (D - rest, -rest):
                moved = [v + step * form[j] for v, form in zip(values, lp.forms)]
                if lp.admits(moved, D):
                    values = moved
                    break
            else:
                stuck.append(j)
                if not thorough:
                    break
    return (D, *values[: len(lp.integer)]), stuck


def _branch(lp: Tableau, directions: list[Vector], nodes: Iterator[int], budget: Budget) -> Found | Refutation:
    """Split on the first direction that is fractional, the nearer side first. Each split takes one of ``nodes``."""
    if not lp.feasible(budget):
        return None
    for c in directions:
        k, rest = divmod(sum(map(mul, c, lp.values)), lp.scale)
        if rest:
            break
    else:
        return Found(lp.point())
    if next(nodes, None) is None:
        raise _Undecided
    budget.tick(15)
    sides: dict[int, Refutation] = {}
    for sign in (1, -1) if 2 * rest > lp.scale else (-1, 1):
        side = lp.copy()
        r, factor = side.row(c)
        side.bound(r, sign * factor, k + 1 if sign > 0 else -k)
        outcome = _branch(side, directions, nodes, budget)
        if isinstance(outcome, Found):
            return outcome
        sides[sign] = outcome
    return Split(c, k, sides[-1], sides[1])


def _slice(lp: Tableau, directions: list[Vector], unbounded: list[Unbounded], budget: Budget) -> Found | Refutation:
    """Walk the hyperplanes of a flat direction from the middle outwards.

    ``directions``, those of ``unbounded`` and the ones already fixed form a basis. A set that
    is wide in its flattest direction has a point near the middle, so the walk is short.
    """
    if not lp.feasible(budget):
        return None
    if is_integral(lp):
        return Found(lp.point())
    points = [lp.point()]
    if len(directions) > 1:
        directions, more, points = shape(lp, directions, budget)
        if not unbounded and len(directions) + len(more) == sum(lp.integer):
            lp.directions = directions + [c for c, _ in reversed(more)]
        unbounded = unbounded + more
    if not directions:
        return Found(_along_rays(lp.point(), unbounded))
    c = directions[0]
    middle = sum([(dot(c, p[1:]) << MIDDLE_BITS) // p[0] for p in points]) // len(points)
    start = middle >> MIDDLE_BITS
    # Per side: what is left of the set, and the refutations of the hyperplanes that were passed.
    left = {1: lp.copy(), -1: lp.copy()}
    passed: dict[int, list[Refutation]] = {1: [], -1: []}
    while left:
        for sign in (1, -1) if middle >> (MIDDLE_BITS - 1) & 1 else (-1, 1):
            if sign not in left:
                continue
            budget.tick(20)
            side = left[sign]
            r, factor = side.row(c)
            k = start + (sign > 0) + sign * len(passed[sign])
            side.bound(r, sign * factor, sign * k)
            if not side.feasible(budget):
                del left[sign]
                continue
            plane = side.copy()
            plane.fix(r, factor * k)
            outcome = _slice(plane, directions[1:], unbounded, budget)
            if isinstance(outcome, Found):
                return outcome
            passed[sign].append(outcome)
    low = high = None
    for j, refutation in reversed(list(enumerate(passed[1]))):
        high = Split(c, start + 1 + j, refutation, high)
    for j, refutation in reversed(list(enumerate(passed[-1]))):
        low = Split(c, start - 1 - j, low, refutation)
    return Split(c, start, low, high)


def _along_rays(point: Vector, unbounded: list[Unbounded]) -> Vector:
    """Make the unbounded directions integral, the last first: an earlier ray leaves it alone."""
    for c, ray in reversed(unbounded):
        speed, value = dot(c, ray[1:]), dot(c, point[1:])
        distance = (-value if speed > 0 else value) % point[0]
        point = primitive(mix(abs(speed), point, distance, ray))
    return point
