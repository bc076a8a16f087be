"""The first attempt at a small sentence."""

# The attempt ends after this much work: about a millisecond, which is what setting up the engines costs.
ALLOWANCE = 12_000
# Work does not measure the length of numbers. So the allowance is divided by one more for so many bits in a row.
BITS_FOR_EACH = 48
# The work of a node, beside that of its programs. It also bounds the depth of the recursion.
NODE_WORK = 150
# No attempt is made if a tableau of the sentence would have more entries than this, or a row longer numbers.
MOST_ENTRIES = 2500
MOST_BITS = 256
# With more floors than this on one path, the programs get hard, and the engines choose their anchors better.
MOST_FLOORS = 8
# Strict bounds are moved by one over this. A coarse move keeps the numbers short.
FINENESS = 16
