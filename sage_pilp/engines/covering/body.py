"""Recognise a sentence that asks whether the lattice translates of a body cover the space.

That is so if the parameters are real, and the right-hand side is ``A u + room + size * growth``, where
``u`` and ``size`` are affine in the parameters and independent, ``growth > 0``, and ``A x <= 1`` is
bounded. The ``size`` may be absent. Adding a lattice point to ``u`` changes nothing, so it is
enough to look at the ``u`` in a *brick*: a parallelepiped whose translates tile the space.
"""

from __future__ import annotations

from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

from ...kernel.budget import Budget
from ...kernel.forms import (
    Matrix,
    Vector,
    combination,
    dot,
    identity,
    image,
    mix,
    negated,
    oriented,
    primitive,
)
from ...kernel.lattice import adjugate, independent, lll
from ...kernel.lp import Tableau
from ...model.normal_form import NormalForm, mean
from ...tuning.covering import BRICK_STEPS, MOST_ROWS, WIDTH_STEPS
from .cells import Cell

# What the compiled search needs, so that its integers cannot overflow: see ``farkas.h``.
MOST_VARIABLES = 32
ENTRY_BITS = 24
BOUND_BITS = 58
# On a coarser grid, rounding would leave slivers that floats can see.
LEAST_GRID_BITS = 24
# A row that grows faster than this is out of a word's reach at once. Much more would not fit a float.
MOST_GROWTH = Fraction(1 << 64)


class Grid(NamedTuple):
    """Rooms in machine words: ``inner[i] <= scale * room[i] <= outer[i]``, with equality if their size allows it."""

    scale: int
    inner: list[int]
    outer: list[int]


class Rooms(NamedTuple):
    """The body of one size is ``den * A z <= scaled``. ``grid`` is ``None`` if it is too large for machine words."""

    den: int
    scaled: list[int]
    grid: Grid | None


