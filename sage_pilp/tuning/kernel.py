"""Linear programs, lattices and mixed-integer points."""

# A strict bound is moved inwards by one over this, at first. Most slivers are thicker, and values still fit a word.
FINENESS = 1 << 20
# The simplex method makes PATIENCE + PATIENCE_FOR_EACH * variables greedy steps, several times what a usual
# program needs, before it turns to Bland's slow rule, which cannot cycle.
PATIENCE = 10
PATIENCE_FOR_EACH = 6
