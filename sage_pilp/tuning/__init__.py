"""The constants that affect speed and never an answer, each with its reason. Internal."""
