"""What the ledger says about the archive as a whole, and about blocks beside a sequence."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from bbeda_core.algorithms.bbeda.model import counts_of
from bbeda_core.algorithms.bbeda.roulette import NO_JOB
from bbeda_core.engine.history import Frame
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.neighbours import having
from bbeda_core.jit import Floats, Ints, Jobs

EMPTY = -1
_MOST_FRAMES_READ = 200


class Turnover(NamedTuple):
    """An entry for each mining that the history kept. Shares are from 0 to 1."""

    generations: Ints
    renewed: Floats  # share of the archive's blocks that the one before it lacked
    covered: Floats  # share of the positions that it holds; for floating blocks, of the jobs
    ever_covered: Floats  # the same for it and the earlier ones together


class Match(IntEnum):
    """How much of a block a sequence has."""

    NONE = 0
    PARTLY = 1  # a job in its place, or two jobs as neighbours
    SHIFTED = 2  # the same jobs in a row, at another position; all that a floating block can be
    IN_PLACE = 3


class Agreement(NamedTuple):
    """An entry for each mining that the history kept; NaN where there is nothing to count."""

    generations: Ints
    places: Floats  # share of the archive's jobs that the sequence has at the same position
    neighbours: Floats  # share of the archive's pairs that follow each other in the sequence


def archive_edges(block_history: BlockHistory) -> Ints:
    """Archive k stands from generation `edges[k]` until just before `edges[k + 1]`."""
    return np.append(
        block_history.generations[block_history.openings], block_history.generations[-1] + 1
    )


def occupancy(block_history: BlockHistory, archives: Ints) -> tuple[Ints, Ints]:
    """[position, k]: the sighting that holds the position in `archives[k]`, and its job there."""
    archives, repeats = np.unique(archives, return_inverse=True)
    chosen = np.flatnonzero(np.isin(block_history.observed_in, archives))
    entry, positions, jobs = _cells(block_history, block_history.observed[chosen])
    columns = np.searchsorted(archives, block_history.observed_in[chosen[entry]])
    sightings, there = np.full((2, block_history.result.instance.jobs, len(archives)), EMPTY)
    sightings[positions, columns], there[positions, columns] = chosen[entry], jobs
    return sightings[:, repeats], there[:, repeats]


def turnover(block_history: BlockHistory) -> Turnover:
    jobs, count = block_history.result.instance.jobs, len(block_history.openings)
    debuts = block_history.observed_in[np.unique(block_history.observed, return_index=True)[1]]
    sizes = np.bincount(block_history.observed_in, minlength=count)
    renewed = np.bincount(debuts, minlength=count) / np.maximum(sizes, 1)
    held = np.zeros((count, jobs), bool)
    if block_history.floating.any():
        members = block_history.blocks.jobs[block_history.observed]
        sightings, taken = np.nonzero(members != NO_JOB)[0], members[members != NO_JOB]
    else:
        sightings, taken, _ = _cells(block_history, block_history.observed)
    held[block_history.observed_in[sightings], taken] = True
    covered, ever_covered = held.mean(axis=1), np.logical_or.accumulate(held).mean(axis=1)
    # The first archive is generation 0's, before any mining.
    return Turnover(archive_edges(block_history)[1:-1], renewed[1:], covered[1:], ever_covered[1:])


def coverage_by_position(block_history: BlockHistory) -> Floats:
    """The share of the generations in which a block held each position."""
    durations = np.diff(archive_edges(block_history))[block_history.observed_in]
    seen_for = np.bincount(block_history.observed, durations, len(block_history))
    rows, positions, _ = _cells(block_history, np.arange(len(block_history)))
    held_for = np.bincount(positions, seen_for[rows], block_history.result.instance.jobs)
    return held_for / max(int(block_history.generations[-1]), 1)


def scores_over_time(block_history: BlockHistory, row: int) -> tuple[Ints, Floats]:
    """The generations at which the block was scored and kept, and both parts of those scores."""
    sightings = block_history.observed == row
    return archive_edges(block_history)[
        block_history.observed_in[sightings]
    ], block_history.observed_parts[sightings]


def window(block_history: BlockHistory, row: int) -> tuple[int, int]:
    """The generations around a block's life, which in a long run would be a hairline."""
    born, life = int(block_history.blocks.born[row]), int(block_history.lifetimes[row])
    margin = max(4 * life, 20, block_history.result.history.stride)
    return max(0, born - margin), min(int(block_history.generations[-1]) + 1, born + life + margin)


