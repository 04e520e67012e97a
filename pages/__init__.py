"""One short script per page; what they share is in `parts`."""
