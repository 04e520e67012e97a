"""Shares of the whole archive: turnover, coverage, and agreement with what is known."""

from typing import Any

import numpy as np

from bbeda_core.algorithms.graft.edges import Topology
from bbeda_core.figures import style
from bbeda_core.figures.labels import capital
from bbeda_core.inspection import block_statistics
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.structure import Structure, discovery
from bbeda_core.jit import Jobs

_SHARES = {"range": [0, 1.03], "tickformat": ".0%"}
_MOST_BARS = 250
_MOST_STEPS = 100


def turnover_chart(block_history: BlockHistory) -> style.Figure:
    generations, renewed, covered, ever_covered = block_statistics.turnover(block_history)
    new = _steps(block_history, "New blocks", generations, renewed, style.BLOCK)
    if len(generations) <= _MOST_BARS:
        new = {"type": "bar", "name": "New blocks", "x": generations, "y": renewed}
        new["marker"] = {"color": style.BLOCK, "line": {"width": 0}}
    what = (
        capital(block_history.result.instance.items)
        if block_history.floating.any()
        else "Positions"
    )
    traces = [
        new,
        _steps(block_history, f"{what} covered", generations, covered, style.PRIMARY),
        _steps(block_history, "Ever covered", generations, ever_covered, style.MUTED, "dot"),
    ]
    return _over_time(traces, "Turnover and coverage", "Share")


def coverage_chart(block_history: BlockHistory) -> style.Figure:
    shares = block_statistics.coverage_by_position(block_history)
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


def agreement_chart(block_history: BlockHistory, sequence: Jobs) -> style.Figure:
    generations, places, neighbours = block_statistics.agreement(block_history, sequence)
    problem = block_history.result.instance
    closed, reversible = Topology.of(problem)
    chance = np.array([(1 + reversible) / max(problem.jobs - closed, 1)]).clip(0, 1)
    traces = [
        *[_steps(block_history, "Same position", generations, places, style.DOMINANCE)]
        * (not block_history.floating.all()),
        _steps(
            block_history,
            f"Same next {problem.item}",
            generations,
            neighbours,
            style.DEPENDENCY,
            "dash",
        ),
        _steps(block_history, "By chance", generations[:1], chance, style.MUTED, "dot"),
    ]
    return _over_time(traces, "Agreement with the reference", "Share of the archive")


def discovery_chart(block_history: BlockHistory, structure: Structure) -> style.Figure:
    generations, archive, best, reached, chance = discovery(block_history, structure)
    items = capital(block_history.result.instance.items)
    traces = [
        _steps(block_history, "Archive", generations, archive, style.BLOCK),
        _steps(block_history, "Best", generations, best, style.PRIMARY),
        _steps(block_history, f"{items} reached", generations, reached, style.DEPENDENCY),
        _steps(block_history, "By chance", generations[:1], np.array([chance]), style.MUTED, "dot"),
    ]
    traces[2]["line"]["width"] = 1.2
    where = (
        "of an optimal sequence" if structure.groups is None else f"within {structure.name.lower()}"
    )
    return _over_time(traces, f"Links {where}", "Share")


def _over_time(traces: list[dict[str, Any]], title: str, y: str) -> style.Figure:
    return style.figure(
        traces, x="Generation", y=y, title=title, legend=True, hovermode="x unified", yaxis=_SHARES
    )


def _steps(
    block_history: BlockHistory,
    name: str,
    generations: Any,
    shares: Any,
    colour: str,
    dash: str = "solid",
) -> dict[str, Any]:
    """Each value holds until the next, or the end of the run. Very many are pooled into means."""
    if len(generations) > _MOST_BARS:
        firsts = block_statistics.evenly(len(generations) + 1, _MOST_STEPS + 1)[:-1]
        known = np.add.reduceat(~np.isnan(shares), firsts, dtype=float)
        totals = np.add.reduceat(np.nan_to_num(shares), firsts)
        generations, shares = generations[firsts], totals / np.where(known, known, np.nan)
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": np.append(generations, block_history.generations[-1] + 1),
        "y": np.append(shares, shares[-1:]),
        "line": {"color": colour, "width": 2.5, "shape": "hv", "dash": dash},
    }
