"""What the ledger says about the archive as a whole, and about blocks beside a sequence."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from bbeda_core.inspection.ledger import Ledger
from bbeda_core.inspection.neighbours import having
from bbeda_core.kernels.compiled import Floats, Ints, Jobs
from bbeda_core.search.bbeda.roulette import NO_JOB
from bbeda_core.search.history import Frame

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


def archive_edges(ledger: Ledger) -> Ints:
    """Archive k stands from generation `edges[k]` until just before `edges[k + 1]`."""
    return np.append(ledger.generations[ledger.openings], ledger.generations[-1] + 1)


def occupancy(ledger: Ledger, archives: Ints) -> tuple[Ints, Ints]:
    """[position, k]: the sighting that holds the position in `archives[k]`, and its job there."""
    archives, repeats = np.unique(archives, return_inverse=True)
    chosen = np.flatnonzero(np.isin(ledger.sighted_in, archives))
    entry, positions, jobs = _cells(ledger, ledger.sighted[chosen])
    columns = np.searchsorted(archives, ledger.sighted_in[chosen[entry]])
    sightings, there = np.full((2, ledger.result.instance.jobs, len(archives)), EMPTY)
    sightings[positions, columns], there[positions, columns] = chosen[entry], jobs
    return sightings[:, repeats], there[:, repeats]


def turnover(ledger: Ledger) -> Turnover:
    jobs, count = ledger.result.instance.jobs, len(ledger.openings)
    debuts = ledger.sighted_in[np.unique(ledger.sighted, return_index=True)[1]]
    sizes = np.bincount(ledger.sighted_in, minlength=count)
    renewed = np.bincount(debuts, minlength=count) / np.maximum(sizes, 1)
    held = np.zeros((count, jobs), bool)
    if ledger.floating.any():
        members = ledger.blocks.jobs[ledger.sighted]
        sightings, taken = np.nonzero(members != NO_JOB)[0], members[members != NO_JOB]
    else:
        sightings, taken, _ = _cells(ledger, ledger.sighted)
    held[ledger.sighted_in[sightings], taken] = True
    covered, ever_covered = held.mean(axis=1), np.logical_or.accumulate(held).mean(axis=1)
    # The first archive is generation 0's, before any mining.
    return Turnover(archive_edges(ledger)[1:-1], renewed[1:], covered[1:], ever_covered[1:])


def coverage_by_position(ledger: Ledger) -> Floats:
    """The share of the generations in which a block held each position."""
    durations = np.diff(archive_edges(ledger))[ledger.sighted_in]
    seen_for = np.bincount(ledger.sighted, durations, len(ledger))
    rows, positions, _ = _cells(ledger, np.arange(len(ledger)))
    held_for = np.bincount(positions, seen_for[rows], ledger.result.instance.jobs)
    return held_for / max(int(ledger.generations[-1]), 1)


def scores_over_time(ledger: Ledger, row: int) -> tuple[Ints, Floats]:
    """The generations at which the block was scored and kept, and both parts of those scores."""
    sightings = ledger.sighted == row
    return archive_edges(ledger)[ledger.sighted_in[sightings]], ledger.sighted_parts[sightings]


def window(ledger: Ledger, row: int) -> tuple[int, int]:
    """The generations around a block's life, which in a long run would be a hairline."""
    born, life = int(ledger.blocks.born[row]), int(ledger.lifetimes[row])
    margin = max(4 * life, 20, ledger.result.history.stride)
    return max(0, born - margin), min(int(ledger.generations[-1]) + 1, born + life + margin)


def elite_support(ledger: Ledger, row: int) -> tuple[Ints, Floats]:
    """The share of the elite that has the block, also before and after its life."""
    start, jobs = ledger.blocks.starts[row], ledger.blocks.jobs_of(row)
    counting = [frame for frame in ledger.frames if frame.model.elites]
    first, past = np.searchsorted([frame.generation for frame in counting], window(ledger, row))
    close_up = first + evenly(past - first, _MOST_FRAMES_READ)
    read = np.union1d(close_up, evenly(len(counting), _MOST_FRAMES_READ))
    frames = [counting[k] for k in read]
    problem = ledger.result.instance
    shares = [having(problem, frame.model.elites[-1], jobs, start).mean() for frame in frames]
    return np.array([frame.generation for frame in frames]), np.array(shares)


