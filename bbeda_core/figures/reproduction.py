"""Charts of the paper's results beside ours: diamonds are published, bars and lines measured."""

from typing import Any

import numpy as np

from bbeda_core.experiments.paper.reproduction import Reproduction
from bbeda_core.figures import draw, style
from bbeda_core.figures.comparison import median_convergence

_ERROR_TITLE = "Error above the paper's opt (%)"
_HEIGHT = 340
MAX_SIDE_BY_SIDE = 5  # With more algorithms, a bar for each instance is too thin to read.


def reproduction_chart(reproduction: Reproduction) -> style.Figure:
    """Draw the curves of a figure, or the errors that a table shows or builds on."""
    few = len(reproduction.measured_algorithms) <= MAX_SIDE_BY_SIDE
    chart = (_curves if reproduction.item.instance else _bars if few else _averages)(reproduction)
    legend_entry = {"name": "Published", "showlegend": True}
    chart["data"].append(_diamonds([None], [None], style.MUTED) | legend_entry)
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
        bar = draw.bars(x, reproduction.measured(algorithm), {"color": colour, "opacity": 0.8})
        bar |= {"name": f"{algorithm}, measured", "width": 0.9 * width}
        bars.append(bar | common | {"hovertemplate": hover.replace("WHICH", "measured")})
        mark = _diamonds(x, reproduction.published(algorithm), colour)
        marks.append(mark | common | {"hovertemplate": hover.replace("WHICH", "published")})
    xaxis = draw.ticks(range(len(names)), names, range=[-0.5, len(names) - 0.5], showgrid=False)
    return _bar_chart([*bars, *marks], x="Instance", barmode="overlay", xaxis=xaxis)


def _averages(reproduction: Reproduction) -> style.Figure:
    names, averages = reproduction.measured_algorithms, reproduction.averages()
    published, measured = np.array([averages.get(name, (np.nan,) * 2) for name in names]).T
    labels = [
        name if (where := reproduction.planned(name)).all() else f"{name}<br>on {where.sum()}"
        for name in names
    ]
    hover = {"hovertemplate": "%{y:.2f}%<extra></extra>"}
    marker = {"color": style.series_colour(0), "opacity": 0.8}
    bars = draw.bars(labels, measured, marker, name="Measured", width=0.6)
    x = f"Average over {len(reproduction.instances)} instances"
    x += ", on unequal budgets" if reproduction.experiment.equal_budgets else ""
    return _bar_chart([bars | hover, _diamonds(labels, published, style.MUTED) | hover], x=x)


def _bar_chart(traces: list[draw.Part], **layout: Any) -> style.Figure:
    yaxis = {"rangemode": "tozero"}
    return style.figure(traces, y=_ERROR_TITLE, height=_HEIGHT, legend=True, yaxis=yaxis, **layout)


def _curves(reproduction: Reproduction) -> style.Figure:
    curves, name = reproduction.curves(), reproduction.item.instance
    chart = median_convergence(curves, y=_ERROR_TITLE, height=_HEIGHT)
    published = reproduction.paper_table.errors
    for index, (algorithm, runs) in enumerate(curves.items()):
        if runs and algorithm in published:
            end = np.asarray(runs[0][0]).max()
            mark = _diamonds([end], [published[algorithm][name]], style.series_colour(index))
            named = {"name": f"{algorithm}, published mean", "legendgroup": str(index)}
            chart["data"].append(mark | named)
    return chart


def _diamonds(x: Any, y: Any, colour: str) -> draw.Part:
    outline = {"color": style.INK, "width": 1.5}
    marker = {"symbol": "diamond", "size": 10, "color": colour, "line": outline}
    return draw.dots(x, y, marker, showlegend=False, cliponaxis=False)
