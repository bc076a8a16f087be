cdef class Meter:
    cdef long long spent
    cdef public double _allowed
    # When the clock reaches this, in seconds, Python has a turn.
    cdef double next_turn

    cdef int spend(self, long long work) except -1
