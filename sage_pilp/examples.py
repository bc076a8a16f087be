r"""
Classical families, as sentences, matrices and polytopes.

EXAMPLES::

    sage: from sage_pilp import examples
    sage: examples.coins([6, 9, 20], 44).decide()
    True
"""

from __future__ import annotations

from itertools import product
from typing import Any

import ppl
from sage.geometry.polyhedron.base import Polyhedron_base
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.geometry.polyhedron.parent import Polyhedra
from sage.modules.free_module_element import FreeModuleElement
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix

from .interface.bodies import Body
from .interface.functions import read_coins
from .interface.parametric import ParametricPolyhedron
from .interface.polyhedron import read_body
from .interface.sentence import PILPSentence
from .kernel.budget import Budget
from .kernel.forms import identity, image, negated
from .kernel.lattice import reduced, split_kernel
from .model import reductions
from .model.problem import Problem
from .reading import numbers
from .showing.results import sage_matrix, sage_vector

__all__ = [
    "coins",
    "covering",
    "hosten_sturmfels_coins",
    "hosten_sturmfels_lattice",
    "lonely_runner_zonotope",
    "sumset",
    "terminal_simplex",
]


def _at_least(item: Any, name: str, least: int) -> int:
    value = numbers.whole(item, name)
    if value < least:
        raise ValueError(f"{name} is {value}, which is too small; give {least} or more")
    return value


def coins(generators: Any, start: Any) -> PILPSentence:
    r"""
    Return "every integer amount from ``start`` on is payable with these coins".

    This is the problem of Frobenius, which Kannan solved for a fixed number of coins
    (*Lattice translates of a polytope and the Frobenius problem*, 1992).

    INPUT:

    - ``generators`` -- positive integers

    - ``start`` -- a rational

    OUTPUT: a :class:`~sage_pilp.PILPSentence` with the parameter ``t``

    EXAMPLES::

        sage: from sage_pilp.examples import coins
        sage: coins([3, 5], 8)
        For all integer t with
            t >= 8
        there are integers x1, x2 with
            x1 >= 0
            x2 >= 0
            3*x1 + 5*x2 == t
    """
    problem, amount = reductions.coins(read_coins(generators))
    return PILPSentence._of(reductions.above(problem, amount, numbers.number(start, "start"), False), None, ("t",))


def covering(polytope: Any, mu: Any) -> PILPSentence:
    r"""
    Return "every translate of ``mu`` times the polytope holds a lattice point".

    It holds exactly when ``mu`` is at least the covering radius. The sentence has the
    polytope's own inequalities, moved so that they hold at 0.

    INPUT:

    - ``polytope`` -- a full-dimensional rational polytope, or a list of its vertices

    - ``mu`` -- a rational

    OUTPUT: a :class:`~sage_pilp.PILPSentence` whose parameters are the translation

    EXAMPLES::

        sage: from sage_pilp.examples import covering
        sage: triangle = Polyhedron([[0, 0], [1, 0], [0, 1]])
        sage: covering(triangle, 2).decide(), covering(triangle, 1.99).decide()
        (True, False)
    """
    budget, factor = Budget(), numbers.number(mu, "mu")
    body = Body.of(read_body(polytope, "polytope", budget), None, budget)
    body.check_bounded(budget)
    A, b, n = body.system()
    return PILPSentence._of(Problem(n, n, A, tuple((factor * v, *a) for a, v in zip(A, b))))


def sumset(N: Any, k: Any) -> PILPSentence:
    r"""
    Return "for each `h \ge k`, the sums of `h` terms from `\{0, 1, N-1, N\}` fill `[0, hN]`".

    It holds exactly when `k \ge N - 2`. Its test set, a Groebner basis of a monomial
    curve, has about `N` members.

    INPUT:

    - ``N`` -- an integer, at least 3

    - ``k`` -- a positive integer

    OUTPUT: a :class:`~sage_pilp.PILPSentence` with the parameters ``h`` and ``s``

    EXAMPLES::

        sage: from sage_pilp.examples import sumset
        sage: sumset(10^30, 10^30 - 2).decide(), sumset(10^30, 10^30 - 3).decide()
        (True, False)
    """
    N, k = _at_least(N, "N", 3), _at_least(k, "k", 1)
    sums = (1, 1, 1, 1), (0, 1, N - 1, N)
    A = (*sums, *map(negated, (*sums, *identity(4))))
    rhs = ((0, 1, 0), (0, 0, 1), (0, -1, 0), (0, 0, -1), *[(0, 0, 0)] * 4)
    return PILPSentence._of(
        Problem(4, 2, A, rhs, ((-k, 1, 0), (0, 0, 1), (0, N, -1)), integer=(0, 1)), None, ("h", "s")
    )


