"""The holes of a semigroup of integers or integer vectors, as a set."""

from __future__ import annotations

from functools import partial
from math import comb, gcd
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix as SageMatrix

from ..engines.counting.semigroups import find_hole
from ..kernel.budget import Budget
from ..kernel.cones import extreme_rays
from ..kernel.forms import Matrix, Vector, combination, dot, image, oriented, primitive
from ..kernel.lattice import adjugate
from ..model.formula import And, Chain, Constant, Declared, DefinedSet, Exists, Formula, Not, Remainder, Variable
from ..model.linear import relation_of, term_of
from ..model.problem import Row
from ..reading import numbers
from ..showing.results import sage_matrix
from ..solving.sets import element
from ..tuning.counting import MOST_FACETS, MOST_POSSIBLE_FACETS
from .sets import PresburgerSet


def semigroup_holes(generators: Any) -> PresburgerSet:
    r"""
    Return the points of the generators' cone and lattice that are no sum of generators.

    For coprime positive integers these are the gaps of a numerical semigroup: the amounts
    that the coins cannot pay. The set is empty exactly if the semigroup is *normal*.

    INPUT:

    - ``generators`` -- a list of integers, or a list of integer vectors of one length, or
      a matrix with the generators as its rows. Any signs are allowed, and the cone may
      contain lines or have lower dimension.

    OUTPUT: a :class:`PresburgerSet`, in the variable ``t`` for integers and in ``x1``,
    ``x2``, ... for vectors. Nothing is solved until the set is asked a question.

    ALGORITHM:

    ``is_empty`` and ``an_element`` try small and central points, and then the points in the
    parallelepipeds of a triangulation. Other questions go to the set's formula.

    EXAMPLES::

        sage: from sage_pilp import semigroup_holes
        sage: list(semigroup_holes([4, 5, 6]))
        [(1), (2), (3), (7)]
        sage: semigroup_holes([10^20 + 1, 10^20 + 3]).cardinality()
        5000000000000000000100000000000000000000

    Only points of the generators' lattice can be holes::

        sage: list(semigroup_holes([6, 10]))
        [(2), (4), (8), (14)]
        sage: semigroup_holes([(2, 0), (1, 1), (0, 2)]).is_empty()
        True

    In the plane there may be infinitely many::

        sage: H = semigroup_holes([(1, 0), (1, 2), (1, 3), (1, 4)])
        sage: H.an_element(), (1000, 1) in H, H.cardinality()
        ((1, 1), True, +Infinity)
    """
    rows, names = _read(generators)
    rows = [g for g in dict.fromkeys(rows) if any(g)]
    variables = tuple(map(Declared, names))
    if not rows:
        return PresburgerSet._of(DefinedSet(variables, Not(And(()))))
    lattice = _Lattice(rows)
    # On the generators' span the leading coordinates determine the others, so the rest needs only those.
    short, leading = [lattice.leading(g) for g in rows], [names[j] for j in lattice.pivots]
    parts = [*lattice.conditions(names), *_cone(short, leading), Not(_sums(short, leading, integer=True))]
    X = DefinedSet(variables, And(tuple(parts)))
    return PresburgerSet._of(X, partial(_a_hole, X, rows, lattice))


