"""The pool from best to worst, and the places that each sequence has won."""

from collections.abc import Container, Sequence
from typing import Any

from bbeda_core.figures import style
from bbeda_core.problems.flowshop.instance import Instance


def tournament(
    instance: Instance,
    costs: Sequence[int],
    is_offspring: Sequence[bool],
    places: Sequence[int],
    entrants: Container[int],
    most_places: int,
    height: int,
) -> style.Figure:
    """A tile for each distinct sequence, and on it a token for each place that it has won."""
    ranks = range(len(costs))
    traces = []
    for name, colour, wanted in (
        ("Offspring", style.PRIMARY, True),
        ("Parent", style.MUTED, False),
    ):
        own = [rank for rank in ranks if is_offspring[rank] == wanted]
        traces.append(
            {
                "type": "bar",
                "name": name,
                "x": [rank + 1 for rank in own],
                "y": [1] * len(own),
                "base": -1,
                "width": 0.86,
                "marker": {"color": colour, "cornerradius": 5},
                "text": [instance.format_cost(costs[rank]) for rank in own],
                "textposition": "inside",
                "insidetextanchor": "middle",
                "textangle": 0,
                "textfont": {"color": style.PAPER, "size": 17, "weight": 600},
                "hoverinfo": "skip",
            }
        )
    tokens = [(rank + 1, place) for rank in ranks for place in range(places[rank])]
    rise = min(0.6, 2.1 / most_places)
    stacks: dict[str, Any] = {
        "type": "scatter",
        "mode": "markers",
        "name": "Place won",
        "x": [rank for rank, _ in tokens],
        "y": [0.45 + rise * place for _, place in tokens],
        "marker": {"size": 17, "color": style.GOOD, "line": {"color": style.PAPER, "width": 1.5}},
        "hoverinfo": "skip",
    }
    ring = {"type": "rect", "y0": -1.1, "y1": 0.1, "line": {"color": style.LIT, "width": 3}}
    return style.figure(
        [*traces, stacks],
        x=f"The pool by rank, each with its {instance.cost_name}",
        height=height,
        legend=True,
        barmode="overlay",
        xaxis={"range": [0.4, max(len(costs), 12) + 0.6], "fixedrange": True}
        | {"tickvals": [rank + 1 for rank in ranks], "showgrid": False},
        yaxis={"range": [-1.2, 2.5], "visible": False, "fixedrange": True},
        shapes=[ring | {"x0": rank + 0.5, "x1": rank + 1.5} for rank in ranks if rank in entrants],
    )
