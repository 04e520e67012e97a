"""A sweep: a curve with its confidence band for one parameter, a heatmap for two."""

from typing import Any

import numpy as np

from bbeda_core.experiments.axis import Axis
from bbeda_core.experiments.sweep import REFUSED, Sweep
from bbeda_core.figures import style
from bbeda_core.figures.labels import value_label

_HEIGHT = 370
_MOST_WRITTEN_CELLS = 12  # along either axis
_MOST_TICKS = 12


def sweep_curve(sweep: Sweep, chosen: int | None) -> style.Figure:
    """Numbers stand to scale. Choices and words get error bars, as nothing lies between them."""
    [axis], measure = sweep.axes, sweep.scores.measure
    run = np.flatnonzero(sweep.grid != REFUSED)
    settings, places = sweep.grid[run], _places(axis)
    x, scores = places[run], [sweep.scores.intervals[setting] for setting in settings]
    mean, low, high, _ = np.array(scores).T
    joined = run < len(axis.numbers)
    line = {"type": "scatter", "mode": "lines", "x": x[joined], "hoverinfo": "skip"}
    above, below = np.where(joined, np.nan, [high - mean, mean - low])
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
    traces: list[dict[str, Any]] = [
        line | {"y": low[joined], "line": {"width": 0}},
        line | {"y": high[joined], "line": {"width": 0}, "fill": "tonexty"},
        line | {"y": mean[joined], "line": {"color": style.PRIMARY, "width": 3}},
        points,
        ring(x[settings == chosen], mean[settings == chosen]),
    ]
    traces[1]["fillcolor"] = style.PRIMARY_BAND
    margin = 0.06 * np.ptp(places) if joined.any() else 0.5
    ticks = _ticks(axis, places) | {"range": [places[0] - margin, places[-1] + margin]}
    title = style.titled(f"Mean {measure.name}", "with its 95% interval; click a point")
    return style.figure(
        traces, x=axis.parameter.label, y=measure.title, title=title, height=_HEIGHT, xaxis=ticks
    )


def sweep_map(sweep: Sweep, chosen: int | None) -> style.Figure:
    """The first parameter runs across. The strongest colour is the best."""
    across, up = sweep.axes
    grid, measure = sweep.grid.T, sweep.scores.measure
    means = np.where(grid == REFUSED, np.nan, sweep.scores.means[grid])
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
    if max(grid.shape) <= _MOST_WRITTEN_CELLS:
        star = np.where(grid == sweep.scores.best, "★", "")
        layout = "%.0f" if (means >= 100).any() else "%.1f" if (means >= 10).any() else "%.2f"
        written = np.where(np.isnan(means), "", np.char.add(star, np.char.mod(layout, means)))
        cells |= {"text": written.tolist(), "texttemplate": "%{text}"}
        cells["textfont"] = {"size": 16 if max(grid.shape) <= 7 else 12}
    against = f"{measure.phrase.removeprefix('gap ')}; " if measure.relative else ""
    rows, columns = np.nonzero(grid == REFUSED)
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
        shapes=[_frame(column + 1, row + 1) for row, column in np.argwhere(grid == chosen)],
    )


def ring(x: Any, y: Any) -> dict[str, Any]:
    """Marks the chosen point."""
    marker = {"symbol": "circle-open", "size": 22, "color": style.LIT, "line": {"width": 3}}
    quiet = {"hoverinfo": "skip", "showlegend": False}
    return {"type": "scatter", "mode": "markers", "x": x, "y": y, "marker": marker} | quiet


def _hover(sweep: Sweep, setting: int) -> str:
    if setting == REFUSED:
        return ""
    params = sweep.study.settings[setting].params
    values = (
        f"{axis.parameter.label} {value_label(axis.sets[0], axis.value_in(params))}"
        for axis in sweep.axes
    )
    return f"<b>{', '.join(values)}</b><br>{sweep.scores.text(setting)}"


def _places(axis: Axis) -> np.ndarray:
    numbers = axis.numbers
    if len(numbers) < 2:
        return np.arange(len(axis.values), dtype=float)
    words = np.arange(1, len(axis.values) - len(numbers) + 1)
    return np.array([*numbers, *(numbers[-1] + words * (numbers[-1] - numbers[0]) / 5)], float)


def _ticks(axis: Axis, places: np.ndarray) -> dict[str, Any]:
    """As many of the values as stand far enough apart to be read; the last one always."""
    room, kept = np.ptp(places) / (_MOST_TICKS + 1), [len(places) - 1]
    for index in reversed(range(len(places) - 1)):
        if places[kept[-1]] - places[index] >= room:
            kept.append(index)
    texts = [value_label(axis.sets[0], axis.values[index]) for index in kept]
    return {"tickvals": places[kept].tolist(), "ticktext": texts, "showgrid": False}


def _frame(x: int, y: int) -> dict[str, Any]:
    corners = {"x0": x - 0.5, "x1": x + 0.5, "y0": y - 0.5, "y1": y + 0.5}
    return corners | {"type": "rect", "line": {"color": style.LIT, "width": 4}}
