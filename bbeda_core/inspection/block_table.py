"""The block table: when each block was mined, why it was removed, and which ACs had it."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from bbeda_core.algorithms.block_records import RemovalReason
from bbeda_core.engine import Result
from bbeda_core.inspection.block_history import NOT_REMOVED, BlockHistory
from bbeda_core.problems.problem import Problem

if TYPE_CHECKING:
    import pandas as pd

REASON_WORDS = {  # the values of the column `fate`, which are public
    RemovalReason.KEPT: "standing",
    RemovalReason.OUTSCORED: "outscored",
    RemovalReason.DISPLACED: "displaced",
    RemovalReason.RESIZED: "resized",
    RemovalReason.RULE_CHANGED: "rule changed",
    RemovalReason.SPENT: "spent",
    RemovalReason.SPREAD: "spread",
}
GAIN_CAVEAT = (
    "A gain is only a correlation: ACs with a block also differ in other ways, and later ACs are "
    "better than earlier ones."
)


def block_table(result: Result) -> "pd.DataFrame":
    """Return a table of every block that a run has had in its archive, in order of birth.

    Args:
        result: A run from `solve` or `load_run`. If it mined no blocks, the table has no rows.
            If its history was thinned, blocks that lived between two kept generations are missing.

    Returns:
        A DataFrame with a row for each block. An AC is an artificial chromosome; for a floating
        block (preset `graft`), the children take the place of ACs. The columns are:

        - block: Its number.
        - jobs, start, size: Its jobs' names, its first position from 1 (missing if it floats),
          and its length.
        - score, dominance, dependency: Its last score, and the two parts of that.
        - born, retired, lifetime: The generation that mined it, the first generation without it,
          and the generations between.
        - fate: "standing" if it is still in the archive. Otherwise why it was removed:
          "outscored", "displaced", "resized", "rule changed", "spent" or "spread".
        - displaced_by: The better block that needed one of its jobs or positions.
        - offered, used: The ACs built while it was archived, and those into which it went whole.
        - acs_with, mean_with: The offered ACs that had it, however it got there, and their mean
          cost before local search.
        - acs_without, mean_without: The same for the other offered ACs.
        - gain, note: `mean_without` less `mean_with`, or why there is nothing to compare.
        - in_best: Whether the best sequence has it.
        - won, saved: For a floating block, its grafts that beat their parent, and by how much.
        - right: Whether it agrees with the known answer. Only puzzles have this column.
    """
    return tabulate(BlockHistory.of(result))


def tabulate(history: BlockHistory) -> "pd.DataFrame":
    """Return the `block_table` of a block history."""
    import pandas as pd  # Slow to import, and a plain run needs none of it.

    blocks, problem, floating = history.blocks, history.problem, history.floating
    offered, used, held, won = (
        history.usage_of(field).astype(np.int64) for field in ("offered", "used", "held", "won")
    )
    with_it, without = history.mean_costs()
    jobs = zip(blocks.jobs.tolist(), blocks.lengths.tolist(), strict=True)
    starts = blocks.starts + 1
    notes = map(_nothing_to_compare, offered.tolist(), held.tolist())
    return pd.DataFrame(
        {
            "block": blocks.ids,
            "jobs": pd.array([join_names(problem, row[:length]) for row, length in jobs], "str"),
            "start": pd.arrays.IntegerArray(starts, floating) if floating.any() else starts,
            "size": blocks.lengths,
            "score": blocks.scores,
            "dominance": blocks.parts[:, 0],
            "dependency": blocks.parts[:, 1],
            "born": blocks.born,
            "retired": pd.arrays.IntegerArray(history.retired, history.retired == NOT_REMOVED),
            "lifetime": history.lifetimes,
            "fate": pd.array([REASON_WORDS[reason] for reason in history.reasons.tolist()], "str"),
            "displaced_by": pd.arrays.IntegerArray(history.displaced_by, history.displaced_by == 0),
            "offered": offered,
            "used": used,
            "acs_with": held,
            "mean_with": with_it,
            "acs_without": offered - held,
            "mean_without": without,
            "gain": without - with_it,
            "in_best": history.in_best,
            "note": pd.array(list(notes), "str"),
            "won": pd.arrays.IntegerArray(won, ~floating),
            "saved": np.where(floating, problem.cost_in_units(history.usage_of("saved")), np.nan),
            **({} if history.in_answer is None else {"right": history.in_answer}),
        }
    )


def join_names(problem: Problem, jobs: Iterable[int]) -> str:
    """Join the jobs' names with arrows: a spreadsheet reads 3-7-12 as a date, 3,700 as a number."""
    return " → ".join(problem.job_names[job] for job in jobs)


def _nothing_to_compare(offered: int, held: int) -> str:
    """Say why the ACs with and without a block cannot be compared; empty if they can."""
    if 0 < held < offered:
        return ""
    cause = "every AC had it" if held else "no AC had it" if offered else "no AC was built"
    return f"nothing to compare: {cause}"
