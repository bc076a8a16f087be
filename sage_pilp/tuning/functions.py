"""What steers the search for a piecewise formula, and how much work goes into its looks."""

from fractions import Fraction

# A direction is kept for as long as the body is at most this wide along it. A body in the plane that is wider than 2
# nearly always holds a lattice point, so two or three hyperplanes of one direction serve all parameters nearby.
FLAT_WIDTH = 2

# Each row is moved outwards to at least this far past its last lattice hyperplane. Any number strictly between 0 and 1
# makes the search end; a small one keeps the shape of the body.
MARGIN = Fraction(1, 8)

# Once a cell has gained this many floors, the search starts again with a wall between two directions. The cost of a
# mixed-integer program grows quickly with its floors, and one direction in the plane needs about this many.
MANY_FLOORS = 5

# An integer unknown is eliminated only if that adds at most this many rows. Slicing adds none.
MOST_NEW_ROWS = 6

# A pass of tidying may use this share of the work by which the search exceeds the earlier passes, so that all of them
# together never cost more than the search. It always gets this many units, which suffice for a result of a few lines.
TIDYING_SHARE = Fraction(1, 4)
LEAST_TIDYING = 300_000
