"""Charts of the whole archive: turnover, coverage, and agreement with what is known."""

import numpy as np

from bbeda_core.figures import draw, style
from bbeda_core.figures.labels import capital
from bbeda_core.inspection import block_statistics
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.structure import Structure, known_edges
from bbeda_core.jit import Floats, Ints, Jobs

_SHARES = {"range": [0, 1.03], "tickformat": ".0%"}
_MOST_BARS = 250
_MOST_STEPS = 100


def turnover_chart(history: BlockHistory) -> style.Figure:
    """Draw, for each mining, the share of the archive that is new and the share that it covers."""
    generations, renewed, covered, ever_covered = block_statistics.turnover(history)
    new = _steps(history, "New blocks", generations, renewed, style.BLOCK)
    if len(generations) <= _MOST_BARS:
        new = draw.bars(generations, renewed, draw.fill(style.BLOCK), name="New blocks")
    what = capital(history.problem.items) if history.floating.any() else "Positions"
    traces = [
        new,
        _steps(history, f"{what} covered", generations, covered, style.PRIMARY),
        _steps(history, "Ever covered", generations, ever_covered, style.MUTED, "dot"),
    ]
    return _over_time(traces, "Turnover and coverage", "Share")


def coverage_chart(history: BlockHistory) -> style.Figure:
    """Draw the share of the run for which a block covered each position."""
    shares = block_statistics.coverage_by_position(history)
    positions = np.arange(1, len(shares) + 1)
    hover = "Position %{x}: in a block for %{y:.0%} of the run"
    return style.figure(
        [draw.bars(positions, shares, draw.fill(style.PRIMARY), name="Covered", hover=hover)],
        x="Position",
        y="Share of the run in a block",
        title="Coverage by position",
        margin={"t": 56},
        bargap=0.15 if len(shares) <= 100 else 0,
        xaxis=draw.unit_ticks(len(shares) <= 12),
        yaxis=_SHARES,
    )


def agreement_chart(history: BlockHistory, sequence: Jobs) -> style.Figure:
    """Draw the shares of the archive's positions and edges that the sequence has too."""
    generations, positions, edges = block_statistics.agreement(history, sequence)
    problem = history.problem
    chance = np.array([(1 + problem.reversible) / max(problem.jobs - problem.closed, 1)]).clip(0, 1)
    traces = [
        _steps(history, f"Same next {problem.item}", generations, edges, style.DEPENDENCY, "dash"),
        _steps(history, "By chance", generations[:1], chance, style.MUTED, "dot"),
    ]
    if not history.floating.all():
        traces.insert(0, _steps(history, "Same position", generations, positions, style.DOMINANCE))
    return _over_time(traces, "Agreement with the reference", "Share of the archive")


def known_edges_chart(history: BlockHistory, structure: Structure) -> style.Figure:
    """Draw the shares of the archive's and the best sequence's edges that are known ones."""
    generations, archive, best, covered, chance = known_edges(history, structure)
    items = capital(history.problem.items)
    traces = [
        _steps(history, "Archive", generations, archive, style.BLOCK),
        _steps(history, "Best", generations, best, style.PRIMARY),
        _steps(history, f"{items} covered", generations, covered, style.DEPENDENCY),
        _steps(history, "By chance", generations[:1], np.array([chance]), style.MUTED, "dot"),
    ]
    traces[2]["line"]["width"] = 1.2
    within = f"Edges within {structure.name.lower()}"
    title = "Edges of an optimal sequence" if structure.groups is None else within
    return _over_time(traces, title, "Share")


def _over_time(traces: list[draw.Part], title: str, y: str) -> style.Figure:
    return style.figure(
        traces, x="Generation", y=y, title=title, legend=True, hovermode="x unified", yaxis=_SHARES
    )


def _steps(
    history: BlockHistory, name: str, x: Ints, shares: Floats, colour: str, dash: str = "solid"
) -> draw.Part:
    """Return a step line that goes on to the end of the run. Very many steps are averaged."""
    if len(x) > _MOST_BARS:
        firsts = block_statistics.evenly_spaced(len(x) + 1, _MOST_STEPS + 1)[:-1]
        known = np.add.reduceat(~np.isnan(shares), firsts, dtype=float)
        totals = np.add.reduceat(np.nan_to_num(shares), firsts)
        x, shares = x[firsts], totals / np.where(known, known, np.nan)
    x, shares = np.append(x, history.latest.generation + 1), np.append(shares, shares[-1:])
    return draw.line(x, shares, colour, 2.5, dash, steps=True, name=name)
