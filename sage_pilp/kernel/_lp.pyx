# distutils: language = c++
"""The tableau of lp.py, which gives the reasons, on checked machine words. It makes the very same pivots."""

cimport cython

from ._integers cimport *

from ..tuning import kernel as tuning
from .lp import restored
from .lp_records import Bound, State, conflict_of, constraints_of

cdef Z ONE = Z(1)
cdef Z TWO = Z(2)
cdef long PATIENCE = tuning.PATIENCE
cdef long PATIENCE_FOR_EACH = tuning.PATIENCE_FOR_EACH

include "_simplex.pxi"


cdef tuple flags(integer):
    return tuple([True if z else False for z in integer])


cdef shown_bound(Limit* b):
    if not b.q.sign():
        return None
    return Bound(to_python(b.p), to_python(b.q), to_python(b.true_p), to_python(b.true_q), b.strict)


cdef List[Limit] read_bounds(bounds) except *:
    cdef List[Limit] limits
    cdef Limit* limit
    limits.resize(len(bounds))
    for r, bound in enumerate(bounds):
        if bound:
            limit = &limits.own()[<int>r]
            limit.p, limit.q, limit.strict = to_z(bound.p), to_z(bound.q), bound.strict
            limit.true_p, limit.true_q = to_z(bound.true_p), to_z(bound.true_q)
    return limits


cdef int checked(Tableau lp, int r) except -1:
    if not 0 <= r < lp.rows.size():
        raise IndexError(f"the tableau has no row {r}")
    return r


cdef Tableau new_tableau(tuple integer, Z fineness):
    cdef Tableau lp = Tableau.__new__(Tableau)
    start(lp, integer, fineness)
    return lp


