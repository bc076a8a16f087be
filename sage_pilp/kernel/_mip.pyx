# distutils: language = c++
"""The search of mip.py, which gives the reasons, on the compiled tableau. It visits the very same nodes."""

cimport cython

from ._integers cimport *
from ._lp cimport new_tableau
from ._shape cimport Outline, c_shape

from ..tuning import kernel as tuning
from .mip import MIDDLE_BITS, Found, Split

cdef Z ONE = Z(1)
cdef int MANY_INTEGERS = tuning.MANY_INTEGERS
cdef int NODES_FOR_EACH = tuning.NODES_FOR_EACH
cdef int MOST_NODES = tuning.MOST_NODES
cdef int BITS = MIDDLE_BITS

# Besides a refutation, a step may return one of these.
cdef object FOUND = object()
cdef object UNDECIDED = object()


def find_point(Tableau lp not None, Meter budget not None):
    cdef Vec point
    if c_find_point(lp, budget, &point):
        return to_tuple(point)


def integer_point(A, b, n, Meter budget not None):
    cdef Tableau lp = new_tableau((True,) * n, ONE)
    cdef Vec form, point
    for a, v in zip(A, b):
        form = negated(to_vec(a))
        form.open_gap(0, 1)
        form.set(0, to_z(v))
        lp.c_add(form, False)
    if c_find_point(lp, budget, &point):
        divide(point, point[0])
        return to_tuple(point.slice(1, point.size()))


def solve(Tableau lp not None, Meter budget not None):
    cdef Walk walk = new_walk(budget, True)
    outcome = walk.solve(lp)
    return Found(to_tuple(walk.point)) if outcome is FOUND else outcome


def is_integral(Tableau lp not None):
    return c_is_integral(lp)


cdef int c_find_point(Tableau lp, Meter budget, Vec* point) except -1:
    cdef Walk walk = new_walk(budget, False)
    if walk.solve(lp) is not FOUND:
        return False
    point[0] = walk.point
    return True


cdef bint c_is_integral(Tableau lp) noexcept:
    cdef int j
    if lp.at[0] != ONE:
        for j in range(lp.d):
            if lp.integer[j] is True and floor_mod(lp.at[j + 1], lp.at[0]).sign():
                return False
    return True


cdef int count_integers(Tableau lp) noexcept:
    cdef int count = 0
    for z in lp.integer:
        count += z is True
    return count


cdef Walk new_walk(Meter budget, bint proving):
    cdef Walk walk = Walk.__new__(Walk)
    walk.budget, walk.proving = budget, proving
    return walk


