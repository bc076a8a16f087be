"""The table of residues."""

# The most entries. Compiled, they take 8 bytes each, so 500 MB in all.
LARGEST_TABLE = 64_000_000
# NumPy holds five such arrays, and cannot be stopped during a pass, which should stay well below a second.
LARGEST_NUMPY_TABLE = 4_000_000

# A unit of work passes over this many entries of a table that fits the processor's cache, and of one that does not.
CACHED_ENTRIES = 500_000
ENTRIES_IN_WORK = 400
UNCACHED_ENTRIES_IN_WORK = 150
# The same for NumPy.
NUMPY_ENTRIES_IN_WORK = 30
# The work of a pass over a table that is next to empty.
PASS_WORK = 5
# Reading the answer off the table divides three times for each entry, which costs as much as this many passes.
PASSES_TO_READ = 4
# It reads this many entries at a time, so that its arrays stay in the cache.
CHUNK = 1 << 15
