"""SIMD kernels for mEHBSA in any flow shop, with a walk in each lane.

Walk w starts from the segment rotated by w. With the segment written out twice, the jobs that
LANES walks have in one place are neighbours, and one load fetches their times. A sum computes all
that follows each place; a makespan joins heads and tails, as Taillard's acceleration does.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbeda_core.jit import Jobs, Times, inner_kernel, kernel, widened
from bbeda_core.problems.flowshop.kernels.general import (
    DUE,
    RELEASE,
    TAIL,
    Shop,
    add_jobs,
    head_of,
    with_end,
)
from bbeda_core.problems.segment_search import Segments, keep_best
from bbeda_core.simd import LANES, load, maximum, splat, store, widen

# Set-ups: from the segment's previous job, from the job before the segment, to the job after it,
# and to or from the walking job, which differ for each place.
_ALONG, _ENTERING, _LEAVING, _WALKING = range(4)
_NEXT = np.uint64(1)  # An unsigned index needs no test for counting from the end.


class DoubledSegment(NamedTuple):
    """A segment's data, written out twice. That is the last axis, unless it is the lane."""

    jobs: NDArray[np.uint64]
    times: Times  # [machine]
    dates: Times  # [RELEASE, TAIL or DUE]
    weights: Times
    setups: Times  # [kind, none, one or each machine]
    heads: Times  # [machine, lane]: the ends of what the walking job has passed
    tails: Times  # [place, machine, lane]; past the machines, the makespan that releases force
    costs: Times  # [place, lane]: with the walking job in that place


@kernel
def new_doubled_segment(shop: Shop, length: int) -> DoubledSegment:
    size, kind = 2 * length + LANES, shop.times.dtype
    return DoubledSegment(
        np.zeros(size, np.uint64),
        np.zeros((shop.times.shape[1], size), kind),
        np.zeros((3, size), kind),
        np.zeros(size, shop.weights.dtype),
        np.zeros((4, shop.setups.shape[2], size), kind),
        np.zeros_like(shop.ends),
        np.zeros((0 if shop.summed else length, len(shop.ends), LANES), kind),
        np.zeros((length, LANES), shop.sums.dtype),
    )


@inner_kernel
def fill_segment(
    twice: DoubledSegment, shop: Shop, sequence: Jobs, start: int, length: int
) -> None:
    """Copy the segment of `length` jobs from `start` into `twice`."""
    left = widened(sequence[start - 1]) if start else len(sequence)
    followed = start + length < len(sequence)
    right = widened(sequence[start + length]) if followed else 0
    previous = widened(sequence[start + length - 1])
    for at in range(2 * length):
        job = twice.jobs[at] = widened(sequence[start + at - length * (at >= length)])
        twice.weights[at] = shop.weights[job]
        for date in range(3):
            twice.dates[date, at] = shop.dates[job, date]
        for machine in range(len(twice.times)):
            twice.times[machine, at] = shop.times[job, machine]
        for machine in range(shop.setups.shape[2]):
            twice.setups[_ALONG, machine, at] = shop.setups[previous, job, machine]
            twice.setups[_ENTERING, machine, at] = shop.setups[left, job, machine]
            twice.setups[_LEAVING, machine, at] = shop.setups[job, right, machine] * followed
        previous = job


@inner_kernel
def scan_walks(
    twice: DoubledSegment, shop: Shop, sequence: Jobs, start: int, length: int, walk: int
) -> None:
    """Compute `twice.costs` for LANES walks, from `walk` on."""
    heads, ends, lanes = twice.heads, shop.ends, min(LANES, length - walk)
    accelerated = not shop.summed and len(shop.head) > 1  # One machine may be a no-wait shop.
    if accelerated:
        _fill_tails(twice, shop, sequence, start + length, length, walk)
    passed = splat(shop.sums, head_of(shop, sequence, start))
    for machine in range(len(shop.head)):
        store(heads, (machine,), splat(heads, shop.head[machine]))
    for place in range(length):
        at, kind = walk + place, _ENTERING
        if place:
            passed = _add(twice, shop, heads, heads, at, _ALONG if place > 1 else kind, passed)
            kind = _gather(twice, shop, at, walk, lanes)
        costs = _add(twice, shop, heads, ends, walk, kind, passed)
        kind, last = _LEAVING, walk
        if place < length - 1:
            kind, last = _gather(twice, shop, walk, at + 1, lanes), at + 1
        if accelerated:
            store(twice.costs, (place,), _joined(twice, shop, place, kind, last))
            continue
        odd = (length - 1 - place) % 2
        if odd:
            costs, kind = _add(twice, shop, ends, ends, last, kind, costs), _ALONG
        for last in range(at + odd + 2, walk + length, 2):
            costs, kind = _add_two(twice, shop, last - 1, kind, costs), _ALONG
        for machine in range(len(shop.head) if shop.setups.shape[2] else 0):
            store(ends, (machine,), load(ends, (machine,)) + _setup(twice, _LEAVING, machine, last))
        no_job = len(sequence)  # The set-up has just been added.
        store(twice.costs, (place,), add_jobs(shop, no_job, sequence[start + length :], costs))


