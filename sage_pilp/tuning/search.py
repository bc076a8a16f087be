"""Tuning of the test-set searches, their race and their tasks. Work is roughly in microseconds."""

# The work of a node, apart from its LPs and vectors.
NODE_WORK = 20
# The work of finding one equation in a small sentence, and the entries that are multiplied in one unit of work.
EQUATION_WORK = 50
ENTRIES_PER_WORK = 50
# The kernel of an equation with longer entries is reduced at once, so that the next equation's stay short.
LONG_ENTRY_BITS = 16

# Test vectors.

# From this many vectors on, NumPy is faster than a loop, and sums of two known vectors are worth trying.
MANY_VECTORS = 40
# Of those sums, the first term is one of the NEAR_MISSES that fit best, and the MOST_SUMS shortest are kept.
NEAR_MISSES = 48
MOST_SUMS = 3
# Short vectors are sums of up to three signed basis vectors; of fewer, if there would be more sums than this.
MOST_TERMS = 3
MOST_SHORT_SUMS = 20_000
# The weights of the rows, in the norm for which the basis is reduced, have this many bits at least.
WEIGHT_BITS = 6
# Shrinking a vector ends with an infeasible program. With more columns that is dear, and mostly in vain.
FEW_COLUMNS = 4
# At most this many nodes in a row are split without asking whether they have a mixed-integer point.
MOST_SKIPPED = 63

# Small and central points.

# They are tried once a race has done PROBE_AFTER, with as much work again, and while that runs out at
# PROBE_GROWTH times as much. So they cost a true sentence little, and a quick one nothing.
PROBE_AFTER = 20_000
PROBE_GROWTH = 8
CUBES_PROBED = 8

# Lines of test vectors.

# A line is looked for among this many of the last excluded vectors.
TRAIL_LENGTH = 40
# A shorter chain is excluded faster one vector at a time.
SHORTEST_CHAIN = 12
# A plane is excluded in the place of a line if it holds that line and this many earlier ones.
LINES_BEFORE_PLANE = 2


def sightings_needed(columns: int, rows: int) -> float:
    """Return how often three vectors must line up in one direction before its lines are excluded as a whole.

    With more columns they do so by chance more often. And a line splits a node by pairs of rows, into
    nodes that are integer programs, so it pays later the more rows there are.
    """
    return 2 ** (min(columns, 64) - 3) + rows**2 // 32


def lookup_work(vectors: int, in_numpy: bool) -> int:
    """Return the work of finding which of the known vectors fit."""
    return 25 + vectors // 100 if in_numpy else 5 + vectors // 3


def sums_work(vectors: int) -> int:
    """Return the work of trying the sums of two known vectors."""
    return 150 + vectors


def short_sum_work(rows: int) -> int:
    """Return the work of trying one sum of basis vectors."""
    return 2 + rows // 6


# The race.

# A turn is FIRST_TURN plus the work so far over TURNS, so that short calls switch soon and long ones seldom.
FIRST_TURN = 1500
TURNS = 16
# The search that seems nearest its end leads, and each other one gets this part of its work.
FOLLOWING = 1 / 6
# This share of a tree counts as closed from the start, so that an estimate of the rest is finite.
LEAST_SHARE = 0.001
# The paper's engine, as a reserve, joins after RESERVE_AFTER and gets the part RESERVE, since it seldom
# wins; but an equal part while the leader is stuck.
RESERVE_AFTER = 1_000_000
RESERVE = 1 / 16
# The first allowance of one turn. The reserve's steps list pairs of bases, and are often hopeless.
PATIENCE = 10_000_000
RESERVE_PATIENCE = 20_000
# The seconds past the time limit that a bound on a supremum may take.
GRACE_SECONDS = 0.25

# Tasks for an executor.

# A search that ends within this much work is not worth sending anywhere.
LOCAL_WORK = 100_000
# A task is long beside its pickling, and short enough to end soon after its caller has stopped.
TASK_WORK = 300_000
NODES_PER_TASK = 48
