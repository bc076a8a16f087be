# distutils: language = c++
"""The functions of lattice.py, which gives the reasons, on checked machine words."""

from ._integers cimport *

from ..tuning import kernel as tuning
from .lattice import by_pari, on_main_thread

ctypedef Z* ZPointer

cdef Z ONE = Z(1)
cdef Z TWO = Z(2)
cdef long PARI_THRESHOLD = tuning.PARI_THRESHOLD
cdef int LONGEST_KERNEL_BITS = tuning.LONGEST_KERNEL_BITS


cdef inline int heed(Meter budget) except -1:
    return 0 if budget is None else budget.spend(0)


cdef Mat rectangle(rows) except *:
    cdef Mat matrix = to_mat(rows)
    cdef int i
    for i in range(matrix.size()):
        if matrix[i].size() != matrix[0].size():
            raise ValueError("the rows must have one length")
    return matrix


cdef long longest(Mat rows) noexcept:
    cdef long i, j, bits = 0
    for i in range(rows.size()):
        for j in range(rows[i].size()):
            bits = max(bits, bit_length(rows[i][j]))
    return bits


cdef Mat product(Mat factors, Mat rows, Meter budget) except *:
    cdef Mat result
    cdef int i
    for i in range(factors.size()):
        budget.spend(0)
        result.append(combination(factors[i], rows))
    return result


cdef void transform(Mat& rows, int i, int j, Z a, Z b, Z c, Z d) noexcept:
    """Multiply the rows ``i`` and ``j`` by the matrix with the rows ``(a, b)`` and ``(c, d)``."""
    cdef Vec first = mix(a, rows[i], b, rows[j])
    mix_into(d, rows.own()[j], c, rows[i])
    rows.set(i, first)


cdef void to_front(Mat& rows, int i) noexcept:
    cdef Vec moved = rows[i]
    for i in range(i, 0, -1):
        rows.set(i, rows[i - 1])
    rows.set(0, moved)


cdef int c_complete(Vec a, Mat& U, Mat& V, Meter budget) except -1:
    cdef List[int] order
    cdef int i, j, first
    cdef Z g, h, p, q, x, y
    for j in range(a.size()):
        if a[j].sign():
            i = order.size()
            while i and absolute(a[order[i - 1]]) > absolute(a[j]):
                i -= 1
            order.open_gap(i, 1)
            order.set(i, j)
    if not order.size():
        raise ValueError("the vector must not be zero")
    first, g = order[0], absolute(a[order[0]])
    (&U)[0] = identity(a.size())
    if a[first].sign() < 0:
        U.set(first, negated(U[first]))
    (&V)[0] = U
    for i in range(1, order.size()):
        heed(budget)
        j = order[i]
        h = gcd(g, a[j])
        p, q = exact_div(g, h), exact_div(a[j], h)
        y = inverse_mod(q, p)
        x = exact_div(ONE - y * q, p)
        transform(U, first, j, x, y, -q, p)
        transform(V, first, j, p, q, -y, x)
        g = h
    to_front(U, first)
    to_front(V, first)
    return 0


def complete(a, Meter budget=None):
    cdef Mat U, V
    c_complete(to_vec(a), U, V, budget)
    return to_rows(U), to_rows(V)


def split_kernel(A, int n, Meter budget not None):
    cdef Mat rest, kernel
    c_split_kernel(to_mat(A), n, rest, kernel, budget)
    return to_rows(rest), to_rows(kernel)


cdef int c_split_kernel(Mat A, int n, Mat& rest, Mat& kernel, Meter budget) except -1:
    cdef Mat U, V, left = identity(n)
    cdef Vec values
    cdef int i
    rest.resize(0)
    for i in range(A.size()):
        budget.spend(0)
        values = image(left, A[i], 0)
        if norm(values).sign():
            budget.spend(4L * n * n)
            c_complete(values, U, V, budget)
            left = product(U, left, budget)
            rest.append(left[0])
            left = left.slice(1, left.size())
            if not left.size():
                (&rest)[0] = identity(n)
                break
            if longest(left) > LONGEST_KERNEL_BITS:
                left = product(c_lll(left, budget), left, budget)
    (&kernel)[0] = left
    return 0


def adjugate(rows, Meter budget=None):
    cdef Mat columns, square = rectangle(rows)
    if square.size() and square[0].size() != square.size():
        raise ValueError("the matrix must be square")
    cdef Z D = c_adjugate(square, columns, budget)
    return to_python(D), to_rows(columns)


