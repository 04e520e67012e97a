"""Compiled costs and insertion scans, and how they are compiled."""
