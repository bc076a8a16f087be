# The tableau for other compiled modules. A method ``c_name`` does what ``name`` does in lp.py, and checks no index.

from libc.stdint cimport uint64_t

from ._budget cimport Meter
from ._integers cimport List, Mat, Vec, Z


# As ``Bound`` in lp_records.py. Where there is no bound, ``q`` is zero.
cdef struct Limit:
    Z p
    Z q
    Z true_p
    Z true_q
    bint strict


cdef struct Row:
    # Without the zeros at its end, so that new variables leave it alone.
    Vec form
    uint64_t fingerprint
    bint integral


cdef class Tableau:
    cdef readonly tuple integer
    cdef int d
    cdef List[Row] rows
    cdef List[Limit] lows
    cdef List[Limit] highs
    cdef List[int] basic
    # The scale, and then the values of the rows. So it starts with the current point.
    cdef Vec at
    # Each is a zero, and then a column. So it starts with a ray.
    cdef Mat lines
    cdef Z fine
    cdef bint is_empty
    cdef int empty_row
    cdef int empty_sign
    cdef bint has_directions
    cdef Mat kept_directions
    # What Python was last shown, or None after a change.
    cdef list shown_values
    cdef list shown_forms

    cdef Tableau c_copy(self)
    cdef Tableau c_closure(self)
    cdef Tableau c_extended(self, tuple integer)
    cdef int c_row(self, Vec linear, Z* factor) except -2
    cdef int c_add(self, Vec form, bint strict) except -1
    cdef bint c_bound(self, int r, Z k, Z least, bint strict) noexcept
    cdef void c_fix(self, int r, Z value) noexcept
    cdef Vec c_point(self) noexcept
    # ``values`` starts with its scale, as ``at`` does.
    cdef bint c_admits(self, Vec values) noexcept
    cdef int c_feasible(self, Meter budget, int objective) except -1
    # These return whether there is a ray. They store it unless ``ray`` is NULL.
    cdef int c_maximize(self, int r, int sign, Meter budget, Vec* ray) except -1
    cdef int c_climb(self, Vec linear, Meter budget, Vec* ray) except -1


# Return a tableau with no constraint. ``integer`` holds only True and False.
cdef Tableau new_tableau(tuple integer, Z fineness)
