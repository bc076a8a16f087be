# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False
"""The twin of ``scout.py``: it looks for lattice points in floating point, and may miss some.

The polytope is scaled so that each slack is 1 at its analytic centre. Then the slacks of any of its points add up
to the number of rows, so it is a section of a regular simplex. The basis is LLL-reduced for that scale, and the
points are listed from the centre outwards, as by Schnorr and Euchner. A hit is confirmed in integers.
"""

from libc.math cimport ceil, fabs, floor, isfinite
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from ...kernel._budget cimport Meter

from ...tuning.lattice_programs import MOST_SCOUT_WORK, SCOUT_WORK

cdef enum:
    MOST = 48
    STEPS_IN_WORK = 1500
    MOST_NEWTON_STEPS = 60
    MOST_SWAPS = 20000
    # Listing ends once this many vectors have been compared.
    ENOUGH_HITS = 30
    MOST_KEPT = 3
    UNBOUNDED = -1

# Entries, and sums of MOST multiples of them, are exact both as floats and as words.
cdef double LARGEST = 2.0 ** 46
cdef double TOLERANCE = 1e-7
# Each wall is moved out by this much. That lets no lattice point in, and gives the polytope an interior.
cdef double MARGIN = 0.25
# The wall of the gain starts this part of the depth behind the origin: near enough to add little, far enough for floats.
cdef double FIRST_GAIN = 0.005
# An unbounded coordinate is scored as if it had this many times the largest room, and keeps the norm from vanishing.
cdef double UNBOUNDED_ROOM = 20


