"""The best cost, as a narrow band above a chart of blocks over time."""

from typing import Any

import numpy as np

from bbeda_core.figures import style
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.block_statistics import evenly

_CURVE_POINTS = 500


def curve_layout(
    block_history: BlockHistory, generation: int | None, share: float
) -> dict[str, Any]:
    """For `best_curve`, in that share of the height; and a cursor where the run is rewound."""
    rewound = generation is not None and generation < block_history.generations[-1]
    cursor = {"type": "line", "x0": generation, "x1": generation, "y0": 0, "y1": 1, "yref": "paper"}
    label = f"Best {block_history.result.instance.cost_name}"
    return {
        "yaxis2": {"domain": [1 - share, 1], "nticks": 3, "fixedrange": True}
        | {"exponentformat": "none"},
        "annotations": [
            {"text": label, "showarrow": False, "font": {"color": style.PRIMARY}}
            | {"xref": "x domain", "x": 0.5, "yref": "paper", "y": 1, "yanchor": "top"}
        ],
        "shapes": [cursor | {"line": {"color": style.INK, "width": 1.5, "dash": "dot"}}] * rewound,
    }


def best_curve(block_history: BlockHistory) -> dict[str, Any]:
    label = f"Best {block_history.result.instance.cost_name}"
    frames = [block_history.frames[k] for k in evenly(len(block_history.frames), _CURVE_POINTS)]
    return {
        "type": "scatter",
        "mode": "lines",
        "name": label,
        "yaxis": "y2",
        "x": np.array([frame.generation for frame in frames]),
        "y": block_history.result.instance.cost_in_units(
            np.array([frame.best for frame in frames])
        ),
        "line": {"color": style.PRIMARY, "width": 2.5, "shape": "hv"},
        "hovertemplate": f"Generation %{{x}}<br>{label} %{{y}}<extra></extra>",
    }
