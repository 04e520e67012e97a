"""Step 4: mEHBSA, the paper's local search (section 3.3).

`mehbsa` is the whole method in plain Python. A run calls `search_segments`, which gets the same
sequences from the problem's compiled kernels: those price all swaps of a walk in one scan, and in
a flow shop many walks at once with SIMD. The tests hold each of them equal to `mehbsa`.
"""

from collections.abc import Callable, Iterator, Sequence
from math import isqrt
from typing import Any, NamedTuple

import numpy as np

from bbeda_core.algorithms.bbeda.parameters import segment_lengths
from bbeda_core.engine import Params
from bbeda_core.jit import Costs, Ints, Jobs, Rng
from bbeda_core.problems.evaluator import Evaluator
from bbeda_core.problems.segment_search import Segments
from bbeda_core.simd import LANES

MAX_LOGGED_JOBS = 100
_WORK_BETWEEN_CHECKS = 100_000_000  # a few tenths of a second at worst


def mehbsa(
    sequence: Sequence[int], start: int, length: int, cost: Callable[[list[int]], float]
) -> list[int]:
    """Return the best sequence that the swaps within a segment pass through; the first of equals.

    The last swap restores the sequence as it was given, so the result is never worse than that.
    """
    return min(adjacent_swaps(sequence, start, length), key=cost)


def adjacent_swaps(sequence: Sequence[int], start: int, length: int) -> Iterator[list[int]]:
    """Yield the sequence after each swap that mEHBSA makes in the segment of `length` jobs.

    In one walk, the segment's first job moves to its end by swaps with its right neighbour. That
    rotates the segment by one. There are `length` walks, so each job gets its turn.
    """
    order = list(sequence)
    for _walk in range(length):
        for position in range(start, start + length - 1):
            order[position], order[position + 1] = order[position + 1], order[position]
            yield order.copy()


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
    """Return the longest segment whose length * (length - 1) swaps every sequence can pay for."""
    each = int(min(evaluations / sequences, jobs * jobs))
    return min(jobs, (1 + isqrt(1 + 4 * max(each, 0))) // 2)


def search_segments(
    evaluator: Evaluator[Any],
    sequences: Jobs,
    costs: Costs,
    params: Params,
    longest: int,
    rng: Rng,
    must_stop: Callable[[], bool],
    traced: bool = False,
) -> Walks:
    """Apply the local search that `params` names to one random segment of each sequence.

    A segment has at most `longest` jobs. Sequences that share a SIMD vector share a length. The
    work is done in portions, and ends early once `must_stop()` is true.
    """
    count, jobs = sequences.shape
    shortest, longest = (min(length, longest) for length in segment_lengths(params, jobs))
    lengths = rng.integers(shortest, longest + 1, -(-count // LANES)).repeat(LANES)[:count]
    starts = (rng.random(count) * (jobs - lengths + 1)).astype(np.int64)
    logged = longest if traced and jobs <= MAX_LOGGED_JOBS else 0
    log = np.zeros((count, logged, logged), costs.dtype)
    segments = Segments.of(sequences, costs, starts, lengths, log)

    search, evaluations = evaluator.segment_search(params.local_search), 0
    scans = _WORK_BETWEEN_CHECKS // (jobs * evaluator.work)
    for rows, first, stop in segments.portions(scans, evaluator.simd_over_walks):
        search(evaluator.data, rows, first, stop)
        walked = np.maximum(np.minimum(rows.lengths, stop) - first, 0)  # `clip` is slow.
        evaluations += int(walked @ (rows.lengths - 1))
        if must_stop():
            break
    return Walks(
        sequences, costs, starts, lengths, segments.sequences, segments.costs, evaluations, log
    )
