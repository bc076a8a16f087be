"""Tuning of the covering search. The figures are from zonotopes of dimension 6 to 8 and random bodies of 4 to 6."""

# Each open cell holds a vertex for every row, so its size is quadratic in the rows: half a megabyte here.
MOST_ROWS = 256

# The faces of the brick lean by multiples of 1 / BRICK_STEPS. A brick takes a fifth fewer cells than the unit
# cube, and finer steps would only enlarge the determinants.
BRICK_STEPS = 6
# The widths of the body choose the brick. They are rounded to one part in this many.
WIDTH_STEPS = 32

# A translate is judged by the sum, over the rows that cut the cell, of this and the squared depth of the cut.
# The number of cells is within a few percent for anything from 0 to 0.3.
COST_OF_CHILD = 0.1

# Listing the translates at a sample costs about ten cuts. It stops at MOST_TRANSLATES. Unless no known one will
# do, it waits for LEAST_WAIT cuts, and while it finds nothing new for up to MOST_WAIT more.
MOST_TRANSLATES = 32
LEAST_WAIT = 8
MOST_WAIT = 255

# Floats that differ by less than this part of the largest row count as equal. They are good to about 1e-13.
TOLERANCE = 1e-10
# After this many pivots a tableau is built anew, which costs about 50.
OLDEST_TABLEAU = 500
# Once floats have failed this often on the way to a cell, all of its subtree is covered exactly.
MOST_SETBACKS = 3

# Climbs from random places get this part of the cover's pivots. A hole that they find early shortens all the rest.
CLIMBING_SHARE = 0.1
# A fence starts beyond the body by this part of the brick's extent. Less stops climbs early; more slows them.
LEEWAY = 0.25
# An exact climb stops after this many LPs for each column. A thin body would go on for ever.
CLIMB_LPS_PER_COLUMN = 12

# The other searches, together with the reserve, cost a favourite covering search about a tenth of its time.
FOLLOWING = 1 / 48
# The work with which it starts alone, at most: setting the others up costs an LP for each row.
MOST_ALONE = 100_000


def first_climbs(n: int) -> int:
    """Return how many random climbs follow a new hole. One in 30 reaches the top in dimension 6, one in 200 in 8."""
    return 2 ** min(max(n - 1, 2), 8)


def pivot_work(n: int, forms: int) -> float:
    """Return the microseconds of a pivot in floats, with its part of all else."""
    return 0.3 + n * forms / 700


def expected_work(n: int, compiled: bool) -> int:
    """Return several times the work for a round body. Past it, the body is likely to need lines of test vectors."""
    return (5000 + 20 * 6**n) * (1 if compiled else 15)
