"""The random key EDA (Ayodele, McCall and Regnier-Coudert 2016).

From their paper: the sizes, the rescaled keys, their means and the cooling.
Our reading: that their spread is a standard deviation.
"""

from math import log10
from typing import Any, ClassVar

import numpy as np

from bbeda_core.kernels.compiled import Floats, Jobs, Rng
from bbeda_core.search.family import Family
from bbeda_core.search.rivals.generational import Generational


class RandomKeyEDA(Generational):
    name = "rk-eda"
    label = "Random key EDA"
    summary = "Learns each job's mean place, and sorts by keys that scatter ever less around it."
    family = Family.ORDER
    views = ("keys",)
    parameters = ("population", "elite_share", "key_spread")
    defaults: ClassVar[dict[str, Any]] = {
        "population": 50,
        "elite_share": 0.1,
        "key_spread": lambda jobs: round(1 / (3.14 * log10(max(jobs, 2))), 3),
    }

    def _generation(self) -> None:
        keys = mean_keys(self.population[: self.params.elite_size])
        spread = self.params.key_spread * (1 - self.progress)
        self.learned = {"keys": keys.astype("f4"), "key_spread": np.array([spread], "f4")}
        children = self._children(
            lambda rows: sample(keys, spread, rows.stop - rows.start, self.rng),
            self.params.population,
        )
        self._replace(*children, 0)


def mean_keys(sequences: Jobs) -> Floats:
    """A job's key is its position, from 0 for the first to 1 for the last."""
    size, jobs = sequences.shape
    places = np.arange(size * jobs) % jobs
    return np.bincount(sequences.ravel(), places) / (size * max(jobs - 1, 1))


def sample(keys: Floats, spread: float, count: int, rng: Rng) -> Jobs:
    drawn = keys + spread * rng.standard_normal((count, len(keys)))
    return np.argsort(drawn, axis=1).astype(np.int16)
