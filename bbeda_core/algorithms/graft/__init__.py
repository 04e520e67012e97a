"""Grafting, an extension of BBEDA: blocks without a position go into existing sequences."""
