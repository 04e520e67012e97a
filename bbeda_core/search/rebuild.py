"""Destruction and rebuilding, as in iterated greedy, with LANES moves tried at a time."""

from typing import NamedTuple

import numpy as np

from bbeda_core.search.compiled import Ints, Jobs, Rng, Times, inner_kernel, kernel, widened
from bbeda_core.search.insertion import insert_best
from bbeda_core.search.lanes import Lanes, scan_moves
from bbeda_core.search.model import Wheel
from bbeda_core.search.roulette import NO_JOB, cp_parts
from bbeda_core.search.vector import LANES

TRIAL, CURRENT, BEST = range(3)


class Walker(NamedTuple):
    """A search that can be interrupted between any two scans."""

    sequences: Jobs  # the TRIAL under local search, the CURRENT one, and the BEST trial lately
    makespans: Ints
    queue: Jobs  # the jobs, in the order in which local search tries to move them
    counts: Ints  # [0]: jobs tried on this trial; [1]: jobs tried since the last gain

    @classmethod
    def at(cls, sequence: Jobs, makespan: int) -> "Walker":
        sequences, makespans = np.tile(sequence, (3, 1)), np.full(3, makespan, np.int64)
        return cls(sequences, makespans, sequence.copy(), np.zeros(2, np.int64))


@kernel
def walk(
    times: Times,
    walker: Walker,
    wheel: Wheel,
    removals: int,
    guidance: float,
    temperature: float,
    allowance: int,
    lanes: Lanes,
    work: Ints,
    rng: Rng,
) -> int:
    """Improve, accept or reject, rebuild, and again. Returns the evaluations spent."""
    sequences, makespans, queue, counts = walker
    jobs, trial, spent = len(queue), sequences[TRIAL], 0
    scratch, scan_cost = np.empty(jobs, np.int16), min(LANES, jobs) * (jobs - 1)
    rebuild_cost = removals * jobs - removals * (removals - 1) // 2
    while spent + (scan_cost if counts[1] < jobs else rebuild_cost) <= allowance:
        if counts[1] < jobs:
            makespan = _move_best(times, walker, lanes, scratch)
            counts[0] += LANES
            counts[1] = 0 if makespan < makespans[TRIAL] else counts[1] + LANES
            makespans[TRIAL] = makespan
            spent += scan_cost
        else:
            loss = makespans[TRIAL] - makespans[CURRENT]
            if loss <= 0 or rng.random() < np.exp(-loss / temperature):
                _copy(walker, TRIAL, CURRENT)
            _copy(walker, CURRENT, TRIAL)
            _destroy(trial, removals, wheel, guidance, rng)
            for length in range(jobs - removals, jobs):
                makespans[TRIAL] = insert_best(times, trial, length, trial[length], work)
            for slot in range(jobs):
                other = slot + int(rng.random() * (jobs - slot))
                queue[slot], queue[other] = queue[other], queue[slot]
            counts[0] = counts[1] = 0
            spent += rebuild_cost
        if makespans[TRIAL] <= makespans[BEST]:
            _copy(walker, TRIAL, BEST)
    return spent


@inner_kernel
def _move_best(times: Times, walker: Walker, lanes: Lanes, position_of: Jobs) -> int:
    """Make the best move of the next LANES jobs, unless it does harm. Returns the makespan."""
    trial, jobs = walker.sequences[TRIAL], len(walker.queue)
    for position in range(jobs):
        position_of[trial[position]] = position
    slot = walker.counts[0] % jobs
    for lane in range(LANES):
        lanes.places[0, lane] = position_of[walker.queue[slot]]
        slot = slot + 1 if slot + 1 < jobs else 0
    scan_moves(times, trial, lanes)
    best = 0
    for lane in range(1, LANES):
        if lanes.best[0, lane] < lanes.best[0, best]:
            best = lane
    if lanes.best[0, best] > walker.makespans[TRIAL]:
        return walker.makespans[TRIAL]
    _move(trial, widened(lanes.places[0, best]), widened(lanes.best[1, best]))
    return widened(lanes.best[0, best])


@inner_kernel
def _destroy(sequence: Jobs, removals: int, wheel: Wheel, guidance: float, rng: Rng) -> None:
    """Move so many jobs to the end, each drawn at random or as the less expected of two."""
    jobs = len(sequence)
    for length in range(jobs, jobs - removals, -1):
        position = int(rng.random() * length)
        if rng.random() < guidance:
            other = int(rng.random() * length)
            if _expected(wheel, sequence, other) < _expected(wheel, sequence, position):
                position = other
        _move(sequence, position, length - 1)


@inner_kernel
def _expected(wheel: Wheel, sequence: Jobs, position: int) -> float:
    left = widened(sequence[position - 1]) if position else NO_JOB
    dominance, dependency = cp_parts(wheel, wheel.w_dep, position, left, int(sequence[position]))
    return dominance + dependency


@inner_kernel
def _move(sequence: Jobs, source: int, target: int) -> None:
    job, step = sequence[source], 1 if source < target else -1
    for position in range(source, target, step):
        sequence[position] = sequence[position + step]
    sequence[target] = job


@inner_kernel
def _copy(walker: Walker, source: int, target: int) -> None:
    walker.makespans[target] = walker.makespans[source]
    for position in range(len(walker.queue)):
        walker.sequences[target, position] = walker.sequences[source, position]
