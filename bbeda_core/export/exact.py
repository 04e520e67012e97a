"""Old names, kept until their importers have moved."""

from bbeda_core.problems.tables import cells

exact = cells
