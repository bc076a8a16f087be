"""The test-set search: exclude lattice vectors until a node is empty or lattice-free."""
