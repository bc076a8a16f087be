"""Bring a sentence to the one form that the engines see, and keep the way back."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

from ..kernel.budget import Budget
from ..kernel.forms import Matrix, Vector, cleared, combination, dot, identity, image, mix, negated, padded, unit
from ..kernel.lattice import complete, independent, product, reduced, split_kernel
from ..tuning.search import ENTRIES_PER_WORK, EQUATION_WORK, LONG_ENTRY_BITS
from .constraints import Quotient
from .problem import Number, Problem, Row
from .rewritings import Domain as Domain
from .rewritings import Dropped, MadeIntegral, Restricted, Rewriting, Solved


class NormalForm(NamedTuple):
    """For all ``v`` in ``domain`` there is a ``y`` in Z^n with ``A y <= rhs(v)``.

    The rows of ``A`` are primitive, and its columns independent and LLL-reduced. The domain
    has no stated equation and the system has none. The original sentence fails on the sets
    ``failures`` and where this one fails, and nowhere else. ``steps`` lists what was done.
    """

    n: int
    A: list[Vector]
    rhs: list[Quotient]
    domain: Domain
    failures: list[Domain]
    steps: list[Rewriting]


def domain_of(problem: Problem) -> Domain:
    """Return the domain as it was given: inequalities, strict ones, and each equation both ways."""
    constraints = [(cleared(row)[1], False) for row in problem.ieqs]
    constraints += [(cleared(row)[1], True) for row in problem.strict_ieqs]
    for row in problem.eqns:
        form = cleared(row)[1]
        constraints += [(form, False), (negated(form), False)]
    integer = set(problem.integer)
    return Domain(tuple([j in integer for j in range(problem.d)]), tuple(constraints), identity(problem.d + 1))


def primitive_system(A: Sequence[Row], rhs: Sequence[Row]) -> tuple[list[Vector], list[Quotient]]:
    """Scale each inequality so that its left side is primitive, or zero."""
    rows, quotients = [], []
    for a, b in zip(A, rhs):
        whole = cleared((*a, *b))[1]
        row, quotient = _scaled(whole[: len(a)], 1, whole[len(a) :])
        rows.append(row)
        quotients.append(quotient)
    return rows, quotients


def floors(quotients: Sequence[Quotient], point: Vector) -> list[int]:
    """Return the quotients at a point, rounded down."""
    return [dot(form, point) // (den * point[0]) for den, form in quotients]


def mean(points: Sequence[Vector]) -> Vector:
    """Return the mean of some homogeneous points."""
    common = lcm(*[p[0] for p in points])
    return combination([common // p[0] for p in points], points)


def substituted(quotient: Quotient, a: Sequence[int], x: Sequence[Vector]) -> Quotient:
    """Return the slack ``quotient - a . x``, where the entries of ``x`` are forms."""
    den, form = quotient
    for k, coordinate in zip(a, x):
        if k:
            form = mix(1, form, -den * k, coordinate)
    return den, form


def reduced_columns(A: Matrix, n: int, budget: Budget) -> tuple[list[Vector], list[Vector]]:
    """Return a basis of Z^n in two parts: one that ``A`` maps to a reduced basis, and its kernel."""
    basis, kernel = (identity(n), []) if len(independent(A, budget)) == n else split_kernel(A, n, budget)
    return reduced(basis, A, budget), kernel


def normal_form(problem: Problem, budget: Budget) -> NormalForm:
    """Return the normal form of a sentence."""
    state = _Rewriter(problem, budget)
    while state.solve_domain_equation() or state.solve_system_equation():
        budget.tick(EQUATION_WORK)
    state.drop_zero_rows()
    basis, _ = reduced_columns(state.A, state.n, budget)
    if basis != identity(state.n):
        state.restrict([(0,)] * state.n, basis)
    return NormalForm(state.n, state.A, state.rhs, state.domain, state.failures, state.steps)


def _scaled(a: Vector, den: int, form: Vector) -> tuple[Vector, Quotient]:
    g = gcd(*a)
    if g > 1:
        a, den = tuple([x // g for x in a]), den * g
    g = gcd(den, *form)
    return a, ((den // g, tuple([x // g for x in form])) if g > 1 else (den, form))


class _Rewriter:
    """A sentence on its way. Constraints keep their numbers, since a proof cites them."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.n, self.budget = problem.n, budget
        self.A, self.rhs = primitive_system(problem.A, problem.rhs)
        self.domain = domain_of(problem)
        self.failures: list[Domain] = []
        self.steps: list[Rewriting] = []

    def solve_domain_equation(self) -> bool:
        """Eliminate a parameter by two opposite constraints, if there are any that can hold."""
        seen: dict[Vector, int] = {}
        for j, (form, strict) in enumerate(self.domain.constraints):
            g = gcd(*form[1:])
            if g and not strict:
                h = gcd(g, form[0])
                form = tuple([x // h for x in form]) if h > 1 else form
                i = seen.get(negated(form))
                if i is not None and self._eliminate(j, i, form, g == h):
                    return True
                seen[form] = j
        return False

    def _eliminate(self, i: int, j: int, equation: Vector, divisible: bool) -> bool:
        """Pass to coordinates ``(y, e)``, of which ``e`` is constraint ``i`` made primitive, and put ``e = 0``."""
        integer, (c, *a) = self.domain.integer, equation
        d = len(a)
        real = [k for k in range(d) if a[k] and not integer[k]]
        if real:
            k = min(real, key=lambda k: abs(a[k]))
            new = [unit(d, h) for h in range(d) if h != k]
            den, sign = abs(a[k]), 1 if a[k] > 0 else -1
            old = [mix(den, unit(d + 1, h + 1), 0, ()) for h in range(d - 1)]
            old.insert(k, tuple([sign * x for x in (-c, *negated(a[:k] + a[k + 1 :]), 1)]))
        elif divisible:
            (particular, *kernel), (_, *new) = complete(a, self.budget)
            den, old = 1, [(-c * p, *[v[h] for v in kernel], p) for h, p in enumerate(particular)]
        else:
            return False
        self.steps.append(Solved(i, j, equation, new, old, den))
        change = [padded((den,), d), *[form[:-1] for form in old]]
        forms = product([form for form, _ in self.domain.constraints], change, self.budget)
        self.domain = Domain(
            tuple([all([z for x, z in zip(form, integer) if x]) for form in new]),
            tuple([(form, strict) for form, (_, strict) in zip(forms, self.domain.constraints)]),
            product(self.domain.back, change, self.budget),
        )
        forms = product([form for _, form in self.rhs], change, self.budget)
        self.rhs = [_scaled((), q * den, form)[1] for (q, _), form in zip(self.rhs, forms)]
        return True

    def solve_system_equation(self) -> bool:
        """Take one step towards solving two opposite rows with opposite right-hand sides."""
        seen = set()
        for a, (den, form) in zip(self.A, self.rhs):
            if any(a) and (negated(a), den, negated(form)) in seen:
                break
            seen.add((a, den, form))
        else:
            return False
        if den == 1 and all([z for x, z in zip(form[1:], self.domain.integer) if x]):
            particular, *kernel = complete(a, self.budget)[0]
            if max(map(abs, a)) >> LONG_ENTRY_BITS:
                kernel = reduced(kernel, identity(self.n), self.budget)
            self.restrict([mix(p, form, 0, ()) for p in particular], kernel)
            return True
        return self._demand_integral(den, form)

    def _demand_integral(self, den: int, form: Vector) -> bool:
        """Name the integer part of ``form / den``. The sentence fails where something is left over."""
        integer, constraints, back = self.domain
        length, rest = len(form) + 1, (*form, -den)
        constraints = (*[(padded(f, length), strict) for f, strict in constraints], (rest, False))
        constraints += ((mix(-1, rest, den, (1,)), True),)
        domain = Domain((*integer, True), constraints, [padded(f, length) for f in back])
        self.failures.append(domain.restricted((rest, True)))
        self.steps.append(MadeIntegral((den, form), negated(rest), self.failures[-1]))
        self.domain = domain.restricted((negated(rest), False))
        self.rhs = [(q, padded(f, length)) for q, f in self.rhs]
        # If the equation has no integer solution, the domain is empty and the rewriting is over.
        return self.solve_domain_equation()

    def restrict(self, offset: list[Vector], basis: Sequence[Vector]) -> None:
        """Substitute ``x = offset(v) + y . basis``."""
        self.steps.append(Restricted(offset, basis))
        rows, work = [], 1 + self.n * (len(basis) + len(self.domain.integer)) // ENTRIES_PER_WORK
        moves = any(map(any, offset))
        for a, b in zip(self.A, self.rhs):
            self.budget.tick(work)
            rows.append(_scaled(image(basis, a), *(substituted(b, a, offset) if moves else b)))
        self.n, self.A, self.rhs = len(basis), [a for a, _ in rows], [b for _, b in rows]

    def drop_zero_rows(self) -> None:
        """A zero row is a condition on the parameters alone."""
        for i in reversed(range(len(self.A))):
            if not any(self.A[i]):
                self.budget.tick(1 + len(self.domain.constraints) // ENTRIES_PER_WORK)
                del self.A[i]
                _, form = self.rhs.pop(i)
                failure = self.domain.restricted((negated(form), True))
                self.steps.append(Dropped(i, failure))
                if form[0] < 0 or any(form[1:]):
                    self.failures.append(failure)
                self.domain = self.domain.restricted((form, False))


def user_point(domain: Domain, point: Vector) -> tuple[Number, ...]:
    """Return the user's parameters at a point of ``domain``."""
    D, *scaled = image(domain.back, point)
    return tuple([Fraction(x, D) for x in scaled])
