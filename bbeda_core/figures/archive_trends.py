"""Shares that describe the whole archive: turnover, coverage and agreement with a sequence."""

from typing import Any

import numpy as np

from bbeda_core.figures import style
from bbeda_core.search import block_statistics
from bbeda_core.search.compiled import Jobs
from bbeda_core.search.ledger import Ledger

_SHARES = {"range": [0, 1.03], "tickformat": ".0%"}
_MOST_BARS = 250


def turnover_chart(ledger: Ledger) -> style.Figure:
    generations, renewed, covered, ever_covered = block_statistics.turnover(ledger)
    new = _steps(ledger, "New blocks", generations, renewed, style.BLOCK)
    if len(generations) <= _MOST_BARS:
        new = {"type": "bar", "name": "New blocks", "x": generations, "y": renewed}
        new["marker"] = {"color": style.BLOCK, "line": {"width": 0}}
    traces = [
        new,
        _steps(ledger, "Positions covered", generations, covered, style.PRIMARY),
        _steps(ledger, "Ever covered", generations, ever_covered, style.MUTED, "dot"),
    ]
    return _over_time(traces, "Turnover and coverage", "Share")


def coverage_chart(ledger: Ledger) -> style.Figure:
    shares = block_statistics.coverage_by_position(ledger)
    bars = {
        "type": "bar",
        "name": "Covered",
        "x": np.arange(1, len(shares) + 1),
        "y": shares,
        "marker": {"color": style.PRIMARY, "line": {"width": 0}},
        "hovertemplate": "Position %{x}: in a block for %{y:.0%} of the run<extra></extra>",
    }
    return style.figure(
        [bars],
        x="Position",
        y="Share of the run in a block",
        title="Where blocks stand",
        margin={"t": 56},
        bargap=0.15 if len(shares) <= 100 else 0,
        xaxis={"dtick": 1} if len(shares) <= 12 else {},
        yaxis=_SHARES,
    )


def agreement_chart(ledger: Ledger, sequence: Jobs) -> style.Figure:
    generations, places, neighbours = block_statistics.agreement(ledger, sequence)
    chance = np.array([1 / len(sequence)])
    traces = [
        _steps(ledger, "Same position", generations, places, style.DOMINANCE),
        _steps(ledger, "Same next job", generations, neighbours, style.DEPENDENCY, "dash"),
        _steps(ledger, "By chance", generations[:1], chance, style.MUTED, "dot"),
    ]
    return _over_time(traces, "Agreement with the reference", "Share of the archive’s jobs")


def _over_time(traces: list[dict[str, Any]], title: str, y: str) -> style.Figure:
    return style.figure(
        traces, x="Generation", y=y, title=title, legend=True, hovermode="x unified", yaxis=_SHARES
    )


def _steps(
    ledger: Ledger, name: str, generations: Any, shares: Any, colour: str, dash: str = "solid"
) -> dict[str, Any]:
    """Each value holds until the next, and the last one to the end of the run."""
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": np.append(generations, ledger.generations[-1] + 1),
        "y": np.append(shares, shares[-1:]),
        "line": {"color": colour, "width": 2.5, "shape": "hv", "dash": dash},
    }
