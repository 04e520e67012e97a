"""The GA with artificial chromosomes (Chang and others 2008). It has no relation to BBEDA's AC2.

From OpenGA's code: the constants, the timetable and the sampling.
Our reading: that the whole population is counted, and that a tiny floor fills an empty wheel.
"""

import numpy as np

from bbeda_core.algorithms.baselines.elitist_ga import ElitistGA
from bbeda_core.algorithms.baselines.histogram import resample
from bbeda_core.algorithms.baselines.parameters import shared
from bbeda_core.engine import AUTO, Parameter, declare
from bbeda_core.jit import Jobs

INTERVAL = 0.05  # of the budget
_FLOOR = 1e-6


class AC2GA(ElitistGA):
    name = "ac2ga"
    label = "AC2GA"
    summary = "A GA that now and then takes in sequences sampled from where its jobs stand."
    views = ("dominance",)
    # fmt: off
    parameters = shared(
        population=100, keep_share=0.2, crossover_rate=0.9, mutation_rate=0.5,
        replacement="children",
    ) | declare(
        model_start=Parameter(
            AUTO, "Model starts at",
            "The share of the budget spent before the first sequences are sampled from the model.",
            own_default=0.3, warm_up=0),
    )
    # fmt: on
    _sampled_in = -1.0

    def _generation(self) -> None:
        interval = (self.progress - self.params.model_start) // INTERVAL
        if interval <= self._sampled_in:
            super()._generation()
            return
        self._sampled_in, self.log.refreshed = interval, True
        self._count_afresh(self.population)
        self._replace(*self._children(self.sample, self.params.population), len(self.population))

    def sample(self, rows: slice) -> Jobs:
        """Sample sequences from the dominance matrix, filling positions in a random order."""
        count, jobs = rows.stop - rows.start, self.instance.jobs
        whole = np.zeros(count, np.int64), np.full(count, jobs, np.int64)
        blank = np.empty((count, jobs), np.int16)
        return resample(self.model.wheel(0.0, _FLOOR), blank, *whole, False, self.rng)
