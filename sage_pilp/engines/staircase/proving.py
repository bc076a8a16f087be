"""Turn the vectors of a staircase into the steps of a proof, for any sentence about a simplex.

Under the anchor of the last row, the other slacks round down to a point that no improving vector fits. So a split
on a vector is a ``point`` step. A box that misses the need is closed by one linear combination, since the weighted
sum of all the slacks is that of the right-hand sides. The caller writes those out; no LP is solved here.
"""

from __future__ import annotations

from fractions import Fraction
from math import ceil, lcm
from typing import NamedTuple

from ...kernel.budget import Budget
from ...kernel.forms import Vector, combination, dot, image, negated, padded, primitive, unit
from ...kernel.lattice import adjugate, simplex_weights
from ...kernel.lp import Tableau
from ...model.normal_form import NormalForm
from ...search.steps import AnchorStep, PointStep, Step
from ...search.tree import Path
from .program import LatticeProgram, lattice_program


class Claim(NamedTuple):
    """A sentence holds if no optimal point of ``program`` is deeper than ``target``.

    The coordinates of a point are the ``rows`` but the last, whose ``weights`` give ``w A = 0``.
    """

    program: LatticeProgram
    target: Fraction
    rows: list[int]
    weights: list[int]


def claim_of(sentence: NormalForm, lp: Tableau, budget: Budget) -> Claim | None:
    """Return the claim for a simplex, if the weighted sum of the right-hand sides is bounded below on ``lp``.

    Each slack is below its floor plus 1, and the last is below 0: by ``1 / den`` at least, if it is a form in
    integers over ``den``. So at a counterexample with the floors ``x``, ``w.(x + 1)`` exceeds the least sum by that.
    """
    n, A, rhs = sentence.n, sentence.A, sentence.rhs
    if (w := simplex_weights(A, n, budget)) is None:
        return None
    width, common = 1 + len(lp.integer), lcm(*[den for den, _ in rhs])
    total = combination([x * common // den for x, (den, _) in zip(w, rhs)], [padded(form, width) for _, form in rhs])
    closed = lp.closure()
    if closed.climb(negated(total[1:]), budget):
        return None
    point = closed.point()
    least = Fraction(dot(total, point), common * point[0])
    discrete = [all([z for x, z in zip(form[1:], lp.integer) if x]) for _, form in rhs]
    least += sum([Fraction(x, den) for x, (den, _), flag in zip(w, rhs, discrete) if flag])
    rows = sorted(range(n + 1), key=lambda i: -w[i])
    weights = [w[i] for i in rows]
    basis = [(*column[:-1], -column[-1]) for column in zip(*[A[i] for i in rows])]
    program = lattice_program(basis, weights, 1, budget)
    return Claim(program, Fraction(ceil(least) - 1 if all(discrete) else least, weights[-1]), rows, weights)


class _Node(NamedTuple):
    """A box, the vectors that fit its upper corner, and its place in the tree."""

    low: list[int]
    high: list[int]
    fitting: list[Vector]
    path: Path


def steps_of(sentence: NormalForm, claim: Claim, vectors: list[Vector], budget: Budget) -> dict[Path, Step]:
    """Return the tree of a proof, given improving vectors of which one fits each point deeper than the target."""
    n, d, rows = sentence.n, len(sentence.domain.integer), claim.rows
    origin = [unit(1 + d + n, 1 + d + j) for j in range(n)]
    determinant, columns = adjugate([sentence.A[i] for i in rows[:n]], budget)
    inverse = list(zip(*columns))
    # The checker breaks ties by the first row of its order, and the staircase by its last coordinate.
    steps: dict[Path, Step] = {(): AnchorStep([*rows[n - 1 :: -1], rows[n]])}
    # Before the last row the solutions are unbounded, and a step along an edge of their cone improves on any anchor.
    for k, column in enumerate(reversed(columns)):
        steps[k,] = PointStep(origin, negated(primitive(column)), [])

    *form, last = claim.weights
    need = int(claim.target * last // 1) + 1 - sum(form)
    # No point at this height misses the need, so it serves for infinity.
    top = max(need, *[x for v in vectors for x in v]) * 2**10
    stack = [_Node([0] * n, [top] * n, list(dict.fromkeys(vectors)), (n,))]
    while stack:
        low, high, fitting, path = stack.pop()
        if (surplus := dot(form, high) - need) < 0:
            continue
        budget.tick(10 + len(fitting) * n // 3)
        low = [max(x, y - surplus // a) for a, x, y in zip(form, low, high)]
        pivot, exits = _pivot(low, high, fitting)
        offset = tuple([x // determinant for x in image(inverse, pivot)])
        steps[path] = PointStep(origin, offset, [rows[j] for j in exits])
        for child, j in enumerate(exits):
            lowered = [*high[:j], pivot[j] - 1, *high[j + 1 :]]
            stack.append(_Node(low[:], lowered, [v for v in fitting if v[j] < pivot[j]], (*path, child)))
            low[j] = pivot[j]
    return steps


def _pivot(low: list[int], high: list[int], fitting: list[Vector]) -> tuple[Vector, list[int]]:
    """Return the vector that leaves least of a box, and its exits, the widest first. One exit costs no branching."""
    sides = [y - x + 1 for x, y in zip(low, high)]

    def cost(v: Vector) -> tuple[bool, float]:
        shares = [((a - x) / side) ** 2 for a, x, side in zip(v, low, sides) if a > x]
        return len(shares) > 1, sum(shares) if shares else -1

    pivot = min(fitting, key=cost)
    exits = [j for j, x in enumerate(low) if pivot[j] > x]
    return pivot, sorted(exits, key=lambda j: (low[j] - pivot[j]) / sides[j])
