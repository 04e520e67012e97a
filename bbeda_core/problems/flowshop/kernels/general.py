"""Kernels for any flow shop: sums over jobs, releases, set-ups and no-wait.

A sum has no Taillard acceleration, so an insertion scan recomputes all that follows each place. It
does so with SIMD, a place in each lane.
"""

from typing import Any, NamedTuple

import numpy as np

from bbeda_core.jit import Ints, Jobs, Times, inner_kernel, kernel, widened
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.insertion import insertion_costs
from bbeda_core.simd import (
    LANES,
    if_equal,
    if_less,
    later,
    load,
    maximum,
    splat,
    store,
    widen,
)

PLACES = LANES - 1  # The last lane goes without the job, and so has the next places' head.
RELEASE, TAIL, DUE = range(3)


class Shop(NamedTuple):
    """The kernels' data for any flow shop. A job costs weight * max(0, end + tail - due).

    A no-wait shop is one machine that takes no time, with the delays between starts as set-ups
    and each job's whole length as its tail.
    """

    times: Times
    setups: Times  # [from, to, none, one or each machine]; from the last row comes the first job
    dates: Times  # [job, RELEASE, TAIL or DUE]
    weights: Times  # in the type of the sums
    summed: bool  # otherwise the last job alone counts
    head: Ints  # [machine]
    known: Ints  # [0]: a length; then so many jobs, for which `heads` holds
    heads: Ints  # [jobs placed, machine]: their ends; past the machines, their cost
    ends: Times  # [machine, lane]; the last row numbers the lanes
    sums: Times  # [0, lane]
    scanned: Ints


@kernel
def costs_of(shop: Shop, sequences: Jobs) -> Ints:
    """Return the cost of each row."""
    costs = np.empty(len(sequences), np.int64)
    for row in range(len(sequences)):
        costs[row] = head_of(shop, sequences[row], sequences.shape[1])
    return costs


@inner_kernel
def head_of(shop: Shop, sequence: Jobs, length: int) -> int:
    """Return the cost of sequence[:length], and leave the machines' ends in `shop.head`.

    One scan mostly begins as the last did, so only what differs is computed again.
    """
    known, heads, same = shop.known, shop.heads, 0
    while same < min(length, known[0]) and known[same + 1] == sequence[same]:
        same += 1
    for placed in range(same, length):
        left = known[placed] if placed else len(shop.times)
        job = known[placed + 1] = widened(sequence[placed])
        cost = append(shop, heads[placed], heads[placed + 1], left, job, heads[placed, -1])
        heads[placed + 1, -1], known[0] = cost, placed + 1
    for machine in range(len(shop.head)):
        shop.head[machine] = heads[length, machine]
    return heads[length, -1]


@inner_kernel
def append(shop: Shop, before: Times, after: Times, left: int, job: int, cost: int) -> int:
    """Schedule `job` after `left`: write the machines' ends into `after`, and return the cost."""
    times, setups, dates = shop.times, shop.setups, shop.dates
    end, setup = widened(dates[job, RELEASE]), 0
    for machine in range(times.shape[1]):
        if machine < setups.shape[2]:
            setup = widened(setups[left, job, machine])
        end = later(end, widened(before[machine]) + setup) + widened(times[job, machine])
        after[machine] = end
    late = later(end + widened(dates[job, TAIL]) - widened(dates[job, DUE]), 0)
    return cost * shop.summed + widened(shop.weights[job]) * late


@insertion_costs.register(Shop)
@inner_kernel
def _insertion_costs(
    shop: Shop, sequence: Jobs, length: int, job: int, first: int, stop: int
) -> None:
    ends, sums, head = shop.ends, shop.sums, shop.head
    cost = head_of(shop, sequence, first)
    for base in range(first, stop, PLACES):
        places = min(PLACES, stop - base)
        for machine in range(len(head)):
            store(ends, (machine,), splat(ends, head[machine]))
        costs = splat(sums, cost)
        for position in range(base, min(base + places, length) + 1):
            if position == base + PLACES:
                store(sums, (0,), costs)
                cost = widened(sums[0, PLACES])
                for machine in range(len(head)):
                    head[machine] = ends[machine, PLACES]
            costs = _add_mixed(shop, sequence, length, job, position, position - base, costs)
        rest = base + places
        if rest < length:
            costs = add_jobs(shop, widened(sequence[rest - 1]), sequence[rest:length], costs)
        store(sums, (0,), costs)
        for lane in range(places):
            shop.scanned[base + lane] = sums[0, lane]


