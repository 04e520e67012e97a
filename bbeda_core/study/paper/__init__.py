"""The paper's experiments: what it printed, how we repeat them, and both side by side."""
