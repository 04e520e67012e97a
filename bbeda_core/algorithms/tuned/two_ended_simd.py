"""Bounds and guides of the two-ended beam search, for one SIMD vector of nodes at a time."""

from typing import NamedTuple

from bbeda_core.jit import Jobs, Shares, Times, inner_kernel
from bbeda_core.simd import any_less, as_float, if_equal, if_less, load, maximum, splat, store


class TwoEndedGuide(NamedTuple):
    """The weights of the guide.

    It is bound * (1 + per_idle_share * idle shares) + per_end * all ends + the open jobs' prices.
    """

    per_idle_share: float
    per_end: float
    prices: Shares


class Partials(NamedTuple):
    """LANES sequences with an open middle. Side 0 is the start; side 1, the end, runs backwards."""

    ends: Times  # [side, machine]: when the side's jobs leave the machine
    busy: Times  # [side, machine]: how much of that time it works
    rest: Times  # [side, machine]: its open work, and then the other side
    open: Times  # [job]: 1 where the job is unscheduled
    bounds: Times  # [job, side]: the least makespan with the job added to that side
    side: Times  # [0]: the side that grows
    growing: Times  # [0: ends, 1: busy, machine] of that side
    guides: Shares  # [0]: the last job's; [1], [2]: the idle shares and the rest, common to all


@inner_kernel
def choose_sides(
    times: Times, partials: Partials, jobs: Jobs, limit: int, guide: TwoEndedGuide
) -> None:
    """Pick the side to grow: where fewer jobs can beat `limit`, or else bounds are higher."""
    ends, busy, rest, guides = partials.ends, partials.busy, partials.rest, partials.guides
    machines, zero, one = times.shape[1], splat(times, 0), splat(times, 1)
    top, nothing, whole = splat(times, limit), splat(guides, 0), splat(guides, 1)
    forwards, backwards, excess, shared = zero, zero, nothing, nothing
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
        shared += if_equal(ceiling, zero, nothing, splat(guides, guide.prices[job]))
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
        shared += splat(guides, guide.per_end) * as_float(span)
    store(guides, (1,), idle)
    store(guides, (2,), shared)


@inner_kernel
def rate_branches(
    times: Times, partials: Partials, job: int, limit: int, guide: TwoEndedGuide, cutoff: float
) -> bool:
    """Compute the guides for adding `job`, and return whether any is below `cutoff`.

    A branch that cannot beat `limit` gets the cutoff itself.
    """
    growing, guides, side = partials.growing, partials.guides, load(partials.side, (0,))
    machines, zero, one = times.shape[1], splat(times, 0), splat(times, 1)
    bound = if_equal(side, zero, load(partials.bounds, (job, 0)), load(partials.bounds, (job, 1)))
    if not any_less(bound, splat(times, limit)):
        return False
    end, ends, idle = zero, splat(guides, 0), load(guides, (1,)) + splat(guides, machines)
    for machine in range(machines):
        time_back = splat(times, times[job, machines - 1 - machine])
        time = if_equal(side, zero, splat(times, times[job, machine]), time_back)
        end = maximum(end, load(growing, (0, machine))) + time
        span = as_float(maximum(end, one))
        idle -= as_float(load(growing, (1, machine)) + time) / span
        ends += span
    rating = as_float(bound) * (splat(guides, 1) + splat(guides, guide.per_idle_share) * idle)
    rating += (
        splat(guides, guide.per_end) * ends + load(guides, (2,)) - splat(guides, guide.prices[job])
    )
    rating = if_less(bound, splat(times, limit), rating, splat(guides, cutoff))
    store(guides, (0,), rating)
    return any_less(rating, splat(guides, cutoff))
