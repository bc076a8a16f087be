"""Users' numbers, relations, formulas and files, read as plain data. Internal."""
