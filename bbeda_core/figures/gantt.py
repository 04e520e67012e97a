"""A schedule as a Gantt chart, with its set-ups, dates, blocks and critical path."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.figures import draw, style
from bbeda_core.figures.labels import capital
from bbeda_core.problems.flowshop.schedule import Schedule
from bbeda_core.problems.flowshop.shop_data import ShopData

MAX_BARS = 1_000  # Beyond this, a heatmap row per machine draws several times faster.
_HALF_ROW = 0.4
_DIMMED = 0.25
_LATENESS_HEIGHT = 70
_FARTHEST_DUE = 1.3  # times the makespan; a later due date would squeeze the schedule
_MOST_FAMILIES_IN_LEGEND = 8
_RELEASE_ROW = -0.3
_DUE_ROW_OFFSET = 1.3  # rows under the last machine
_MOST_CONNECTED = 200  # With more jobs, the lines to their dates cannot be told apart.
_MOST_LABELLED = 40
_LETTERS_ACROSS, _LINES_UP = 115, 2.6  # text that fits along the makespan, and up the tallest bar


def gantt(
    schedule: Schedule,
    blocks: Sequence[style.Placed] = (),
    *,
    critical_path: bool = False,
    selected_block: style.Placed | None = None,
    selected_job: int | None = None,
    until: int | None = None,
    title: str = "",
    height: int | None = None,
) -> style.Figure:
    """Draw a schedule with a row per machine, and outline those `blocks` that its sequence holds.

    The selected block and job are highlighted. The time axis reaches at least `until`, in ticks.
    """
    instance = schedule.instance
    selected_jobs = list(selected_block.jobs) if selected_block is not None else []
    marked = np.isin(
        schedule.sequence, selected_jobs + ([] if selected_job is None else [selected_job])
    )
    as_bars = schedule.ends.size <= MAX_BARS
    traces = [_bars(schedule, marked)] if as_bars else _heatmap_rows(schedule, marked)
    if schedule.setups.any():
        traces.append(_setups(schedule))
    if held := [span for block in blocks if (span := _span_of(schedule, block))]:
        width = 2.5 if instance.jobs <= 100 else 1
        traces.append(_outlines(schedule, held, "Block", style.BLOCK, width))
    if marked.any():
        whole = _span_of(schedule, selected_block) if selected_block is not None else None
        spans = [whole] if whole else [(p, p) for p in np.flatnonzero(marked)]
        traces.append(_outlines(schedule, spans, "Selected", style.SELECTED, 2.5))
    if critical_path and (path := schedule.critical_path()):
        traces.append(_critical_path(schedule, path))
    traces += _family_legend(instance)

    rows = draw.label_axis([style.short_label(name) for name in instance.machine_names])
    top, bottom, end = 0.45, instance.machines + 0.55, max(until or 0, schedule.makespan, 1)
    if instance.has_releases:
        traces += _release_marks(schedule)
        rows, top = _with_row(rows, _RELEASE_ROW, "Release"), _RELEASE_ROW - 0.4
    if instance.due_ticks is not None:
        traces += [*_due_marks(schedule), _lateness_bars(schedule)]
        due_row = instance.machines + _DUE_ROW_OFFSET
        rows, bottom = _with_row(rows, due_row, "Due"), due_row + 0.4
        end = max(end, min(int(instance.due_ticks.max()), round(_FARTHEST_DUE * end)))
        end += end // 25  # For the label of the last job's lateness.
    lateness = _LATENESS_HEIGHT * (instance.due_ticks is not None)
    height = height or min(round(127 + 30 * (bottom - top)), 600) + lateness
    end_line = draw.vertical_line(instance.in_units(schedule.makespan), style.MUTED, 1.5, "dot")
    figure = style.figure(
        traces,
        x="Time",
        height=height,
        legend=any(trace.get("showlegend") for trace in traces),
        barmode="overlay",
        xaxis={"range": [0, instance.in_units(end) * 1.01], "showgrid": False, "ticks": "outside"},
        yaxis=rows | {"range": [bottom, top]},
        uniformtext={"mode": "hide", "minsize": 13 if instance.machines <= 12 else 10},
        shapes=[end_line] if instance.objective == "makespan" else [],
    )
    if lateness:
        _make_room_for_lateness(figure["layout"], schedule, min(0.3, lateness / (height - 100)))
    return style.headed(figure, title, _cost_label(schedule))


def _with_row(axis: draw.Part, row: float, label: str) -> draw.Part:
    return axis | {"tickvals": [*axis["tickvals"], row], "ticktext": [*axis["ticktext"], label]}


def _make_room_for_lateness(layout: draw.Part, schedule: Schedule, share: float) -> None:
    assert schedule.tardiness is not None
    most = schedule.instance.in_units(int(schedule.tardiness.max())) or 1
    layout["yaxis"]["domain"], layout["xaxis"]["anchor"] = [share, 1], "y2"
    label = draw.ticks([most / 2], ["Late by"], showgrid=False)
    layout["yaxis2"] = label | {"domain": [0, share], "range": [0, 1.5 * most], "fixedrange": True}


def _bars(schedule: Schedule, marked: NDArray[np.bool_]) -> draw.Part:
    instance = schedule.instance
    jobs = np.repeat(schedule.sequence, instance.machines)
    starts, ends = (instance.in_units(t.ravel()) for t in (schedule.starts, schedule.ends))
    hover = "Job %{text}<br>%{customdata[1]} to %{customdata[2]}"
    bars = draw.job_bars(instance, jobs, name="Operations", orientation="h", hover=hover)
    if marked.any():
        opacity = np.repeat(np.where(marked, 1, _DIMMED), instance.machines)
        bars["marker"]["opacity"] = opacity.astype("f4")
    return bars | {
        "base": starts,
        "x": instance.in_units((schedule.ends - schedule.starts).ravel()),
        "y": np.tile(np.arange(1, instance.machines + 1, dtype=np.uint8), instance.jobs),
        "width": 2 * _HALF_ROW,
        "customdata": np.column_stack([jobs + 1, starts, ends]),
    }


def _heatmap_rows(schedule: Schedule, marked: NDArray[np.bool_]) -> list[draw.Part]:
    """Return a one-row heatmap per machine, whose cells are the operations and the gaps between."""
    instance = schedule.instance
    shades = np.full((1, 2 * instance.jobs - 1), np.nan, dtype=np.float32)
    shades[0, ::2] = style.shades_of(instance)[schedule.sequence]
    numbers = np.repeat(schedule.sequence + 1, 2)[None, :-1].astype(np.uint16)
    edges = np.stack([schedule.starts.T, schedule.ends.T], axis=2).reshape(instance.machines, -1)
    cells = draw.trace("heatmap", "Job number %{customdata}", z=shades, customdata=numbers)
    cells |= style.JOB_HEAT | {"opacity": 2 * _DIMMED if marked.any() else 1, "hoverongaps": False}
    return [
        cells | {"x": instance.in_units(row), "y": [machine - _HALF_ROW, machine + _HALF_ROW]}
        for machine, row in enumerate(edges, 1)
    ]


def _span_of(schedule: Schedule, block: style.Placed) -> tuple[int, int] | None:
    """Return the block's first and last position, if the sequence holds it."""
    places = style.places_in(schedule.instance, schedule.sequence, block)
    return (places[0], places[-1]) if places else None


