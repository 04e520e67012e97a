"""Edges, the pairs of consecutive jobs: their probability, and whether a sequence has them."""

from typing import NamedTuple

from bbeda_core.algorithms.bbeda.model import Wheel
from bbeda_core.algorithms.bbeda.roulette import NO_JOB
from bbeda_core.jit import Jobs, inner_kernel, widened
from bbeda_core.problems.problem import Problem


class Topology(NamedTuple):
    """How a problem's sequences connect: all that grafting needs to know of the problem."""

    closed: bool  # the last job is followed by the first
    reversible: bool  # a sequence costs the same backwards

    @classmethod
    def of(cls, problem: Problem) -> "Topology":
        return cls(problem.closed, problem.reversible)


@inner_kernel
def edge_probability(wheel: Wheel, topology: Topology, left: int, job: int) -> float:
    """Return the share of the counted sequences in which `job` directly follows `left`.

    Where sequences are reversible, either direction counts. NO_JOB stands for what lies before the
    first position, and after the last.
    """
    if left == NO_JOB:
        count = wheel.dominance[0, job]
    elif job == NO_JOB:
        count = wheel.dominance[-1, left]
    elif topology.reversible:
        count = _followed(wheel, topology, left, job) + _followed(wheel, topology, job, left)
    else:
        count = _followed(wheel, topology, left, job)
    return min(1.0, count / wheel.counted)


@inner_kernel
def _followed(wheel: Wheel, topology: Topology, left: int, job: int) -> int:
    """Count an edge. Tours begin at city 0, so edges into it are in the dominance matrix."""
    if topology.closed and job == 0:
        return wheel.dominance[-1, left]
    return wheel.dependency[left, job]


@inner_kernel
def job_at(sequence: Jobs, position: int, topology: Topology) -> int:
    """Return the job at a position. Past either end, that wraps round or is NO_JOB."""
    if topology.closed:
        return widened(sequence[position % len(sequence)])
    return widened(sequence[position]) if 0 <= position < len(sequence) else NO_JOB


@inner_kernel
def holds(sequence: Jobs, place: int, block: Jobs, length: int, topology: Topology) -> bool:
    """Return whether the sequence has block[:length] in a row, with its first job at `place`."""
    jobs = len(sequence)
    for step in range(1, -2 if topology.reversible else 0, -2):
        position, matched = place, 1
        while matched < length:
            position += step
            if not 0 <= position < jobs:
                if not topology.closed:
                    break
                position -= step * jobs
            if sequence[position] != block[matched]:
                break
            matched += 1
        if matched == length:
            return True
    return False
