"""W_dep over the budget, as the parameters set it."""

import numpy as np

from bbeda_core.algorithms.bbeda.parameters import w_dep
from bbeda_core.engine.parameters import Params
from bbeda_core.figures import style


def ramp(params: Params) -> style.Figure:
    """Dependency has the weight under the line, and dominance the rest."""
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
    ticks = {"tickvals": [0, 0.5, 1], "ticktext": ["start", "budget spent", "end"]}
    return style.figure(
        [line],
        y="W_dep",
        height=80,
        margin={"l": 38, "r": 14, "t": 9, "b": 22},
        paper_bgcolor="rgba(0,0,0,0)",
        xaxis=ticks | {"range": [0, 1], "showgrid": False, "automargin": False},
        yaxis={
            "range": [0, 1],
            "tickvals": [0, 1],
            "automargin": False,
            "ticklabeloverflow": "allow",
        },
    )
