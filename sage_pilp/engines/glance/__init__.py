"""A short first attempt at a small sentence, made entirely in compiled code."""
