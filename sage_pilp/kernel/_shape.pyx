# distutils: language = c++
"""The rounding of shape.py, which gives the reasons, on the compiled tableau."""

from ._integers cimport *
from ._lattice cimport c_complete, c_lll, product

from .shape import Shape, Unbounded


def shape(Tableau lp not None, directions, Meter budget not None):
    if any([len(c) != lp.d for c in directions]):
        raise ValueError("a direction must have one entry for each variable")
    cdef Outline found = c_shape(lp, to_mat(directions), budget)
    unbounded = list(map(Unbounded, to_rows(found.unbounded), to_rows(found.rays)))
    return Shape(to_rows(found.bounded), unbounded, to_rows(found.points))


cdef Outline c_shape(Tableau lp, Mat directions, Meter budget) except *:
    cdef Tableau closed = lp.c_closure()
    cdef Outline found
    cdef Mat U, V
    cdef Vec ray
    while directions.size():
        if not measure(closed, directions, budget, &found, &ray):
            return found
        c_complete(image(directions, ray, 1), U, V, budget)
        directions = product(U, directions, budget)
        found.unbounded.append(directions[0])
        found.rays.append(ray)
        directions = directions.slice(1, directions.size())
    found.points.append(lp.c_point())
    return found


cdef int measure(Tableau closed, Mat directions, Meter budget, Outline* found, Vec* ray) except -1:
    """Fill in the bounded directions and the points; or store a ray, and return true."""
    cdef int i, j, r, sign, k = directions.size()
    cdef Mat normals = identity(k), chords, points, U, V
    cdef Vec normal, chord, scales, p, q
    cdef Z factor, length
    cdef Tableau lp
    for i in range(k):
        budget.spend((k - i) * k)
        normal = normals[i]
        lp = closed.c_copy()
        r = lp.c_row(combination(normal, directions), &factor)
        if r < 0:
            raise ValueError("the directions must be independent")
        for sign in range(1, -2, -2):
            if lp.c_maximize(r, sign, budget, ray):
                return True
            points.append(lp.c_point())
        p = points[2 * i]
        q = points[2 * i + 1]
        chord = image(directions, mix(q[0], p, -p[0], q), 1)
        length = dot(normal, chord, 0)
        if not length.sign():
            c_complete(normal, U, V, budget)
            break
        scales.append(p[0] * q[0])
        chords.append(chord)
        for j in range(i + 1, k):
            normals.set(j, primitive(mix(length, normals[j], -dot(normals[j], chord, 0), normal)))
    else:
        V = c_lll(fixed_point(chords, scales), budget)
    found.bounded = product(V, directions, budget)
    found.points = points
    return False


cdef Mat fixed_point(Mat chords, Vec scales) noexcept:
    cdef long i, j, reach = 0, k = chords.size()
    cdef Mat rows
    cdef Vec row
    for i in range(k):
        for j in range(k):
            reach = max(reach, bit_length(floor_div(absolute(chords[i][j]), scales[i])))
    cdef long precision = (k - 1) * reach + 2 * k + 8
    for j in range(k):
        row = unit(2 * k, k + j)
        for i in range(k):
            row.set(i, floor_div(shifted(chords[i][j], precision), scales[i]))
        rows.append(row)
    return rows
