"""The univariate marginal distribution algorithm (Mühlenbein and Paass 1996), for sequences."""

import numpy as np

from bbeda_core.engine import Algorithm, Parameter


class UMDA(Algorithm):
    """Counts afresh in each generation where its best sequences put each item."""

    name = "umda"
    label = "UMDA"

    population = Parameter(
        200, low=1, high=2000, usual=(20, 500), help="Sequences sampled in each generation."
    )
    elite_share = Parameter(
        0.2, low=0.001, usual=(0.02, 0.6), help="The best share, which is counted."
    )
    correction = Parameter(
        0.003, high=2, usual=(0, 0.05), help="Added to every count; Laplace's rule adds 1."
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
        """Make the model the elite's frequencies (Chang and Chen's eq. 6), corrected."""
        elite_size = max(1, round(self.elite_share * len(sequences)))
        counts = np.full((self.size, self.size), self.correction)
        for sequence in sequences[np.argsort(costs, kind="stable")[:elite_size]]:
            counts[sequence, np.arange(self.size)] += 1
        self.probabilities = counts / counts.sum(axis=0)

    def model(self) -> dict[str, np.ndarray]:
        return {"positions": self.probabilities}
