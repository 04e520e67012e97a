"""Population-based incremental learning (Baluja 1994), for sequences."""

import numpy as np

from bbeda_core.engine import Algorithm, Parameter


class PBIL(Algorithm):
    """Moves its probabilities a little towards the best sequence of each generation."""

    name = "pbil"
    label = "PBIL"

    population = Parameter(
        50, low=1, high=2000, usual=(10, 300), help="Sequences sampled in each generation."
    )
    learning_rate = Parameter(
        0.1, low=0.001, usual=(0.01, 0.5), help="How far the model moves towards the best sequence."
    )
    mutation_rate = Parameter(0.02, help="The share of positions that are mutated.")
    mutation_shift = Parameter(
        0.05, usual=(0, 0.2), help="How far a mutation moves a position towards a random item."
    )

    def setup(self) -> None:
        self.probabilities = np.full((self.size, self.size), 1 / self.size)  # [item, position]

    def ask(self) -> np.ndarray:
        """Fill the positions in random order, each by a roulette wheel over the free items."""
        sequences = np.empty((self.population, self.size), int)
        free = np.ones(sequences.shape)  # [row, item]
        for position in self.rng.permutation(self.size):
            weights = self.probabilities[:, position] + 1e-12  # Some item is always possible.
            wheels = np.cumsum(free * weights, axis=1)
            spins = self.rng.random(len(wheels)) * wheels[:, -1]
            sequences[:, position] = items = np.argmax(wheels > spins[:, None], axis=1)
            free[np.arange(len(free)), items] = 0
        return sequences

    def tell(self, sequences: np.ndarray, costs: np.ndarray) -> None:
        """Move the model towards the best sequence, and a few positions towards random items."""
        best = sequences[np.argmin(costs)]
        self.probabilities *= 1 - self.learning_rate
        self.probabilities[best, np.arange(self.size)] += self.learning_rate

        mutated = np.flatnonzero(self.rng.random(self.size) < self.mutation_rate)
        items = self.rng.integers(self.size, size=len(mutated))
        self.probabilities[:, mutated] *= 1 - self.mutation_shift
        self.probabilities[items, mutated] += self.mutation_shift

    def model(self) -> dict[str, np.ndarray]:
        return {"positions": self.probabilities}
