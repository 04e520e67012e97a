"""Scalar kernels for the paper's problem: the makespan, and Taillard's acceleration."""

from typing import NamedTuple

import numpy as np

from bbeda_core.jit import Ints, Jobs, Times, inner_kernel, kernel, widened
from bbeda_core.problems.insertion import insertion_costs
from bbeda_core.problems.sequence_cost import sequence_cost
from bbeda_core.simd import later


class Makespan(NamedTuple):
    """The kernels' data for the makespan without further rules."""

    times: Times
    tails: Ints  # [place, machine]; the last row is the head
    scanned: Ints


@kernel
def makespans_of(times: Times, sequences: Jobs) -> Ints:
    """Return the makespan of each row (eqs. 1 to 5)."""
    costs, ends = np.empty(len(sequences), np.int64), np.empty(times.shape[1], np.int64)
    for row in range(len(sequences)):
        costs[row] = _makespan_of(times, sequences[row], ends)
    return costs


@inner_kernel
def _makespan_of(times: Times, sequence: Jobs, ends: Ints) -> int:
    """Return the makespan. `ends` is scratch space, with a cell for each machine."""
    jobs, machines = len(sequence), times.shape[1]
    for machine in range(machines):
        ends[machine] = 0
    if jobs % 2:
        job, end = sequence[0], 0
        for machine in range(machines):
            end = ends[machine] = end + widened(times[job, machine])
    # Two jobs in one sweep: each waits for its last step, and the CPU overlaps the two.
    for position in range(jobs % 2, jobs, 2):
        job, next_job = sequence[position], sequence[position + 1]
        end = next_end = 0
        for machine in range(machines):
            end = later(end, ends[machine]) + widened(times[job, machine])
            next_end = later(next_end, end) + widened(times[next_job, machine])
            ends[machine] = next_end
    return int(ends[machines - 1])


@sequence_cost.register(Makespan)
@inner_kernel
def _sequence_cost(data: Makespan, sequence: Jobs) -> int:
    return _makespan_of(data.times, sequence, data.tails[-1])


@insertion_costs.register(Makespan)
@inner_kernel
def _insertion_costs(
    data: Makespan, sequence: Jobs, length: int, job: int, first: int, stop: int
) -> None:
    """Scan with Taillard's acceleration: join the head before a place and the tail after it."""
    times, tails, scanned = data
    machines, head = times.shape[1], len(tails) - 1
    for machine in range(machines):
        tails[length, machine] = tails[head, machine] = 0
    for place in range(length - 1, first - 1, -1):
        other, tail = sequence[place], 0
        for machine in range(machines - 1, -1, -1):
            tail = later(tail, tails[place + 1, machine]) + widened(times[other, machine])
            tails[place, machine] = tail
    for place in range(stop):
        other, end, next_end, makespan = sequence[place if place < length else 0], 0, 0, 0
        for machine in range(machines):
            ready = tails[head, machine]
            end = later(end, ready) + widened(times[job, machine])
            makespan = later(makespan, end + tails[place, machine])
            next_end = later(next_end, ready) + widened(times[other, machine])
            tails[head, machine] = next_end
        scanned[place] = makespan
