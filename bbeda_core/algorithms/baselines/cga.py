"""The compact genetic algorithm (Harik, Lobo and Goldberg 1999), for sequences.

The original samples one pair at a time, as `pairs=1` does. Several at once are much faster.
"""

import numpy as np

from bbeda_core.engine import Algorithm, Parameter


class CompactGA(Algorithm):
    """Compares sequences in pairs, and moves its probabilities from each loser to the winner."""

    name = "cga"
    label = "Compact GA"

    pairs = Parameter(
        25, low=1, high=1000, usual=(5, 100), help="Pairs sampled in each generation."
    )
    virtual_population = Parameter(
        100, low=1, high=10_000, usual=(10, 1000), help="A win moves a probability by 1 over this."
    )
    margin = Parameter(
        0.01, usual=(0, 0.2), help="The least probability, as a share of an even one."
    )

    def setup(self) -> None:
        self.probabilities = np.full((self.size, self.size), 1 / self.size)  # [item, position]

    def ask(self) -> np.ndarray:
        """Fill the positions in random order, each by a roulette wheel over the free items."""
        sequences = np.empty((2 * self.pairs, self.size), int)
        free = np.ones(sequences.shape)  # [row, item]
        for position in self.rng.permutation(self.size):
            weights = self.probabilities[:, position] + 1e-12  # Some item is always possible.
            wheels = np.cumsum(free * weights, axis=1)
            spins = self.rng.random(len(wheels)) * wheels[:, -1]
            sequences[:, position] = items = np.argmax(wheels > spins[:, None], axis=1)
            free[np.arange(len(free)), items] = 0
        return sequences

    def tell(self, sequences: np.ndarray, costs: np.ndarray) -> None:
        """Let rows 0 and 1 compete, then 2 and 3, and so on. A last row on its own is left out."""
        positions, step = np.arange(self.size), 1 / self.virtual_population
        for row in range(0, len(sequences) - 1, 2):
            winner, loser = (row, row + 1) if costs[row] <= costs[row + 1] else (row + 1, row)
            self.probabilities[sequences[winner], positions] += step
            self.probabilities[sequences[loser], positions] -= step
        self.probabilities = np.maximum(self.probabilities, self.margin / self.size)
        self.probabilities /= self.probabilities.sum(axis=0)

    def model(self) -> dict[str, np.ndarray]:
        return {"positions": self.probabilities}
