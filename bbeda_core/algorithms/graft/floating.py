"""The archive of floating blocks: a block stays for as long as its grafts improve sequences."""

import numpy as np

from bbeda_core.algorithms.bbeda.archive import Archive, ArchiveUpdate, Blocks
from bbeda_core.algorithms.bbeda.mining import draw_candidates
from bbeda_core.algorithms.bbeda.model import Wheel
from bbeda_core.algorithms.bbeda.parameters import archive_capacity, block_sizes
from bbeda_core.algorithms.block_records import FLOATING, RemovalReason, Usage
from bbeda_core.algorithms.graft.edges import Topology, edge_probability, holds
from bbeda_core.engine import Params
from bbeda_core.jit import Costs, Floats, Ints, Jobs, Rng, inner_kernel, kernel

_USED, _WON = Usage._fields.index("used"), Usage._fields.index("won")
_UNIFORM_FLOOR = 1e18  # so large that the roulette ignores the matrices


def mine_floating(
    wheel: Wheel, topology: Topology, archive: Archive, params: Params, generation: int, rng: Rng
) -> ArchiveUpdate:
    """Remove the blocks that are spent or spread, and fill their places with new candidates."""
    jobs, archived = len(wheel.dominance), len(archive.blocks.ids)
    shortest, longest = (min(max(size, 2), jobs) for size in block_sizes(params, jobs))
    capacity, uniform = archive_capacity(params, jobs), params.block_source == "random"
    source = wheel._replace(floor=_UNIFORM_FLOOR) if uniform else wheel
    blocks = draw_candidates(source, archive.blocks, 2 * capacity, shortest, longest, rng)
    blocks.starts[:], blocks.born[archived:] = FLOATING, generation
    reasons = _score_and_expire(
        wheel, topology, blocks, archive.usage, shortest, longest, params.patience
    )

    displaced_by = _admit(blocks, reasons, capacity)
    ranking = np.argsort(-blocks.scores, kind="stable")
    winners = ranking[reasons[ranking] == RemovalReason.KEPT.value]
    newcomers = winners[winners >= archived]
    blocks.ids[newcomers] = np.arange(archive.next_id, archive.next_id + len(newcomers))
    return ArchiveUpdate(blocks, archived, reasons, displaced_by, winners)


@kernel
def _score_and_expire(
    wheel: Wheel,
    topology: Topology,
    blocks: Blocks,
    usage: Floats,
    shortest: int,
    longest: int,
    patience: int,
) -> Ints:
    """Score each block by the probabilities of its edges, and return its `RemovalReason`."""
    reasons = np.zeros(len(blocks.ids), np.int64)
    for block in range(len(reasons)):
        jobs, length = blocks.jobs[block], blocks.lengths[block]
        if topology.reversible and jobs[0] > jobs[length - 1]:  # A block equals its reverse.
            for offset in range(length // 2):
                other = length - 1 - offset
                jobs[offset], jobs[other] = jobs[other], jobs[offset]
        for offset in range(1, length):
            blocks.parts[block, 1] += edge_probability(
                wheel, topology, jobs[offset - 1], jobs[offset]
            )
        if not shortest <= length <= longest:
            reasons[block] = RemovalReason.RESIZED.value
        elif blocks.parts[block, 1] == length - 1:
            reasons[block] = RemovalReason.SPREAD.value
        elif block < len(usage) and usage[block, _USED] >= patience * (1 + usage[block, _WON]):
            reasons[block] = RemovalReason.SPENT.value
    return reasons


@kernel
def _admit(blocks: Blocks, reasons: Ints, capacity: int) -> Ints:
    """Keep blocks in the order given, up to `capacity`. Return who displaced each, or -1.

    They are not ranked by score, since the highest scores go to blocks that most members already
    have. Floating blocks may overlap, but not be equal.
    """
    displaced_by, kept, count = np.full(len(reasons), -1), np.empty_like(reasons), 0
    for block in range(len(reasons)):
        if reasons[block] != RemovalReason.KEPT.value:
            continue
        if count == capacity:
            reasons[block] = RemovalReason.OUTSCORED.value
            continue
        for other in range(count):
            if _are_equal(blocks.jobs, block, kept[other]):
                reasons[block], displaced_by[block] = RemovalReason.DISPLACED.value, kept[other]
                break
        else:
            kept[count] = block
            count += 1
    return displaced_by


@inner_kernel
def _are_equal(jobs: Jobs, one: int, other: int) -> bool:
    offset = 0
    while offset < jobs.shape[1] and jobs[one, offset] == jobs[other, offset]:
        offset += 1
    return offset == jobs.shape[1]


@kernel
def with_usage(
    usage: Floats,
    jobs: Jobs,
    lengths: Ints,
    topology: Topology,
    children: Jobs,
    grafted: Ints,
    costs: Costs,
    parent_costs: Costs,
) -> Floats:
    """Return a copy of the archive's `Usage` with these children counted in."""
    usage, places = usage.copy(), np.empty(children.shape[1], np.int64)
    for row in range(len(children)):
        for position in range(children.shape[1]):
            places[children[row, position]] = position
        forbidden = costs[row] == np.inf
        cost = parent_costs[row] if forbidden else costs[row]
        if cost == np.inf:
            continue
        for block in range(len(usage)):
            if forbidden and block != grafted[row]:
                continue
            held = holds(
                children[row], places[jobs[block, 0]], jobs[block], lengths[block], topology
            )
            usage[block, 0] += 1
            usage[block, 2] += held
            usage[block, 3] += cost
            usage[block, 4] += held * cost
        if grafted[row] >= 0:
            usage[grafted[row], _USED] += 1
            if cost < parent_costs[row]:
                usage[grafted[row], _WON] += 1
                if parent_costs[row] < np.inf:
                    usage[grafted[row], _WON + 1] += parent_costs[row] - cost
    return usage
