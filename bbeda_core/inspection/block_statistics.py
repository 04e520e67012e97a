"""Statistics of a block history: turnover, support, agreement and recurrence over seeds."""

from collections import defaultdict
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from bbeda_core.algorithms.bbeda.model import counts_of
from bbeda_core.algorithms.bbeda.roulette import NO_JOB
from bbeda_core.engine import Frame
from bbeda_core.inspection.block_history import BlockHistory, edges_in
from bbeda_core.jit import Floats, Ints, Jobs

EMPTY = -1  # a position that no block covers
_MOST_FRAMES_READ = 200


class Turnover(NamedTuple):
    """How the archive changed, with an entry for each kept mining. Shares are from 0 to 1."""

    generations: Ints
    renewed: Floats  # share of the archive's blocks that the one before it lacked
    covered: Floats  # share of the positions that it covers; for floating blocks, of the jobs
    ever_covered: Floats  # the same for it and the earlier ones together


class Match(IntEnum):
    """How much of a block a sequence has."""

    NONE = 0
    PARTLY = 1  # a job in its place, or two jobs as neighbours
    SHIFTED = 2  # the same jobs in a row, at another position; the most for a floating block
    IN_PLACE = 3


class Agreement(NamedTuple):
    """How far each kept mining's archive agrees with a sequence; NaN for nothing to count."""

    generations: Ints
    positions: Floats  # share of the archive's jobs that the sequence has at the same position
    edges: Floats  # share of the archive's edges that the sequence has


class Pattern(NamedTuple):
    """A block's jobs and start, which identify it across runs."""

    jobs: tuple[int, ...]
    start: int | None  # None: at any position


class SeedSummary(NamedTuple):
    """The blocks of one seed's run, without the run itself."""

    seed: int
    thinned: bool
    shares: dict[Pattern, float]  # of the run's generations, spent in the archive

    @classmethod
    def of(cls, history: BlockHistory) -> "SeedSummary":
        result, blocks = history.result, history.blocks
        shares: dict[Pattern, float] = defaultdict(float)
        for row, share in enumerate(history.lifetimes / max(history.latest.generation, 1)):
            start = None if history.floating[row] else int(blocks.starts[row])
            shares[Pattern(tuple(blocks.jobs_of(row).tolist()), start)] += float(share)
        return cls(result.seed, result.history.stride > 1, dict(shares))


class Recurrence(NamedTuple):
    """The blocks that two or more seeds found."""

    patterns: list[Pattern]  # most seeds first, then longest in the archive
    shares: Floats  # [pattern, seed]; 0 where the seed never had it
    distinct: int  # patterns in all, with those of one seed only


def occupancy(history: BlockHistory, archives: Ints) -> tuple[Ints, Ints]:
    """Return the observation and the job at each [position, k] of `archives[k]`, or EMPTY."""
    archives, repeats = np.unique(archives, return_inverse=True)
    chosen = np.flatnonzero(np.isin(history.observed_in, archives))
    entry, positions, jobs = _placed_jobs(history, history.observed[chosen])
    columns = np.searchsorted(archives, history.observed_in[chosen[entry]])
    observations, there = np.full((2, history.problem.jobs, len(archives)), EMPTY)
    observations[positions, columns], there[positions, columns] = chosen[entry], jobs
    return observations[:, repeats], there[:, repeats]


def turnover(history: BlockHistory) -> Turnover:
    """Return how much of the archive each mining replaced, and how much the archive covered."""
    count = len(history.first_frames)
    first_in = history.observed_in[np.unique(history.observed, return_index=True)[1]]
    sizes = np.bincount(history.observed_in, minlength=count)
    renewed = np.bincount(first_in, minlength=count) / np.maximum(sizes, 1)
    held = np.zeros((count, history.problem.jobs), bool)
    if history.floating.any():
        jobs = history.blocks.jobs[history.observed]
        observations, taken = np.nonzero(jobs != NO_JOB)[0], jobs[jobs != NO_JOB]
    else:
        observations, taken, _ = _placed_jobs(history, history.observed)
    held[history.observed_in[observations], taken] = True
    covered, ever_covered = held.mean(axis=1), np.logical_or.accumulate(held).mean(axis=1)
    return Turnover(history.mining_generations, renewed[1:], covered[1:], ever_covered[1:])


def coverage_by_position(history: BlockHistory) -> Floats:
    """Return, for each position, the share of the generations in which a block covered it."""
    durations = np.diff(history.archive_bounds)[history.observed_in]
    observed_for = np.bincount(history.observed, durations, len(history))
    rows, positions, _ = _placed_jobs(history, np.arange(len(history)))
    covered_for = np.bincount(positions, observed_for[rows], history.problem.jobs)
    return covered_for / max(history.latest.generation, 1)


def scores_over_time(history: BlockHistory, row: int) -> tuple[Ints, Floats]:
    """Return the generations in which the block was scored and kept, and the scores' two parts."""
    own = history.observed == row
    return history.archive_bounds[history.observed_in[own]], history.observed_parts[own]


