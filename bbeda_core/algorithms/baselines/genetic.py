"""A simple GA with the operators that Murata, Ishibuchi and Tanaka (1996) found best."""

import numpy as np

from bbeda_core.algorithms.baselines.parameters import shared
from bbeda_core.algorithms.baselines.replacement import Generational
from bbeda_core.algorithms.bbeda.selection import select
from bbeda_core.jit import Ints, Jobs, kernel

MUTATION_RATE = 0.5


class GeneticAlgorithm(Generational):
    name = "ga"
    label = "Genetic algorithm"
    summary = "Breeds its members by two-point crossover and shift mutation."
    parameters = shared("population", "keep_share", "tournament_size")

    def _generation(self) -> None:
        parents, jobs, rng = self.population, self.instance.jobs, self.rng
        self._count_afresh(parents)
        count = self.affordable(self.params.population)
        couples = rng.integers(len(parents), size=(count, 2))
        cuts = np.sort(rng.integers(jobs + 1, size=(count, 2)), axis=1)
        shifts = rng.integers(jobs, size=(count, 2))
        shifts[rng.random(count) >= MUTATION_RATE] = 0
        children = breed(parents, couples, cuts, shifts)
        children, costs = self._children(children.__getitem__, count)

        pool = np.concatenate([children, parents])
        costs = np.concatenate([costs, self.costs])
        survivors = select(pool, costs, self.params, rng).survivors
        self.population, self.costs = pool[survivors], costs[survivors]


@kernel
def breed(parents: Jobs, couples: Ints, cuts: Ints, shifts: Ints) -> Jobs:
    """Return a child of each couple, by two-point order crossover and then a shift mutation.

    The child is its mother with the jobs between the cuts in its father's order. Then the job at
    the shift's first position moves to its second.
    """
    jobs = parents.shape[1]
    children, between = np.empty((len(couples), jobs), np.int16), np.empty(jobs, np.bool_)
    for row in range(len(couples)):
        child, mother, father = children[row], parents[couples[row, 0]], parents[couples[row, 1]]
        for position in range(jobs):
            child[position] = mother[position]
            between[mother[position]] = cuts[row, 0] <= position < cuts[row, 1]
        position = cuts[row, 0]
        for job in father:
            if between[job]:
                child[position] = job
                position += 1
        source, target = shifts[row, 0], shifts[row, 1]
        step = 1 if source < target else -1
        for position in range(source, target, step):
            child[position], child[position + step] = child[position + step], child[position]
    return children
