"""The exact kernel: linear programs, lattices and mixed-integer points. Internal."""
