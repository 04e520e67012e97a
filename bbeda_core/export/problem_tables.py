"""Old names, kept until their importers have moved."""

# ruff: noqa: F401
from operator import methodcaller

from bbeda_core.export.source import problem_csv

problem_sheets = methodcaller("data_tables")
