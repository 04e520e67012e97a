"""Moved to `bbeda_core.figures.comparison`."""

from bbeda_core.figures.comparison import final_gaps, labelled_gaps  # noqa: F401