@inner_kernel
def _add_mixed(
    shop: Shop, sequence: Jobs, length: int, job: int, position: int, lane: int, costs: Any
) -> Any:
    """Schedule one position: `job` in that lane, and the job that belongs there in the others."""
    times, setups, dates, ends = shop.times, shop.setups, shop.dates, shop.ends
    no_job, machines, kinds = len(times), times.shape[1], setups.shape[2]
    own = widened(sequence[position]) if position < length else job
    shifted = widened(sequence[position - 1]) if position else job
    left = shifted if position else no_job
    further = widened(sequence[position - 2]) if position > 1 else no_job
    lanes, here = load(ends, (machines,)), splat(ends, lane)

    def pick(like: Times, before: int, at: int, after: int) -> Any:
        others = if_less(lanes, here, splat(like, before), splat(like, after))
        return if_equal(lanes, here, splat(like, at), others)

    end = pick(ends, dates[shifted, RELEASE], dates[job, RELEASE], dates[own, RELEASE])
    setup = splat(ends, 0)
    for machine in range(machines):
        if machine < kinds:
            earlier, inserted = setups[further, shifted, machine], setups[left, job, machine]
            setup = pick(ends, earlier, inserted, setups[left, own, machine])
            after_job = splat(ends, setups[job, shifted, machine])
            setup = if_equal(lanes + splat(ends, 1), here, after_job, setup)
        time = pick(ends, times[shifted, machine], times[job, machine], times[own, machine])
        end = maximum(end, load(ends, (machine,)) + setup) + time
        store(ends, (machine,), end)
    end += pick(ends, dates[shifted, TAIL], dates[job, TAIL], dates[own, TAIL])
    due = pick(ends, dates[shifted, DUE], dates[job, DUE], dates[own, DUE])
    weight = pick(shop.sums, shop.weights[shifted], shop.weights[job], shop.weights[own])
    return with_end(shop, costs, end, due, weight)


@inner_kernel
def add_jobs(shop: Shop, left: int, jobs: Jobs, costs: Any) -> Any:
    """Schedule these jobs after `left` in all lanes, two at a time to save loads and stores."""
    dates, ends, odd = shop.dates, shop.ends, len(jobs) % 2
    if odd:
        job = widened(jobs[0])
        end = splat(ends, dates[job, RELEASE])
        for machine in range(len(shop.head)):
            end = _after(shop, left, job, machine, end, load(ends, (machine,)))
            store(ends, (machine,), end)
        costs, left = _with_cost(shop, job, end, costs), job
    for position in range(odd, len(jobs), 2):
        job, then = widened(jobs[position]), widened(jobs[position + 1])
        one, two = splat(ends, dates[job, RELEASE]), splat(ends, dates[then, RELEASE])
        for machine in range(len(shop.head)):
            one = _after(shop, left, job, machine, one, load(ends, (machine,)))
            two = _after(shop, job, then, machine, two, one)
            store(ends, (machine,), two)
        costs, left = _with_cost(shop, then, two, _with_cost(shop, job, one, costs)), then
    return costs


@inner_kernel
def _after(shop: Shop, left: int, job: int, machine: int, arrived: Any, free: Any) -> Any:
    """Return when `job` leaves the machine."""
    kinds = shop.setups.shape[2]
    if kinds:
        free += splat(shop.ends, shop.setups[left, job, machine * (kinds > 1)])
    return maximum(arrived, free) + splat(shop.ends, shop.times[job, machine])


@inner_kernel
def _with_cost(shop: Shop, job: int, end: Any, costs: Any) -> Any:
    end += splat(shop.ends, shop.dates[job, TAIL])
    due = splat(shop.ends, shop.dates[job, DUE])
    return with_end(shop, costs, end, due, splat(shop.sums, shop.weights[job]))


@inner_kernel
def with_end(shop: Shop, costs: Any, end: Any, due: Any, weight: Any) -> Any:
    """Return each lane's cost once one more job has ended."""
    if not shop.summed:
        return widen(shop.sums, end)
    return costs + weight * widen(shop.sums, maximum(end, due) - due)


def no_wait_delays(shop: Instance) -> Ints:
    """Return [from, to]: the least time between the two jobs' starts under no-wait."""
    done, matrix = np.cumsum(shop.ticks, axis=1).T.copy(), shop.setup_matrix
    setups = np.zeros((1, shop.jobs, shop.jobs), np.int64) if matrix is None else matrix.copy()
    return _delays(done, np.ascontiguousarray(done - shop.ticks.T), setups)


@kernel
def _delays(done: Ints, arrives: Ints, setups: Ints) -> Ints:
    machines, jobs = done.shape
    delays = np.zeros((jobs, jobs), np.int64)
    for left in range(jobs):
        row = delays[left]
        for machine in range(machines):
            free, setup = done[machine, left], setups[machine % len(setups), left]
            for job in range(jobs):
                row[job] = max(row[job], free + setup[job] - arrives[machine, job])
        row[left] = 0
    return delays
