"""Decide what each row and column of a table holds, from its numbers, position and title."""
