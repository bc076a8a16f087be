# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False
"""The twin of ``corners.py``, on machine words. Long entries raise ``OverflowError``; long forms are rounded up."""

from cython.operator cimport dereference
from libc.stdint cimport int64_t, uint64_t
from libcpp.string cimport string
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from ...tuning.lattice_programs import MEMORY_BYTES, WORTH_REMEMBERING

cdef extern from *:
    int lowest_bit "__builtin_ctzll"(uint64_t) nogil
    int bit_count "__builtin_popcountll"(uint64_t) nogil

cdef enum:
    # A set of coordinates is one word.
    MOST_COORDINATES = 64
    # About this many operations on words make a unit of work.
    STEPS_IN_WORK = 1000
    # Entries have at most this many bits, and the values of forms at most that many.
    ENTRY_BITS = 48
    VALUE_BITS = 61

cdef int64_t UNBOUNDED = 1LL << VALUE_BITS


cdef struct Split:
    # The vectors that still fit the box are ``fitting[first:last]``.
    size_t first, last
    # The vectors from this number on came later, and are not among them.
    int known
    # The children are made in turn, by lowering a coordinate of ``pending`` below ``pivot``.
    int pivot
    uint64_t pending
    # The coordinates on which some vector can still be escaped, and the boxes seen before this one.
    uint64_t active
    int64_t boxes_before


