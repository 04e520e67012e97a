"""A row for each block: where it came from, how it ended, and which ACs had it."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from bbeda_core.algorithms.block_records import RemovalReason
from bbeda_core.engine.result import Result
from bbeda_core.inspection.block_history import NOT_REMOVED, BlockHistory
from bbeda_core.problems.problem import Problem

if TYPE_CHECKING:
    import pandas as pd

FATES = {
    RemovalReason.KEPT: "standing",
    RemovalReason.OUTSCORED: "outscored",
    RemovalReason.DISPLACED: "displaced",
    RemovalReason.RESIZED: "resized",
    RemovalReason.RULE_CHANGED: "rule changed",
    RemovalReason.SPENT: "spent",
    RemovalReason.SPREAD: "spread",
}
GAIN_CAVEAT = (
    "A gain is company, not cause: ACs with a block also differ in other ways, and in a long "
    "life, late ACs are better than early ones."
)


def block_table(result: Result) -> "pd.DataFrame":
    """Every block of the run so far, in order of birth. Positions count from 1.

    `offered` ACs were built while a block stood in the archive, and `used` it as a whole.
    `acs_with` had its jobs in its place, however they got there. `gain` is `mean_without` less
    `mean_with`; where one of those has no AC it is missing, and `note` says why.

    A floating block has no `start`, and its ACs are the children. It was `used` in so many grafts,
    of which `won` beat their parent, by `saved` in all; other blocks have neither.
    """
    return tabulate(BlockHistory.of(result))


def tabulate(block_history: BlockHistory) -> "pd.DataFrame":
    import pandas as pd  # Slow to import, and a plain run needs none of it.

    blocks, instance = block_history.blocks, block_history.result.instance
    offered, used, held = (
        block_history.counted(name).astype(np.int64) for name in ("offered", "used", "held")
    )
    with_it, without = block_history.mean_costs()
    jobs = zip(blocks.jobs.tolist(), blocks.lengths.tolist(), strict=True)
    floating, starts = block_history.floating, blocks.starts + 1
    won, saved = (
        block_history.counted("won"),
        instance.cost_in_units(block_history.counted("saved")),
    )
    notes = map(_nothing_to_compare, offered.tolist(), held.tolist())
    return pd.DataFrame(
        {
            "block": blocks.ids,
            "jobs": pd.array([named(instance, row[:length]) for row, length in jobs], "str"),
            "start": pd.arrays.IntegerArray(starts, floating) if floating.any() else starts,
            "size": blocks.lengths,
            "score": blocks.scores,
            "dominance": blocks.parts[:, 0],
            "dependency": blocks.parts[:, 1],
            "born": blocks.born,
            "retired": pd.arrays.IntegerArray(
                block_history.retired, block_history.retired == NOT_REMOVED
            ),
            "lifetime": block_history.lifetimes,
            "fate": pd.array([FATES[reason] for reason in block_history.reasons.tolist()], "str"),
            "displaced_by": pd.arrays.IntegerArray(
                block_history.displaced_by, block_history.displaced_by == 0
            ),
            "offered": offered,
            "used": used,
            "acs_with": held,
            "mean_with": with_it,
            "acs_without": offered - held,
            "mean_without": without,
            "gain": without - with_it,
            "in_best": block_history.held_by(block_history.frames[-1].sequence),
            "note": pd.array(list(notes), "str"),
            "won": pd.arrays.IntegerArray(won.astype(np.int64), ~floating),
            "saved": np.where(floating, saved, np.nan),
        }
    )


def named(instance: Problem, jobs: Iterable[int]) -> str:
    """Arrows, because a spreadsheet reads 3-7-12 as a date and 3,700 as a number."""
    return " → ".join(instance.job_names[job] for job in jobs)


def _nothing_to_compare(offered: int, held: int) -> str:
    """Why the ACs with and without a block cannot be compared; empty if they can."""
    if 0 < held < offered:
        return ""
    cause = "every AC had it" if held else "no AC had it" if offered else "no AC was built"
    return f"nothing to compare: {cause}"
