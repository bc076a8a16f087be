"""An exact simplex tableau for partially open polyhedra that is cheap to copy and tighten.

A search solves many LPs that differ in one bound, and needs the Farkas multipliers of the
empty ones. PPL's solver can neither be copied nor give multipliers, hence this one. It is the
reference for ``_lp.pyx``.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import gcd
from operator import mul
from typing import Any

from ..tuning.kernel import FINENESS, PATIENCE, PATIENCE_FOR_EACH
from .budget import Budget
from .compiled import twinned
from .forms import Vector, identity, padded
from .lp_records import Bound, Conflict, State, conflict_of, constraints_of


def restored(state: State) -> Tableau:
    """Unpickle a tableau. The process that pickled it may have had the other of the two classes."""
    return Tableau.from_state(state)


@twinned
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

    __slots__ = (*State._fields, "index")

    def __init__(
        self, integer: Sequence[bool], constraints: Iterable[tuple[Vector, bool]] = (), fineness: int = FINENESS
    ) -> None:
        d = len(integer)
        self.integer = tuple(map(bool, integer))
        self.index = {form: r for r, form in enumerate(identity(d))}
        # All rows are made at once, while the variables are the basis: the columns are those of the forms.
        demands = []
        for form, strict in constraints:
            linear, k = self._primitive(form[1:])
            demands.append((self.index.setdefault(linear, len(self.index)) if k else -1, k, -form[0], strict))
        self.forms = list(self.index)
        self.integral = [self._is_integral(form) for form in self.forms]
        self.lower: list[Bound | None] = [None] * len(self.forms)
        self.upper = self.lower[:]
        self.basis = list(range(d))
        self.columns = [list(column) for column in zip(*self.forms)]
        self.values = [0] * len(self.forms)
        self.scale = 1
        self.fineness = fineness
        # Once the set is known to be empty: the row that shows it, and the side that it misses.
        self.empty: tuple[int, int] | None = None
        self.directions: list[Vector] | None = None
        for demand in demands:
            self.bound(*demand)

    def state(self) -> State:
        """Return all that the tableau holds, as plain data."""
        return State(*[getattr(self, name) for name in State._fields])

    @classmethod
    def from_state(cls, state: State) -> Tableau:
        """Return the tableau with this state."""
        new = cls.__new__(cls)
        for name, value in state._asdict().items():
            setattr(new, name, value)
        new.index = {form: r for r, form in enumerate(new.forms)}
        return new.copy()

    def __reduce__(self) -> tuple[Any, ...]:
        return restored, (self.state(),)

    def copy(self) -> Tableau:
        """Return an independent tableau at the same basis."""
        new = object.__new__(type(self))
        new.integer, new.forms, new.index, new.integral = self.integer, self.forms, self.index, self.integral
        new.lower, new.upper, new.basis, new.columns = self.lower[:], self.upper[:], self.basis[:], self.columns[:]
        new.values, new.scale, new.fineness = self.values, self.scale, self.fineness
        new.empty, new.directions = self.empty, self.directions
        return new

    def closure(self) -> Tableau:
        """Return a copy of a non-empty set with no bound strict."""
        new = self.copy()
        new.lower = [b.closed() if b and b.strict else b for b in self.lower]
        new.upper = [b.closed() if b and b.strict else b for b in self.upper]
        return new

    def relaxed(self, integer: Sequence[bool]) -> Tableau:
        """Return a copy in which only these of the integer variables count as such. Old rows are still rounded."""
        new = self.copy()
        new.integer, new.directions = tuple(integer), None
        return new

    def extended(self, integer: Sequence[bool]) -> Tableau:
        """Return a copy with more variables, all free. The numbers of other rows shift."""
        new, d, k = self.copy(), len(self.integer), len(integer)
        zeros, units = [0] * k, identity(d + k)[d:]
        new.integer = (*self.integer, *map(bool, integer))
        new.forms = [(*form, *zeros) for form in self.forms]
        new.forms[d:d] = units
        new.index = {form: r for r, form in enumerate(new.forms)}
        new.integral = [*self.integral[:d], *new.integer[d:], *self.integral[d:]]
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
        form, k = self._primitive(linear)
        if not k:
            return -1, 0
        r = self.index.get(form)
        if r is None:
            r = len(self.forms)
            self.forms = [*self.forms, form]
            self.index = {**self.index, form: r}
            self.integral = [*self.integral, self._is_integral(form)]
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
        """Demand ``k * row r >= least``, or ``>``. Return whether that is news.

        Basic rows always meet their bounds, so a basic row that misses the new one is moved to it.
        """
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
            gain = sign * (p * old.true_q - old.true_p * q)
            if gain < 0 or (not gain and strict <= old.strict):
                return False
        new = mine[r] = Bound.moved(p, q, sign, self.fineness) if strict else Bound(p, q, p, q, False)
        if other and sign * (new.p * other.q - other.p * new.q) > 0:
            # The moved bounds cross. If the true ones leave room, a smaller move makes them fit.
            room = sign * (other.true_p * q - p * other.true_q)
            if room <= 0:
                self.empty = (r, 0)
                return True
            self._refine((q + other.true_q) // room + 2)
            new = self._side(r, sign)
        if r in self.basis and sign * (self.values[r] * new.q - new.p * self.scale) < 0:
            self._move(self.columns[self.basis.index(r)], r, new)
        return True

    def fix(self, r: int, value: int) -> None:
        """Demand that row ``r`` equal ``value``."""
        self.bound(r, 1, value)
        self.bound(r, -1, -value)

    def side(self, r: int, sign: int) -> Bound | None:
        """Return the lower bound of row ``r`` if ``sign`` is positive, else its upper bound."""
        return self.lower[r] if sign > 0 else self.upper[r]

    def constraints(self) -> list[tuple[Vector, bool]]:
        """Return the true bounds, each as an affine form and whether it is strict."""
        return constraints_of(self.forms, self.lower, self.upper, self.empty)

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
        patience = PATIENCE_FOR_EACH * len(self.basis) + PATIENCE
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
        patience = PATIENCE_FOR_EACH * len(self.basis) + PATIENCE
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
        return conflict_of(r, sign, [(b, column[r], column[b]) for b, column in zip(self.basis, self.columns) if sign])

    def _primitive(self, linear: Vector) -> tuple[Vector, int]:
        """Return ``(form, k)`` with ``linear == k * form``, where the form is primitive and starts positive."""
        d, k = len(self.integer), gcd(*linear)
        if len(linear) != d:
            if any(linear[d:]):
                raise ValueError("the form has more variables than the tableau")
            linear = padded(tuple(linear[:d]), d)
        if next(filter(None, linear), 0) < 0:
            k = -k
        return tuple(linear if k in (0, 1) else [a // k for a in linear]), k

    def _is_integral(self, form: Vector) -> bool:
        return all([z for a, z in zip(form, self.integer) if a])

    def _side(self, r: int, sign: int) -> Bound:
        bound = self.side(r, sign)
        assert bound
        return bound

    def _violated(self, values: list[int], D: int, worst: bool) -> tuple[int, int]:
        """Return the worst or the first row that misses a bound, and which bound."""
        found, most, r = (-1, 0), -1, -1
        for value, low, high in zip(values, self.lower, self.upper):
            r += 1
            if low and value * low.q < low.p * D:
                miss, sign = low.p * D // low.q - value, 1
            elif high and value * high.q > high.p * D:
                miss, sign = value - high.p * D // high.q, -1
            else:
                continue
            if not worst:
                return r, sign
            if miss > most:
                found, most = (r, sign), miss
        return found

    def _leaving(self, r: int, sign: int, objective: int, steepest: bool) -> int:
        """Return the steepest or the first column that is free to move ``sign * row r`` up, or -1.

        A column is free unless its basic row stands at the bound that it would cross. The steepest
        changes the row ``objective``, or else all rows together, least for what it gains.
        """
        free = []
        for j, (column, b) in enumerate(zip(self.columns, self.basis)):
            if column[r]:
                stop = self.upper[b] if (column[r] > 0) == (sign > 0) else self.lower[b]
                if not stop or self.values[b] * stop.q != stop.p * self.scale:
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
                distance, rate = abs(stop.p * D - value * stop.q), abs(a) * stop.q
                if not speed or distance * speed < room * rate:
                    found, room, speed = (r, -way if a > 0 else way), distance, rate
        return found

    def _contradicts(self, r: int, sign: int) -> bool:
        """Row ``r`` cannot reach its moved bound: test the true bounds, and refine if they allow it.

        The row is a combination of the basic rows, and each of those stands at the bound that holds it
        back. With all of them at their true bounds, it would pass its own by ``excess``. If that is
        negative the set is empty; and so it is at zero, since then only a strict bound can be in the way.
        Otherwise the moves are to blame. They add up to at most ``weight / fineness``.
        """
        target = self._side(r, sign)
        # Both are over ``below``.
        excess, weight, below = -sign * target.true_p, int(target.strict), target.true_q
        for b, column in zip(self.basis, self.columns):
            a = sign * column[r]
            if a:
                stop = self._side(b, -a)
                q = column[b] * stop.true_q
                excess = excess * q + a * stop.true_p * below
                weight = weight * q + (abs(a) * below if stop.strict else 0)
                below *= q
        if excess <= 0:
            return True
        self._refine(weight // excess + 2)
        return False

    def _refine(self, needed: int) -> None:
        """Move the strict bounds closer to their true places."""
        K = self.fineness = max(2 * self.fineness, 1 << needed.bit_length())
        for sign, bounds in ((1, self.lower), (-1, self.upper)):
            bounds[:] = [Bound.moved(b.true_p, b.true_q, sign, K) if b and b.strict else b for b in bounds]

    def _move(self, column: list[int], r: int, target: Bound) -> None:
        """Move the point along ``column``, on which row ``r`` grows, until that row is at ``target``."""
        step = target.p * self.scale - self.values[r] * target.q
        if step:
            keep = column[r] * target.q
            g = gcd(keep, step)
            keep, step = keep // g, step // g
            values = [keep * v + step * c for v, c in zip(self.values, column)]
            scale = self.scale * keep
            g = gcd(scale, *values[: len(self.basis)])
            self.values, self.scale = ([v // g for v in values], scale // g) if g > 1 else (values, scale)

    def _pivot(self, j: int, r: int, target: Bound, budget: Budget) -> None:
        """Put row ``r``, at ``target``, in the place of ``basis[j]``.

        Each other column loses the multiple of column ``j`` that makes row ``r`` stand still along it.
        Every row is an integer combination of the variables, so what divides their entries divides all.
        """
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
