"""Nawaz, Enscore and Ham's heuristic (1983) as a run of one step."""

import numpy as np

from bbeda_core.algorithms.neh import neh, neh_evaluations
from bbeda_core.engine import Search


class NEH(Search):
    """Makes one chromosome, at an evaluation for each place that a job is tried in.

    With too few evaluations it inserts the jobs that it can pay for, and appends the others.
    """

    name = "neh"
    label = "NEH"
    summary = "Inserts the jobs one by one, each in its best place; longest first for the makespan."
    population_based = False
    insertion_passes = 0.5
    most_chromosomes = 1.0

    def _initialise(self) -> None:
        self._construct()
        self.exhausted = self.evaluations == len(self.start) + neh_evaluations(self.instance.jobs)
        self.out_of_evaluations = not self.exhausted

    def _generation(self) -> None:
        """Do nothing, since the first step ends the run."""

    def _construct(self) -> None:
        """Make the population the best one of NEH's sequence and those in `start`."""
        given = self.start[: self.affordable(len(self.start))].copy()
        costs = self.evaluate(given)
        if self.affordable(1):
            built = neh(self)
            given, costs = np.vstack([given, built.sequences]), np.append(costs, built.costs)
            self.chromosomes += 1
        self.population, self.costs = given[[costs.argmin()]], costs[[costs.argmin()]]
