"""What steers the search for a piecewise formula, and how much work goes into its looks."""

from fractions import Fraction

# A direction is kept for as long as the body is at most this wide along it. Then one or two of its hyperplanes serve
# most parameters nearby. On coin and knapsack problems, 3/2 and 2 gave more pieces, and 1/2 longer conditions.
FLAT_WIDTH = 1

# Each row is moved outwards to at least this far past its last lattice hyperplane. Any number strictly between 0 and 1
# makes the search end; a small one keeps the shape of the body.
MARGIN = Fraction(1, 8)

# Once a cell has gained this many floors, the search starts again with a wall between two directions. The cost of a
# mixed-integer program grows quickly with its floors, and one candidate in the plane has about this many.
MANY_FLOORS = 2

# An integer unknown is eliminated only if that adds at most this many rows. Slicing adds none.
MOST_NEW_ROWS = 6

# A branch is shared out among others in at most this many parts. More seldom make a shorter result.
MOST_SHARES = 4

# A pass of tidying may use this share of the work by which the search exceeds the earlier passes, so that all of them
# together never cost more than the search. It always gets this many units, which suffice for a result of a few lines.
TIDYING_SHARE = Fraction(1, 4)
LEAST_TIDYING = 300_000
