"""A row for each block: where it came from, how it ended, and which ACs had it."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from bbeda_core.inspection.ledger import STANDING, Ledger
from bbeda_core.problem.problem import Problem
from bbeda_core.search.bbeda.blocks import Fate
from bbeda_core.search.result import Result

if TYPE_CHECKING:
    import pandas as pd

FATES = {
    Fate.KEPT: "standing",
    Fate.OUTSCORED: "outscored",
    Fate.DISPLACED: "displaced",
    Fate.RESIZED: "resized",
    Fate.RULE_CHANGED: "rule changed",
    Fate.SPENT: "spent",
    Fate.SPREAD: "spread",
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
    return tabulate(Ledger.of(result))


def tabulate(ledger: Ledger) -> "pd.DataFrame":
    import pandas as pd  # Slow to import, and a plain run needs none of it.

    blocks, instance = ledger.blocks, ledger.result.instance
    offered, used, held = (
        ledger.counted(name).astype(np.int64) for name in ("offered", "used", "held")
    )
    with_it, without = ledger.mean_costs()
    jobs = zip(blocks.jobs.tolist(), blocks.lengths.tolist(), strict=True)
    floating, starts = ledger.floating, blocks.starts + 1
    won, saved = ledger.counted("won"), instance.cost_in_units(ledger.counted("saved"))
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
            "retired": pd.arrays.IntegerArray(ledger.retired, ledger.retired == STANDING),
            "lifetime": ledger.lifetimes,
            "fate": pd.array([FATES[fate] for fate in ledger.fates.tolist()], "str"),
            "displaced_by": pd.arrays.IntegerArray(ledger.rivals, ledger.rivals == 0),
            "offered": offered,
            "used": used,
            "acs_with": held,
            "mean_with": with_it,
            "acs_without": offered - held,
            "mean_without": without,
            "gain": without - with_it,
            "in_best": ledger.held_by(ledger.frames[-1].sequence),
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
