"""Split a file's bytes into rows of cells, and the rows into one block for each instance."""
