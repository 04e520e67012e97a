"""For algorithms in which a few children at a time replace the worst members."""

from abc import abstractmethod

import numpy as np

from bbeda_core.algorithms.baselines.generational import Generational
from bbeda_core.engine.parameters import Params
from bbeda_core.engine.search import Family
from bbeda_core.jit import Costs, Jobs, kernel

CHILDREN_IN_A_STEP = 60


class SteadyState(Generational):
    """Their own generations are too short to watch, so a step makes several."""

    family = Family.BOTH
    views = ("cumulative", "dependency")

    @classmethod
    def step_size(cls, params: Params) -> int:
        return CHILDREN_IN_A_STEP

    def _generation(self) -> None:
        if len(self.population) != self.params.population:
            places = np.sort(np.arange(self.params.population) % len(self.population))
            self.population, self.costs = self.population[places], self.costs[places]
        counted = self._breed()
        self._count_afresh(counted)

    @abstractmethod
    def _breed(self) -> Jobs:
        """Returns the sequences whose counts the last children were sampled from."""

    def _may_go_on(self) -> bool:
        return self.affordable(1) > 0 and not self.must_stop()


@kernel
def admit(population: Jobs, costs: Costs, children: Jobs, child_costs: Costs) -> int:
    """A child that is new and better than the worst member replaces it. Returns how many did."""
    size, jobs, admitted = len(population), population.shape[1], 0
    for child in range(len(children)):
        cost, place = child_costs[child], size
        while place and costs[place - 1] > cost:
            place -= 1
        new, equal = place < size, place - 1
        while new and equal >= 0 and costs[equal] == cost:
            new = False
            for position in range(jobs):
                new |= population[equal, position] != children[child, position]
            equal -= 1
        if new:
            admitted += 1
            for row in range(size - 1, place - 1, -1):
                costs[row] = costs[row - 1] if row > place else cost
                source = population[row - 1] if row > place else children[child]
                for position in range(jobs):
                    population[row, position] = source[position]
    return admitted


@kernel
def followers_in(sequences: Jobs) -> Jobs:
    """[sequence, job]: the next job; after the last, the number of jobs."""
    followers, jobs = np.empty(sequences.shape, np.int16), sequences.shape[1]
    for row in range(len(sequences)):
        for position in range(jobs):
            follower = sequences[row, position + 1] if position + 1 < jobs else jobs
            followers[row, sequences[row, position]] = follower
    return followers
