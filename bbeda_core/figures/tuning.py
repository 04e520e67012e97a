"""Charts of a tuning: its trials in order, which parameters mattered, and the trials' values."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bbeda_core.engine import Params
from bbeda_core.experiments.axis import Axis, variable_named
from bbeda_core.experiments.extreme_scores import score_text
from bbeda_core.experiments.tuning import Tuning
from bbeda_core.figures import draw, style
from bbeda_core.figures.comparison import score_axis
from bbeda_core.figures.labels import value_label
from bbeda_core.figures.sweep import failure_labels, finite, seed_dots, seeds_label, selection_ring

_MAX_LINES = 150
_MAX_LABELS = 5


def tuning_history(tuning: Tuning, selected: int | None, clickable: bool = True) -> style.Figure:
    """Draw each trial's seeds and their mean gap in order, with the start's and the lowest."""
    means = finite(tuning.scores.means)
    trials = np.arange(1, len(means) + 1)
    best = np.where(np.isnan(means), np.nan, np.fmin.accumulate(means))
    start = draw.line([1, tuning.trials], [means[0]] * 2, style.MUTED, 1.5, "dash", name="Start")
    marker = {"symbol": "diamond", "color": style.INK, "size": 10 if tuning.trials <= 100 else 6}
    points = draw.dots(trials, means, marker, name="Mean", hover="%{text}")
    indices = list(range(len(means)))
    colour = style.GOOD if tuning.confirmed else style.FAINT
    traces = [
        start | {"hoverinfo": "skip"},
        draw.line(trials, best, colour, 2, steps=True, name="Lowest so far", hoverinfo="skip"),
        seed_dots(tuning.scores, indices, trials, 0.4, style.PRIMARY) | {"showlegend": True},
        points | {"customdata": indices, "text": [_hover(tuning, trial) for trial in indices]},
        selection_ring(trials[trials - 1 == selected], means[trials - 1 == selected]),
    ]
    return style.figure(
        traces,
        x="Trial",
        y=tuning.measure.title,
        title=style.titled(seeds_label(tuning.scores), "click a trial" if clickable else ""),
        height=370,
        legend=True,
        xaxis={"range": [0, tuning.trials + 1]} | draw.unit_ticks(tuning.trials < 10),
        yaxis=score_axis([tuning.scores.by_seed]),
        annotations=failure_labels(tuning.scores, indices, trials, style.MUTED),
    )


def importance_bars(shares: Mapping[str, float], start: Params) -> style.Figure:
    """Draw each parameter's share of the variance among the trials."""
    names = [*(style.escape(variable_named(name, start).label) for name in shares), "Unexplained"]
    percents = [100 * share for share in (*shares.values(), max(0.0, 1 - sum(shares.values())))]
    marker = {"color": [style.PRIMARY] * len(shares) + [style.FAINT]}
    bars = draw.bars(percents, names, marker, orientation="h", hoverinfo="skip")
    return style.figure(
        [bars | {"texttemplate": "%{x:.0f}%", "textposition": "outside"}],
        x="Share of the variance among trials (%)",
        title=style.titled("Importance", "what made the trials differ"),
        height=max(320, 80 + 26 * len(names)),
        xaxis={"range": [0, 1.15 * max(percents)]},
        yaxis={"tickfont": draw.font(14, style.INK), "autorange": "reversed"},
    )


def parallel_coordinates(tuning: Tuning, selected: int | None) -> style.Figure:
    """Draw a line for each trial through its parameter values and its mean gap.

    These are scatter lines: Plotly's own trace needs WebGL, takes no clicks and saves no SVG.
    """
    means = finite(tuning.scores.means)
    ranking = np.argsort(means, kind="stable")[: np.isfinite(means).sum()].tolist()
    low, high = (means[ranking[0]], means[ranking[-1]]) if ranking else (0.0, 0.0)
    best = set(ranking[: max(1, len(ranking) // 5)])
    groups = {
        "Others": (style.FAINT, 1, [trial for trial in ranking if trial not in best]),
        "Lowest fifth": (style.PRIMARY, 2, sorted(best)),
        "Selected": (style.SELECTED, 4, [trial for trial in ranking if trial == selected]),
    }
    heights = np.full((len(means), len(tuning.axes) + 2), np.nan, np.float32)  # NaN ends a line.
    heights[:, -2] = (means - low) / (high - low or 1)
    for column, axis in enumerate(tuning.axes):
        # The start may lie off an axis: None becomes NaN, which leaves a break in its line.
        indices = np.array([axis.index_of(setting.params) for setting in tuning.settings], float)
        heights[:, column] = indices / (len(axis.values) - 1)
    traces = [_lines(tuning, heights, *group) | {"name": name} for name, group in groups.items()]
    scales = [_scale(axis) for axis in tuning.axes]
    scales.append({0.0: score_text(low)} | ({1.0: score_text(high)} if high > low else {}))
    last = tuning.measure.with_unit(f"Mean {tuning.measure.name}")
    names = [*(axis.parameter.label for axis in tuning.axes), last]
    texts = ["<br>".join(style.escape(name).split(" ", 1)) for name in names]
    columns = draw.ticks(range(len(names)), texts, tickfont=draw.font(14, style.INK))
    return style.figure(
        traces,
        title=style.titled("Parallel coordinates", "a line for each trial"),
        height=400,
        legend=True,
        xaxis=columns | {"gridcolor": style.MUTED, "range": [-0.4, len(names) - 0.6]},
        yaxis={"visible": False, "range": [-0.07, 1.07], "fixedrange": True},
        annotations=[
            draw.label(text, column, height, bgcolor=style.VEIL)
            for column, scale in enumerate(scales)
            for height, text in scale.items()
        ],
    )


def _lines(tuning: Tuning, heights: Any, colour: str, width: int, trials: list[int]) -> draw.Part:
    trials, points = trials[:: 1 + len(trials) // _MAX_LINES], heights.shape[1]
    x, y = np.tile(np.arange(points), len(trials)), heights[trials].ravel()
    indices = np.repeat(trials, points).tolist()
    texts = np.repeat([_hover(tuning, trial) for trial in trials], points).tolist()
    return draw.line(x, y, colour, width, customdata=indices, text=texts, hover="%{text}")


def _scale(axis: Axis) -> dict[float, str]:
    last = len(axis.values) - 1
    indices = np.linspace(0, last, min(last + 1, _MAX_LABELS)).round().astype(int)
    return {index / last: value_label(axis.parameter, axis.values[index]) for index in indices}


def _hover(tuning: Tuning, trial: int) -> str:
    label = style.escape(tuning.settings[trial].label)
    return f"<b>{label}</b><br>{tuning.scores.text(trial)}"
