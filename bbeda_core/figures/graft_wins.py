"""Charts of the floating blocks whose grafts won, that is, beat their parent."""

from collections.abc import Sequence

import numpy as np

from bbeda_core.figures import draw, style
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
    thick_ring = {
        "symbol": "circle-open",
        "color": style.SELECTED,
        "line": {"width": 3.5},
        "size": 20,
    }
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
    return style.figure(
        traces,
        x="Generation",
        y="Saved by its grafts",
        height=height,
        margin={"t": 48},
        legend={"itemsizing": "constant"},
        xaxis={"range": [-0.01 * latest, 1.01 * latest], "showgrid": False},
        yaxis={"domain": [0, 0.95 - curve_share], "type": "log", "dtick": 1},
        hovermode="closest",
        **layout,
    )


def _dots(history: BlockHistory, rows: Ints, name: str, marker: draw.Part) -> draw.Part:
    won, used, saved = (history.usage_of(field)[rows] for field in ("won", "used", "saved"))
    sizes = np.minimum(3 + 3 * np.sqrt(won), 16).astype(np.float32)
    marker = {"size": sizes, "opacity": 0.85, "line": {"width": 0}} | marker
    x, y = history.blocks.born[rows], history.problem.cost_in_units(saved)
    facts = np.column_stack([history.blocks.ids[rows], won, used]).astype(np.int64)
    hover = "<b>Block %{customdata[0]}</b><br>"
    hover += "%{customdata[1]} of its %{customdata[2]} grafts won, and saved %{y}"
    return draw.dots(x, y, marker, name=name, customdata=facts, hover=hover)


def wins_by_size(history: BlockHistory) -> style.Figure:
    """Draw the share of grafts that won, for each block size."""
    floating = history.floating
    sizes, of_block = np.unique(history.blocks.lengths[floating], return_inverse=True)
    won, used = (np.bincount(of_block, history.usage_of(n)[floating]) for n in ("won", "used"))
    shares, hover = won / np.maximum(used, 1), "Size %{x}: %{customdata[0]:,} of %{customdata[1]:,}"
    bars = draw.bars(sizes, shares, draw.fill(style.PRIMARY), name="Won", hover=hover)
    return style.figure(
        [bars | {"customdata": np.column_stack([won, used])}],
        x="Block size",
        y="Grafts that beat their parent",
        title="Wins by block size",
        margin={"t": 56},
        xaxis=draw.unit_ticks(int(np.ptp(sizes)) <= 12),
        yaxis={"tickformat": ".1~%", "rangemode": "tozero"},
    )