@inner_kernel
def _gather(twice: DoubledSegment, shop: Shop, source: int, target: int, lanes: int) -> int:
    """Look up each lane's set-up between the jobs at `source` and `target`. Return its kind."""
    walking, setups = twice.setups[_WALKING], shop.setups
    for lane in range(0, lanes if setups.shape[2] else 0, 2):  # Two share the loop's overhead.
        left, at = np.uint64(source + lane), np.uint64(target + lane)
        one = setups[twice.jobs[left], twice.jobs[at]]
        two = setups[twice.jobs[left + _NEXT], twice.jobs[at + _NEXT]]
        for machine in range(len(one)):
            walking[machine, at], walking[machine, at + _NEXT] = one[machine], two[machine]
    return _WALKING


@inner_kernel
def _setup(twice: DoubledSegment, kind: int, machine: int, at: int) -> Any:
    kinds = twice.setups.shape[1]
    return load(twice.setups, (kind, machine * (kinds > 1), at)) if kinds else splat(twice.times, 0)


@inner_kernel
def _add(
    twice: DoubledSegment, shop: Shop, before: Times, after: Times, at: int, kind: int, costs: Any
) -> Any:
    """Schedule the jobs from `at` on, one in each lane, after that kind of set-up."""
    end = load(twice.dates, (RELEASE, at))
    for machine in range(len(twice.times)):
        ready = load(before, (machine,)) + _setup(twice, kind, machine, at)
        end = maximum(end, ready) + load(twice.times, (machine, at))
        store(after, (machine,), end)
    return _with_cost(twice, shop, at, end, costs)


@inner_kernel
def _add_two(twice: DoubledSegment, shop: Shop, at: int, kind: int, costs: Any) -> Any:
    """Do as `_add` twice, with half the loads and stores of ends."""
    one, two = load(twice.dates, (RELEASE, at)), load(twice.dates, (RELEASE, at + 1))
    for machine in range(len(twice.times)):
        ready = load(shop.ends, (machine,)) + _setup(twice, kind, machine, at)
        one = maximum(one, ready) + load(twice.times, (machine, at))
        ready = one + _setup(twice, _ALONG, machine, at + 1)
        two = maximum(two, ready) + load(twice.times, (machine, at + 1))
        store(shop.ends, (machine,), two)
    return _with_cost(twice, shop, at + 1, two, _with_cost(twice, shop, at, one, costs))


@inner_kernel
def _with_cost(twice: DoubledSegment, shop: Shop, at: int, end: Any, costs: Any) -> Any:
    end += load(twice.dates, (TAIL, at))
    return with_end(shop, costs, end, load(twice.dates, (DUE, at)), load(twice.weights, (at,)))


@inner_kernel
def _fill_tails(
    twice: DoubledSegment, shop: Shop, sequence: Jobs, stop: int, length: int, walk: int
) -> None:
    """Compute the tail of each place, for LANES walks from `walk` on."""
    tails, machines, kinds = twice.tails, len(shop.head), shop.setups.shape[2]
    released = zero = splat(tails, 0)
    for row in range(machines + 1):
        store(tails, (length - 1, row), zero)
    for position in range(len(sequence) - 1, stop - 1, -1):
        job, tail = sequence[position], zero
        for machine in range(machines - 1, -1, -1):
            rest = load(tails, (length - 1, machine))
            if kinds and position + 1 < len(sequence):
                rest += splat(tails, shop.setups[job, sequence[position + 1], machine % kinds])
            tail = maximum(tail, rest) + splat(tails, shop.times[job, machine])
            store(tails, (length - 1, machine), tail)
        released = maximum(released, tail + splat(tails, shop.dates[job, RELEASE]))
    store(tails, (length - 1, machines), released)
    kind, following = _LEAVING, walk + length - 1
    for place in range(length - 2, -1, -1):
        at, tail = walk + place + 1, zero
        for machine in range(machines - 1, -1, -1):
            rest = load(tails, (place + 1, machine)) + _setup(twice, kind, machine, following)
            tail = maximum(tail, rest) + load(twice.times, (machine, at))
            store(tails, (place, machine), tail)
        released = maximum(released, tail + load(twice.dates, (RELEASE, at)))
        store(tails, (place, machines), released)
        kind, following = _ALONG, at


@inner_kernel
def _joined(twice: DoubledSegment, shop: Shop, place: int, kind: int, at: int) -> Any:
    """Return the makespans from the walking jobs' ends, a set-up, and the tails of that place."""
    makespan = load(twice.tails, (place, len(shop.head)))
    for machine in range(len(shop.head)):
        start = load(shop.ends, (machine,)) + _setup(twice, kind, machine, at)
        makespan = maximum(makespan, start + load(twice.tails, (place, machine)))
    return widen(shop.sums, makespan)


@kernel
def mehbsa_in_rotations(shop: Shop, segments: Segments, first: int, stop: int) -> None:
    """Make mEHBSA's walks from `first` up to `stop` in every row, LANES walks at once."""
    twice = new_doubled_segment(shop, int(segments.lengths.max()))
    for row in range(len(segments.before)):
        sequence, start, length = segments.before[row], segments.starts[row], segments.lengths[row]
        fill_segment(twice, shop, sequence, start, length)
        for walk in range(first, min(stop, length)):
            lane = (walk - first) % LANES
            if lane == 0:
                scan_walks(twice, shop, sequence, start, length, walk)
            keep_best(segments, row, walk, twice.costs[:length, lane])
