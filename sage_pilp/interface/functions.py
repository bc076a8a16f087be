"""Classical invariants, each a thin use of a width or a supremum."""

from __future__ import annotations

from math import gcd
from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ

from ..engines.width import single
from ..kernel.budget import Budget
from ..kernel.forms import coordinates, dot, identity
from ..kernel.lp import Tableau
from ..kernel.shape import shape
from ..model import reductions
from ..model.problem import Row
from ..reading import numbers
from ..showing.results import rational, sage_vector
from . import suprema
from .call import Call
from .polyhedron import read_polyhedron


def lattice_width(
    polyhedron: Any, certificate: bool = False, *, time_limit: Any = None, progress: bool | None = None
) -> Any:
    r"""
    Return the least width of a polyhedron along a non-zero integer vector.

    It is 0 for a flat polyhedron, ``+Infinity`` if no direction is bounded, and
    ``-Infinity`` for an empty one. With ``certificate=True``, return it with a
    primitive direction that attains it, or with ``None`` if it is not finite.

    EXAMPLES::

        sage: from sage_pilp import lattice_width
        sage: lattice_width(Polyhedron([[0, 0], [5, 5], [9, 8]]), certificate=True)
        (1, (1, -1))
        sage: lattice_width(Polyhedron(rays=[[1, 0], [0, 1]])), lattice_width(Polyhedron([[0, 0], [3, 1/2]]))
        (+Infinity, 0)
    """
    lp = read_polyhedron(polyhedron, "polyhedron")._tableau()
    with Call(time_limit, progress) as budget:
        if not lp.feasible(budget):
            result = -Infinity, None
        elif found := single.lattice_width(lp, budget):
            result = rational(found[0]), sage_vector(found[1], ZZ)
        else:
            result = Infinity, None
    return result if certificate else result[0]


def read_coins(generators: Any) -> list[int]:
    """Read positive integers, from a sequence or a set."""
    items = numbers.vector(sorted(generators) if isinstance(generators, (set, frozenset)) else generators, "generators")
    coins = [numbers.whole(x, f"generators[{j}]") for j, x in enumerate(items)]
    for j, coin in enumerate(coins):
        if coin < 1:
            raise ValueError(
                f"generators[{j}] is {numbers.quoted(coin)}, which is not positive; give positive integers"
            )
    return coins


def frobenius_number(
    generators: Any,
    algorithm: str = "auto",
    *,
    time_limit: Any = None,
    progress: bool | None = None,
    executor: Any = None,
) -> Any:
    r"""
    Return the largest integer that is not a non-negative integer combination of ``generators``.

    They are positive and coprime integers, in any order. With a generator 1 the answer is -1.

    EXAMPLES::

        sage: from sage_pilp import frobenius_number
        sage: frobenius_number([20, 6, 9]), frobenius_number([1, 5])
        (43, -1)
        sage: frobenius_number([10^30, 10^30 + 1]) == 10^60 - 10^30 - 1
        True
    """
    coins = sorted(set(read_coins(generators)))
    if gcd(*coins) != 1:
        cause = (
            f"have the common divisor {numbers.quoted(gcd(*coins))}, so they are not coprime" if coins else "is empty"
        )
        raise ValueError(f"generators {cause} and no unpayable amount is the largest; give coprime positive integers")
    with Call(time_limit, progress, bounds=True) as budget:
        return ZZ(suprema.supremum(*reductions.coins(coins), algorithm, budget, executor)[0])


def read_polytope(polytope: Any, budget: Budget) -> tuple[tuple[Row, ...], Row, int]:
    """Read a bounded polyhedron of full dimension as ``A x <= b``, moved so that it holds 0, with its dimension."""
    Q = read_polyhedron(polytope, "polytope")
    forms = [form for form, _ in Q._constraints() if any(form[1:])]
    interior = Tableau([False] * Q._d, [*Q._constraints(), *[(form, True) for form in forms]], fineness=2)
    if not interior.feasible(budget):
        raise ValueError(
            "polytope is not full-dimensional, so no multiple of it covers the space; "
            "give it in coordinates of the lattice of its own affine hull"
        )
    if shape(interior, identity(Q._d), budget).unbounded:
        raise ValueError("polytope is unbounded; give a bounded polyhedron")
    inside = (1,) if all(form[0] >= 0 for form in forms) else (1, *coordinates(interior.point()))
    return tuple(tuple(-x for x in form[1:]) for form in forms), tuple(dot(form, inside) for form in forms), Q._d


def covering_radius(
    polytope: Any,
    algorithm: str = "auto",
    *,
    time_limit: Any = None,
    progress: bool | None = None,
    executor: Any = None,
) -> Any:
    r"""
    Return the least `\mu` for which the lattice translates of `\mu` times ``polytope`` cover the space.

    The polytope is rational and full-dimensional. A partially open one stands for its closure.

    EXAMPLES::

        sage: from sage_pilp import covering_radius
        sage: covering_radius(Polyhedron([[0, 0], [1, 0], [0, 1]]))
        2
    """
    with Call(time_limit, progress, bounds=True) as budget:
        problem, objective = reductions.covering(*read_polytope(polytope, budget), budget)
        return max(rational(0), suprema.supremum(problem, objective, algorithm, budget, executor)[0])


def standard_form_gap(
    A: Any,
    c: Any,
    algorithm: str = "auto",
    *,
    time_limit: Any = None,
    progress: bool | None = None,
    executor: Any = None,
) -> Any:
    r"""
    Return the largest IP minus LP for `\min c x`, `A x = b`, `x \ge 0`, over the `b` with a feasible IP.

    EXAMPLES:

    Hosten and Sturmfels pay an amount with a given number of pennies, nickels, dimes
    and quarters, using the fewest nickels and quarters::

        sage: from sage_pilp import standard_form_gap
        sage: standard_form_gap([[1, 1, 1, 1], [1, 5, 10, 25]], [0, 1, 0, 1])
        76/15
    """
    rows, n = numbers.matrix(A, "A")
    costs = numbers.vector(c, "c", n, f"A has {n} columns")
    with Call(time_limit, progress, bounds=True) as budget:
        family, objective = reductions.standard_form(rows, costs, budget)
        if not reductions.bounds_objective(family.A, objective, budget):
            raise ValueError(
                "c falls along a ray of A x = 0, x >= 0, so each feasible LP min c.x is unbounded and there is no gap; "
                "add a row that bounds x, or negate c if you meant to maximise"
            )
        return suprema.supremum(*reductions.gap(family, objective), algorithm, budget, executor)[0]