cdef class Scout:
    cdef int n, k, rows
    cdef int64_t basis[MOST][MOST]
    # Row ``r`` says ``offset[r] + sign[r] * v[column[r]] >= 0``.
    cdef int column[MOST]
    cdef double offset[MOST]
    cdef double sign[MOST]
    cdef double slack[MOST]
    cdef int64_t point[MOST]
    # The size by which an entry of a hit is judged.
    cdef double room[MOST]
    # The orthogonalised basis in scaled slacks, with squared lengths and coefficients.
    cdef double star[MOST][MOST]
    cdef double length[MOST]
    cdef double mu[MOST][MOST]
    # At each level of the listing: the scaled slacks less 1 that are fixed so far, and the centre of each lower level.
    cdef double fixed[MOST + 1][MOST]
    cdef double centre[MOST + 1][MOST]
    cdef double factor[MOST]
    cdef double radius
    # The smallest hits, in order, and a spare row.
    cdef int64_t best[MOST_KEPT + 1][MOST]
    cdef double scores[MOST_KEPT + 1]
    cdef int kept
    cdef int64_t steps, most_steps, hits
    cdef readonly bint exact, gave_up

    def __init__(self, program):
        basis = program.basis
        self.most_steps = min(SCOUT_WORK << len(basis), MOST_SCOUT_WORK) * STEPS_IN_WORK
        self.n, self.k = len(basis), len(basis[0]) - 1
        if self.k >= MOST or max([max(max(v), -min(v)) for v in basis]) >= LARGEST:
            raise OverflowError("the lattice is too large for words")
        for i, v in enumerate(basis):
            for j, x in enumerate(v):
                self.basis[i][j] = x

    def find(self, x, depth, Meter budget):
        cdef int i, j
        cdef bint unbounded = False
        self.steps, self.kept, self.gave_up = 0, 0, True
        if depth >= <int64_t>LARGEST:
            return []
        for j in range(self.k):
            value = x[j]
            if value is not None and value >= <int64_t>LARGEST:
                return []
            self.point[j] = UNBOUNDED if value is None else value
            unbounded |= value is None
        self.gave_up = not self.look(depth)
        # Nothing keeps a vector small on an unbounded coordinate, so look again among those that fit wherever it does.
        if self.kept and unbounded:
            for j in range(self.k):
                self.point[j] = max(self.best[0][j], 0)
            self.look(depth)
        found = [tuple([self.best[i][j] for j in range(self.k + 1)]) for i in range(self.kept)]
        budget.spend(self.steps // STEPS_IN_WORK + 2)
        return found

    cdef bint look(self, double depth):
        """List lattice points in growing balls until one fits ``point``. Return whether that ran its course."""
        cdef int j
        self.hits, self.rows = 0, 0
        for j in range(self.k):
            if self.point[j] != UNBOUNDED:
                self.add_row(j, self.point[j] + MARGIN, -1)
        # At first the gain may be slightly negative, so that the origin is an inner point to start from.
        self.add_row(self.k, max(MARGIN, depth * FIRST_GAIN), 1)
        if not self.centre_and_reduce():
            return False
        # The squared distance of a typical point of the simplex is ``rows``, and that of a vertex below its square.
        self.radius = self.rows / 2.0
        while not self.hits and self.steps < self.most_steps:
            self.visit(self.n - 1, 0)
            if self.radius > self.rows * self.rows:
                break
            self.radius *= 2 if self.radius < 2 * self.rows else self.rows
        return self.steps < self.most_steps

    cdef void add_row(self, int column, double offset, double sign):
        self.column[self.rows], self.offset[self.rows], self.sign[self.rows] = column, offset, sign
        self.slack[self.rows] = offset
        self.rows += 1

    cdef bint centre_and_reduce(self):
        """Move to the analytic centre by Newton's method. Return whether the floats have held up."""
        cdef int i, j, r, step, n = self.n, rows = self.rows
        cdef double move[MOST]
        cdef double along, decrement, size, shrinking, largest = 1
        for r in range(rows - 1):
            largest = max(largest, self.offset[r])
        for j in range(self.k):
            self.room[j] = self.point[j] + 1 if self.point[j] != UNBOUNDED else UNBOUNDED_ROOM * largest
        for step in range(MOST_NEWTON_STEPS):
            self.demand_gain()
            if not self.reduce(step == 0):
                return False
            decrement = 0
            for r in range(rows):
                move[r] = 0
            for i in range(n):
                along = 0
                for r in range(rows):
                    along += self.star[i][r]
                decrement += along * along / self.length[i]
                along /= self.length[i]
                for r in range(rows):
                    move[r] += along * self.star[i][r]
            if decrement < 1e-4:
                break
            shrinking = 0
            for r in range(rows):
                shrinking = max(shrinking, -move[r])
            size = 1 if decrement < 0.5 else 4
            size = min(size, 0.5 / shrinking) if shrinking > 0 else size
            while size > 0.01 and self.rise(move, size) < 0:
                size *= 0.7
            for r in range(rows):
                self.slack[r] *= 1 + size * move[r]
        if not self.reduce(True):
            return False
        # The origin has the scaled slacks ``offset / slack``; the centre is where they are all 1.
        for i in range(n):
            along = 0
            for r in range(rows):
                along += self.star[i][r] * (1 - self.offset[r] / self.slack[r])
            self.centre[n][i] = along / self.length[i]
        for r in range(rows):
            along = self.offset[r] / self.slack[r] - 1
            for i in range(n):
                along += self.centre[n][i] * self.star[i][r]
            self.fixed[n][r] = along
        return True

    cdef void demand_gain(self):
        """Move the wall of the gain in to its true place, once the present point is well inside that."""
        cdef int last = self.rows - 1
        cdef double excess = self.offset[last] + 1 - MARGIN
        if 2 * excess < self.slack[last]:
            self.offset[last] -= excess
            self.slack[last] -= excess

    cdef double rise(self, double *move, double size):
        """Return the derivative of the sum of the logarithms of the slacks, this far along a move."""
        cdef double total = 0
        cdef int r
        for r in range(self.rows):
            total += move[r] / (1 + size * move[r])
        return total

    cdef bint orthogonalise(self, int i):
        cdef int j, r, rows = self.rows, width
        cdef double *v = self.star[i]
        cdef double total
        for r in range(rows):
            v[r] = self.sign[r] * self.basis[i][self.column[r]] / self.slack[r]
        width = rows
        for j in range(self.k):
            if self.point[j] == UNBOUNDED:
                v[width] = self.basis[i][j] / (5 * self.room[j])
                width += 1
        for j in range(i):
            total = 0
            for r in range(width):
                total += v[r] * self.star[j][r]
            self.mu[i][j] = total = total / self.length[j]
            for r in range(width):
                v[r] -= total * self.star[j][r]
        total = 0
        for r in range(width):
            total += v[r] * v[r]
        self.length[i] = total
        self.steps += 3 * width * (i + 2)
        return total > 0 and isfinite(total)

    cdef bint reduce(self, bint fully):
        """Orthogonalise the basis at the present scale; with ``fully``, LLL-reduce it too."""
        cdef int i = 0, j, h, swaps = 0
        cdef double q
        cdef bint changed
        while i < self.n:
            if not self.orthogonalise(i) or swaps > MOST_SWAPS:
                return False
            if not fully or not i:
                i += 1
                continue
            changed = False
            for j in range(i - 1, -1, -1):
                if fabs(self.mu[i][j]) > 0.51:
                    q = floor(self.mu[i][j] + 0.5)
                    for h in range(self.k + 1):
                        if not fabs(self.basis[i][h] - q * self.basis[j][h]) < LARGEST or not fabs(q) < LARGEST:
                            return False
                    for h in range(self.k + 1):
                        self.basis[i][h] -= <int64_t>q * self.basis[j][h]
                    for h in range(j):
                        self.mu[i][h] -= q * self.mu[j][h]
                    self.mu[i][j] -= q
                    changed |= fabs(q) > 1000
            if changed:
                swaps += 1
            elif self.length[i] < (0.95 - self.mu[i][i - 1] * self.mu[i][i - 1]) * self.length[i - 1]:
                for h in range(self.k + 1):
                    self.basis[i][h], self.basis[i - 1][h] = self.basis[i - 1][h], self.basis[i][h]
                i -= 1
                swaps += 1
            else:
                i += 1
        return True

    cdef void visit(self, int level, double distance):
        """List the points whose factors above ``level`` are fixed, at this squared distance from the centre."""
        if not level:
            self.last_level()
            return
        cdef double *above = self.fixed[level + 1]
        cdef double *here = self.fixed[level]
        cdef double *star = self.star[level]
        cdef double middle = self.centre[level + 1][level]
        cdef double factor[2]
        cdef bint is_open[2]
        cdef double away, reached, top
        cdef int j, r, side, rows = self.rows
        factor[0] = floor(middle)
        factor[1] = factor[0] + 1
        is_open[0] = is_open[1] = True
        while (is_open[0] or is_open[1]) and self.hits < ENOUGH_HITS and self.steps < self.most_steps:
            side = not is_open[0] or (is_open[1] and factor[1] - middle < middle - factor[0])
            self.factor[level] = factor[side]
            away = factor[side] - middle
            factor[side] += 2 * side - 1
            reached = distance + away * away * self.length[level]
            self.steps += 10
            if not reached <= self.radius:
                break
            top = 0
            for r in range(rows):
                here[r] = above[r] + away * star[r]
                top = max(top, here[r])
            self.steps += 3 * rows
            # The product of ``here`` with any point below is ``reached``, and with a vertex at most ``rows * top``;
            # with some allowance, since the centre is not exact.
            if reached > 1.02 * rows * top + 0.1:
                is_open[side] = False
                continue
            for j in range(level):
                self.centre[level][j] = self.centre[level + 1][j] - self.factor[level] * self.mu[level][j]
            self.visit(level - 1, reached)

    cdef void last_level(self):
        cdef double low = -LARGEST, high = LARGEST, value, rate, middle = self.centre[1][0]
        cdef int r
        self.steps += 4 * self.rows
        for r in range(self.rows):
            value, rate = 1 + TOLERANCE + self.fixed[1][r], self.star[0][r]
            if rate > 0:
                low = max(low, -value / rate)
            elif rate < 0:
                high = min(high, -value / rate)
            elif value < 0:
                return
        low, high = ceil(middle + low), floor(middle + high)
        low = max(low, min(high, floor(middle)) - ENOUGH_HITS)
        for r in range(2 * ENOUGH_HITS):
            self.factor[0] = low + r
            if not self.factor[0] <= high:
                break
            self.confirm()

    cdef void confirm(self):
        """Keep the vector with the present factors, if it gains, fits, and is among the smallest so far."""
        cdef int64_t v[MOST]
        cdef int i, j, k = self.k
        cdef double score = 0
        self.steps += 2 * self.n * k
        for j in range(k + 1):
            v[j] = 0
            for i in range(self.n):
                if not fabs(self.factor[i] * self.basis[i][j]) < LARGEST or not fabs(self.factor[i]) < LARGEST:
                    return
                v[j] += <int64_t>self.factor[i] * self.basis[i][j]
        if v[k] <= 0:
            return
        for j in range(k):
            if self.point[j] != UNBOUNDED and v[j] > self.point[j]:
                return
            if v[j] > 0:
                score += v[j] / self.room[j]
        if not self.hits:
            self.kept = 0
        self.hits += 1
        i = self.kept
        while i and score < self.scores[i - 1]:
            self.scores[i] = self.scores[i - 1]
            memcpy(self.best[i], self.best[i - 1], sizeof(v))
            i -= 1
        self.scores[i] = score
        memcpy(self.best[i], v, sizeof(v))
        self.kept = min(self.kept + 1, MOST_KEPT)
