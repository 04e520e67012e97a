"""The floating blocks whose grafts beat a parent: when they came, and what they saved."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bbeda_core.figures import style
from bbeda_core.figures.best_curve import best_curve, curve_layout
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.jit import Ints

MOST_DOTS = 2_000


def winners(block_history: BlockHistory) -> Ints:
    """Their rows; of very many, those that won most often."""
    won = block_history.counted("won")
    return np.sort(np.argsort(-won, kind="stable")[: min(np.count_nonzero(won), MOST_DOTS)])


def graft_wins(
    block_history: BlockHistory,
    *,
    lit: int | None = None,
    marked: Sequence[int] | Ints = (),
    generation: int | None = None,
    height: int = 300,
) -> style.Figure:
    """`lit` and `marked` are rows of the ledger. A dot's custom data begins with its block's id."""
    rows, latest = winners(block_history), int(block_history.generations[-1])
    kept = block_history.held_by(block_history.frames[-1].sequence)[rows]
    ring = {"symbol": "circle-open", "color": style.INK, "line": {"width": 1.5}}
    chosen = {"symbol": "circle-open", "color": style.LIT, "line": {"width": 3.5}, "size": 20}
    traces = [
        _dots(block_history, rows[~kept], "Not in it", {"color": style.FAINT}),
        _dots(block_history, rows[kept], "In the best sequence", {"color": style.GOOD})
        | {"legendrank": 1},
        _dots(block_history, rows[np.isin(rows, marked)], "Marked", ring) | {"showlegend": False},
        _dots(block_history, rows[rows == lit], "Selected", chosen) | {"showlegend": False},
        best_curve(block_history) | {"showlegend": False},
    ]
    layout = curve_layout(block_history, generation, 64 / height)
    if not len(rows):
        layout["annotations"].append(style.message("No graft has beaten its parent yet"))
    figure = style.figure(
        traces,
        x="Generation",
        y="Saved by its grafts",
        height=height,
        margin={"t": 48},
        legend=True,
        xaxis={"range": [-0.01 * latest, 1.01 * latest], "showgrid": False},
        yaxis={"domain": [0, 0.95 - 64 / height], "type": "log", "dtick": 1},
        hovermode="closest",
        **layout,
    )
    figure["layout"]["legend"] = {"itemsizing": "constant"}
    return figure


def _dots(
    block_history: BlockHistory, rows: Ints, name: str, marker: dict[str, Any]
) -> dict[str, Any]:
    won, used, saved = (block_history.counted(field)[rows] for field in ("won", "used", "saved"))
    sizes = np.minimum(3 + 3 * np.sqrt(won), 16).astype(np.float32)
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": block_history.blocks.born[rows],
        "y": block_history.result.instance.cost_in_units(saved),
        "customdata": np.column_stack([block_history.blocks.ids[rows], won, used]).astype(np.int64),
        "marker": {"size": sizes, "opacity": 0.85, "line": {"width": 0}} | marker,
        "hovertemplate": "<b>Block %{customdata[0]}</b><br>%{customdata[1]} of its "
        "%{customdata[2]} grafts won, and saved %{y}<extra></extra>",
    }


def wins_by_size(block_history: BlockHistory) -> style.Figure:
    sizes, of_block = np.unique(
        block_history.blocks.lengths[block_history.floating], return_inverse=True
    )
    won, used = (
        np.bincount(of_block, block_history.counted(n)[block_history.floating])
        for n in ("won", "used")
    )
    bars = {
        "type": "bar",
        "name": "Won",
        "x": sizes,
        "y": won / np.maximum(used, 1),
        "customdata": np.column_stack([won, used]),
        "marker": {"color": style.PRIMARY, "line": {"width": 0}},
        "hovertemplate": "Size %{x}: %{customdata[0]:,} of %{customdata[1]:,}<extra></extra>",
    }
    return style.figure(
        [bars],
        x="Block size",
        y="Grafts that beat their parent",
        title="Which sizes win",
        margin={"t": 56},
        xaxis={"dtick": 1} if np.ptp(sizes) <= 12 else {},
        yaxis={"tickformat": ".1~%", "rangemode": "tozero"},
    )
