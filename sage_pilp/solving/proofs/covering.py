"""Write out the cuts of a covering search as the steps of a certificate.

The search has already found the multipliers, so nothing is solved here. ``floor`` steps name the lattice
point ``t`` for which ``u - t`` is in the brick. Then each cut is a ``point`` step at ``t + z``.
"""

from __future__ import annotations

from fractions import Fraction
from math import gcd
from typing import Any, NamedTuple

from ...engines.covering.body import Body
from ...engines.covering.cells import Cut, opposite
from ...kernel.budget import Budget
from ...kernel.forms import combination, image, mix
from ...model.normal_form import Domain
from ...search.tree import Path
from .branch import Proof, rational_form


class _Source(NamedTuple):
    """The constraint with this ``number`` says that a side is at least ``bound / (2 * body.den)``."""

    bound: int
    number: int


class _Open(NamedTuple):
    """A branch that is still to be written: the best constraint on each side, and the number of constraints."""

    path: Path
    sources: dict[int, _Source]
    constraints: int


def write_cover(body: Body, domain: Domain, cuts: dict[Path, Cut], proof: Proof, budget: Budget) -> None:
    """Append the proof that the translates of a body without a size cover the space."""
    n, d, first = body.n, len(domain.integer), len(domain.constraints)
    sources: dict[int, _Source] = {}
    for j in reversed(range(n)):
        proof.append(["floor", [_under_floor(body, j)]])
        for side in (2 * j, 2 * j + 1):
            sources[side] = _Source(-body.forms[j][j] * body.den, first + len(sources))
    # The checker scales a constraint to coprime coefficients of the parameters and of t. That divides by these.
    linear = [form[1:] for form in body.shift]
    contents = [gcd(body.den, *combination(form, linear)) for form in body.forms]
    columns = list(zip(*body.basis))
    moves = [[0] * d + list(column[::-1]) for column in columns]
    stack: list[_Open | list[Any]] = [_Open((), sources, first + len(sources))]
    while stack:
        branch = stack.pop()
        if isinstance(branch, list):
            proof.append(branch)
            continue
        cut = cuts[branch.path]
        budget.tick(3 * len(cut.rows))
        proof.append(["point", [[x, *move] for x, move in zip(image(columns, cut.point), moves)], cut.rows])
        stack += reversed(_cases(body, cut, branch, contents))


def _under_floor(body: Body, j: int) -> list[int | Fraction]:
    """Return the form whose floor is ``t[j]``. The later coordinates of ``t`` are variables already, the last first."""
    form, den = body.forms[j], body.den
    doubled = mix(2, combination(form, body.shift), form[j] * den, (1,))
    return rational_form((2 * form[j] * den, (*doubled, *[-2 * den * x for x in form[:j:-1]])))


def _cases(body: Body, cut: Cut, branch: _Open, contents: list[int]) -> list[_Open | list[Any]]:
    """Return, for each row of a cut, the step that closes its case, or else its branch."""
    cases: list[_Open | list[Any]] = []
    sources, children, values = dict(branch.sources), 0, image(body.rows, cut.point)
    for number, (i, reason) in enumerate(zip(cut.rows, cut.reasons), branch.constraints):
        side, bound = body.sides[i], 2 * (values[i] * body.den - body.room[i])
        known = sources.get(opposite(side))
        violated = known if known and known.bound > -bound else _Source(-bound, number)
        if reason is None:
            cases.append(_Open((*branch.path, children), {**sources, opposite(side): violated}, number + 1))
            children += 1
            if side not in sources or sources[side].bound < bound:
                sources[side] = _Source(bound, number)
        else:
            cited = [(violated if other == opposite(side) else sources[other]).number for other in reason.sides]
            multipliers = [y * contents[other // 2] for other, y in zip(reason.sides, reason.multipliers)]
            common = gcd(*multipliers)
            cases.append(["farkas", cited, [y // common for y in multipliers]])
    return cases
