"""mEHBSA and insertion search, a scan for each walk: in lanes where a flow shop allows it.

Of equally good sequences the first wins, and also beats an equally good original, so that a
population can drift across a plateau.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from bbeda_core.kernels.compiled import Costs, Ints, Jobs, Times, inner_kernel, kernel, widened
from bbeda_core.kernels.lanes import Lanes, fill_lane, find_best, new_lanes, reinsert, scan
from bbeda_core.kernels.makespan import Makespan
from bbeda_core.kernels.rotations import fill_ring, new_ring, scan_walks
from bbeda_core.kernels.scans import (
    insert_within,
    move_to_end,
    scan_places,
)
from bbeda_core.kernels.shop import Shop
from bbeda_core.kernels.vector import LANES


class Segments(NamedTuple):
    """A row for each sequence. After any walk, `sequences` and `costs` hold the best seen."""

    before: Jobs
    starts: Ints
    lengths: Ints
    log: Costs
    sequences: Jobs
    costs: Costs

    @classmethod
    def of(cls, before: Jobs, costs: Costs, starts: Ints, lengths: Ints, log: Costs) -> "Segments":
        return cls(before, starts, lengths, log, before.copy(), costs.copy())

    def portions(self, scans: int, data: Any) -> Iterator[tuple["Segments", int, int]]:
        """Rows and a range of their walks, with about so many scans in each, and full lanes."""
        longest = int(self.lengths.max())
        if len(self.lengths) * longest <= scans:
            yield self, 0, longest
            return
        rows, walks = (1, LANES) if isinstance(data, Shop) else (LANES, 1)
        walks *= max(1, scans // LANES)
        rows *= max(1, scans // (rows * longest))
        for row in range(0, len(self.lengths), rows):
            part = Segments._make(column[row : row + rows] for column in self)
            for walk in range(0, int(part.lengths.max()), walks):
                yield part, walk, walk + walks


def segment_search(data: Any, kind: str) -> Callable[[Any, Segments, int, int], None]:
    if isinstance(data, Makespan):
        return mehbsa_in_lanes if kind == "mehbsa" else insertion_in_lanes
    if kind != "mehbsa":
        return insertion
    return mehbsa_in_rotations if isinstance(data, Shop) else mehbsa


@kernel
def walk_segment(sequence: Jobs, start: int, length: int, walks: int, swaps: int) -> None:
    """Rearrange `sequence` as it stands after so many whole walks and then so many swaps."""
    _walked(sequence.copy(), sequence, start, length, walks, swaps)


@inner_kernel
def _walked(before: Jobs, after: Jobs, start: int, length: int, walks: int, swaps: int) -> None:
    for place in range(length):
        source = walks + (0 if place == swaps else place + (place < swaps))
        after[start + place] = before[start + (source - length if source >= length else source)]


@kernel
def mehbsa(data: Any, segments: Segments, first: int, stop: int) -> None:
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
            scan_places(
                data, others, jobs - 1, widened(before[row, start + walk]), start, start + length
            )
            _keep_best(segments, row, walk, data.scanned[start : start + length])


@kernel
def mehbsa_in_rotations(shop: Shop, segments: Segments, first: int, stop: int) -> None:
    ring = new_ring(shop, int(segments.lengths.max()))
    for row in range(len(segments.before)):
        sequence, start, length = segments.before[row], segments.starts[row], segments.lengths[row]
        fill_ring(ring, shop, sequence, start, length)
        for walk in range(first, min(stop, length)):
            lane = (walk - first) % LANES
            if lane == 0:
                scan_walks(ring, shop, sequence, start, length, walk)
            _keep_best(segments, row, walk, ring.costs[:length, lane])


@inner_kernel
def _keep_best(segments: Segments, row: int, walk: int, scanned: Costs) -> None:
    """`scanned` has the walk's cost after each number of swaps."""
    before, starts, _, log, sequences, costs = segments
    best, least = 1, scanned[1]
    for swaps in range(2, len(scanned)):
        if scanned[swaps] < least:
            best, least = swaps, scanned[swaps]
    if walk == 0 or least < costs[row]:
        costs[row] = least
        _walked(before[row], sequences[row], starts[row], len(scanned), walk, best)
    for swaps in range(len(scanned) if log.size else 0):
        log[row, walk, swaps] = scanned[swaps]


@kernel
def insertion(data: Any, segments: Segments, first: int, stop: int) -> None:
    last = segments.before.shape[1] - 1
    for row in range(len(segments.before)):
        sequence, start, length = (
            segments.sequences[row],
            segments.starts[row],
            segments.lengths[row],
        )
        for walk in range(first, min(stop, length)):
            job = widened(segments.before[row, start + walk])
            move_to_end(sequence, job)
            segments.costs[row] = insert_within(data, sequence, last, job, start, start + length)


@kernel
def mehbsa_in_lanes(data: Makespan, segments: Segments, first: int, stop: int) -> None:
    before, starts, lengths, log, sequences, costs = segments
    lanes = new_lanes(data.times, int(lengths.max()))
    for group in range(0, len(before), LANES):
        length, width = lengths[group], min(LANES, len(before) - group)
        _fill(lanes, data.times, before, starts, group, length)
        best = np.full((width, 2), -1)  # walk, swaps
        for walk in range(first, min(stop, length)):
            scan(lanes, length, walk)
            find_best(lanes, 1, length)
            for lane in range(width):
                if walk == 0 or lanes.best[0, lane] < costs[group + lane]:
                    costs[group + lane] = lanes.best[0, lane]
                    best[lane, 0], best[lane, 1] = walk, lanes.best[1, lane]
                for swaps in range(length if log.size else 0):
                    log[group + lane, walk, swaps] = lanes.costs[swaps, lane]
        for lane in range(width):
            row = group + lane
            if best[lane, 0] >= 0:
                _walked(
                    before[row], sequences[row], starts[row], length, best[lane, 0], best[lane, 1]
                )


@kernel
def insertion_in_lanes(data: Makespan, segments: Segments, first: int, stop: int) -> None:
    before, starts, lengths, _, sequences, costs = segments
    lanes, positions = new_lanes(data.times, int(lengths.max())), np.empty_like(before[0])
    for group in range(0, len(before), LANES):
        length, width = lengths[group], min(LANES, len(before) - group)
        _fill(lanes, data.times, sequences, starts, group, length)
        for lane in range(width if first else 0):  # Earlier walks have moved the jobs.
            row = group + lane
            for place in range(length):
                positions[sequences[row, starts[row] + place]] = place
            for job in range(length):
                lanes.places[job, lane] = positions[before[row, starts[row] + job]]
        for job in range(first, min(stop, length)):
            reinsert(lanes, length, job)
        for lane in range(width):
            row, start = group + lane, starts[group + lane]
            costs[row] = lanes.best[0, lane]
            for job in range(length):
                sequences[row, start + lanes.places[job, lane]] = before[row, start + job]


@inner_kernel
def _fill(
    lanes: Lanes, times: Times, sequences: Jobs, starts: Ints, group: int, length: int
) -> None:
    for row in range(group, min(group + LANES, len(sequences))):
        fill_lane(lanes, row - group, times, sequences[row], starts[row], length)
