"""The archive over a whole run: positions down, generations across."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.figures import style
from bbeda_core.search.block_statistics import EMPTY, archive_edges, evenly, occupancy
from bbeda_core.search.compiled import Ints
from bbeda_core.search.ledger import Ledger

COLOURINGS = ("Job", "Score", "Gain", "In best")
MAP_TRACE, BEST_TRACE, CURVE_TRACE = range(3)

_MOST_CELLS = 60_000
_MOST_COLUMNS = 600
_MOST_OUTLINES = 1_200
_MOST_LABELS = 600
_MAX_JOBS_WITH_LABELS = 50
_MAX_JOBS_WITH_OUTLINES = 150
_CURVE_POINTS = 500


def shown_archives(ledger: Ledger) -> Ints:
    """All of them, unless there are more than a screen has room for."""
    room = min(_MOST_COLUMNS, max(60, _MOST_CELLS // ledger.result.instance.jobs))
    return evenly(len(ledger.openings), room)


def block_map(
    ledger: Ledger,
    colouring: str = "Job",
    *,
    lit: int | None = None,
    marked: Sequence[int] | Ints = (),
    generation: int | None = None,
    height: int = 460,
) -> style.Figure:
    """Above the map runs the best makespan, and beside it stands the best sequence.

    `lit` is the selected block's row of the ledger, and `marked` are more rows to outline.
    """
    instance, archives = ledger.result.instance, shown_archives(ledger)
    edges = archive_edges(ledger)[[*archives, -1]] - 0.5
    sightings, jobs = occupancy(ledger, archives)
    rows = np.append(ledger.sighted, EMPTY)[sightings]
    drawn = np.unique(rows[rows != EMPTY])
    traces = [_cells(ledger, edges, sightings, jobs, colouring), _best(ledger), _curve(ledger)]
    if len(drawn) <= _MOST_OUTLINES and instance.jobs <= _MAX_JOBS_WITH_OUTLINES:
        width = 1.5 if instance.jobs <= _MAX_JOBS_WITH_LABELS else 0.6
        traces.append(_outlines(ledger, edges, drawn, "Blocks", style.PAPER, width))
    if instance.jobs <= _MAX_JOBS_WITH_LABELS and colouring == "Job":
        traces += _labels(ledger, edges, drawn)
    traces += [
        _outlines(ledger, edges, np.array(marked, np.int64), "Marked", style.INK, 2),
        _outlines(ledger, edges, np.array([] if lit is None else [lit], np.int64), "Selected"),
    ]
    rewound = generation is not None and generation < ledger.generations[-1]
    cursor = {"type": "line", "x0": generation, "x1": generation, "y0": 0, "y1": 1, "yref": "paper"}
    named = max(map(len, instance.job_names)) > 4
    strip = 0.13 if named and instance.jobs <= _MAX_JOBS_WITH_LABELS else 0.05
    curve_share = 64 / height
    return style.figure(
        traces,
        x="Generation",
        y="Position",
        height=height,
        plot_bgcolor="<empty>",
        xaxis={"domain": [0, 0.985 - strip], "range": [0.5, edges[-1]], "showgrid": False}
        | ({"dtick": 1} if edges[-1] < 8 else {}),
        xaxis2={
            "domain": [1 - strip, 1],
            "tickvals": [0],
            "ticktext": ["Best"],
            "fixedrange": True,
        },
        yaxis={"domain": [0, 0.97 - curve_share], "range": [instance.jobs + 0.5, 0.5]}
        | {"showgrid": False}
        | ({"dtick": 1} if instance.jobs <= 12 else {}),
        yaxis2={"domain": [1 - curve_share, 1], "nticks": 3, "fixedrange": True},
        annotations=[
            {"text": "Best makespan", "showarrow": False, "font": {"color": style.PRIMARY}}
            | {"xref": "x domain", "x": 1, "yref": "paper", "y": 1, "yanchor": "top"}
        ],
        shapes=[cursor | {"line": {"color": style.INK, "width": 1.5, "dash": "dot"}}] * rewound,
        uniformtext={"mode": "hide", "minsize": 10},
        hovermode="closest",
        hoverdistance=4,
    )


def _cells(
    ledger: Ledger, edges: NDArray[Any], sightings: Ints, jobs: Ints, colouring: str
) -> dict[str, Any]:
    values, look = _colours(ledger, colouring)
    shades = style.job_shades(jobs) if values is None else np.append(values, 0)[sightings]
    ids = np.append(ledger.blocks.ids[ledger.sighted], 0)[sightings]
    facts = np.stack([ids, jobs + 1], axis=2)
    return {
        "type": "heatmap",
        "name": "Archive",
        "x": edges,
        "y0": 1,
        "dy": 1,
        "z": np.where(sightings == EMPTY, np.nan, shades).astype(np.float32),
        "customdata": facts.astype(np.min_scalar_type(int(facts.max()))),
        "hoverongaps": False,
        "hovertemplate": "<b>Block %{customdata[0]}</b><br>"
        "Job number %{customdata[1]} at position %{y}<extra></extra>",
        **look,
    }


def _colours(ledger: Ledger, colouring: str) -> tuple[NDArray[Any] | None, dict[str, Any]]:
    """A value for each sighting, unless the jobs give the colour, and the scale."""
    if colouring == "Job":
        return None, style.JOB_HEAT
    bar = {"thickness": 10, "outlinewidth": 0, "len": 0.8, "y": 0, "yanchor": "bottom", "xpad": 4}
    if colouring == "Score":
        values = ledger.sighted_parts.sum(axis=1) / ledger.blocks.lengths[ledger.sighted]
        scale, low, high = [[0, style.FAINT], *style.HEAT[1:]], 0.0, 1.0
        bar["title"] = {"text": "Score per job", "side": "right"}
    elif colouring == "Gain":
        with_it, without = ledger.mean_makespans()
        gains = np.nan_to_num(without - with_it)
        values, high = gains[ledger.sighted], float(np.percentile(np.abs([*gains, 0]), 95)) or 1.0
        scale, low = [[0, style.BAD], [0.5, style.FAINT], [1, style.PRIMARY]], -high
        bar["title"] = {"text": "Makespan without, less with", "side": "right"}
    else:
        values = ledger.held_by(ledger.frames[-1].sequence)[ledger.sighted]
        scale = [[0, style.FAINT], [0.5, style.FAINT], [0.5, style.GOOD], [1, style.GOOD]]
        low, high = -0.5, 1.5
        bar |= {"tickvals": [0, 1], "ticktext": ["No", "Yes"]}
        bar["title"] = {"text": "In the best sequence", "side": "right"}
    return values, {"colorscale": scale, "zmin": low, "zmax": high, "colorbar": bar}


def _best(ledger: Ledger) -> dict[str, Any]:
    instance, sequence = ledger.result.instance, ledger.frames[-1].sequence
    labels = style.job_labels(instance)
    return {
        "type": "bar",
        "orientation": "h",
        "name": "Best sequence",
        "xaxis": "x2",
        "base": -0.5,
        "x": np.ones(instance.jobs, np.uint8),
        "y": np.arange(1, instance.jobs + 1),
        "width": 1,
        "marker": {"color": style.job_shades(sequence), "line": {"width": 0}} | style.JOB_MARKER,
        "customdata": sequence + 1,
        "hovertext": [labels[job] for job in sequence],
        "hovertemplate": "Best sequence<br>Job %{hovertext} at position %{y}<extra></extra>",
        **(_job_text(ledger, sequence) if instance.jobs <= _MAX_JOBS_WITH_LABELS else {}),
    }


def _curve(ledger: Ledger) -> dict[str, Any]:
    frames = [ledger.frames[k] for k in evenly(len(ledger.frames), _CURVE_POINTS)]
    return {
        "type": "scatter",
        "mode": "lines",
        "name": "Best makespan",
        "yaxis": "y2",
        "x": np.array([frame.generation for frame in frames]),
        "y": ledger.result.instance.in_units(np.array([frame.best for frame in frames])),
        "line": {"color": style.PRIMARY, "width": 2.5, "shape": "hv"},
        "hovertemplate": "Generation %{x}<br>Best makespan %{y}<extra></extra>",
    }


def _spans(ledger: Ledger, edges: NDArray[Any], rows: Ints) -> tuple[NDArray[Any], NDArray[Any]]:
    """Where the columns that show each block begin and end; its own life if none shows it."""
    born = ledger.blocks.born[rows] - 0.5
    life = np.array([born, born + ledger.lifetimes[rows]])
    columns = edges[np.searchsorted(edges, life)]
    left, right = np.where(columns[0] < columns[1], columns, life)
    return left, right


def _outlines(
    ledger: Ledger,
    edges: NDArray[Any],
    rows: Ints,
    name: str,
    colour: str = style.LIT,
    width: float = 3.5,
) -> dict[str, Any]:
    left, right = _spans(ledger, edges, rows)
    top = ledger.blocks.starts[rows] + 0.5
    bottom, gap = top + ledger.blocks.lengths[rows], np.full(len(rows), np.nan)
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": np.column_stack([left, right, right, left, left, gap]).ravel(),
        "y": np.column_stack([top, top, bottom, bottom, top, gap]).ravel().astype(np.float32),
        "line": {"color": colour, "width": width},
        "hoverinfo": "skip",
    }


def _labels(ledger: Ledger, edges: NDArray[Any], rows: Ints) -> list[dict[str, Any]]:
    """Clear bars over the cells, because Plotly shows a bar's text only where it fits."""
    rows = rows[np.argsort(-ledger.lifetimes[rows], kind="stable")]
    entry, offset = (index[:_MOST_LABELS] for index in np.nonzero(ledger.blocks.jobs[rows] >= 0))
    left, right = _spans(ledger, edges, rows[entry])
    bars = {"type": "bar", "orientation": "h", "name": "Jobs", "hoverinfo": "skip", "width": 1}
    bars |= {"base": left, "x": right - left, "y": ledger.blocks.starts[rows[entry]] + offset + 1}
    text = _job_text(ledger, ledger.blocks.jobs[rows[entry], offset])
    return [bars | text | {"marker": {"color": "rgba(0,0,0,0)", "line": {"width": 0}}}]


def _job_text(ledger: Ledger, jobs: NDArray[Any]) -> dict[str, Any]:
    labels = style.job_labels(ledger.result.instance)
    return {
        "text": [labels[job] for job in jobs],
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"color": [style.job_text_colour(job) for job in jobs], "size": 14},
    }
