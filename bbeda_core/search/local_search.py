"""mEHBSA (section 3.3), and its cousin that keeps each job's best place."""

from collections.abc import Callable
from math import isqrt
from typing import NamedTuple

import numpy as np

from bbeda_core.search.compiled import Ints, Jobs, Rng, Times, inner_kernel, kernel
from bbeda_core.search.lanes import Lanes, fill_lane, find_best, new_lanes, reinsert, scan
from bbeda_core.search.params import Params
from bbeda_core.search.vector import LANES

MAX_LOGGED_JOBS = 100
_CELLS_BETWEEN_CHECKS = 50_000_000  # places x machines: a few tenths of a second at worst


class Walks(NamedTuple):
    """What local search did to each sequence."""

    before: Jobs
    makespans_before: Ints
    starts: Ints  # of the segments
    lengths: Ints
    sequences: Jobs
    makespans: Ints
    evaluations: int
    log: Ints  # when traced, mEHBSA's makespan [row, walk, swaps made]; otherwise empty


def affordable_length(evaluations: float, sequences: int, jobs: int) -> int:
    """The longest segment for which every sequence can pay its length * (length - 1) swaps."""
    each = int(min(evaluations / sequences, jobs * jobs))
    return min(jobs, (1 + isqrt(1 + 4 * max(each, 0))) // 2)


def improve(
    times: Times,
    sequences: Jobs,
    makespans: Ints,
    params: Params,
    longest: int,
    rng: Rng,
    must_stop: Callable[[], bool],
    traced: bool = False,
) -> Walks:
    """Search one random segment of each sequence. LANES sequences in a row share a length."""
    count, jobs = sequences.shape
    shortest, longest = (min(length, longest) for length in params.segment_lengths(jobs))
    lengths = rng.integers(shortest, longest + 1, -(-count // LANES)).repeat(LANES)[:count]
    starts = (rng.random(count) * (jobs - lengths + 1)).astype(np.int64)
    after, improved = sequences.copy(), makespans.copy()
    logged = longest if traced and jobs <= MAX_LOGGED_JOBS else 0
    log = np.zeros((count, logged, logged), np.int64)

    chunk = LANES * max(1, _CELLS_BETWEEN_CHECKS // (longest * times.size))
    evaluations = 0
    for first in range(0, count, chunk):
        rows = slice(first, first + chunk)
        arguments = times, after[rows], improved[rows], starts[rows], lengths[rows]
        if params.local_search == "mehbsa":
            mehbsa(*arguments, log[rows])
        else:
            insertion_search(*arguments)
        evaluations += int(lengths[rows] @ (lengths[rows] - 1))
        if must_stop():
            break
    return Walks(sequences, makespans, starts, lengths, after, improved, evaluations, log)


@kernel
def mehbsa(
    times: Times, sequences: Jobs, makespans: Ints, starts: Ints, lengths: Ints, log: Ints
) -> None:
    """Walk the segment's first job to its end by swaps, once per job, and keep the best seen.

    The first of equally good sequences wins, and also beats an equally good original, so that a
    population can drift across a plateau.
    """
    lanes = new_lanes(times, int(lengths.max()))
    for first in range(0, len(sequences), LANES):
        length, width = lengths[first], min(LANES, len(sequences) - first)
        _fill(lanes, times, sequences, starts, first, length)
        best = np.zeros((width, 3), np.int64)  # makespan, walk, swaps
        for walk in range(length):
            scan(lanes, length, walk)
            find_best(lanes, 1, length)
            for lane in range(width):
                if walk == 0 or lanes.best[0, lane] < best[lane, 0]:
                    best[lane, 0], best[lane, 1] = lanes.best[0, lane], walk
                    best[lane, 2] = lanes.best[1, lane]
                for swaps in range(length if log.size else 0):
                    log[first + lane, walk, swaps] = lanes.makespans[swaps, lane]
        for lane in range(width):
            row = first + lane
            makespans[row] = best[lane, 0]
            walk_segment(sequences[row], starts[row], length, best[lane, 1], best[lane, 2])


@kernel
def walk_segment(sequence: Jobs, start: int, length: int, walks: int, swaps: int) -> None:
    """Rearrange `sequence` as it stands after so many whole walks and then so many swaps."""
    segment = sequence[start : start + length].copy()
    for place in range(length):
        source = 0 if place == swaps else place + (place < swaps)
        sequence[start + place] = segment[(walks + source) % length]


@kernel
def insertion_search(
    times: Times, sequences: Jobs, makespans: Ints, starts: Ints, lengths: Ints
) -> None:
    """Move each job of the segment, in turn, to its first best place in the segment."""
    lanes = new_lanes(times, int(lengths.max()))
    for first in range(0, len(sequences), LANES):
        length = lengths[first]
        _fill(lanes, times, sequences, starts, first, length)
        for job in range(length):
            reinsert(lanes, length, job)
        for row in range(first, min(first + LANES, len(sequences))):
            lane, start = row - first, starts[row]
            makespans[row], segment = lanes.best[0, lane], sequences[row, start:].copy()
            for job in range(length):
                sequences[row, start + lanes.places[job, lane]] = segment[job]


@inner_kernel
def _fill(
    lanes: Lanes, times: Times, sequences: Jobs, starts: Ints, first: int, length: int
) -> None:
    for row in range(first, min(first + LANES, len(sequences))):
        fill_lane(lanes, row - first, times, sequences[row], starts[row], length)
