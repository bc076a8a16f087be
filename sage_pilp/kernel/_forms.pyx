"""The helpers of forms.py, which take numbers of any type, with a short cut for integers that fit a word."""

from cpython.ref cimport Py_INCREF, PyObject
from cpython.sequence cimport PySequence_Fast_GET_SIZE, PySequence_Fast_ITEMS
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM

from math import gcd, lcm
from operator import mul

cdef extern from *:
    long PyLong_AsLongAndOverflow(object x, int* overflow)
    bint add_overflows "__builtin_saddl_overflow"(long a, long b, long* total)
    bint mul_overflows "__builtin_smull_overflow"(long a, long b, long* product)


cdef inline bint is_word(x, long* word) noexcept:
    cdef int overflow = 0
    if type(x) is not int:
        return False
    word[0] = PyLong_AsLongAndOverflow(x, &overflow)
    return not overflow


cdef inline bint is_plain(a) noexcept:
    return type(a) is tuple or type(a) is list


cdef inline void put(tuple target, Py_ssize_t i, x) noexcept:
    Py_INCREF(x)
    PyTuple_SET_ITEM(target, i, x)


cdef inline mixed(p, x, q, y):
    cdef long i, j, k, l
    if is_word(p, &i) and is_word(x, &j) and is_word(q, &k) and is_word(y, &l):
        if not (mul_overflows(i, j, &i) or mul_overflows(k, l, &k) or add_overflows(i, k, &i)):
            return i
    return p * x + q * y


cpdef dot(a, b):
    if not (is_plain(a) and is_plain(b)):
        return sum(map(mul, a, b))
    cdef PyObject** left = PySequence_Fast_ITEMS(a)
    cdef PyObject** right = PySequence_Fast_ITEMS(b)
    cdef Py_ssize_t i
    cdef long x, y, grown, words = 0
    longs = None
    for i in range(min(PySequence_Fast_GET_SIZE(a), PySequence_Fast_GET_SIZE(b))):
        if is_word(<object>left[i], &x) and is_word(<object>right[i], &y):
            if not (mul_overflows(x, y, &x) or add_overflows(words, x, &grown)):
                words = grown
                continue
        if type(<object>left[i]) is not int or type(<object>right[i]) is not int:
            return sum(map(mul, a, b))
        product = <object>left[i] * <object>right[i]
        longs = product if longs is None else longs + product
    if longs is None:
        return words
    return longs + words


def image(rows, v):
    return tuple([dot(row, v) for row in rows])


def combination(factors, rows):
    cdef list total = [0] * len(rows[0])
    cdef tuple entries
    cdef Py_ssize_t i
    for k, row in zip(factors, rows):
        if k:
            entries = tuple(row)
            del total[len(entries) :]
            for i in range(len(total)):
                total[i] = mixed(1, total[i], k, entries[i])
    return tuple(total)


def mix(p, a, q, b):
    cdef tuple x = tuple(a), y = tuple(b)
    cdef Py_ssize_t i, n = max(len(x), len(y))
    cdef tuple result = PyTuple_New(n)
    for i in range(n):
        put(result, i, mixed(p, x[i] if i < len(x) else 0, q, y[i] if i < len(y) else 0))
    return result


cpdef tuple negated(a):
    return tuple([-x for x in a])


cpdef tuple unit(Py_ssize_t length, Py_ssize_t j):
    cdef Py_ssize_t i
    return tuple([1 if i == j else 0 for i in range(max(length, j + 1))])


def identity(Py_ssize_t n):
    return [unit(n, j) for j in range(n)]


def primitive(a):
    g = gcd(*a)
    return tuple([x // g for x in a]) if g > 1 else tuple(a)


def oriented(a):
    for x in a:
        if x:
            return negated(a) if x < 0 else a
    return a


def cleared(row):
    D = 1
    for x in row:
        if type(x) is not int:
            denominator = x.denominator
            if denominator != 1:
                D = lcm(D, denominator)
    if D == 1:
        return D, tuple([x if type(x) is int else x.numerator for x in row])
    return D, tuple([x * D if type(x) is int else x.numerator * (D // x.denominator) for x in row])
