"""The archive of floating blocks: a block stays for as long as its grafts pay."""

import numpy as np

from bbeda_core.algorithms.bbeda.archive import Archive, ArchiveUpdate, Blocks
from bbeda_core.algorithms.bbeda.mining import draw_candidates
from bbeda_core.algorithms.bbeda.model import Wheel
from bbeda_core.algorithms.bbeda.parameters import archive_capacity, block_sizes
from bbeda_core.algorithms.block_records import FLOATING, RemovalReason, Usage
from bbeda_core.algorithms.graft.edges import Topology, edge_probability, holds
from bbeda_core.engine.parameters import Params
from bbeda_core.jit import Costs, Floats, Ints, Jobs, Rng, inner_kernel, kernel

_USED, _WON = Usage._fields.index("used"), Usage._fields.index("won")
_BLINDING_FLOOR = 1e18  # Beside it, the matrices weigh nothing.


def mine_floating(
    wheel: Wheel, shape: Topology, archive: Archive, params: Params, generation: int, rng: Rng
) -> ArchiveUpdate:
    """Retire the blocks that are spent or spread, and fill their places with new candidates."""
    jobs, archived = len(wheel.dominance), len(archive.blocks.ids)
    shortest, longest = (min(max(size, 2), jobs) for size in block_sizes(params, jobs))
    capacity, blind = archive_capacity(params, jobs), params.block_source == "random"
    source = wheel._replace(floor=_BLINDING_FLOOR) if blind else wheel
    blocks = draw_candidates(source, archive.blocks, 2 * capacity, shortest, longest, rng)
    blocks.starts[:], blocks.born[archived:] = FLOATING, generation
    reasons = _judge(wheel, shape, blocks, archive.usage, shortest, longest, params.patience)

    displaced_by = _admit(blocks, reasons, capacity)
    ranking = np.argsort(-blocks.scores, kind="stable")
    winners = ranking[reasons[ranking] == RemovalReason.KEPT.value]
    newcomers = winners[winners >= archived]
    blocks.ids[newcomers] = np.arange(archive.next_id, archive.next_id + len(newcomers))
    return ArchiveUpdate(blocks, archived, reasons, displaced_by, winners)


@kernel
def _judge(
    wheel: Wheel,
    shape: Topology,
    blocks: Blocks,
    usage: Floats,
    shortest: int,
    longest: int,
    patience: int,
) -> Ints:
    """Score each block by the belief in its links, and say which are of no more use."""
    reasons = np.zeros(len(blocks.ids), np.int64)
    for block in range(len(reasons)):
        jobs, length = blocks.jobs[block], blocks.lengths[block]
        if shape.reversible and jobs[0] > jobs[length - 1]:  # So that twins look alike.
            for offset in range(length // 2):
                other = length - 1 - offset
                jobs[offset], jobs[other] = jobs[other], jobs[offset]
        for offset in range(1, length):
            blocks.parts[block, 1] += edge_probability(wheel, shape, jobs[offset - 1], jobs[offset])
        if not shortest <= length <= longest:
            reasons[block] = RemovalReason.RESIZED.value
        elif blocks.parts[block, 1] == length - 1:
            reasons[block] = RemovalReason.SPREAD.value
        elif block < len(usage) and usage[block, _USED] >= patience * (1 + usage[block, _WON]):
            reasons[block] = RemovalReason.SPENT.value
    return reasons


@kernel
def _admit(blocks: Blocks, reasons: Ints, capacity: int) -> Ints:
    """As they come, since the highest scores go to blocks that few members still lack.

    Floating blocks may overlap, but not be twins.
    """
    displaced_by, kept, count = np.full(len(reasons), -1), np.empty_like(reasons), 0
    for block in range(len(reasons)):
        if reasons[block] != RemovalReason.KEPT.value:
            continue
        if count == capacity:
            reasons[block] = RemovalReason.OUTSCORED.value
            continue
        for other in range(count):
            if _are_twins(blocks.jobs, block, kept[other]):
                reasons[block], displaced_by[block] = RemovalReason.DISPLACED.value, kept[other]
                break
        else:
            kept[count] = block
            count += 1
    return displaced_by


@inner_kernel
def _are_twins(jobs: Jobs, one: int, other: int) -> bool:
    offset = 0
    while offset < jobs.shape[1] and jobs[one, offset] == jobs[other, offset]:
        offset += 1
    return offset == jobs.shape[1]


@kernel
def tallied(
    usage: Floats,
    jobs: Jobs,
    lengths: Ints,
    shape: Topology,
    children: Jobs,
    grafted: Ints,
    costs: Costs,
    parent_costs: Costs,
) -> Floats:
    """A copy of the archive's `Usage`, with these children counted."""
    usage, places = usage.copy(), np.empty(children.shape[1], np.int64)
    for row in range(len(children)):
        for position in range(children.shape[1]):
            places[children[row, position]] = position
        for block in range(len(usage)):
            held = holds(children[row], places[jobs[block, 0]], jobs[block], lengths[block], shape)
            usage[block, 0] += 1
            usage[block, 2] += held
            usage[block, 3] += costs[row]
            usage[block, 4] += held * costs[row]
        if grafted[row] >= 0:
            usage[grafted[row], _USED] += 1
            if costs[row] < parent_costs[row]:
                usage[grafted[row], _WON] += 1
                usage[grafted[row], _WON + 1] += parent_costs[row] - costs[row]
    return usage
