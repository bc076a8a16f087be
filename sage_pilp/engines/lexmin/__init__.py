"""Least values and lexicographic minima, as piecewise formulas in the parameters."""
