"""Sequences as rows of job tiles, with a cost or a score beside each."""

from collections.abc import Container, Sequence
from typing import Any, NamedTuple

import numpy as np

from bbeda_core.algorithms.bbeda.roulette import NO_JOB
from bbeda_core.figures import draw, style
from bbeda_core.figures.labels import capital
from bbeda_core.problems.flowshop.instance import Instance

_HALF_TILE = 0.46
_DIMMED = 0.24
_TILES_END, _VALUES_START = 0.7, 0.73  # as shares of the width


class Outline(NamedTuple):
    """An outline around the positions from `start` on."""

    start: int
    length: int
    colour: str
    rows: int = 1  # from its own row down


class TileRow(NamedTuple):
    """One row of a board: a label, a sequence of tiles, and a note on the right."""

    label: str  # Plotly's HTML, like `note`
    jobs: Any = ()  # by position; NO_JOB where empty. Without any, the row stays blank.
    bright: Container[int] | None = None  # the positions that are not dimmed; all, if None
    outlines: Sequence[Outline] = ()
    note: str = ""


def placed_jobs(instance: Instance, blocks: Sequence[style.Placed]) -> list[int]:
    """Return a sequence that holds only these blocks, with NO_JOB everywhere else."""
    jobs = [NO_JOB] * instance.jobs
    for block in blocks:
        jobs[block.start : block.start + len(block.jobs)] = block.jobs
    return jobs


def archive_row(instance: Instance, blocks: Sequence[style.Placed]) -> TileRow:
    """Return a row that shows the archive's blocks, each with an outline."""
    outlines = [Outline(block.start, len(block.jobs), style.BLOCK) for block in blocks]
    return TileRow("<b>Archive</b>", placed_jobs(instance, blocks), outlines=outlines)


def board(
    instance: Instance,
    rows: Sequence[TileRow],
    height: int,
    *,
    title: str = "",
    x: str = "Position",
    y: str = "",
    legend: bool = False,
    notes_width: int = 10,
    text_size: int = 17,
) -> style.Figure:
    """Draw the rows, with a tile for each job.

    `notes_width` is fixed, in pixels, so that the tiles do not move when the notes change.
    """
    indices = list(range(len(rows)))
    down = {"range": [len(rows) - 0.45, -0.55], "tickvals": indices, "showgrid": False}
    down |= {"fixedrange": True, "showline": False, "ticklabelstandoff": 6}
    across = {"range": [0.45, instance.jobs + 0.55], "dtick": 1, "showgrid": False}
    notes = {"overlaying": "y", "side": "right", "anchor": "free", "position": 1}
    notes |= {"tickfont": draw.font(15, style.INK)}
    empty = _bars("Empty", _cells(rows, filled=False), {"color": style.GRID, "opacity": 0.45})
    for_notes = draw.trace("scatter", yaxis="y2", showlegend=False)  # An axis needs a trace.
    return style.figure(
        [empty, _tiles(instance, rows, text_size), for_notes],
        x=x,
        y=y,
        title=title,
        height=height,
        legend=legend,
        margin={"r": notes_width, "t": 26 if title or legend else 2, "b": 2},
        minreducedheight=20,
        barmode="overlay",
        barcornerradius=5,
        xaxis=across | {"fixedrange": True, "tickfont": {"size": 15}},
        yaxis=down | {"ticktext": [row.label for row in rows], "tickfont": {"size": 15}},
        yaxis2=down | notes | {"ticktext": [row.note for row in rows]},
        shapes=[_rectangle(k, outline) for k, row in enumerate(rows) for outline in row.outlines],
    )


def with_costs(
    figure: style.Figure,
    instance: Instance,
    costs: Sequence[int],
    colours: Sequence[str],
    span: tuple[int, int],
) -> style.Figure:
    """Add a cost dot beside each of the first rows, on an axis that is fixed to cover `span`."""
    low, high = map(instance.cost_in_units, span)
    width = (high - low) or 1
    x, marker = [instance.cost_in_units(cost) for cost in costs], {"size": 12, "color": colours}
    texts = [f" <b>{instance.format_cost(cost)}</b>" for cost in costs]
    dots = draw.trace("scatter", name="Costs", mode="markers+text", x=x, marker=marker, text=texts)
    dots |= {"textposition": "middle right", "textfont": draw.font(17, colours)}
    dots["cliponaxis"] = False
    title = capital(instance.cost_name)
    return _add_side_panel(figure, [dots], title, [low - 0.1 * width, high + 0.3 * width])


