"""Nawaz, Enscore and Ham's heuristic (1983) as a run of one step."""

import numpy as np

from bbeda_core.search.engine import Search
from bbeda_core.search.evaluate import makespans_of
from bbeda_core.search.insertion import neh, neh_evaluations


class NEH(Search):
    """One chromosome, and an evaluation for each place that a job is tried in.

    With too few evaluations it inserts the jobs that it can pay for, and appends the others.
    """

    name = "neh"
    label = "NEH"
    summary = "Inserts the jobs one by one, longest first, each in its best place."
    parameters = ()
    population_based = False
    _exhausted = False  # What is left of the budget is of no use.

    @property
    def progress(self) -> float:
        return 1.0 if self._exhausted else super().progress

    def _initialise(self) -> None:
        self._construct()
        self._exhausted = True

    def _generation(self) -> None:
        """Never reached: the first step ends the run."""

    def _construct(self) -> None:
        jobs = inserted = self.instance.jobs
        while neh_evaluations(inserted) + (inserted < jobs) > self.evaluations_left():
            inserted -= 1
        sequence = np.argsort(-self.instance.ticks.sum(axis=1), kind="stable").astype(np.int16)
        if inserted:
            longest = sequence[:inserted]
            sequence[:inserted] = longest[neh(self.times[longest])[0]]
        self.chromosomes += 1
        self.evaluations += neh_evaluations(inserted) + (inserted < jobs)
        self.population = sequence.reshape(1, jobs)
        self.makespans = makespans_of(self.times, self.population)
