"""Tuning of the paper's partition."""

# With more pairs of bases than this, one right-hand side does not pay for the triples of all.
FEW_PAIRS = 3000
