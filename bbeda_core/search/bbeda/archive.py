"""The standing archive, with a record of what each block did and why it left."""

from typing import NamedTuple

import numpy as np

from bbeda_core.kernels.compiled import Costs, Floats, Jobs, kernel
from bbeda_core.search.bbeda.assembly import Assembly
from bbeda_core.search.bbeda.blocks import Blocks, Fate, Mining


class Usage(NamedTuple):
    """A block's record over the ACs built while it was in the archive, before local search."""

    offered: float  # ACs built
    used: float  # ACs into which it went as a whole
    held: float  # ACs with its jobs at its positions, however they got there
    offered_total: float  # sum of the makespans of all those built
    held_total: float  # sum of the makespans of those that held it
    won: float = 0  # of a floating block's grafts, those that beat their parent
    saved: float = 0  # by how much they did, in all


class Retirement(NamedTuple):
    generation: int
    fate: Fate
    rival: int  # the id of the block that displaced it; otherwise 0
    usage: Usage


class Archive:
    """Its arrays are replaced and never changed, so that the history can share them."""

    def __init__(self) -> None:
        self.blocks = Blocks.blank()
        self.usage: Floats = np.zeros((0, len(Usage._fields)))
        self.next_id = 1

    def adopt(self, mining: Mining, generation: int) -> dict[int, Retirement]:
        """Take the winners in. Returns, by id, the blocks that had to go."""
        ids, fates, rivals = mining.contestants.ids, mining.fates, mining.rivals
        retired = {
            int(ids[block]): Retirement(
                generation,
                Fate(fates[block]),
                int(ids[rivals[block]]) if rivals[block] >= 0 else 0,
                Usage(*self.usage[block].tolist()),
            )
            for block in np.flatnonzero(fates[: mining.standing])
        }
        usage = np.zeros((len(ids), len(Usage._fields)))
        usage[: mining.standing] = self.usage
        self.blocks, self.usage = mining.contestants.pick(mining.winners), usage[mining.winners]
        self.next_id += int(np.count_nonzero(mining.winners >= mining.standing))
        return retired

    def clear(self, generation: int, fate: Fate) -> dict[int, Retirement]:
        count = len(self.blocks.ids)
        if not count:
            return {}
        fates, rivals = np.full(count, fate), np.full(count, -1)
        return self.adopt(Mining(self.blocks, count, fates, rivals, rivals[:0]), generation)

    def tally(self, built: Assembly) -> None:
        self.usage = self.usage.copy()
        _tally(self.usage, self.blocks, built.sequences, built.sources, built.costs)


@kernel
def _tally(usage: Floats, blocks: Blocks, sequences: Jobs, sources: Jobs, costs: Costs) -> None:
    for block in range(len(usage)):
        start = blocks.starts[block]
        for row in range(len(sequences)):
            held = True
            for offset in range(blocks.lengths[block]):
                held &= sequences[row, start + offset] == blocks.jobs[block, offset]
            usage[block, 0] += 1
            usage[block, 1] += sources[row, start] == block
            usage[block, 2] += held
            usage[block, 3] += costs[row]
            usage[block, 4] += held * costs[row]
