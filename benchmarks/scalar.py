"""mEHBSA with Taillard's acceleration, one sequence at a time, to measure SIMD against.

It has no cache on disk, which would miss a change in the kernels that it calls.
"""

import numpy as np
from numba import njit

from bbeda_core.jit import Ints, Times, widened
from bbeda_core.problems.flowshop.kernels.makespan import Makespan
from bbeda_core.problems.segment_search import Segments, apply_swaps
from bbeda_core.simd import later

_inlined = njit(_nrt=False, forceinline=True)  # type: ignore[call-overload]


@njit(error_model="numpy")
def mehbsa(data: Makespan, segments: Segments, first: int, stop: int) -> None:
    """Stand in for the SIMD kernel, on instances so small that one call covers all walks."""
    times, (_, starts, lengths, _, sequences, costs) = data.times, segments
    jobs, machines = times.shape
    front, head = np.empty(machines, np.int64), np.empty(machines, np.int64)
    tails, ring = np.empty((jobs + 1, machines), np.int64), np.empty(2 * jobs, np.int16)
    for row in range(len(sequences)):
        sequence, start, length = sequences[row], starts[row], lengths[row]
        front[:] = 0
        tails[length - 1] = 0
        for position in range(start):
            _append(times, sequence[position], front)
        for position in range(jobs - 1, start + length - 1, -1):
            _prepend(times, sequence[position], tails, length - 1, length - 1)
        for place in range(length):
            ring[place] = ring[place + length] = sequence[start + place]
        least = best_walk = best_swaps = -1
        for walk in range(length):
            for place in range(length - 2, 0, -1):
                _prepend(times, ring[walk + place + 1], tails, place + 1, place)
            for machine in range(machines):
                head[machine] = front[machine]
            for swaps in range(1, length):
                makespan = _swap(times, ring[walk], ring[walk + swaps], head, tails, swaps)
                if least < 0 or makespan < least:
                    least, best_walk, best_swaps = makespan, walk, swaps
        costs[row] = least
        apply_swaps(sequence.copy(), sequence, start, length, best_walk, best_swaps)


@_inlined
def _append(times: Times, job: int, head: Ints) -> None:
    end = 0
    for machine in range(len(head)):
        end = head[machine] = later(end, head[machine]) + widened(times[job, machine])


@_inlined
def _prepend(times: Times, job: int, tails: Ints, after: int, place: int) -> None:
    tail = 0
    for machine in range(times.shape[1] - 1, -1, -1):
        tail = later(tail, tails[after, machine]) + widened(times[job, machine])
        tails[place, machine] = tail


@_inlined
def _swap(times: Times, walker: int, passed: int, head: Ints, tails: Ints, place: int) -> int:
    """Return the makespan once `walker` has passed one more job, which joins the head."""
    end = walker_end = makespan = 0
    for machine in range(len(head)):
        end = head[machine] = later(end, head[machine]) + widened(times[passed, machine])
        walker_end = later(walker_end, end) + widened(times[walker, machine])
        makespan = later(makespan, walker_end + tails[place, machine])
    return makespan
