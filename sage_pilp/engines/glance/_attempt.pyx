# distutils: language = c++
"""A search with explicit solutions, which gives up after a small allowance.

A node is a mixed-integer set of parameters ``v``. At one of its points, either ``A x <= b(v)`` has no
integer solution, and the sentence is false; or a solution extends to integer terms ``x(v)``, and the
children are the parts on which those first violate each row. Floors in the terms are new integer
variables, which every ``v`` determines. So both answers are right whichever terms are chosen.
"""

cimport cython

from ...kernel._budget cimport Meter
from ...kernel._integers cimport *
from ...kernel._lattice cimport c_adjugate, c_complete, c_independent, c_lll, c_split_kernel, longest
from ...kernel._lp cimport Tableau, new_tableau
from ...kernel._mip cimport c_find_point

from ...kernel.budget import OutOfWork
from ...kernel.forms import cleared
from ...tuning import glance as tuning

cdef Z ONE = Z(1)
cdef long ALLOWANCE = tuning.ALLOWANCE
cdef long BITS_FOR_EACH = tuning.BITS_FOR_EACH
cdef long NODE_WORK = tuning.NODE_WORK
cdef long MOST_ENTRIES = tuning.MOST_ENTRIES
cdef long MOST_BITS = tuning.MOST_BITS
cdef int MOST_FLOORS = tuning.MOST_FLOORS
cdef Z FINENESS = to_z(tuning.FINENESS)


@cython.final
cdef class Allowance(Meter):
    """A budget with no clock: the attempt is over too soon to need one."""

    cdef int spend(self, long long work) except -1:
        self.spent += work
        if self.spent > self._allowed:
            raise OutOfWork
        return 0


def glance(problem):
    cdef int n, d
    n, d, A, rhs, ieqs, strict_ieqs, eqns, integer = problem
    if (len(A) + len(ieqs) + len(strict_ieqs) + len(eqns) + n + d) * (n + d + 1) > MOST_ENTRIES:
        return None
    cdef Mat closed = whole(ieqs), strict = whole(strict_ieqs), equations = whole(eqns)
    cdef Mat system = whole([(*a, *b) for a, b in zip(A, rhs)])
    cdef long i, bits = max(longest(closed), longest(strict), longest(equations), longest(system))
    if bits > MOST_BITS:
        return None
    cdef Tableau domain = new_tableau(tuple([j in integer for j in range(d)]), FINENESS)
    for i in range(closed.size()):
        domain.c_add(closed[i], False)
    for i in range(strict.size()):
        domain.c_add(strict[i], True)
    for i in range(equations.size()):
        domain.c_add(equations[i], False)
        domain.c_add(negated(equations[i]), False)
    cdef Attempt attempt = Attempt.__new__(Attempt)
    attempt.budget, attempt.n, attempt.d = Allowance.__new__(Allowance), n, d
    for i in range(system.size()):
        attempt.A.append(system[i].slice(0, n))
        attempt.b.append(system[i].slice(n, system[i].size()))
    attempt.budget._allowed = ALLOWANCE // (1 + bits // BITS_FOR_EACH)
    try:
        return attempt.run(domain)
    except OutOfWork:
        return None


cdef Mat whole(rows) except *:
    """Return an integer multiple of each rational row."""
    cdef Mat multiples
    for row in rows:
        for x in row:
            if type(x) is not int:
                row = cleared(row)[1]
                break
        multiples.append(to_vec(row))
    return multiples


cdef Vec added(Vec form, Z k, Vec other) noexcept:
    """Return ``form + k * other``, for forms of any lengths."""
    form.resize(max(form.size(), other.size()))
    other.resize(form.size())
    return mix(ONE, form, k, other)


