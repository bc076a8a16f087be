"""Sentences, formulas and sets as data; the normal form; reductions. Internal."""
