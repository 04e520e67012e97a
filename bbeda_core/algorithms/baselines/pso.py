"""Lian, Gu and Jiao's particle swarm (2006), of which only a third party's skeleton is known.

From that: velocity and position are crossovers, both are mutated in some particles, and ties
replace the bests. Our reading: two-point order crossover, shift mutation, both constants, and
that a position keeps its velocity outside the cuts. The other way round, the swarm never gathers.
"""

from typing import Any

import numpy as np

from bbeda_core.algorithms.baselines.genetic import breed
from bbeda_core.algorithms.baselines.parameters import shared
from bbeda_core.algorithms.baselines.replacement import Generational
from bbeda_core.jit import Ints, Jobs


class ParticleSwarm(Generational):
    """A discrete particle swarm. The population holds each particle's own best sequence."""

    name = "pso"
    label = "Particle swarm"
    summary = "Crosses each particle with its own best sequence and with the swarm's."
    parameters = shared(population=100, mutation_rate=0.5)

    def _initialise(self) -> None:
        super()._initialise()
        self._positions = self.population.copy()

    def _generation(self) -> None:
        places = np.arange(self.params.population) % len(self.population)
        bests, costs = self.population[places], self.costs[places]
        mutated = self.rng.random(len(places)) < self.params.mutation_rate
        velocities = self._crossed(bests, bests[:1], np.zeros_like(places), mutated)
        own = np.arange(len(places))
        positions = self._crossed(velocities, self._positions[places], own, mutated)

        moved, moved_costs = self._children(positions.__getitem__, len(positions))
        won = np.flatnonzero(moved_costs <= costs[: len(moved)])
        bests[won], costs[won] = moved[won], moved_costs[won]
        stale = np.ones(len(places), np.bool_)
        stale[won] = False
        ranking = np.lexsort((stale, costs))  # Of equals, the newest leads the swarm.
        self.population, self.costs = bests[ranking], costs[ranking]
        self._positions = positions[ranking]

    def _crossed(self, mothers: Jobs, fathers: Jobs, mates: Ints, mutated: Any) -> Jobs:
        size, jobs = mothers.shape
        couples = np.column_stack([np.arange(size), size + mates])
        cuts = np.sort(self.rng.integers(jobs + 1, size=(size, 2)), axis=1)
        shifts = self.rng.integers(jobs, size=(size, 2)) * mutated[:, None]
        return breed(np.concatenate([mothers, fathers]), couples, cuts, shifts)
