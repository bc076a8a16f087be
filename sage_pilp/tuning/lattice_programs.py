"""The search of a staircase, and its race with the general search."""

from fractions import Fraction

# The boxes are searched for this much work between two looks at the clock.
SLICE = 1000
# The work of the Python code around one corner.
WORK_OF_A_CORNER = 25
# The scout gives up after SCOUT_WORK * 2 ** rank, about the price of the exact program that then takes over;
# and soon enough for the time limit, since it does not look at the clock.
SCOUT_WORK = 30
MOST_SCOUT_WORK = 100_000
# The scout sees this many leading bits of each coordinate, which leaves its floats room for combinations.
LEADING_BITS = 34
# It keeps this far from a rounded wall: more than the errors of a usual combination add up to.
ROUNDING_MARGIN = 1 << 8
# Samples grow by this factor whenever no vector fits one. Anything from 1.1 to 3 does about as well.
REACH_GROWTH = Fraction(3, 2)
# The boxes leave room for entries with this many more bits than those so far; a longer one costs a restart.
SPARE_BITS = 4

# The vectors are taken to be all after FEWEST_BOXES + BOXES_FOR_EACH_VECTOR * vectors boxes that bring no new one.
# That is about the price of a whole pass when boxes recur; where they do not, new vectors come far more often.
BOXES_FOR_EACH_VECTOR = 20
FEWEST_BOXES = 2000
# From then on a pass that has found new vectors is broken off after as many boxes, times this for each such pass.
PATIENCE_GROWTH = 1.25
# A finished box is remembered if it took this many boxes, and while all such take no more than this much memory.
WORTH_REMEMBERING = 4
MEMORY_BYTES = 1 << 28

# In rank 1 the general search needs one vector, and is as quick.
LEAST_RANK = 2
# With more rows than this the scout's arrays are full, and no staircase is likely to be finished.
MOST_ROWS = 48
# A basis this skew suggests long lines of test vectors, which only the general search takes in one step.
SKEW = 30
# The first turn of the staircase. Random lattices up to rank 9 need no more, so the general search never starts.
FIRST_TURN = 400_000
# After each turn of the staircase, the general search starts anew with this part of its work.
GENERAL_PART = Fraction(1, 8)
# On a skew basis the general search goes first, with this much work, and as much again for every so many bits of
# the entries: lines in rank 3 need a quarter of it. From then on the two get equal turns.
FIRST_SKEW_TURN = 50_000
BITS_IN_TURN = 200
# Each turn is this many times the last. Larger steps waste less on restarts, but overshoot more.
TURN_GROWTH = 3

# Random coins take the staircase about TYPICAL_WORK * TYPICAL_GROWTH ** rank. A table that is cheaper goes first.
TYPICAL_WORK = 100
TYPICAL_GROWTH = Fraction(9, 4)
# Even then a decision, which an early counterexample may settle, is searched for this part of the table's work.
BEFORE_TABLE = Fraction(1, 8)
# A race that may not do this much work is not worth setting up.
LEAST_RACE = 1000

# A task of an executor takes in all the vectors, so it does this much more work for each. That is also enough to
# see whether its boxes recur.
TASK_WORK_FOR_EACH_VECTOR = 100

# Below this rank the general search writes a proof as quickly. Above that one a proof has too many steps to check.
LEAST_PROVING_RANK = 4
MOST_PROVING_RANK = 11
# For a proof the staircase gets this many times its typical work, or on a skew basis just that work.
PROVING_PATIENCE = 30
