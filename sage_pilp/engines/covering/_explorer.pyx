# distutils: language = c++
# distutils: extra_compile_args = -O3 -fno-trapping-math
"""The compiled twin of ``explorer.py``. It covers whole subtrees, and climbs to large holes on the way."""

from libcpp cimport bool
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector

from ...kernel._budget cimport Meter

from ...tuning import covering as tuning
from . import cells

cdef extern from "vertex.h" namespace "covering":
    ctypedef long long Word

    cdef cppclass Forms:
        int n, count
        vector[Word] entries

cdef extern from "farkas.h" namespace "covering":
    Word UNBOUNDED

    cdef cppclass Combination:
        int size
        int *sides
        Word weight
        Word *multipliers

cdef extern from "lattice_points.h" namespace "covering":
    double LARGEST_COORDINATE

    cdef cppclass LatticePoints:
        Word pivots
        int size()
        const Word *point(int k)
        void add(const vector[Word] &coordinates) except +

cdef extern from "climb.h" namespace "covering":
    cdef cppclass Climber:
        vector[double] room, growth, leeway, place
        double size
        vector[Word] fence
        Word pivots
        void start(const Forms &forms, const vector[int] &sides) except +
        bool climb(LatticePoints &points, double to_beat, double tolerance) except +

cdef extern from "cover.h" namespace "covering":
    int SPLIT "covering::Cover::SPLIT"
    int HOLE "covering::Cover::HOLE"

    cdef cppclass Cell:
        vector[Word] bounds
        double share
        int parent, rank

    cdef cppclass Cut:
        int parent, rank, point
        vector[int] rows, reasons

    cdef cppclass Cover:
        Forms forms
        vector[int] sides
        vector[Word] inner, outer
        Word scale, radius, pivots
        bool proving
        double tolerance, cost_of_child
        int most_translates, least_wait, most_wait, oldest_tableau
        LatticePoints points
        vector[unique_ptr[Cell]] open
        vector[Cut] cuts
        vector[Combination] reasons
        vector[double] sample
        void start(const vector[Word] &reach) except +
        void enter(const vector[Word] &bounds) except +
        int step() except +


