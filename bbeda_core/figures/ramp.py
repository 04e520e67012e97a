"""W_dep over the budget, as the parameters set it."""

import numpy as np

from bbeda_core.algorithms.bbeda.parameters import w_dep
from bbeda_core.engine.parameters import Params
from bbeda_core.figures import style


def ramp(params: Params) -> style.Figure:
    """Draw W_dep over the budget, as the parameters set it. Dominance has the other share."""
    spent = np.linspace(0, 1, 51)
    line = {
        "type": "scatter",
        "mode": "lines",
        "x": spent,
        "y": np.array([w_dep(params, share) for share in spent]),
        "line": {"color": style.DEPENDENCY, "width": 3},
        "fill": "tozeroy",
        "fillcolor": style.DEPENDENCY_BAND,
    }
    axis = {"range": [0, 1], "automargin": False}
    ticks = {"tickvals": [0, 0.5, 1], "ticktext": ["start", "budget spent", "end"]}
    return style.figure(
        [line],
        y="W_dep",
        height=80,
        margin={"l": 38, "r": 14, "t": 9, "b": 22},
        paper_bgcolor="rgba(0,0,0,0)",
        xaxis=axis | ticks | {"showgrid": False},
        yaxis=axis | {"tickvals": [0, 1], "ticklabeloverflow": "allow"},
    )
