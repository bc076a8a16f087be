"""Classical invariants, each a thin use of a width or a supremum."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from fractions import Fraction
from functools import partial
from math import gcd
from typing import Any

from sage.modules.free_module_element import FreeModuleElement
from sage.rings.infinity import Infinity, InfinityElement
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational

from ..engines.width import single
from ..errors import TimeLimitExceeded
from ..kernel.budget import Budget
from ..kernel.forms import cleared, oriented
from ..kernel.lp import Tableau
from ..model import reductions
from ..model.bodies import Lattice
from ..model.knapsack import frobenius_bounds
from ..model.normal_form import reduced_columns
from ..model.questions import CoveringQuestion, FrobeniusQuestion, StandardGapQuestion
from ..reading import numbers
from ..reading.options import flag
from ..showing.results import rational, sage_vector
from ..solving import bounds, solve
from .bodies import Body, in_lattice, read_lattice
from .call import Call, check_engine
from .polyhedron import PartiallyOpenPolyhedron, read_body
from .suprema import value_of
from .witness import Path, Witness


def lattice_width(
    polyhedron: Any,
    certificate: bool = False,
    *,
    lattice: Any = None,
    time_limit: Any = None,
    progress: bool | None = None,
) -> Rational | InfinityElement | tuple[Rational | InfinityElement, FreeModuleElement | None]:
    r"""
    Return the least width of a polyhedron along a non-zero vector of the dual lattice.

    INPUT:

    - ``polyhedron`` -- a rational polyhedron, a ``LatticePolytope`` or a list of vertices

    - ``certificate`` -- whether to return a direction too

    - ``lattice`` -- rational rows that generate the lattice; by default it is `\mathbb{Z}^n`.
      They may be dependent, and of lower rank if the polyhedron lies in a translate of their span.

    - ``time_limit``, ``progress`` -- see :ref:`options`

    OUTPUT: a rational, which is 0 for a flat polyhedron; ``+Infinity`` if no direction is bounded, and
    ``-Infinity`` for an empty polyhedron. With ``certificate=True``, the pair of it and a direction
    `c`, or ``None`` if it is not finite. The width is `\max c x - \min c x`. The direction is a
    primitive vector of the dual lattice: it lies in the span of the lattice, and its products
    with the lattice's vectors are all the integers. So by default it is an integer vector.

    EXAMPLES::

        sage: from sage_pilp import lattice_width
        sage: lattice_width([[0, 0], [5, 5], [9, 8]], certificate=True)
        (1, (1, -1))
        sage: lattice_width(Polyhedron(rays=[[1, 0], [0, 1]])), lattice_width([[0, 0], [3, 1/2]])
        (+Infinity, 0)

    A triangle in a plane of `\mathbb{R}^3`, on the integer vectors of that plane::

        sage: lattice_width([[3, 0, 0], [0, 3, 0], [0, 0, 3]], lattice=[[1, -1, 0], [0, 1, -1]])
        3
    """
    wanted = flag(certificate, "certificate")
    with Call(time_limit, progress) as budget:
        Q = read_body(polyhedron, "polyhedron", budget)
        rows = read_lattice(lattice, Q._d, budget)
        result = width_and_direction(Q, None if rows is None else Lattice.generated_by(rows, Q._d, budget), budget)
    return result if wanted else result[0]


def width_and_direction(
    Q: PartiallyOpenPolyhedron, lattice: Lattice | None, budget: Budget
) -> tuple[Rational | InfinityElement, FreeModuleElement | None]:
    """Return what ``lattice_width`` does with ``certificate=True``."""
    lp = Q._tableau()
    if not lp.feasible(budget):
        return -Infinity, None
    if lattice is not None:
        lp = Tableau([False] * len(lattice.rows), in_lattice(Q, lp, lattice, "polyhedron", budget)[0], fineness=2)
        lp.feasible(budget)
    found = single.lattice_width(lp, budget)
    if found is None:
        return Infinity, None
    width, c = found
    if lattice is None:
        return rational(width), sage_vector(c, ZZ)
    denominator, direction = cleared(lattice.dual_vector(c, budget))
    return rational(width), sage_vector([Fraction(x, denominator) for x in oriented(direction)])


def read_coins(generators: Any, budget: Budget | None = None) -> list[int]:
    """Read positive integers, from a sequence or a set."""
    listed = sorted(generators) if isinstance(generators, (set, frozenset)) else generators
    items = numbers.vector(listed, "generators", budget=budget)
    coins = [x if type(x) is int else numbers.whole(x, f"generators[{j}]") for j, x in enumerate(items)]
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
    certificate: bool = False,
    time_limit: Any = None,
    progress: bool | None = None,
    executor: Executor | None = None,
) -> Integer | tuple[Integer, Witness]:
    r"""
    Return the largest integer that is not a non-negative integer combination of ``generators``.

    INPUT:

    - ``generators`` -- positive integers without a common divisor, in any order

    - ``certificate`` -- whether to return a witness too, whose ``certificate()`` proves the number

    - ``algorithm``, ``time_limit``, ``progress``, ``executor`` -- see :ref:`options`

    OUTPUT: an integer, which is -1 if 1 is a generator; with ``certificate=True``, the pair of it
    and a :class:`~sage_pilp.interface.witness.Witness`

    EXAMPLES::

        sage: from sage_pilp import frobenius_number
        sage: frobenius_number([20, 6, 9]), frobenius_number([1, 5])
        (43, -1)
        sage: frobenius_number([10^30, 10^30 + 1]) == 10^60 - 10^30 - 1
        True
        sage: frobenius_number([6, 9, 20], certificate=True)
        (43, The supremum 43, attained at t = 43)
    """
    check_engine(algorithm, executor)
    wanted = flag(certificate, "certificate")
    call = Call(time_limit, progress, bounds=True)
    with call as budget:
        given = read_coins(generators, budget)
        coins = sorted(set(given))
        if gcd(*coins) != 1:
            shared = f"have the common divisor {numbers.quoted(gcd(*coins))}, so they are not coprime"
            raise ValueError(
                f"generators {shared if coins else 'is empty'} and no unpayable amount is the largest; "
                "give coprime positive integers"
            )
        call.classical = lambda: bounds.Bounds(*frobenius_bounds(coins))
        number = solve.frobenius_number(coins, algorithm, budget, executor)
    if not wanted:
        return Integer(number)
    amount = Path((number,), (0,))
    return Integer(number), Witness(number, 0, amount, amount, FrobeniusQuestion(tuple(given)))


def covering_radius(
    polytope: Any,
    algorithm: str = "auto",
    *,
    lattice: Any = None,
    certificate: bool = False,
    time_limit: Any = None,
    progress: bool | None = None,
    executor: Executor | None = None,
) -> Rational | tuple[Rational, Witness | None]:
    r"""
    Return the least `\mu` for which the lattice translates of `\mu` times ``polytope`` cover the lattice's span.

    INPUT:

    - ``polytope`` -- a bounded rational polyhedron, a ``LatticePolytope`` or a list of vertices.
      A partially open one stands for its closure. Its dimension is the rank of the lattice.

    - ``lattice`` -- rational rows that generate the lattice; by default it is `\mathbb{Z}^n`.
      They may be dependent, and of lower rank if the polytope lies in a translate of their span.

    - ``certificate`` -- whether to return a witness too, whose ``certificate()`` proves the radius

    - ``algorithm``, ``time_limit``, ``progress``, ``executor`` -- see :ref:`options`

    OUTPUT: a rational; with ``certificate=True``, the pair of it and a
    :class:`~sage_pilp.interface.witness.Witness`. That gives translations `w` and factors `\mu` just
    below the radius for which `w + \mu \cdot` ``polytope`` lies in the span and holds no lattice point.
    In dimension 0 there are none, and the witness is ``None``.

    EXAMPLES::

        sage: from sage_pilp import covering_radius
        sage: covering_radius(Polyhedron([[0, 0], [1, 0], [0, 1]]))
        2
        sage: covering_radius([[3, 0, 0], [0, 3, 0], [0, 0, 3]], lattice=[[1, -1, 0], [0, 1, -1]])
        2/3
    """
    check_engine(algorithm, executor)
    wanted, call = flag(certificate, "certificate"), Call(time_limit, progress, bounds=True)
    call.classical = partial(_late_covering_bounds, polytope, lattice)
    with call as budget:
        Q = read_body(polytope, "polytope", budget)
        rows = read_lattice(lattice, Q._d, budget)
        body = Body.of(Q, rows, budget)
        call.classical = partial(bounds.on_covering_radius, body.forms, body.inside)
        body.check_bounded(budget)
        A, b, n = body.system()
        found = solve.supremum(*reductions.covering(A, b, n, budget), algorithm, budget, executor)
        # In dimension 0 the one lattice point covers the space.
        radius = rational(found.value or 0)
        if not wanted:
            return radius
        if found.point is None or found.direction is None:
            return radius, None
        basis = Lattice(n, 1, reduced_columns([cleared(a)[1] for a in A], n, budget)[0])
        path = Path(*[body.placed(basis.vector(v[:n]), v[n]) for v in (found.point, found.direction)])
    question = CoveringQuestion(Q._d, Q._ieqs + Q._strict_ieqs, Q._eqns, rows)
    return radius, Witness(found.value, path.step[-1], path, None, question)


def _late_covering_bounds(polytope: Any, lattice: Any) -> bounds.Bounds:
    """Bound a covering radius whose polytope was not even read in time, if a moment more will do."""
    if isinstance(polytope, Iterator) or isinstance(lattice, Iterator):
        # What is left of it after the first reading is another polytope or lattice.
        return bounds.Bounds(0)
    grace = Budget(bounds.GRACE_SECONDS)
    try:
        Q = read_body(polytope, "polytope", grace)
        body = Body.of(Q, read_lattice(lattice, Q._d, grace), grace)
    except (TimeLimitExceeded, ValueError, TypeError):
        return bounds.Bounds(0)
    return bounds.on_covering_radius(body.forms, body.inside)


def standard_form_gap(
    A: Any,
    c: Any,
    algorithm: str = "auto",
    *,
    certificate: bool = False,
    time_limit: Any = None,
    progress: bool | None = None,
    executor: Executor | None = None,
) -> Rational | tuple[Rational, Witness]:
    r"""
    Return the largest IP minus LP for `\min c x`, `A x = b`, `x \ge 0`, over the `b` with a feasible IP.

    INPUT:

    - ``A`` -- a rational matrix; a flat list is one row

    - ``c`` -- a rational vector with an entry for each column

    - ``certificate`` -- whether to return a witness too, whose ``certificate()`` proves the gap

    - ``algorithm``, ``time_limit``, ``progress``, ``executor`` -- see :ref:`options`

    OUTPUT: a rational; with ``certificate=True``, the pair of it and a
    :class:`~sage_pilp.interface.witness.Witness`, whose ``rhs()`` is a worst `b`

    EXAMPLES:

    Hosten and Sturmfels pay an amount with a given number of pennies, nickels, dimes
    and quarters, using the fewest nickels and quarters::

        sage: from sage_pilp import standard_form_gap
        sage: standard_form_gap([[1, 1, 1, 1], [1, 5, 10, 25]], [0, 1, 0, 1], certificate=True)
        (76/15, The supremum 76/15, attained at b = (10, 114))
        sage: standard_form_gap([6, 9, 20], [1, 1, 1])
        83/20
    """
    check_engine(algorithm, executor)
    wanted, call = flag(certificate, "certificate"), Call(time_limit, progress, bounds=True)
    call.classical = partial(bounds.Bounds, 0)
    with call as budget:
        rows, n = numbers.matrix(A, "A", budget, flat=True)
        costs = numbers.vector(c, "c", n, f"A has {n} columns", budget)
        call.classical = partial(bounds.on_gap, rows, costs)
        family, objective = reductions.standard_form(rows, costs, budget)
        if not reductions.bounds_objective(family.A, objective, budget):
            raise ValueError(
                "c falls along a ray of A x = 0, x >= 0, so each feasible LP min c.x is unbounded and there is no gap; "
                "add a row that bounds x, or negate c if you meant to maximise"
            )
        found = solve.supremum(*reductions.gap(family, objective), algorithm, budget, executor, wanted)
    if not wanted:
        return value_of(found)
    # The first parameters are an optimal integer solution. They stay put while the LP's point tends to its optimum.
    assert found.point is not None
    solution = Path(found.point[: len(costs)], (0,) * len(costs))
    b = solution.image(tuple([(0, *a) for a in rows]))
    return value_of(found), Witness(found.value, 0, solution, b, StandardGapQuestion(rows, costs))
