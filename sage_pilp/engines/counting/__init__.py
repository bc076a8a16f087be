"""Count and list the integer points of polyhedra, after Barvinok."""
