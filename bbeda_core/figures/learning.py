"""Charts of how a search narrows: W_dep, the population's diversity and the model's entropy."""

import numpy as np

from bbeda_core.algorithms.bbeda.parameters import w_dep
from bbeda_core.engine.history import Frame
from bbeda_core.engine.parameters import Params
from bbeda_core.engine.result import Result
from bbeda_core.figures import style
from bbeda_core.figures.curves import along_the_run, axis_end, curves_of

MEASURES = {
    "w_dep": ("W_dep", {"color": style.DEPENDENCY, "width": 2.5}),
    "diversity": ("Diversity", {"color": style.LIT, "width": 1.8}),
    "entropy": ("Entropy", {"color": style.PRIMARY, "width": 1.8}),
}


def learning(
    result: Result,
    measures: tuple[str, ...] = tuple(MEASURES),
    *,
    against: str = "generation",
    rewound_to: Frame | None = None,
    height: int = 320,
) -> style.Figure:
    """Draw some of the `MEASURES`, each from 0 to 1, against a key of `curves.AXES`."""
    curves, end = curves_of(result.history), axis_end(result, against)
    traces = [
        {
            "type": "scatter",
            "mode": "markers" if len(curves[name]) == 1 else "lines",
            "name": MEASURES[name][0],
            "line": MEASURES[name][1],
            "x": curves[against],
            "y": curves[name].astype("f4"),
        }
        for name in measures
    ]
    return along_the_run(
        traces,
        against,
        end,
        rewound_to,
        y="Share",
        height=height,
        yaxis={"range": [-0.02, 1.02], "tickvals": [0, 0.5, 1], "hoverformat": ".2f"},
    )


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
