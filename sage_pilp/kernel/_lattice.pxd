from ._budget cimport Meter
from ._integers cimport List, Mat, Vec, Z

# As in lattice.py. ``budget`` may be None where it is optional there.
cdef int c_complete(Vec a, Mat& U, Mat& V, Meter budget) except -1
cdef int c_split_kernel(Mat A, int n, Mat& rest, Mat& kernel, Meter budget) except -1
cdef Z c_adjugate(Mat rows, Mat& columns, Meter budget) except *
cdef List[int] c_independent(Mat rows, Meter budget) except *
cdef Mat c_lll(Mat vectors, Meter budget) except *
# Return the combination of ``rows`` for each of ``factors``.
cdef Mat product(Mat factors, Mat rows, Meter budget) except *
# Return the bits of the longest entry.
cdef long longest(Mat rows) noexcept
