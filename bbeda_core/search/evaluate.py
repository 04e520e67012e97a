"""Makespans, one sequence at a time."""

import numpy as np

from bbeda_core.search.compiled import Ints, Jobs, Times, kernel, widened
from bbeda_core.search.vector import later


@kernel
def makespans_of(times: Times, sequences: Jobs) -> Ints:
    """Eqs. 1 to 5, for each row."""
    jobs, machines = sequences.shape[1], times.shape[1]
    makespans = np.empty(len(sequences), np.int64)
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
        makespans[row] = ends[machines - 1]
    return makespans
