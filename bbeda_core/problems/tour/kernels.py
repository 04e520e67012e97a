"""The evaluator of a tour. Its costs and insertion scan are those of `edge_costs`."""

from functools import cache

import numpy as np

from bbeda_core.jit import Jobs, kernel
from bbeda_core.problems.edge_costs import EdgeEvaluator, Edges
from bbeda_core.problems.evaluator import ascending, evaluator_for
from bbeda_core.problems.tour.tour import Tour


@evaluator_for.register(Tour)
class TourEvaluator(EdgeEvaluator[Tour]):
    def _prepare(self) -> Edges:
        return Edges(self.problem.distances.copy(), True, np.zeros(self.problem.jobs, np.int64))

    def dummy_problem(self) -> Tour:
        return _dummy_tour()

    @property
    def scale(self) -> float:
        """The mean distance to a city's nearest few."""
        return float(np.sort(self.data.lengths, axis=1)[:, :6].mean())

    def priority(self) -> Jobs:
        """Return the most remote cities first."""
        return ascending(-self.data.lengths.sum(axis=1))

    def standardise(self, sequences: Jobs) -> None:
        """Rotate each tour to begin at the first city, so that positions mean something."""
        _rotate(sequences)


@cache
def _dummy_tour() -> Tour:
    return Tour("warm-up", np.arange(10.0).reshape(5, 2) ** 2 % 7)


@kernel
def _rotate(sequences: Jobs) -> None:
    jobs = sequences.shape[1]
    spare = np.empty(jobs, np.int16)
    for row in range(len(sequences)):
        first = 0
        for position in range(jobs):
            spare[position] = sequences[row, position]
            first += position * (spare[position] == 0)
        for position in range(jobs if first else 0):
            source = first + position
            sequences[row, position] = spare[source - jobs if source >= jobs else source]
