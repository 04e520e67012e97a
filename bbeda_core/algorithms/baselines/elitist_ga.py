"""The genetic algorithm that SGGA, eSGGA and AC2GA share, as S.-H. Chen's OpenGA has it.

Our reading: the best so far stay in the population, once each, and so enter the tournaments too.
"""

import numpy as np

from bbeda_core.algorithms.baselines.genetic import breed
from bbeda_core.algorithms.baselines.replacement import Generational
from bbeda_core.algorithms.bbeda.parameters import kept_size
from bbeda_core.engine import Family
from bbeda_core.jit import Ints, Jobs


class ElitistGA(Generational):
    """A GA with elitism, binary tournaments, two-point order crossover and swap mutation."""

    family = Family.GUIDED

    def _prepare(self) -> None:
        self._hash_weights = np.random.default_rng(0).integers(2**40, size=self.instance.jobs)

    def _generation(self) -> None:
        children = self._varied(self._selected())
        first = self._first_copies(children)
        if len(first) < len(children):
            repeats = np.setdiff1d(np.arange(len(children)), first, assume_unique=True)
            children[repeats] = self._swapped(children[repeats])
        survivors = kept_size(self.params) if self.params.replacement == "children" else None
        children, costs = self._children(children.__getitem__, len(children))
        pool = np.concatenate([children, self.population[:survivors]])
        distinct = np.sort(self._first_copies(pool))
        self._replace(pool[distinct], np.concatenate([costs, self.costs[:survivors]])[distinct], 0)

    def _selected(self) -> Jobs:
        """Return the parents: the best so far, and then the winners of binary tournaments."""
        elite = self.population[: kept_size(self.params)]
        entrants = self.rng.integers(len(self.costs), size=(2, self.params.population - len(elite)))
        return np.concatenate([elite, self.population[np.minimum(*entrants)]])

    def _varied(self, parents: Jobs) -> Jobs:
        return self._mutated(self._crossed(parents, 1), 1)

    def _crossed(self, parents: Jobs, mates: int) -> Jobs:
        """Cross each parent with `mates` random mates at the same cuts, and choose one child."""
        size, jobs = parents.shape
        cuts = np.sort(self.rng.integers(jobs + 1, size=(size, 2)), axis=1)
        cuts[self.rng.random(size) >= self.params.crossover_rate] = 0
        couples = np.empty((size * mates, 2), np.int64)
        couples[:, 0] = np.arange(size).repeat(mates)
        couples[:, 1] = self.rng.integers(size, size=size * mates)
        children = breed(parents, couples, cuts.repeat(mates, axis=0), np.zeros_like(couples))
        return self._chosen(children, mates)

    def _mutated(self, children: Jobs, swaps: int) -> Jobs:
        rows = np.flatnonzero(self.rng.random(len(children)) < self.params.mutation_rate)
        children[rows] = self._chosen(self._swapped(children[rows.repeat(swaps)]), swaps)
        return children

    def _chosen(self, candidates: Jobs, among: int) -> Jobs:
        """Choose one of every `among` consecutive candidates. Without a model, the first."""
        return candidates[::among]

    def _swapped(self, sequences: Jobs) -> Jobs:
        """Swap two different jobs in each sequence, in place."""
        (size, jobs), draws = sequences.shape, self.rng.random((2, len(sequences)))
        rows, one = np.arange(size), (draws[0] * jobs).astype(np.int64)
        other = (one + 1 + (draws[1] * (jobs - 1)).astype(np.int64)) % jobs
        sequences[rows, one], sequences[rows, other] = sequences[rows, other], sequences[rows, one]
        return sequences

    def _first_copies(self, sequences: Jobs) -> Ints:
        """Return the row of the first occurrence of each distinct sequence."""
        return np.unique(sequences @ self._hash_weights, return_index=True)[1]
