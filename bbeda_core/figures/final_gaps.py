"""Where the runs ended: a box for each setting, with a dot for each run."""

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bbeda_core.figures import style
from bbeda_core.figures.median_convergence import GAP_TITLE

_MOST_DOTS = 400


def final_gaps(
    scores: Mapping[str, ArrayLike], *, x: str = GAP_TITLE, height: int | None = None
) -> style.Figure:
    boxes = [_box(index, name, values) for index, (name, values) in enumerate(scores.items())]
    rows = {
        "tickvals": list(range(len(scores))),
        "ticktext": [_wrapped(name) for name in scores],
        "tickfont": {"size": 14, "color": style.INK},
        "range": [len(scores) - 0.5, -0.5],
        "showgrid": False,
        "fixedrange": True,
    }
    return style.figure(boxes, x=x, height=height or max(200, 80 + 52 * len(scores)), yaxis=rows)


def labelled_gaps(
    scores: Mapping[str, ArrayLike], *, title: str, x: str, height: int
) -> style.Figure:
    """For a narrow column: each name stands above its box, with the mean in percent."""
    figure = final_gaps(scores, x=x, height=height)
    for box in figure["data"]:
        box["width"] = min(0.42, 0.16 * len(scores))
    above = {"x": 0, "xref": "paper", "xanchor": "left", "yanchor": "bottom", "showarrow": False}
    labels = [
        above
        | {"y": box["y0"] - box["width"] / 2, "font": {"size": 17}, "bgcolor": style.VEIL}
        | {"text": f"{box['name']}  <b>{box['x'].mean():.2f}%</b>"}
        for box in figure["data"]
    ]
    panel = style.figure(
        figure["data"],
        x=x,
        title=title,
        height=height,
        annotations=labels,
        xaxis={"rangemode": "tozero"},
        yaxis={"range": [len(scores) - 0.65, -0.7], "visible": False, "fixedrange": True},
    )
    panel["layout"]["title"]["font"]["size"] = 20
    return panel


def _box(index: int, name: str, values: ArrayLike) -> dict[str, Any]:
    scores = np.asarray(values, float).ravel()
    scores, colour = scores[np.isfinite(scores)], style.series_colour(index)
    return {
        "type": "box",
        "orientation": "h",
        "x": scores,
        "y0": index,
        "name": style.escape(name),
        "width": 0.6,
        "boxpoints": "all" if len(scores) <= _MOST_DOTS else "outliers",
        "pointpos": 0,
        "jitter": 0.6,
        "hoveron": "points",
        "hovertemplate": "%{x:,.2f}<extra></extra>",
        "line": {"color": colour, "width": 2},
        "fillcolor": style.translucent(colour, 0.18),
        "marker": {"color": colour, "size": 6, "opacity": 0.7},
    }


def _wrapped(name: str) -> str:
    return "<br>".join(map(style.escape, textwrap.wrap(name, 22, max_lines=3, placeholder="…")))
