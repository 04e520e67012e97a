"""What the Learn page shows: a small traced run, how to read its trace, and the experiments."""
