"""A problem's numbers as a person would type them: exact, and without needless zeros."""

from typing import Any

import numpy as np

from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.ticks import as_text
from bbeda_core.problems.tour.tour import Tour

# A shop's values for each job, by their names in `Instance.changed`.
DETAILS = {"due": "Due", "weights": "Weight", "release": "Release", "families": "Family"}


def texts(ticks: Any, decimals: int) -> Any:
    """Text for a number of ticks, and nested lists of text for an array."""

    def written(value: Any) -> Any:
        if isinstance(value, list):
            return [written(part) for part in value]
        return as_text(value, decimals).rstrip("0").rstrip(".") if decimals else str(value)

    return written(np.asarray(ticks).tolist())


def details(shop: Instance) -> dict[str, list[str]]:
    """Those of `DETAILS` that the shop has."""
    numbers = {
        "due": (shop.due_ticks, shop.decimals),
        "weights": (shop.weight_ticks, shop.weight_decimals),
        "release": (shop.release_ticks, shop.decimals),
    }
    held = {name: texts(*exact) for name, exact in numbers.items() if exact[0] is not None}
    return held | ({"families": list(shop.families)} if shop.families else {})


def axes(tour: Tour) -> tuple[str, str]:
    return ("Latitude", "Longitude") if tour.metric in ("geo", "globe") else ("x", "y")


def coordinates(tour: Tour) -> list[list[str]]:
    """Empty for a bare matrix."""
    points = [] if tour.points is None else tour.points.tolist()
    return [[repr(value).removesuffix(".0") for value in point] for point in points]
