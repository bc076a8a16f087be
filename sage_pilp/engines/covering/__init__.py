"""Cover the torus by the lattice translates of one body. Internal."""
