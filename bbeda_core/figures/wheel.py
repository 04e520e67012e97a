"""One roulette wheel, and the combined probabilities that its slices come from."""

from collections.abc import Sequence
from typing import Any

from bbeda_core.figures import style
from bbeda_core.problems.flowshop.instance import Instance


def wheel(
    instance: Instance, jobs: Sequence[int], chances: Any, drawn: int, height: int
) -> style.Figure:
    """The wheel as it came to rest, with the drawn job under the pointer."""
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
    pointer = {"x": 0.5, "y": 1, "xref": "paper", "yref": "paper", "showarrow": False}
    pointer |= {"text": "▼", "yanchor": "middle", "yshift": 8, "font": {"size": 30}}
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
    """`slices` has a row per job, as `wheel_slices` gives it."""
    labels = style.job_labels(instance)
    parts = {"Dominance": style.DOMINANCE, "Dependency": style.DEPENDENCY, "Floor": style.FAINT}
    traces: list[dict[str, Any]] = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "x": slices[:, column],
            "y": list(range(len(jobs))),
            "width": 0.62,
            "customdata": list(jobs),
            "marker": {"color": colour, "line": {"color": style.PAPER, "width": 1.5}},
            "hovertemplate": f"{name} %{{x:.3f}}<extra></extra>",
        }
        for column, (name, colour) in enumerate(parts.items())
    ]
    weights = slices[:, :3].sum(axis=1)
    traces[-1] |= {
        "text": [f"{weight:.3f}" for weight in weights],
        "textposition": "outside",
        "textfont": {"size": 16},
        "constraintext": "none",
        "cliponaxis": False,
    }
    names = [f"<b>▸ {labels[job]}</b>" if job == chosen else labels[job] for job in jobs]
    rows = {"tickvals": list(range(len(jobs))), "ticktext": names, "ticklabelstandoff": 6}
    rows |= {"range": [max(len(jobs), 4) - 0.5, -0.5], "tickfont": {"size": 16, "color": style.INK}}
    figure = style.figure(
        traces,
        x="Weight on the wheel: CP + floor",
        y="Unscheduled job",
        height=height,
        legend=True,
        barmode="stack",
        hovermode="y",
        xaxis={"range": [0, 1.2 * max(float(weights.max()), 0.6)], "fixedrange": True},
        yaxis=rows | {"fixedrange": True},
    )
    figure["layout"]["legend"] = {
        "traceorder": "normal",
        "itemclick": False,
        "itemdoubleclick": False,
    }
    return figure
