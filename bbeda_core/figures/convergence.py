"""The convergence chart: the best cost over a run, alone or over the bands of many seeds."""

from collections.abc import Sequence
from math import floor, isfinite, log10
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.engine import PRESETS, Frame, Params, Result
from bbeda_core.figures import draw, style
from bbeda_core.figures.curves import Curves, along_the_run, axis_end, curves_of
from bbeda_core.figures.labels import capital, differences_label, known_label
from bbeda_core.figures.penalties import Allowed, without_penalties
from bbeda_core.figures.setting_curves import (
    SettingCurves,
    band_traces,
    name_labels,
    range_of_ends,
    run_traces,
)
from bbeda_core.problems.problem import Problem, percent_above

_LONGEST_LABEL = 44
_MOST_LABELLED_EVENTS = 4
_AROUND_THE_PLOT = 75  # pixels for the legend and the x axis
_LOWEST_POWER, _HIGHEST_POWER = -2, 5  # of ten, on the logarithmic axis of gaps in percent


def convergence(
    result: Result,
    *,
    against: str = "generation",
    log_gap: bool = False,
    ends: bool = False,
    settings: Sequence[SettingCurves] = (),
    rewound_to: Frame | None = None,
    title: str = "",
    height: int = 320,
) -> style.Figure:
    """Draw the run's costs against a key of `AXES`, or else `settings`, of which it is the last.

    With `log_gap`, costs are drawn as gaps to the best known, if there is one, on a log axis.
    With `ends`, the axis is fitted to the final costs. Penalties are left out.
    """
    settings, instance = settings or [SettingCurves(run=curves_of(result.history))], result.instance
    if result.history.proven and isfinite(result.cost):
        instance = instance.replaced(best_known=result.cost, proven_optimal=True)
    end = _end(result, against, settings)
    allowed = without_penalties(settings, instance)
    settings = allowed.settings
    number = f",.{instance.cost_decimals}f" if instance.cost_decimals else ",.8~r"
    traces = [trace for setting in settings for trace in band_traces(setting)]
    if name := known_label(instance):
        level = _level(name, instance.best_known, end, style.GOOD, 1.8, "dash")
        # Named on the line, where the curves are still high: the legend has to fit on one row.
        named = {"text": [name, ""], "textposition": "top right", "showlegend": False}
        traces.append(level | named | {"mode": "lines+text", "textfont": draw.font(13, style.GOOD)})
    if len(settings) == 1 and (own := settings[0]).run and len(result.history):
        traces += _population(own.run, against, with_spread=own.band is None)
    traces += [trace for setting in settings for trace in run_traces(setting, against)]
    for trace in traces:
        if len(trace["x"]) == 1 and trace["mode"] == "lines":
            trace["mode"] = "lines+markers"
    for second in [trace for trace in traces if trace.get("legendgroup") == "events"][1:]:
        second["showlegend"] = False
    y = capital(instance.cost_name)
    y_axis: draw.Part = {"hoverformat": number, "exponentformat": "none"}
    if log_gap and instance.best_known:
        costs = [cost for t in traces if t["name"] != known_label(instance) for cost in t["y"]]
        gaps = _gaps([cost for cost in costs if cost <= allowed.top], instance)[1]
        traces = [_as_gaps(trace, instance) for trace in traces]
        y, y_axis = f"Gap in {instance.cost_name}", _gap_axis(instance, gaps)
    else:
        traces += _lower_bound(result, end)
        shown = instance.cost_in_units(rewound_to.best) if rewound_to else None
        fitted = range_of_ends(settings, instance.best_known, shown, allowed.top) if ends else None
        fitted = fitted or allowed.axis
        y_axis |= {"range": fitted} if fitted else _y_range(instance, settings, against)
    events = _events(result, against)
    return along_the_run(
        traces,
        against,
        end,
        rewound_to,
        y=y,
        title=title,
        height=height,
        yaxis=y_axis,
        shapes=[draw.vertical_line(at, style.MUTED, 1, "dot") for at, _ in events],
        annotations=[
            _event_label(at, label, row, end)
            for row, (at, label) in enumerate(events[-_MOST_LABELLED_EVENTS:])
        ]
        + _penalty_notes(allowed, against)
        + name_labels(
            settings, None if log_gap else y_axis.get("range"), height - _AROUND_THE_PLOT
        ),
    )


def _end(result: Result, against: str, settings: Sequence[SettingCurves]) -> float:
    """Return where the x axis ends. A band knows that better than an estimate from one run."""
    ends = [each.band.x[-1] for each in settings if each.band]
    ends += [each.run[against][-1] for each in settings if each.run and len(each.run[against])]
    return float(max([*ends, 0 if settings[-1].band else axis_end(result, against)]) or 1)


def _population(curves: Curves, against: str, with_spread: bool) -> list[draw.Part]:
    """Return the population's mean and, unless it would hide a band of seeds, its spread."""
    x, best, mean = curves[against], curves["best"], curves["mean"]
    # A spread below the best would show costs that no sequence has.
    low, high = np.maximum(mean - curves["spread"], best), mean + curves["spread"]
    group: draw.Part = {"legendgroup": "mean", "showlegend": False}
    # A filled area cannot have gaps, so it begins after the last mean that holds a penalty.
    whole = slice(np.flatnonzero(np.isnan(mean)).max(initial=-1) + 1, None)
    spread = draw.band(
        x[whole], low[whole], high[whole], style.PRIMARY_BAND, name="Spread", **group
    )
    colour = style.MEAN if with_spread else style.MUTED
    line = draw.line(x, mean, colour, 1.8 if with_spread else 1.2, name="Mean", legendrank=3)
    return [*spread * with_spread, line | {"legendgroup": "mean"}]