@cython.final
@cython.no_gc
@cython.auto_pickle(False)
cdef class Attempt:
    """The system ``A x <= b(v)`` in ``n`` unknowns. The first ``d`` variables of a node are the sentence's own."""

    cdef Meter budget
    cdef int n, d
    cdef Mat A, b
    # For each floor variable on the way to the current node: its denominator, and then its form.
    cdef Mat floors
    # Chooses a vertex of the system at each point.
    cdef Vec objective
    # Whether the terms are constants; and then a linear form that grows as the right-hand sides fall.
    cdef bint constant
    cdef Vec downwards

    cdef bint run(self, Tableau domain) except -1:
        cdef Vec term
        cdef Mat U, V, basis, kernel
        cdef int i
        # If a . x = b(v) has a solution, its first coordinate in the basis U is this floor. If it has none, one
        # of its two rows fails with the floor as well. So fixing the coordinate leaves the truth at v unchanged.
        i = self.equation()
        while i >= 0:
            c_complete(self.A[i], U, V, self.budget)
            domain = self.floor(domain, self.b[i], dot(self.A[i], U[0], 0), &term)
            self.substitute(U[0], term)
            self.restrict(U.slice(1, self.n))
            i = self.equation()
        if c_independent(self.A, self.budget).size() < self.n:
            c_split_kernel(self.A, self.n, basis, kernel, self.budget)
            self.restrict(basis)
        self.restrict(c_lll(self.columns(), self.budget))
        # A positive combination of the rows is bounded above.
        self.objective = zeros(self.n)
        for i in range(self.A.size()):
            mix_into(ONE, self.objective, Z(self.A.size() + i), primitive(self.A[i]))
        # A few floors cannot follow many parameters; but if those are bounded, a few fixed solutions often do.
        self.constant = self.d > self.n + 1 and self.is_bounded(domain.c_copy())
        self.downwards = zeros(1)
        for i in range(self.A.size()):
            self.downwards = added(self.downwards, -ONE, self.b[i])
        self.downwards = self.downwards.slice(1, self.downwards.size())
        return self.holds_on(domain)

    cdef bint is_bounded(self, Tableau lp) except -1:
        cdef int j
        if lp.c_feasible(self.budget, -1):
            for j in range(self.d):
                if lp.c_maximize(j, 1, self.budget, NULL) or lp.c_maximize(j, -1, self.budget, NULL):
                    return False
        return True

    cdef int equation(self) noexcept:
        """Return a non-zero row that has an opposite one, or -1."""
        cdef int i, j
        cdef Mat rows
        cdef Vec row
        for i in range(self.A.size()):
            row = self.A[i]
            for j in range(self.b[i].size()):
                row.append(self.b[i][j])
            rows.append(primitive(row))
            row = negated(rows[i])
            for j in range(i):
                if equal(rows[j], row) and norm(self.A[i]).sign():
                    return i
        return -1

    cdef Mat columns(self) noexcept:
        cdef Mat columns
        cdef Vec row
        cdef int i, j
        columns.resize(self.n)
        for i in range(self.A.size()):
            row = primitive(self.A[i])
            for j in range(self.n):
                columns.own()[j].append(row[j])
        return columns

    cdef void substitute(self, Vec direction, Vec term) noexcept:
        """Move the origin of the unknowns by ``term`` times ``direction``."""
        cdef int i
        for i in range(self.A.size()):
            self.b.set(i, added(self.b[i], -dot(self.A[i], direction, 0), term))

    cdef void restrict(self, Mat basis) noexcept:
        """Take the coordinates in ``basis`` as the unknowns."""
        cdef int i
        self.n = basis.size()
        for i in range(self.A.size()):
            self.A.set(i, image(basis, self.A[i], 0))

    cdef Tableau floor(self, Tableau lp, Vec form, Z den, Vec* term):
        """Store ``floor(form / den)`` as an integral form. Return the node, with a new variable if that takes one."""
        cdef Vec key = form
        cdef int j
        term[0] = zeros(lp.d + 1)
        key.resize(lp.d + 1)
        # Whole multiples of the constant and of the integer variables come out of the floor.
        for j in range(lp.d + 1):
            if not j or lp.integer[j - 1] is True:
                term.set(j, floor_div(key[j] + (shifted(den, -1) if j else Z()), den))
                key.set(j, key[j] - den * term[0][j])
        while key.size() > 1 and not key[key.size() - 1].sign():
            key.resize(key.size() - 1)
        if key.size() == 1:
            return lp
        key.open_gap(0, 1)
        key.set(0, den)
        key = primitive(key)
        for j in range(self.floors.size()):
            if equal(self.floors[j], key):
                term.set(self.d + 1 + j, term[0][self.d + 1 + j] + ONE)
                return lp
        if self.floors.size() == MOST_FLOORS:
            raise OutOfWork
        self.floors.append(key)
        term.append(ONE)
        cdef Vec rest = added(key.slice(1, key.size()), -key[0], unit(lp.d + 2, lp.d + 1))
        lp = lp.c_extended((True,))
        lp.c_add(rest, False)
        lp.c_add(added(negated(rest), key[0], unit(1, 0)), True)
        return lp

    cdef Tableau system_at(self, Vec point, bint with_room):
        """Return the system at a point, at a vertex if it has one. ``with_room`` leaves room to round each unknown."""
        cdef Tableau system = new_tableau((True,) * self.n, FINENESS)
        cdef Vec form
        cdef int i
        for i in range(self.A.size()):
            form = negated(self.A[i])
            form.open_gap(0, 1)
            form.set(0, floor_div(dot(self.b[i], point, 0), point[0]) - (norm(self.A[i]) if with_room else Z()))
            system.c_add(form, False)
        if system.c_feasible(self.budget, -1):
            system.c_climb(self.objective, self.budget, NULL)
        return system

    cdef bint holds_on(self, Tableau lp) except -1:
        cdef Vec point, solution, form
        cdef Z shift
        cdef Mat terms
        cdef int i, j, known = self.floors.size()
        cdef Tableau part, system
        if self.constant and lp.c_feasible(self.budget, -1):
            lp.c_climb(self.downwards, self.budget, NULL)
        if not c_find_point(lp, self.budget, &point):
            return True
        self.budget.spend(NODE_WORK)
        system = self.system_at(point, False)
        if self.constant or not c_find_point(self.system_at(point, True), self.budget, &solution):
            if not c_find_point(system.c_copy(), self.budget, &solution):
                return False
        if self.constant:
            for j in range(self.n):
                terms.append(zeros(1))
        else:
            lp = self.rounded_vertex(lp, self.tight_rows(point, system.c_point()), terms)
        for j in range(known, self.floors.size()):
            form = self.floors[j].slice(1, self.floors[j].size())
            point.append(point[0] * floor_div(dot(form, point, 0), point[0] * self.floors[j][0]))
        # Move the terms by constants, so that they give the solution at the point.
        for j in range(self.n):
            shift = exact_div(solution[j + 1], solution[0]) - exact_div(dot(terms[j], point, 0), point[0])
            terms.own()[j].set(0, terms[j][0] + shift)
        for i in range(self.A.size()):
            form = self.b[i]
            for j in range(self.n):
                form = added(form, -self.A[i][j], terms[j])
            part = lp.c_copy()
            part.c_add(negated(form), True)
            if not self.holds_on(part):
                return False
            lp.c_add(form, False)
        self.floors.resize(known)
        return True

    cdef List[int] tight_rows(self, Vec point, Vec vertex) except *:
        """Return ``n`` independent rows, those with the least slack at a vertex of the system at ``point``."""
        cdef List[int] order, chosen
        cdef Vec slacks
        cdef Mat rows
        cdef Z slack, g
        cdef int i, k
        for i in range(self.A.size()):
            g = content(self.A[i], self.n)
            if g.sign():
                slack = floor_div(dot(self.b[i], point, 0), point[0] * g) * vertex[0]
                slack = slack - exact_div(dot(self.A[i], vertex, 1), g)
                k = order.size()
                while k and slacks[k - 1] > slack:
                    k -= 1
                order.open_gap(k, 1)
                order.set(k, i)
                slacks.open_gap(k, 1)
                slacks.set(k, slack)
        for k in range(order.size()):
            rows.append(self.A[order[k]])
        chosen = c_independent(rows, self.budget)
        for k in range(chosen.size()):
            chosen.set(k, order[chosen[k]])
        return chosen

    cdef Tableau rounded_vertex(self, Tableau lp, List[int] rows, Mat& terms):
        """Store the point at which these rows are tight, as terms in ``v``, rounded down. Constants are left out."""
        cdef Mat basis, inverse
        cdef Vec form, term
        cdef int j, k
        for k in range(self.n):
            basis.append(self.A[rows[k]])
        cdef Z den = c_adjugate(basis, inverse, self.budget)
        for j in range(self.n):
            form = zeros(1)
            for k in range(self.n):
                form = added(form, inverse[k][j], self.b[rows[k]])
            form.set(0, Z())
            lp = self.floor(lp, form, den, &term)
            terms.append(term)
        return lp
