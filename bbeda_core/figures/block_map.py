"""The block map: the archive over a whole run, with positions down and generations across."""

from collections.abc import Sequence
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.figures import draw, style
from bbeda_core.figures.labels import capital
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.block_statistics import EMPTY, evenly_spaced, occupancy
from bbeda_core.jit import Floats, Ints

CURVE_HEIGHT = 64  # pixels

_CURVE_POINTS = 500
_MOST_CELLS = 105_000
_MOST_COLUMNS = 600
_MOST_OUTLINES = 1_200
_MOST_LABELS = 600
_MAX_JOBS_WITH_LABELS = 50
_MAX_JOBS_IN_DETAIL = 150


def colourings(history: BlockHistory) -> tuple[str, ...]:
    """Return what the map can be coloured by. A known answer takes the best sequence's place."""
    return "Job", "Score", "Gain", "In best" if history.in_answer is None else "Right"


def block_map(
    history: BlockHistory,
    colouring: str = "Job",
    *,
    selected: int | None = None,
    marked: Sequence[int] = (),
    generation: int | None = None,
    height: int = 460,
) -> style.Figure:
    """Draw the block map, with the best cost above it and the best sequence beside it.

    `selected` and `marked` are rows of `history` to outline, and `generation` gets a cursor.
    A cell's custom data begins with its block's id; in the best sequence, it is -1 - job.
    """
    problem, latest = history.problem, history.latest.generation
    bounds, archives = map_columns(history)
    observations, jobs = occupancy(history, archives)
    drawn = np.unique(history.observed[observations[observations != EMPTY]])
    labelled = problem.jobs <= _MAX_JOBS_WITH_LABELS
    traces = [_backdrop(history, bounds)] if has_backdrop(history, colouring) else []
    traces.append(_grid("Archive", bounds, **_cells(history, observations, jobs, colouring)))
    traces += [*_best_sequence(history), best_curve(history)]
    if len(drawn) <= _MOST_OUTLINES and problem.jobs <= _MAX_JOBS_IN_DETAIL:
        width = 1 if labelled else 0.4
        traces.append(_outlines(history, bounds, drawn, "Blocks", style.MUTED, width))
    if labelled and colouring == "Job":
        traces.append(_block_labels(history, bounds, drawn))
    chosen = [] if selected is None else [selected]
    traces.append(_outlines(history, bounds, np.array(marked, int), "Marked", style.INK, 2))
    traces.append(
        _outlines(history, bounds, np.array(chosen, int), "Selected", style.SELECTED, 3.5)
    )
    strip = 0.13 if labelled and max(map(len, problem.job_names)) > 4 else 0.05
    curve_share = CURVE_HEIGHT / height
    across = {"domain": [0, 0.985 - strip], "range": [bounds[0], latest + 0.5]}
    down = {"domain": [0, 0.97 - curve_share], "range": [problem.jobs + 0.5, 0.5]}
    return style.figure(
        traces,
        x="Generation",
        y="Position",
        height=height,
        plot_bgcolor="<empty>",
        xaxis=across | {"showgrid": False} | draw.unit_ticks(latest < 8),
        xaxis2=draw.ticks([0], ["Best"], domain=[1 - strip, 1], fixedrange=True),
        yaxis=down | {"showgrid": False} | draw.unit_ticks(problem.jobs <= 12),
        **curve_layout(history, generation, curve_share),
        barmode="overlay",
        uniformtext={"mode": "hide", "minsize": 11},
        hovermode="closest",
        hoverdistance=4,
    )


