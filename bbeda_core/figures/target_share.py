"""The share of each setting's runs that have reached a target, as the effort grows."""

from collections.abc import Mapping, Sequence

import numpy as np

from bbeda_core.experiments.convergence import Curve, share_reaching
from bbeda_core.figures import style
from bbeda_core.figures.median_convergence import effort_axis, setting_line


def target_share(
    curves: Mapping[str, Sequence[Curve]],
    target: float,
    *,
    x: str = "Chromosomes",
    y: str = "",
    log_x: bool = False,
    height: int = 360,
) -> style.Figure:
    shares = {name: share_reaching(runs, target) for name, runs in curves.items()}
    end = max(efforts[-1] for efforts, _ in shares.values())
    lines = [
        setting_line(index, name, np.append(efforts, end), 100 * np.append(share, share[-1]))
        | {"yhoverformat": ".0f"}
        for index, (name, (efforts, share)) in enumerate(shares.items())
    ]
    return style.figure(
        lines,
        x=x,
        y=y or f"Runs with a gap of at most {target:g}%",
        height=height,
        legend=True,
        hovermode="x unified",
        xaxis=effort_axis(log_x),
        yaxis={"range": [-3, 103], "ticksuffix": "%"},
    )
