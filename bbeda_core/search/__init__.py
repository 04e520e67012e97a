"""One run of one algorithm, a generation at a time."""
