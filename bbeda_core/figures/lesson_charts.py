"""The charts of the Learn page's first chapter, with type large enough for a projector."""

from collections.abc import Container, Sequence
from typing import Any

import numpy as np

from bbeda_core.algorithms.bbeda.model import Matrices
from bbeda_core.figures import draw, style
from bbeda_core.figures.labels import capital
from bbeda_core.figures.matrix import Kind, matrix
from bbeda_core.lessons.paper import CostDistribution
from bbeda_core.problems.flowshop.instance import Instance

_MOST_BARS = 60


def cost_histogram(
    instance: Instance, distribution: CostDistribution, yours: int, height: int
) -> style.Figure:
    """Draw the costs of all sequences, and mark the optimum and the cost `yours`, in ticks."""
    best, worst = int(distribution.costs[0]), int(distribution.costs[-1])
    step = (worst - best) // _MOST_BARS + 1
    counts = np.bincount((distribution.costs - best) // step, distribution.counts)
    bins = np.arange(len(counts))
    middles = instance.cost_in_units(best + bins * float(step) + (step - 1) / 2)
    colours = [style.SELECTED if b == (yours - best) // step else style.FAINT for b in bins]
    bars = draw.bars(middles, counts, {"color": colours}, hover="%{y:,} orders at %{x}")
    marks = [(best, "Optimum", style.GOOD, "right"), (yours, "Yours", style.SELECTED, "left")]
    lines, labels = [], []
    for ticks, name, colour, anchor in marks:
        x, text = instance.cost_in_units(ticks), f"<b> {name} {instance.format_cost(ticks)} </b>"
        lines.append(draw.vertical_line(x, colour, 2.5))
        font = draw.font(16, colour)
        labels.append(draw.top_label(text, x, font, xanchor=anchor, yanchor="bottom"))
    margin = 0.18 * max(worst - best, 4)
    limits = [instance.cost_in_units(best - margin), instance.cost_in_units(worst + margin)]
    return style.figure(
        [bars | {"name": "Orders"}],
        x=f"{capital(instance.cost_name)} of all {distribution.counts.sum():,} orders",
        y="Orders",
        height=height,
        margin={"t": 24},  # for the labels, which a narrow plot has no room for
        bargap=0.12,
        xaxis={"range": limits, "fixedrange": True},
        yaxis={"range": [0, 1.1 * counts.max()], "fixedrange": True},
        shapes=lines,
        annotations=labels,
    )


MATRIX_KINDS: tuple[Kind, Kind] = ("dominance", "dependency")


def small_matrix(
    instance: Instance, model: Matrices, kind: Kind, *, counts: bool = False, **options: Any
) -> style.Figure:
    """Draw a matrix with large numbers and blank zeros. `options` are those of `matrix`."""
    dominance, dependency = (model.dominance, model.dependency) if counts else model.probabilities()
    values = dominance.T if kind == "dominance" else dependency
    figure = matrix(instance, values, kind, counts=counts, **options)
    figure["data"][0] |= {
        "text": [[f"{round(value, 2):g}" if value else "" for value in row] for row in values],
        "texttemplate": "%{text}",
        "textfont": {"size": 18 if counts else 16},
        "showscale": False,
    }
    for axis in ("xaxis", "yaxis"):
        figure["layout"][axis] |= {"fixedrange": True, "tickfont": {"size": 14}}
    return figure


def roulette_wheel(
    instance: Instance, jobs: Sequence[int], chances: Any, drawn: int, height: int
) -> style.Figure:
    """Draw the roulette wheel as it came to rest, with the drawn job under the pointer."""
    # Starting at the drawn job keeps the pointer on it while the slices change size.
    first = jobs.index(drawn)
    order = [*range(first, len(jobs)), *range(first)]
    labels = style.job_labels(instance)
    shades = style.shades_of(instance)[[jobs[k] for k in order]].tolist()
    pie = {
        "type": "pie",
        "name": "Wheel",
        "labels": [str(jobs[k]) for k in order],
        "values": [float(chances[k]) for k in order],
        "text": [f"{labels[jobs[k]]}<br>{chances[k]:.0%}" for k in order],
        "textinfo": "text",
        "hoverinfo": "text",
        "textposition": "inside",
        "insidetextorientation": "horizontal",
        "textfont": {"size": 19, "color": [style.shade_text_colour(s) for s in shades]},
        "marker": {
            "colors": [style.shade_colour(shade) for shade in shades],
            "line": {"color": style.PAPER, "width": 2},
        },
        "sort": False,
        "direction": "clockwise",
        "rotation": -180 * float(chances[first]),
        "hole": 0.12,
    }
    pointer = draw.top_label("▼", 0.5, {"size": 30}, xref="paper", yanchor="middle", yshift=8)
    return style.figure(
        [pie],
        height=height,
        margin={"t": 26, "b": 4, "l": 0, "r": 0},
        uniformtext={"mode": "hide", "minsize": 13},
        annotations=[pointer],
    )


def slice_bars(
    instance: Instance, jobs: Sequence[int], slices: Any, chosen: int, height: int
) -> style.Figure:
    """Draw each job's weight on the wheel as a stacked bar. `slices` is from `wheel_slices`."""
    labels = style.job_labels(instance)
    parts = {"Dominance": style.DOMINANCE, "Dependency": style.DEPENDENCY, "Floor": style.FAINT}
    y, traces = list(range(len(jobs))), []
    for column, (name, colour) in enumerate(parts.items()):
        marker = {"color": colour, "line": {"color": style.PAPER, "width": 1.5}}
        bars = draw.bars(slices[:, column], y, marker, name=name, hover=f"{name} %{{x:.3f}}")
        traces.append(bars | {"orientation": "h", "width": 0.62, "customdata": list(jobs)})
    weights = slices[:, :3].sum(axis=1)
    traces[-1] |= draw.text_outside([f"{weight:.3f}" for weight in weights], {"size": 16})
    names = [f"<b>▸ {labels[job]}</b>" if job == chosen else labels[job] for job in jobs]
    rows = draw.ticks(y, names, ticklabelstandoff=6, tickfont=draw.font(16, style.INK))
    return style.figure(
        traces,
        x="Weight on the wheel: CP + floor",
        y="Unscheduled job",
        height=height,
        legend={"traceorder": "normal", "itemclick": False, "itemdoubleclick": False},
        barmode="stack",
        hovermode="y",
        xaxis={"range": [0, 1.2 * max(float(weights.max()), 0.6)], "fixedrange": True},
        yaxis=rows | {"range": [max(len(jobs), 4) - 0.5, -0.5], "fixedrange": True},
    )


def tournament_pool(
    instance: Instance,
    costs: Sequence[int],
    is_offspring: Sequence[bool],
    copies: Sequence[int],
    entrants: Container[int],
    most_copies: int,
    height: int,
) -> style.Figure:
    """Draw the pool, best first: a tile for each sequence, and a dot for each copy selected."""
    ranks, traces = range(len(costs)), []
    for name, colour in (("Offspring", style.PRIMARY), ("Parent", style.MUTED)):
        own = [rank for rank in ranks if is_offspring[rank] == (name == "Offspring")]
        x, marker = [rank + 1 for rank in own], {"color": colour, "cornerradius": 5}
        tiles = draw.bars(x, [1] * len(own), marker, name=name, base=-1, width=0.86)
        texts = [instance.format_cost(costs[rank]) for rank in own]
        traces.append(tiles | draw.text_inside(texts, draw.font(17, style.PAPER) | {"weight": 600}))
    rise = min(0.6, 2.1 / most_copies)
    x = [rank + 1 for rank in ranks for _ in range(copies[rank])]
    y = [0.45 + rise * copy for rank in ranks for copy in range(copies[rank])]
    marker = {"size": 17, "color": style.GOOD, "line": {"color": style.PAPER, "width": 1.5}}
    traces.append(draw.dots(x, y, marker, name="Selected copy"))
    drawn = [rank for rank in ranks if rank in entrants]
    return style.figure(
        [trace | {"hoverinfo": "skip"} for trace in traces],
        x=f"The pool by rank, each with its {instance.cost_name}",
        height=height,
        legend=True,
        barmode="overlay",
        xaxis={"range": [0.4, max(len(costs), 12) + 0.6], "fixedrange": True}
        | {"tickvals": [rank + 1 for rank in ranks], "showgrid": False},
        yaxis={"range": [-1.2, 2.5], "visible": False, "fixedrange": True},
        shapes=[
            draw.rectangle(k + 0.5, k + 1.5, -1.1, 0.1, color=style.SELECTED, width=3)
            for k in drawn
        ],
    )
