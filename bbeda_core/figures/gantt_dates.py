"""What a Gantt chart shows around its machines: releases above, due dates and lateness below."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.figures import style
from bbeda_core.problems.flowshop.schedule import Schedule

RELEASE_ROW = -0.3
DUE_BELOW = 1.3  # rows under the last machine
_MOST_TIED = 200  # With more jobs, the lines to their dates would be one smear.
_MOST_LABELLED = 40
_LETTERS_ACROSS, _LINES_UP = 115, 2.6  # about as many fit along the makespan, and the tallest bar


def release_marks(schedule: Schedule) -> list[dict[str, Any]]:
    """Each job's release, tied to its start."""
    shop = schedule.instance
    assert shop.release_ticks is not None
    dates, every = shop.release_ticks[schedule.sequence], np.ones(shop.jobs, bool)
    ties = _ties(schedule, every, (dates, RELEASE_ROW), (schedule.starts[:, 0], 0.6))
    return [
        style.outline(*ties, "Wait for the start", style.FAINT, 1) | {"showlegend": False},
        _marks(schedule, dates, RELEASE_ROW, "Released", "triangle-down"),
    ]


def due_marks(schedule: Schedule) -> list[dict[str, Any]]:
    """Each job's due date, tied to its end: a line that leans back is a late job."""
    shop, tardiness = schedule.instance, schedule.tardiness
    assert shop.due_ticks is not None and tardiness is not None
    dates, row = shop.due_ticks[schedule.sequence], shop.machines + DUE_BELOW
    ends = (schedule.ends[:, -1], shop.machines + 0.4), (dates, row)
    return [
        style.outline(*_ties(schedule, tardiness == 0, *ends), "On time", style.FAINT, 1.2),
        style.outline(*_ties(schedule, tardiness > 0, *ends), "Late", style.LATE, 2),
        _marks(schedule, dates, row, "Due", "triangle-up"),
    ]


def lateness_bars(schedule: Schedule) -> dict[str, Any]:
    """On the second y axis: a bar under the end of each late job."""
    shop, tardiness = schedule.instance, schedule.tardiness
    assert tardiness is not None
    late = np.flatnonzero(tardiness)
    names, labels = style.job_labels(shop), _lateness_labels(schedule, tardiness)
    return {
        "type": "bar",
        "name": "Late by",
        "yaxis": "y2",
        "x": shop.in_units(schedule.ends[late, -1]),
        "y": shop.in_units(tardiness[late]),
        "width": shop.in_units(schedule.makespan) / max(90, 2 * shop.jobs),
        "marker": {"color": style.LATE, "line": {"width": 0}},
        "text": [labels.get(place, "") for place in late.tolist()],
        "textposition": "outside",
        "textangle": 0,
        "constraintext": "none",
        "cliponaxis": False,
        "textfont": {"color": style.LATE, "size": 13},
        "customdata": [names[job] for job in schedule.sequence[late].tolist()],
        "hovertemplate": "Job %{customdata} is late by %{y}<extra></extra>",
        "showlegend": False,
    }


def late_count(schedule: Schedule) -> str:
    assert schedule.tardiness is not None
    late = np.count_nonzero(schedule.tardiness)
    return f"{late:,} of {schedule.instance.jobs:,} late" if late else "no job late"


def _lateness_labels(schedule: Schedule, tardiness: NDArray[Any]) -> dict[int, str]:
    """By position, the latest jobs first: name and amount, or the amount, where there is room."""
    shop, labels = schedule.instance, dict[int, str]()
    across = _LETTERS_ACROSS * schedule.ends[:, -1].astype(float) / max(schedule.makespan, 1)
    up = _LINES_UP * tardiness / max(tardiness.max(), 1)
    latest = np.argsort(-tardiness)[: np.count_nonzero(tardiness)]
    for place in latest[:_MOST_LABELLED].tolist():
        # A label must clear the taller bars, and their labels if those are on its level.
        room = min(
            (
                2 * abs(across[place] - across[other])
                - (len(text) if text and up[other] - up[place] < 1 else 1)
                for other, text in labels.items()
            ),
            default=_LETTERS_ACROSS,
        )
        amount = f"+{shop.format_time(tardiness[place])}"
        name = style.short_label(shop.job_names[schedule.sequence[place]], 12)
        labels[place] = next((t for t in (f"{name}: {amount}", amount) if len(t) <= room), "")
    return labels


def _marks(
    schedule: Schedule, dates: NDArray[Any], row: float, name: str, symbol: str
) -> dict[str, Any]:
    shop = schedule.instance
    names = style.job_labels(shop)
    look = {"symbol": symbol, "size": 12 if shop.jobs <= 60 else 7}
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": shop.in_units(dates),
        "y": np.full(shop.jobs, row, np.float32),
        "marker": look | {"color": style.shades_of(shop)[schedule.sequence]} | style.JOB_MARKER,
        "text": [names[job] for job in schedule.sequence.tolist()],
        "hovertemplate": f"Job %{{text}} is {name.lower()} at %{{x}}<extra></extra>",
        "showlegend": False,
    }


def _ties(
    schedule: Schedule, chosen: NDArray[np.bool_], *ends: tuple[NDArray[Any], float]
) -> tuple[NDArray[Any], NDArray[Any]]:
    """For each chosen position, a line between two ends, each of which is (times, row)."""
    chosen = chosen & (schedule.instance.jobs <= _MOST_TIED)
    x, y = np.full((2, np.count_nonzero(chosen), 3), np.nan)
    for side, (times, row) in enumerate(ends):
        x[:, side], y[:, side] = schedule.instance.in_units(times[chosen]), row
    return x.ravel(), y.ravel()
