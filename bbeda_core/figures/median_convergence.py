"""Moved to `bbeda_core.figures.comparison`."""

from bbeda_core.figures.comparison import median_convergence  # noqa: F401