@cython.final
@cython.no_gc
cdef class Tableau:
    def __init__(self, integer, constraints=(), fineness=tuning.FINENESS):
        start(self, flags(integer), to_z(fineness))
        for form, strict in constraints:
            self.c_add(to_vec(form), strict)

    cdef Tableau c_copy(self):
        cdef Tableau new = Tableau.__new__(Tableau)
        new.integer, new.d, new.fine = self.integer, self.d, self.fine
        new.rows = self.rows
        new.lows = self.lows
        new.highs = self.highs
        new.basic = self.basic
        new.at = self.at
        new.lines = self.lines
        new.kept_directions = self.kept_directions
        new.has_directions, new.is_empty = self.has_directions, self.is_empty
        new.empty_row, new.empty_sign = self.empty_row, self.empty_sign
        new.shown_values, new.shown_forms = self.shown_values, self.shown_forms
        return new

    cdef Tableau c_closure(self):
        cdef Tableau new = self.c_copy()
        replace_strict(new.lows, False, 1, ONE)
        replace_strict(new.highs, False, -1, ONE)
        return new

    cdef Tableau c_extended(self, tuple integer):
        cdef Tableau new = self.c_copy()
        cdef int j, d = self.d, k = len(integer)
        new.integer, new.d = self.integer + flags(integer), d + k
        new.shown_values = new.shown_forms = None
        new.rows.open_gap(d, k)
        new.lows.open_gap(d, k)
        new.highs.open_gap(d, k)
        new.at.open_gap(d + 1, k)
        for j in range(d):
            new.lines.own()[j].open_gap(d + 1, k)
            if new.basic[j] >= d:
                new.basic.set(j, new.basic[j] + k)
        for j in range(new.kept_directions.size()):
            new.kept_directions.own()[j].resize(d + k)
        for j in range(d, d + k):
            new.rows.set(j, variable_row(j, new.integer))
            new.basic.append(j)
            new.lines.append(unit(new.at.size(), j + 1))
            if new.has_directions and new.integer[j]:
                new.kept_directions.append(unit(d + k, j))
        if new.is_empty and new.empty_row >= d:
            new.empty_row += k
        return new

    cdef int c_row(self, Vec linear, Z* factor) except -2:
        cdef int r, first = 0
        linear = trimmed(linear)
        if linear.size() > self.d:
            raise ValueError("the form has more variables than the tableau")
        factor[0] = content(linear, linear.size())
        if not linear.size():
            return -1
        while not linear[first].sign():
            first += 1
        factor[0] = signed_as(linear[first].sign(), factor[0])
        divide(linear, factor[0])
        cdef uint64_t mark = fingerprint(linear)
        for r in range(self.rows.size()):
            if self.rows[r].fingerprint == mark and equal(self.rows[r].form, linear):
                return r
        return _new_row(self, linear, mark)

    cdef int c_add(self, Vec form, bint strict) except -1:
        cdef Z k
        if not form.size():
            raise IndexError("an affine form starts with its constant")
        cdef int r = self.c_row(form.slice(1, form.size()), &k)
        return self.c_bound(r, k, -form[0], strict)

    cdef bint c_bound(self, int r, Z k, Z least, bint strict) noexcept:
        cdef int j, gain, sign = k.sign()
        cdef Z p, q = absolute(k), room
        if self.is_empty:
            return False
        if not sign:
            if least.sign() > 0 or (strict and not least.sign()):
                self.is_empty, self.empty_row, self.empty_sign = True, -1, 0
            return self.is_empty
        if self.rows[r].integral:
            least = floor_div(least, q) + ONE if strict else ceil_div(least, q)
            q, strict = ONE, False
        p = signed_as(sign, least)
        cdef Limit* mine = side_of(self, r, sign)
        if mine.q.sign():
            gain = sign * compare_products(p, mine.true_q, mine.true_p, q)
            if gain < 0 or (not gain and (mine.strict or not strict)):
                return False
        mine = &self.lows.own()[r] if sign > 0 else &self.highs.own()[r]
        mine[0] = placed(p, q, strict, sign, self.fine)
        cdef Limit* other = side_of(self, r, -sign)
        if other.q.sign() and sign * compare_products(mine.p, other.q, other.p, mine.q) > 0:
            room = signed_as(sign, other.true_p * q - p * other.true_q)
            if room.sign() <= 0:
                self.is_empty, self.empty_row, self.empty_sign = True, r, 0
                return True
            _refine(self, floor_div(q + other.true_q, room) + TWO)
        for j in range(self.d):
            if self.basic[j] == r and sign * compare_products(self.at[r + 1], mine.q, mine.p, self.at[0]) < 0:
                _move(self, j, r, sign)
        return True

    cdef void c_fix(self, int r, Z value) noexcept:
        self.c_bound(r, ONE, value, False)
        self.c_bound(r, -ONE, -value, False)

    cdef Vec c_point(self) noexcept:
        return self.at.slice(0, self.d + 1)

    cdef bint c_admits(self, Vec values) noexcept:
        cdef int sign
        return _violated(self, values, False, &sign) < 0

    cdef int c_feasible(self, Meter budget, int objective) except -1:
        cdef int r, j, sign
        cdef long patience = PATIENCE_FOR_EACH * self.d + PATIENCE
        while not self.is_empty:
            r = _violated(self, self.at, patience > 0, &sign)
            if r < 0:
                return True
            j = _leaving(self, r, sign, objective, patience > 0)
            patience -= 1
            if j >= 0:
                _pivot(self, j, r, sign, budget)
            elif _contradicts(self, r, sign):
                self.is_empty, self.empty_row, self.empty_sign = True, r, sign
        return False

    cdef int c_maximize(self, int r, int sign, Meter budget, Vec* ray) except -1:
        cdef int j, way, blocker, side
        cdef long patience = PATIENCE_FOR_EACH * self.d + PATIENCE
        while sign:
            j = _leaving(self, r, sign, -1, patience > 0)
            patience -= 1
            if j < 0:
                break
            way = 1 if (sign > 0) == (self.lines[j][r + 1].sign() > 0) else -1
            blocker = _blocker(self, j, way, &side)
            if blocker < 0:
                if ray != NULL:
                    ray[0] = self.lines[j].slice(0, self.d + 1)
                    if way < 0:
                        ray[0] = negated(ray[0])
                return True
            _pivot(self, j, blocker, side, budget)
        return False

    cdef int c_climb(self, Vec linear, Meter budget, Vec* ray) except -1:
        cdef Z k
        cdef int j, known = self.rows.size()
        cdef int r = self.c_row(linear, &k)
        cdef bint unbounded = self.c_maximize(r, k.sign(), budget, ray)
        if r == known:
            self.rows.resize(known)
            self.lows.resize(known)
            self.highs.resize(known)
            self.at.resize(known + 1)
            for j in range(self.d):
                self.lines.own()[j].resize(known + 1)
            self.shown_values = self.shown_forms = None
        return unbounded

    # What Python sees. These check what C would not.

    def copy(self):
        return self.c_copy()

    def closure(self):
        return self.c_closure()

    def extended(self, integer):
        return self.c_extended(tuple(integer))

    def relaxed(self, integer):
        cdef Tableau new = self.c_copy()
        new.integer, new.directions = flags(integer), None
        if len(new.integer) != self.d:
            raise ValueError("there must be one flag for each variable")
        return new

    def row(self, linear):
        cdef Z k
        cdef int r = self.c_row(to_vec(linear), &k)
        return r, to_python(k)

    def add(self, form, bint strict=False):
        return <bint>self.c_add(to_vec(form), strict)

    def bound(self, int r, k, least, bint strict=False):
        return self.c_bound(checked(self, r) if k else r, to_z(k), to_z(least), strict)

    def fix(self, int r, value):
        self.c_fix(checked(self, r), to_z(value))

    def side(self, int r, sign):
        return shown_bound(side_of(self, checked(self, r), 1 if sign > 0 else -1))

    def constraints(self):
        return constraints_of(self.forms, self.lower, self.upper, self.empty)

    def point(self):
        return to_tuple(self.c_point())

    def admits(self, values, scale):
        cdef Vec scaled = to_vec((scale, *values))
        if scaled.size() < self.at.size():
            raise ValueError("there must be one value for each row")
        return self.c_admits(scaled)

    def feasible(self, Meter budget not None, int objective=-1):
        return <bint>self.c_feasible(budget, checked(self, objective) if objective >= 0 else -1)

    def maximize(self, int r, sign, Meter budget not None):
        cdef Vec ray
        if sign and self.c_maximize(checked(self, r), 1 if sign > 0 else -1, budget, &ray):
            return to_tuple(ray)

    def climb(self, linear, Meter budget not None):
        cdef Vec ray
        if self.c_climb(to_vec(linear), budget, &ray):
            return to_tuple(ray)

    def conflict(self):
        cdef int j, r = self.empty_row
        assert self.is_empty
        slopes = [
            (self.basic[j], to_python(self.lines[j][r + 1]), to_python(self.lines[j][self.basic[j] + 1]))
            for j in range(self.d if self.empty_sign else 0)
        ]
        return conflict_of(r, self.empty_sign, slopes)

    @property
    def scale(self):
        return to_python(self.at[0])

    @property
    def values(self):
        if self.shown_values is None:
            self.shown_values = [to_python(self.at[r]) for r in range(1, self.at.size())]
        return self.shown_values

    @property
    def forms(self):
        cdef Vec form
        cdef int r
        if self.shown_forms is None:
            forms = []
            for r in range(self.rows.size()):
                form = self.rows[r].form
                form.resize(self.d)
                forms.append(to_tuple(form))
            self.shown_forms = forms
        return self.shown_forms

    @property
    def integral(self):
        return [self.rows[r].integral for r in range(self.rows.size())]

    @property
    def lower(self):
        return [shown_bound(side_of(self, r, 1)) for r in range(self.rows.size())]

    @property
    def upper(self):
        return [shown_bound(side_of(self, r, -1)) for r in range(self.rows.size())]

    @property
    def basis(self):
        return [self.basic[j] for j in range(self.d)]

    @property
    def columns(self):
        return [list(line[1:]) for line in to_rows(self.lines)]

    @property
    def fineness(self):
        return to_python(self.fine)

    @property
    def empty(self):
        return (self.empty_row, self.empty_sign) if self.is_empty else None

    @property
    def directions(self):
        return to_rows(self.kept_directions) if self.has_directions else None

    @directions.setter
    def directions(self, directions):
        if any([len(c) != self.d for c in directions or ()]):
            raise ValueError("a direction must have one entry for each variable")
        self.kept_directions = to_mat(directions or ())
        self.has_directions = directions is not None

    def state(self):
        return State(*[getattr(self, name) for name in State._fields])

    def __reduce__(self):
        return restored, (self.state(),)

    @staticmethod
    def from_state(state):
        cdef Tableau new = Tableau.__new__(Tableau)
        cdef Row row
        new.integer, new.d, new.fine = flags(state.integer), len(state.integer), to_z(state.fineness)
        for form, integral in zip(state.forms, state.integral):
            row.form = trimmed(to_vec(form))
            row.fingerprint, row.integral = fingerprint(row.form), integral
            new.rows.append(row)
        new.lows = read_bounds(state.lower)
        new.highs = read_bounds(state.upper)
        for r in state.basis:
            new.basic.append(r)
        new.at = to_vec([state.scale, *state.values])
        new.lines = to_mat([[0, *column] for column in state.columns])
        if state.empty:
            new.is_empty = True
            new.empty_row, new.empty_sign = state.empty
        new.directions = state.directions
        return new