cdef class Corners:
    cdef int k
    cdef vector[int64_t] entries
    cdef int entry_bits
    # A form is ``k`` coefficients, which are those given over ``2 ** shift``, rounded up, and its ``need``.
    cdef vector[int64_t] forms, needs
    cdef list shifts
    cdef object box_type
    cdef vector[Split] splits
    # For each depth: the lower and the upper corner of its box as it was split, and the lower one of the next child.
    cdef vector[int64_t] boxes
    cdef vector[int] fitting
    cdef bint closed, remembering, unvisited
    # The number of vectors: now, and when the last corner was given.
    cdef int count, leaf_known
    cdef unordered_map[string, int64_t] memory
    cdef int64_t memory_left, worth_remembering, steps
    cdef string key
    cdef readonly int64_t boxes_seen
    cdef readonly object corner

    def __init__(self, vectors, box, largest, closed):
        cdef int j, k = len(box.low)
        self.entry_bits = largest.bit_length()
        if k > MOST_COORDINATES or self.entry_bits > ENTRY_BITS:
            raise OverflowError("the staircase is too large for words")
        self.k, self.shifts, self.box_type = k, [], type(box)
        self.closed = closed
        self.memory_left, self.worth_remembering = MEMORY_BYTES, WORTH_REMEMBERING
        self.boxes.assign(3 * k, 0)
        for j in range(k):
            self.boxes[j], self.boxes[k + j] = box.low[j], UNBOUNDED if box.high[j] is None else box.high[j]
        for v in vectors:
            self.add_vector(v)
        self.unvisited = True

    @property
    def done(self):
        return not self.unvisited and self.splits.empty()

    def add_vector(self, v):
        cdef int j
        if max(v[: self.k]) >> self.entry_bits > 0:
            raise OverflowError("an entry is too long for a word")
        for j in range(self.k):
            self.entries.push_back(max(v[j], 0))
        self.count += 1

    def again(self):
        self.unvisited = True

    def open_boxes(self):
        cdef size_t depth
        found = []
        for depth in range(self.splits.size()):
            if self.splits[depth].pending:
                found.append(self.box_of(self.box_at(depth) + 2 * self.k, self.box_at(depth) + self.k))
        if self.unvisited or self.corner is not None:
            found.append(self.box_of(self.box_at(self.splits.size()), self.box_at(self.splits.size()) + self.k))
        return found

    cdef object box_of(self, int64_t *low, int64_t *high):
        return self.box_type(self.point_of(low), self.point_of(high))

    cdef tuple point_of(self, int64_t *x):
        cdef int j
        return tuple([None if x[j] == UNBOUNDED else x[j] for j in range(self.k)])

    def add_form(self, form):
        shift = max(0, sum(form).bit_length() + self.entry_bits + 1 - VALUE_BITS)
        for x in form:
            self.forms.push_back(-(-x >> shift))
        self.shifts.append(shift)
        self.needs.push_back(0)
        self.remembering = self.closed and self.shifts == [0]

    def demand(self, int index, need):
        self.needs[index] = max(0, min(need >> self.shifts[index], UNBOUNDED))

    def run(self, int64_t work):
        self.steps, self.corner = 0, None
        if self.unvisited:
            self.unvisited = False
            self.visit(self.splits.back().last if self.splits.size() else 0, 0, self.leaf_known)
        while self.corner is None and not self.splits.empty() and self.steps < work * STEPS_IN_WORK:
            if self.splits.back().pending:
                self.visit_child()
            else:
                self.close()
        return self.steps // STEPS_IN_WORK + 1

    cdef inline int64_t *box_at(self, size_t depth):
        return &self.boxes[3 * self.k * depth]

    cdef int visit_child(self) except -1:
        """Visit the part of the deepest box where the next coordinate is the first to escape the pivot."""
        cdef size_t depth = self.splits.size()
        cdef int k = self.k, i, j = -1
        if self.boxes.size() < 3 * k * (depth + 1):
            self.boxes.resize(3 * k * (depth + 1))
        cdef Split *split = &self.splits.back()
        cdef int64_t *parent = self.box_at(depth - 1)
        cdef int64_t *child = self.box_at(depth)
        cdef int64_t *pivot = &self.entries[<size_t>split.pivot * k]
        cdef uint64_t bits = split.pending
        cdef double share, best = -1
        while bits:
            i = lowest_bit(bits)
            bits &= bits - 1
            share = <double>(pivot[i] - parent[i]) / (parent[k + i] - parent[i] + 1)
            if share > best:
                j, best = i, share
        split.pending ^= 1ULL << j
        for i in range(k):
            child[i], child[k + i] = parent[2 * k + i], parent[k + i]
        child[k + j] = pivot[j] - 1
        parent[2 * k + j] = pivot[j]
        cdef size_t s, last = split.last
        if self.fitting.size() < 2 * last - split.first:
            self.fitting.resize(2 * last - split.first)
        cdef int *fitting = self.fitting.data()
        cdef int64_t *column = &self.entries[j]
        cdef int64_t top = pivot[j]
        for s in range(split.first, split.last):
            fitting[last] = fitting[s]
            last += column[<size_t>fitting[s] * k] < top
        self.steps += 2 * (split.last - split.first) + 50
        return self.visit(split.last, last - split.last, split.known)

    cdef bint raise_by_forms(self, int64_t *low, int64_t *high):
        """Raise ``low`` as far as the needs allow. Return whether the upper corner meets them all."""
        cdef size_t f
        cdef int j, k = self.k
        cdef int64_t *form
        cdef int64_t surplus
        cdef uint64_t unbounded = 0, bits
        cdef int64_t finite[MOST_COORDINATES]
        for j in range(k):
            finite[j] = 0 if high[j] == UNBOUNDED else high[j]
            unbounded |= <uint64_t>(high[j] == UNBOUNDED) << j
        self.steps += 2 * k * self.needs.size()
        for f in range(self.needs.size()):
            form, bits = &self.forms[f * k], unbounded
            while bits and not form[lowest_bit(bits)]:
                bits &= bits - 1
            if bits:
                continue
            surplus = -self.needs[f]
            for j in range(k):
                surplus += form[j] * finite[j]
            if surplus < 0:
                return False
            for j in range(k):
                if form[j] * (finite[j] - low[j]) > surplus:
                    low[j] = high[j] - surplus // form[j]
        return True

    cdef int visit(self, size_t first, size_t size, int known) except -1:
        """Narrow the box at the next depth; then drop it, give its corner, or split it."""
        cdef int k = self.k, j, count, pivot = -1
        cdef int64_t *low = self.box_at(self.splits.size())
        cdef int64_t *high = low + k
        cdef int64_t *g
        cdef int64_t least[MOST_COORDINATES]
        cdef double scale[MOST_COORDINATES]
        cdef double share, left, least_left
        cdef size_t last = first + size
        if self.fitting.size() < last + self.count - known:
            self.fitting.resize(last + self.count - known)
        cdef int *fitting = self.fitting.data()
        cdef int64_t signs
        cdef uint64_t exits, active = 0, bits
        cdef size_t s, kept
        cdef bint narrowed = True, stale = known < self.count
        self.boxes_seen += 1
        for j in range(known, self.count):
            fitting[last] = j
            last += 1
        while narrowed:
            if not self.raise_by_forms(low, high):
                return 0
            narrowed, least_left, active, kept = False, k + 1, 0, first
            self.steps += 3 * k * (last - first + 2)
            for j in range(k):
                least[j] = high[j] + 1
                scale[j] = 1.0 / (high[j] - low[j] + 1)
            for s in range(first, last):
                g = &self.entries[<size_t>fitting[s] * k]
                if stale or narrowed:
                    signs = 0
                    for j in range(k):
                        signs |= high[j] - g[j]
                    if signs < 0:
                        continue
                exits, count = 0, 0
                for j in range(k):
                    exits |= <uint64_t>(g[j] > low[j]) << j
                    count += g[j] > low[j]
                if count == 0:
                    return 0
                if count == 1:
                    j = lowest_bit(exits)
                    high[j], narrowed = g[j] - 1, True
                    continue
                fitting[kept] = fitting[s]
                kept += 1
                if narrowed:
                    continue
                active |= exits
                bits, left = exits, 0
                while bits:
                    j = lowest_bit(bits)
                    bits &= bits - 1
                    least[j] = min(least[j], g[j])
                    share = (g[j] - low[j]) * scale[j]
                    left += share * share
                if left < least_left:
                    pivot, least_left = fitting[s], left
            last, stale = kept, narrowed
        if first == last:
            self.corner, self.leaf_known = self.point_of(high), self.count
            return 0
        exits = 0
        for j in range(k):
            if self.closed and (high[j] != UNBOUNDED or active >> j & 1):
                low[j] = least[j] - 1
            low[2 * k + j] = low[j]
            exits |= <uint64_t>(self.entries[<size_t>pivot * k + j] > low[j]) << j
        cdef Split split = Split(first, last, self.count, pivot, exits, active, self.boxes_seen)
        if not self.is_settled(&split, low):
            self.splits.push_back(split)
        return 0

    cdef bint is_memorable(self, Split *split, int64_t *low):
        """Return whether the box has idle coordinates, all bounded, and there is one form, which is exact."""
        cdef int j
        if not self.remembering or bit_count(split.active) == self.k:
            return False
        for j in range(self.k):
            if low[self.k + j] == UNBOUNDED and not split.active >> j & 1:
                return False
        return True

    cdef int64_t describe(self, Split *split, int64_t *low) except? -1:
        """Write into ``key`` all that the search below a split depends on; return what its active part must reach."""
        cdef int j, k = self.k
        cdef int64_t need = self.needs[0]
        self.key.assign(<char *>&split.active, sizeof(uint64_t))
        for j in range(k):
            if split.active >> j & 1:
                self.key.append(<char *>&low[j], sizeof(int64_t))
                self.key.append(<char *>&low[k + j], sizeof(int64_t))
            else:
                need -= self.forms[j] * low[k + j]
        self.key.append(<char *>&self.fitting[split.first], (split.last - split.first) * sizeof(int))
        self.steps += 100 + self.key.size() // 4
        return need

    cdef int is_settled(self, Split *split, int64_t *low) except -1:
        if not self.is_memorable(split, low):
            return False
        cdef int64_t need = self.describe(split, low)
        cdef unordered_map[string, int64_t].iterator known = self.memory.find(self.key)
        return known != self.memory.end() and dereference(known).second <= need

    cdef int close(self) except -1:
        cdef Split split = self.splits.back()
        cdef int64_t need
        cdef size_t before = self.memory.size()
        self.splits.pop_back()
        if self.memory_left < 0 or not self.is_memorable(&split, self.box_at(self.splits.size())):
            return 0
        if self.boxes_seen - split.boxes_before >= self.worth_remembering:
            need = self.describe(&split, self.box_at(self.splits.size()))
            self.memory[self.key] = need
            self.memory_left -= (self.memory.size() - before) * (self.key.size() + 100)
        return 0
