"""Moved to `bbeda_core.experiments.paper.experiments`."""

from bbeda_core.experiments.paper.experiments import ITEMS, PaperItem, item_named  # noqa: F401
