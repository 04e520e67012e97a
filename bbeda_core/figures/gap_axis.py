"""Costs as their gap to the best known, on a logarithmic axis."""

from math import floor, log10
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.problems.problem import Problem

_LOWEST_POWER, _HIGHEST_POWER = -2, 5


def as_gaps(trace: dict[str, Any], problem: Problem) -> dict[str, Any]:
    """The axis has no 0, so a cost that reaches the best known lies on its floor."""
    assert problem.best_known
    gaps = 100 * (np.asarray(trace["y"], float) - problem.best_known) / abs(problem.best_known)
    shown = trace | {"y": gaps.clip(10.0 ** _floor_power(problem))}
    if trace.get("hoverinfo") == "skip":
        return shown
    return shown | {"customdata": gaps, "hovertemplate": "%{customdata:.2f}%"}


def gap_axis(problem: Problem, gaps: NDArray[Any]) -> dict[str, Any]:
    """It opens downwards a power of ten at a time, as the `gaps` that are drawn need it."""
    lowest = _floor_power(problem)
    least, most = (gaps.min(), gaps.max()) if len(gaps) else (1, 30)
    bottom = max(floor(log10(least)), lowest)
    top = max(log10(most), bottom + 1) + 0.1
    steps = (1, 3) if top - bottom < 4 else (1,)
    ticks = [step * 10.0**power for power in range(lowest, _HIGHEST_POWER) for step in steps]
    labels = [f"{tick:g}%" for tick in ticks]
    if _finest_gap(problem) <= ticks[0]:
        labels[0] = f"≤ {labels[0]}"
    else:
        labels[0] = "0%" if problem.proven_optimal else "≤ 0%"
    return {"type": "log", "tickvals": ticks, "ticktext": labels, "range": [bottom - 0.1, top]}


def _finest_gap(problem: Problem) -> float:
    """That of one tick."""
    assert problem.best_known
    return 100 * 10.0**-problem.cost_decimals / abs(problem.best_known)


def _floor_power(problem: Problem) -> int:
    return min(max(floor(log10(_finest_gap(problem) / 3)), _LOWEST_POWER), 0)
