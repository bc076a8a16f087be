"""Width triples."""

# The default of max_pairs: the most pairs of bases that are listed without being asked. A pair costs some
# tens of microseconds in the plane, and above it a conversion by PPL and often an integer hull.
MAX_PAIRS_IN_THE_PLANE = 1_000_000
MAX_PAIRS = 50_000