def support_at_birth(ledger: Ledger, row: int) -> tuple[int, int] | None:
    """How many of the counted sequences had the block whole when it was mined, and of how many.

    None where the history no longer has those sequences.
    """
    born, start, jobs = (
        ledger.blocks.born[row],
        ledger.blocks.starts[row],
        ledger.blocks.jobs_of(row),
    )
    frame = ledger.result.history.at(born)
    if frame.generation != born or frame.model.base or not frame.model.elites:
        return None
    counted = np.concatenate(frame.model.elites)
    return int(having(ledger.result.instance, counted, jobs, start).sum()), len(counted)


def matches(ledger: Ledger, sequence: Jobs) -> tuple[Ints, Ints]:
    """Each block's `Match`, and how many positions later the sequence has its first job."""
    lengths = ledger.blocks.lengths
    placed, paired, shifts = _shared(ledger, sequence)
    levels = [placed == lengths, (paired == lengths - 1) & (lengths > 1), placed + paired > 0]
    return np.select(levels, [Match.IN_PLACE, Match.SHIFTED, Match.PARTLY], Match.NONE), shifts


def agreement(ledger: Ledger, sequence: Jobs) -> Agreement:
    lengths = ledger.blocks.lengths
    placed, paired, _ = _shared(ledger, sequence)
    with np.errstate(invalid="ignore"):
        places = _by_archive(ledger, placed) / _by_archive(ledger, lengths * ~ledger.floating)
        neighbours = _by_archive(ledger, paired) / _by_archive(ledger, lengths - 1)
    return Agreement(archive_edges(ledger)[1:-1], places[1:], neighbours[1:])


def changes_between(ledger: Ledger, one: Frame, other: Frame) -> tuple[Ints, Ints, Ints]:
    """The rows in both archives, only in the one, and only in the other. Twins count as one."""
    first, second = ledger.rows_in(one), ledger.rows_in(other)
    stay, stayed = (
        np.array([np.isin(ledger.twins(row), those).any() for row in these], bool)
        for these, those in ((first, second), (second, first))
    )
    return second[stayed], first[~stay], second[~stayed]


def evenly(count: int, most: int) -> Ints:
    """At most so many of `range(count)`, with the first and the last."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(np.int64))


def _cells(ledger: Ledger, rows: Ints) -> tuple[Ints, Ints, Jobs]:
    """For each job of these blocks: which entry of `rows` has it, its position, and the job.

    Floating blocks have no position, and are left out.
    """
    jobs = ledger.blocks.jobs[rows]
    entry, offset = np.nonzero((jobs != NO_JOB) & ~ledger.floating[rows, None])
    return entry, ledger.blocks.starts[rows][entry] + offset, jobs[entry, offset]


def _shared(ledger: Ledger, sequence: Jobs) -> tuple[Ints, Ints, Ints]:
    """For each block: its jobs in place, its pairs that are neighbours, its first job's shift."""
    blocks = ledger.blocks
    real, found = blocks.jobs != NO_JOB, np.argsort(sequence)[blocks.jobs]
    shifts = found - blocks.starts[:, None] - np.arange(blocks.jobs.shape[1])
    placed = (real & (shifts == 0)).sum(axis=1) * ~ledger.floating
    return placed, ledger.links_in(sequence), shifts[:, :1].ravel()


def _by_archive(ledger: Ledger, values: Ints) -> Floats:
    """The sum, for each archive, of a number that each block has."""
    sums = np.bincount(ledger.sighted_in, values[ledger.sighted], len(ledger.openings))
    return sums.astype(np.float64)
