"""The blocks that several seeds found, a row each, with a column for each seed."""

from collections.abc import Sequence

import numpy as np

from bbeda_core.figures import style
from bbeda_core.inspection.recurrence import Pattern, Recurrence
from bbeda_core.problems.problem import Problem

MOST_ROWS = 15
_MOST_JOBS_NAMED = 5


def recurring_blocks(instance: Problem, found: Recurrence, seeds: Sequence[int]) -> style.Figure:
    shares, names = found.shares[:MOST_ROWS], style.job_labels(instance)
    labels = [
        f"{_label(pattern, names)}  <b>{np.count_nonzero(row)}/{len(seeds)}</b>"
        for pattern, row in zip(found.patterns, shares, strict=False)
    ]
    cells = {
        "type": "heatmap",
        "x0": 1,
        "y0": 1,
        "z": np.where(shares > 0, shares, np.nan).astype(np.float32),
        "zmin": 0,
        "zmax": min(1.0, 2 * float(shares.max())),
        "xgap": 3,
        "ygap": 3,
        "colorscale": [[0, "<blue-mid>"], style.HEAT[-1]],
        "colorbar": {"thickness": 10, "outlinewidth": 0, "tickformat": ".0%"}
        | {"title": {"text": "Share of the run", "side": "right", "font": {"size": 14}}},
        "hoverongaps": False,
        "hovertemplate": "In the archive for %{z:.1%} of the run<extra></extra>",
    }
    return style.figure(
        [cells],
        x="Seed",
        y="Block, and seeds that had it",
        margin={"t": 30},
        height=max(260, 80 + 27 * len(labels)),
        plot_bgcolor="<empty>",
        xaxis=style.label_axis([str(seed) for seed in seeds]),
        yaxis=style.label_axis(labels) | {"range": [len(labels) + 0.5, 0.5]},
    )


def _label(pattern: Pattern, names: list[str]) -> str:
    jobs = [names[job] for job in pattern.jobs]
    if len(jobs) > _MOST_JOBS_NAMED:
        jobs = [*jobs[: _MOST_JOBS_NAMED - 2], "…", jobs[-1]]
    return " → ".join(jobs) + ("" if pattern.start is None else f" at {pattern.start + 1}")