@cython.final
@cython.no_gc
@cython.auto_pickle(False)
cdef class Walk:
    """One call. Unless it is ``proving``, every refutation is ``None``."""

    cdef Meter budget
    cdef bint proving
    cdef int nodes_left
    cdef Vec point

    cdef found(self, Vec point):
        self.point = point
        return FOUND

    cdef split(self, Vec direction, Z k, low, high):
        return Split(to_tuple(direction), to_python(k), low, high) if self.proving else None

    cdef solve(self, Tableau lp):
        if not lp.c_feasible(self.budget, -1):
            return None
        if c_is_integral(lp):
            return self.found(lp.c_point())
        cdef bint many = count_integers(lp) > MANY_INTEGERS
        cdef list stuck = self.rounded(lp, lp.at, many)
        if not stuck:
            return FOUND
        return self.lazily(lp, stuck[-1:]) if many else self.search(lp)

    cdef search(self, Tableau lp):
        cdef Outline outline
        cdef int j
        outline.bounded = lp.kept_directions
        if not outline.bounded.size():
            for j in range(lp.d):
                if lp.integer[j] is True:
                    outline.bounded.append(unit(lp.d, j))
        self.nodes_left = min(NODES_FOR_EACH * (outline.bounded.size() + 1), MOST_NODES)
        outcome = self.branch(lp, outline.bounded)
        return self.walk_planes(lp, outline) if outcome is UNDECIDED else outcome

    cdef lazily(self, Tableau lp, list enforced):
        cdef Vec values
        cdef int r
        while 2 * len(enforced) < count_integers(lp):
            outcome = self.search(lp.relaxed([j in enforced for j in range(lp.d)]))
            if outcome is not FOUND:
                return outcome
            values = self.point
            for r in range(lp.d, lp.rows.size()):
                values.append(dot(lp.rows[r].form, self.point, 1))
            stuck = self.rounded(lp, values, True)
            if not stuck:
                return FOUND
            self.budget.spend(<long>lp.rows.size() * lp.d // 10)
            enforced = enforced + stuck[-len(enforced) :]
        return self.search(lp)

    cdef list rounded(self, Tableau lp, Vec values, bint thorough):
        cdef list stuck = []
        cdef Vec moved
        cdef Z rest, step
        cdef int j, r, attempt
        for j in range(lp.d):
            rest = floor_mod(values[j + 1], values[0]) if lp.integer[j] is True else Z()
            if not rest.sign():
                continue
            self.budget.spend(0)
            for attempt in range(2):
                step = -rest if attempt else values[0] - rest
                moved = values
                for r in range(lp.rows.size()):
                    if j < lp.rows[r].form.size():
                        moved.set(r + 1, mixed(ONE, values[r + 1], step, lp.rows[r].form[j]))
                if lp.c_admits(moved):
                    values = moved
                    break
            else:
                stuck.append(j)
                if not thorough:
                    break
        self.point = values.slice(0, lp.d + 1)
        return stuck

    cdef branch(self, Tableau lp, Mat directions):
        cdef Z value, k, rest, factor
        cdef int i, r, sign, turn
        cdef Tableau side
        if not lp.c_feasible(self.budget, -1):
            return None
        for i in range(directions.size()):
            value = dot(directions[i], lp.at, 1)
            rest = floor_mod(value, lp.at[0])
            if rest.sign():
                break
        else:
            return self.found(lp.c_point())
        self.nodes_left -= 1
        if self.nodes_left < 0:
            return UNDECIDED
        self.budget.spend(15)
        k, sign = floor_div(value, lp.at[0]), 1 if rest + rest > lp.at[0] else -1
        low = high = None
        for turn in range(2):
            side = lp.c_copy()
            r = side.c_row(directions[i], &factor)
            side.c_bound(r, signed_as(sign, factor), k + ONE if sign > 0 else -k, False)
            outcome = self.branch(side, directions)
            if outcome is FOUND or outcome is UNDECIDED:
                return outcome
            low, high = (low, outcome) if sign > 0 else (outcome, high)
            sign = -sign
        return self.split(directions[i], k, low, high)

    cdef walk_planes(self, Tableau lp, Outline outline):
        cdef Z factor, k, middle, start
        cdef int i, r, sign
        cdef Tableau side, plane
        if not lp.c_feasible(self.budget, -1):
            return None
        if c_is_integral(lp):
            return self.found(lp.c_point())
        outline = reshaped(lp, outline, self.budget)
        if not outline.bounded.size():
            return self.found(along_rays(lp.c_point(), outline))
        cdef Vec c = outline.bounded[0]
        outline.bounded = outline.bounded.slice(1, outline.bounded.size())
        for i in range(outline.points.size()):
            middle = middle + floor_div(shifted(dot(c, outline.points[i], 1), BITS), outline.points[i][0])
        middle = floor_div(middle, Z(outline.points.size()))
        start = shifted(middle, -BITS)
        # The lower side comes first in both.
        cdef list left = [lp.c_copy(), lp.c_copy()], passed = [[], []]
        sign = -1 if shifted(middle, 1 - BITS) > start + start else 1
        while left[0] is not None or left[1] is not None:
            sign = -sign
            side = left[sign > 0]
            if side is None:
                continue
            self.budget.spend(20)
            r = side.c_row(c, &factor)
            k = start + Z(<long>(sign > 0) + sign * len(passed[sign > 0]))
            side.c_bound(r, signed_as(sign, factor), signed_as(sign, k), False)
            if not side.c_feasible(self.budget, -1):
                left[sign > 0] = None
                continue
            plane = side.c_copy()
            plane.c_fix(r, factor * k)
            outcome = self.walk_planes(plane, outline)
            if outcome is FOUND:
                return outcome
            passed[sign > 0].append(outcome)
        low = high = None
        for i in range(len(passed[1]) - 1, -1, -1):
            high = self.split(c, start + Z(1 + i), passed[1][i], high)
        for i in range(len(passed[0]) - 1, -1, -1):
            low = self.split(c, start - Z(1 + i), low, passed[0][i])
        return self.split(c, start, low, high)


cdef Outline reshaped(Tableau lp, Outline outline, Meter budget) except *:
    cdef Outline new
    cdef int i
    if outline.bounded.size() < 2:
        outline.points.resize(0)
        outline.points.append(lp.c_point())
        return outline
    new = c_shape(lp, outline.bounded, budget)
    if not outline.unbounded.size() and outline.bounded.size() == count_integers(lp):
        lp.kept_directions = new.bounded
        lp.has_directions = True
        for i in range(new.unbounded.size() - 1, -1, -1):
            lp.kept_directions.append(new.unbounded[i])
    outline.bounded = new.bounded
    outline.points = new.points
    for i in range(new.unbounded.size()):
        outline.unbounded.append(new.unbounded[i])
        outline.rays.append(new.rays[i])
    return outline


cdef Vec along_rays(Vec point, Outline outline) noexcept:
    cdef Z speed, value
    cdef int i
    for i in range(outline.unbounded.size() - 1, -1, -1):
        speed, value = dot(outline.unbounded[i], outline.rays[i], 1), dot(outline.unbounded[i], point, 1)
        value = floor_mod(-value if speed.sign() > 0 else value, point[0])
        point = primitive(mix(absolute(speed), point, value, outline.rays[i]))
    return point
