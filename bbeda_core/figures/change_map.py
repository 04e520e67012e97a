"""What a move does to a tour: the legs that stay, go and come."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np

from bbeda_core.figures import style
from bbeda_core.figures.map_layout import layout_of
from bbeda_core.figures.tour_map import tour_map
from bbeda_core.problems.tour.tour import Tour

Leg = tuple[int, int]


def change_map(
    tour: Tour,
    kept: Collection[Leg],
    *,
    cut: Collection[Leg] = (),
    new: Collection[Leg] = (),
    bands: Iterable[tuple[Sequence[int], str]] = (),
    title: str,
    height: int,
) -> style.Figure:
    """`bands` are runs of cities, each with a colour to lie under it."""
    points = layout_of(tour)[0]
    points = points - points.min(0)
    traces: list[dict[str, Any]] = []
    for cities, colour in bands:
        x, y = points[list(cities)].T
        band = style.outline(x, y, "Run", colour, 17)
        dots = {"mode": "lines+markers", "marker": {"color": colour, "size": 20}}
        traces.append(band | dots | {"opacity": 0.5, "showlegend": False})
    for legs, name, colour, width, dash in (
        (cut, "Cut", style.BAD, 2.5, "4px,4px"),
        (kept, "Kept", style.INK, 2.2, "solid"),
        (new, "New", style.GOOD, 4.5, "solid"),
    ):
        ends = np.full((len(legs), 3, 2), np.nan)
        ends[:, :2] = points[np.array(list(legs), int).reshape(-1, 2)]
        x, y = ends.reshape(-1, 2).T
        traces.append(style.outline(x, y, name, colour, width))
        traces[-1]["line"]["dash"] = dash
    bare = tour_map(tour, title=title, height=height)
    return {"data": traces + bare["data"], "layout": bare["layout"]}
