"""Block mining and the archive (section 3.2)."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from bbeda_core.kernels.compiled import Floats, Ints, Jobs, Rng, kernel, widened
from bbeda_core.search.bbeda.model import Wheel
from bbeda_core.search.bbeda.roulette import NO_JOB, cp_parts, new_pool, spin, take
from bbeda_core.search.params import Params

FLOATING = -1  # in place of a start: the blocks of `search.graft` are tied to no position


class Fate(IntEnum):
    KEPT = 0
    OUTSCORED = 1  # the archive was full of better blocks
    DISPLACED = 2  # a better block has one of its jobs or positions
    RESIZED = 3  # the block size was changed during the run
    RULE_CHANGED = 4  # the run went over to grafting, or back
    SPENT = 5  # floating: its grafts no longer paid
    SPREAD = 6  # floating: all counted sequences had it


class Blocks(NamedTuple):
    """Blocks as columns: entry k of each array belongs to block k."""

    ids: Ints  # from 1, in order of birth; 0 for a candidate that never entered the archive
    born: Ints  # generation
    starts: Ints  # position, or FLOATING
    lengths: Ints
    jobs: Jobs  # [block, offset], NO_JOB past the block's length
    parts: Floats  # [block]: the score's dominance part and its dependency part

    @classmethod
    def blank(cls, count: int = 0, width: int = 0) -> "Blocks":
        ids, born, starts, lengths = np.zeros((4, count), np.int64)
        jobs = np.full((count, width), NO_JOB, np.int16)
        return cls(ids, born, starts, lengths, jobs, np.zeros((count, 2)))

    @property
    def scores(self) -> Floats:
        return self.parts[:, 0] + self.parts[:, 1]

    def jobs_of(self, block: int) -> Jobs:
        return self.jobs[block, : self.lengths[block]]

    def pick(self, blocks: Ints) -> "Blocks":
        return Blocks._make(column[blocks] for column in self)


class Mining(NamedTuple):
    """One contest for the archive: first the standing blocks, then the new candidates."""

    contestants: Blocks
    standing: int  # how many of the contestants were in the archive before
    fates: Ints
    rivals: Ints  # for a displaced contestant, the one that it lost to; otherwise -1
    winners: Ints  # the contestants in the new archive, best first


def mine(
    wheel: Wheel, archive: Blocks, params: Params, generation: int, next_id: int, rng: Rng
) -> Mining:
    """Draw candidates and let them compete with the re-scored standing blocks."""
    jobs, standing = len(wheel.dominance), len(archive.ids)
    shortest, longest = params.block_sizes(jobs)
    capacity = params.archive_capacity(jobs)
    count = params.candidate_count(jobs) if capacity else 0
    blocks = draw_candidates(wheel, archive, count, shortest, longest, rng)
    _score(wheel, blocks)

    # A stable order lets a standing block beat its own twin, and so keep its identity.
    ranking = np.argsort(-blocks.scores, kind="stable")
    fates, rivals = _compete(blocks, ranking, jobs, capacity, shortest, longest)
    winners = ranking[fates[ranking] == Fate.KEPT.value]
    newcomers = winners[winners >= standing]
    blocks.ids[newcomers] = np.arange(next_id, next_id + len(newcomers))
    blocks.born[standing:] = generation
    return Mining(blocks, standing, fates, rivals, winners)


def draw_candidates(
    wheel: Wheel, archive: Blocks, count: int, shortest: int, longest: int, rng: Rng
) -> Blocks:
    """The standing blocks and then so many new ones, all without a score."""
    standing, width = archive.jobs.shape
    blocks = Blocks.blank(standing + count, max(longest, width))
    for column, old in zip(blocks[:4], archive[:4], strict=True):
        column[:standing] = old
    blocks.jobs[:standing, :width] = archive.jobs
    _draw(wheel, blocks, standing, shortest, longest, rng)
    return blocks


@kernel
def _draw(wheel: Wheel, blocks: Blocks, first: int, shortest: int, longest: int, rng: Rng) -> None:
    """Pick a start, then fill consecutive positions by roulette."""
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
    """A block's score is the sum of its CPs."""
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
    """Best first; no two kept blocks share a job or a position."""
    fates, rivals = np.empty(len(ranking), np.int64), np.full(len(ranking), -1)
    job_holder, position_holder = np.full(jobs, -1), np.full(jobs, -1)
    for block in ranking:
        start, length = blocks.starts[block], blocks.lengths[block]
        if not shortest <= length <= longest:
            fates[block] = Fate.RESIZED.value
            continue
        for offset in range(length):
            if rivals[block] < 0:
                rivals[block] = position_holder[start + offset]
            if rivals[block] < 0:
                rivals[block] = job_holder[blocks.jobs[block, offset]]
        if rivals[block] >= 0:
            fates[block] = Fate.DISPLACED.value
        elif capacity == 0:
            fates[block] = Fate.OUTSCORED.value
        else:
            fates[block] = Fate.KEPT.value
            capacity -= 1
            for offset in range(length):
                position_holder[start + offset] = job_holder[blocks.jobs[block, offset]] = block
    return fates, rivals
