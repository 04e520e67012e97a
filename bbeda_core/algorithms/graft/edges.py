"""Which jobs are neighbours: in one sequence, and in the model's belief."""

from typing import NamedTuple

from bbeda_core.algorithms.bbeda.model import Wheel
from bbeda_core.algorithms.bbeda.roulette import NO_JOB
from bbeda_core.jit import Jobs, inner_kernel, widened
from bbeda_core.problems.problem import Problem


class Topology(NamedTuple):
    """All that grafting knows of a problem."""

    closed: bool  # the last job is followed by the first
    reversible: bool  # a sequence costs the same backwards

    @classmethod
    def of(cls, problem: Problem) -> "Topology":
        return cls(problem.closed, problem.reversible)


@inner_kernel
def edge_probability(wheel: Wheel, shape: Topology, left: int, job: int) -> float:
    """The share of the counted sequences in which `job` follows `left`, or may as well.

    NO_JOB stands for what lies before the first position, and after the last.
    """
    if left == NO_JOB:
        count = wheel.dominance[0, job]
    elif job == NO_JOB:
        count = wheel.dominance[-1, left]
    elif shape.reversible:
        count = _followed(wheel, shape, left, job) + _followed(wheel, shape, job, left)
    else:
        count = _followed(wheel, shape, left, job)
    return min(1.0, count / wheel.counted)


@inner_kernel
def _followed(wheel: Wheel, shape: Topology, left: int, job: int) -> int:
    """Every tour begins at city 0, so the way back there is in the dominance matrix."""
    if shape.closed and job == 0:
        return wheel.dominance[-1, left]
    return wheel.dependency[left, job]


@inner_kernel
def job_at(sequence: Jobs, position: int, shape: Topology) -> int:
    """Also past the ends."""
    if shape.closed:
        return widened(sequence[position % len(sequence)])
    return widened(sequence[position]) if 0 <= position < len(sequence) else NO_JOB


@inner_kernel
def holds(sequence: Jobs, place: int, block: Jobs, length: int, shape: Topology) -> bool:
    """Whether the sequence has block[:length] as one run. Its first job stands at `place`."""
    jobs = len(sequence)
    for step in range(1, -2 if shape.reversible else 0, -2):
        position, matched = place, 1
        while matched < length:
            position += step
            if not 0 <= position < jobs:
                if not shape.closed:
                    break
                position -= step * jobs
            if sequence[position] != block[matched]:
                break
            matched += 1
        if matched == length:
            return True
    return False
