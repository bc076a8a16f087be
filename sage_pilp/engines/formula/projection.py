"""Take the easy unknowns out of one system, and leave conditions and small integer systems for the engines."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

from ...kernel.budget import Budget
from ...kernel.forms import Vector, combination, dot, image, mix, negated, padded, primitive, unit
from ...kernel.lattice import adjugate, complete, independent, lll
from ...model.constraints import Constraint, Quotient, irredundant
from ...model.normal_form import reduced_columns
from ...model.problem import Number
from ...tuning import formulas as tuning
from .floors import split_floor


class Inequality(NamedTuple):
    """``a . y <= form / den``, or ``<``, for unknowns ``y`` and a form in the parameters."""

    a: Vector
    den: int
    form: Vector
    strict: bool


class System(NamedTuple):
    """``A y <= rhs`` in ``n`` integer unknowns. If ``bounded``, the right-hand sides are, whatever the parameters."""

    A: tuple[Vector, ...]
    n: int
    rhs: list[Quotient]
    bounded: bool


class Substitution(NamedTuple):
    """The unknowns were replaced by ``offset + y . basis``, where ``offset`` holds an integral form for each."""

    offset: list[Vector]
    basis: list[Vector]


class Elimination(NamedTuple):
    """An unknown was taken out, since some value between these bounds will do."""

    column: int
    integer: bool
    lower: list[Inequality]
    upper: list[Inequality]


class Projection(NamedTuple):
    """A system has a solution if all ``conditions`` hold and all ``systems`` have one; if ``exact``, only then.

    The forms are in the parameters, followed by a variable for each of the ``floors``. Undoing the
    ``history``, from solutions of the systems laid end to end, gives a solution.
    """

    floors: list[Quotient]
    conditions: list[Constraint]
    systems: list[System]
    history: list[Substitution | Elimination]
    exact: bool


class Solution(NamedTuple):
    """Values of the parameters and of the unknowns at which a system holds."""

    parameters: Sequence[Number]
    unknowns: Sequence[Number]


def project(
    rows: Iterable[Inequality],
    unknowns: list[bool],
    parameters: list[bool],
    at: Solution | None,
    centred: bool,
    budget: Budget,
) -> Projection | None:
    """Project a system, given which of its unknowns and parameters are integers.

    Where the exact result would be too large, keep just a part that holds the solution ``at``;
    without one, return ``None``. If ``centred``, a system that the parameters only translate gets its
    origin at the floor of that translation.
    """
    state = _Projecting(rows, unknowns, parameters, at, budget)
    while not all(state.integer):
        if not state.eliminate_real():
            return None
    while state.integer and (state.solve_equation() or state.eliminate_integer() or state.drop_kernel()):
        pass
    systems = state.systems(centred)
    return Projection(list(state.floors), list(state.conditions), systems, state.history, state.exact)


class _Projecting:
    """A system on its way. Its left sides are primitive and non-zero, and no row is plainly implied by another."""

    def __init__(
        self, rows: Iterable[Inequality], integer: list[bool], kinds: list[bool], at: Solution | None, budget: Budget
    ) -> None:
        self.integer, self.kinds, self.at, self.budget = list(integer), list(kinds), at, budget
        self.floors: dict[Quotient, int] = {}
        self.conditions: dict[Constraint, None] = {}
        self.history: list[Substitution | Elimination] = []
        self.exact = True
        self.rows: list[Inequality] = []
        self.keep(rows)

    def keep(self, rows: Iterable[Inequality]) -> None:
        """Make these the rows. Of those that differ in their constant alone, the tightest stays."""
        best: dict[tuple[Vector, int, Vector], Inequality] = {}
        for row in rows:
            self.budget.tick(6 + len(row.a) // 8)
            if not any(row.a):
                if any(row.form[1:]) or row.form[0] < row.strict:
                    self.conditions[primitive(row.form), row.strict] = None
                continue
            row = self.normalised(row)
            g = gcd(row.den, *row.form[1:])
            key = row.a, row.den // g, tuple([x // g for x in row.form[1:]])
            old = best.get(key)
            if old is None or (row.form[0] * old.den, old.strict) < (old.form[0] * row.den, row.strict):
                best[key] = row
        self.rows = list(best.values())

    def normalised(self, row: Inequality) -> Inequality:
        """Scale a row, and round it if it has integers alone."""
        a, den, form, strict = row
        g = gcd(*a)
        if g > 1:
            a, den = tuple([x // g for x in a]), den * g
        length = len(form)
        while length > 1 and not form[length - 1]:
            length -= 1
        constant, linear = form[0], form[1:length]
        g = gcd(den, *linear)
        if self.is_discrete(form) and all([z for x, z in zip(a, self.integer) if x]):
            constant, strict = constant - strict, False
        else:
            g = gcd(g, constant)
        return Inequality(a, den // g, (constant // g, *[x // g for x in linear]), strict)

    def is_discrete(self, form: Vector) -> bool:
        """Return whether a form has integer parameters alone."""
        return all([z for x, z in zip(form[1:], self.kinds) if x])

    def is_whole(self, row: Inequality) -> bool:
        """Return whether a row is weak, with an integer on its right."""
        return row.den == 1 and not row.strict and self.is_discrete(row.form)

    def floor(self, quotient: Quotient) -> Vector:
        """Return an integral form for the floor of a quotient."""
        whole, rest = split_floor(quotient, self.kinds)
        if rest is None:
            return whole
        if rest not in self.floors:
            self.kinds.append(True)
            self.floors[rest] = len(self.kinds)
        return mix(1, whole, 1, unit(self.floors[rest] + 1, self.floors[rest]))

    def rounded(self, row: Inequality) -> Inequality:
        """Return a row on integer unknowns with its right side rounded: ``a y < t`` is ``a y <= ceil(t) - 1``."""
        if row.strict:
            return Inequality(row.a, 1, mix(-1, self.floor((row.den, negated(row.form))), -1, (1,)), False)
        return Inequality(row.a, 1, self.floor((row.den, row.form)), False)

    def bounds(self, j: int) -> tuple[list[Inequality], list[Inequality]]:
        """Return the rows that bound an unknown from below, and from above."""
        return [row for row in self.rows if row.a[j] < 0], [row for row in self.rows if row.a[j] > 0]

    def remove(self, step: Elimination, consequences: list[Inequality]) -> None:
        """Replace the rows of an unknown by some that do not have it."""
        j = step.column
        self.history.append(step)
        del self.integer[j]
        rows = [row for row in self.rows if not row.a[j]] + consequences
        self.keep([Inequality(a[:j] + a[j + 1 :], den, form, strict) for a, den, form, strict in rows])

    def eliminate_real(self) -> bool:
        """Take out a real unknown: by an equation, by Fourier and Motzkin, or by the bound that is tight."""
        self.budget.tick(len(self.rows) * len(self.integer) // 10)
        sides = {j: self.bounds(j) for j, z in enumerate(self.integer) if not z}
        equations = {j: pair for j, (lower, upper) in sides.items() if (pair := _equation(lower, upper))}
        j = next(iter(equations)) if equations else min(sides, key=lambda j: len(sides[j][0]) * len(sides[j][1]))
        lower, upper = sides[j]
        if equations:
            low, high = equations[j]
            rows = [_cancelled(row, high, j) for row in lower] + [_cancelled(low, row, j) for row in upper]
            lower, upper = [low], [high]
        elif len(lower) * len(upper) <= tuning.MOST_REAL_PAIRS:
            rows = [_cancelled(low, high, j) for low in lower for high in upper]
        elif self.at is not None:
            rows, self.exact = _at_tightest(lower, upper, j, self.at), False
        else:
            return False
        self.remove(Elimination(j, False, lower, upper), rows)
        if self.at is not None:
            self.at = self.at._replace(unknowns=[x for k, x in enumerate(self.at.unknowns) if k != j])
        if len(self.rows) > tuning.MANY_ROWS and not all(self.integer):
            self.drop_implied()
        return True

    def drop_implied(self) -> None:
        """Drop the rows that the others imply over the reals, before they breed."""
        length = 1 + len(self.kinds)
        rows = {((*padded(r.form, length), *[-r.den * x for x in r.a]), r.strict): r for r in self.rows}
        self.rows = [rows[c] for c in irredundant(list(rows), len(self.kinds) + len(self.integer), self.budget)]

    def substitute(self, offset: list[Vector], basis: list[Vector]) -> None:
        """Put ``offset + y . basis`` in the place of the unknowns, which are all integers."""
        self.history.append(Substitution(offset, basis))
        self.integer = [True] * len(basis)
        self.keep([_substituted(row, offset, basis) for row in self.rows])

    def solve_equation(self) -> bool:
        """If two opposite rows leave room for one integer at most, let ``a . y`` be that integer."""
        by_side: dict[Vector, list[Inequality]] = {}
        for row in self.rows:
            for other in by_side.get(negated(row.a), ()):
                width = _width(row, other)
                if width is not None and (width < 1 or (width == 1 and (row.strict or other.strict))):
                    row = other if row.strict else row
                    particular, *kernel = complete(row.a, self.budget)[0]
                    if max(map(abs, row.a)) > tuning.LONG_COEFFICIENT:
                        kernel = [combination(t, kernel) for t in lll(kernel, self.budget)]
                    value = self.rounded(row).form
                    self.substitute([mix(p, value, 0, ()) for p in particular], kernel)
                    return True
            by_side.setdefault(row.a, []).append(row)
        return False

    def eliminate_integer(self) -> bool:
        """Take out an integer unknown for which Fourier and Motzkin are exact, and add few rows.

        An integer lies between all bounds if one lies between each lower and each upper one. If one of
        the two is an integer itself, which it is once rounded if its coefficient is 1, that just says
        that the lower is at most the upper.
        """
        for j in range(len(self.integer)):
            self.budget.tick(len(self.rows))
            lower, upper = self.bounds(j)
            alone = all([sum(map(bool, row.a)) == 1 for row in lower + upper])
            most = tuning.MOST_CONDITIONS if alone else len(lower) + len(upper)
            if len(lower) * len(upper) > most + min(len(lower), len(upper)):
                continue
            pairs = [(low, high) for low in lower for high in upper if not self.is_wide(low, high, j)]
            if len(pairs) <= most and all([low.a[j] == -1 or high.a[j] == 1 for low, high in pairs]):
                self.remove(Elimination(j, True, lower, upper), [self.integer_between(*pair, j) for pair in pairs])
                return True
        return False

    def is_wide(self, low: Inequality, high: Inequality, j: int) -> bool:
        """Return whether two rows bound a strip that every line along unknown ``j`` meets in an integer point."""
        if low.a[j] != -high.a[j] or low.a != negated(high.a) or (width := _width(low, high)) is None:
            return False
        if self.is_whole(low) and self.is_whole(high):
            return width + 1 >= high.a[j]
        return width > high.a[j] or (width == high.a[j] and not (low.strict and high.strict))

    def integer_between(self, low: Inequality, high: Inequality, j: int) -> Inequality:
        """Return the row that says that an integer lies between two bounds, of which one has coefficient 1."""
        if low.a[j] == -1 and (high.a[j] != 1 or not self.is_whole(high)):
            return _cancelled(self.rounded(low), high, j)
        return _cancelled(low, self.rounded(high), j)

    def drop_kernel(self) -> bool:
        """If the columns are dependent, pass to a reduced basis of the lattice that they span."""
        A, n = [row.a for row in self.rows], len(self.integer)
        if len(independent(A, self.budget)) == n:
            return False
        self.substitute([(0,)] * n, reduced_columns(A, n, self.budget)[0])
        return True

    def systems(self, centred: bool) -> list[System]:
        """Return the parts that share no unknown, each in a reduced basis."""
        n = len(self.integer)
        offset: list[Vector] = [(0,)] * n
        systems, bases = [], []
        for columns in _components(self.rows, n):
            units = [unit(n, j) for j in columns]
            rows = [row._replace(a=a) for row in self.rows if any(a := image(units, row.a))]
            centre = _translation(rows, self.budget) if centred else None
            origin: list[Vector] = [self.floor(x) for x in centre] if centre else [(0,)] * len(columns)
            basis = reduced_columns([row.a for row in rows], len(columns), self.budget)[0]
            rows = [self.rounded(row) if row.strict else row for row in [_substituted(r, origin, basis) for r in rows]]
            rhs = [(row.den, row.form) for row in rows]
            systems.append(System(tuple([row.a for row in rows]), len(columns), rhs, centre is not None))
            bases += [combination(v, units) for v in basis]
            for j, form in zip(columns, origin):
                offset[j] = form
        if n:
            self.history.append(Substitution(offset, bases))
        return systems


def _cancelled(low: Inequality, high: Inequality, j: int) -> Inequality:
    """Return the positive combination of two rows in which unknown ``j`` cancels."""
    p, q = high.a[j], -low.a[j]
    form = mix(p * high.den, low.form, q * low.den, high.form)
    return Inequality(mix(p, low.a, q, high.a), low.den * high.den, form, low.strict or high.strict)


def _substituted(row: Inequality, offset: list[Vector], basis: list[Vector]) -> Inequality:
    form = row.form
    for k, x in zip(row.a, offset):
        if k and any(x):
            form = mix(1, form, -row.den * k, x)
    return Inequality(image(basis, row.a), row.den, form, row.strict)


def _width(row: Inequality, opposite: Inequality) -> Number | None:
    """Return the sum of two right-hand sides, if it is constant."""
    constant, *linear = mix(opposite.den, row.form, row.den, opposite.form)
    den = row.den * opposite.den
    return None if any(linear) else Fraction(constant, den) if den > 1 else constant


def _equation(lower: list[Inequality], upper: list[Inequality]) -> tuple[Inequality, Inequality] | None:
    """Return two weak rows that are each other's negatives, if there are any."""
    highs = set(upper)
    for low in lower:
        if not low.strict and (high := Inequality(negated(low.a), low.den, negated(low.form), False)) in highs:
            return low, high
    return None


