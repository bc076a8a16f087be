"""Plain data as Sage objects, text, LaTeX, SMT-LIB, isl and plots. Internal."""
