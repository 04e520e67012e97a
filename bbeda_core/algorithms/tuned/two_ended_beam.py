"""Beam search for the makespan that builds from both ends, after Libralesso et al. (2022)."""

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
from bbeda_core.algorithms.tuned.two_ended_simd import (
    Partials,
    TwoEndedGuide,
    choose_sides,
    rate_branches,
)
from bbeda_core.jit import Floats, Ints, Jobs, Times, inner_kernel, kernel, widened
from bbeda_core.simd import LANES, later

_IDLE_WEIGHT = 7.0  # On generated instances, anything from 4.5 to 9 did about as well.
_END_WEIGHT, _END_FLOOR = 8, 0.2  # of all machines' ends, which fades as the jobs are placed
_ENDS, _BUSY = 0, 1


class TwoEndedLevel(NamedTuple):
    """Partial sequences with equally many jobs placed."""

    sequences: Jobs  # [node]: the jobs at the start, the open ones, the jobs at the end
    starts: Jobs  # [node]: how many are at the start
    sides: Times  # [node, _ENDS or _BUSY, side, machine], as in `Partials`


def widest_beam(times: Times) -> int:
    """Return the greatest width that stays within the memory limit."""
    jobs, machines = times.shape
    return MEMORY_LIMIT // (2 * (2 * jobs + 4 * machines * times.itemsize + 22))


def job_misfit(times: Times) -> Floats:
    """Return, for each job, how badly it fits beside even its best neighbours, as a time.

    Without a credit for them, a beam search postpones such jobs, and they all meet in the middle.
    """
    jobs, machines = times.shape
    if jobs < 2 or machines < 3:
        return np.zeros(jobs)
    leaves, arrives = (np.cumsum(t, axis=1, dtype=float) for t in (times[:, 1:], times[:, :-1]))
    leaves, arrives = (t - t.mean(axis=1, keepdims=True) for t in (leaves, arrives))
    squares = (leaves**2).sum(axis=1)[:, None] + (arrives**2).sum(axis=1) - 2 * leaves @ arrives.T
    misfits, few = np.sqrt(squares.clip(0)), 1 + jobs // 8
    np.fill_diagonal(misfits, misfits.max())
    before, after = (np.sort(table, axis=1)[:, :few].mean(axis=1) for table in (misfits, misfits.T))
    worst = before + after
    return (worst - worst.mean()) * times.std() / (worst.std() or 1)


class TwoEndedBeam(BeamPass):
    """One pass in search of a makespan below `limit`."""

    sides = 2

    def __init__(self, times: Times, width: int, limit: int, credits: Floats | None = None) -> None:
        """With `credits` for placing each job, count all idle time too, and drop duplicates."""
        jobs, machines = times.shape
        super().__init__(jobs, width, distinct=credits is not None)
        self._credits, self._lengths = credits, times.sum(axis=1, dtype=np.int64)
        self._times, self._loads, self._limit = times, times.sum(axis=0, dtype=np.int64), limit
        self._level, self._next = (
            TwoEndedLevel(
                np.zeros((width, jobs), np.int16),
                np.zeros(width, np.int16),
                np.zeros((width, 2, 2, machines), times.dtype),
            )
            for _ in range(2)
        )
        self._level.sequences[0] = np.arange(jobs)

    def keep(self, sequence: Jobs, first: int, stop: int) -> None:
        _keep(self._times, self._level, sequence, first, stop)
        self._open, self.exhaustive = stop - first, False

    def best(self) -> Jobs | None:
        """Return the best sequence of a finished pass, if it is below the limit."""
        if not self._nodes:
            return None
        ends = self._level.sides[: self._nodes, _ENDS]
        return self._level.sequences[(ends[:, 0] + ends[:, 1, ::-1]).max(axis=1).argmin()].copy()

    def _expand(self, stop: int) -> None:
        nodes = self._level, self._expanded, stop, self._open
        weight = _idle_weight(self._level, self._nodes, self._loads, self._limit)
        (jobs, machines), per_end, prices = self._times.shape, 0.0, np.zeros(len(self._times))
        if self._credits is not None:
            slack = weight * jobs / machines / _IDLE_WEIGHT
            per_end = _END_WEIGHT * slack * (self._open / jobs + _END_FLOOR) / machines
            prices = per_end * self._lengths + 10 * slack * self._credits
        guide = TwoEndedGuide(weight, per_end, prices.astype(np.float32))
        _expand(self._times, self._loads, *nodes, self._limit, guide, self._branches)

    def _descend(self) -> None:
        _descend(self._times, self._level, self._branches, self._open, self._next)
        self._level, self._next = self._next, self._level


@kernel
def _keep(times: Times, level: TwoEndedLevel, sequence: Jobs, first: int, stop: int) -> None:
    (jobs, machines), sides = times.shape, level.sides[0]
    level.starts[0] = first
    for position in range(jobs):
        level.sequences[0, position] = sequence[position]
    for side in range(2):
        for step in range(jobs - stop if side else first):
            job, end = sequence[jobs - 1 - step if side else step], 0
            for machine in range(machines):
                time = widened(times[job, machines - 1 - machine if side else machine])
                end = sides[_ENDS, side, machine] = later(end, sides[_ENDS, side, machine]) + time
                sides[_BUSY, side, machine] += time