def elite_support(block_history: BlockHistory, row: int) -> tuple[Ints, Floats]:
    """The share of the elite that has the block, also before and after its life."""
    start, jobs = block_history.blocks.starts[row], block_history.blocks.jobs_of(row)
    counting = [frame for frame in block_history.frames if counts_of(frame).elites]
    first, past = np.searchsorted(
        [frame.generation for frame in counting], window(block_history, row)
    )
    close_up = first + evenly(past - first, _MOST_FRAMES_READ)
    read = np.union1d(close_up, evenly(len(counting), _MOST_FRAMES_READ))
    frames = [counting[k] for k in read]
    problem = block_history.result.instance
    shares = [having(problem, counts_of(frame).elites[-1], jobs, start).mean() for frame in frames]
    return np.array([frame.generation for frame in frames]), np.array(shares)


def support_at_birth(block_history: BlockHistory, row: int) -> tuple[int, int] | None:
    """How many of the counted sequences had the block whole when it was mined, and of how many.

    None where the history no longer has those sequences.
    """
    born, start, jobs = (
        block_history.blocks.born[row],
        block_history.blocks.starts[row],
        block_history.blocks.jobs_of(row),
    )
    frame = block_history.result.history.at(born)
    if frame.generation != born or counts_of(frame).base or not counts_of(frame).elites:
        return None
    counted = np.concatenate(counts_of(frame).elites)
    return int(having(block_history.result.instance, counted, jobs, start).sum()), len(counted)


def matches(block_history: BlockHistory, sequence: Jobs) -> tuple[Ints, Ints]:
    """Each block's `Match`, and how many positions later the sequence has its first job."""
    lengths = block_history.blocks.lengths
    placed, paired, shifts = _shared(block_history, sequence)
    levels = [placed == lengths, (paired == lengths - 1) & (lengths > 1), placed + paired > 0]
    return np.select(levels, [Match.IN_PLACE, Match.SHIFTED, Match.PARTLY], Match.NONE), shifts


def agreement(block_history: BlockHistory, sequence: Jobs) -> Agreement:
    lengths = block_history.blocks.lengths
    placed, paired, _ = _shared(block_history, sequence)
    with np.errstate(invalid="ignore"):
        places = _by_archive(block_history, placed) / _by_archive(
            block_history, lengths * ~block_history.floating
        )
        neighbours = _by_archive(block_history, paired) / _by_archive(block_history, lengths - 1)
    return Agreement(archive_edges(block_history)[1:-1], places[1:], neighbours[1:])


def changes_between(
    block_history: BlockHistory, one: Frame, other: Frame
) -> tuple[Ints, Ints, Ints]:
    """The rows in both archives, only in the one, and only in the other. Twins count as one."""
    first, second = block_history.rows_in(one), block_history.rows_in(other)
    stay, stayed = (
        np.array([np.isin(block_history.twins(row), those).any() for row in these], bool)
        for these, those in ((first, second), (second, first))
    )
    return second[stayed], first[~stay], second[~stayed]


def evenly(count: int, most: int) -> Ints:
    """At most so many of `range(count)`, with the first and the last."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(np.int64))


def _cells(block_history: BlockHistory, rows: Ints) -> tuple[Ints, Ints, Jobs]:
    """For each job of these blocks: which entry of `rows` has it, its position, and the job.

    Floating blocks have no position, and are left out.
    """
    jobs = block_history.blocks.jobs[rows]
    entry, offset = np.nonzero((jobs != NO_JOB) & ~block_history.floating[rows, None])
    return entry, block_history.blocks.starts[rows][entry] + offset, jobs[entry, offset]


def _shared(block_history: BlockHistory, sequence: Jobs) -> tuple[Ints, Ints, Ints]:
    """For each block: its jobs in place, its pairs that are neighbours, its first job's shift."""
    blocks = block_history.blocks
    real, found = blocks.jobs != NO_JOB, np.argsort(sequence)[blocks.jobs]
    shifts = found - blocks.starts[:, None] - np.arange(blocks.jobs.shape[1])
    placed = (real & (shifts == 0)).sum(axis=1) * ~block_history.floating
    return placed, block_history.links_in(sequence), shifts[:, :1].ravel()


def _by_archive(block_history: BlockHistory, values: Ints) -> Floats:
    """The sum, for each archive, of a number that each block has."""
    sums = np.bincount(
        block_history.observed_in, values[block_history.observed], len(block_history.openings)
    )
    return sums.astype(np.float64)
