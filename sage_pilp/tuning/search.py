"""Tuning of the test-set searches, their race and their tasks. Work is roughly in microseconds."""

# The work of a node, apart from its LPs and vectors.
NODE_WORK = 20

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
