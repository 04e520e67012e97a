"""Makespans, one sequence at a time."""

import numpy as np

from bbeda_core.search.compiled import Ints, Jobs, Times, kernel, widened
from bbeda_core.search.vector import later


@kernel
def makespans_of(times: Times, sequences: Jobs) -> Ints:
    """Eqs. 1 to 5, for each row."""
    machines = times.shape[1]
    makespans = np.empty(len(sequences), np.int64)
    ends = np.empty(machines, np.int64)
    for row in range(len(sequences)):
        for machine in range(machines):
            ends[machine] = 0
        for position in range(sequences.shape[1]):
            job, end = sequences[row, position], 0
            for machine in range(machines):
                end = later(end, ends[machine]) + widened(times[job, machine])
                ends[machine] = end
        makespans[row] = ends[machines - 1]
    return makespans
