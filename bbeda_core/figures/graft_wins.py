"""Charts of the floating blocks whose grafts won, that is, beat their parent."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bbeda_core.figures import style
from bbeda_core.figures.block_map import CURVE_HEIGHT, best_curve, curve_layout
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.jit import Ints

MOST_DOTS = 2_000


def graft_wins(
    history: BlockHistory,
    *,
    selected: int | None = None,
    marked: Sequence[int] = (),
    generation: int | None = None,
    height: int = 300,
) -> style.Figure:
    """Draw a dot for each block that won, at its birth and at the cost that its grafts saved.

    The arguments are those of `block_map`. A dot's custom data begins with its block's id.
    """
    won, latest = history.usage_of("won"), history.latest.generation
    rows = np.sort(np.argsort(-won, kind="stable")[: min(np.count_nonzero(won), MOST_DOTS)])
    in_best, curve_share = history.in_best[rows], CURVE_HEIGHT / height
    thin_ring = {"symbol": "circle-open", "color": style.INK, "line": {"width": 1.5}}
    thick_ring = {"symbol": "circle-open", "color": style.LIT, "line": {"width": 3.5}, "size": 20}
    traces = [
        _dots(history, rows[~in_best], "Not in it", {"color": style.FAINT}),
        _dots(history, rows[in_best], "In the best sequence", {"color": style.GOOD})
        | {"legendrank": 1},
        _dots(history, rows[np.isin(rows, marked)], "Marked", thin_ring) | {"showlegend": False},
        _dots(history, rows[rows == selected], "Selected", thick_ring) | {"showlegend": False},
        best_curve(history) | {"showlegend": False},
    ]
    layout = curve_layout(history, generation, curve_share)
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
        yaxis={"domain": [0, 0.95 - curve_share], "type": "log", "dtick": 1},
        hovermode="closest",
        **layout,
    )
    figure["layout"]["legend"] = {"itemsizing": "constant"}
    return figure


def _dots(history: BlockHistory, rows: Ints, name: str, marker: dict[str, Any]) -> dict[str, Any]:
    won, used, saved = (history.usage_of(field)[rows] for field in ("won", "used", "saved"))
    sizes = np.minimum(3 + 3 * np.sqrt(won), 16).astype(np.float32)
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": history.blocks.born[rows],
        "y": history.problem.cost_in_units(saved),
        "customdata": np.column_stack([history.blocks.ids[rows], won, used]).astype(np.int64),
        "marker": {"size": sizes, "opacity": 0.85, "line": {"width": 0}} | marker,
        "hovertemplate": "<b>Block %{customdata[0]}</b><br>%{customdata[1]} of its "
        "%{customdata[2]} grafts won, and saved %{y}<extra></extra>",
    }


def wins_by_size(history: BlockHistory) -> style.Figure:
    """Draw the share of grafts that won, for each block size."""
    floating = history.floating
    sizes, of_block = np.unique(history.blocks.lengths[floating], return_inverse=True)
    won, used = (np.bincount(of_block, history.usage_of(n)[floating]) for n in ("won", "used"))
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
        title="Wins by block size",
        margin={"t": 56},
        xaxis={"dtick": 1} if np.ptp(sizes) <= 12 else {},
        yaxis={"tickformat": ".1~%", "rangemode": "tozero"},
    )
