"""The self-guided GA (Chen, Chang, Cheng and Zhang 2012) and its extension (Chen and Chen 2013).

The model makes no children: it chooses among candidates before any is evaluated.
From OpenGA's code: the constants, the learning rule and the choice among mates.
Our reading: the score of a swap; that SGGA's matrix starts even; which classes are eSGGA; and that
for eSGGA a place has also changed when the job before it has.
"""

import numpy as np

from bbeda_core.algorithms.baselines.elitist_ga import ElitistGA
from bbeda_core.algorithms.baselines.parameters import shared
from bbeda_core.algorithms.baselines.quantised import QUANTISED_MATRIX, quantise
from bbeda_core.engine import AUTO, Parameter, declare
from bbeda_core.jit import Floats, Ints, Jobs, kernel

SWAPS = 2
FIRST_VALUE, NEIGHBOURS_RATE = 0.1, 0.1  # of eSGGA
# fmt: off
LEARNING_RATE = Parameter(
    AUTO, "Learning rate",
    "How far the positions' matrix moves towards the newest counts; less remembers longer.",
    own_default=0.5, low=0.001, usual=(0.05, 1))
# fmt: on


class SGGA(ElitistGA):
    name = "sgga"
    label = "Self-guided GA"
    summary = "A GA whose model of positions picks the likeliest of several crossovers and swaps."
    views: tuple[str, ...] = ("positions",)
    # fmt: off
    parameters = shared(
        population=100, keep_share=0.1, crossover_rate=1, mutation_rate=1, replacement="children",
        candidates=4,
    ) | declare(learning_rate=LEARNING_RATE)
    # fmt: on
    model_arrays = dict.fromkeys(views, QUANTISED_MATRIX)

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
        self.state = {"positions": quantise(self.positions)}

    def _chosen(self, candidates: Jobs, among: int) -> Jobs:
        """Choose the most probable of every `among` candidates."""
        if among == 1 or self.must_stop():
            return candidates[::among]
        best = self.scores(candidates).reshape(-1, among).argmax(axis=1)
        return candidates[best + among * np.arange(len(best))]

    def scores(self, candidates: Jobs) -> Floats:
        """Return how probable the model finds each candidate."""
        return _sums(candidates, np.log(self.positions), np.empty((0, 0)))


class ExtendedSGGA(SGGA):
    name = "esgga"
    label = "Extended self-guided GA"
    summary = "A GA in which positions and neighbours pick the moves of every seventh generation."
    views = ("positions", "neighbours")
    # fmt: off
    parameters = shared(
        population=lambda jobs: 10 * jobs, keep_share=0.1, crossover_rate=0.9, mutation_rate=0.9,
        replacement="compete", candidates=4,
    ) | declare(
        learning_rate=LEARNING_RATE,
        model_interval=Parameter(
            AUTO, "Model interval",
            "The model learns and guides once in this many generations; the others are a plain GA.",
            own_default=7, low=1, high=100_000, whole=True, usual=(1, 20), warm_up=1),
    )
    # fmt: on
    model_arrays = dict.fromkeys(views, QUANTISED_MATRIX)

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
        self.state = {**self.state, "neighbours": quantise(self.neighbours)}

    def scores(self, candidates: Jobs) -> Floats:
        return _sums(candidates, self.positions, self.neighbours)


def move_towards(matrix: Floats, rows: Jobs, columns: Jobs | Ints, rate: float) -> None:
    """Move the matrix in place towards (count + 1) / members. Each member is a row of `rows`."""
    cells = rows.astype(np.int64) * len(matrix) + columns
    counts = np.bincount(cells.ravel(), minlength=matrix.size).reshape(matrix.shape)
    matrix *= 1 - rate
    matrix += (counts + 1) * (rate / len(rows))


@kernel
def _sums(sequences: Jobs, positions: Floats, neighbours: Floats) -> Floats:
    """Sum each job's value for its position, times that for its left neighbour if given."""
    sums = np.empty(len(sequences))
    for row in range(len(sequences)):
        total = positions[sequences[row, 0], 0]
        for position in range(1, sequences.shape[1]):
            left, job = sequences[row, position - 1], sequences[row, position]
            total += positions[job, position] * (neighbours[left, job] if len(neighbours) else 1.0)
        sums[row] = total
    return sums
