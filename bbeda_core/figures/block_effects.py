"""What some blocks did to sequences that lacked them, beside what random blocks did."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bbeda_core.experiments.statistics import interval
from bbeda_core.figures import style
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.effect import Trial


def block_effects(
    block_history: BlockHistory, trials: Mapping[int, Trial], lit: int = -1
) -> style.Figure:
    """`trials` are by row of the ledger. A point's custom data begins with its block's id."""
    rows = sorted(trials)
    ids, born = block_history.blocks.ids[rows], block_history.blocks.born[rows]
    facts = np.column_stack([ids, born])
    own = _means([trials[row].changes for row in rows], "The block", style.BLOCK, facts)
    random = _means(
        [trials[row].random_changes for row in rows], "Random blocks", style.MUTED, facts
    )
    random["marker"]["symbol"] = "diamond-open"
    band = {"type": "rect", "y0": 0, "y1": 1, "yref": "paper", "line": {"color": style.LIT}}
    return style.figure(
        [random, own],
        x="Block, in order of birth",
        y=f"Change in {block_history.result.instance.cost_name}",
        title=style.titled("Effect of a graft", "below 0, the sequences got better"),
        height=360,
        legend=True,
        hovermode="closest",
        shapes=[band | {"x0": k + 0.6, "x1": k + 1.4} for k, row in enumerate(rows) if row == lit],
        xaxis=style.label_axis([str(block) for block in ids]) | {"range": [0.4, len(rows) + 0.6]},
        yaxis={"zeroline": True, "zerolinecolor": style.INK, "rangemode": "tozero"},
    )


def _means(samples: list[Any], name: str, colour: str, facts: Any) -> dict[str, Any]:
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
