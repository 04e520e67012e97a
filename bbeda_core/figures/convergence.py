"""The convergence chart: the best cost and the population's mean and spread over a run."""

from collections.abc import Sequence
from math import floor, log10
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.engine.history import Frame
from bbeda_core.engine.parameters import PRESETS, Params
from bbeda_core.engine.result import Result
from bbeda_core.experiments.measure import percent_above
from bbeda_core.figures import style
from bbeda_core.figures.curves import Curves, along_the_run, axis_end, curves_of
from bbeda_core.figures.labels import capital, differences_label, known_label
from bbeda_core.problems.problem import Problem

_LONGEST_LABEL = 44
_MOST_LABELLED_EVENTS = 4
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
_LOWEST_POWER, _HIGHEST_POWER = -2, 5  # of ten, on the logarithmic axis of gaps in percent


def convergence(
    result: Result,
    *,
    against: str = "generation",
    log_gap: bool = False,
    earlier: Sequence[tuple[str, Curves]] = (),
    rewound_to: Frame | None = None,
    title: str = "",
    height: int = 320,
) -> style.Figure:
    """Draw the run's costs against a key of `AXES`, with the labelled curves of `earlier` runs.

    With `log_gap`, costs are drawn as gaps to the best known, if there is one, on a log axis.
    """
    curves, instance = curves_of(result.history), result.instance
    if result.history.proven:
        instance = instance.replaced(best_known=result.cost, proven_optimal=True)
    x, best, mean = curves[against], curves["best"], curves["mean"]
    end = axis_end(result, against, [other for _, other in earlier])
    number = f",.{instance.cost_decimals}f" if instance.cost_decimals else ",.8~r"
    # A spread below the best would show costs that no sequence has.
    low, high = np.maximum(mean - curves["spread"], best), mean + curves["spread"]
    band = _line("Spread", np.append(x, x[::-1]), np.append(high, low[::-1]), width=0)
    band |= {"showlegend": False, "legendgroup": "mean"}
    traces = [
        band | {"fill": "toself", "fillcolor": style.PRIMARY_BAND, "hoverinfo": "skip"},
        *(_earlier_run(rank, label, other, against) for rank, (label, other) in enumerate(earlier)),
        _line("Mean", x, mean, color=style.MEAN, width=1.8)
        | {"legendrank": 2, "legendgroup": "mean"},
        _line("Best", x, best, color=style.PRIMARY, width=3, shape="hv") | {"legendrank": 1},
    ]
    if len(x) == 1:
        for trace in traces[-2:]:
            trace |= {"mode": "lines+markers", "cliponaxis": False}
    if name := known_label(instance):
        level = np.full(2, instance.best_known)
        known = _line(name, np.array([0, end]), level, color=style.GOOD, width=1.8, dash="dash")
        traces.insert(1, known | {"hoverinfo": "skip"})
    y, y_axis = capital(instance.cost_name), {"hoverformat": number, "exponentformat": "none"}
    if log_gap and instance.best_known:
        traces = [_as_gaps(trace, instance) for trace in traces]
        gaps = np.concatenate([t["y"] for t in traces if t["name"] != known_label(instance)])
        y, y_axis = f"Gap in {instance.cost_name}", _gap_axis(instance, gaps)
    else:
        traces += _lower_bound(result, end)
        y_axis |= _y_range(result)
    events = _events(result, against)
    return along_the_run(
        traces,
        against,
        end,
        rewound_to,
        y=y,
        title=title,
        height=height,
        legend2={
            "title": {"text": "Earlier runs", "side": "top"},
            "orientation": "v",
            "x": 1,
            "xanchor": "right",
            "y": 1,
            "yanchor": "top",
            "bgcolor": style.VEIL,
            "font": {"size": 13, "color": style.MUTED},
        },
        yaxis=y_axis,
        shapes=[
            style.vertical_line(at, color=style.MUTED, width=1, dash="dot") for at, _ in events
        ],
        annotations=[
            _event_label(at, label, row, end)
            for row, (at, label) in enumerate(events[-_MOST_LABELLED_EVENTS:])
        ],
    )


def _line(name: str, x: Any, y: Any, **line: Any) -> dict[str, Any]:
    return {"type": "scatter", "mode": "lines", "name": name, "x": x, "y": y, "line": line}


def _earlier_run(rank: int, label: str, curves: Curves, against: str) -> dict[str, Any]:
    look = {"color": style.MUTED, "width": 1.5, "shape": "hv", "dash": _DASHES[rank % len(_DASHES)]}
    name = style.short_label(label, _LONGEST_LABEL)
    trace = _line(name, curves[against], curves["best"], **look)
    return trace | {"opacity": 0.6, "legend": "legend2"}


def _lower_bound(result: Result, end: float) -> list[dict[str, Any]]:
    """Return the bound's line, hidden until clicked in the legend: it may flatten the curves."""
    bound = result.lower_bound
    if bound is None or bound == result.instance.best_known or result.history.proven:
        return []
    name, look = f"Lower bound {bound:.15g}", {"color": style.MUTED, "width": 1.5, "dash": "dot"}
    line = _line(name, np.array([0, end]), np.full(2, bound), **look)
    return [line | {"visible": "legendonly", "hoverinfo": "skip"}]


def _y_range(result: Result) -> dict[str, Any]:
    """Return a y range for a run without generations, where Plotly's own would be too narrow."""
    known = result.instance.best_known
    if len(result.history):
        return {}
    return {"range": [0.98 * known, 1.25 * known]} if known else {"showticklabels": False}


def _events(result: Result, against: str) -> list[tuple[float, str]]:
    """Return the x and the label of the start of local search, and of each change of parameters."""
    history, events = result.history, []
    if first := next((frame for frame in history.frames if frame.local_search), None):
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


def _event_label(at: float, label: str, row: int, end: float) -> dict[str, Any]:
    return {
        "text": style.short_label(label, _LONGEST_LABEL),
        "hovertext": style.escape(label),
        "x": at,
        "y": 1,
        "yref": "paper",
        "xanchor": "left" if at < 0.6 * end else "right",
        "xshift": 6 if at < 0.6 * end else -3,
        "yanchor": "top",
        "yshift": -17 * row,
        "showarrow": False,
        "font": {"size": 13, "color": style.MUTED},
    }


def _as_gaps(trace: dict[str, Any], problem: Problem) -> dict[str, Any]:
    """Return the trace with gaps for its costs. A log axis has no 0, so 0 lies on its bottom."""
    assert problem.best_known
    gaps = percent_above(np.asarray(trace["y"], float), problem.best_known)
    shown = trace | {"y": gaps.clip(10.0 ** _lowest_power(problem))}
    if trace.get("hoverinfo") == "skip":
        return shown
    return shown | {"customdata": gaps, "hovertemplate": "%{customdata:.2f}%"}


def _gap_axis(problem: Problem, gaps: NDArray[Any]) -> dict[str, Any]:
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
