"""How much is tried in order to print a set."""

# A set with at most so many points prints them: about three lines of small pairs.
MOST_PRINTED_POINTS = 30
# The work allowed for finding them, about a fifth of a second, which is not felt at a prompt. It is
# work and not time, so that a set prints alike on a busy machine.
PRINTING_WORK = 200_000
# Work does not grow with the digits, so for very long numbers the clock has the last word.
PRINTING_SECONDS = 2.0
# A larger formula would use up the allowance just in being read.
MOST_NODES_TRIED = 3000
