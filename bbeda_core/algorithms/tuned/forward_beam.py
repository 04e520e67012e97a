"""Beam search from the left, for flow time and for set-ups, after Libralesso et al. (2022).

A partial sequence is judged by its cost so far, plus an estimate for the open jobs: each waits
for the idle time so far, and then they run shortest first on one machine of average speed.
The constants were fitted on generated shops of 50 to 400 jobs.
"""

from typing import NamedTuple

import numpy as np

from bbeda_core.algorithms.tuned.beam_pass import (
    MEMORY_LIMIT,
    BeamPass,
    Branches,
    add_branch,
    keep_best,
    overflows,
)
from bbeda_core.jit import Floats, Ints, Jobs, Shares, Times, inner_kernel, kernel, widened
from bbeda_core.problems.flowshop.kernels.general import DUE, RELEASE, TAIL, Shop, append
from bbeda_core.simd import LANES, any_less, as_float, if_less, load, maximum, splat, store

_BUSY_WEIGHT = 0.7
_BASE, _RATING = range(2)


class ForwardLevel(NamedTuple):
    """Partial sequences with equally many jobs placed. Each array has a row for each."""

    sequences: Jobs  # the placed jobs, then the open ones
    ends: Times  # [machine]
    costs: Ints


class ForwardGuide(NamedTuple):
    """The terms of the estimate for the open jobs."""

    lengths: Shares  # [job]: on the one machine of the estimate
    order: Ints  # of the jobs on that machine
    per_end: Shares  # [machine]: what a unit of time there costs each open job
    prices: Shares  # [job]: how much of that is its own work, and so no loss


class _SimdNodes(NamedTuple):
    open: Shares  # [job, lane]: 1 or 0
    setups: Times  # [job, kind, lane]
    facts: Shares  # [_BASE or _RATING, lane]


def widest_forward_beam(shop: Shop) -> int:
    """Return the greatest width that stays within the memory limit."""
    jobs, machines = shop.times.shape
    return MEMORY_LIMIT // (2 * (2 * jobs + machines * shop.times.itemsize + 48))


class ForwardBeam(BeamPass):
    """One pass. `credits` says how much sooner each job should be placed, as a time."""

    def __init__(self, shop: Shop, width: int, credits: Floats) -> None:
        jobs, machines = shop.times.shape
        super().__init__(jobs, width, distinct=True)
        self._shop, self._credits = shop, credits + _usual_setups(shop)
        self._level, self._next = (
            ForwardLevel(
                np.zeros((width, jobs), np.int16),
                np.zeros((width, machines), shop.times.dtype),
                np.zeros(width, np.int64),
            )
            for _ in range(2)
        )
        self._level.sequences[0] = np.arange(jobs)
        self._earliness = np.linspace(1, -1, machines) if machines > 1 else np.zeros(1)
        weights = _BUSY_WEIGHT * shop.summed * (1 + 0.3 * self._earliness) / machines
        self._lengths = shop.times @ weights + shop.summed * _usual_setups(shop)
        self._order = np.argsort(self._lengths / shop.weights.clip(1e-9), kind="stable")

    def keep(self, sequence: Jobs, first: int, stop: int) -> None:
        self._level.sequences[0] = sequence
        _keep(self._shop, self._level, first)
        self._open, self.exhaustive = stop - first, False

    def best(self) -> Jobs:
        return self._level.sequences[self._level.costs[: self._nodes].argmin()].copy()

    def _expand(self, stop: int) -> None:
        """Branch with this level's guide: idle time weighs most early, on the first machines."""
        shop, early = self._shop, self._earliness
        left = self._open / len(shop.times)
        if shop.summed:
            per_end = np.exp((1.15 * left - 0.1) * early + 0.45 * early**2)
            per_end *= (0.85 + 0.8 * left) / per_end.sum()
        else:
            per_end = np.exp(0.5 * left * early)
            per_end *= (1 - 1 / self._open) / per_end.sum()
            per_end[-1] += 1 / self._open
        prices = shop.times @ per_end + self._credits - self._lengths
        lengths, per_end, prices = (a.astype(np.float32) for a in (self._lengths, per_end, prices))
        guide = ForwardGuide(lengths, self._order, per_end, prices)
        nodes = self._expanded, stop, self._open
        _expand(shop, guide, self._level, *nodes, self._branches)

    def _descend(self) -> None:
        _descend(self._shop, self._level, self._branches, self._open, self._next)
        self._level, self._next = self._next, self._level


def _usual_setups(shop: Shop) -> Floats:
    """Return, for each job, the mean of its shorter set-ups before it and after it."""
    jobs = len(shop.times)
    if not shop.setups.size or jobs < 2:
        return np.zeros(jobs)
    setups, few = shop.setups[:-1].mean(axis=2), 1 + jobs // 10
    nearest = (np.partition(t, (0, few), axis=1)[:, 1 : few + 1] for t in (setups, setups.T))
    return sum((table.mean(axis=1) for table in nearest), np.zeros(jobs)) / 2


