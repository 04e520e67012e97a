"""mEHBSA (section 3.3), and its cousin that keeps each job's best place."""

from collections.abc import Callable
from math import isqrt
from typing import Any, NamedTuple

import numpy as np

from bbeda_core.kernels.compiled import Costs, Ints, Jobs, Rng
from bbeda_core.kernels.evaluator import Evaluator
from bbeda_core.kernels.segments import Segments, segment_search
from bbeda_core.kernels.vector import LANES
from bbeda_core.search.params import Params

MAX_LOGGED_JOBS = 100
_WORK_BETWEEN_CHECKS = 100_000_000  # a few tenths of a second at worst


class Walks(NamedTuple):
    """What local search did to each sequence."""

    before: Jobs
    costs_before: Costs
    starts: Ints  # of the segments
    lengths: Ints
    sequences: Jobs
    costs: Costs
    evaluations: int
    log: Costs  # when traced, mEHBSA's cost [row, walk, swaps made]; otherwise empty


def affordable_length(evaluations: float, sequences: int, jobs: int) -> int:
    """The longest segment for which every sequence can pay its length * (length - 1) swaps."""
    each = int(min(evaluations / sequences, jobs * jobs))
    return min(jobs, (1 + isqrt(1 + 4 * max(each, 0))) // 2)


def improve(
    evaluator: Evaluator[Any],
    sequences: Jobs,
    costs: Costs,
    params: Params,
    longest: int,
    rng: Rng,
    must_stop: Callable[[], bool],
    traced: bool = False,
) -> Walks:
    """Search one random segment of each sequence. LANES sequences in a row share a length.

    mEHBSA walks the segment's first job to its end by swaps, once per job, and keeps the best
    sequence seen. Insertion moves each job of the segment, in turn, to its first best place there.
    """
    count, jobs = sequences.shape
    shortest, longest = (min(length, longest) for length in params.segment_lengths(jobs))
    lengths = rng.integers(shortest, longest + 1, -(-count // LANES)).repeat(LANES)[:count]
    starts = (rng.random(count) * (jobs - lengths + 1)).astype(np.int64)
    logged = longest if traced and jobs <= MAX_LOGGED_JOBS else 0
    log = np.zeros((count, logged, logged), costs.dtype)
    segments = Segments.of(sequences, costs, starts, lengths, log)

    search, evaluations = segment_search(evaluator.data, params.local_search), 0
    scans = _WORK_BETWEEN_CHECKS // (jobs * evaluator.work)
    for rows, first, stop in segments.portions(scans, evaluator.data):
        search(evaluator.data, rows, first, stop)
        walked = np.maximum(np.minimum(rows.lengths, stop) - first, 0)  # `clip` is slow.
        evaluations += int(walked @ (rows.lengths - 1))
        if must_stop():
            break
    return Walks(
        sequences, costs, starts, lengths, segments.sequences, segments.costs, evaluations, log
    )
