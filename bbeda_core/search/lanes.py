"""Taillard's heads and tails for LANES sequences at once. All vector code is here.

A job's *head* is when it leaves each machine; its *tail* is how long the rest takes from its
start there. A job put between two others needs only the head before it and the tail after it.
"""

from typing import NamedTuple

import numpy as np

from bbeda_core.search.compiled import Jobs, Shares, Times, inner_kernel, kernel, widened
from bbeda_core.search.vector import (
    LANES,
    any_less,
    as_float,
    if_equal,
    if_less,
    later,
    load,
    maximum,
    splat,
    store,
)


class Lanes(NamedTuple):
    """Segments of LANES sequences side by side. The last axis is always the lane."""

    rows: Times  # [place, machine]: the time of the segment's job in that place
    front: Times  # [machine]: the head of what comes before the segment
    back: Times  # [machine]: the tail of what comes after it
    head: Times  # [machine]
    tails: Times  # [place, machine]
    makespans: Times  # [place]: the last scan's makespan with the walking job in that place
    best: Times  # [0]: the least of them; [1]: its place
    places: Times  # [job of the segment]: where it stands now


@kernel
def new_lanes(times: Times, length: int) -> Lanes:
    machines, kind = times.shape[1], times.dtype
    return Lanes(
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
    lanes: Lanes, lane: int, times: Times, sequence: Jobs, start: int, length: int
) -> None:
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
def scan(lanes: Lanes, length: int, walker: int) -> None:
    """Makespans with row `walker` in each place among the other rows, taken in a ring after it."""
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
        store(lanes.makespans, (place,), makespan)
        row = row + 1 if row + 1 < length else 0


@inner_kernel
def find_best(lanes: Lanes, first: int, stop: int) -> None:
    """The first least makespan among the places from `first` up to `stop`, into `lanes.best`."""
    makespans = lanes.makespans
    least, at = load(makespans, (first,)), splat(makespans, first)
    for place in range(first + 1, stop):
        makespan = load(makespans, (place,))
        at = if_less(makespan, least, splat(makespans, place), at)
        least = if_less(makespan, least, makespan, least)
    store(lanes.best, (0,), least)
    store(lanes.best, (1,), at)


@inner_kernel
def reinsert(lanes: Lanes, length: int, job: int) -> None:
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
def scan_moves(times: Times, sequence: Jobs, lanes: Lanes) -> None:
    """One sequence, another job moved in each lane: the one at the position in `places[0]`.

    Its first best place, other than where it is, goes into `lanes.best`.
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


class Partials(NamedTuple):
    """LANES sequences with an open middle. Side 0 is the start; side 1, the end, runs backwards."""

    ends: Times  # [side, machine]: when the side's jobs leave the machine
    busy: Times  # [side, machine]: how much of that time it works
    rest: Times  # [side, machine]: its open work, and then the other side
    open: Times  # [job]: 1 where the job is unscheduled
    bounds: Times  # [job, side]: the least makespan with the job added to that side
    side: Times  # [0]: the side that grows
    growing: Times  # [0: ends, 1: busy, machine] of that side
    guides: Shares  # [0]: the last job's guides; [1]: the idle shares of the side that stands


@inner_kernel
def choose_sides(times: Times, partials: Partials, jobs: Jobs, limit: int) -> None:
    """Grow the side on which fewer jobs can still beat `limit`; on a tie, with higher bounds."""
    ends, busy, rest, guides = partials.ends, partials.busy, partials.rest, partials.guides
    machines, zero, one = times.shape[1], splat(times, 0), splat(times, 1)
    top, nothing, whole = splat(times, limit), splat(guides, 0), splat(guides, 1)
    forwards, backwards, excess = zero, zero, nothing
    for job in jobs:
        ready = ready_back = bound = bound_back = zero
        for machine in range(machines):
            ready = maximum(ready, load(ends, (0, machine)))
            bound = maximum(bound, ready + load(rest, (0, machine)))
            ready += splat(times, times[job, machine])
            ready_back = maximum(ready_back, load(ends, (1, machine)))
            bound_back = maximum(bound_back, ready_back + load(rest, (1, machine)))
            ready_back += splat(times, times[job, machines - 1 - machine])
        ceiling = if_equal(load(partials.open, (job,)), one, top, zero)
        bound = if_less(bound, ceiling, bound, top)
        bound_back = if_less(bound_back, ceiling, bound_back, top)
        store(partials.bounds, (job, 0), bound)
        store(partials.bounds, (job, 1), bound_back)
        forwards += if_less(bound, top, one, zero)
        backwards += if_less(bound_back, top, one, zero)
        excess += as_float(bound) - as_float(bound_back)
    side = if_less(backwards, forwards, one, zero)
    side = if_equal(backwards, forwards, if_less(excess, nothing, one, zero), side)
    store(partials.side, (0,), side)
    idle = nothing
    for machine in range(machines):
        end, end_back = load(ends, (0, machine)), load(ends, (1, machine))
        work, work_back = load(busy, (0, machine)), load(busy, (1, machine))
        store(partials.growing, (0, machine), if_equal(side, zero, end, end_back))
        store(partials.growing, (1, machine), if_equal(side, zero, work, work_back))
        span = maximum(if_equal(side, zero, end_back, end), one)
        idle += whole - as_float(if_equal(side, zero, work_back, work)) / as_float(span)
    store(guides, (1,), idle)


@inner_kernel
def rate_extensions(
    times: Times, partials: Partials, job: int, limit: int, idle_weight: float, cutoff: float
) -> bool:
    """Guides for adding `job`: bound * (1 + idle_weight * the machines' idle shares).

    Says whether any is below `cutoff`. One that cannot beat `limit` gets the cutoff itself.
    """
    growing, guides, side = partials.growing, partials.guides, load(partials.side, (0,))
    machines, zero, one = times.shape[1], splat(times, 0), splat(times, 1)
    bound = if_equal(side, zero, load(partials.bounds, (job, 0)), load(partials.bounds, (job, 1)))
    if not any_less(bound, splat(times, limit)):
        return False
    end, idle = zero, load(guides, (1,)) + splat(guides, machines)
    for machine in range(machines):
        time_back = splat(times, times[job, machines - 1 - machine])
        time = if_equal(side, zero, splat(times, times[job, machine]), time_back)
        end = maximum(end, load(growing, (0, machine))) + time
        idle -= as_float(load(growing, (1, machine)) + time) / as_float(maximum(end, one))
    guide = as_float(bound) * (splat(guides, 1) + splat(guides, idle_weight) * idle)
    guide = if_less(bound, splat(times, limit), guide, splat(guides, cutoff))
    store(guides, (0,), guide)
    return any_less(guide, splat(guides, cutoff))
