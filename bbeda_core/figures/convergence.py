"""The best makespan and the population's mean and spread, as a run goes on."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bbeda_core.figures import style
from bbeda_core.figures.curves import Curves, along_the_run, axis_end, curves_of
from bbeda_core.figures.labels import differences_label
from bbeda_core.search.history import Frame
from bbeda_core.search.params import PRESETS, Params
from bbeda_core.search.result import Result

_LONGEST_LABEL = 44
_MOST_LABELLED_MARKS = 4
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")


def convergence(
    result: Result,
    *,
    against: str = "generation",
    earlier: Sequence[tuple[str, Curves]] = (),
    rewound_to: Frame | None = None,
    title: str = "",
    height: int = 320,
) -> style.Figure:
    """`against` is a key of `AXES`, and `earlier` holds labelled curves of other runs."""
    curves, instance = curves_of(result.history), result.instance
    x, best, mean = curves[against], curves["best"], curves["mean"]
    end = axis_end(result, against, [other for _, other in earlier])
    number = f",.{instance.decimals}f" if instance.decimals else "d"
    # A spread below the best would show makespans that no sequence has.
    low, high = np.maximum(mean - curves["spread"], best), mean + curves["spread"]
    band = _line("Spread", np.append(x, x[::-1]), np.append(high, low[::-1]), width=0)
    traces = [
        band | {"fill": "toself", "fillcolor": style.PRIMARY_BAND, "hoverinfo": "skip"},
        *(_faint(rank, label, other, against) for rank, (label, other) in enumerate(earlier)),
        _line("Mean", x, mean, color=style.MEAN, width=1.8) | {"legendrank": 2},
        _line("Best", x, best, color=style.PRIMARY, width=3, shape="hv") | {"legendrank": 1},
    ]
    if len(x) == 1:
        for trace in traces[-2:]:
            trace |= {"mode": "lines+markers", "cliponaxis": False}
    if instance.best_known:
        name = f"{'Optimum' if instance.proven_optimal else 'Best known'} {instance.best_known}"
        level = np.full(2, instance.best_known)
        known = _line(name, np.array([0, end]), level, color=style.GOOD, width=1.8, dash="dash")
        traces.insert(1, known | {"hoverinfo": "skip"})
    marks = _marks(result, against)
    return along_the_run(
        traces,
        against,
        end,
        rewound_to,
        y="Makespan",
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
        yaxis={"hoverformat": number, "exponentformat": "none"} | _y_range(result),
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
