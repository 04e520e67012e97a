"""The parts that charts are made of: traces, shapes, labels and axes, as dicts for Plotly.

The keyword arguments in `more` are Plotly's own properties. A trace also takes `hover`, a template
for its hover text, which is shown without the trace's name.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bbeda_core.figures import style
from bbeda_core.problems.problem import Problem

Part = dict[str, Any]

_MAX_TICKS = 20


def trace(kind: str, hover: str = "", **more: Any) -> Part:
    """Return a trace of any of Plotly's types."""
    return {"type": kind, **more} | ({"hovertemplate": f"{hover}<extra></extra>"} if hover else {})


def line(
    x: Any, y: Any, colour: str, width: float, dash: str = "", steps: bool = False, **more: Any
) -> Part:
    """Return a line through the points. With `steps`, each value holds until the next."""
    look = _stroke(colour, width, dash) | ({"shape": "hv"} if steps else {})
    return trace("scatter", x=x, y=y, mode="lines", line=look, **more)


def outline(x: ArrayLike, y: ArrayLike, name: str, colour: str, width: float) -> Part:
    """Return a line that is in the legend and has no hover text. A NaN breaks it."""
    x, y = np.asarray(x, float), np.asarray(y, np.float32)
    drawn = line(x, y, colour, width, name=name, hoverinfo="skip", showlegend=True)
    drawn["line"]["simplify"] = False
    return drawn


def band(x: Any, low: Any, high: Any, colour: str, steps: bool = False, **more: Any) -> list[Part]:
    """Return the two traces that fill the area between `low` and `high`."""
    look = {"width": 0} | ({"shape": "hv"} if steps else {})
    edge = trace("scatter", x=x, mode="lines", line=look, hoverinfo="skip", **more)
    return [edge | {"y": low}, edge | {"y": high, "fill": "tonexty", "fillcolor": colour}]


def dots(x: Any, y: Any, marker: Part, **more: Any) -> Part:
    """Return a marker at each point."""
    return trace("scatter", x=x, y=y, mode="markers", marker=marker, **more)


def bars(x: Any, y: Any, marker: Part, **more: Any) -> Part:
    """Return a bar for each point."""
    return trace("bar", x=x, y=y, marker=marker, **more)


def fill(colour: str) -> Part:
    """Return a marker of one colour, without a border."""
    return {"color": colour, "line": {"width": 0}}


def job_bars(problem: Problem, jobs: NDArray[Any], **more: Any) -> Part:
    """Return a bar for each of `jobs`, coloured and named. `more` gives their coordinates."""
    labels, shades = style.job_labels(problem), style.shades_of(problem)[jobs]
    inks = {shade: style.shade_text_colour(shade) for shade in set(shades.tolist())}
    edge = {"color": style.PAPER, "width": 0.5 if problem.jobs <= 100 else 0}
    marker = {"color": shades, "line": edge} | style.JOB_MARKER
    names = [labels[job] for job in jobs.tolist()]
    text = text_inside(names, font(13, [inks[shade] for shade in shades.tolist()]))
    text |= {"textposition": "none"} if problem.jobs > 60 else {}
    return trace("bar", marker=marker, showlegend=False, **(text | more))


def text_inside(texts: list[str], look: Part) -> Part:
    """Return the properties that write a text in the middle of each bar."""
    place = {"textposition": "inside", "insidetextanchor": "middle", "textangle": 0}
    return place | {"text": texts, "textfont": look}


def text_outside(texts: list[str], look: Part) -> Part:
    """Return the properties that write a text past the end of each bar, at its full size."""
    place = {"textposition": "outside", "constraintext": "none", "cliponaxis": False}
    return place | {"text": texts, "textfont": look}


def colour_bar(thickness: int, **more: Any) -> Part:
    """Return the key to a heatmap's colours."""
    return {"thickness": thickness, "outlinewidth": 0, **more}


def vertical_line(x: float, colour: str, width: float, dash: str = "") -> Part:
    """Return a layout shape: a line at `x` over the chart's whole height."""
    ends = {"x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper"}
    return ends | {"type": "line", "line": _stroke(colour, width, dash)}


def rectangle(x0: float, x1: float, y0: float, y1: float, **border: Any) -> Part:
    """Return a layout shape: a rectangle with a `color` and `width` for its border."""
    return {"type": "rect", "x0": x0, "x1": x1, "y0": y0, "y1": y1, "line": border}


def label(text: str, x: float, y: float, **more: Any) -> Part:
    """Return a layout annotation without an arrow."""
    return {"text": text, "x": x, "y": y, "showarrow": False, **more}


def top_label(text: str, x: float, look: Part, **more: Any) -> Part:
    """Return a label at the top edge of the plot. It hangs down, unless `yanchor` is given."""
    return label(text, x, 1, yref="paper", yanchor="top", font=look) | more


def font(size: int, colour: str | Sequence[str]) -> Part:
    return {"size": size, "color": colour}


def ticks(values: Iterable[Any], texts: Iterable[str], **more: Any) -> Part:
    """Return an axis with a text at each of the values."""
    return {"tickvals": list(values), "ticktext": list(texts), **more}


def label_axis(labels: Sequence[str], **more: Any) -> Part:
    """Return an axis for cells at 1, 2, ..., with an evenly spaced choice of their labels."""
    stride = math.ceil(len(labels) / _MAX_TICKS)
    return ticks(range(1, len(labels) + 1, stride), labels[::stride], showgrid=False, **more)


def cell_axis(labels: Sequence[str], **more: Any) -> Part:
    """Return an axis for cells at 1, 2, ..., which shows the labels that fit, also after a zoom."""
    aliases = {str(place): text for place, text in enumerate(labels, 1) if text != str(place)}
    every = unit_ticks(len(labels) <= 12)
    return {"labelalias": aliases, "showgrid": False, "hoverformat": "d", **every, **more}


def unit_ticks(wanted: bool) -> Part:
    """Return, if wanted, a tick at every whole number: on a short axis, Plotly marks halves."""
    return {"dtick": 1} if wanted else {}


def _stroke(colour: str, width: float, dash: str) -> Part:
    return {"color": colour, "width": width} | ({"dash": dash} if dash else {})
