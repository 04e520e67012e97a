"""Charts that compare settings over many runs: convergence, final gaps and time to target."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from math import log10
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bbeda_core.experiments.extreme_scores import percentiles
from bbeda_core.experiments.measure import GapCurve, reaches
from bbeda_core.figures import draw, style
from bbeda_core.figures.penalties import highest_allowed_gap
from bbeda_core.jit import Floats

if TYPE_CHECKING:  # It imports pandas, which is slow, and which the Learn page does not need.
    from bbeda_core.experiments.findings import Findings

_HEIGHT = 350
_DASHES = ("solid", "dash", "dot")
_MAX_DOTS = 400
_MAX_POINTS = 300  # of a median curve
_Curves = Mapping[str, Sequence[GapCurve]]  # the runs of each setting


class QuartileBand(NamedTuple):
    x: Floats
    low: Floats
    median: Floats
    high: Floats


def comparison_charts(
    findings: "Findings", target: float, axis: str, log_x: bool = False, own: str | None = None
) -> dict[str, style.Figure]:
    """Draw the three charts of a comparison, by name. `axis` is the measure of effort.

    The setting labelled `own` is marked as the user's.
    """
    names = {label: f"Yours: {label}" if label == own else label for label in findings.labels}
    curves = {names[label]: runs for label, runs in findings.curves(axis).items()}
    gaps = {names[label]: runs for label, runs in findings.gaps.items()}
    x, gap = axis.capitalize(), findings.measure.title
    reached = f"Runs {findings.measure.within(target)}"
    height = max(_HEIGHT, 44 * len(curves))
    return {
        "convergence": median_convergence(curves, x=x, y=gap, log_x=log_x, height=height),
        "final-gaps": final_gaps(gaps, x=gap, height=height),
        "target": _target_share(curves, target, x=x, y=reached, log_x=log_x, height=height),
    }


def median_convergence(
    curves: _Curves,
    *,
    x: str = "Chromosomes",
    y: str,
    title: str = "",
    marks: Mapping[str, float] | None = None,
    log_x: bool = False,
    height: int,
) -> style.Figure:
    """Draw each setting's median gap against effort, in a band between the quartiles.

    `marks` labels points on the x axis. A setting that ends early is extended to the end. A line
    begins where half of its runs have an allowed sequence, and penalties lie above the axis.
    """
    bands = {name: quartile_band(runs) for name, runs in curves.items() if len(runs)}
    end = max((band.x[-1] for band in bands.values()), default=0)
    areas, lines = [], []
    top, cut = _top_of_axis(curves, bands.values())
    for index, name in enumerate(curves):
        if band := bands.get(name):
            if band.x[-1] < end:
                quartiles = (np.append(part, part[-1]) for part in band[1:])
                band = QuartileBand(np.append(band.x, end), *quartiles)
            fill = style.translucent(style.series_colour(index), 0.2)
            some, half = np.isfinite(band.low), np.isfinite(band.median)
            low, high = (np.minimum(edge[some], top) for edge in (band.low, band.high))
            edges = draw.band(band.x[some], low, high, fill, steps=True)
            areas += [edge | {"legendgroup": str(index), "showlegend": False} for edge in edges]
            # Without a point, Plotly would leave the setting out of the legend.
            points = (band.x[half], band.median[half]) if half.any() else ([end], [None])
            called = name if half.any() else f"{name} (mostly no allowed sequence)"
            lines.append(_setting_line(index, called, *points))
    marks = marks or {}
    marked: dict[str, Any] = {
        "shapes": [draw.vertical_line(at, style.MUTED, 1.5, "dash") for at in marks.values()],
        "annotations": [_line_label(text, at, log_x) for text, at in marks.items()],
    }
    marked["yaxis"] = score_axis([band.median for band in bands.values()])
    if cut:
        lowest = min(band.low[-1] for band in bands.values())
        marked["yaxis"] = score_axis([[top]]) | {"range": [1.05 * lowest - 0.05 * top, top]}
        corner = {"xref": "paper", "yref": "paper", "xanchor": "right", "yanchor": "top"}
        note = draw.label("Far higher values are cut off", 1, 1, font={"color": style.MUTED})
        marked["annotations"].append(note | corner | {"bgcolor": style.VEIL})
    return _effort_chart([*areas, *lines], log_x, x=x, y=y, title=title, height=height, **marked)


def _top_of_axis(curves: _Curves, bands: Iterable[QuartileBand]) -> tuple[float, bool]:
    """Return the highest score to show, and whether that cuts off penalties."""
    drawn = np.concatenate([[], *(part for band in bands for part in band[1:])])
    if not len(drawn := drawn[np.isfinite(drawn)]):
        return 0.0, False
    # Of the single runs, since quartiles also lie between an allowed score and a penalty.
    allowed = highest_allowed_gap(np.concatenate([y for runs in curves.values() for _, y in runs]))
    cut = bool(drawn.min() < allowed < drawn.max())
    return (allowed if cut else drawn.max()), cut


def score_axis(scores: Iterable[ArrayLike]) -> draw.Part:
    """Return the number formats of an axis for these scores, which may be tiny or huge."""
    values = np.abs(np.concatenate([[], *map(np.ravel, scores)]))
    largest = values[np.isfinite(values)].max(initial=0)
    if not largest or 0.01 <= largest < 1e6:
        return {"hoverformat": ",.2f"}
    return {"hoverformat": ".3~g", "exponentformat": "e"}


def _effort_chart(traces: list[draw.Part], log_x: bool, **layout: Any) -> style.Figure:
    scale = {"type": "log", "dtick": 1} if log_x else {"type": "linear", "rangemode": "tozero"}
    xaxis = scale | {"hoverformat": ",.4~r"}
    legend = legend_under_title(layout["height"]) if layout.get("title") else True
    return style.figure(traces, legend=legend, hovermode="x unified", xaxis=xaxis, **layout)


def legend_under_title(height: int) -> draw.Part:
    """Return a legend that grows downwards when it wraps, and not into the title."""
    return {"yref": "container", "y": 1 - 26 / height, "yanchor": "top"}


def _setting_line(index: int, name: str, x: Any, y: Any) -> draw.Part:
    """Return a step line in the setting's colour, dashed once the colours start to repeat."""
    colour = style.series_colour(index)
    repeats = sum(style.series_colour(earlier) == colour for earlier in range(index))
    line = draw.line(x, y, colour, 3, _DASHES[repeats % 3], steps=True, name=style.escape(name))
    line |= {"mode": "lines" if len(x) > 1 else "markers", "marker": {"color": colour, "size": 9}}
    return line | {"legendgroup": str(index)}


