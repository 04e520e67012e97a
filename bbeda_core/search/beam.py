"""Beam search that builds sequences from both ends, after Libralesso et al."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbeda_core.search.compiled import Ints, Jobs, Shares, Times, inner_kernel, kernel, widened
from bbeda_core.search.lanes import Partials, choose_sides, rate_extensions
from bbeda_core.search.vector import LANES, later

MEMORY_LIMIT = 96 * 2**20
_IDLE_WEIGHT = 7.0  # On generated instances, anything from 4.5 to 9 did about as well.
_ENDS, _BUSY = 0, 1


class Level(NamedTuple):
    """Partial sequences with equally many jobs placed."""

    sequences: Jobs  # [node]: the jobs at the start, the open ones, the jobs at the end
    starts: Jobs  # [node]: how many are at the start
    sides: Times  # [node, _ENDS or _BUSY, side, machine], as in `Partials`


class Extensions(NamedTuple):
    """The most promising ways found so far to add a job to a level's nodes."""

    guides: Shares  # the lower, the better
    moves: NDArray[np.int32]  # [extension]: node, job, side
    filled: Ints  # [0]: how many there are
    cutoff: Shares  # [0]: infinite until an extension has had to be dropped


def widest_beam(times: Times) -> int:
    jobs, machines = times.shape
    return MEMORY_LIMIT // (2 * (2 * jobs + 4 * machines * times.itemsize + 22))


class BeamPass:
    """One search for a makespan below `limit`, which can be interrupted anywhere."""

    def __init__(self, times: Times, width: int, limit: int) -> None:
        jobs, machines = times.shape
        self.width, self.evaluations = width, 0
        self.exhaustive = True  # Nothing was dropped, so no better sequence was missed.
        self._times, self._loads, self._limit = times, times.sum(axis=0, dtype=np.int64), limit
        self._level, self._next = (
            Level(
                np.zeros((width, jobs), np.int16),
                np.zeros(width, np.int16),
                np.zeros((width, 2, 2, machines), times.dtype),
            )
            for _ in range(2)
        )
        self._level.sequences[0] = np.arange(jobs)
        room = 2 * width + LANES
        self._extensions = Extensions(
            np.zeros(room, np.float32),
            np.zeros((room, 3), np.int32),
            np.zeros(1, np.int64),
            np.full(1, np.inf, np.float32),
        )
        self._open, self._nodes, self._expanded = jobs, 1, 0

    @property
    def finished(self) -> bool:
        return not (self._open and self._nodes)

    def best(self) -> Jobs | None:
        """Once finished: the best sequence, if it is below the limit."""
        if not self._nodes:
            return None
        ends = self._level.sides[: self._nodes, _ENDS]
        return self._level.sequences[(ends[:, 0] + ends[:, 1, ::-1]).max(axis=1).argmin()].copy()

    def advance(self, allowance: int) -> int:
        """Spend at most so many evaluations, one for each bound, and say how many."""
        spent = 0
        while not self.finished:
            each = 2 * self._open
            stop = min(self._nodes, self._expanded + (allowance - spent) // each)
            if stop < self._nodes:
                stop -= stop % LANES
            if stop <= self._expanded:
                break
            self._expand(stop)
            spent += each * (stop - self._expanded)
            self._expanded = stop
            if stop == self._nodes:
                self._descend()
        self.evaluations += spent
        return spent

    def _expand(self, stop: int) -> None:
        nodes = self._level, self._expanded, stop, self._open
        weight = _idle_weight(self._level, self._nodes, self._loads, self._limit)
        _expand(self._times, self._loads, *nodes, self._limit, weight, self._extensions)

    def _descend(self) -> None:
        extensions = self._extensions
        self._nodes = _descend(self._times, self._level, extensions, self._open, self._next)
        self._level, self._next = self._next, self._level
        self._open, self._expanded = self._open - 1, 0
        self.exhaustive &= bool(extensions.cutoff[0] == np.inf)
        extensions.filled[0], extensions.cutoff[0] = 0, np.inf


@kernel
def _idle_weight(level: Level, nodes: int, loads: Ints, limit: int) -> float:
    """Idle time is the better guide while bounds are far below the limit, and with few jobs."""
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
    level: Level,
    first: int,
    stop: int,
    unscheduled: int,
    limit: int,
    idle_weight: float,
    extensions: Extensions,
) -> None:
    """Offer every extension of these nodes."""
    (jobs, machines), kind = times.shape, times.dtype
    partials = Partials(
        np.zeros((2, machines, LANES), kind),
        np.zeros((2, machines, LANES), kind),
        np.zeros((2, machines, LANES), kind),
        np.zeros((jobs, LANES), kind),
        np.empty((jobs, 2, LANES), kind),
        np.zeros((1, LANES), kind),
        np.zeros((2, machines, LANES), kind),
        np.zeros((2, LANES), np.float32),
    )
    open_jobs = np.empty(jobs, np.int16)
    guides, moves, count, cutoff = extensions
    for group in range(first, stop, LANES):
        nodes = min(LANES, stop - group)
        listed = _fill(partials, level, group, nodes, unscheduled, loads, open_jobs)
        choose_sides(times, partials, open_jobs[:listed], limit)
        for slot in range(listed):
            job = open_jobs[slot]
            if rate_extensions(times, partials, job, limit, idle_weight, cutoff[0]):
                for lane in range(nodes):
                    if partials.guides[0, lane] < cutoff[0]:
                        at = count[0]
                        guides[at], moves[at, 0] = partials.guides[0, lane], group + lane
                        moves[at, 1], moves[at, 2] = job, partials.side[0, lane]
                        count[0] += 1
                if count[0] > 2 * len(level.starts):
                    _keep_best(extensions, len(level.starts))


