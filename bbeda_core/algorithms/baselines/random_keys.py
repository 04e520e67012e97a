"""The random key EDA (Ayodele, McCall and Regnier-Coudert 2016).

From their paper: the sizes, the rescaled keys, their means and the cooling.
Our reading: that their spread is a standard deviation.
"""

from math import log10

import numpy as np

from bbeda_core.algorithms.baselines.parameters import shared
from bbeda_core.algorithms.baselines.replacement import Generational
from bbeda_core.algorithms.bbeda.parameters import elite_size
from bbeda_core.engine import AUTO, Family, ModelArray, Parameter, declare
from bbeda_core.jit import Floats, Jobs, Rng

MODEL_ARRAYS = {
    "keys": ModelArray("<f4", high=1),  # each job's mean
    "key_spread": ModelArray("<f4", lambda jobs: (1,)),
}


def usual_spread(jobs: int) -> float:
    """Return the standard deviation of the keys that the authors start with."""
    return round(1 / (3.14 * log10(max(jobs, 2))), 3)


class RandomKeyEDA(Generational):
    name = "rk-eda"
    label = "Random key EDA"
    summary = "Learns each job's mean place, and sorts by keys that scatter ever less around it."
    family = Family.ORDER
    views = ("keys",)
    # fmt: off
    parameters = shared(population=50, elite_share=0.1) | declare(
        key_spread=Parameter(
            AUTO, "Spread of the keys",
            "Their standard deviation at first; it falls to 0 as the budget is spent.",
            own_default=usual_spread, low=0.001, high=2, usual=(0.02, 0.6)),
    )
    # fmt: on
    model_arrays = MODEL_ARRAYS

    def _generation(self) -> None:
        keys = mean_keys(self.population[: elite_size(self.params)])
        spread = self.params.key_spread * (1 - self.progress)
        self.state = {"keys": keys.astype("f4"), "key_spread": np.array([spread], "f4")}
        children = self._children(
            lambda rows: sample(keys, spread, rows.stop - rows.start, self.rng),
            self.params.population,
        )
        self._replace(*children, 0)


def mean_keys(sequences: Jobs) -> Floats:
    """Return each job's mean key: its position, scaled from 0 for the first to 1 for the last."""
    size, jobs = sequences.shape
    places = np.arange(size * jobs) % jobs
    return np.bincount(sequences.ravel(), places) / (size * max(jobs - 1, 1))


def sample(keys: Floats, spread: float, count: int, rng: Rng) -> Jobs:
    """Sample sequences by sorting the jobs by their keys plus normal noise."""
    drawn = keys + spread * rng.standard_normal((count, len(keys)))
    return np.argsort(drawn, axis=1).astype(np.int16)
