"""The self-guided GA (Chen, Chang, Cheng and Zhang 2012) and its extension (Chen and Chen 2013).

The model makes no children: it chooses among candidates before any is evaluated.
From OpenGA's code: the constants, the learning rule and the choice among mates.
Our reading: the score of a swap; that SGGA's matrix starts even; which classes are eSGGA; and that
for eSGGA a place has also changed when the job before it has.
"""

from typing import Any, ClassVar

import numpy as np

from bbeda_core.kernels.compiled import Floats, Ints, Jobs, kernel
from bbeda_core.search.learned import picture_of
from bbeda_core.search.rivals.elitist_ga import SHARED, ElitistGA

SWAPS = 2
FIRST_VALUE, NEIGHBOURS_RATE = 0.1, 0.1  # of eSGGA


class SGGA(ElitistGA):
    name = "sgga"
    label = "Self-guided GA"
    summary = "A GA whose model of positions picks the likeliest of several crossovers and swaps."
    views: tuple[str, ...] = ("positions",)
    parameters: tuple[str, ...] = (*SHARED, "candidates", "learning_rate")
    defaults: ClassVar[dict[str, Any]] = {
        "population": 100,
        "keep_share": 0.1,
        "crossover_rate": 1,
        "mutation_rate": 1,
        "replacement": "children",
        "candidates": 4,
        "learning_rate": 0.5,
    }

    def _prepare(self) -> None:
        super()._prepare()
        jobs = self.instance.jobs
        self.positions = np.full((jobs, jobs), 1 / jobs)  # [job, position]

    def _varied(self, parents: Jobs) -> Jobs:
        self._learn(parents)
        return self._mutated(self._crossed(parents, self.params.candidates), SWAPS)

    def _learn(self, parents: Jobs) -> None:
        places = np.arange(self.instance.jobs)
        move_towards(self.positions, parents, places, self.params.learning_rate)
        self.learned = {"positions": picture_of(self.positions)}

    def _chosen(self, candidates: Jobs, among: int) -> Jobs:
        """Candidates agree wherever nothing changed, so whole sequences may be compared."""
        if among == 1 or self.must_stop():
            return candidates[::among]
        best = self.scores(candidates).reshape(-1, among).argmax(axis=1)
        return candidates[best + among * np.arange(len(best))]

    def scores(self, candidates: Jobs) -> Floats:
        return _sums(candidates, np.log(self.positions), np.empty((0, 0)))


class ExtendedSGGA(SGGA):
    name = "esgga"
    label = "Extended self-guided GA"
    summary = "A GA in which positions and neighbours pick the moves of every seventh generation."
    views = ("positions", "neighbours")
    parameters = (*SGGA.parameters, "model_interval")
    defaults: ClassVar[dict[str, Any]] = SGGA.defaults | {
        "population": lambda jobs: 10 * jobs,
        "crossover_rate": 0.9,
        "mutation_rate": 0.9,
        "replacement": "compete",
        "model_interval": 7,
    }

    def _prepare(self) -> None:
        super()._prepare()
        self.positions.fill(FIRST_VALUE)
        self.neighbours = self.positions.copy()  # [job, next job]

    def _varied(self, parents: Jobs) -> Jobs:
        guided = self.generation % self.params.model_interval == 0
        return super()._varied(parents) if guided else ElitistGA._varied(self, parents)

    def _learn(self, parents: Jobs) -> None:
        super()._learn(parents)
        move_towards(self.neighbours, parents[:, :-1], parents[:, 1:], NEIGHBOURS_RATE)
        self.learned = {**self.learned, "neighbours": picture_of(self.neighbours)}

    def scores(self, candidates: Jobs) -> Floats:
        return _sums(candidates, self.positions, self.neighbours)


def move_towards(matrix: Floats, rows: Jobs, columns: Jobs | Ints, rate: float) -> None:
    """In place, towards (count + 1) / members. Each member has a row in `rows`."""
    cells = rows.astype(np.int64) * len(matrix) + columns
    counts = np.bincount(cells.ravel(), minlength=matrix.size).reshape(matrix.shape)
    matrix *= 1 - rate
    matrix += (counts + 1) * (rate / len(rows))


@kernel
def _sums(sequences: Jobs, positions: Floats, neighbours: Floats) -> Floats:
    """Of each job's value for its position, times that for its left neighbour if there are any."""
    sums = np.empty(len(sequences))
    for row in range(len(sequences)):
        total = positions[sequences[row, 0], 0]
        for position in range(1, sequences.shape[1]):
            left, job = sequences[row, position - 1], sequences[row, position]
            total += positions[job, position] * (neighbours[left, job] if len(neighbours) else 1.0)
        sums[row] = total
    return sums
