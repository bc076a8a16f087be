"""One folder for each algorithm, on plain integers and fractions. Internal."""
