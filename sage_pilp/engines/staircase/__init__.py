"""The largest gap of a lattice program, from the corners of the staircase of its test vectors. Internal."""