def _outlines(
    schedule: Schedule, spans: Sequence[tuple[Any, Any]], name: str, colour: str, width: float
) -> draw.Part:
    """Return a stepped outline around each range of positions, down all the machines."""
    down = np.repeat(np.arange(schedule.instance.machines + 1) + 0.5, 2)[1:-1]
    xs: list[Any] = []
    ys: list[Any] = []
    for first, last in spans:
        left, right = np.repeat(schedule.starts[first], 2), np.repeat(schedule.ends[last], 2)
        xs += [left, right[::-1], [left[0], np.nan]]
        ys += [down, down[::-1], [down[0], np.nan]]
    times = schedule.instance.in_units(np.concatenate(xs))
    return draw.outline(times, np.concatenate(ys), name, colour, width)


def _setups(schedule: Schedule) -> draw.Part:
    """Return the set-ups as hatched bars. Each begins when the job before it ends."""
    shop = schedule.instance
    positions, machines = np.nonzero(schedule.setups)
    starts = shop.in_units(schedule.ends[positions - 1, machines])
    lengths = shop.in_units(schedule.setups[positions, machines])
    if schedule.ends.size > MAX_BARS:
        x = np.column_stack([starts, starts + lengths, np.full(len(starts), np.nan)])
        return draw.outline(x.ravel(), np.repeat(machines + 1, 3), "Set-up", style.MUTED, 4)
    hatch = {"shape": "/", "size": 5, "solidity": 0.45, "fgcolor": style.MUTED}
    marker = {"color": style.PAPER, "pattern": hatch | {"bgcolor": style.PAPER}}
    bars = draw.bars(lengths, machines + 1, marker, name="Set-up", hover="Set-up of %{customdata}")
    shape = {"orientation": "h", "base": starts, "width": _HALF_ROW}
    return bars | shape | {"customdata": lengths, "showlegend": True}


def _family_legend(shop: ShopData) -> list[draw.Part]:
    """Return empty traces that name the families' colours in the legend."""
    shades = style.family_shades(shop)
    return [
        draw.outline([np.nan], [np.nan], style.short_label(family), style.shade_colour(shade), 10)
        for family, shade in (shades.items() if len(shades) <= _MOST_FAMILIES_IN_LEGEND else ())
    ]