def hosten_sturmfels_coins() -> tuple[Matrix, FreeModuleElement]:
    r"""
    Return ``(A, c)`` for the coin problem of Hosten and Sturmfels, *Computing the integer programming gap*.

    OUTPUT: an integer matrix and an integer vector, as :func:`~sage_pilp.standard_form_gap` takes them

    EXAMPLES::

        sage: from sage_pilp import examples, standard_form_gap
        sage: standard_form_gap(*examples.hosten_sturmfels_coins())
        76/15
    """
    return sage_matrix([(1, 1, 1, 1), (1, 5, 10, 25)], 4, ZZ), sage_vector((0, 1, 0, 1), ZZ)


def hosten_sturmfels_lattice(r: Any) -> tuple[ParametricPolyhedron, FreeModuleElement]:
    r"""
    Return ``(P, c)`` with the gap `2r - 1` over integral `b`, from the same paper, for `r \ge 4`.

    INPUT:

    - ``r`` -- an integer, at least 4

    OUTPUT: a :class:`~sage_pilp.ParametricPolyhedron` and an integer vector

    EXAMPLES::

        sage: from sage_pilp.examples import hosten_sturmfels_lattice
        sage: P, c = hosten_sturmfels_lattice(10^12)
        sage: P.max_gap(c, integral=True)
        1999999999999
    """
    r = _at_least(r, "r", 4)
    A = (r, r - 1, 0), (r, r + 1, 0), (r, r - 1, r - 2)
    return ParametricPolyhedron(A), sage_vector(map(sum, zip(*A)), ZZ)


def terminal_simplex(n: Any) -> Polyhedron_base:
    r"""
    Return the simplex of the unit vectors and `(-1, \dots, -1)`.

    Codenotti, Santos and Schymura (:arxiv:`1903.02866`) show that its covering radius is `n/2`.

    INPUT:

    - ``n`` -- the dimension, at least 1

    OUTPUT: a Sage ``Polyhedron``

    EXAMPLES::

        sage: from sage_pilp import covering_radius, examples
        sage: [covering_radius(examples.terminal_simplex(n)) for n in (2, 3, 4)]
        [1, 3/2, 2]
    """
    n = _at_least(n, "n", 1)
    return Polyhedron(vertices=[*identity(n), (-1,) * n], base_ring=ZZ)


def lonely_runner_zonotope(speeds: Any) -> Polyhedron_base:
    r"""
    Return the projection of the unit cube along ``speeds``, in coordinates of the projected lattice.

    The shifted lonely runner conjecture says that for `n` distinct speeds its covering
    radius is at most `(n-1)/(n+1)`. The repository ``endorh/slrc-zonotopes`` on GitHub
    has the tight cases for four speeds.

    INPUT:

    - ``speeds`` -- `n \ge 2` positive integers

    OUTPUT: a Sage ``Polyhedron`` of dimension `n - 1`

    EXAMPLES::

        sage: from sage_pilp import covering_radius, examples
        sage: [covering_radius(examples.lonely_runner_zonotope(v)) for v in ([1, 2, 3], [1, 2, 3, 4], [1, 3, 4, 7])]
        [1/2, 3/5, 3/5]
    """
    v = tuple(_at_least(x, f"speeds[{j}]", 1) for j, x in enumerate(numbers.vector(speeds, "speeds")))
    n, budget = _at_least(len(v), "the number of speeds", 2), Budget()
    projection = reduced(split_kernel([v], n, budget)[1], identity(n), budget)
    # Sage would take longer to convert the 2^n points than PPL takes to find their hull.
    corners = ppl.Generator_System()
    for corner in product((0, 1), repeat=n):
        corners.insert(ppl.point(ppl.Linear_Expression(image(projection, corner), 0)))
    parent = Polyhedra(ZZ, n - 1, "ppl")
    return parent.element_class(parent, None, None, ppl_polyhedron=ppl.C_Polyhedron(corners))
