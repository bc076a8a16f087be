"""Formulas: find systems at samples as they are needed, and let the other engines split on them."""