cdef Z c_adjugate(Mat work, Mat& columns, Meter budget) except *:
    cdef int i, j, n = work.size()
    cdef Vec top
    cdef Z previous = ONE
    columns.resize(0)
    for i in range(n):
        work.own()[i].resize(2 * n)
        work.own()[i].set(n + i, ONE)
    for j in range(n):
        i = j
        while i < n and not work[i][j].sign():
            i += 1
        if i == n:
            return Z()
        top = work[i]
        work.set(i, work[j])
        work.set(j, top)
        for i in range(n):
            if i != j:
                heed(budget)
                mix_into(top[j], work.own()[i], -work[i][j], top)
                divide(work.own()[i], previous)
        previous = top[j]
    columns.resize(n)
    for j in range(n):
        for i in range(n):
            columns.own()[j].append(signed_as(previous.sign(), work[i][n + j]))
    return absolute(previous)


def independent(rows, Meter budget=None):
    cdef List[int] chosen = c_independent(rectangle(rows), budget)
    return [chosen[i] for i in range(chosen.size())]


cdef List[int] c_independent(Mat rows, Meter budget) except *:
    cdef Mat echelon
    cdef List[int] leading, chosen
    cdef Vec row
    cdef int i, j, k
    for i in range(rows.size()):
        row = rows[i]
        for k in range(echelon.size()):
            j = leading[k]
            if row[j].sign():
                heed(budget)
                row = primitive(mix(echelon[k][j], row, -row[j], echelon[k]))
        j = 0
        while j < row.size() and not row[j].sign():
            j += 1
        if j < row.size():
            chosen.append(i)
            if chosen.size() == row.size():
                break
            echelon.append(row)
            leading.append(j)
    return chosen


def lll(vectors, Meter budget not None):
    return to_rows(c_lll(rectangle(vectors), budget))


cdef Mat c_lll(Mat vectors, Meter budget) except *:
    cdef long n = vectors.size()
    if n < 2:
        return identity(n)
    cdef long size = n * n * longest(vectors)
    budget.spend(10 * n * n + size // 8)
    if size > PARI_THRESHOLD and on_main_thread():
        return to_mat(by_pari(to_rows(vectors), size, budget))
    return integral_lll(vectors, budget)


cdef Mat integral_lll(Mat vectors, Meter budget) except *:
    cdef int i, j, k, n = vectors.size()
    cdef Mat T = identity(n), coefficients
    cdef Vec minors = unit(n + 1, 0), moved
    cdef Z q, x, y, swapped
    cdef Z* minor = minors.own()
    cdef List[ZPointer] mu
    for k in range(n):
        coefficients.append(zeros(n))
        mu.append(coefficients.own()[k].own())
        for j in range(k + 1):
            budget.spend(0)
            x = dot(vectors[k], vectors[j], 0)
            for i in range(j):
                x = exact_div(mixed(minor[i + 1], x, -mu[k][i], mu[j][i]), minor[i])
            mu[k][j] = x
        minor[k + 1] = mu[k][k]
        if not minor[k + 1].sign():
            raise ZeroDivisionError("the vectors must be independent")
    k = 1
    while k < n:
        budget.spend(0)
        for j in range(k - 1, -1, -1):
            if bit_length(mu[k][j]) + 1 < bit_length(minor[j + 1]):
                continue
            q = -floor_div(mixed(TWO, mu[k][j], ONE, minor[j + 1]), TWO * minor[j + 1])
            if q.sign():
                mix_into(ONE, T.own()[k], q, T[j])
                mu[k][j] = mixed(ONE, mu[k][j], q, minor[j + 1])
                for i in range(j):
                    mu[k][i] = mixed(ONE, mu[k][i], q, mu[j][i])
        x = mu[k][k - 1]
        swapped = exact_div(mixed(minor[k + 1], minor[k - 1], x, x), minor[k])
        if compare_products(Z(10), swapped, Z(9), minor[k]) >= 0:
            k += 1
            continue
        moved = T[k]
        T.set(k, T[k - 1])
        T.set(k - 1, moved)
        for i in range(k - 1):
            y = mu[k][i]
            mu[k][i] = mu[k - 1][i]
            mu[k - 1][i] = y
        for i in range(k + 1, n):
            y = mu[i][k]
            mu[i][k] = exact_div(mixed(minor[k + 1], mu[i][k - 1], -x, y), minor[k])
            mu[i][k - 1] = exact_div(mixed(swapped, y, x, mu[i][k]), minor[k + 1])
        minor[k] = swapped
        k = max(k - 1, 1)
    return T