def _critical_path(schedule: Schedule, path: list[tuple[int, int]]) -> draw.Part:
    positions, machines = np.array(path).T
    times = np.column_stack([t[positions, machines] for t in (schedule.starts, schedule.ends)])
    under_the_labels = np.repeat(machines + 1 + 0.85 * _HALF_ROW, 2)
    x = schedule.instance.in_units(times.ravel())
    meaning = "Critical path: a delay anywhere on it<br>delays the makespan<extra></extra>"
    line = draw.outline(x, under_the_labels, "Critical path", style.INK, 2.5)
    return line | {"hoverinfo": "all", "hovertemplate": meaning}


def _cost_label(schedule: Schedule) -> str:
    shop = schedule.instance
    cost = f"{capital(shop.cost_name)} {shop.format_cost(schedule.cost)}"
    if schedule.tardiness is None:
        return cost
    late = np.count_nonzero(schedule.tardiness)
    return f"{cost}, {late:,} of {shop.jobs:,} late" if late else f"{cost}, no job late"


def _release_marks(schedule: Schedule) -> list[draw.Part]:
    """Return a mark at each job's release date, with a line to the job's start."""
    shop = schedule.instance
    assert shop.release_ticks is not None
    dates, every = shop.release_ticks[schedule.sequence], np.ones(shop.jobs, bool)
    lines = _connectors(schedule, every, (dates, _RELEASE_ROW), (schedule.starts[:, 0], 0.6))
    return [
        draw.outline(*lines, "Wait for the start", style.FAINT, 1) | {"showlegend": False},
        _date_marks(schedule, dates, _RELEASE_ROW, "Released", "triangle-down"),
    ]


def _due_marks(schedule: Schedule) -> list[draw.Part]:
    """Return a mark at each job's due date, with a line to the job's end."""
    shop, tardiness = schedule.instance, schedule.tardiness
    assert shop.due_ticks is not None and tardiness is not None
    dates, row = shop.due_ticks[schedule.sequence], shop.machines + _DUE_ROW_OFFSET
    ends = (schedule.ends[:, -1], shop.machines + 0.4), (dates, row)
    return [
        draw.outline(*_connectors(schedule, tardiness == 0, *ends), "On time", style.FAINT, 1.2),
        draw.outline(*_connectors(schedule, tardiness > 0, *ends), "Late", style.LATE, 2),
        _date_marks(schedule, dates, row, "Due", "triangle-up"),
    ]


def _lateness_bars(schedule: Schedule) -> draw.Part:
    """Return a bar under the end of each late job, on the second y axis."""
    shop, tardiness = schedule.instance, schedule.tardiness
    assert tardiness is not None
    late = np.flatnonzero(tardiness)
    names, labels = style.job_labels(shop), _lateness_labels(schedule, tardiness)
    x, y = shop.in_units(schedule.ends[late, -1]), shop.in_units(tardiness[late])
    hover = "Job %{customdata} is late by %{y}"
    bars = draw.bars(x, y, draw.fill(style.LATE), name="Late by", yaxis="y2", hover=hover)
    texts = [labels.get(place, "") for place in late.tolist()]
    bars |= draw.text_outside(texts, draw.font(13, style.LATE)) | {"textangle": 0}
    width = shop.in_units(schedule.makespan) / max(90, 2 * shop.jobs)
    jobs = [names[job] for job in schedule.sequence[late].tolist()]
    return bars | {"width": width, "customdata": jobs, "showlegend": False}


def _lateness_labels(schedule: Schedule, tardiness: NDArray[Any]) -> dict[int, str]:
    """Return labels by position: name and lateness, or the lateness alone, as far as they fit."""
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


def _date_marks(
    schedule: Schedule, dates: NDArray[Any], row: float, name: str, symbol: str
) -> draw.Part:
    shop, names = schedule.instance, style.job_labels(schedule.instance)
    x, y = shop.in_units(dates), np.full(shop.jobs, row, np.float32)
    marker = {"symbol": symbol, "size": 12 if shop.jobs <= 60 else 7} | style.JOB_MARKER
    marker["color"] = style.shades_of(shop)[schedule.sequence]
    jobs = [names[job] for job in schedule.sequence.tolist()]
    hover = f"Job %{{text}} is {name.lower()} at %{{x}}"
    return draw.dots(x, y, marker, name=name, text=jobs, hover=hover, showlegend=False)


def _connectors(
    schedule: Schedule, chosen: NDArray[np.bool_], *ends: tuple[NDArray[Any], float]
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return the x and y of a line for each chosen position, between two ends (times, row)."""
    chosen = chosen & (schedule.instance.jobs <= _MOST_CONNECTED)
    x, y = np.full((2, np.count_nonzero(chosen), 3), np.nan)
    for side, (times, row) in enumerate(ends):
        x[:, side], y[:, side] = schedule.instance.in_units(times[chosen]), row
    return x.ravel(), y.ravel()
