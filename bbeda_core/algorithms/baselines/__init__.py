"""The algorithms that BBEDA is compared with, a file for each."""
