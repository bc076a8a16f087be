"""Section 4 of the paper: regions with a few candidate solutions, and the decision procedure."""
