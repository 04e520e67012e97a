"""Where one sequence stands among all the sequences of a small instance."""

import numpy as np

from bbeda_core.figures import style
from bbeda_core.figures.labels import capital
from bbeda_core.lessons.example import Landscape
from bbeda_core.problems.flowshop.instance import Instance

_MOST_BARS = 60


def landscape_chart(instance: Instance, every: Landscape, yours: int, height: int) -> style.Figure:
    best, worst = int(every.costs[0]), int(every.costs[-1])
    step = (worst - best) // _MOST_BARS + 1
    counts = np.bincount((every.costs - best) // step, every.counts)
    bins = np.arange(len(counts))
    bars = {
        "type": "bar",
        "name": "Orders",
        "x": instance.cost_in_units(best + bins * float(step) + (step - 1) / 2),
        "y": counts,
        "marker": {
            "color": [style.LIT if b == (yours - best) // step else style.FAINT for b in bins]
        },
        "hovertemplate": "%{y:,} orders at %{x}<extra></extra>",
    }
    marks = [(best, "Optimum", style.GOOD, "right"), (yours, "Yours", style.LIT, "left")]
    lines, labels = [], []
    for ticks, name, colour, anchor in marks:
        x = instance.cost_in_units(ticks)
        line = {"color": colour, "width": 2.5}
        lines.append({"x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper", "line": line})
        label = {"text": f"<b> {name} {instance.format_cost(ticks)} </b>"}
        label |= {"xanchor": anchor, "yanchor": "top", "yref": "paper"}
        labels.append(label | {"x": x, "y": 1, "font": {"color": colour, "size": 16}})
    margin = 0.18 * max(worst - best, 4)
    limits = [instance.cost_in_units(best - margin), instance.cost_in_units(worst + margin)]
    return style.figure(
        [bars],
        x=f"{capital(instance.cost_name)} of all {every.counts.sum():,} orders",
        y="Orders",
        height=height,
        bargap=0.12,
        xaxis={"range": limits, "fixedrange": True},
        yaxis={"range": [0, 1.6 * counts.max()], "fixedrange": True},
        shapes=[line | {"type": "line"} for line in lines],
        annotations=[label | {"showarrow": False} for label in labels],
    )
