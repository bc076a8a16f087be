"""Set up the two test-set searches of a sentence."""

from __future__ import annotations

from ...kernel.budget import Budget
from ...kernel.forms import mix
from ...kernel.lp import Tableau
from ...model.constraints import Constraint
from ...model.normal_form import NormalForm
from ...search.tree import Goal, Node, Search
from .pool import INF, is_near_miss
from .search import TestSetSearch, Unanchored, least_floors, row_order


def concrete_search(
    sentence: NormalForm, lp: Tableau, goal: Goal, proving: bool, budget: Budget
) -> tuple[Search, bool]:
    """Return the search with concrete points, and whether it is sure to end: it is if ``b`` is bounded below."""
    strategy, low = TestSetSearch(sentence.A, sentence.n), least_floors(lp, sentence.rhs, budget)
    # The proof system has no rule for passing to a smaller counterexample.
    tight = {} if proving else _tight_constraints(sentence, goal)
    lp = lp.copy()
    search = Search(strategy, [Node(lp, strategy.concrete_state(lp, sentence.rhs, low, tight))], proving)
    # Then 0 is as good as an anchor, and costs no variables.
    search.favoured_until = INF if is_near_miss(low) else 0
    return search, -INF not in low


def anchored_search(sentence: NormalForm, lp: Tableau, proving: bool) -> Search:
    """Return the search with anchors."""
    root = Node(lp.copy(), Unanchored(sentence.rhs, row_order(sentence.A, sentence.n)))
    return Search(TestSetSearch(sentence.A, sentence.n), [root], proving)


def _tight_constraints(sentence: NormalForm, goal: Goal) -> dict[int, Constraint]:
    """Find the right-hand sides that may be taken as low as the domain allows, as those of a gap may.

    Let a parameter raise one right-hand side and nothing else, and let the domain only bound it
    weakly from below: by constants, and by one other constraint. Lowering it keeps a
    counterexample and its objective. So it is at a constant bound, or that constraint stops it.
    """
    tight = {}
    for i, (_, form) in enumerate(sentence.rhs):
        support = [j for j, x in enumerate(form) if j and x]
        if len(support) != 1:
            continue
        (j,) = support
        if form[j] < 0 or sum([bool(b[j]) for _, b in sentence.rhs]) > 1 or (goal.objective and goal.objective[j - 1]):
            continue
        bounds = [(f, strict) for f, strict in sentence.domain.constraints if f[j]]
        moving = [f for f, _ in bounds if sum(map(bool, f[1:])) > 1]
        if len(moving) == 1 and all([f[j] > 0 and not strict for f, strict in bounds]):
            integer = sentence.domain.integer[j - 1]
            tight[i] = mix(-1, moving[0], integer, (moving[0][j],)), integer
    return tight
