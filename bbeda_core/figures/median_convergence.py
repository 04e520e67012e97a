"""The median run of each setting, in a band that holds the middle half of its runs."""

from collections.abc import Mapping, Sequence
from math import log10
from typing import Any

import numpy as np

from bbeda_core.experiments.convergence import Band, Curve, quartile_band
from bbeda_core.figures import style

GAP_TITLE = "Gap to the best known (%)"
_DASHES = ("solid", "dash", "dot")


def median_convergence(
    curves: Mapping[str, Sequence[Curve]],
    *,
    x: str = "Chromosomes",
    y: str = GAP_TITLE,
    marks: Mapping[str, float] | None = None,
    log_x: bool = False,
    height: int = 360,
) -> style.Figure:
    """`marks` names places on the x axis. A setting that ends early is carried to the end."""
    bands = {name: quartile_band(runs) for name, runs in curves.items() if len(runs)}
    end = max((band.x[-1] for band in bands.values()), default=0)
    areas, lines = [], []
    for index, name in enumerate(curves):
        if name in bands:
            band = _carried_to(end, bands[name])
            areas += _area(index, band)
            lines.append(setting_line(index, name, band.x, band.median))
    marks = marks or {}
    return style.figure(
        [*areas, *lines],
        x=x,
        y=y,
        height=height,
        legend=True,
        hovermode="x unified",
        xaxis=effort_axis(log_x),
        shapes=[_rule(place) for place in marks.values()],
        annotations=[
            _caption(text, log10(place) if log_x and place > 0 else place)
            for text, place in marks.items()
        ],
    )


def setting_line(index: int, name: str, x: Any, y: Any) -> dict[str, Any]:
    """A step line in the setting's colour; dashed once the colours start to repeat."""
    colour = style.series_colour(index)
    repeats = sum(style.series_colour(earlier) == colour for earlier in range(index))
    return {
        "type": "scatter",
        "mode": "lines" if len(x) > 1 else "markers",
        "x": x,
        "y": y,
        "name": style.escape(name),
        "legendgroup": str(index),
        "line": {"color": colour, "width": 3, "shape": "hv", "dash": _DASHES[repeats % 3]},
        "marker": {"color": colour, "size": 9},
        "yhoverformat": ",.2f",
    }


def effort_axis(logarithmic: bool) -> dict[str, Any]:
    if logarithmic:
        return {"type": "log", "dtick": 1, "hoverformat": ",.4~r"}
    return {"type": "linear", "rangemode": "tozero", "hoverformat": ",.4~r"}


def _carried_to(end: float, band: Band) -> Band:
    if band.x[-1] >= end:
        return band
    return Band(np.append(band.x, end), *(np.append(part, part[-1]) for part in band[1:]))


def _area(index: int, band: Band) -> list[dict[str, Any]]:
    edge = {
        "type": "scatter",
        "mode": "lines",
        "x": band.x,
        "line": {"width": 0, "shape": "hv"},
        "legendgroup": str(index),
        "showlegend": False,
        "hoverinfo": "skip",
    }
    fill = {"fill": "tonexty", "fillcolor": style.translucent(style.series_colour(index), 0.2)}
    return [edge | {"y": band.low}, edge | fill | {"y": band.high}]


def _rule(place: float) -> dict[str, Any]:
    span = {"x0": place, "x1": place, "y0": 0, "y1": 1, "yref": "paper"}
    return span | {"type": "line", "line": {"color": style.MUTED, "width": 1.5, "dash": "dash"}}


def _caption(text: str, place: float) -> dict[str, Any]:
    corner = {"x": place, "y": 1, "yref": "paper", "xanchor": "left", "yanchor": "top"}
    return corner | {"text": style.escape(text), "showarrow": False, "font": {"color": style.MUTED}}