@kernel
def _idle_weight(level: TwoEndedLevel, nodes: int, loads: Ints, limit: int) -> float:
    """Return the guide's weight of idle time: high while bounds are weak, and with few jobs."""
    machines, sample, total = len(loads), min(nodes, 16), 0.0
    for step in range(sample):
        sides, bound = level.sides[step * nodes // sample], 0
        for machine in range(machines):
            back = machines - 1 - machine
            idle = widened(sides[_ENDS, 0, machine] - sides[_BUSY, 0, machine])
            idle += widened(sides[_ENDS, 1, back] - sides[_BUSY, 1, back])
            bound = max(bound, loads[machine] + idle)
        total += bound
    slack = 1 - total / (sample * max(limit, 1))
    return _IDLE_WEIGHT * slack * machines / level.sequences.shape[1]


@kernel
def _expand(
    times: Times,
    loads: Ints,
    level: TwoEndedLevel,
    first: int,
    stop: int,
    unscheduled: int,
    limit: int,
    guide: TwoEndedGuide,
    branches: Branches,
) -> None:
    """Add the promising branches of the nodes from `first` to `stop`, with SIMD over nodes."""
    (jobs, machines), kind = times.shape, times.dtype
    partials = Partials(
        np.zeros((2, machines, LANES), kind),
        np.zeros((2, machines, LANES), kind),
        np.zeros((2, machines, LANES), kind),
        np.zeros((jobs, LANES), kind),
        np.empty((jobs, 2, LANES), kind),
        np.zeros((1, LANES), kind),
        np.zeros((2, machines, LANES), kind),
        np.zeros((3, LANES), np.float32),
    )
    open_jobs = np.empty(jobs, np.int16)
    cutoff = branches.cutoff
    for group in range(first, stop, LANES):
        nodes = min(LANES, stop - group)
        listed = _fill(partials, level, group, nodes, unscheduled, loads, open_jobs)
        choose_sides(times, partials, open_jobs[:listed], limit, guide)
        for slot in range(listed):
            job = open_jobs[slot]
            if rate_branches(times, partials, job, limit, guide, cutoff[0]):
                for lane in range(nodes):
                    rating = partials.guides[0, lane]
                    if rating < cutoff[0]:
                        add_branch(branches, rating, group + lane, job, partials.side[0, lane])
                if overflows(branches):
                    keep_best(branches)


@inner_kernel
def _fill(
    partials: Partials,
    level: TwoEndedLevel,
    group: int,
    nodes: int,
    unscheduled: int,
    loads: Ints,
    open_jobs: Jobs,
) -> int:
    """Copy nodes into the SIMD lanes. List the jobs that are open in any, and return how many."""
    sides, machines = level.sides, len(loads)
    for job in range(len(open_jobs)):
        open_jobs[job] = 0
        for lane in range(LANES):
            partials.open[job, lane] = 0
    for lane in range(nodes):
        node = group + lane
        for machine in range(machines):
            back = machines - 1 - machine
            end, end_back = sides[node, _ENDS, 0, machine], sides[node, _ENDS, 1, back]
            work, work_back = sides[node, _BUSY, 0, machine], sides[node, _BUSY, 1, back]
            partials.ends[0, machine, lane], partials.ends[1, back, lane] = end, end_back
            partials.busy[0, machine, lane], partials.busy[1, back, lane] = work, work_back
            open_work = loads[machine] - work - work_back
            partials.rest[0, machine, lane] = open_work + end_back
            partials.rest[1, back, lane] = open_work + end
        for position in range(level.starts[node], level.starts[node] + unscheduled):
            unplaced = np.uint16(level.sequences[node, np.uint64(position)])
            partials.open[unplaced, lane] = open_jobs[unplaced] = 1
    listed = 0
    for job in range(len(open_jobs)):
        is_open, open_jobs[listed] = open_jobs[job], job
        listed += is_open
    return listed


@kernel
def _descend(
    times: Times,
    level: TwoEndedLevel,
    branches: Branches,
    unscheduled: int,
    children: TwoEndedLevel,
) -> None:
    (jobs, machines), moves = times.shape, branches.moves
    for child in range(branches.filled[0]):
        node, job, side = moves[child, 0], moves[child, 1], moves[child, 2]
        start = level.starts[node]
        source, target = 0, start + side * (unscheduled - 1)
        for position in range(jobs):
            other = children.sequences[child, position] = level.sequences[node, position]
            source += position * (other == job)
        children.sequences[child, source] = children.sequences[child, target]
        children.sequences[child, target], children.starts[child] = job, start + 1 - side
        end = 0
        for machine in range(machines):
            time = widened(times[job, machines - 1 - machine if side else machine])
            end = later(end, level.sides[node, _ENDS, side, machine]) + time
            children.sides[child, _ENDS, side, machine] = end
            work = level.sides[node, _BUSY, side, machine]
            children.sides[child, _BUSY, side, machine] = work + time
            for part in (_ENDS, _BUSY):
                unchanged = level.sides[node, part, 1 - side, machine]
                children.sides[child, part, 1 - side, machine] = unchanged
