"""The archive of floating blocks: a block stays for as long as its grafts pay."""

import numpy as np

from bbeda_core.kernels.compiled import Costs, Floats, Ints, Jobs, Rng, inner_kernel, kernel
from bbeda_core.search.bbeda.archive import Archive, Usage
from bbeda_core.search.bbeda.blocks import FLOATING, Blocks, Fate, Mining, draw_candidates
from bbeda_core.search.bbeda.model import Wheel
from bbeda_core.search.graft.links import Shape, belief, holds
from bbeda_core.search.params import Params

_USED, _WON = Usage._fields.index("used"), Usage._fields.index("won")
_BLINDING_FLOOR = 1e18  # Beside it, the matrices weigh nothing.


def mine_floating(
    wheel: Wheel, shape: Shape, archive: Archive, params: Params, generation: int, rng: Rng
) -> Mining:
    """Retire the blocks that are spent or spread, and fill their places with new candidates."""
    jobs, standing = len(wheel.dominance), len(archive.blocks.ids)
    shortest, longest = (min(max(size, 2), jobs) for size in params.block_sizes(jobs))
    capacity, blind = params.archive_capacity(jobs), params.block_source == "random"
    source = wheel._replace(floor=_BLINDING_FLOOR) if blind else wheel
    blocks = draw_candidates(source, archive.blocks, 2 * capacity, shortest, longest, rng)
    blocks.starts[:], blocks.born[standing:] = FLOATING, generation
    fates = _judge(wheel, shape, blocks, archive.usage, shortest, longest, params.patience)

    rivals = _admit(blocks, fates, capacity)
    ranking = np.argsort(-blocks.scores, kind="stable")
    winners = ranking[fates[ranking] == Fate.KEPT.value]
    newcomers = winners[winners >= standing]
    blocks.ids[newcomers] = np.arange(archive.next_id, archive.next_id + len(newcomers))
    return Mining(blocks, standing, fates, rivals, winners)


@kernel
def _judge(
    wheel: Wheel,
    shape: Shape,
    blocks: Blocks,
    usage: Floats,
    shortest: int,
    longest: int,
    patience: int,
) -> Ints:
    """Score each block by the belief in its links, and say which are of no more use."""
    fates = np.zeros(len(blocks.ids), np.int64)
    for block in range(len(fates)):
        jobs, length = blocks.jobs[block], blocks.lengths[block]
        if shape.reversible and jobs[0] > jobs[length - 1]:  # So that twins look alike.
            for offset in range(length // 2):
                other = length - 1 - offset
                jobs[offset], jobs[other] = jobs[other], jobs[offset]
        for offset in range(1, length):
            blocks.parts[block, 1] += belief(wheel, shape, jobs[offset - 1], jobs[offset])
        if not shortest <= length <= longest:
            fates[block] = Fate.RESIZED.value
        elif blocks.parts[block, 1] == length - 1:
            fates[block] = Fate.SPREAD.value
        elif block < len(usage) and usage[block, _USED] >= patience * (1 + usage[block, _WON]):
            fates[block] = Fate.SPENT.value
    return fates


@kernel
def _admit(blocks: Blocks, fates: Ints, capacity: int) -> Ints:
    """As they come, since the highest scores go to blocks that few members still lack.

    Floating blocks may overlap, but not be twins.
    """
    rivals, kept, count = np.full(len(fates), -1), np.empty_like(fates), 0
    for block in range(len(fates)):
        if fates[block] != Fate.KEPT.value:
            continue
        if count == capacity:
            fates[block] = Fate.OUTSCORED.value
            continue
        for other in range(count):
            if _are_twins(blocks.jobs, block, kept[other]):
                fates[block], rivals[block] = Fate.DISPLACED.value, kept[other]
                break
        else:
            kept[count] = block
            count += 1
    return rivals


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
    shape: Shape,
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
