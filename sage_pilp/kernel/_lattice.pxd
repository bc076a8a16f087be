from ._budget cimport Meter
from ._integers cimport Mat, Vec

# As in lattice.py. ``budget`` may be None for c_complete.
cdef int c_complete(Vec a, Mat& U, Mat& V, Meter budget) except -1
cdef Mat c_lll(Mat vectors, Meter budget) except *
# Return the combination of ``rows`` for each of ``factors``.
cdef Mat product(Mat factors, Mat rows, Meter budget) except *
