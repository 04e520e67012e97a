"""The paper's problem: makespans one at a time, and Taillard's acceleration. See also `lanes`."""

from functools import cache
from typing import NamedTuple

import numpy as np

from bbeda_core.kernels.compiled import Ints, Jobs, Times, inner_kernel, kernel, narrowest, widened
from bbeda_core.kernels.evaluator import Evaluator, ascending
from bbeda_core.kernels.vector import later
from bbeda_core.problem.instance import Instance
from bbeda_core.problem.shop_costs import horizon


class Makespan(NamedTuple):
    times: Times
    tails: Ints  # [place, machine]; the last row is the head
    scanned: Ints


class MakespanEvaluator(Evaluator[Instance]):
    def _prepare(self) -> Makespan:
        jobs, machines = self.problem.ticks.shape
        times: Times = self.problem.ticks.astype(narrowest(horizon(self.problem)))
        return Makespan(times, np.zeros((jobs + 1, machines), np.int64), np.zeros(jobs, np.int64))

    def costs(self, sequences: Jobs) -> Ints:
        return makespans_of(self.data.times, sequences)

    def miniature(self) -> Instance:
        return small_shop(self.data.times.itemsize)

    @property
    def work(self) -> int:
        return self.problem.machines

    @property
    def scale(self) -> float:
        return float(self.problem.ticks.mean())

    def priority(self) -> Jobs:
        return ascending(-self.problem.ticks.sum(axis=1))


@cache
def small_shop(time_bytes: int, objective: str = "makespan", no_wait: bool = False) -> Instance:
    ticks = np.arange(10).reshape(5, 2) * {2: 1, 4: 10**5, 8: 10**10}[time_bytes]
    return Instance("warm-up", ticks, objective=objective, no_wait=no_wait, due_ticks=ticks[:, 0])


@kernel
def makespans_of(times: Times, sequences: Jobs) -> Ints:
    """Eqs. 1 to 5, for each row."""
    jobs, machines = sequences.shape[1], times.shape[1]
    costs = np.empty(len(sequences), np.int64)
    ends = np.empty(machines, np.int64)
    for row in range(len(sequences)):
        for machine in range(machines):
            ends[machine] = 0
        if jobs % 2:
            job, end = sequences[row, 0], 0
            for machine in range(machines):
                end = ends[machine] = end + widened(times[job, machine])
        # Two jobs in one sweep: each waits for its last step, and the CPU overlaps the two.
        for position in range(jobs % 2, jobs, 2):
            job, next_job = sequences[row, position], sequences[row, position + 1]
            end = next_end = 0
            for machine in range(machines):
                end = later(end, ends[machine]) + widened(times[job, machine])
                next_end = later(next_end, end) + widened(times[next_job, machine])
                ends[machine] = next_end
        costs[row] = ends[machines - 1]
    return costs


@inner_kernel
def scan_places(
    data: Makespan, sequence: Jobs, length: int, job: int, first: int, stop: int
) -> None:
    """A job put between two others needs only the head before it and the tail after it."""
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
