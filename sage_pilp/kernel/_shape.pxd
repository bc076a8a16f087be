from ._budget cimport Meter
from ._integers cimport Mat
from ._lp cimport Tableau


# As ``Shape`` in shape.py, with the unbounded directions and their rays in two lists.
cdef struct Outline:
    Mat bounded
    Mat unbounded
    Mat rays
    Mat points


cdef Outline c_shape(Tableau lp, Mat directions, Meter budget) except *
