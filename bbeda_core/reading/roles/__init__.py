"""What each row and column of a table is, told from its numbers, its place and its title."""
