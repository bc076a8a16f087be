"""Set up the two test-set searches of a sentence."""

from __future__ import annotations

from ...kernel.budget import Budget
from ...kernel.forms import Vector, mix, negated
from ...kernel.lp import Tableau
from ...model.constraints import Constraint
from ...model.normal_form import NormalForm
from ...model.rewritings import Domain
from ...search.tree import Engine, Goal, Node, Search
from .pool import INF, is_near_miss
from .search import TestSetSearch, Unanchored, extreme_floors, row_order


def concrete_search(
    sentence: NormalForm, lp: Tableau, goal: Goal, proving: bool, budget: Budget, for_planes: Engine | None = None
) -> tuple[Search, bool]:
    """Return the search with concrete points, and whether it is sure to end: it is if ``b`` is bounded below."""
    strategy, low = TestSetSearch(sentence.A, sentence.n, for_planes), extreme_floors(lp, sentence.rhs, -1, budget)
    # The proof system has no rule for passing to a smaller counterexample.
    tight = {} if proving else _tight_constraints(sentence, goal, budget)
    lp = lp.copy()
    search = Search(strategy, [Node(lp, strategy.concrete_state(lp, sentence.rhs, low, tight))], proving)
    # If 0 misses just one row, and by one, it is as good as an anchor, and costs no variables.
    search.favoured_until = INF if is_near_miss(low) else 0
    return search, -INF not in low


def anchored_search(
    sentence: NormalForm, lp: Tableau, proving: bool, budget: Budget, for_planes: Engine | None = None
) -> Search:
    """Return the search with anchors."""
    root = Node(lp.copy(), Unanchored(sentence.rhs, row_order(sentence.A, sentence.n, budget)))
    return Search(TestSetSearch(sentence.A, sentence.n, for_planes), [root], proving)


def _tight_constraints(sentence: NormalForm, goal: Goal, budget: Budget) -> dict[int, Constraint]:
    """For the right-hand sides that may be taken as low as the domain allows, return what then holds.

    Let a parameter raise one right-hand side, and appear neither in another nor in the objective.
    Lowering it only shrinks the polyhedron, so a counterexample stays one, with the same objective.
    Let the domain bound it only weakly and from below: by constants, and by one more constraint
    ``f >= 0``. Lower it until one of them stops it. If a constant does, the right-hand side is at its
    least floor. So wherever it is above that, ``f`` may be assumed tight.

    In a gap, ``b_i`` is such a parameter, with ``f = b_i - a_i y``.
    """
    tight = {}
    uses = [len(column) - column.count(0) for column in zip(*[form for _, form in sentence.rhs])]
    for i, (_, form) in enumerate(sentence.rhs):
        budget.tick(0)
        support = [j for j, x in enumerate(form) if j and x]
        if len(support) != 1:
            continue
        (j,) = support
        only_raises_this = form[j] > 0 and uses[j] == 1 and not (goal.objective and goal.objective[j - 1])
        if only_raises_this and (f := _only_moving_floor(sentence.domain, j)):
            # Tight means f <= 0 for a real parameter. For an integer one it means that one step down breaks f.
            tight[i] = (mix(-1, f, f[j], (1,)), True) if sentence.domain.integer[j - 1] else (negated(f), False)
    return tight


def _only_moving_floor(domain: Domain, j: int) -> Vector | None:
    """If variable ``j``, from 1, is bounded only weakly and from below, and by one non-constant form, return that."""
    bounds = [(form, strict) for form, strict in domain.constraints if form[j]]
    moving = [form for form, _ in bounds if any(form[1:j]) or any(form[j + 1 :])]
    return moving[0] if len(moving) == 1 and all([form[j] > 0 and not strict for form, strict in bounds]) else None