cdef class Explorer:
    cdef Cover cover
    cdef Climber climber
    cdef object body, rooms
    cdef int n
    # The work of a pivot; the pivots that were charged; and those that random climbs may still take.
    cdef double pivot_work, credit
    cdef Word charged
    cdef unsigned long long seed

    def __init__(self, body, points=()):
        self.body, self.n = body, body.n
        self.cover.forms.n, self.cover.forms.count = body.n, len(body.forms)
        self.cover.forms.entries = [x for form in body.forms for x in form]
        self.cover.sides = body.sides
        self.cover.tolerance = tuning.TOLERANCE * max(body.reach)
        self.cover.cost_of_child, self.cover.most_translates = tuning.COST_OF_CHILD, tuning.MOST_TRANSLATES
        self.cover.least_wait, self.cover.most_wait = tuning.LEAST_WAIT, tuning.MOST_WAIT
        self.cover.oldest_tableau = tuning.OLDEST_TABLEAU
        self.cover.start([2 * x for x in body.reach])
        self.pivot_work = tuning.pivot_work(body.n, len(body.forms))
        self.add([(0,) * body.n, *points])

    def __reduce__(self):
        return Explorer, (self.body, self.points())

    def points(self):
        return [self.point(k) for k in range(self.cover.points.size())]

    def add(self, points):
        for z in points:
            if max(map(abs, z)) <= LARGEST_COORDINATE:
                self.cover.points.add(z)

    def explore(self, cell, rooms, bint proving, bint maximising, long long work, Meter budget):
        cdef int result = SPLIT, known = self.cover.points.size()
        cdef long long last = budget.spent + work, nodes = 0
        cdef double share_of_climbs = tuning.CLIMBING_SHARE
        cdef Word before
        if rooms.grid is None:
            return cells.Outcome([cells.Remainder((), 1.0, cell._replace(stalled=True))], {}, None)
        self.enter(cell, rooms, proving)
        fence = None
        try:
            while result == SPLIT and fence is None and not self.cover.open.empty():
                before = self.cover.pivots
                result = self.cover.step()
                nodes += 1
                self.credit += share_of_climbs * (self.cover.pivots - before)
                self.charge(budget)
                if result == HOLE:
                    fence = self.climb_from_hole(maximising, budget)
                elif result == SPLIT and self.credit > 0 and not self.cover.open.empty():
                    self.choose_place()
                    fence = self.climb(0, budget)
                if budget.spent >= last:
                    break
        finally:
            (<object>budget).nodes += nodes
            (<object>budget).vectors += self.cover.points.size() - known
        return self.outcome(cell, result != SPLIT, fence)

    cdef tuple point(self, int k):
        return tuple([self.cover.points.point(k)[j] for j in range(self.n)])

    cdef enter(self, cell, rooms, bint proving):
        grid = rooms.grid
        if rooms is not self.rooms:
            self.rooms = rooms
            self.cover.scale, self.cover.radius = grid.scale, grid.scale * self.body.radius
            self.cover.inner, self.cover.outer = grid.inner, grid.outer
            self.climber.room = [x / grid.scale for x in grid.inner]
        self.cover.proving = proving
        self.cover.enter([UNBOUNDED if x is None else x for x in cell.on_grid(grid.scale)])
        # Copies on other workers get other cells, and so try other places.
        self.seed += <unsigned long long>(hash(tuple(filter(None, cell.bounds))) & 0xFFFFFFFF)

    cdef int charge(self, Meter budget) except -1:
        cdef Word pivots = self.cover.pivots + self.cover.points.pivots + self.climber.pivots
        cdef Word new = pivots - self.charged
        self.charged = pivots
        return budget.spend(2 + <long long>(self.pivot_work * new))

    cdef choose_place(self):
        """Start the next climb anywhere in the unit cube, by Knuth's linear congruential generator."""
        self.climber.place.resize(self.n)
        for j in range(self.n):
            self.seed = self.seed * 6364136223846793005ULL + 1442695040888963407ULL
            self.climber.place[j] = (self.seed >> 11) / 9007199254740992.0 - 0.5

    cdef climb(self, double to_beat, Meter budget):
        """Return the fence of a climb, if it beats a size."""
        if self.climber.growth.empty():
            body = self.body
            self.climber.growth = body.relative_growth()
            self.climber.leeway = [tuning.LEEWAY * x for x in body.reach]
            self.climber.start(self.cover.forms, self.cover.sides)
        cdef Word before = self.charged
        found = self.climber.climb(self.cover.points, to_beat, self.cover.tolerance)
        self.charge(budget)
        self.credit -= self.charged - before
        return tuple(self.climber.fence) if found else None

    cdef climb_from_hole(self, bint maximising, Meter budget):
        """Climb from the sample. For a supremum, try some random places too, before the cover goes on."""
        cdef int n = self.n, j, k
        cdef const Word *brick = self.cover.forms.entries.data()
        cdef double credit = self.credit
        self.climber.place.resize(n)
        for j in range(n - 1, -1, -1):
            self.climber.place[j] = self.cover.sample[j]
            for k in range(j + 1, n):
                self.climber.place[j] -= brick[j * n + k] * self.climber.place[k]
            self.climber.place[j] /= brick[j * n + j]
        best = self.climb(0, budget)
        cdef double size = self.climber.size
        if maximising and best is not None:
            for _ in range(tuning.first_climbs(n)):
                self.choose_place()
                fence = self.climb(size, budget)
                if fence is not None:
                    best, size = fence, self.climber.size
        self.credit = credit
        return best

    cdef outcome(self, cell, bint stalled, fence):
        cdef Cut *cut
        cdef Cell *left
        cdef size_t k
        paths, cuts, reasons, remainders = [], {}, {}, []
        for k in range(self.cover.cuts.size()):
            cut = &self.cover.cuts[k]
            paths.append(() if cut.parent < 0 else (*paths[cut.parent], cut.rank))
            rows, numbers = cut.rows, cut.reasons
            for i, number in zip(rows, numbers):
                if number >= 0 and number not in reasons:
                    reasons[number] = self.reason(number, self.cover.sides[i])
            cuts[paths[k]] = cells.Cut(self.point(cut.point), rows, [reasons.get(number) for number in numbers])
        for k in range(self.cover.open.size()):
            left = self.cover.open[k].get()
            bounds = tuple([None if x == UNBOUNDED else x for x in left.bounds])
            is_stalled = stalled and k + 1 == self.cover.open.size()
            path = () if left.parent < 0 else (*paths[left.parent], left.rank)
            remainders.append(
                cells.Remainder(path, left.share, cells.Cell(self.cover.scale, bounds, cell.setbacks, is_stalled))
            )
        return cells.Outcome(remainders, cuts, fence)

    cdef reason(self, int number, int side):
        cdef Combination *combination = &self.cover.reasons[number]
        sides = [side ^ 1] + [combination.sides[k] for k in range(combination.size)]
        return cells.Reason(sides, [combination.weight] + [combination.multipliers[k] for k in range(combination.size)])
