"""Tuning of the engine for formulas and sets. Work is in the units of ``Budget``, roughly microseconds."""

# Fourier and Motzkin pair each lower bound with each upper one. Past this many pairs, the part of the
# projection that holds the sample is cheaper, since it has as many rows as there are bounds.
MOST_REAL_PAIRS = 150
# From this many rows on, an LP for each row costs less than carrying implied rows into the next elimination.
MANY_ROWS = 24
# An unknown that shares no row with another leaves conditions, and each is a child of the node. Past
# this many, an anchor gives fewer children.
MOST_CONDITIONS = 64
# Above this coefficient, the kernel of an equation comes out so skew that reducing it at once pays.
LONG_COEFFICIENT = 1 << 16
# So many answers of inner searches are remembered. Samples repeat soon or never, so a short memory does.
MOST_REMEMBERED = 4096
# When a system is cut into leaves, the paper's engine joins after this much work, and gets this part of it.
# It is seldom faster, and is there for its polynomial bound.
RESERVE_AFTER = 2_000_000
RESERVE_PART = 8
# Looking for a smaller point may cost as much again as finding one did, and at least this much work.
SHRINKING_WORK = 20_000