def _penalty_notes(allowed: Allowed, against: str) -> list[draw.Part]:
    """Return the words that explain why curves begin late, have gaps or are missing."""
    if not allowed.hidden:
        return []
    if not any(setting.line(against) for setting in allowed.settings):
        return [style.message("No allowed sequence was found.")]
    # At the top, which the curves have left by then.
    note = draw.label("Penalties are not drawn", 0.5, 1) | {"font": draw.font(13, style.MUTED)}
    place = {"xref": "paper", "yref": "paper", "xanchor": "center", "yanchor": "top"}
    return [note | place | {"bgcolor": style.VEIL}]


def _level(name: str, cost: Any, end: float, colour: str, width: float, dash: str) -> draw.Part:
    """Return a horizontal line at `cost`, as a trace, so that it is in the legend."""
    x, y = np.array([0, end]), np.full(2, cost)
    return draw.line(x, y, colour, width, dash, name=name, hoverinfo="skip")


def _lower_bound(result: Result, end: float) -> list[draw.Part]:
    """Return the bound's line, hidden until clicked in the legend: it may flatten the curves."""
    bound = result.lower_bound
    if bound is None or bound == result.instance.best_known or result.history.proven:
        return []
    line = _level(f"Lower bound {bound:.15g}", bound, end, style.MUTED, 1.5, "dot")
    return [line | {"visible": "legendonly"}]


def _y_range(problem: Problem, settings: Sequence[SettingCurves], against: str) -> draw.Part:
    """Return a y range for a chart without curves, where Plotly's own would be too narrow."""
    known = problem.best_known
    if any(setting.line(against) for setting in settings):
        return {}
    return {"range": [0.98 * known, 1.25 * known]} if known else {"showticklabels": False}


def _events(result: Result, against: str) -> list[tuple[float, str]]:
    """Return the x and the label of the start of local search, and of each change of parameters."""
    history, events = result.history, []
    first = next((frame for frame in history.frames if frame.local_search), None)
    if first and first.generation > 1:
        events.append((getattr(history.at(first.generation - 1), against), "Local search starts"))
    before = result.params
    for generation, params in sorted(history.changes.items()):
        last = generation - 1
        at = last if against == "generation" else getattr(history.at(last), against)
        events.append((at, _change_label(params, before)))
        before = params
    return sorted(events)


def _change_label(params: Params, before: Params) -> str:
    """Describe a change of parameters: by the preset's name if it is one, or else one by one."""
    preset = next((name for name, values in PRESETS.items() if values == params), None)
    if preset and len(params.differences(before)) > 1:
        return f"Preset {preset}"
    return differences_label(params, before)


def _event_label(at: float, label: str, row: int, end: float) -> draw.Part:
    text, font = style.short_label(label, _LONGEST_LABEL), draw.font(13, style.MUTED)
    anchor, shift = ("left", 6) if at < 0.6 * end else ("right", -3)
    place = {"xanchor": anchor, "xshift": shift, "yshift": -19 * row, "bgcolor": style.VEIL}
    return draw.top_label(text, at, font, hovertext=style.escape(label)) | place


def _as_gaps(trace: draw.Part, problem: Problem) -> draw.Part:
    """Return the trace with gaps for its costs."""
    gaps, drawn = _gaps(trace["y"], problem)
    shown = trace | {"y": drawn}
    if trace.get("hoverinfo") == "skip":
        return shown
    return shown | {"customdata": gaps, "hovertemplate": "%{customdata:.2f}%"}


def _gaps(costs: Any, problem: Problem) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return the gaps, and where they are drawn. A log axis has no 0, so 0 lies on its bottom."""
    gaps = percent_above(np.asarray(costs, float), problem.best_known)
    return gaps, gaps.clip(10.0 ** _lowest_power(problem))


def _gap_axis(problem: Problem, gaps: NDArray[Any]) -> draw.Part:
    """Return a logarithmic axis that reaches down by as many powers of ten as the `gaps` need."""
    lowest = _lowest_power(problem)
    least, most = (gaps.min(), gaps.max()) if len(gaps) else (1, 30)
    bottom = max(floor(log10(least)), lowest)
    top = max(log10(most), bottom + 1) + 0.1
    steps = (1, 3) if top - bottom < 4 else (1,)
    ticks = [step * 10.0**power for power in range(lowest, _HIGHEST_POWER) for step in steps]
    labels = [f"{tick:g}%" for tick in ticks]
    if _smallest_gap(problem) <= ticks[0]:
        labels[0] = f"≤ {labels[0]}"
    else:
        labels[0] = "0%" if problem.proven_optimal else "≤ 0%"
    return {"type": "log", "tickvals": ticks, "ticktext": labels, "range": [bottom - 0.1, top]}


def _smallest_gap(problem: Problem) -> float:
    """Return the gap, in percent, of a cost that is one tick above the best known."""
    assert problem.best_known
    return 100 * 10.0**-problem.cost_decimals / abs(problem.best_known)


def _lowest_power(problem: Problem) -> int:
    return min(max(floor(log10(_smallest_gap(problem) / 3)), _LOWEST_POWER), 0)
