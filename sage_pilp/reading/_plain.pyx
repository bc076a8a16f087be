"""The compiled twin of ``plain.py``."""

cdef object Fraction
from fractions import Fraction


cpdef tuple plain_row(items):
    if type(items) is not list and type(items) is not tuple:
        return None
    cdef list row = []
    for x in items:
        if type(x) is Fraction:
            # The slots, since the public properties are functions in Python.
            if x._denominator == 1:
                x = x._numerator
        elif type(x) is not int:
            return None
        row.append(x)
    return tuple(row)


def plain_matrix(items):
    if type(items) is not list and type(items) is not tuple:
        return None
    cdef list rows = []
    cdef tuple row
    cdef Py_ssize_t length = -1
    for item in items:
        row = plain_row(item)
        if row is None or 0 <= length != len(row):
            return None
        length = len(row)
        rows.append(row)
    return tuple(rows), length if rows else None
