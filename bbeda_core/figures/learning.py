"""Charts of how a search narrows: W_dep, the population's diversity and the model's entropy."""

import numpy as np

from bbeda_core.algorithms.bbeda.parameters import w_dep
from bbeda_core.engine import Frame, Params, Result
from bbeda_core.figures import draw, style
from bbeda_core.figures.curves import along_the_run, axis_end, curves_of

MEASURES = {  # the name, colour and width of each line
    "w_dep": ("W_dep", style.DEPENDENCY, 2.5),
    "diversity": ("Diversity", style.SELECTED, 1.8),
    "entropy": ("Entropy", style.PRIMARY, 1.8),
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
    traces = []
    for measure in measures:
        name, colour, width = MEASURES[measure]
        line = draw.line(curves[against], curves[measure].astype("f4"), colour, width, name=name)
        traces.append(line | {"mode": "markers" if len(line["x"]) == 1 else "lines"})
    shares = {"range": [-0.02, 1.02], "tickvals": [0, 0.5, 1], "hoverformat": ".2f"}
    return along_the_run(traces, against, end, rewound_to, y="Share", height=height, yaxis=shares)


def ramp(params: Params) -> style.Figure:
    """Draw W_dep over the budget, as the parameters set it. Dominance has the other share."""
    spent = np.linspace(0, 1, 51)
    line = draw.line(spent, np.array([w_dep(params, s) for s in spent]), style.DEPENDENCY, 3)
    axis = {"range": [0, 1], "automargin": False}
    return style.figure(
        [line | {"fill": "tozeroy", "fillcolor": style.DEPENDENCY_BAND}],
        y="W_dep",
        height=66,
        margin={"l": 38, "r": 14, "t": 9, "b": 22},
        paper_bgcolor="rgba(0,0,0,0)",
        xaxis=axis | draw.ticks([0, 0.5, 1], ["start", "budget spent", "end"], showgrid=False),
        yaxis=axis | {"tickvals": [0, 1], "ticklabeloverflow": "allow"},
    )
