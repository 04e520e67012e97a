"""Old names, kept until their importers have moved."""

# ruff: noqa: F401
from bbeda_core.problems.flowshop.tables import DETAILS, details
from bbeda_core.problems.tables import texts
from bbeda_core.problems.tour.tour import Tour, coordinates


def axes(tour: Tour) -> tuple[str, str]:
    return tour.axes