class Body(NamedTuple):
    """The system ``rows z <= rows u + (room + size * growth) / den``, where ``x = z . basis``.

    ``shift`` holds ``den * u`` as forms in the parameters, and ``size`` is a linear form in them. If it is
    ``None``, the size is 0, and ``growth`` only serves to compare holes. A ``symmetric`` body is its own negative.

    Row ``i`` is side ``sides[i]`` of the primitive ``forms``. The first ``n`` of these are triangular, and the
    brick is ``|forms[j] . u| <= forms[j][j] / 2``. On it no coordinate exceeds ``radius``, and row ``i`` is at
    most about ``reach[i]``.
    """

    n: int
    rows: list[Vector]
    room: list[int]
    growth: list[int]
    den: int
    basis: list[Vector]
    shift: list[Vector]
    size: Vector | None
    symmetric: bool
    forms: list[Vector]
    sides: list[int]
    radius: int
    reach: list[int]

    def side(self, side: int) -> Vector:
        """Return a side as a linear form."""
        return negated(self.forms[side // 2]) if side % 2 else self.forms[side // 2]

    def brick(self, halved: bool) -> Cell:
        """Return the brick, or the half of it on which the last coordinate is not negative."""
        bounds: list[int | None] = [-self.forms[side // 2][side // 2] for side in range(2 * self.n)]
        if halved:
            bounds[-2] = 0
        return Cell(2, (*bounds, *[None] * (2 * len(self.forms) - len(bounds))))

    def rooms(self, size: Fraction) -> Rooms:
        """Return the body of a size."""
        p, q = size.numerator, size.denominator
        scaled = [q * c + p * b for c, b in zip(self.room, self.growth)] if p else self.room
        g = gcd(q * self.den, *scaled)
        den, scaled = q * self.den // g, [x // g for x in scaled]
        largest = max(map(abs, scaled)) // den + 1 + max([sum(map(abs, form)) for form in self.forms]) * self.radius
        bits = BOUND_BITS - (2 * largest).bit_length()
        if bits < LEAST_GRID_BITS:
            return Rooms(den, scaled, None)
        spare = bits - den.bit_length()
        scale = den << spare if spare > 0 else 1 << bits
        inner, outer = [x * scale // den for x in scaled], [-(-x * scale // den) for x in scaled]
        return Rooms(den, scaled, Grid(scale, inner, outer))

    def relative_growth(self) -> list[float]:
        """Return the growth, scaled so that one unit of it holds about the brick. It only guides the climbs."""
        factor = max([Fraction(x, b) for x, b in zip(self.reach, self.growth)])
        return [float(min(b * factor, MOST_GROWTH)) for b in self.growth]


class _Split(NamedTuple):
    """Right-hand sides as ``(A shift + rest) / den``, with a form in the parameters for each entry."""

    shift: list[Vector]
    rest: list[Vector]
    den: int

    def moved(self, A: Matrix, by: list[Vector], den: int) -> _Split:
        """Add the forms ``by / den`` to the shift."""
        rest = [mix(den, form, -1, combination(a, by)) for a, form in zip(A, self.rest)]
        return _Split([mix(den, form, 1, more) for form, more in zip(self.shift, by)], rest, self.den * den)


def body_of(sentence: NormalForm, budget: Budget) -> Body | None:
    """Return the body of a sentence, if it has one that the search can take."""
    n, A, integer = sentence.n, sentence.A, sentence.domain.integer
    if any(integer) or not 1 < n <= min(len(integer), MOST_VARIABLES) or not n < len(A) <= MOST_ROWS:
        return None
    budget.tick(len(A) * n * len(integer))
    split, symmetric = _split(sentence, budget)
    size = next((oriented(primitive(form[1:])) for form in split.rest if any(form[1:])), None)
    linear = [form[1:] for form in split.shift]
    if size is None:
        shape = [form[0] for form in split.rest]
    else:
        j = next(j for j, x in enumerate(size) if x)
        shape = [form[1 + j] // size[j] for form in split.rest]
        if any(form[1:] != mix(b, size, 0, ()) for form, b in zip(split.rest, shape)):
            return None
        if not _has_interior(A, shape, budget):
            size, shape = negated(size), list(negated(shape))
        linear.append(size)
    if len(independent(linear, budget)) < len(linear):
        return None
    if symmetric:
        widths = shape
    elif measured := _measured(A, shape, budget):
        widths = measured.widths
        if size is not None:
            den, *centre = measured.centre
            split = split.moved(A, [mix(x, (0, *size), 0, ()) for x in centre], den)
            shape = [den * b - dot(a, centre) for a, b in zip(A, shape)]
    else:
        return None
    if min(widths) <= 0:
        return None
    return _in_brick(A, split, size, widths if size is None else shape, widths, symmetric, budget)


def _split(sentence: NormalForm, budget: Budget) -> tuple[_Split, bool]:
    """Take a shift out of the right-hand sides, and say whether what is left is symmetric.

    If a body is symmetric, two opposite rows differ by twice the row at its centre. So ``n`` such pairs give
    the centre. Otherwise any ``n`` rows may be given no rest.
    """
    A, den = sentence.A, lcm(*[q for q, _ in sentence.rhs])
    rhs = [form if q == den else mix(den // q, form, 0, ()) for q, form in sentence.rhs]
    chosen, number = independent(A, budget), {a: i for i, a in enumerate(A)}
    det, columns = adjugate([A[i] for i in chosen], budget)
    paired = all([negated(a) in number for a in A])
    targets = [mix(1, rhs[i], -1, rhs[number[negated(A[i])]]) if paired else rhs[i] for i in chosen]
    shift = [combination(row, targets) for row in zip(*columns)]
    scale = 2 * det if paired else det
    g = gcd(scale, *[x for form in shift for x in form])
    split = _Split([()] * len(shift), rhs, den).moved(A, [tuple([x // g for x in form]) for form in shift], scale // g)
    halves = set(zip(A, split.rest))
    return split, paired and all([(negated(a), form) in halves for a, form in halves])


def _has_interior(A: Matrix, b: list[int], budget: Budget) -> bool:
    rows = [((x, *negated(a)), True) for a, x in zip(A, b)]
    return min(b) > 0 or Tableau([False] * len(A[0]), rows).feasible(budget)


class _Measures(NamedTuple):
    """The widths of a polytope along its rows, up to a factor; and a point well inside it with a small denominator."""

    widths: list[int]
    centre: Vector


def _measured(A: Matrix, b: list[int], budget: Budget) -> _Measures | None:
    """Measure ``A x <= b``, unless it is unbounded or has no interior."""
    lp, lowest = Tableau([False] * len(A[0]), [((x, *negated(a)), False) for a, x in zip(A, b)]), []
    if not lp.feasible(budget):
        return None
    for a in A:
        if lp.climb(negated(a), budget):
            return None
        lowest.append(lp.point())
    widths = [Fraction(x * p[0] - dot(a, p[1:]), p[0]) for a, x, p in zip(A, b, lowest)]
    if not min(widths):
        return None
    # In the mean of these points, each row has a slack of at least its width over their number.
    D, *exact = mean(lowest)
    den, least = 1, min(widths)
    while True:
        budget.tick(len(A) * len(exact))
        centre = [(2 * x * den + D) // (2 * D) for x in exact]
        if all([2 * len(A) * (x * den - dot(a, centre)) >= den * w for a, x, w in zip(A, b, widths)]):
            return _Measures([round(WIDTH_STEPS * w / least) for w in widths], (den, *centre))
        den *= 2


def _in_brick(
    A: Matrix, split: _Split, size: Vector | None, growth: list[int], widths: list[int], symmetric: bool, budget: Budget
) -> Body | None:
    """Pass to a basis that is reduced for the norm in which the body is round, and take its Gram-Schmidt brick."""
    n, widest = len(A[0]), WIDTH_STEPS * max(widths)
    kept = [(a, widest // w) for a, w in zip(A, widths) if not symmetric or a > negated(a)]
    columns = [tuple([a[j] * weight for a, weight in kept]) for j in range(n)]
    basis, rows, shift = lll(columns, budget), list(A), split.shift
    if basis != identity(n):
        rows, columns = [image(basis, a) for a in A], [combination(v, columns) for v in basis]
        shift = [combination(column, shift) for column in adjugate(basis, budget)[1]]
    if max([abs(x) for a in rows for x in a]) >> ENTRY_BITS:
        return None
    leaning = _leaning(columns)
    forms = [primitive(row) for row in leaning]
    number = {form: r for r, form in enumerate(forms)}
    sides = [2 * number.setdefault(oriented(a), len(number)) + (a < (0,) * n) for a in rows]
    # A coordinate is at most a half, plus what its face leans along the later ones.
    radii: list[int] = []
    for row in reversed(leaning):
        radii.append(2 + dot(map(abs, reversed(row)), radii) // BRICK_STEPS)
    room, reach = [form[0] for form in split.rest], [(sum(map(abs, a)) + 1) // 2 for a in rows]
    den = split.den
    return Body(n, rows, room, growth, den, basis, shift, size, symmetric, list(number), sides, max(radii), reach)


def _leaning(vectors: Matrix) -> list[Vector]:
    """Return the Gram-Schmidt coordinates of a reduced basis, in steps of ``1 / BRICK_STEPS``.

    Row ``j`` has the part of each vector along the ``j``-th orthogonal one. Any triangular rows with
    this diagonal give a brick that tiles.
    """
    n, rows, previous = len(vectors), [], 1
    gram = [image(vectors, v) for v in vectors]
    for j in range(n):
        top = gram[j]
        rows.append(tuple([(2 * BRICK_STEPS * x + top[j]) // (2 * top[j]) for x in top]))
        gram[j + 1 :] = [
            tuple([(top[j] * x - row[j] * y) // previous for x, y in zip(row, top)]) for row in gram[j + 1 :]
        ]
        previous = top[j]
    return rows
