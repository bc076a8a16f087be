# distutils: language = c++
"""Python's integers, tuples and lists of rows, to those of the compiled modules and back."""

from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM

import gmpy2

if not load_gmp():
    raise ImportError("gmpy2 does not show the GMP library that it uses")


cdef Z to_z(object number) except *:
    cdef Z z
    read_integer(number, z)
    return z


cdef Vec to_vec(object numbers) except *:
    cdef tuple items = tuple(numbers)
    cdef Vec v = zeros(len(items))
    cdef Z* entries = v.own()
    cdef int i
    for i in range(len(items)):
        read_integer(items[i], entries[i])
    return v


cdef Mat to_mat(object rows) except *:
    cdef Mat matrix
    for row in rows:
        matrix.append(to_vec(row))
    return matrix


cdef tuple to_tuple(Vec v):
    cdef tuple result = PyTuple_New(v.size())
    cdef int i
    for i in range(v.size()):
        entry = to_python(v[i])
        Py_INCREF(entry)
        PyTuple_SET_ITEM(result, i, entry)
    return result


cdef list to_rows(Mat rows):
    return [to_tuple(rows[i]) for i in range(rows.size())]
