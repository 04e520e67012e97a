"""What is recorded about each block of an archive: how it was used, and why it was removed.

BBEDA and grafting both keep these records, for the Blocks page and the block table.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from bbeda_core.jit import Costs, Floats, Ints, Jobs, kernel

FLOATING = -1  # in place of a block's start: the blocks of grafting are tied to no position


class RemovalReason(IntEnum):
    """Why a block left the archive, or a candidate did not get in. Run files hold the numbers."""

    KEPT = 0  # It was not removed.
    OUTSCORED = 1  # The archive was full of better blocks.
    DISPLACED = 2  # A better block has one of its jobs or positions.
    RESIZED = 3  # The block size was changed during the run.
    RULE_CHANGED = 4  # The run went over to grafting, or back.
    SPENT = 5  # Of a floating block: its grafts no longer improved on their parents.
    SPREAD = 6  # Of a floating block: all counted sequences had it.


class Usage(NamedTuple):
    """A block's counts over the sequences built while it was archived, before local search.

    Forbidden sequences, whose cost is infinite, are left out. But a forbidden graft counts for its
    own block, at its parent's cost, since such a block must be spent in the end.
    """

    offered: float  # sequences built
    used: float  # sequences into which it went as a whole
    held: float  # sequences that had it, however its jobs got there
    offered_total: float  # sum of the costs of all those built
    held_total: float  # sum of the costs of those that had it
    won: float = 0  # of a floating block's grafts, those that beat their parent
    saved: float = 0  # by how much they did, in all


class Removal(NamedTuple):
    """The end of a block's time in the archive."""

    generation: int
    reason: RemovalReason
    displaced_by: int  # the id of the block that displaced it; otherwise 0
    usage: Usage


@kernel
def add_usage(
    usage: Floats,
    starts: Ints,
    lengths: Ints,
    jobs: Jobs,
    sequences: Jobs,
    sources: Jobs,
    costs: Costs,
) -> None:
    """Count new ACs into `usage`, which has a row of `Usage` for each block with a position."""
    for block in range(len(usage)):
        start = starts[block]
        for row in range(len(sequences)):
            if costs[row] == np.inf:
                continue
            held = True
            for offset in range(lengths[block]):
                held &= sequences[row, start + offset] == jobs[block, offset]
            usage[block, 0] += 1
            usage[block, 1] += sources[row, start] == block
            usage[block, 2] += held
            usage[block, 3] += costs[row]
            usage[block, 4] += held * costs[row]
