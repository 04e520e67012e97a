"""The generalised Mallows EDA with Kendall's distance (Ceberio and others 2014).

From their paper: the sizes, the centre, the estimate of theta, the sampling and the restart.
Our reading: theta's cap between and beyond their sizes, and that a short insertion is of up to
five places.
"""

from math import log
from typing import Any

import numpy as np

from bbeda_core.algorithms.baselines.genetic import breed
from bbeda_core.algorithms.baselines.parameters import shared
from bbeda_core.algorithms.baselines.replacement import Generational
from bbeda_core.algorithms.bbeda.parameters import elite_size
from bbeda_core.engine import AUTO, Family, ModelArray, Parameter, declare
from bbeda_core.jit import Floats, Jobs, kernel
from bbeda_core.problems.insertion import move

INSERTIONS = REACH = 5
_LEAST_THETA = 1e-6
_HALVINGS = 20
MODEL_ARRAYS = {
    "centre": ModelArray("<i2", is_sequence=True),
    "theta": ModelArray("<f4", low=1e-9, high=100),  # for each position
}


def usual_cap(jobs: int) -> float:
    """Return the default cap on theta. Past 100 jobs it grows, to keep inversions as frequent."""
    cap = np.interp(log(jobs), np.log([20, 50, 100]), [1.5, 3, 4.5]) + max(0, log(jobs / 100))
    return round(float(cap), 1)


class MallowsEDA(Generational):
    name = "gm-eda"
    label = "Generalised Mallows EDA"
    summary = "Learns one central order, and how far each position strays from it."
    family = Family.ORDER
    views = ("centre", "spread")
    # fmt: off
    parameters = shared(population=lambda jobs: 10 * jobs, elite_share=0.1) | declare(
        theta_cap=Parameter(
            AUTO, "Largest theta",
            "How tightly samples may gather round the centre; a low cap keeps them exploring.",
            own_default=usual_cap, low=0.01, high=20, usual=(0.5, 8)),
    ) | shared(replacement="children")
    # fmt: on
    model_arrays = MODEL_ARRAYS

    def _run_all_kernels(self) -> None:
        """Also run the restart's kernel, which a short warm-up may never reach."""
        super()._run_all_kernels()
        self._perturbed(self.population[0], 1)

    def _generation(self) -> None:
        params, jobs, rng = self.params, self.instance.jobs, self.rng
        count = max(params.population - 1, 1)
        if len(self.costs) > 1 and self.costs[0] == self.costs[-1]:
            self.log.refreshed = True
            perturbed = self._perturbed(self.population[0], count)
            self._replace(*self._children(perturbed.__getitem__, count), 1)
            return
        elite = self.population[: elite_size(params)]
        centre = borda(elite)
        theta = fitted(elite, centre, params.theta_cap)
        self.state = {"centre": centre, "theta": theta.astype(np.float32)}
        children = self._children(
            lambda rows: sample(centre, theta, rng.random((rows.stop - rows.start, jobs))), count
        )
        self._replace(*children, len(self.costs) if params.replacement == "compete" else 1)

    def _perturbed(self, sequence: Jobs, count: int) -> Jobs:
        """Return `count` copies of the sequence, each changed by a few short insertions."""
        copies, jobs = np.tile(sequence, (count, 1)), len(sequence)
        alone = np.arange(count).repeat(2).reshape(-1, 2)
        for sources in self.rng.integers(jobs, size=(INSERTIONS, count)):
            targets = (sources + self.rng.integers(-REACH, REACH + 1, count)).clip(0, jobs - 1)
            copies = breed(copies, alone, np.zeros_like(alone), np.column_stack([sources, targets]))
        return copies


def borda(sequences: Jobs) -> Jobs:
    """Return the Borda consensus: the jobs sorted by their mean position."""
    places = np.tile(np.arange(sequences.shape[1]), len(sequences))
    return np.argsort(np.bincount(sequences.ravel(), places), kind="stable").astype(np.int16)


def mean_skipped(theta: Any, open_jobs: Any) -> Any:
    """Return the expected V: how many open jobs a position skips, in the centre's order."""
    return 1 / np.expm1(theta) - open_jobs / np.expm1(np.minimum(theta * open_jobs, 700.0))


_mean_skipped = kernel(mean_skipped)


@kernel
def fitted(sequences: Jobs, centre: Jobs, cap: float) -> Floats:
    """Return, for each position, the theta whose expected V is the mean V of the sequences."""
    jobs = len(centre)
    rank, ranks, theta = np.empty(jobs, np.int16), np.empty(jobs, np.int16), np.zeros(jobs)
    for position in range(jobs):
        rank[centre[position]] = position
    for row in range(len(sequences)):
        for position in range(jobs):
            ranks[position] = rank[sequences[row, position]]
        for position in range(jobs):
            later, own, skipped = ranks[position:], ranks[position], 0
            for other in range(len(later)):
                skipped += later[other] < own
            theta[position] += skipped / len(sequences)
    for position in range(jobs):
        low, high = _LEAST_THETA, cap
        for _ in range(_HALVINGS):
            middle = np.sqrt(low * high)
            if _mean_skipped(middle, jobs - position) >= theta[position]:
                low = middle
            else:
                high = middle
        theta[position] = high
    return theta


@kernel
def sample(centre: Jobs, theta: Floats, draws: Floats) -> Jobs:
    """Sample sequences: each position skips V open jobs, with a weight of exp(-theta V)."""
    jobs, sequences = len(centre), np.empty(draws.shape, np.int16)
    whole, none = np.empty(jobs), np.empty(jobs)
    for position in range(jobs):
        whole[position] = -np.expm1(-theta[position] * (jobs - position))
        none[position] = -np.expm1(-theta[position])
    for row in range(len(sequences)):
        sequence = sequences[row]
        for position in range(jobs):
            sequence[position] = centre[position]
        for position in range(jobs - 1):
            draw = draws[row, position] * whole[position]
            if draw >= none[position]:
                skipped = int(-np.log(1 - draw) / theta[position])
                move(sequence, min(position + skipped, jobs - 1), position)
    return sequences
