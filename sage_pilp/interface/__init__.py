"""The Sage face: the public classes and functions. It reads input and shows results, and holds no algorithm."""
