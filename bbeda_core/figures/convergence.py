"""The best cost and the population's mean and spread, as a run goes on."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bbeda_core.engine.history import Frame
from bbeda_core.engine.parameters import PRESETS, Params
from bbeda_core.engine.result import Result
from bbeda_core.figures import style
from bbeda_core.figures.curves import Curves, along_the_run, axis_end, curves_of
from bbeda_core.figures.gap_axis import as_gaps, gap_axis
from bbeda_core.figures.labels import capital, differences_label, known_label

_LONGEST_LABEL = 44
_MOST_LABELLED_MARKS = 4
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")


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
    """`against` is a key of `AXES`, and `earlier` holds labelled curves of other runs.

    With `log_gap`, and a best known cost to measure from, the curves are drawn as gaps.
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
        *(_faint(rank, label, other, against) for rank, (label, other) in enumerate(earlier)),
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
        traces = [as_gaps(trace, instance) for trace in traces]
        gaps = np.concatenate([t["y"] for t in traces if t["name"] != known_label(instance)])
        y, y_axis = f"Gap in {instance.cost_name}", gap_axis(instance, gaps)
    else:
        traces += _lower_bound(result, end)
        y_axis |= _y_range(result)
    marks = _marks(result, against)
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
        shapes=[_rule(at) for at, _ in marks],
        annotations=[
            _note(at, label, row, end)
            for row, (at, label) in enumerate(marks[-_MOST_LABELLED_MARKS:])
        ],
    )


def _line(name: str, x: Any, y: Any, **line: Any) -> dict[str, Any]:
    return {"type": "scatter", "mode": "lines", "name": name, "x": x, "y": y, "line": line}


def _faint(rank: int, label: str, curves: Curves, against: str) -> dict[str, Any]:
    look = {"color": style.MUTED, "width": 1.5, "shape": "hv", "dash": _DASHES[rank % len(_DASHES)]}
    trace = _line(_shortened(label), curves[against], curves["best"], **look)
    return trace | {"opacity": 0.6, "legend": "legend2"}


def _lower_bound(result: Result, end: float) -> list[dict[str, Any]]:
    """Named in the legend, where a click draws it: a weak bound would flatten the curves."""
    bound = result.lower_bound
    if bound is None or bound == result.instance.best_known or result.history.proven:
        return []
    name, look = f"Lower bound {bound:.15g}", {"color": style.MUTED, "width": 1.5, "dash": "dot"}
    line = _line(name, np.array([0, end]), np.full(2, bound), **look)
    return [line | {"visible": "legendonly", "hoverinfo": "skip"}]


def _y_range(result: Result) -> dict[str, Any]:
    """Before the first generation, Plotly would centre a range of 2 on the best known."""
    known = result.instance.best_known
    if len(result.history):
        return {}
    return {"range": [0.98 * known, 1.25 * known]} if known else {"showticklabels": False}


def _marks(result: Result, against: str) -> list[tuple[float, str]]:
    """Where local search began, and where parameters were changed."""
    history, marks = result.history, []
    if first := next((frame for frame in history.frames if frame.local_search), None):
        marks.append((getattr(history.at(first.generation - 1), against), "Local search starts"))
    before = result.params
    for generation, params in sorted(history.changes.items()):
        last = generation - 1
        at = last if against == "generation" else getattr(history.at(last), against)
        marks.append((at, _change_label(params, before)))
        before = params
    return sorted(marks)


def _change_label(params: Params, before: Params) -> str:
    """A preset changes too many parameters to list."""
    preset = next((name for name, values in PRESETS.items() if values == params), None)
    if preset and len(params.differences(before)) > 1:
        return f"Preset {preset}"
    return differences_label(params, before)


def _rule(at: float) -> dict[str, Any]:
    line = {"color": style.MUTED, "width": 1, "dash": "dot"}
    return {"type": "line", "x0": at, "x1": at, "y0": 0, "y1": 1, "yref": "paper", "line": line}


def _note(at: float, label: str, row: int, end: float) -> dict[str, Any]:
    return {
        "text": _shortened(label),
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


def _shortened(label: str) -> str:
    return style.short_label(label, _LONGEST_LABEL)
