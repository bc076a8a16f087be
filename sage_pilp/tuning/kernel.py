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