@inner_kernel
def _fill(
    partials: Partials,
    level: Level,
    group: int,
    nodes: int,
    unscheduled: int,
    loads: Ints,
    open_jobs: Jobs,
) -> int:
    """Put nodes into the lanes. Lists the jobs that are open in any, and says how many."""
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
def _keep_best(extensions: Extensions, width: int) -> None:
    """Drop all but `width` extensions. They stay in order, so that kin share lanes and jobs."""
    guides, moves, count, cutoff = extensions
    cutoff[0] = _smallest(guides[: count[0]].copy(), width)
    ties, kept = width, 0
    for at in range(count[0]):
        ties -= guides[at] < cutoff[0]
    for at in range(count[0]):
        guide = guides[kept] = guides[at]
        for part in range(3):
            moves[kept, part] = moves[at, part]
        tied = (guide == cutoff[0]) & (ties > 0)
        ties -= tied
        kept += tied | (guide < cutoff[0])
    count[0] = kept


@inner_kernel
def _smallest(values: Shares, rank: int) -> float:
    """The value of that rank, from 1. Quickselect without branches: `np.partition` has many."""
    count = len(values)
    while True:
        pivot, below, equal = values[count // 2], 0, 0
        for at in range(count):
            below += values[at] < pivot
            equal += values[at] == pivot
        if below < rank <= below + equal:
            return pivot
        upwards, kept = rank > below, 0
        for at in range(count):
            value = values[kept] = values[at]
            kept += (value != pivot) & ((value > pivot) == upwards)
        count, rank = kept, rank - upwards * (below + equal)


@kernel
def _descend(
    times: Times, level: Level, extensions: Extensions, unscheduled: int, children: Level
) -> int:
    """Make the best extensions the next level, and say how many there are."""
    if extensions.filled[0] > len(level.starts):
        _keep_best(extensions, len(level.starts))
    (jobs, machines), moves = times.shape, extensions.moves
    for child in range(extensions.filled[0]):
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
                standing = level.sides[node, part, 1 - side, machine]
                children.sides[child, part, 1 - side, machine] = standing
    return extensions.filled[0]
