"""Blocks, and the archive that holds the best of them from one mining to the next."""

from typing import NamedTuple

import numpy as np

from bbeda_core.algorithms.bbeda.roulette import NO_JOB
from bbeda_core.algorithms.block_records import Removal, RemovalReason, Usage, add_usage
from bbeda_core.engine import Frame
from bbeda_core.jit import Costs, Floats, Ints, Jobs

ARCHIVE = "\0archive"  # the key of the `ArchiveState` in a frame, as `model.COUNTS`
_REASONS = tuple(RemovalReason)  # by number; quicker than calling the enum
_BLOCK_OVERHEAD = 500  # bytes for a block's columns and its removal


class Blocks(NamedTuple):
    """Blocks as columns: entry k of each array belongs to block k.

    A block is a few jobs in a fixed order, at consecutive positions from its start.
    """

    ids: Ints  # from 1, in order of birth; 0 for a candidate that never entered the archive
    born: Ints  # the generation in which it was mined
    starts: Ints  # the position of its first job
    lengths: Ints
    jobs: Jobs  # [block, offset], NO_JOB past the block's length
    parts: Floats  # [block]: the score's dominance part and its dependency part

    @classmethod
    def blank(cls, count: int = 0, width: int = 0) -> "Blocks":
        """Return `count` empty blocks with room for `width` jobs each."""
        ids, born, starts, lengths = np.zeros((4, count), np.int64)
        jobs = np.full((count, width), NO_JOB, np.int16)
        return cls(ids, born, starts, lengths, jobs, np.zeros((count, 2)))

    @property
    def scores(self) -> Floats:
        return self.parts[:, 0] + self.parts[:, 1]

    def jobs_of(self, block: int) -> Jobs:
        return self.jobs[block, : self.lengths[block]]

    def pick(self, blocks: Ints) -> "Blocks":
        """Return the blocks at these indices."""
        return Blocks._make(column[blocks] for column in self)


class ArchiveUpdate(NamedTuple):
    """The outcome of one mining: which blocks competed, and which form the new archive."""

    candidates: Blocks  # first the blocks that were archived, then the new ones
    archived: int  # how many of the candidates were in the archive before
    reasons: Ints  # [candidate]: its `RemovalReason`
    displaced_by: Ints  # [candidate]: the candidate that displaced it, or -1
    winners: Ints  # the candidates in the new archive, best first


class ArchiveState(NamedTuple):
    """The archive at one moment, as a frame of the history holds it."""

    blocks: Blocks  # best first, as scored at the last mining
    usage: Floats  # a row per block: its `Usage` since its birth

    def member_ids(self) -> list[int]:
        return self.blocks.ids.tolist()

    def added_bytes(self, previous: "ArchiveState | None", generations: int) -> int:
        if previous and previous.blocks is self.blocks:
            return self.usage.nbytes
        return self.usage.nbytes + _BLOCK_OVERHEAD * len(self.blocks.ids) + self.blocks.jobs.nbytes


_EMPTY = ArchiveState(Blocks.blank(), np.zeros((0, len(Usage._fields))))


def archive_of(frame: Frame) -> ArchiveState:
    """Return a frame's archive; an empty one if the algorithm has none."""
    return frame.state.get(ARCHIVE, _EMPTY)


class Archive:
    """The archive of a run. Its arrays are replaced and never changed, as frames share them."""

    def __init__(self) -> None:
        self.blocks, self.usage = _EMPTY
        self.next_id = 1

    def apply(self, update: ArchiveUpdate, generation: int) -> dict[int, Removal]:
        """Replace the blocks with the update's winners. Return the removals, by block id."""
        candidates, archived, reasons, displaced_by, winners = update
        ids = [*candidates.ids.tolist(), 0]  # The last is for a `displaced_by` of -1.
        old = zip(ids, reasons.tolist(), displaced_by.tolist(), self.usage.tolist(), strict=False)
        removals = {
            block: Removal(generation, _REASONS[reason], ids[by], Usage(*usage))
            for block, reason, by, usage in old
            if reason
        }
        usage = np.zeros((len(reasons), len(Usage._fields)))
        usage[:archived] = self.usage
        self.blocks, self.usage = candidates.pick(winners), usage[winners]
        self.next_id += int(np.count_nonzero(winners >= archived))
        return removals

    def clear(self, generation: int, reason: RemovalReason) -> dict[int, Removal]:
        """Remove all blocks for that reason. Return the removals, by block id."""
        if not (count := len(self.blocks.ids)):
            return {}
        reasons, nobody = np.full(count, reason), np.full(count, -1)
        update = ArchiveUpdate(self.blocks, count, reasons, nobody, nobody[:0])
        return self.apply(update, generation)

    def count_usage(self, sequences: Jobs, sources: Jobs, costs: Costs) -> None:
        """Count new ACs into each block's usage. The arguments are those of an `Assembly`."""
        self.usage, blocks = self.usage.copy(), self.blocks
        add_usage(self.usage, blocks.starts, blocks.lengths, blocks.jobs, sequences, sources, costs)
