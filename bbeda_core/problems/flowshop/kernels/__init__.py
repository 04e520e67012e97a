"""Compiled cost functions and insertion scans for flow shops."""
