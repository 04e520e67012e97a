"""Charts of a sweep: every seed of every setting and, for two parameters, a heatmap of means."""

from collections.abc import Sequence
from math import ceil
from typing import Any

import numpy as np

from bbeda_core.engine import Params
from bbeda_core.experiments.axis import Axis
from bbeda_core.experiments.scores import Scores
from bbeda_core.experiments.sweep import INVALID, Sweep
from bbeda_core.figures import draw, style
from bbeda_core.figures.comparison import legend_under_title, score_axis
from bbeda_core.figures.labels import value_label
from bbeda_core.jit import Floats

_HEIGHT = 370
_MAX_LABELLED_CELLS = 12  # along either axis
_MAX_TICKS = 12
_MAX_IN_LEGEND = 8
_MAX_DOTS = 5_000  # More would stall the browser, which redraws them each second.


def sweep_curve(sweep: Sweep, selected: int | None) -> style.Figure:
    """Draw each seed's gap and their mean against one parameter, with the mean's interval.

    The values are evenly spaced, so that each has room for its seeds.
    """
    [axis], scores = sweep.axes, sweep.scores
    x = np.flatnonzero(sweep.grid != INVALID) + 1
    settings = sweep.grid[x - 1]
    mean, low, high, _ = finite([scores.intervals[setting] for setting in settings]).T
    numeric, worse = x <= len(axis.numbers), ~np.isin(settings, sweep.contenders)
    above, below = np.where(numeric, np.nan, [high - mean, mean - low])
    whiskers = {"array": above, "arrayminus": below, "color": style.PRIMARY, "width": 8}
    banded = numeric & ~np.isnan(mean)
    traces = [
        *draw.band(x[banded], low[banded], high[banded], style.PRIMARY_BAND),
        draw.line(x[numeric], mean[numeric], style.PRIMARY, 2, hoverinfo="skip"),
        seed_dots(scores, settings[~worse], x[~worse], 0.4, style.PRIMARY),
        seed_dots(scores, settings[worse], x[worse], 0.4, style.MUTED),
        _means(sweep, settings, x, style.INK) | {"name": "Mean", "error_y": whiskers},
        selection_ring(x[settings == selected], mean[settings == selected]),
    ]
    failures = failure_labels(scores, settings, x, style.MUTED)
    key = "grey is clearly worse" if worse.any() else "diamonds are means"
    return _seeds_chart(sweep, traces, key, annotations=failures)


def sweep_seeds(sweep: Sweep, selected: int | None) -> style.Figure:
    """Draw each seed's gap for two parameters: the first across, and the second by colour."""
    second, traces, failures = sweep.axes[1], [], []
    width = 0.8 / len(second.values)
    for index, column in enumerate(sweep.grid.T):
        places = np.flatnonzero(column != INVALID)
        settings, x = column[places], places + 0.6 + (index + 0.5) * width
        colour, chosen = style.series_colour(index), settings == selected
        entry = {"name": value_label(second.parameter, second.values[index]), "showlegend": True}
        traces += [
            seed_dots(sweep.scores, settings, x, 0.4 * width, colour),
            _means(sweep, settings, x, colour) | entry,
            selection_ring(x[chosen], sweep.scores.means[settings[chosen]]),
        ]
        failures += failure_labels(sweep.scores, settings, x, colour)
    title = {"text": style.escape(second.parameter.label), "font": {"size": 14}}
    legend = {"title": title, "itemclick": False}
    legend |= {"itemdoubleclick": False} | legend_under_title(_HEIGHT)
    shown = len(second.values) <= _MAX_IN_LEGEND and legend
    return _seeds_chart(sweep, traces, "diamonds are means", legend=shown, annotations=failures)


def finite(scores: Any) -> Floats:
    """Return scores with NaN, which Plotly leaves out, in place of infinity."""
    return np.where(np.isinf(scores), np.nan, scores)


def failure_labels(scores: Scores, settings: Any, x: Any, colour: str) -> list[draw.Part]:
    """Return labels, at the top, that count each setting's seeds without an allowed sequence."""
    counts = np.isinf(scores.by_seed[settings]).sum(axis=1)
    return [
        draw.top_label(f"{count} at ∞", float(place), {"color": colour})
        for place, count in zip(x, counts, strict=True)
        if count
    ]


def seed_dots(scores: Scores, settings: Any, x: Any, width: float, colour: str) -> draw.Part:
    """Return a dot for each seed of these settings, side by side within `width` around their x."""
    gaps = finite(scores.by_seed[settings, : _seeds_drawn(scores)])
    seeds = gaps.shape[1]
    places = np.add.outer(x, width * ((np.arange(seeds) + 0.5) / seeds - 0.5))
    marker = {"color": colour, "size": 7 if len(scores.by_seed) <= 12 else 6, "opacity": 0.65}
    dots = draw.dots(places.ravel(), gaps.ravel(), marker, name="Seed", hover="%{y}")
    return dots | {"customdata": np.repeat(settings, seeds).tolist(), "showlegend": False}


def seeds_label(scores: Scores) -> str:
    """Say which seeds `seed_dots` draws."""
    drawn = _seeds_drawn(scores)
    return "Every seed" if drawn >= scores.by_seed.shape[1] else f"The first {drawn:,} seeds"


def _seeds_drawn(scores: Scores) -> int:
    return _MAX_DOTS // len(scores.by_seed)


