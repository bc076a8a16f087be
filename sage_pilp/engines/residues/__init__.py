"""A table of residues, for coins of which one is small. Internal."""
