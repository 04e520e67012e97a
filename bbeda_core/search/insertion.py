"""Inserting a job where it does least harm, with Taillard's acceleration, and NEH."""

import numpy as np

from bbeda_core.search.compiled import Ints, Jobs, Times, inner_kernel, kernel, widened
from bbeda_core.search.vector import later


@inner_kernel
def insert_best(times: Times, sequence: Jobs, length: int, job: int, work: Ints) -> int:
    """Put `job` in the first best place among sequence[:length], and return the makespan.

    This costs length + 1 evaluations. `work` is scratch space from `workspace`.
    """
    machines, head = times.shape[1], len(work) - 1
    for machine in range(machines):
        work[length, machine] = work[head, machine] = 0
    for place in range(length - 1, -1, -1):
        other, tail = sequence[place], 0
        for machine in range(machines - 1, -1, -1):
            tail = later(tail, work[place + 1, machine]) + widened(times[other, machine])
            work[place, machine] = tail
    sequence[length] = job
    least = best_place = -1
    for place in range(length + 1):
        other, end, next_end, makespan = sequence[place], 0, 0, 0
        for machine in range(machines):
            ready = work[head, machine]
            end = later(end, ready) + widened(times[job, machine])
            makespan = later(makespan, end + work[place, machine])
            next_end = later(next_end, ready) + widened(times[other, machine])
            work[head, machine] = next_end
        if place == 0 or makespan < least:
            least, best_place = makespan, place
    for place in range(length, best_place, -1):
        sequence[place] = sequence[place - 1]
    sequence[best_place] = job
    return least


@kernel
def workspace(times: Times) -> Ints:
    return np.zeros((times.shape[0] + 1, times.shape[1]), np.int64)


def neh(times: Times) -> tuple[Jobs, int]:
    """Nawaz, Enscore and Ham's sequence and its makespan, for `neh_evaluations` evaluations."""
    longest_first = np.argsort(-times.sum(axis=1, dtype=np.int64), kind="stable")
    sequence, work = np.zeros(len(times), np.int16), workspace(times)
    for length, job in enumerate(longest_first):
        makespan = insert_best(times, sequence, length, job, work)
    return sequence, makespan


def neh_evaluations(jobs: int) -> int:
    return jobs * (jobs + 1) // 2
