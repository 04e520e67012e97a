"""Exports of a run: tables, charts, a report, and the command and code that repeat it."""
