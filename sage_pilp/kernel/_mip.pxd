from ._budget cimport Meter
from ._integers cimport Vec
from ._lp cimport Tableau

# Return whether there is a mixed-integer point, and store it.
cdef int c_find_point(Tableau lp, Meter budget, Vec* point) except -1
cdef bint c_is_integral(Tableau lp) noexcept
