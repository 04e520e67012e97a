"""A cost function that the user writes in Python."""