def map_columns(history: BlockHistory) -> tuple[Floats, Ints]:
    """Return the bounds of the map's columns, and the archive that each column shows.

    Columns are equally wide, since Plotly draws those many times faster: one for each mining, or
    fewer where the screen has no room.
    """
    room = min(_MOST_COLUMNS, max(60, _MOST_CELLS // history.problem.jobs))
    bounds = history.archive_bounds
    first = bounds[min(1, len(bounds) - 2)]  # Generation 0 has no archive to show.
    step = int(np.gcd.reduce(bounds[1:-1] - first)) or 1
    step *= ceil((bounds[-1] - first) / (step * room))
    starts = np.arange(first, bounds[-1], step)
    return np.append(starts, starts[-1] + step) - 0.5, np.searchsorted(bounds, starts, "right") - 1


def has_backdrop(history: BlockHistory, colouring: str) -> bool:
    """Return whether the map shows each generation's best sequence behind the blocks."""
    return colouring == "Job" and history.problem.jobs <= _MAX_JOBS_IN_DETAIL


def best_curve(history: BlockHistory) -> draw.Part:
    """Return the trace of the best cost, for a narrow band above a chart of generations."""
    label = f"Best {history.problem.cost_name}"
    frames = [history.frames[k] for k in evenly_spaced(len(history.frames), _CURVE_POINTS)]
    x = np.array([frame.generation for frame in frames])
    y = history.problem.cost_in_units(np.array([frame.best for frame in frames]))
    hover = f"Generation %{{x}}<br>{label} %{{y}}"
    return draw.line(x, y, style.PRIMARY, 2.5, steps=True, name=label, yaxis="y2", hover=hover)


def curve_layout(history: BlockHistory, generation: int | None, share: float) -> draw.Part:
    """Return the layout that gives `best_curve` a share of the height, and a cursor if rewound."""
    cursors = []
    if generation is not None and generation < history.latest.generation:
        cursors.append(draw.vertical_line(generation, style.INK, 1.5, "dot"))
    name = f"Best {history.problem.cost_name}"
    label = draw.top_label(name, 0.5, {"color": style.PRIMARY}, xref="x domain")
    axis = {"domain": [1 - share, 1], "nticks": 3, "fixedrange": True, "exponentformat": "none"}
    return {"yaxis2": axis, "annotations": [label], "shapes": cursors}


def _grid(name: str, bounds: Floats, **more: Any) -> draw.Part:
    x0, dx = bounds[:2].mean(), bounds[1] - bounds[0]
    return draw.trace("heatmap", name=name, x0=x0, dx=dx, y0=1, dy=1, **more)


def _cells(history: BlockHistory, observations: Ints, jobs: Ints, colouring: str) -> draw.Part:
    """Return the archive's values, colours and hover text, as arguments for `_grid`."""
    problem = history.problem
    shades: NDArray[Any]
    if colouring == "Job":
        shades, look = style.shades_of(problem)[jobs], style.JOB_HEAT
    else:
        values, look = _colour_scale(history, colouring)
        shades = np.append(values, 0)[observations]
    facts = np.append(history.blocks.ids[history.observed], 0)[observations]
    hover = "<b>Block %{customdata}</b><br>Position %{y}"
    if problem.jobs <= _MAX_JOBS_IN_DETAIL:
        named = any(name != str(k) for k, name in enumerate(problem.job_names, 1))
        facts = np.stack([facts, jobs + 1], axis=2)
        hover = "<b>Block %{customdata[0]}</b><br>" + capital(problem.item) + " number" * named
        hover += " %{customdata[1]} at position %{y}"
    z = np.where(observations == EMPTY, np.nan, shades).astype(np.float32)
    facts = facts.astype(np.min_scalar_type(int(facts.max())))
    return look | {"z": z, "customdata": facts, "hoverongaps": False, "hover": hover}


def _colour_scale(history: BlockHistory, colouring: str) -> tuple[NDArray[Any], draw.Part]:
    """Return each observation's value under this colouring, and the scale for those values."""
    bar = draw.colour_bar(10, len=0.8, y=0, yanchor="bottom", xpad=4)
    values: NDArray[Any]
    if colouring == "Score":
        values = history.observed_parts.sum(axis=1) / history.blocks.lengths[history.observed]
        title, low, high = "Score per job", 0.0, 1.0
        scale = [[0, style.FAINT], *style.HEAT[1:]]
    elif colouring == "Gain":
        with_it, without = history.mean_costs()
        gains = np.nan_to_num(without - with_it)
        values, high = gains[history.observed], float(np.percentile(np.abs([*gains, 0]), 95)) or 1.0
        title, low = f"Gain in {history.problem.cost_name}", -high
        scale = [[0, style.BAD], [0.5, style.FAINT], [1, style.PRIMARY]]
    else:
        title, marks, no = "In the best sequence", history.in_best, style.FAINT
        if history.in_answer is not None:
            title, marks, no = "Right", history.in_answer, style.BAD
        values, low, high = marks[history.observed], -0.5, 1.5
        scale = [[0, no], [0.5, no], [0.5, style.GOOD], [1, style.GOOD]]
        bar |= draw.ticks([0, 1], ["No", "Yes"])
    bar["title"] = {"text": title, "side": "right"}
    return values, {"colorscale": scale, "zmin": low, "zmax": high, "colorbar": bar}


def _best_sequence(history: BlockHistory) -> list[draw.Part]:
    problem, sequence = history.problem, history.latest.sequence
    place = {"xaxis": "x2", "base": -0.5, "x": np.ones(problem.jobs, np.uint8), "y0": 1}
    hover = f"Best sequence<br>{capital(problem.item)} %{{text}} at position %{{y}}"
    tiles = draw.job_bars(problem, sequence, name="Best sequence", orientation="h", hover=hover)
    tiles |= {"width": 1, "textposition": "none", "customdata": -1 - sequence}
    labelled = problem.jobs <= _MAX_JOBS_WITH_LABELS
    return [tiles | place, *[_labels(history, sequence) | place] * labelled]


def _backdrop(history: BlockHistory, bounds: Floats) -> draw.Part:
    """Return a heatmap of each column's best sequence, in pale colours."""
    frames = [history.result.history.at(int(bound)) for bound in bounds[1:]]
    shades = style.shades_of(history.problem)[np.column_stack([f.sequence for f in frames])]
    return _grid("Best so far", bounds, z=shades, opacity=0.17, hoverinfo="skip") | style.JOB_HEAT


def _spans(history: BlockHistory, bounds: Floats, rows: Ints) -> tuple[Floats, Floats]:
    """Return where each block's columns begin and end; its own life, if no column shows it."""
    born = history.blocks.born[rows] - 0.5
    life = np.array([born, born + history.lifetimes[rows]])
    shown = bounds[np.searchsorted(bounds, life)]
    left, right = np.where(shown[0] < shown[1], shown, life)
    return left, np.minimum(right, history.latest.generation + 0.5)


def _outlines(
    history: BlockHistory, bounds: Floats, rows: Ints, name: str, colour: str, width: float
) -> draw.Part:
    rows = rows[~history.floating[rows]]
    left, right = _spans(history, bounds, rows)
    top = history.blocks.starts[rows] + 0.5
    bottom, gap = top + history.blocks.lengths[rows], np.full(len(rows), np.nan)
    xs = np.column_stack([left, right, right, left, left, gap]).ravel()
    ys = np.column_stack([top, top, bottom, bottom, top, gap]).ravel()
    return draw.outline(xs, ys, name, colour, width)


def _block_labels(history: BlockHistory, bounds: Floats, rows: Ints) -> draw.Part:
    """Return the job labels of the longest-lived of these blocks."""
    rows = rows[np.argsort(-history.lifetimes[rows], kind="stable")]
    entry, offset = (index[:_MOST_LABELS] for index in np.nonzero(history.blocks.jobs[rows] >= 0))
    rows = rows[entry]
    left, right = _spans(history, bounds, rows)
    place = {"base": left, "x": right - left, "y": history.blocks.starts[rows] + offset + 1}
    return _labels(history, history.blocks.jobs[rows, offset]) | place


def _labels(history: BlockHistory, jobs: NDArray[Any]) -> draw.Part:
    """Return labels as transparent bars, since Plotly hides a bar's text where it does not fit.

    The bars are taller than a row, to make up for the padding around their text.
    """
    look = {"orientation": "h", "width": 1.6, "marker": draw.fill("rgba(0,0,0,0)")}
    return draw.job_bars(history.problem, jobs, name="Jobs", hoverinfo="skip") | look
