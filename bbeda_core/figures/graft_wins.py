"""The floating blocks whose grafts beat a parent: when they came, and what they saved."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bbeda_core.figures import style
from bbeda_core.figures.best_curve import best_curve, curve_layout
from bbeda_core.inspection.ledger import Ledger
from bbeda_core.kernels.compiled import Ints

MOST_DOTS = 2_000


def winners(ledger: Ledger) -> Ints:
    """Their rows; of very many, those that won most often."""
    won = ledger.counted("won")
    return np.sort(np.argsort(-won, kind="stable")[: min(np.count_nonzero(won), MOST_DOTS)])


def graft_wins(
    ledger: Ledger,
    *,
    lit: int | None = None,
    marked: Sequence[int] | Ints = (),
    generation: int | None = None,
    height: int = 300,
) -> style.Figure:
    """`lit` and `marked` are rows of the ledger. A dot's custom data begins with its block's id."""
    rows, latest = winners(ledger), int(ledger.generations[-1])
    kept = ledger.held_by(ledger.frames[-1].sequence)[rows]
    ring = {"symbol": "circle-open", "color": style.INK, "line": {"width": 1.5}}
    chosen = {"symbol": "circle-open", "color": style.LIT, "line": {"width": 3.5}, "size": 20}
    traces = [
        _dots(ledger, rows[~kept], "Not in it", {"color": style.FAINT}),
        _dots(ledger, rows[kept], "In the best sequence", {"color": style.GOOD})
        | {"legendrank": 1},
        _dots(ledger, rows[np.isin(rows, marked)], "Marked", ring) | {"showlegend": False},
        _dots(ledger, rows[rows == lit], "Selected", chosen) | {"showlegend": False},
        best_curve(ledger) | {"showlegend": False},
    ]
    layout = curve_layout(ledger, generation, 64 / height)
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


def _dots(ledger: Ledger, rows: Ints, name: str, marker: dict[str, Any]) -> dict[str, Any]:
    won, used, saved = (ledger.counted(field)[rows] for field in ("won", "used", "saved"))
    sizes = np.minimum(3 + 3 * np.sqrt(won), 16).astype(np.float32)
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": ledger.blocks.born[rows],
        "y": ledger.result.instance.cost_in_units(saved),
        "customdata": np.column_stack([ledger.blocks.ids[rows], won, used]).astype(np.int64),
        "marker": {"size": sizes, "opacity": 0.85, "line": {"width": 0}} | marker,
        "hovertemplate": "<b>Block %{customdata[0]}</b><br>%{customdata[1]} of its "
        "%{customdata[2]} grafts won, and saved %{y}<extra></extra>",
    }


def wins_by_size(ledger: Ledger) -> style.Figure:
    sizes, of_block = np.unique(ledger.blocks.lengths[ledger.floating], return_inverse=True)
    won, used = (np.bincount(of_block, ledger.counted(n)[ledger.floating]) for n in ("won", "used"))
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
