"""A schedule as a Gantt chart, with its blocks and critical path."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.figures import style
from bbeda_core.problem.schedule import Schedule

MAX_BARS = 1_000  # Beyond this, a row of pixels per machine draws several times faster.
_HALF_ROW = 0.4
_DIMMED = 0.25


def gantt(
    schedule: Schedule,
    blocks: Sequence[style.Placed] = (),
    *,
    critical_path: bool = False,
    lit_block: style.Placed | None = None,
    lit_job: int | None = None,
    until: int | None = None,
    title: str = "",
    height: int | None = None,
) -> style.Figure:
    """Machines run down the chart. Of the blocks, those that the sequence holds are outlined."""
    instance = schedule.instance
    lit_jobs = list(lit_block.jobs) if lit_block is not None else []
    lit = np.isin(schedule.sequence, lit_jobs + ([] if lit_job is None else [lit_job]))
    traces = [_bars(schedule, lit)] if schedule.ends.size <= MAX_BARS else _rows(schedule, lit)
    held = [span for block in blocks if (span := _found(schedule, block))]
    if held:
        traces.append(
            _outlines(schedule, held, "Block", style.BLOCK, 2.5 if instance.jobs <= 100 else 1)
        )
    if lit.any():
        whole = _found(schedule, lit_block) if lit_block is not None else None
        spans = [whole] if whole else [(p, p) for p in np.flatnonzero(lit)]
        traces.append(_outlines(schedule, spans, "Selected", style.LIT, 2.5))
    if critical_path:
        traces.append(_critical_path(schedule))
    machines = style.label_axis([style.short_label(name) for name in instance.machine_names])
    end = instance.in_units(max(until or 0, schedule.makespan, 1))
    return style.figure(
        traces,
        x="Time",
        y="Machine",
        title=title,
        height=height or min(130 + 30 * instance.machines, 600),
        legend=bool(held or critical_path),
        margin={"t": 34 + (22 if title else 0)},
        xaxis={"range": [0, end * 1.01], "showgrid": False, "ticks": "outside"},
        yaxis=machines | {"range": [instance.machines + 0.55, 0.45]},
        uniformtext={"mode": "hide", "minsize": 13 if instance.machines <= 12 else 10},
        **_makespan_mark(schedule),
    )


def _bars(schedule: Schedule, lit: NDArray[np.bool_]) -> dict[str, Any]:
    instance = schedule.instance
    jobs = np.repeat(schedule.sequence, instance.machines)
    starts, ends = (instance.in_units(t.ravel()) for t in (schedule.starts, schedule.ends))
    bars = style.job_bars(instance, jobs)
    if lit.any():
        opacity = np.repeat(np.where(lit, 1, _DIMMED), instance.machines)
        bars["marker"]["opacity"] = opacity.astype("f4")
    return bars | {
        "orientation": "h",
        "name": "Operations",
        "base": starts,
        "x": instance.in_units((schedule.ends - schedule.starts).ravel()),
        "y": np.tile(np.arange(1, instance.machines + 1, dtype=np.uint8), instance.jobs),
        "width": 2 * _HALF_ROW,
        "customdata": np.column_stack([jobs + 1, starts, ends]),
        "hovertemplate": "Job %{text}<br>%{customdata[1]} to %{customdata[2]}<extra></extra>",
    }


def _rows(schedule: Schedule, lit: NDArray[np.bool_]) -> list[dict[str, Any]]:
    """A one-row heatmap per machine, whose cells are operations and the gaps between them."""
    instance = schedule.instance
    shades = np.full((1, 2 * instance.jobs - 1), np.nan, dtype=np.float32)
    shades[0, ::2] = style.job_shades(schedule.sequence)
    numbers = np.repeat(schedule.sequence + 1, 2)[None, :-1].astype(np.uint16)
    edges = np.stack([schedule.starts.T, schedule.ends.T], axis=2).reshape(instance.machines, -1)
    return [
        {
            "type": "heatmap",
            "x": instance.in_units(row),
            "y": [machine - _HALF_ROW, machine + _HALF_ROW],
            "z": shades,
            "customdata": numbers,
            "opacity": 2 * _DIMMED if lit.any() else 1,
            "hoverongaps": False,
            "hovertemplate": "Job number %{customdata}<extra></extra>",
            **style.JOB_HEAT,
        }
        for machine, row in enumerate(edges, 1)
    ]


def _found(schedule: Schedule, block: style.Placed) -> tuple[int, int] | None:
    """The block's first and last position, if the sequence holds it in its place."""
    last = block.start + len(block.jobs) - 1
    return (block.start, last) if style.holds(schedule.sequence, block) else None


def _outlines(
    schedule: Schedule, spans: Sequence[tuple[Any, Any]], name: str, colour: str, width: float
) -> dict[str, Any]:
    """A staircase around each range of positions, down all the machines."""
    down = np.repeat(np.arange(schedule.instance.machines + 1) + 0.5, 2)[1:-1]
    xs: list[Any] = []
    ys: list[Any] = []
    for first, last in spans:
        left, right = np.repeat(schedule.starts[first], 2), np.repeat(schedule.ends[last], 2)
        xs += [left, right[::-1], [left[0], np.nan]]
        ys += [down, down[::-1], [down[0], np.nan]]
    times = schedule.instance.in_units(np.concatenate(xs))
    return style.outline(times, np.concatenate(ys), name, colour, width)


def _critical_path(schedule: Schedule) -> dict[str, Any]:
    positions, machines = np.array(schedule.critical_path()).T
    times = np.column_stack([t[positions, machines] for t in (schedule.starts, schedule.ends)])
    under_the_labels = np.repeat(machines + 1 + 0.85 * _HALF_ROW, 2)
    x = schedule.instance.in_units(times.ravel())
    return style.outline(x, under_the_labels, "Critical path", style.INK, 2.5)


def _makespan_mark(schedule: Schedule) -> dict[str, Any]:
    end = schedule.instance.in_units(schedule.makespan)
    line = {"color": style.MUTED, "width": 1.5, "dash": "dot"}
    text = f"<b>Makespan {schedule.instance.format_time(schedule.makespan)}</b>"
    place = {"x": end, "y": 1, "yref": "paper", "xanchor": "right", "yanchor": "bottom"}
    return {
        "shapes": [
            {"type": "line", "x0": end, "x1": end, "y0": 0, "y1": 1, "yref": "paper", "line": line}
        ],
        "annotations": [place | {"text": text, "showarrow": False}],
    }
