"""An exact simplex tableau for partially open polyhedra that is cheap to copy and tighten.

A search solves many LPs that differ in one bound, and needs the Farkas multipliers of the
empty ones. PPL's solver can neither be copied nor give multipliers, hence this one.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import gcd
from operator import mul

from .budget import Budget
from .forms import Vector, identity, padded

# ``(p, q, p0, q0, strict)``: the bound is p0/q0, and the simplex method uses p/q.
Bound = tuple[int, int, int, int, bool]
# ``(row, sign, multiplier)``; sign 1 is the row's lower bound and -1 its upper one.
Conflict = list[tuple[int, int, Fraction]]


class Tableau:
    """Bounds on primitive linear forms ("rows") in real and integer variables.

    The first rows are the variables. ``basis`` names as many independent rows as there are
    variables; ``columns[j]`` holds the values of all rows along the line on which
    ``basis[j]`` grows and the other basic rows stand still; ``values`` over ``scale`` are
    their values at the current point. Those lists are replaced and never changed, so a copy
    shares them.

    A bound on a form in integer variables alone is rounded. Any other strict bound is moved
    inwards by a small rational. A point that is found is therefore a true point; and a
    contradiction counts only if it holds for the bounds as they were given, else the
    rational shrinks. ``fineness`` is its reciprocal.

    Integrality is not otherwise enforced: see :mod:`.mip`, which keeps its reduced basis in
    ``directions``.
    """

    __slots__ = (
        "basis", "columns", "directions", "empty", "fineness", "forms", "index",
        "integer", "integral", "lower", "scale", "upper", "values",
    )  # fmt: skip

    def __init__(
        self, integer: Sequence[bool], constraints: Iterable[tuple[Vector, bool]] = (), fineness: int = 1 << 20
    ) -> None:
        d = len(integer)
        self.integer = tuple(integer)
        self.forms = identity(d)
        self.index = {form: r for r, form in enumerate(self.forms)}
        self.integral = list(integer)
        self.lower: list[Bound | None] = [None] * d
        self.upper: list[Bound | None] = [None] * d
        self.basis = list(range(d))
        self.columns = [list(form) for form in self.forms]
        self.values = [0] * d
        self.scale = 1
        self.fineness = fineness
        # Once the set is known to be empty: the row that shows it, and the side that it misses.
        self.empty: tuple[int, int] | None = None
        self.directions: list[Vector] | None = None
        for form, strict in constraints:
            self.add(form, strict)

    def copy(self) -> Tableau:
        """Return an independent tableau at the same basis."""
        new = Tableau.__new__(Tableau)
        new.integer, new.forms, new.index, new.integral = self.integer, self.forms, self.index, self.integral
        new.lower, new.upper, new.basis, new.columns = self.lower[:], self.upper[:], self.basis[:], self.columns[:]
        new.values, new.scale, new.fineness = self.values, self.scale, self.fineness
        new.empty, new.directions = self.empty, self.directions
        return new

    def closure(self) -> Tableau:
        """Return a copy of a non-empty set with no bound strict."""
        new = self.copy()
        new.lower = [(b[2], b[3], b[2], b[3], False) if b and b[4] else b for b in self.lower]
        new.upper = [(b[2], b[3], b[2], b[3], False) if b and b[4] else b for b in self.upper]
        return new

    def extended(self, integer: Sequence[bool]) -> Tableau:
        """Return a copy with more variables, all free. The numbers of other rows shift."""
        new, d, k = self.copy(), len(self.integer), len(integer)
        zeros, units = [0] * k, identity(d + k)[d:]
        new.integer = (*self.integer, *integer)
        new.forms = [(*form, *zeros) for form in self.forms]
        new.forms[d:d] = units
        new.index = {form: r for r, form in enumerate(new.forms)}
        new.integral = [*new.integer, *self.integral[d:]]
        new.lower[d:d] = new.upper[d:d] = [None] * k
        new.basis = [r if r < d else r + k for r in self.basis] + list(range(d, d + k))
        new.columns = [column[:d] + zeros + column[d:] for column in self.columns]
        new.columns += [list(padded(form, len(new.forms))) for form in units]
        new.values = self.values[:d] + zeros + self.values[d:]
        if self.empty and self.empty[0] >= d:
            new.empty = (self.empty[0] + k, self.empty[1])
        if self.directions is not None:
            new.directions = [(*c, *zeros) for c in self.directions] + [c for c, z in zip(units, integer) if z]
        return new

    def row(self, linear: Vector) -> tuple[int, int]:
        """Return ``(r, k)`` such that ``linear`` is ``k`` times row ``r``; ``(-1, 0)`` for zero."""
        k = gcd(*linear)
        if not k:
            return -1, 0
        if next(filter(None, linear)) < 0:
            k = -k
        form = linear if k == 1 else tuple([a // k for a in linear])
        if len(form) < len(self.integer):
            form = padded(form, len(self.integer))
        r = self.index.get(form)
        if r is None:
            r = len(self.forms)
            self.forms = [*self.forms, form]
            self.index = {**self.index, form: r}
            self.integral = [*self.integral, all([z for a, z in zip(form, self.integer) if a])]
            self.lower.append(None)
            self.upper.append(None)
            self.columns = [[*column, sum(map(mul, form, column))] for column in self.columns]
            self.values = [*self.values, sum(map(mul, form, self.values))]
        return r, k

    def add(self, form: Vector, strict: bool = False) -> bool:
        """Demand that an affine form be non-negative, or positive. Return whether that is news."""
        r, k = self.row(form[1:])
        return self.bound(r, k, -form[0], strict)

    def bound(self, r: int, k: int, least: int, strict: bool = False) -> bool:
        """Demand ``k * row r >= least``, or ``>``. Return whether that is news."""
        if self.empty:
            return False
        if not k:
            if least > 0 or (strict and not least):
                self.empty = (-1, 0)
            return self.empty is not None
        if k > 0:
            sign, q, mine, other = 1, k, self.lower, self.upper[r]
        else:
            sign, q, mine, other = -1, -k, self.upper, self.lower[r]
        if self.integral[r]:
            least, q, strict = least // q + 1 if strict else -(-least // q), 1, False
        p = sign * least
        old = mine[r]
        if old:
            gain = sign * (p * old[3] - old[2] * q)
            if gain < 0 or (not gain and strict <= old[4]):
                return False
        new = mine[r] = (p * self.fineness + sign, q * self.fineness, p, q, True) if strict else (p, q, p, q, False)
        if other and sign * (new[0] * other[1] - other[0] * new[1]) > 0:
            room = sign * (other[2] * q - p * other[3])
            if room <= 0:
                self.empty = (r, 0)
                return True
            self._refine((q + other[3]) // room + 2)
            new = mine[r] or new
        if r in self.basis and sign * (self.values[r] * new[1] - new[0] * self.scale) < 0:
            self._move(self.columns[self.basis.index(r)], r, new)
        return True

    def fix(self, r: int, value: int) -> None:
        """Demand that row ``r`` equal ``value``."""
        self.bound(r, 1, value)
        self.bound(r, -1, -value)

    def point(self) -> Vector:
        """Return the current point."""
        return (self.scale, *self.values[: len(self.integer)])

    def admits(self, values: list[int], scale: int) -> bool:
        """Return whether ``values`` of the rows, over ``scale``, meet their bounds."""
        return not self._violated(values, scale, False)[1]

    def feasible(self, budget: Budget, objective: int = -1) -> bool:
        """Move to a point of the set, or return ``False`` if it has none.

        Each step takes a row that misses a bound into the basis, at that bound. At first it
        takes the worst such row, and moves the row ``objective``, or else all rows, as little as
        it can; later it follows Bland's rule, which cannot cycle.
        """
        patience = 6 * len(self.basis) + 10
        while not self.empty:
            r, sign = self._violated(self.values, self.scale, patience > 0)
            if not sign:
                return True
            j = self._leaving(r, sign, objective, patience > 0)
            patience -= 1
            if j >= 0:
                self._pivot(j, r, self._side(r, sign), budget)
            elif self._contradicts(r, sign):
                self.empty = (r, sign)
        return False

    def maximize(self, r: int, sign: int, budget: Budget) -> Vector | None:
        """From a point of the set, move to one that maximises ``sign * row r``.

        Return ``None``, or a ray along which it grows for ever. Strict bounds stay moved
        inwards, so only the optimum of a :meth:`closure` is exact.
        """
        patience = 6 * len(self.basis) + 10
        while sign:
            j = self._leaving(r, sign, -1, patience > 0)
            patience -= 1
            if j < 0:
                break
            column = self.columns[j]
            way = 1 if sign * column[r] > 0 else -1
            blocker, side = self._blocker(column, way)
            if not side:
                return (0, *[way * x for x in column[: len(self.integer)]])
            self._pivot(j, blocker, self._side(blocker, side), budget)
        return None

    def climb(self, linear: Vector, budget: Budget) -> Vector | None:
        """Maximise a linear form as :meth:`maximize` does, without keeping a row for it."""
        known = self.forms, self.index, self.integral
        ray = self.maximize(*self.row(linear), budget)
        if self.forms is not known[0]:
            self.forms, self.index, self.integral = known
            self.columns = [column[:-1] for column in self.columns]
            self.values, self.lower, self.upper = self.values[:-1], self.lower[:-1], self.upper[:-1]
        return ray

    def conflict(self) -> Conflict:
        """Return Farkas multipliers for an empty set; none if a constant constraint failed."""
        assert self.empty
        r, sign = self.empty
        if not sign:
            return [(r, 1, Fraction(1)), (r, -1, Fraction(1))] if r >= 0 else []
        others = [
            (b, -1 if sign * column[r] > 0 else 1, Fraction(abs(column[r]), column[b]))
            for b, column in zip(self.basis, self.columns)
            if column[r]
        ]
        return [(r, sign, Fraction(1)), *others]

    def _side(self, r: int, sign: int) -> Bound:
        bound = self.lower[r] if sign > 0 else self.upper[r]
        assert bound
        return bound

    def _violated(self, values: list[int], D: int, worst: bool) -> tuple[int, int]:
        """Return the worst or the first row that misses a bound, and which bound."""
        found, most, r = (-1, 0), -1, -1
        for value, low, high in zip(values, self.lower, self.upper):
            r += 1
            if low and value * low[1] < low[0] * D:
                miss, sign = low[0] * D // low[1] - value, 1
            elif high and value * high[1] > high[0] * D:
                miss, sign = value - high[0] * D // high[1], -1
            else:
                continue
            if not worst:
                return r, sign
            if miss > most:
                found, most = (r, sign), miss
        return found

    def _leaving(self, r: int, sign: int, objective: int, steepest: bool) -> int:
        """Return the steepest or the first column that is free to move ``sign * row r`` up, or -1."""
        free = []
        for j, (column, b) in enumerate(zip(self.columns, self.basis)):
            if column[r]:
                stop = self.upper[b] if (column[r] > 0) == (sign > 0) else self.lower[b]
                if not stop or self.values[b] * stop[1] != stop[0] * self.scale:
                    free.append(j)
        if len(free) < 2 or not steepest:
            return min(free, key=self.basis.__getitem__, default=-1)
        best, cost, gain = -1, 1, 0
        for j in free:
            column = self.columns[j]
            loss = abs(column[objective]) if objective >= 0 else sum(map(abs, column))
            if loss * gain < cost * abs(column[r]):
                best, cost, gain = j, loss, abs(column[r])
        return best

    def _blocker(self, column: list[int], way: int) -> tuple[int, int]:
        """Return the first row to meet a bound along ``way * column``, and which bound."""
        D, found, room, speed, r = self.scale, (-1, 0), 0, 0, -1
        ahead, behind = (self.upper, self.lower) if way > 0 else (self.lower, self.upper)
        for a, value, front, back in zip(column, self.values, ahead, behind):
            r += 1
            stop = front if a > 0 else back
            if a and stop:
                distance, rate = abs(stop[0] * D - value * stop[1]), abs(a) * stop[1]
                if not speed or distance * speed < room * rate:
                    found, room, speed = (r, -way if a > 0 else way), distance, rate
        return found

    def _contradicts(self, r: int, sign: int) -> bool:
        """Row ``r`` cannot reach its moved bound: test the true bounds, and refine if they allow it."""
        target = self._side(r, sign)
        # Both over ``below``: by how much the closed bounds let the row pass, and the weight of the strict ones.
        excess, weight, below = -sign * target[2], int(target[4]), target[3]
        for b, column in zip(self.basis, self.columns):
            a = sign * column[r]
            if a:
                stop = self._side(b, -a)
                q = column[b] * stop[3]
                excess = excess * q + a * stop[2] * below
                weight = weight * q + (abs(a) * below if stop[4] else 0)
                below *= q
        if excess <= 0:
            return True
        self._refine(weight // excess + 2)
        return False

    def _refine(self, needed: int) -> None:
        """Move the strict bounds closer to their true places."""
        K = self.fineness = max(2 * self.fineness, 1 << needed.bit_length())
        self.lower[:] = [(b[2] * K + 1, b[3] * K, b[2], b[3], True) if b and b[4] else b for b in self.lower]
        self.upper[:] = [(b[2] * K - 1, b[3] * K, b[2], b[3], True) if b and b[4] else b for b in self.upper]

    def _move(self, column: list[int], r: int, target: Bound) -> None:
        """Move the point along ``column``, on which row ``r`` grows, until that row is at ``target``."""
        step = target[0] * self.scale - self.values[r] * target[1]
        if step:
            keep = column[r] * target[1]
            g = gcd(keep, step)
            keep, step = keep // g, step // g
            values = [keep * v + step * c for v, c in zip(self.values, column)]
            scale = self.scale * keep
            g = gcd(scale, *values[: len(self.basis)])
            self.values, self.scale = ([v // g for v in values], scale // g) if g > 1 else (values, scale)

    def _pivot(self, j: int, r: int, target: Bound, budget: Budget) -> None:
        """Put row ``r``, at ``target``, in the place of ``basis[j]``."""
        columns, d = self.columns, len(self.basis)
        along = columns[j]
        if along[r] < 0:
            along = columns[j] = [-x for x in along]
        a, changed = along[r], 1
        self._move(along, r, target)
        for k, column in enumerate(columns):
            c = column[r]
            if c and k != j:
                column = [a * x - c * y for x, y in zip(column, along)]
                g = gcd(*column[:d])
                columns[k] = [x // g for x in column] if g > 1 else column
                changed += 1
        self.basis[j] = r
        budget.tick(8 + changed * (len(along) + 8) // 6)