@kernel
def _expand(
    shop: Shop,
    guide: ForwardGuide,
    level: ForwardLevel,
    first: int,
    stop: int,
    unscheduled: int,
    branches: Branches,
) -> None:
    """Add the promising branches of the nodes from `first` to `stop`, with SIMD over nodes."""
    times, dates, ends, kinds = shop.times, shop.dates, shop.ends, shop.setups.shape[2]
    jobs, machines = times.shape
    lanes = _SimdNodes(
        np.empty((jobs, LANES), np.float32),
        np.zeros((jobs, kinds, LANES), times.dtype),
        np.zeros((2, LANES), np.float32),
    )
    facts, cutoff, zero = lanes.facts, branches.cutoff, splat(lanes.facts, 0)
    for group in range(first, stop, LANES):
        nodes = min(LANES, stop - group)
        _fill(shop, lanes, level, group, nodes, unscheduled)
        open_weight = length_before = open_prices = zero
        base = load(facts, (_BASE,))
        for job in guide.order:
            is_open, weight = load(lanes.open, (job,)), splat(facts, shop.weights[job])
            length_before += is_open * splat(facts, guide.lengths[job])
            base += is_open * weight * length_before
            open_weight += is_open * weight
            open_prices += is_open * splat(facts, guide.prices[job])
        weight_before = length_before = zero
        for job in guide.order:
            is_open, weight = load(lanes.open, (job,)), splat(facts, shop.weights[job])
            if not any_less(zero, is_open):
                continue
            length = splat(facts, guide.lengths[job])
            saved = weight * length_before + length * (open_weight - weight_before)
            length_before += is_open * length
            weight_before += is_open * weight
            end, setup = splat(ends, dates[job, RELEASE]), splat(ends, 0)
            rating = open_prices - splat(facts, guide.prices[job])
            for machine in range(machines):
                if machine < kinds:
                    setup = load(lanes.setups, (job, machine))
                end = maximum(end, load(ends, (machine,)) + setup) + splat(
                    ends, times[job, machine]
                )
                rating += splat(facts, guide.per_end[machine]) * as_float(end)
            if shop.summed:
                own = as_float(end + splat(ends, dates[job, TAIL]) - splat(ends, dates[job, DUE]))
                rating = base + weight * own - saved + (open_weight - weight) * rating
            rating = if_less(zero, is_open, rating, splat(facts, np.inf))
            if any_less(rating, splat(facts, cutoff[0])):
                store(facts, (_RATING,), rating)
                for lane in range(nodes):
                    if facts[_RATING, lane] < cutoff[0]:
                        add_branch(branches, facts[_RATING, lane], group + lane, job, 0)
                if overflows(branches):
                    keep_best(branches)


@inner_kernel
def _fill(
    shop: Shop, lanes: _SimdNodes, level: ForwardLevel, group: int, nodes: int, unscheduled: int
) -> None:
    """Copy the nodes from `group` on into the SIMD lanes."""
    jobs, machines = shop.times.shape
    for job in range(jobs):
        store(lanes.open, (job,), splat(lanes.open, 0))
    for lane in range(nodes):
        node, placed = group + lane, jobs - unscheduled
        lanes.facts[_BASE, lane] = level.costs[node]
        for machine in range(machines):
            shop.ends[machine, lane] = level.ends[node, machine]
        last = level.sequences[node, placed - 1] if placed else jobs
        for position in range(placed, jobs):
            free = np.uint16(level.sequences[node, np.uint64(position)])
            lanes.open[free, lane] = 1
            for kind in range(shop.setups.shape[2]):
                lanes.setups[free, kind, lane] = shop.setups[last, free, kind]


@kernel
def _keep(shop: Shop, level: ForwardLevel, placed: int) -> None:
    last, ends = len(shop.times), level.ends[0]
    for position in range(placed):
        job = widened(level.sequences[0, position])
        level.costs[0], last = append(shop, ends, ends, last, job, level.costs[0]), job


@inner_kernel
def _descend(
    shop: Shop, level: ForwardLevel, branches: Branches, unscheduled: int, children: ForwardLevel
) -> None:
    jobs = len(shop.times)
    placed = jobs - unscheduled
    for child in range(branches.filled[0]):
        node, job, source = branches.moves[child, 0], branches.moves[child, 1], 0
        for position in range(jobs):
            other = children.sequences[child, position] = level.sequences[node, position]
            source += position * (other == job)
        children.sequences[child, source] = children.sequences[child, placed]
        children.sequences[child, placed] = job
        last = widened(level.sequences[node, placed - 1]) if placed else jobs
        ends = level.ends[node], children.ends[child]
        children.costs[child] = append(
            shop, ends[0], ends[1], last, widened(job), level.costs[node]
        )
