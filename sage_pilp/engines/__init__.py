"""The algorithms, on plain integers and fractions. Internal."""
