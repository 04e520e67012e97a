"""Chapter 1: one generation of the paper's algorithm, in eight steps."""
