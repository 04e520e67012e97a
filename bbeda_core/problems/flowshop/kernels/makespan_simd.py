"""SIMD kernels for the makespan: Taillard's acceleration, with a sequence in each lane.

A job's *head* is when it leaves each machine; its *tail* is how long the rest takes from its
start there. A job put between two others needs only the head before it and the tail after it.
"""

from typing import NamedTuple

import numpy as np

from bbeda_core.jit import Ints, Jobs, Times, inner_kernel, kernel, widened
from bbeda_core.problems.flowshop.kernels.makespan import Makespan
from bbeda_core.problems.segment_search import Segments, apply_swaps
from bbeda_core.simd import LANES, if_equal, if_less, later, load, maximum, splat, store


class SimdSegments(NamedTuple):
    """Segments of LANES sequences side by side. The last axis is always the lane."""

    rows: Times  # [place, machine]: the time of the segment's job in that place
    front: Times  # [machine]: the head of what comes before the segment
    back: Times  # [machine]: the tail of what comes after it
    head: Times  # [machine]
    tails: Times  # [place, machine]
    costs: Times  # [place]: the last scan's makespan with the walking job in that place
    best: Times  # [0]: the least of them; [1]: its place
    places: Times  # [job of the segment]: where it stands now


@kernel
def new_simd_segments(times: Times, length: int) -> SimdSegments:
    """Allocate room for segments of up to `length` jobs."""
    machines, kind = times.shape[1], times.dtype
    return SimdSegments(
        np.zeros((length + 1, machines, LANES), kind),
        np.zeros((machines, LANES), kind),
        np.zeros((machines, LANES), kind),
        np.zeros((machines, LANES), kind),
        np.zeros((length + 1, machines, LANES), kind),
        np.zeros((length + 1, LANES), kind),
        np.zeros((2, LANES), kind),
        np.zeros((length, LANES), kind),
    )


@inner_kernel
def fill_lane(
    lanes: SimdSegments, lane: int, times: Times, sequence: Jobs, start: int, length: int
) -> None:
    """Copy one sequence's segment into a lane, with the head before it and the tail after it."""
    rows, front, back = lanes.rows, lanes.front, lanes.back
    machines = times.shape[1]
    for machine in range(machines):
        front[machine, lane] = back[machine, lane] = 0
    for position in range(start):
        job, end = sequence[position], 0
        for machine in range(machines):
            end = later(end, front[machine, lane]) + widened(times[job, machine])
            front[machine, lane] = end
    for position in range(len(sequence) - 1, start + length - 1, -1):
        job, end = sequence[position], 0
        for machine in range(machines - 1, -1, -1):
            end = later(end, back[machine, lane]) + widened(times[job, machine])
            back[machine, lane] = end
    for place in range(length):
        job = sequence[start + place]
        lanes.places[place, lane] = place
        for machine in range(machines):
            rows[place, machine, lane] = times[job, machine]


@inner_kernel
def scan(lanes: SimdSegments, length: int, walker: int) -> None:
    """Compute the makespans with row `walker` in each place, the others following in rotation."""
    rows, head, tails = lanes.rows, lanes.head, lanes.tails
    machines, zero = rows.shape[1], splat(rows, 0)
    for machine in range(machines):
        store(head, (machine,), load(lanes.front, (machine,)))
        store(tails, (length - 1, machine), load(lanes.back, (machine,)))
    row = walker
    for place in range(length - 2, -1, -1):
        row, tail = (row if row else length) - 1, zero
        for machine in range(machines - 1, -1, -1):
            tail = maximum(tail, load(tails, (place + 1, machine))) + load(rows, (row, machine))
            store(tails, (place, machine), tail)
    for place in range(length):
        walker_end = next_end = makespan = zero
        for machine in range(machines):
            ready = load(head, (machine,))
            walker_end = maximum(walker_end, ready) + load(rows, (walker, machine))
            makespan = maximum(makespan, walker_end + load(tails, (place, machine)))
            next_end = maximum(next_end, ready) + load(rows, (row, machine))
            store(head, (machine,), next_end)
        store(lanes.costs, (place,), makespan)
        row = row + 1 if row + 1 < length else 0


@inner_kernel
def find_best(lanes: SimdSegments, first: int, stop: int) -> None:
    """Write the least makespan from `first` up to `stop`, and its first place, into `best`."""
    costs = lanes.costs
    least, at = load(costs, (first,)), splat(costs, first)
    for place in range(first + 1, stop):
        makespan = load(costs, (place,))
        at = if_less(makespan, least, splat(costs, place), at)
        least = if_less(makespan, least, makespan, least)
    store(lanes.best, (0,), least)
    store(lanes.best, (1,), at)


