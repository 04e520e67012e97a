"""One block over time: its score while it stood, and its share of the elite all along."""

from typing import Any

import numpy as np

from bbeda_core.figures import style
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.block_statistics import elite_support, scores_over_time, window


def block_life(block_history: BlockHistory, row: int, height: int = 280) -> style.Figure:
    end = int(block_history.blocks.born[row] + block_history.lifetimes[row])
    scored, parts = scores_over_time(block_history, row)
    steps, parts = np.append(scored, end), np.vstack([parts, parts[-1]])
    counted, shares = elite_support(block_history, row)
    support = {
        "type": "scatter",
        "mode": "lines" if len(counted) > 1 else "markers",
        "name": "Share of the elite that has it",
        "showlegend": False,
        "x": counted,
        "y": shares,
        "line": {"color": style.MUTED, "width": 1.5},
        "fill": "tozeroy",
        "fillcolor": style.GRID,
        "hovertemplate": "%{y:.0%}",
    }
    floating = bool(block_history.floating[row])  # Then only its links count.
    top = int(block_history.blocks.lengths[row]) - floating  # No CP is above 1.
    figure = style.figure(
        [
            *[_part("Dominance", steps, parts[:, 0], style.DOMINANCE)] * (not floating),
            _part("Dependency", steps, parts[:, 1], style.DEPENDENCY),
            support,
        ],
        x="Generation",
        y="In the elite",
        height=height,
        legend=True,
        margin={"t": 48},
        hovermode="x unified",
        hoversubplots="axis",
        xaxis={"range": list(window(block_history, row)), "showgrid": False},
        yaxis={"domain": [0, 0.36], "range": [0, 1.04], "tickvals": [0, 1], "tickformat": ".0%"},
        yaxis2={"domain": [0.45, 1], "range": [0, top], "nticks": 5, "title": {"text": "Score"}},
    )
    figure["layout"]["legend"] = {"traceorder": "normal"}
    return figure


def _part(name: str, generations: Any, values: Any, colour: str) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "yaxis": "y2",
        "stackgroup": "score",
        "x": generations,
        "y": values,
        "line": {"color": colour, "width": 0, "shape": "hv"},
        "fillcolor": colour,
        "hovertemplate": "%{y:.2f}",
    }
