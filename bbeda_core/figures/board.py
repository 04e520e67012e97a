"""Sequences as rows of job tiles, with a cost or a score beside each."""

from collections.abc import Container, Sequence
from typing import Any, NamedTuple

import numpy as np

from bbeda_core.algorithms.bbeda.roulette import NO_JOB
from bbeda_core.figures import style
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
    return style.figure(
        [
            _empty_tiles(rows),
            _tiles(instance, rows, text_size),
            {"type": "scatter", "yaxis": "y2", "showlegend": False},
        ],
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
        yaxis2=down
        | notes
        | {"ticktext": [row.note for row in rows], "tickfont": {"size": 15, "color": style.INK}},
        shapes=[
            _rectangle(index, outline) for index, row in enumerate(rows) for outline in row.outlines
        ],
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
    dots = {
        "type": "scatter",
        "name": "Costs",
        "mode": "markers+text",
        "x": [instance.cost_in_units(cost) for cost in costs],
        "text": [f" <b>{instance.format_cost(cost)}</b>" for cost in costs],
        "textposition": "middle right",
        "textfont": {"size": 17, "color": list(colours)},
        "marker": {"size": 12, "color": list(colours)},
        "cliponaxis": False,
    }
    title = capital(instance.cost_name)
    return _add_side_panel(figure, [dots], title, [low - 0.1 * width, high + 0.3 * width])


def with_scores(figure: style.Figure, parts: Any) -> style.Figure:
    """Add a bar beside each row: its dominance part, then its dependency part. NaN adds none."""
    scores = parts.sum(axis=1)
    texts = ["" if np.isnan(score) else f"<b>{score:.3f}</b>" for score in scores]
    bar = {"type": "bar", "orientation": "h", "width": 0.5, "showlegend": True}
    dominance = {"name": "Dominance", "x": parts[:, 0], "marker": _square_marker(style.DOMINANCE)}
    dependency = {
        "name": "Dependency",
        "x": parts[:, 1],
        "marker": _square_marker(style.DEPENDENCY),
    }
    dependency |= {"base": np.nan_to_num(parts[:, 0]), "text": texts, "textposition": "outside"}
    dependency |= {"textfont": {"size": 16}, "cliponaxis": False, "constraintext": "none"}
    end = 1.45 * float(np.nan_to_num(scores).max()) or 1
    figure = _add_side_panel(figure, [bar | dominance, bar | dependency], "Score", [0, end])
    legend = {"x": _VALUES_START, "itemclick": False, "itemdoubleclick": False}
    figure["layout"]["legend"] = legend
    return figure


def _square_marker(colour: str) -> dict[str, Any]:
    return {"color": colour, "cornerradius": 0, "line": {"color": style.PAPER, "width": 1.5}}


def _add_side_panel(
    figure: style.Figure, traces: list[dict[str, Any]], title: str, limits: list[float]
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


def _bars(name: str, cells: list[tuple[int, int, int]]) -> dict[str, Any]:
    return {
        "type": "bar",
        "orientation": "h",
        "name": name,
        "showlegend": False,
        "hoverinfo": "skip",
        "y": [index for index, _, _ in cells],
        "base": [position + 1 - _HALF_TILE for _, position, _ in cells],
        "x": [2 * _HALF_TILE] * len(cells),
        "width": 0.84,
    }


def _empty_tiles(rows: Sequence[TileRow]) -> dict[str, Any]:
    marker = {"color": style.GRID, "opacity": 0.45}
    return _bars("Empty", _cells(rows, filled=False)) | {"marker": marker}


def _tiles(instance: Instance, rows: Sequence[TileRow], text_size: int) -> dict[str, Any]:
    cells, labels = _cells(rows, filled=True), style.job_labels(instance)
    fills, inks, shades = [], [], style.shades_of(instance).tolist()
    for index, position, job in cells:
        bright, colour = rows[index].bright, style.shade_colour(shades[job])
        is_bright = bright is None or position in bright
        fills.append(colour if is_bright else style.translucent(colour, _DIMMED))
        inks.append(style.shade_text_colour(shades[job]) if is_bright else style.MUTED)
    return _bars("Jobs", cells) | {
        "marker": {"color": fills},
        "text": [labels[job] for _, _, job in cells],
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"color": inks, "size": text_size, "weight": 600},
    }


def _rectangle(index: int, outline: Outline) -> dict[str, Any]:
    return {
        "type": "rect",
        "x0": outline.start + 0.5,
        "x1": outline.start + outline.length + 0.5,
        "y0": index - 0.48,
        "y1": index + outline.rows - 0.52,
        "line": {"color": outline.colour, "width": 3},
    }