def _line_label(text: str, place: float, log_x: bool) -> draw.Part:
    x = log10(place) if log_x and place > 0 else place
    return draw.top_label(style.escape(text), x, {"color": style.MUTED}, xanchor="left")


def final_gaps(
    scores: Mapping[str, ArrayLike], *, x: str, title: str = "", height: int
) -> style.Figure:
    """Draw a box plot of each setting's final gaps, with a dot for each run that has one."""
    boxes = [_box(index, name, values) for index, (name, values) in enumerate(scores.items())]
    failed = (int(np.isinf(values).sum()) for values in scores.values())
    names = [
        _wrapped(name) + f"<br><i>and {count:,} at ∞</i>" * bool(count)
        for name, count in zip(scores, failed, strict=True)
    ]
    rows = draw.ticks(range(len(scores)), names, tickfont=draw.font(14, style.INK))
    rows |= {"range": [len(scores) - 0.5, -0.5], "showgrid": False, "fixedrange": True}
    across = score_axis(scores.values())
    return style.figure(boxes, x=x, title=title, height=height, xaxis=across, yaxis=rows)


def labelled_gaps(
    scores: Mapping[str, ArrayLike], *, title: str, x: str, height: int
) -> style.Figure:
    """Draw `final_gaps` for a narrow column, with each name and mean above its box."""
    width = min(0.42, 0.16 * len(scores))
    boxes = [_box(index, *item, width) for index, item in enumerate(scores.items())]
    look = {"xref": "paper", "xanchor": "left", "yanchor": "bottom", "bgcolor": style.VEIL}
    texts = [f"{box['name']}  <b>{box['x'].mean():.2f}%</b>" for box in boxes]
    labels = [draw.label(text, 0, k - width / 2, font={"size": 17}) for k, text in enumerate(texts)]
    panel = style.figure(
        boxes,
        x=x,
        title=title,
        height=height,
        annotations=[label | look for label in labels],
        xaxis={"rangemode": "tozero"} | score_axis(scores.values()),
        yaxis={"range": [len(scores) - 0.65, -0.7], "visible": False, "fixedrange": True},
    )
    panel["layout"]["title"]["font"]["size"] = 20
    return panel


