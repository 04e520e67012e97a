"""A tuning: its trials in order, which parameters mattered, and where the good trials lie."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bbeda_core.experiments.axis import Axis, variable_named
from bbeda_core.experiments.tuning import Tuning
from bbeda_core.figures import style
from bbeda_core.figures.labels import value_label
from bbeda_core.figures.sweep import ring

_MOST_LINES = 150
_MOST_LABELS = 5


def tuning_history(tuning: Tuning, chosen: int | None) -> style.Figure:
    means = tuning.scores.means
    trials = np.arange(1, len(means) + 1)
    line = {"type": "scatter", "mode": "lines", "hoverinfo": "skip"}
    start = line | {"name": "Start", "x": [1, tuning.trials], "y": [means[0]] * 2}
    best = np.where(np.isnan(means), np.nan, np.fmin.accumulate(means))
    record = line | {"name": "Best so far", "x": trials, "y": best}
    points = {
        "type": "scatter",
        "mode": "markers",
        "name": "Trial",
        "x": trials,
        "y": means,
        "customdata": list(range(len(means))),
        "text": [_hover(tuning, trial) for trial in range(len(means))],
        "hovertemplate": "%{text}<extra></extra>",
        "marker": {"color": style.PRIMARY, "size": 10 if tuning.trials <= 100 else 6},
    }
    return style.figure(
        [
            start | {"line": {"color": style.MUTED, "width": 1.5, "dash": "dash"}},
            record | {"line": {"color": style.GOOD, "width": 3, "shape": "hv"}},
            points,
            ring(trials[trials - 1 == chosen], means[trials - 1 == chosen]),
        ],
        x="Trial",
        y=tuning.measure.title,
        title=style.titled("History", "click a trial"),
        height=370,
        legend=True,
        xaxis={"range": [0, tuning.trials + 1]} | ({"dtick": 1} if tuning.trials < 10 else {}),
    )


def importance_bars(shares: Mapping[str, float]) -> style.Figure:
    names = [*(variable_named(name).label for name in shares), "Unexplained"]
    percents = [100 * share for share in (*shares.values(), max(0.0, 1 - sum(shares.values())))]
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": percents,
        "y": names,
        "texttemplate": "%{x:.0f}%",
        "textposition": "outside",
        "hoverinfo": "skip",
        "marker": {"color": [style.PRIMARY] * len(shares) + [style.FAINT]},
    }
    return style.figure(
        [bars],
        x="Share of the variance among trials (%)",
        title=style.titled("Importance", "what made the trials differ"),
        height=max(320, 80 + 26 * len(names)),
        xaxis={"range": [0, 1.15 * max(percents)]},
        yaxis={"tickfont": {"size": 14, "color": style.INK}, "autorange": "reversed"},
    )


def parallel_coordinates(tuning: Tuning, chosen: int | None) -> style.Figure:
    """Plain lines: Plotly's own trace for this needs WebGL, takes no clicks and saves no SVG."""
    means = tuning.scores.means
    ranking = np.argsort(means, kind="stable")[: np.isfinite(means).sum()].tolist()
    low, high = (means[ranking[0]], means[ranking[-1]]) if ranking else (0.0, 0.0)
    best = set(ranking[: max(1, len(ranking) // 5)])
    looks = {
        "Others": (style.FAINT, 1, [trial for trial in ranking if trial not in best]),
        "Best fifth": (style.PRIMARY, 2, sorted(best)),
        "Chosen": (style.LIT, 4, [trial for trial in ranking if trial == chosen]),
    }
    traces = []
    for name, (colour, width, trials) in looks.items():
        shown = trials[:: 1 + len(trials) // _MOST_LINES]
        heights = [
            [*_heights(tuning, trial), (means[trial] - low) / (high - low or 1), np.nan]
            for trial in shown
        ]
        traces.append(_lines(tuning, shown, heights, name, colour, width))
    scales = [_scale(axis) for axis in tuning.axes]
    scales.append({0.0: f"{low:.2f}"} | ({1.0: f"{high:.2f}"} if high > low else {}))
    last = tuning.measure.with_unit(f"Mean {tuning.measure.name}")
    names = [*(axis.parameter.label for axis in tuning.axes), last]
    return style.figure(
        traces,
        title=style.titled("Parallel coordinates", "a line for each trial"),
        height=400,
        legend=True,
        xaxis={
            "tickvals": list(range(len(names))),
            "ticktext": ["<br>".join(name.split(" ", 1)) for name in names],
            "tickfont": {"size": 14, "color": style.INK},
            "gridcolor": style.MUTED,
            "range": [-0.4, len(names) - 0.6],
        },
        yaxis={"visible": False, "range": [-0.07, 1.07], "fixedrange": True},
        annotations=[
            {"x": column, "y": height, "text": text, "showarrow": False, "bgcolor": style.VEIL}
            for column, scale in enumerate(scales)
            for height, text in scale.items()
        ],
    )


def _lines(
    tuning: Tuning,
    trials: list[int],
    heights: list[list[float]],
    name: str,
    colour: str,
    width: int,
) -> dict[str, Any]:
    points = len(tuning.axes) + 2  # The last one breaks the line.
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": np.tile(np.arange(points), len(trials)),
        "y": np.array(heights, np.float32).ravel(),
        "customdata": np.repeat(trials, points).tolist(),
        "text": np.repeat([_hover(tuning, trial) for trial in trials], points).tolist(),
        "hovertemplate": "%{text}<extra></extra>",
        "line": {"color": colour, "width": width},
    }


def _heights(tuning: Tuning, trial: int) -> list[float]:
    """The start may lie off an axis, which leaves a break in its line."""
    places = [(axis.place(tuning.settings[trial].params), axis) for axis in tuning.axes]
    return [np.nan if place is None else place / (len(a.values) - 1) for place, a in places]


def _scale(axis: Axis) -> dict[float, str]:
    last = len(axis.values) - 1
    places = np.linspace(0, last, min(last + 1, _MOST_LABELS)).round().astype(int)
    return {place / last: value_label(axis.sets[0], axis.values[place]) for place in places}


def _hover(tuning: Tuning, trial: int) -> str:
    label = style.escape(tuning.settings[trial].label)
    return f"<b>{label}</b><br>{tuning.scores.text(trial)}"
