"""Jarboui, Eddaly and Siarry's EDA (2009).

From their paper: the constants, the choice of parents, the model and the replacement.
Our reading: that this is Chang and Chen's JEDA; that a parent may be drawn twice; and that the
first position goes by the positions' counts alone. It has no local search.
"""

from math import ceil

import numpy as np

from bbeda_core.algorithms.baselines.parameters import shared
from bbeda_core.algorithms.baselines.replacement import (
    CHILDREN_IN_A_STEP,
    SteadyState,
    admit,
    followers_in,
)
from bbeda_core.engine import AUTO, Parameter, declare
from bbeda_core.jit import Floats, Ints, Jobs, Rng, kernel

CHILDREN = 3


class JEDA(SteadyState):
    name = "jeda"
    label = "JEDA"
    summary = "Samples from how early three parents put a job, and after which other."
    # fmt: off
    parameters = shared(population=60) | declare(
        parents=Parameter(
            AUTO, "Parents",
            "The members that one model counts; with more, children are less like any of them.",
            own_default=3, low=1, high=100, whole=True, usual=(1, 10)),
    ) | shared(floor=4)
    # fmt: on

    def _breed(self) -> Jobs:
        rounds, jobs = ceil(CHILDREN_IN_A_STEP / CHILDREN), self.instance.jobs
        drawn = ranked(len(self.population), (rounds, self.params.parents), self.rng)
        for ranks, draws in zip(drawn, self.rng.random((rounds, CHILDREN, jobs)), strict=True):
            parents = self.population[ranks]
            children = sample(parents, self.params.floor / jobs, draws)
            children = children[: self.affordable(CHILDREN)]
            admit(self.population, self.costs, children, self.evaluate(children))
            if not self._can_continue():
                break
        return parents


def ranked(size: int, shape: tuple[int, ...], rng: Rng) -> Ints:
    """Draw members by linear ranking: weights fall from `size` for the best to 1."""
    ends = np.cumsum(np.arange(size, 0, -1))
    return np.searchsorted(ends, rng.integers(ends[-1], size=shape), "right")


@kernel
def sample(parents: Jobs, floor: float, draws: Floats) -> Jobs:
    """Sample a child for each row of `draws`, from left to right.

    A job's weight is (floor + parents that have it by this position) * (floor + parents in which it
    follows the job just placed).
    """
    jobs, followers = parents.shape[1], followers_in(parents)
    children, waiting = np.empty(draws.shape, np.int16), np.empty(jobs, np.int16)
    reached, follows, ends = np.empty(jobs), np.empty(jobs + 1), np.empty(jobs)
    for row in range(len(children)):
        for job in range(jobs):
            waiting[job], reached[job], follows[job] = job, floor, floor
        for position in range(jobs):
            for parent in range(len(parents)):
                reached[parents[parent, position]] += 1
                if position:
                    follows[followers[parent, children[row, position - 1]]] += 1
            total, last = 0.0, jobs - position - 1
            for slot in range(last + 1):
                total = ends[slot] = total + reached[waiting[slot]] * follows[waiting[slot]]
            slot, draw = 0, draws[row, position] * total
            while slot < last and ends[slot] <= draw:
                slot += 1
            children[row, position], waiting[slot] = waiting[slot], waiting[last]
            for parent in range(len(parents) if position else 0):
                follows[followers[parent, children[row, position - 1]]] = floor
    return children
