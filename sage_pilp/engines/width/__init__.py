"""Section 3 of the paper: lattice widths, of one polyhedron and of a family."""
