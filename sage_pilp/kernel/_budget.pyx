"""The work counter of a budget, which compiled loops can tick without entering Python."""

from posix.time cimport clock_gettime, timespec

cdef extern from *:
    """
    #include <time.h>
    #ifdef CLOCK_MONOTONIC_COARSE
    #define CHEAP_CLOCK CLOCK_MONOTONIC_COARSE
    #else
    #define CHEAP_CLOCK CLOCK_MONOTONIC
    #endif
    """
    int CHEAP_CLOCK

cdef double TURN_SECONDS = 0.002
# Far beyond any real count, and far from overflow.
cdef long long MOST_WORK = 1LL << 60


cdef class Meter:
    @property
    def work(self):
        return self.spent

    @work.setter
    def work(self, work):
        self.spent = work if work < MOST_WORK else MOST_WORK

    cdef int spend(self, long long work) except -1:
        """Do what ``tick`` does. Its turns in Python also deliver Ctrl-C, and let other threads run."""
        cdef timespec now
        self.spent += work
        clock_gettime(CHEAP_CLOCK, &now)
        cdef double seconds = now.tv_sec + 1e-9 * now.tv_nsec
        if seconds >= self.next_turn or self.spent > self._allowed:
            self.next_turn = seconds + TURN_SECONDS
            self.tick(0)
        return 0
