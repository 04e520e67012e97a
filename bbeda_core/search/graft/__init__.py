"""Ours, not the paper's: blocks that float, and are grafted into existing sequences."""