def _at_tightest(lower: list[Inequality], upper: list[Inequality], j: int, at: Solution) -> list[Inequality]:
    """Return rows that make the lower bound that is greatest at a solution stay so, and below the upper ones."""

    def room(row: Inequality) -> tuple[Fraction, bool]:
        slack = Fraction(dot(row.form, (1, *at.parameters)), row.den) - dot(row.a, at.unknowns)
        return slack / -row.a[j], not row.strict

    tight = min(lower, key=room)
    reverse = Inequality(negated(tight.a), tight.den, negated(tight.form), False)
    rows = [_cancelled(low._replace(strict=low.strict and not tight.strict), reverse, j) for low in lower]
    return rows + [_cancelled(tight, high, j) for high in upper]


def _components(rows: list[Inequality], n: int) -> list[list[int]]:
    """Group the unknowns so that no row has members of two groups."""
    groups = [{j} for j in range(n)]
    for row in rows:
        support = {j for j, x in enumerate(row.a) if x}
        groups = [g for g in groups if not g & support] + [set().union(*[g for g in groups if g & support])]
    return sorted(map(sorted, groups))


def _translation(rows: list[Inequality], budget: Budget) -> list[Quotient] | None:
    """If the parameters only translate the polyhedron, return the vector by which they do."""
    common = lcm(*[row.den for row in rows])
    length = max([len(row.form) for row in rows])
    moves = [padded((0, *[x * (common // row.den) for x in row.form[1:]]), length) for row in rows]
    chosen = independent([row.a for row in rows], budget)
    D, inverse = adjugate([rows[i].a for i in chosen], budget)
    centre = [combination(factors, [moves[i] for i in chosen]) for factors in zip(*inverse)]
    if any(combination(row.a, centre) != mix(D, move, 0, ()) for row, move in zip(rows, moves)):
        return None
    return [(D * common, form) for form in centre]
