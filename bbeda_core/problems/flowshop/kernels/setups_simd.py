"""SIMD kernel for the makespan with set-ups and releases: the moves of LANES jobs at once.

The lanes hold jobs with consecutive numbers, so that their set-ups lie side by side in memory.
"""

from typing import Any, NamedTuple

import numpy as np

from bbeda_core.jit import Jobs, Times, inner_kernel, widened
from bbeda_core.problems.flowshop.kernels.general import RELEASE, Shop
from bbeda_core.simd import LANES, if_equal, if_less, load, maximum, splat, store


class SimdSetups(NamedTuple):
    """The kernel's data. An axis of jobs wraps for LANES more; the job past the last is none."""

    times: Times  # [machine, job]; the last row holds the releases
    into: Times  # [from, kind, job]
    out_of: Times  # [to, kind, job]
    head: Times  # [machine, lane]
    tails: Times  # [place, machine, lane]; past the machines, the makespan that releases force
    places: Times  # [0, lane]: where its job stands
    best: Times  # [0, lane]: its least makespan in another place; [1]: that place

    @classmethod
    def of(cls, shop: Shop) -> "SimdSetups":
        (jobs, machines), kind = shop.times.shape, shop.times.dtype
        ring = np.arange(jobs + LANES) % jobs
        setups = np.pad(shop.setups, ((0, 0), (0, 1), (0, 0)))
        return cls(
            np.column_stack([shop.times, shop.dates[:, RELEASE]])[ring].T.copy(),
            setups[:, ring].transpose(0, 2, 1).copy(),
            setups[ring].transpose(1, 2, 0).copy(),
            np.zeros((machines, LANES), kind),
            np.zeros((jobs, machines + 1, LANES), kind),
            np.zeros((1, LANES), kind),
            np.zeros((2, LANES), kind),
        )


@inner_kernel
def scan_setup_moves(shop: Shop, sequence: Jobs, lanes: SimdSetups, first_job: int) -> None:
    """Find the best move of job `first_job` + k in lane k. `lanes.places` has its position."""
    times, into, dates, head, tails = shop.times, lanes.into, shop.dates, lanes.head, lanes.tails
    (jobs, machines), kinds = times.shape, shop.setups.shape[2]
    last, zero, source = jobs - 1, splat(times, 0), load(lanes.places, (0,))

    def job_at(position: int) -> int:
        return widened(sequence[position]) if 0 <= position <= last else jobs

    def shifted(place: int, own: int, next_ones: int) -> Any:
        """Without the moved job, those after it stand one place earlier."""
        return if_less(splat(times, place), source, splat(times, own), splat(times, next_ones))

    def setup_before(place: int, kind: int) -> Any:
        left, own, right = job_at(place - 1), job_at(place), job_at(place + 1)
        usual = shifted(place, into[left, kind, own], into[own, kind, right])
        return if_equal(splat(times, place), source, splat(times, into[left, kind, right]), usual)

    for machine in range(machines + 1):
        store(tails, (last, machine), zero)
    for place in range(last - 1, -1, -1):
        own, right, tail = job_at(place), job_at(place + 1), zero
        setup = setup_before(place + 1, 0) if kinds and place + 1 < last else zero
        for machine in range(machines - 1, -1, -1):
            if kinds > 1 and place + 1 < last:
                setup = setup_before(place + 1, machine)
            tail = maximum(tail, load(tails, (place + 1, machine)) + setup)
            tail += shifted(place, times[own, machine], times[right, machine])
            store(tails, (place, machine), tail)
        tail += shifted(place, dates[own, RELEASE], dates[right, RELEASE])
        store(tails, (place, machines), maximum(tail, load(tails, (place + 1, machines))))

    for machine in range(machines):
        store(head, (machine,), zero)
    least, at = splat(times, np.iinfo(times.dtype).max), source
    for place in range(jobs):
        here, left, own = splat(times, place), job_at(place - 1), job_at(place)
        right = job_at(min(place + 1, last))
        moved_end = load(lanes.times, (machines, first_job))
        makespan = load(tails, (place, machines))
        next_end = shifted(place, dates[own, RELEASE], dates[right, RELEASE])
        before = after = setup = zero
        for machine in range(machines):
            if machine < kinds:
                from_left, from_own = (left, machine, first_job), (own, machine, first_job)
                before = if_less(source, here, load(into, from_own), load(into, from_left))
                if place < last:
                    to_right = load(lanes.out_of, (right, machine, first_job))
                    after = if_less(here, source, load(lanes.out_of, from_own), to_right)
                    setup = setup_before(place, machine)
            ready = load(head, (machine,))
            moved_end = maximum(moved_end, ready + before) + load(lanes.times, (machine, first_job))
            makespan = maximum(makespan, moved_end + after + load(tails, (place, machine)))
            next_end = maximum(next_end, ready + setup)
            next_end += shifted(place, times[own, machine], times[right, machine])
            store(head, (machine,), next_end)
        makespan = if_equal(here, source, least, makespan)
        at = if_less(makespan, least, here, at)
        least = if_less(makespan, least, makespan, least)
    store(lanes.best, (0,), least)
    store(lanes.best, (1,), at)
