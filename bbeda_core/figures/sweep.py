"""Charts of a sweep: a curve with its confidence band for one parameter, a heatmap for two."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bbeda_core.engine import Params
from bbeda_core.experiments.axis import Axis
from bbeda_core.experiments.sweep import INVALID, Sweep
from bbeda_core.figures import draw, style
from bbeda_core.figures.labels import value_label

_HEIGHT = 370
_MAX_LABELLED_CELLS = 12  # along either axis
_MAX_TICKS = 12


def sweep_curve(sweep: Sweep, selected: int | None) -> style.Figure:
    """Draw the mean gap against one parameter. Values that are not numbers get error bars."""
    [axis], measure = sweep.axes, sweep.scores.measure
    valid = np.flatnonzero(sweep.grid != INVALID)
    settings, positions = sweep.grid[valid], _positions(axis)
    x, scores = positions[valid], [sweep.scores.intervals[setting] for setting in settings]
    mean, low, high, _ = np.array(scores).T
    numeric = valid < len(axis.numbers)
    above, below = np.where(numeric, np.nan, [high - mean, mean - low])
    whiskers = {"array": above, "arrayminus": below, "color": style.PRIMARY, "width": 8}
    marker = {"color": style.PRIMARY, "size": 12 if len(x) < 30 else 7}
    points = draw.dots(x, mean, marker, name="Mean", error_y=whiskers, hover="%{text}")
    traces = [
        *draw.band(x[numeric], low[numeric], high[numeric], style.PRIMARY_BAND),
        draw.line(x[numeric], mean[numeric], style.PRIMARY, 3, hoverinfo="skip"),
        points | {"customdata": settings.tolist(), "text": [_hover(sweep, s) for s in settings]},
        selection_ring(x[settings == selected], mean[settings == selected]),
    ]
    margin = 0.06 * np.ptp(positions) if numeric.any() else 0.5
    ticks = _ticks(axis, positions) | {"range": [positions[0] - margin, positions[-1] + margin]}
    title = style.titled(f"Mean {measure.name}", "with its 95% interval; click a point")
    return style.figure(
        traces, x=axis.parameter.label, y=measure.title, title=title, height=_HEIGHT, xaxis=ticks
    )


def sweep_heatmap(sweep: Sweep, selected: int | None) -> style.Figure:
    """Draw the mean gap of each cell, with the first parameter across. Strong colour is good."""
    across, up = sweep.axes
    grid, measure = sweep.grid.T, sweep.scores.measure
    means = np.where(grid == INVALID, np.nan, sweep.scores.means[grid])
    x, y = (np.arange(1, len(axis.values) + 1) for axis in sweep.axes)
    cells = draw.trace("heatmap", "%{hovertext}", x=x, y=y, z=means, xgap=2, ygap=2)
    cells |= {"colorscale": style.HEAT, "reversescale": True, "hoverongaps": False}
    cells["colorbar"] = draw.colour_bar(12, title={"text": "Gap (%)" if measure.relative else ""})
    cells["hovertext"] = [[_hover(sweep, cell) for cell in row] for row in grid]
    if max(grid.shape) <= _MAX_LABELLED_CELLS:
        star = np.where(grid == sweep.scores.best, "★", "")
        decimals = 0 if (means >= 100).any() else 1 if (means >= 10).any() else 2
        numbers = np.char.mod(f"%.{decimals}f", means)
        labels = np.where(np.isnan(means), "", np.char.add(star, numbers))
        cells |= {"text": labels.tolist(), "texttemplate": "%{text}"}
        cells["textfont"] = {"size": 16 if max(grid.shape) <= 7 else 12}
    against = f"{measure.phrase.removeprefix('gap ')}; " if measure.relative else ""
    rows, columns = np.nonzero(grid == INVALID)
    cross = {"symbol": "x-thin", "size": 10, "line": {"color": style.MUTED, "width": 1.5}}
    not_run = "Not run: these values contradict each other"
    return style.figure(
        [cells, draw.dots(columns + 1, rows + 1, cross, hover=not_run)],
        x=across.parameter.label,
        y=up.parameter.label,
        title=style.titled(f"Mean {measure.name}", f"{against}click a cell"),
        height=_HEIGHT,
        xaxis=_ticks(across, x) | {"range": [0.45, len(x) + 0.55], "fixedrange": True},
        yaxis=_ticks(up, y) | {"range": [0.45, len(y) + 0.55], "fixedrange": True},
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
        f"{axis.parameter.label} {value_label(axis.sets[0], axis.value_in(params))}"
        for axis in axes
    )


def _hover(sweep: Sweep, setting: int) -> str:
    if setting == INVALID:
        return ""
    values = values_label(sweep.axes, sweep.study.settings[setting].params)
    return f"<b>{values}</b><br>{sweep.scores.text(setting)}"


def _positions(axis: Axis) -> np.ndarray:
    """Return the x of each value: numbers to scale, and any words after them."""
    numbers = axis.numbers
    if len(numbers) < 2:
        return np.arange(len(axis.values), dtype=float)
    words = np.arange(1, len(axis.values) - len(numbers) + 1)
    return np.array([*numbers, *(numbers[-1] + words * (numbers[-1] - numbers[0]) / 5)], float)


def _ticks(axis: Axis, positions: np.ndarray) -> draw.Part:
    """Return ticks for the values that are far enough apart to read, always with the last."""
    min_distance, kept = np.ptp(positions) / (_MAX_TICKS + 1), [len(positions) - 1]
    for index in reversed(range(len(positions) - 1)):
        if positions[kept[-1]] - positions[index] >= min_distance:
            kept.append(index)
    texts = [value_label(axis.sets[0], axis.values[index]) for index in kept]
    return draw.ticks(positions[kept].tolist(), texts, showgrid=False)