def life_window(history: BlockHistory, row: int) -> tuple[int, int]:
    """Return a range of generations around the block's life, for a chart to zoom in on."""
    born, life = int(history.blocks.born[row]), int(history.lifetimes[row])
    margin = max(4 * life, 20, history.result.history.stride)
    return max(0, born - margin), min(history.latest.generation + 1, born + life + margin)


def elite_support(history: BlockHistory, row: int) -> tuple[Ints, Floats]:
    """Return generations of the whole run, and the share of the elite with the block in each."""
    frames = [frame for frame in history.frames if counts_of(frame).elites]
    generations = np.array([frame.generation for frame in frames])
    first, past = np.searchsorted(generations, life_window(history, row))
    close_up = first + evenly_spaced(past - first, _MOST_FRAMES_READ)
    read = np.union1d(close_up, evenly_spaced(len(frames), _MOST_FRAMES_READ))
    shares = [history.found_in(counts_of(frames[k]).elites[-1], row).mean() for k in read]
    return generations[read], np.array(shares)


def support_at_birth(history: BlockHistory, row: int) -> tuple[int, int] | None:
    """Return how many of the counted sequences had the block when it was mined, and of how many.

    Return None if the history no longer has those sequences.
    """
    born = history.blocks.born[row]
    frame = history.result.history.at(born)
    if frame.generation != born or counts_of(frame).base or not counts_of(frame).elites:
        return None
    counted = np.concatenate(counts_of(frame).elites)
    return int(history.found_in(counted, row).sum()), len(counted)


def matches(history: BlockHistory, sequence: Jobs) -> tuple[Ints, Ints]:
    """Return each block's `Match`, and how many positions later the sequence has its first job."""
    lengths = history.blocks.lengths
    placed, edges, shifts = _overlap(history, sequence)
    levels = [placed == lengths, (edges == lengths - 1) & (lengths > 1), placed + edges > 0]
    return np.select(levels, [Match.IN_PLACE, Match.SHIFTED, Match.PARTLY], Match.NONE), shifts


def agreement(history: BlockHistory, sequence: Jobs) -> Agreement:
    """Return the shares of each archive's positions and edges that the sequence has too."""

    def by_mining(of_blocks: Ints) -> Floats:
        sums = np.bincount(
            history.observed_in, of_blocks[history.observed], len(history.first_frames)
        )
        return sums[1:].astype(np.float64)

    lengths = history.blocks.lengths
    placed, edges, _ = _overlap(history, sequence)
    with np.errstate(invalid="ignore"):
        same_positions = by_mining(placed) / by_mining(lengths * ~history.floating)
        same_edges = by_mining(edges) / by_mining(lengths - 1)
    return Agreement(history.mining_generations, same_positions, same_edges)


def changes_between(history: BlockHistory, one: Frame, other: Frame) -> tuple[Ints, Ints, Ints]:
    """Return the rows in both archives, only in `one` and only in `other`. Duplicates match."""
    first, second = history.rows_in(one), history.rows_in(other)
    first_shared, second_shared = (
        np.array([np.isin(history.duplicates(row), those).any() for row in these], bool)
        for these, those in ((first, second), (second, first))
    )
    return second[second_shared], first[~first_shared], second[~second_shared]


def recurrence(summaries: Sequence[SeedSummary], *, anywhere: bool = False) -> Recurrence:
    """Find the blocks that several seeds share. With `anywhere`, their positions may differ."""
    found: dict[Pattern, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for column, summary in enumerate(summaries):
        for pattern, share in summary.shares.items():
            found[Pattern(pattern.jobs, None) if anywhere else pattern][column] += share
    patterns = [pattern for pattern, seeds in found.items() if len(seeds) > 1]
    patterns.sort(key=lambda pattern: (-len(found[pattern]), -sum(found[pattern].values())))
    shares = np.zeros((len(patterns), len(summaries)))
    for row, pattern in enumerate(patterns):
        shares[row, list(found[pattern])] = list(found[pattern].values())
    return Recurrence(patterns, shares, len(found))


def evenly_spaced(count: int, most: int) -> Ints:
    """Return up to `most` evenly spaced numbers of `range(count)`, with the first and the last."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(np.int64))


def _placed_jobs(history: BlockHistory, rows: Ints) -> tuple[Ints, Ints, Jobs]:
    """List the jobs of those blocks that do not float: index into `rows`, position and job."""
    jobs = history.blocks.jobs[rows]
    entry, offset = np.nonzero((jobs != NO_JOB) & ~history.floating[rows, None])
    return entry, history.blocks.starts[rows][entry] + offset, jobs[entry, offset]


def _overlap(history: BlockHistory, sequence: Jobs) -> tuple[Ints, Ints, Ints]:
    """Return each block's jobs in place, its edges in the sequence, and its first job's shift."""
    jobs, starts = history.blocks.jobs, history.blocks.starts
    shifts = np.argsort(sequence)[jobs] - starts[:, None] - np.arange(jobs.shape[1])
    placed = ((jobs != NO_JOB) & (shifts == 0)).sum(axis=1) * ~history.floating
    return placed, edges_in(history.problem, sequence, history.blocks), shifts[:, :1].ravel()
