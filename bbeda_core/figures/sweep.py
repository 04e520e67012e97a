"""Charts of a sweep: a curve with its confidence band for one parameter, a heatmap for two."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bbeda_core.engine.parameters import Params
from bbeda_core.experiments.axis import Axis
from bbeda_core.experiments.sweep import INVALID, Sweep
from bbeda_core.figures import style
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
    line = {"type": "scatter", "mode": "lines", "x": x[numeric], "hoverinfo": "skip"}
    above, below = np.where(numeric, np.nan, [high - mean, mean - low])
    whiskers = {"array": above, "arrayminus": below, "color": style.PRIMARY, "width": 8}
    points = {
        "type": "scatter",
        "mode": "markers",
        "name": "Mean",
        "x": x,
        "y": mean,
        "error_y": whiskers,
        "customdata": settings.tolist(),
        "text": [_hover(sweep, setting) for setting in settings],
        "hovertemplate": "%{text}<extra></extra>",
        "marker": {"color": style.PRIMARY, "size": 12 if len(x) < 30 else 7},
    }
    band = {"fill": "tonexty", "fillcolor": style.PRIMARY_BAND}
    traces: list[dict[str, Any]] = [
        line | {"y": low[numeric], "line": {"width": 0}},
        line | {"y": high[numeric], "line": {"width": 0}} | band,
        line | {"y": mean[numeric], "line": {"color": style.PRIMARY, "width": 3}},
        points,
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
    cells = {
        "type": "heatmap",
        "x": x,
        "y": y,
        "z": means,
        "xgap": 2,
        "ygap": 2,
        "colorscale": style.HEAT,
        "reversescale": True,
        "colorbar": {
            "title": {"text": "Gap (%)" if measure.relative else ""},
            "thickness": 12,
            "outlinewidth": 0,
        },
        "hoverongaps": False,
        "hovertext": [[_hover(sweep, cell) for cell in row] for row in grid],
        "hovertemplate": "%{hovertext}<extra></extra>",
    }
    if max(grid.shape) <= _MAX_LABELLED_CELLS:
        star = np.where(grid == sweep.scores.best, "★", "")
        number_format = (
            "%.0f" if (means >= 100).any() else "%.1f" if (means >= 10).any() else "%.2f"
        )
        labels = np.where(np.isnan(means), "", np.char.add(star, np.char.mod(number_format, means)))
        cells |= {"text": labels.tolist(), "texttemplate": "%{text}"}
        cells["textfont"] = {"size": 16 if max(grid.shape) <= 7 else 12}
    against = f"{measure.phrase.removeprefix('gap ')}; " if measure.relative else ""
    rows, columns = np.nonzero(grid == INVALID)
    crosses = {
        "type": "scatter",
        "mode": "markers",
        "x": columns + 1,
        "y": rows + 1,
        "marker": {"symbol": "x-thin", "size": 10, "line": {"color": style.MUTED, "width": 1.5}},
        "hovertemplate": "Not run: these values contradict each other<extra></extra>",
    }
    return style.figure(
        [cells, crosses],
        x=across.parameter.label,
        y=up.parameter.label,
        title=style.titled(f"Mean {measure.name}", f"{against}click a cell"),
        height=_HEIGHT,
        xaxis=_ticks(across, x) | {"range": [0.45, len(x) + 0.55], "fixedrange": True},
        yaxis=_ticks(up, y) | {"range": [0.45, len(y) + 0.55], "fixedrange": True},
        shapes=[
            _cell_outline(column + 1, row + 1) for row, column in np.argwhere(grid == selected)
        ],
    )


def selection_ring(x: Any, y: Any) -> dict[str, Any]:
    """Return a trace that draws a ring around the selected point."""
    marker = {"symbol": "circle-open", "size": 22, "color": style.LIT, "line": {"width": 3}}
    quiet = {"hoverinfo": "skip", "showlegend": False}
    return {"type": "scatter", "mode": "markers", "x": x, "y": y, "marker": marker} | quiet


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


def _ticks(axis: Axis, positions: np.ndarray) -> dict[str, Any]:
    """Return ticks for the values that are far enough apart to read, always with the last."""
    min_distance, kept = np.ptp(positions) / (_MAX_TICKS + 1), [len(positions) - 1]
    for index in reversed(range(len(positions) - 1)):
        if positions[kept[-1]] - positions[index] >= min_distance:
            kept.append(index)
    texts = [value_label(axis.sets[0], axis.values[index]) for index in kept]
    return {"tickvals": positions[kept].tolist(), "ticktext": texts, "showgrid": False}


def _cell_outline(x: int, y: int) -> dict[str, Any]:
    corners = {"x0": x - 0.5, "x1": x + 0.5, "y0": y - 0.5, "y1": y + 0.5}
    return corners | {"type": "rect", "line": {"color": style.LIT, "width": 4}}
