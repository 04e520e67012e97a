"""A run's curves, thinned to what a screen can show, and the x axis of the charts of them."""

from collections.abc import Iterable
from math import ceil, floor, log2, log10
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.engine import Frame, History, Result, algorithm_of
from bbeda_core.engine.history import CURVES
from bbeda_core.figures import draw, style

Curves = dict[str, NDArray[np.float64]]

AXES = {
    "generation": "Generation",
    "chromosomes": "Chromosomes",
    "evaluations": "Evaluations",
    "seconds": "Search time (s)",
}
MOST_POINTS = 300
_FIRST_GENERATIONS = 1_000
_MOST_WITH_UNIT_TICKS = 8


def curves_of(history: History) -> Curves:
    """Return each of `CURVES`, with costs in the user's unit. Thinning spares the steep start."""
    frames = history.frames
    if len(frames) > MOST_POINTS:
        rows = np.rint(np.linspace(0, 1, MOST_POINTS) ** 1.5 * (len(frames) - 1)).astype(int)
        frames = [frames[row] for row in np.unique(rows)]
    table = np.array([frame[: len(CURVES)] for frame in frames], float).reshape(-1, len(CURVES))
    curves = dict(zip(CURVES, table.T, strict=True))
    for name in ("best", "mean", "spread"):
        curves[name] = history.instance.cost_in_units(curves[name])
    return curves


def axis_end(result: Result, against: str) -> float:
    """Estimate where the run will end on this axis, so that its curve grows in a fixed frame."""
    budget, history = result.budget, result.history
    end = budget.amount if against == budget.kind else 1
    if history.proven:  # It stopped there, whatever was left of the budget.
        end = getattr(history.latest, against) or 1
    elif len(history) > 1:
        latest = history.latest
        reached = getattr(latest, against)
        if against != budget.kind:
            end = _rounded_up(reached / _share_spent(latest, result))
        # With a huge budget the curve would be squeezed to the left, so the axis grows by doubling.
        doublings = max(0, ceil(log2(latest.generation / _FIRST_GENERATIONS)))
        in_sight = _FIRST_GENERATIONS * 2**doublings
        end = min(end, _rounded_up(reached * in_sight / latest.generation))
    elif against == "generation" and budget.kind == "chromosomes":
        algorithm = algorithm_of(result)
        step = algorithm.step_size(algorithm.resolved(result.params, result.instance))
        end = min(ceil(budget.amount / step), _FIRST_GENERATIONS)
    return float(end)


def along_the_run(
    traces: list[draw.Part],
    against: str,
    end: float,
    rewound_to: Frame | None,
    shapes: Iterable[draw.Part] = (),
    **layout: Any,
) -> style.Figure:
    """Return a figure whose x axis, a key of `AXES`, runs from the start of the run to `end`."""
    whole = draw.unit_ticks(against != "seconds" and end <= _MOST_WITH_UNIT_TICKS)
    return style.figure(
        traces,
        x=AXES[against],
        legend={"tracegroupgap": 0},
        margin={"l": 60, "t": 28, "b": 2},
        hovermode="x unified",
        xaxis={"range": [0, end], "showgrid": False, "showline": True} | whole,
        shapes=[*shapes, *_rewound_shapes(rewound_to, against, end)],
        **layout,
    )


def _rewound_shapes(frame: Frame | None, against: str, end: float) -> list[draw.Part]:
    """Return a cursor at the frame, and a translucent cover over the later generations."""
    if frame is None:
        return []
    x = getattr(frame, against)
    later = draw.rectangle(x, end, 0, 1, width=0) | {"yref": "paper", "fillcolor": style.VEIL}
    return [later, draw.vertical_line(x, style.INK, 1.5)]


def _share_spent(frame: Frame, result: Result) -> float:
    return result.budget.share(frame) or 1


def _rounded_up(value: float) -> float:
    """Round up to so few digits that a changing estimate does not make the axis jitter."""
    if value <= 0:
        return 1
    step = 10 ** floor(log10(value)) / (4 if value < 2 * 10 ** floor(log10(value)) else 2)
    return float(ceil(value / step) * step)
