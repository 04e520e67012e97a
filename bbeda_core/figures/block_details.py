"""Charts of individual blocks: their score over time, their effect, and their recurrence."""

from collections.abc import Mapping, Sequence

import numpy as np

from bbeda_core.experiments.statistics import interval
from bbeda_core.figures import draw, style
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
    support = draw.line(generations, shares, style.MUTED, 1.5, fill="tozeroy", fillcolor=style.GRID)
    support |= {"name": "Share of the elite that has it", "showlegend": False}
    support |= {"mode": "lines" if len(generations) > 1 else "markers", "hovertemplate": "%{y:.0%}"}
    floating = bool(history.floating[row])  # Then only its edges count.
    top = int(history.blocks.lengths[row]) - floating  # Each job or edge adds at most 1.
    dominance = [] if floating else [_score_part("Dominance", steps, parts[:, 0], style.DOMINANCE)]
    return style.figure(
        [*dominance, _score_part("Dependency", steps, parts[:, 1], style.DEPENDENCY), support],
        x="Generation",
        y="In the elite",
        height=height,
        legend={"traceorder": "normal"},
        margin={"t": 48},
        hovermode="x unified",
        hoversubplots="axis",
        xaxis={"range": list(block_statistics.life_window(history, row)), "showgrid": False},
        yaxis={"domain": [0, 0.36], "range": [0, 1.04], "tickvals": [0, 1], "tickformat": ".0%"},
        yaxis2={"domain": [0.45, 1], "range": [0, top], "nticks": 5, "title": {"text": "Score"}},
    )


def _score_part(name: str, generations: Ints, values: Floats, colour: str) -> draw.Part:
    area = draw.line(generations, values, colour, 0, steps=True, name=name, fillcolor=colour)
    return area | {"yaxis": "y2", "stackgroup": "score", "hovertemplate": "%{y:.2f}"}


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
    places = [k for k, row in enumerate(rows) if row == selected]
    boxes = [draw.rectangle(k + 0.6, k + 1.4, 0, 1, color=style.SELECTED) for k in places]
    return style.figure(
        [random, own],
        x="Block, in order of birth",
        y=f"Change in {history.problem.cost_name}",
        title=style.titled("Effect of inserting a block", "below 0 is better"),
        height=360,
        legend=True,
        hovermode="closest",
        shapes=[box | {"yref": "paper"} for box in boxes],
        xaxis=draw.label_axis([str(block) for block in ids], range=[0.4, len(rows) + 0.6]),
        yaxis={"zeroline": True, "zerolinecolor": style.INK, "rangemode": "tozero"},
    )


def _means(samples: list[Floats], name: str, colour: str, facts: Ints) -> draw.Part:
    means, _, highs, _ = np.array([interval(sample) for sample in samples]).T
    x, marker = np.arange(1, len(means) + 1), {"color": colour, "size": 9}
    whiskers = {"array": highs - means, "color": colour, "thickness": 1.5, "width": 0}
    hover = "<b>Block %{customdata[0]}</b>, from generation %{customdata[1]}"
    hover += f"<br>{name}: %{{y:+.4~r}}"
    return draw.dots(x, means, marker, name=name, error_y=whiskers, customdata=facts, hover=hover)


def recurring_blocks(problem: Problem, found: Recurrence, seeds: Sequence[int]) -> style.Figure:
    """Draw a heatmap with a row for each block that several seeds found, and a column per seed."""
    shares, names = found.shares[:MOST_RECURRING], style.job_labels(problem)
    labels = [
        f"{_label(pattern, names)}  <b>{np.count_nonzero(row)}/{len(seeds)}</b>"
        for pattern, row in zip(found.patterns, shares, strict=False)
    ]
    title = {"text": "Share of the run", "side": "right", "font": {"size": 14}}
    cells = draw.trace("heatmap", "In the archive for %{z:.1%} of the run", hoverongaps=False)
    cells |= {"x0": 1, "y0": 1, "xgap": 3, "ygap": 3}
    cells |= {
        "z": np.where(shares > 0, shares, np.nan).astype(np.float32),
        "zmin": 0,
        "zmax": min(1.0, 2 * float(shares.max())),
        "colorscale": [[0, "<blue-mid>"], style.HEAT[-1]],
        "colorbar": draw.colour_bar(10, tickformat=".0%", title=title),
    }
    return style.figure(
        [cells],
        x="Seed",
        y="Block, and seeds that had it",
        margin={"t": 30},
        height=max(260, 80 + 27 * len(labels)),
        plot_bgcolor="<empty>",
        xaxis=draw.label_axis([str(seed) for seed in seeds]),
        yaxis=draw.label_axis(labels, range=[len(labels) + 0.5, 0.5]),
    )


def _label(pattern: Pattern, names: list[str]) -> str:
    jobs = [names[job] for job in pattern.jobs]
    if len(jobs) > _MOST_JOBS_NAMED:
        jobs = [*jobs[: _MOST_JOBS_NAMED - 2], "…", jobs[-1]]
    return " → ".join(jobs) + ("" if pattern.start is None else f" at {pattern.start + 1}")
