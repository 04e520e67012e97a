"""The archive over a whole run: positions down, generations across."""

from collections.abc import Sequence
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.figures import style
from bbeda_core.figures.best_curve import best_curve, curve_layout
from bbeda_core.figures.labels import capital
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.block_statistics import EMPTY, archive_edges, occupancy
from bbeda_core.jit import Ints

COLOURINGS = ("Job", "Score", "Gain", "In best")

_MOST_CELLS = 105_000
_MOST_COLUMNS = 600
_MOST_OUTLINES = 1_200
_MOST_LABELS = 600
_MAX_JOBS_WITH_LABELS = 50
_MAX_JOBS_IN_DETAIL = 150


def columns(block_history: BlockHistory) -> tuple[NDArray[Any], Ints]:
    """The columns' edges, and the archive that each shows.

    Columns are equally wide, since Plotly draws those many times faster: one for each mining, or
    fewer where the screen has no room.
    """
    room = min(_MOST_COLUMNS, max(60, _MOST_CELLS // block_history.result.instance.jobs))
    bounds = archive_edges(block_history)
    first = bounds[min(1, len(bounds) - 2)]  # Generation 0 has no archive to show.
    step = int(np.gcd.reduce(bounds[1:-1] - first)) or 1
    step *= ceil((bounds[-1] - first) / (step * room))
    starts = np.arange(first, bounds[-1], step)
    return np.append(starts, starts[-1] + step) - 0.5, np.searchsorted(bounds, starts, "right") - 1


def has_backdrop(block_history: BlockHistory, colouring: str) -> bool:
    return colouring == "Job" and block_history.result.instance.jobs <= _MAX_JOBS_IN_DETAIL


def block_map(
    block_history: BlockHistory,
    colouring: str = "Job",
    *,
    lit: int | None = None,
    marked: Sequence[int] | Ints = (),
    generation: int | None = None,
    height: int = 460,
) -> style.Figure:
    """Above the map runs the best cost, and beside it stands the best sequence.

    `lit` is the selected block's row of the ledger, and `marked` are more rows to outline.
    A cell's custom data begins with its block's id; in the best sequence, it is -1 - job.
    """
    instance, latest = block_history.result.instance, int(block_history.generations[-1])
    edges, archives = columns(block_history)
    sightings, jobs = occupancy(block_history, archives)
    rows = np.append(block_history.observed, EMPTY)[sightings]
    drawn = np.unique(rows[rows != EMPTY])
    traces = [_backdrop(block_history, edges)] if has_backdrop(block_history, colouring) else []
    traces += [
        _cells(block_history, edges, sightings, jobs, colouring),
        *_best(block_history),
        best_curve(block_history),
    ]
    if len(drawn) <= _MOST_OUTLINES and instance.jobs <= _MAX_JOBS_IN_DETAIL:
        width = 1 if instance.jobs <= _MAX_JOBS_WITH_LABELS else 0.4
        traces.append(_outlines(block_history, edges, drawn, "Blocks", style.MUTED, width))
    if instance.jobs <= _MAX_JOBS_WITH_LABELS and colouring == "Job":
        traces.append(_block_labels(block_history, edges, drawn))
    traces += [
        _outlines(block_history, edges, np.array(marked, np.int64), "Marked", style.INK, 2),
        _outlines(
            block_history, edges, np.array([] if lit is None else [lit], np.int64), "Selected"
        ),
    ]
    named = max(map(len, instance.job_names)) > 4
    strip = 0.13 if named and instance.jobs <= _MAX_JOBS_WITH_LABELS else 0.05
    curve_share = 64 / height
    return style.figure(
        traces,
        x="Generation",
        y="Position",
        height=height,
        plot_bgcolor="<empty>",
        xaxis={"domain": [0, 0.985 - strip], "range": [edges[0], latest + 0.5], "showgrid": False}
        | ({"dtick": 1} if latest < 8 else {}),
        xaxis2={
            "domain": [1 - strip, 1],
            "tickvals": [0],
            "ticktext": ["Best"],
            "fixedrange": True,
        },
        yaxis={"domain": [0, 0.97 - curve_share], "range": [instance.jobs + 0.5, 0.5]}
        | {"showgrid": False}
        | ({"dtick": 1} if instance.jobs <= 12 else {}),
        **curve_layout(block_history, generation, curve_share),
        barmode="overlay",
        uniformtext={"mode": "hide", "minsize": 11},
        hovermode="closest",
        hoverdistance=4,
    )


def _cells(
    block_history: BlockHistory, edges: NDArray[Any], sightings: Ints, jobs: Ints, colouring: str
) -> dict[str, Any]:
    values, look = _colours(block_history, colouring)
    shades = (
        style.shades_of(block_history.result.instance)[jobs]
        if values is None
        else np.append(values, 0)[sightings]
    )
    facts = np.append(block_history.blocks.ids[block_history.observed], 0)[sightings]
    hover = "<b>Block %{customdata}</b><br>Position %{y}"
    if (instance := block_history.result.instance).jobs <= _MAX_JOBS_IN_DETAIL:
        unnamed = all(name == str(k) for k, name in enumerate(instance.job_names, 1))
        facts = np.stack([facts, jobs + 1], axis=2)
        hover = (
            "<b>Block %{customdata[0]}</b><br>" + capital(instance.item) + " number" * (not unnamed)
        )
        hover += " %{customdata[1]} at position %{y}"
    return _grid("Archive", edges) | {
        "z": np.where(sightings == EMPTY, np.nan, shades).astype(np.float32),
        "customdata": facts.astype(np.min_scalar_type(int(facts.max()))),
        "hoverongaps": False,
        "hovertemplate": f"{hover}<extra></extra>",
        **look,
    }


def _grid(name: str, edges: NDArray[Any]) -> dict[str, Any]:
    across = {"x0": edges[:2].mean(), "dx": edges[1] - edges[0]}
    return {"type": "heatmap", "name": name, "y0": 1, "dy": 1, **across}


def _colours(
    block_history: BlockHistory, colouring: str
) -> tuple[NDArray[Any] | None, dict[str, Any]]:
    """A value for each sighting, unless the jobs give the colour, and the scale."""
    if colouring == "Job":
        return None, style.JOB_HEAT
    bar = {"thickness": 10, "outlinewidth": 0, "len": 0.8, "y": 0, "yanchor": "bottom", "xpad": 4}
    values: NDArray[Any]
    if colouring == "Score":
        values = (
            block_history.observed_parts.sum(axis=1)
            / block_history.blocks.lengths[block_history.observed]
        )
        scale, low, high = [[0, style.FAINT], *style.HEAT[1:]], 0.0, 1.0
        bar["title"] = {"text": "Score per job", "side": "right"}
    elif colouring == "Gain":
        with_it, without = block_history.mean_costs()
        gains = np.nan_to_num(without - with_it)
        values, high = (
            gains[block_history.observed],
            float(np.percentile(np.abs([*gains, 0]), 95)) or 1.0,
        )
        scale, low = [[0, style.BAD], [0.5, style.FAINT], [1, style.PRIMARY]], -high
        bar["title"] = {
            "text": f"Gain in {block_history.result.instance.cost_name}",
            "side": "right",
        }
    else:
        values = block_history.held_by(block_history.frames[-1].sequence)[block_history.observed]
        scale = [[0, style.FAINT], [0.5, style.FAINT], [0.5, style.GOOD], [1, style.GOOD]]
        low, high = -0.5, 1.5
        bar |= {"tickvals": [0, 1], "ticktext": ["No", "Yes"]}
        bar["title"] = {"text": "In the best sequence", "side": "right"}
    return values, {"colorscale": scale, "zmin": low, "zmax": high, "colorbar": bar}


def _best(block_history: BlockHistory) -> list[dict[str, Any]]:
    instance, sequence = block_history.result.instance, block_history.frames[-1].sequence
    place = {"xaxis": "x2", "base": -0.5, "x": np.ones(instance.jobs, np.uint8), "y0": 1}
    tiles = style.job_bars(instance, sequence) | {
        "orientation": "h",
        "name": "Best sequence",
        "width": 1,
        "textposition": "none",
        "customdata": -1 - sequence,
        "hovertemplate": f"Best sequence<br>{capital(instance.item)} %{{text}} at position %{{y}}"
        "<extra></extra>",
    }
    labelled = instance.jobs <= _MAX_JOBS_WITH_LABELS
    return [tiles | place, *[_labels(block_history, sequence) | place] * labelled]


def _backdrop(block_history: BlockHistory, edges: NDArray[Any]) -> dict[str, Any]:
    """The best sequence of each moment, in pale colours."""
    history = block_history.result.history
    sequences = np.column_stack([history.at(int(edge)).sequence for edge in edges[1:]])
    look = {"opacity": 0.17, "hoverinfo": "skip", **style.JOB_HEAT}
    return (
        _grid("Best so far", edges)
        | look
        | {"z": style.shades_of(block_history.result.instance)[sequences]}
    )


def _spans(
    block_history: BlockHistory, edges: NDArray[Any], rows: Ints
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Where the columns that show each block begin and end; its own life if none shows it."""
    born = block_history.blocks.born[rows] - 0.5
    life = np.array([born, born + block_history.lifetimes[rows]])
    shown = edges[np.searchsorted(edges, life)]
    left, right = np.where(shown[0] < shown[1], shown, life)
    return left, np.minimum(right, block_history.generations[-1] + 0.5)


def _outlines(
    block_history: BlockHistory,
    edges: NDArray[Any],
    rows: Ints,
    name: str,
    colour: str = style.LIT,
    width: float = 3.5,
) -> dict[str, Any]:
    rows = rows[~block_history.floating[rows]]
    left, right = _spans(block_history, edges, rows)
    top = block_history.blocks.starts[rows] + 0.5
    bottom, gap = top + block_history.blocks.lengths[rows], np.full(len(rows), np.nan)
    xs = np.column_stack([left, right, right, left, left, gap]).ravel()
    ys = np.column_stack([top, top, bottom, bottom, top, gap]).ravel()
    return style.outline(xs, ys, name, colour, width)


def _block_labels(block_history: BlockHistory, edges: NDArray[Any], rows: Ints) -> dict[str, Any]:
    rows = rows[np.argsort(-block_history.lifetimes[rows], kind="stable")]
    entry, offset = (
        index[:_MOST_LABELS] for index in np.nonzero(block_history.blocks.jobs[rows] >= 0)
    )
    rows = rows[entry]
    left, right = _spans(block_history, edges, rows)
    place = {"base": left, "x": right - left, "y": block_history.blocks.starts[rows] + offset + 1}
    return _labels(block_history, block_history.blocks.jobs[rows, offset]) | place


def _labels(block_history: BlockHistory, jobs: NDArray[Any]) -> dict[str, Any]:
    """Clear bars, since Plotly shows a bar's text only where it fits. Tall, as it pads the text."""
    clear = {"color": "rgba(0,0,0,0)", "line": {"width": 0}}
    look = {"orientation": "h", "name": "Jobs", "hoverinfo": "skip", "width": 1.6, "marker": clear}
    return style.job_bars(block_history.result.instance, jobs) | look
