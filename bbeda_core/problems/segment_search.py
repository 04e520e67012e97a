"""mEHBSA and insertion search for any problem, with one insertion scan for each walk.

`algorithms/bbeda/mehbsa.py` explains the method. Of equally good sequences the first wins, and it
also beats an equally good original, so that a population can drift across a plateau.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from bbeda_core.jit import Costs, Ints, Jobs, inner_kernel, kernel, widened
from bbeda_core.problems.insertion import insertion_costs, reinsert, skip_place
from bbeda_core.simd import LANES


class Segments(NamedTuple):
    """The input and output of a segment search, with a row for each sequence.

    After any walk, `sequences` and `costs` hold the best seen.
    """

    before: Jobs
    starts: Ints
    lengths: Ints
    log: Costs
    sequences: Jobs
    costs: Costs

    @classmethod
    def of(cls, before: Jobs, costs: Costs, starts: Ints, lengths: Ints, log: Costs) -> "Segments":
        return cls(before, starts, lengths, log, before.copy(), costs.copy())

    def portions(self, scans: int, simd_over_walks: bool) -> Iterator[tuple["Segments", int, int]]:
        """Split the work into rows and ranges of walks, of about `scans` scans each."""
        longest = int(self.lengths.max())
        if len(self.lengths) * longest <= scans:
            yield self, 0, longest
            return
        rows, walks = (1, LANES) if simd_over_walks else (LANES, 1)
        walks *= max(1, scans // LANES)
        rows *= max(1, scans // (rows * longest))
        for row in range(0, len(self.lengths), rows):
            part = Segments._make(column[row : row + rows] for column in self)
            for walk in range(0, int(part.lengths.max()), walks):
                yield part, walk, walk + walks


SegmentSearch = Callable[[Any, Segments, int, int], None]  # data, segments, first walk, stop


@inner_kernel
def apply_swaps(before: Jobs, after: Jobs, start: int, length: int, walks: int, swaps: int) -> None:
    """Write into `after` the segment as it stands after so many walks and further swaps."""
    for place in range(length):
        source = walks + (0 if place == swaps else place + (place < swaps))
        after[start + place] = before[start + (source - length if source >= length else source)]


@kernel
def mehbsa_by_scans(data: Any, segments: Segments, first: int, stop: int) -> None:
    """Make mEHBSA's walks from `first` up to `stop`, in every row."""
    before, starts, lengths = segments.before, segments.starts, segments.lengths
    jobs = before.shape[1]
    others = np.empty(jobs, np.int16)
    for row in range(len(before)):
        start, length = starts[row], lengths[row]
        for position in range(jobs - 1):
            others[position] = before[row, position + (position >= start)]
        for walk in range(first, min(stop, length)):
            for place in range(length - 1):
                source = walk + 1 + place
                others[start + place] = before[row, start + source - length * (source >= length)]
            # A walk begins where the last one ended. Only the log shows that cost again.
            logged = walk and segments.log.size
            begun = segments.log[row, walk - 1, length - 1] if logged else segments.costs[row]
            skip_place(data, start, begun)
            insertion_costs(
                data, others, jobs - 1, widened(before[row, start + walk]), start, start + length
            )
            keep_best(segments, row, walk, data.scanned[start : start + length])


@inner_kernel
def keep_best(segments: Segments, row: int, walk: int, scanned: Costs) -> None:
    """Keep a walk's best sequence if it is the best so far. `scanned` has its cost by swaps."""
    before, starts, _, log, sequences, costs = segments
    best, least = 1, scanned[1]
    for swaps in range(2, len(scanned)):
        if scanned[swaps] < least:
            best, least = swaps, scanned[swaps]
    if walk == 0 or least < costs[row]:
        costs[row] = least
        apply_swaps(before[row], sequences[row], starts[row], len(scanned), walk, best)
    for swaps in range(len(scanned) if log.size else 0):
        log[row, walk, swaps] = scanned[swaps]


@kernel
def insertion_by_scans(data: Any, segments: Segments, first: int, stop: int) -> None:
    """Move the segment's jobs from `first` up to `stop`, in turn, to their best place in it."""
    for row in range(len(segments.before)):
        sequence, costs = segments.sequences[row], segments.costs
        start, length = segments.starts[row], segments.lengths[row]
        for walk in range(first, min(stop, length)):
            job = widened(segments.before[row, start + walk])
            costs[row] = reinsert(data, sequence, costs[row], job, start, start + length)