def _box(index: int, name: str, values: ArrayLike, width: float = 0.6) -> draw.Part:
    scores = np.asarray(values, float).ravel()
    scores, colour = scores[np.isfinite(scores)], style.series_colour(index)
    box = draw.trace("box", "%{x}", orientation="h", x=scores, y0=index, width=width)
    return box | {
        "name": style.escape(name),
        "boxpoints": "all" if len(scores) <= _MAX_DOTS else "outliers",
        "pointpos": 0,
        "jitter": 0.6,
        "hoveron": "points",
        "line": {"color": colour, "width": 2},
        "fillcolor": style.translucent(colour, 0.18),
        "marker": {"color": colour, "size": 6, "opacity": 0.7},
    }


def _wrapped(name: str) -> str:
    return "<br>".join(map(style.escape, textwrap.wrap(name, 22, max_lines=3, placeholder="…")))


def _target_share(curves: _Curves, target: float, log_x: bool, **layout: Any) -> style.Figure:
    """Draw the share of each setting's runs that have reached the target, against effort."""
    shares = {name: share_reaching(runs, target) for name, runs in curves.items()}
    end = max(efforts[-1] for efforts, _ in shares.values())
    lines = [
        _setting_line(index, name, np.append(efforts, end), 100 * np.append(share, share[-1]))
        | {"yhoverformat": ".0f"}
        for index, (name, (efforts, share)) in enumerate(shares.items())
    ]
    percent = {"range": [-3, 103], "ticksuffix": "%"}
    return _effort_chart(lines, log_x, yaxis=percent, **layout)


def quartile_band(curves: Sequence[GapCurve]) -> QuartileBand:
    """Return the runs' quartiles from when all have a score. Ended runs keep their best."""
    efforts = [np.asarray(x, float) for x, _ in curves]
    steps = np.unique(np.concatenate(efforts))
    grid = _thinned(steps[steps >= max(x[0] for x in efforts)])
    scores = [
        np.asarray(y, float)[np.searchsorted(x, grid, side="right") - 1]
        for x, (_, y) in zip(efforts, curves, strict=True)
    ]
    return QuartileBand(grid, *percentiles(scores, [25, 50, 75]))


def share_reaching(curves: Sequence[GapCurve], target: float) -> tuple[Floats, Floats]:
    """Return amounts of effort, and the share of runs that had reached `target` by each."""
    arrays = [(np.asarray(x, float), np.asarray(y, float)) for x, y in curves]
    hits = np.sort([x[reaches(y, target)].min(initial=np.inf) for x, y in arrays])
    span = min(x[0] for x, _ in arrays), max(x[-1] for x, _ in arrays)
    grid = np.unique([*span, *hits[np.isfinite(hits)]])
    return grid, np.searchsorted(hits, grid, side="right") / len(arrays)


def _thinned(steps: Floats) -> Floats:
    """Return few enough steps to draw, which suit both a linear and a logarithmic axis."""
    if len(steps) <= _MAX_POINTS:
        return steps
    even = np.linspace(steps[0], steps[-1], _MAX_POINTS // 2)
    early = np.geomspace(steps[steps > 0][0], steps[-1], _MAX_POINTS // 2)
    places = np.searchsorted(steps, np.concatenate([even, early]))
    return steps[np.unique(np.minimum(places, len(steps) - 1))]
