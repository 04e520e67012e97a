"""The convergence chart: the best cost and the population's mean and spread over a run."""

from collections.abc import Sequence
from math import floor, log10
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.engine import PRESETS, Frame, Params, Result
from bbeda_core.figures import draw, style
from bbeda_core.figures.curves import Curves, along_the_run, axis_end, curves_of
from bbeda_core.figures.labels import capital, differences_label, known_label
from bbeda_core.problems.problem import Problem, percent_above

_LONGEST_LABEL = 44
_MOST_LABELLED_EVENTS = 4
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
_LOWEST_POWER, _HIGHEST_POWER = -2, 5  # of ten, on the logarithmic axis of gaps in percent
_EARLIER_LEGEND: draw.Part = {"title": {"text": "Earlier runs", "side": "top"}, "orientation": "v"}
_EARLIER_LEGEND |= {"bgcolor": style.VEIL, "font": draw.font(13, style.MUTED)}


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
    around, edge = np.append(x, x[::-1]), np.append(high, low[::-1])
    band = draw.trace("scatter", name="Spread", mode="lines", x=around, y=edge, line={"width": 0})
    band |= {"showlegend": False, "legendgroup": "mean"}
    traces = [
        band | {"fill": "toself", "fillcolor": style.PRIMARY_BAND, "hoverinfo": "skip"},
        *(_earlier_run(rank, label, other, against) for rank, (label, other) in enumerate(earlier)),
        draw.line(x, mean, style.MEAN, 1.8, name="Mean", legendrank=2, legendgroup="mean"),
        draw.line(x, best, style.PRIMARY, 3, steps=True, name="Best", legendrank=1),
    ]
    if len(x) == 1:
        for trace in traces[-2:]:
            trace |= {"mode": "lines+markers", "cliponaxis": False}
    if name := known_label(instance):
        traces.insert(1, _level(name, instance.best_known, end, style.GOOD, 1.8, "dash"))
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
        legend2=_EARLIER_LEGEND | {"x": 1, "xanchor": "right", "y": 1, "yanchor": "top"},
        yaxis=y_axis,
        shapes=[draw.vertical_line(at, style.MUTED, 1, "dot") for at, _ in events],
        annotations=[
            _event_label(at, label, row, end)
            for row, (at, label) in enumerate(events[-_MOST_LABELLED_EVENTS:])
        ],
    )


def _earlier_run(rank: int, label: str, curves: Curves, against: str) -> draw.Part:
    name, dash = style.short_label(label, _LONGEST_LABEL), _DASHES[rank % len(_DASHES)]
    line = draw.line(curves[against], curves["best"], style.MUTED, 1.5, dash, steps=True)
    return line | {"name": name, "opacity": 0.6, "legend": "legend2"}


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


def _y_range(result: Result) -> draw.Part:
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


def _event_label(at: float, label: str, row: int, end: float) -> draw.Part:
    text, font = style.short_label(label, _LONGEST_LABEL), draw.font(13, style.MUTED)
    anchor, shift = ("left", 6) if at < 0.6 * end else ("right", -3)
    place = {"xanchor": anchor, "xshift": shift, "yshift": -17 * row}
    return draw.top_label(text, at, font, hovertext=style.escape(label)) | place


def _as_gaps(trace: draw.Part, problem: Problem) -> draw.Part:
    """Return the trace with gaps for its costs. A log axis has no 0, so 0 lies on its bottom."""
    assert problem.best_known
    gaps = percent_above(np.asarray(trace["y"], float), problem.best_known)
    shown = trace | {"y": gaps.clip(10.0 ** _lowest_power(problem))}
    if trace.get("hoverinfo") == "skip":
        return shown
    return shown | {"customdata": gaps, "hovertemplate": "%{customdata:.2f}%"}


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