@inner_kernel
def reinsert(lanes: SimdSegments, length: int, job: int) -> None:
    """Take the segment's `job` out in every lane, and put it back in its first best place."""
    rows, places, spare = lanes.rows, lanes.places, length
    machines, one = rows.shape[1], splat(rows, 1)
    source = load(places, (job,))
    for place in range(length):
        here = splat(rows, place)
        for machine in range(machines):
            row = load(rows, (place, machine))
            store(rows, (spare, machine), if_equal(here, source, row, load(rows, (spare, machine))))
            below = load(rows, (place + 1, machine))  # The spare, for the last place.
            store(rows, (place, machine), if_less(here, source, row, below))
    scan(lanes, length, length - 1)
    find_best(lanes, 0, length)
    target = load(lanes.best, (1,))
    for place in range(length - 1, -1, -1):
        here = splat(rows, place)
        for machine in range(machines):
            row, above = load(rows, (place, machine)), load(rows, (max(place - 1, 0), machine))
            row = if_less(here, target, row, above)
            store(rows, (place, machine), if_equal(here, target, load(rows, (spare, machine)), row))
    for other in range(length):
        at = load(places, (other,))
        at = if_less(source, at, at - one, at)
        store(places, (other,), if_less(at, target, at, at + one))
    store(places, (job,), target)


@inner_kernel
def scan_moves(times: Times, sequence: Jobs, lanes: SimdSegments) -> None:
    """Find the best move of a different job in each lane, all in one sequence.

    `places[0]` has each job's position. Its first best other place goes into `lanes.best`.
    """
    head, tails, moved = lanes.head, lanes.tails, lanes.front
    last, machines, zero = len(sequence) - 1, times.shape[1], splat(times, 0)
    source = load(lanes.places, (0,))
    for lane in range(LANES):
        job = sequence[lanes.places[0, lane]]
        for machine in range(machines):
            moved[machine, lane] = times[job, machine]
    for machine in range(machines):
        store(head, (machine,), zero)
        store(tails, (last, machine), zero)
    for place in range(last - 1, -1, -1):
        here, job, next_job, tail = splat(times, place), sequence[place], sequence[place + 1], zero
        for machine in range(machines - 1, -1, -1):
            own, shifted = splat(times, times[job, machine]), splat(times, times[next_job, machine])
            tail = maximum(tail, load(tails, (place + 1, machine)))
            tail += if_less(here, source, own, shifted)
            store(tails, (place, machine), tail)
    least, at = splat(times, np.iinfo(times.dtype).max), source
    for place in range(last + 1):
        here, job, next_job = splat(times, place), sequence[place], sequence[min(place + 1, last)]
        moved_end = next_end = makespan = zero
        for machine in range(machines):
            own, shifted = splat(times, times[job, machine]), splat(times, times[next_job, machine])
            ready = load(head, (machine,))
            moved_end = maximum(moved_end, ready) + load(moved, (machine,))
            makespan = maximum(makespan, moved_end + load(tails, (place, machine)))
            next_end = maximum(next_end, ready) + if_less(here, source, own, shifted)
            store(head, (machine,), next_end)
        makespan = if_equal(here, source, least, makespan)
        at = if_less(makespan, least, here, at)
        least = if_less(makespan, least, makespan, least)
    store(lanes.best, (0,), least)
    store(lanes.best, (1,), at)


@kernel
def mehbsa_simd(data: Makespan, segments: Segments, first: int, stop: int) -> None:
    """Make mEHBSA's walks from `first` up to `stop`, in LANES sequences at once."""
    before, starts, lengths, log, sequences, costs = segments
    lanes = new_simd_segments(data.times, int(lengths.max()))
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
                apply_swaps(
                    before[row], sequences[row], starts[row], length, best[lane, 0], best[lane, 1]
                )


@kernel
def insertion_simd(data: Makespan, segments: Segments, first: int, stop: int) -> None:
    """Do as `insertion_by_scans`, in LANES sequences at once."""
    before, starts, lengths, _, sequences, costs = segments
    lanes, positions = new_simd_segments(data.times, int(lengths.max())), np.empty_like(before[0])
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
    lanes: SimdSegments, times: Times, sequences: Jobs, starts: Ints, group: int, length: int
) -> None:
    for row in range(group, min(group + LANES, len(sequences))):
        fill_lane(lanes, row - group, times, sequences[row], starts[row], length)
