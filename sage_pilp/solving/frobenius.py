"""The Frobenius number of a list of coins."""

from __future__ import annotations

from concurrent.futures import Executor

from ..engines.residues.table import table_of
from ..kernel.budget import Budget
from ..model import reductions
from ..model.knapsack import Knapsack
from ..model.problem import Number
from ..tuning.lattice_programs import MOST_ROWS
from . import solve


def largest_unpayable(coins: list[int], algorithm: str, budget: Budget, executor: Executor | None) -> int:
    """Return it for coprime, increasing coins.

    The sentence of ``n`` coins has ``n^2`` entries. Where ``auto`` would only read the coins back from it
    and fill the table of residues, it is not built.
    """
    found: Number | None
    every_amount = Knapsack(coins, slope=1, start=0, sign=1, low=None, high=None)
    if algorithm == "auto" and len(coins) > MOST_ROWS and (table := table_of(every_amount)):
        found = table.largest_failure(budget)
    else:
        found = solve.supremum(*reductions.coins(coins), algorithm, budget, executor).value
    assert found is not None
    return int(found)
