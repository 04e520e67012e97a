"""The Learn page: a module for each step, and what they stand on."""
