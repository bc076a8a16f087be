"""Linear programs, lattices and mixed-integer points."""

# A strict bound is moved inwards by one over this, at first. Most slivers are thicker, and values still fit a word.
FINENESS = 1 << 20
# The simplex method makes PATIENCE + PATIENCE_FOR_EACH * variables greedy steps, several times what a usual
# program needs, before it turns to Bland's slow rule, which cannot cycle.
PATIENCE = 10
PATIENCE_FOR_EACH = 6

# With more integer variables than this, most are usually settled by rounding, so integrality is demanded lazily.
MANY_INTEGERS = 12
# Plain branching gets NODES_FOR_EACH * (directions + 1) nodes, about the price of the LPs that measure a shape.
NODES_FOR_EACH = 2
# But no more than this, which keeps its recursion well within Python's limit.
MOST_NODES = 200

# The size of a reduction is its rank squared times its bits. Up to this size, our own LLL is quicker than PARI.
PARI_THRESHOLD = 5000
# Above this size PARI may take more than a fraction of a second, so it runs where it can be stopped.
LONG_THRESHOLD = 500_000
# A basis of a kernel is reduced when it outgrows this: its entries can double in length with each equation.
LONGEST_KERNEL_BITS = 32

# A conversion by PPL is quadratic in its rows at least. With more than these it is moved to a child.
MANY_ROWS = 500
# Up to this dimension nothing else moves it, since it has at most quadratically many results.
FEW_DIMENSIONS = 4
# Above it, one is moved if the upper bound theorem allows so many results. Real cones stay far below that
# bound, and a fork costs more than a conversion with a few hundred results.
MANY_RESULTS = 50_000
# A hull takes a new point in this process if it has at most so many facets: PPL then needs under a second.
MANY_FACETS = 3000
# A fork of Sage takes about ten milliseconds.
FORK_WORK = 10_000
# While a child works, the budget is ticked this often.
POLL_SECONDS = 0.1