class _Lattice:
    """The integer combinations of some vectors, not all zero."""

    def __init__(self, generators: Matrix) -> None:
        self.basis = _echelon(generators)
        self.pivots = [next(j for j, x in enumerate(row) if x) for row in self.basis]
        # A point's coordinates in the basis are these forms in its leading entries, over the index.
        self.index, self.dual = adjugate([self.leading(row) for row in self.basis])

    def leading(self, x: Vector) -> Vector:
        """Return the entries in the pivot columns."""
        return tuple([x[j] for j in self.pivots])

    def coordinates(self, x: Vector) -> Vector:
        """Return the factors of the basis vectors in a point of the lattice."""
        return tuple([y // self.index for y in image(self.dual, self.leading(x))])

    def conditions(self, names: list[str]) -> list[Formula]:
        """Return equations for the span, and congruences that make the coordinates whole."""
        leading = [names[j] for j in self.pivots]
        found: list[Formula] = []
        for j, column in enumerate(zip(*self.basis)):
            if j not in self.pivots:
                form = (0, *[dot(row, column) for row in zip(*self.dual)], -self.index)
                found.append(relation_of(oriented(primitive(form)), "==", [*leading, names[j]]))
        for row in _echelon(self.dual):
            common = gcd(self.index, *row)
            if common < self.index:
                term = term_of((0, *[x % self.index // common for x in row]), leading)
                found.append(Chain((Remainder(term, self.index // common), Constant(0)), ("==",)))
        return found


def _echelon(rows: Matrix) -> list[Vector]:
    """Return a basis of the lattice of the rows, in Hermite's form."""
    form = sage_matrix(rows, len(rows[0]), ZZ).hermite_form(include_zero_rows=False)
    return [oriented(tuple(map(int, row))) for row in form.rows()]


def _cone(generators: Matrix, names: list[str]) -> list[Formula]:
    """Say that a point lies in a cone of full dimension: by its facets, if they are few and quick to find."""
    m, d = len(generators), len(names) - 1
    # The upper bound theorem, for a cone over a polytope of dimension d.
    if d < 2 or comb(m - (d + 1) // 2, d // 2) + comb(m - d // 2 - 1, (d - 1) // 2) <= MOST_POSSIBLE_FACETS:
        facets = extreme_rays(generators, [], len(names), Budget())
        if len(facets) <= MOST_FACETS:
            return [relation_of((0, *facet), ">=", names) for facet in facets]
    return [_sums(generators, names, integer=False)]


def _sums(generators: Matrix, names: list[str], integer: bool) -> Formula:
    """Say that a point is a combination of the generators with factors that are not negative."""
    factors = [f"{'k' if integer else 'r'}{i + 1}" for i in range(len(generators))]
    signs = [Chain((Variable(k), Constant(0)), (">=",)) for k in factors]
    sums = [Chain((term_of((0, *row), factors), Variable(x)), ("==",)) for row, x in zip(zip(*generators), names)]
    return Exists(tuple([Declared(k, integer) for k in factors]), And((*sums, *signs)))


def _a_hole(X: DefinedSet, generators: Matrix, lattice: _Lattice, budget: Budget) -> Row | None:
    hole, complete = find_hole([lattice.coordinates(g) for g in generators], budget)
    if hole is not None:
        return combination(hole, lattice.basis)
    return None if complete else element(X, budget)


def _read(generators: Any) -> tuple[list[Vector], list[str]]:
    """Return the generators as vectors, and the names of the set's variables."""
    if isinstance(generators, (set, frozenset)):
        generators = list(generators)
    if not isinstance(generators, SageMatrix) and len(getattr(generators, "shape", ())) != 2:
        generators = numbers.entries(generators, "generators", "a list of integers or of integer vectors")
        if not generators:
            raise ValueError("generators is empty, so it has no dimension; give at least one integer or vector")
        if not _is_vector(generators[0]):
            return [(numbers.whole(g, f"generators[{i}]"),) for i, g in enumerate(generators)], ["t"]
    rows, length = numbers.matrix(generators, "generators")
    if not length:
        raise ValueError("generators holds vectors without entries; give vectors of length 1 or more")
    whole = [tuple([numbers.whole(x, f"generators[{i}][{j}]") for j, x in enumerate(g)]) for i, g in enumerate(rows)]
    return whole, [f"x{j + 1}" for j in range(length)]


def _is_vector(item: Any) -> bool:
    try:
        numbers.number(item, "")
    except (TypeError, ValueError):
        return hasattr(item, "__len__") and not isinstance(item, str)
    return False
