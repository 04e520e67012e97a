"""SIMD kernel for a sum over jobs without set-ups: one job swapped with each of LANES others."""

from typing import Any

import numpy as np

from bbeda_core.jit import Jobs, Times, inner_kernel, widened
from bbeda_core.problems.flowshop.kernels.general import (
    DUE,
    RELEASE,
    Shop,
    add_jobs,
    head_of,
    with_end,
)
from bbeda_core.simd import LANES, if_equal, load, maximum, splat, store


def swap_scratch(data: Any) -> Times | None:
    """Return the scratch space for `scan_swaps`, or None if that does not suit the problem."""
    if isinstance(data, Shop) and data.summed and not data.setups.size:
        return np.zeros((data.times.shape[1] + 2, LANES), data.times.dtype)
    return None


@inner_kernel
def scan_swaps(
    shop: Shop, sequence: Jobs, source: int, first: int, places: int, partners: Times
) -> None:
    """Write into `shop.scanned` the cost with `source` swapped with each place from `first`."""
    times, dates, ends, sums = shop.times, shop.dates, shop.ends, shop.sums
    machines, job, start = times.shape[1], widened(sequence[source]), min(source, first)
    for lane in range(places):
        partner = widened(sequence[first + lane])
        for machine in range(machines):
            partners[machine, lane] = times[partner, machine]
        partners[machines, lane] = dates[partner, RELEASE]
        partners[machines + 1, lane], sums[0, lane] = dates[partner, DUE], shop.weights[partner]
    costs, lanes = splat(sums, head_of(shop, sequence, start)), load(ends, (machines,))
    for machine in range(machines):
        store(ends, (machine,), splat(ends, shop.head[machine]))

    def pick(here: Any, like: Times, swapped: int, kept: int) -> Any:
        return if_equal(lanes, here, splat(like, swapped), splat(like, kept))

    position, stop = start, first + places
    while position < len(sequence):
        own = widened(sequence[position])
        if position == source:
            end, due = load(partners, (machines,)), load(partners, (machines + 1,))
            weight = load(sums, (0,))
            for machine in range(machines):
                end = maximum(end, load(ends, (machine,))) + load(partners, (machine,))
                store(ends, (machine,), end)
        elif first <= position < stop:
            here = splat(ends, position - first)
            end = pick(here, ends, dates[job, RELEASE], dates[own, RELEASE])
            due = pick(here, ends, dates[job, DUE], dates[own, DUE])
            weight = pick(here, sums, shop.weights[job], shop.weights[own])
            for machine in range(machines):
                time = pick(here, ends, times[job, machine], times[own, machine])
                end = maximum(end, load(ends, (machine,))) + time
                store(ends, (machine,), end)
        else:
            until = first if position < first else source if position < source else len(sequence)
            costs, position = add_jobs(shop, own, sequence[position:until], costs), until
            continue
        costs = with_end(shop, costs, end, due, weight)
        position += 1
    store(sums, (0,), costs)
    for lane in range(places):
        shop.scanned[first + lane] = sums[0, lane]
