"""Chang and Chen's algorithm, a file for each step. Start at `generation`."""
