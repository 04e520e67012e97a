"""Charts of individual blocks: their score over time, their effect, and their recurrence."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from bbeda_core.experiments.statistics import interval
from bbeda_core.figures import style
from bbeda_core.inspection import block_statistics
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.block_statistics import Pattern, Recurrence
from bbeda_core.inspection.effect import BlockEffect
from bbeda_core.jit import Floats, Ints
from bbeda_core.problems.problem import Problem

MOST_RECURRING = 15
_MOST_JOBS_NAMED = 5


def block_life(history: BlockHistory, row: int, height: int = 280) -> style.Figure:
    """Draw a block's score while it was archived, above the share of the elite that had it."""
    end = int(history.blocks.born[row] + history.lifetimes[row])
    scored, parts = block_statistics.scores_over_time(history, row)
    steps, parts = np.append(scored, end), np.vstack([parts, parts[-1]])
    generations, shares = block_statistics.elite_support(history, row)
    support = {
        "type": "scatter",
        "mode": "lines" if len(generations) > 1 else "markers",
        "name": "Share of the elite that has it",
        "showlegend": False,
        "x": generations,
        "y": shares,
        "line": {"color": style.MUTED, "width": 1.5},
        "fill": "tozeroy",
        "fillcolor": style.GRID,
        "hovertemplate": "%{y:.0%}",
    }
    floating = bool(history.floating[row])  # Then only its edges count.
    top = int(history.blocks.lengths[row]) - floating  # Each job or edge adds at most 1.
    dominance = [] if floating else [_score_part("Dominance", steps, parts[:, 0], style.DOMINANCE)]
    figure = style.figure(
        [*dominance, _score_part("Dependency", steps, parts[:, 1], style.DEPENDENCY), support],
        x="Generation",
        y="In the elite",
        height=height,
        legend=True,
        margin={"t": 48},
        hovermode="x unified",
        hoversubplots="axis",
        xaxis={"range": list(block_statistics.life_window(history, row)), "showgrid": False},
        yaxis={"domain": [0, 0.36], "range": [0, 1.04], "tickvals": [0, 1], "tickformat": ".0%"},
        yaxis2={"domain": [0.45, 1], "range": [0, top], "nticks": 5, "title": {"text": "Score"}},
    )
    figure["layout"]["legend"] = {"traceorder": "normal"}
    return figure


def _score_part(name: str, generations: Ints, values: Floats, colour: str) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "yaxis": "y2",
        "stackgroup": "score",
        "x": generations,
        "y": values,
        "line": {"color": colour, "width": 0, "shape": "hv"},
        "fillcolor": colour,
        "hovertemplate": "%{y:.2f}",
    }


def block_effects(
    history: BlockHistory, effects: Mapping[int, BlockEffect], selected: int = -1
) -> style.Figure:
    """Draw the mean effect of some blocks, by row of `history`, beside that of random blocks.

    A point's custom data begins with its block's id.
    """
    rows = sorted(effects)
    ids = history.blocks.ids[rows]
    facts = np.column_stack([ids, history.blocks.born[rows]])
    own = _means([effects[k].changes for k in rows], "The block", style.BLOCK, facts)
    random = _means([effects[k].random_changes for k in rows], "Random blocks", style.MUTED, facts)
    random["marker"]["symbol"] = "diamond-open"
    box = {"type": "rect", "y0": 0, "y1": 1, "yref": "paper", "line": {"color": style.LIT}}
    boxes = [box | {"x0": k + 0.6, "x1": k + 1.4} for k, row in enumerate(rows) if row == selected]
    return style.figure(
        [random, own],
        x="Block, in order of birth",
        y=f"Change in {history.problem.cost_name}",
        title=style.titled("Effect of inserting a block", "below 0 is better"),
        height=360,
        legend=True,
        hovermode="closest",
        shapes=boxes,
        xaxis=style.label_axis([str(block) for block in ids]) | {"range": [0.4, len(rows) + 0.6]},
        yaxis={"zeroline": True, "zerolinecolor": style.INK, "rangemode": "tozero"},
    )


def _means(samples: list[Floats], name: str, colour: str, facts: Ints) -> dict[str, Any]:
    means, _, highs, _ = np.array([interval(sample) for sample in samples]).T
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": np.arange(1, len(means) + 1),
        "y": means,
        "error_y": {"array": highs - means, "color": colour, "thickness": 1.5, "width": 0},
        "marker": {"color": colour, "size": 9},
        "customdata": facts,
        "hovertemplate": "<b>Block %{customdata[0]}</b>, from generation %{customdata[1]}"
        f"<br>{name}: %{{y:+.4~r}}<extra></extra>",
    }


def recurring_blocks(problem: Problem, found: Recurrence, seeds: Sequence[int]) -> style.Figure:
    """Draw a heatmap with a row for each block that several seeds found, and a column per seed."""
    shares, names = found.shares[:MOST_RECURRING], style.job_labels(problem)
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
