"""Constants of the search for proofs. No answer depends on them."""

# Of the disjunctions that a sample violates, so many are compared for the fewest live alternatives.
# Each costs an LP for each alternative, and a sample seldom violates more.
DISJUNCTIONS_COMPARED = 8
