"""What a user takes away from a run: tables, a report, and the lines that repeat it."""
