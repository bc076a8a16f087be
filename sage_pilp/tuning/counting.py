"""Constants of counting and listing points. Costs are in the budget's units, roughly microseconds."""

# A polytope with so few hyperplanes in some direction is cut into them. One dimension less
# halves the vertices and at least halves the unimodular cones of each, so four slices break even.
FEW_SLICES = 4

# Slices wait so that equal ones can merge. Beyond this many, the smallest go first, which bounds the memory.
MOST_WAITING = 50_000

# The choice between walks and cones is made for up to this many polytopes at once, which bounds the memory too.
MOST_UNDECIDED = 2_000

# A walk that costs less than this is made at once: finding the vertices to compare costs would take as long.
CHEAP_WALK = 10_000

# The cost of one step of a walk, for each constraint.
STEP_COST = 0.2

# A polygon is counted by sums of floors in about the time of this many steps.
POLYGON_STEPS = 12

# The cost of making one unimodular cone, and of evaluating it at one apex, for each dimension.
CONE_COST = 12
APEX_COST = 0.35

# A split takes an index of b bits in dimension d to about b (d - 1) / d bits less this many.
# It was fitted to the cones of random knapsacks with three to eight coins.
BITS_GAINED = 1.7

# Up to this index, trying every multiple of a vector is faster than LLL, and finds better splits.
SMALL_INDEX = 40

# Random numbers of this many bits are generic for millions of conditions. A failure is noticed, and doubles it.
GENERIC_BITS = 40

# Points are listed in batches that are then sorted. A batch is given up after this many steps and
# points; that is some milliseconds, about as long as it takes to prepare one.
BATCH_STEPS = 3_000

# The window of a batch grows or shrinks by this factor.
WINDOW_FACTOR = 4

# The search for a hole leaves the question to the general engine after this many points, about ten seconds.
MOST_HOLE_CANDIDATES = 300_000

# The cone of a semigroup is written by its facets if it cannot have more than the first number, so that
# they come in milliseconds, and has no more than the second. Else real multipliers make the shorter formula.
MOST_POSSIBLE_FACETS = 5_000
MOST_FACETS = 200
