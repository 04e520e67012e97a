"""The paper's figures beside ours: diamonds are published, bars and lines are measured."""

from typing import Any

import numpy as np

from bbeda_core.experiments.paper.reproduction import Reproduction
from bbeda_core.figures import style
from bbeda_core.figures.median_convergence import median_convergence

_ERROR = "Error above the paper's opt (%)"
_HEIGHT = 340
MOST_SIDE_BY_SIDE = 5  # With more algorithms, a bar for each instance is too thin to read.


def reproduced(reproduction: Reproduction) -> style.Figure:
    """A figure's curves, or the errors that a table shows or builds on."""
    few = len(reproduction.measured_algorithms) <= MOST_SIDE_BY_SIDE
    chart = (_curves if reproduction.item.instance else _bars if few else _averages)(reproduction)
    key = _diamonds([None], [None], style.MUTED) | {"name": "Published", "showlegend": True}
    chart["data"].append(key)
    return chart


def _bars(reproduction: Reproduction) -> style.Figure:
    algorithms, names = reproduction.measured_algorithms, reproduction.instances
    width = min(0.8 / len(algorithms), 0.5)
    bars, marks = [], []
    for index, algorithm in enumerate(algorithms):
        x = np.arange(len(names)) + (index - (len(algorithms) - 1) / 2) * width
        colour = style.series_colour(index)
        common = {"legendgroup": str(index), "customdata": names}
        hover = f"%{{customdata}}: %{{y:.2f}}%<extra>{algorithm}, WHICH</extra>"
        bar = {"type": "bar", "x": x, "y": reproduction.measured(algorithm), "width": 0.9 * width}
        bar |= {"name": f"{algorithm}, measured", "marker": {"color": colour, "opacity": 0.8}}
        bars.append(bar | common | {"hovertemplate": hover.replace("WHICH", "measured")})
        mark = _diamonds(x, reproduction.published(algorithm), colour)
        marks.append(mark | common | {"hovertemplate": hover.replace("WHICH", "published")})
    return style.figure(
        [*bars, *marks],
        x="Instance",
        y=_ERROR,
        height=_HEIGHT,
        legend=True,
        barmode="overlay",
        xaxis={
            "tickvals": list(range(len(names))),
            "ticktext": names,
            "range": [-0.5, len(names) - 0.5],
            "showgrid": False,
        },
        yaxis={"rangemode": "tozero"},
    )


def _averages(reproduction: Reproduction) -> style.Figure:
    names, averages = reproduction.measured_algorithms, reproduction.averages()
    published, measured = np.array([averages.get(name, (np.nan,) * 2) for name in names]).T
    labels = [
        name if (where := reproduction.planned(name)).all() else f"{name}<br>on {where.sum()}"
        for name in names
    ]
    hover = {"hovertemplate": "%{y:.2f}%<extra></extra>"}
    bars = {"type": "bar", "x": labels, "y": measured, "name": "Measured", "width": 0.6}
    bars |= {"marker": {"color": style.series_colour(0), "opacity": 0.8}}
    return style.figure(
        [bars | hover, _diamonds(labels, published, style.MUTED) | hover],
        x=f"Average over {len(reproduction.instances)} instances"
        + ", on unequal budgets" * bool(reproduction.experiment.equal),
        y=_ERROR,
        height=_HEIGHT,
        legend=True,
        yaxis={"rangemode": "tozero"},
    )


def _curves(reproduction: Reproduction) -> style.Figure:
    curves, name = reproduction.curves(), reproduction.item.instance
    chart = median_convergence(curves, y=_ERROR, height=_HEIGHT)
    for index, (algorithm, runs) in enumerate(curves.items()):
        if runs and algorithm in reproduction.printed.errors:
            end, error = np.asarray(runs[0][0]).max(), reproduction.printed.errors[algorithm][name]
            mark = _diamonds([end], [error], style.series_colour(index))
            named = {"name": f"{algorithm}, published mean", "legendgroup": str(index)}
            chart["data"].append(mark | named)
    return chart


def _diamonds(x: Any, y: Any, colour: str) -> dict[str, Any]:
    outline = {"color": style.INK, "width": 1.5}
    return {
        "type": "scatter",
        "mode": "markers",
        "x": x,
        "y": y,
        "marker": {"symbol": "diamond", "size": 10, "color": colour, "line": outline},
        "showlegend": False,
        "cliponaxis": False,
    }