def with_scores(figure: style.Figure, parts: Any) -> style.Figure:
    """Add a bar beside each row: its dominance part, then its dependency part. NaN adds none."""
    scores = parts.sum(axis=1)
    texts = ["" if np.isnan(score) else f"<b>{score:.3f}</b>" for score in scores]
    bar = {"type": "bar", "orientation": "h", "width": 0.5, "showlegend": True}
    dominance = {"name": "Dominance", "x": parts[:, 0], "marker": _square_marker(style.DOMINANCE)}
    dependency = {"name": "Dependency", "x": parts[:, 1], "base": np.nan_to_num(parts[:, 0])}
    dependency["marker"] = _square_marker(style.DEPENDENCY)
    dependency |= draw.text_outside(texts, {"size": 16})
    end = 1.45 * float(np.nan_to_num(scores).max()) or 1
    figure = _add_side_panel(figure, [bar | dominance, bar | dependency], "Score", [0, end])
    figure["layout"]["legend"] = {"x": _VALUES_START, "itemclick": False, "itemdoubleclick": False}
    return figure


def _square_marker(colour: str) -> draw.Part:
    return {"color": colour, "cornerradius": 0, "line": {"color": style.PAPER, "width": 1.5}}


def _add_side_panel(
    figure: style.Figure, traces: list[draw.Part], title: str, limits: list[float]
) -> style.Figure:
    layout, shared = figure["layout"], {"xaxis": "x2", "y0": 0, "dy": 1, "hoverinfo": "skip"}
    axis = {"domain": [_VALUES_START, 1], "range": limits, "title": {"text": title}, "nticks": 6}
    axes = {
        "xaxis": layout["xaxis"] | {"domain": [0, _TILES_END]},
        "xaxis2": axis | {"fixedrange": True, "tickfont": {"size": 15}},
    }
    return {"data": figure["data"] + [trace | shared for trace in traces], "layout": layout | axes}


def _cells(rows: Sequence[TileRow], filled: bool) -> list[tuple[int, int, int]]:
    """Return the row, position and job of each filled tile, or of each empty one."""
    return [
        (index, position, int(job))
        for index, row in enumerate(rows)
        for position, job in enumerate(row.jobs)
        if (job != NO_JOB) == filled
    ]


def _bars(name: str, cells: list[tuple[int, int, int]], marker: draw.Part) -> draw.Part:
    x, y = [2 * _HALF_TILE] * len(cells), [index for index, _, _ in cells]
    base = [position + 1 - _HALF_TILE for _, position, _ in cells]
    tiles = draw.bars(x, y, marker, orientation="h", name=name, base=base, width=0.84)
    return tiles | {"showlegend": False, "hoverinfo": "skip"}


def _tiles(instance: Instance, rows: Sequence[TileRow], text_size: int) -> draw.Part:
    cells, labels = _cells(rows, filled=True), style.job_labels(instance)
    fills, inks, shades = [], [], style.shades_of(instance).tolist()
    for index, position, job in cells:
        bright, colour = rows[index].bright, style.shade_colour(shades[job])
        is_bright = bright is None or position in bright
        fills.append(colour if is_bright else style.translucent(colour, _DIMMED))
        inks.append(style.shade_text_colour(shades[job]) if is_bright else style.MUTED)
    names, font = [labels[job] for _, _, job in cells], draw.font(text_size, inks) | {"weight": 600}
    return _bars("Jobs", cells, {"color": fills}) | draw.text_inside(names, font)


def _rectangle(index: int, outline: Outline) -> draw.Part:
    left, right = outline.start + 0.5, outline.start + outline.length + 0.5
    top, bottom = index - 0.48, index + outline.rows - 0.52
    return draw.rectangle(left, right, top, bottom, color=outline.colour, width=3)
