"""Step 3.3, first half: mine blocks, and choose those that form the archive (section 3.2)."""

import numpy as np

from bbeda_core.algorithms.bbeda.archive import ArchiveUpdate, Blocks
from bbeda_core.algorithms.bbeda.model import Wheel
from bbeda_core.algorithms.bbeda.parameters import archive_capacity, block_sizes, candidate_count
from bbeda_core.algorithms.bbeda.roulette import NO_JOB, cp_parts, new_pool, spin, take
from bbeda_core.algorithms.block_records import RemovalReason
from bbeda_core.engine import Params
from bbeda_core.jit import Ints, Rng, kernel, widened


def mine(
    wheel: Wheel, archive: Blocks, params: Params, generation: int, next_id: int, rng: Rng
) -> ArchiveUpdate:
    """Draw new blocks, score them and the archived ones, and choose the new archive."""
    jobs, archived = len(wheel.dominance), len(archive.ids)
    shortest, longest = block_sizes(params, jobs)
    capacity = archive_capacity(params, jobs)
    count = candidate_count(params, jobs) if capacity else 0
    blocks = draw_candidates(wheel, archive, count, shortest, longest, rng)
    _score(wheel, blocks)

    # A stable order lets an archived block beat a new copy of itself, and so keep its id.
    ranking = np.argsort(-blocks.scores, kind="stable")
    reasons, displaced_by = _compete(blocks, ranking, jobs, capacity, shortest, longest)
    winners = ranking[reasons[ranking] == RemovalReason.KEPT.value]
    newcomers = winners[winners >= archived]
    blocks.ids[newcomers] = np.arange(next_id, next_id + len(newcomers))
    blocks.born[archived:] = generation
    return ArchiveUpdate(blocks, archived, reasons, displaced_by, winners)


def draw_candidates(
    wheel: Wheel, archive: Blocks, count: int, shortest: int, longest: int, rng: Rng
) -> Blocks:
    """Return the archived blocks followed by `count` new ones, all without a score."""
    archived, width = archive.jobs.shape
    blocks = Blocks.blank(archived + count, max(longest, width))
    for column, old in zip(blocks[:4], archive[:4], strict=True):
        column[:archived] = old
    blocks.jobs[:archived, :width] = archive.jobs
    _draw(wheel, blocks, archived, shortest, longest, rng)
    return blocks


@kernel
def _draw(wheel: Wheel, blocks: Blocks, first: int, shortest: int, longest: int, rng: Rng) -> None:
    """Fill the blocks from `first` on: a random start, then consecutive jobs by roulette."""
    jobs = len(wheel.dominance)
    pool = new_pool(jobs)
    for block in range(first, len(blocks.ids)):
        length = shortest + int(rng.random() * (longest - shortest + 1))
        start = int(rng.random() * (jobs - length + 1))
        blocks.starts[block], blocks.lengths[block] = start, length
        job, unscheduled = widened(NO_JOB), jobs
        for offset in range(length):
            job = spin(wheel, start + offset, job, pool, unscheduled, rng)
            unscheduled = take(pool, unscheduled, job)
            blocks.jobs[block, offset] = job


@kernel
def _score(wheel: Wheel, blocks: Blocks) -> None:
    """Score each block by the sum of its jobs' combined probabilities."""
    for block in range(len(blocks.ids)):
        left = widened(NO_JOB)
        for offset in range(blocks.lengths[block]):
            position, job = blocks.starts[block] + offset, widened(blocks.jobs[block, offset])
            dominance, dependency = cp_parts(wheel, wheel.w_dep, position, left, job)
            blocks.parts[block, 0] += dominance
            blocks.parts[block, 1] += dependency
            left = job


@kernel
def _compete(
    blocks: Blocks, ranking: Ints, jobs: int, capacity: int, shortest: int, longest: int
) -> tuple[Ints, Ints]:
    """Keep the best blocks that share no job and no position, up to `capacity`.

    Returns each block's `RemovalReason`, and the block that displaced it or -1.
    """
    reasons, displaced_by = np.empty(len(ranking), np.int64), np.full(len(ranking), -1)
    job_holder, position_holder = np.full(jobs, -1), np.full(jobs, -1)
    for block in ranking:
        start, length = blocks.starts[block], blocks.lengths[block]
        if not shortest <= length <= longest:
            reasons[block] = RemovalReason.RESIZED.value
            continue
        for offset in range(length):
            if displaced_by[block] < 0:
                displaced_by[block] = position_holder[start + offset]
            if displaced_by[block] < 0:
                displaced_by[block] = job_holder[blocks.jobs[block, offset]]
        if displaced_by[block] >= 0:
            reasons[block] = RemovalReason.DISPLACED.value
        elif capacity == 0:
            reasons[block] = RemovalReason.OUTSCORED.value
        else:
            reasons[block] = RemovalReason.KEPT.value
            capacity -= 1
            for offset in range(length):
                position_holder[start + offset] = job_holder[blocks.jobs[block, offset]] = block
    return reasons, displaced_by
