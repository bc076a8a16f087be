import sage_pilp  # noqa: F401  (starts Sage before a test module imports from it)
