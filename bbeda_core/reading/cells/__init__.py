"""From bytes to rows of cells, and from those to one block of rows for each instance."""