def _means(sweep: Sweep, settings: Any, x: Any, colour: str) -> draw.Part:
    size = 13 if len(sweep.scores.by_seed) <= 12 else 9
    marker = {"symbol": "diamond", "color": colour, "size": size}
    marker["line"] = {"color": style.PAPER, "width": 1}
    means = draw.dots(x, finite(sweep.scores.means[settings]), marker, hover="%{text}")
    return means | {"customdata": settings.tolist(), "text": [_hover(sweep, s) for s in settings]}


def _seeds_chart(sweep: Sweep, traces: list[draw.Part], key: str, **layout: Any) -> style.Figure:
    first = sweep.axes[0]
    return style.figure(
        traces,
        x=style.escape(first.parameter.label),
        y=sweep.scores.measure.title,
        title=style.titled(seeds_label(sweep.scores), key),
        height=_HEIGHT,
        xaxis=_value_axis(first),
        yaxis=score_axis([sweep.scores.by_seed]),
        **layout,
    )


def sweep_heatmap(sweep: Sweep, selected: int | None, clickable: bool = True) -> style.Figure:
    """Draw the mean gap of each cell, with the first parameter across. Strong colour is good.

    The colours span the single seeds' gaps, so that means which differ by noise look alike.
    """
    across, up = sweep.axes
    grid, measure = sweep.grid.T, sweep.scores.measure
    means = np.where(grid == INVALID, np.nan, sweep.scores.means[grid])
    x, y = (np.arange(1, len(axis.values) + 1) for axis in sweep.axes)
    gaps = sweep.scores.by_seed[np.isfinite(sweep.scores.by_seed)]
    z = np.where(np.isinf(means), gaps.max(initial=1), means)
    cells = draw.trace("heatmap", "%{hovertext}", x=x, y=y, z=z, xgap=2, ygap=2)
    cells |= {"colorscale": style.HEAT, "reversescale": True, "hoverongaps": False}
    if len(gaps) and np.ptp(gaps):
        cells |= {"zmin": gaps.min(), "zmax": gaps.max()}
    key = "click a cell" if clickable else "strong colour is good"
    cells["colorbar"] = draw.colour_bar(12, title={"text": "Gap (%)" if measure.relative else ""})
    cells["colorbar"]["exponentformat"] = "e"
    cells["hovertext"] = [[_hover(sweep, cell) for cell in row] for row in grid]
    if max(grid.shape) <= _MAX_LABELLED_CELLS:
        largest = np.abs(means[np.isfinite(means)]).max(initial=0)
        decimals = 0 if largest >= 100 else 1 if largest >= 10 else 2
        form = f"%.{decimals}f" if not largest or 0.01 <= largest < 1e6 else "%.2g"
        numbers = np.where(np.isinf(means), "∞", np.char.mod(form, means))
        numbers = np.where(grid == sweep.winner, np.char.add("★", numbers), numbers)
        worse = ~np.isin(grid, sweep.contenders)
        numbers = np.where(worse, np.char.mod("(%s)", numbers), numbers)
        labels = np.where(np.isnan(means), "", numbers)
        key = "in brackets: clearly worse" if np.any(worse & (grid != INVALID)) else key
        cells |= {"text": labels.tolist(), "texttemplate": "%{text}"}
        cells["textfont"] = {"size": 15 if len(x) <= 5 and len(y) <= 7 else 11}
    rows, columns = np.nonzero(grid == INVALID)
    cross = {"symbol": "x-thin", "size": 10, "line": {"color": style.MUTED, "width": 1.5}}
    not_run = "Not run: these values contradict each other"
    return style.figure(
        [cells, draw.dots(columns + 1, rows + 1, cross, hover=not_run)],
        x=style.escape(across.parameter.label),
        y=style.escape(up.parameter.label),
        title=style.titled(f"Mean {measure.name}", key),
        height=_HEIGHT,
        xaxis=_value_axis(across) | {"fixedrange": True},
        yaxis=_value_axis(up) | {"fixedrange": True},
        shapes=[
            draw.rectangle(at - 0.5, at + 0.5, row - 0.5, row + 0.5, color=style.SELECTED, width=4)
            for row, at in np.argwhere(grid == selected) + 1
        ],
    )


def selection_ring(x: Any, y: Any) -> draw.Part:
    """Return a trace that draws a ring around the selected point."""
    marker = {"symbol": "circle-open", "size": 22, "color": style.SELECTED, "line": {"width": 3}}
    return draw.dots(x, y, marker, hoverinfo="skip", showlegend=False)


def values_label(axes: Sequence[Axis], params: Params) -> str:
    """Name the values that `params` have on the axes, as in "Block size 4, Assembly AC2"."""
    return ", ".join(
        f"{axis.parameter.label} {value_label(axis.parameter, axis.value_in(params))}"
        for axis in axes
    )


def _hover(sweep: Sweep, setting: int) -> str:
    if setting == INVALID:
        return ""
    values = values_label(sweep.axes, sweep.study.settings[setting].params)
    worse = "" if setting in sweep.contenders else "<br>Clearly worse"
    return f"<b>{style.escape(values)}</b><br>{sweep.scores.text(setting)}{worse}"


def _value_axis(axis: Axis) -> draw.Part:
    """Return an axis with the values at 1, 2, ..., and as many labels as fit, from the last."""
    count = len(axis.values)
    places = range(count, 0, -ceil(count / _MAX_TICKS))
    texts = [value_label(axis.parameter, axis.values[place - 1]) for place in places]
    return draw.ticks(places, texts, showgrid=False, range=[0.45, count + 0.55])
