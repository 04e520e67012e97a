"""A finished run, or one so far."""

from dataclasses import dataclass

import numpy as np

from bbeda_core.kernels.compiled import Ints
from bbeda_core.problem import catalog, description
from bbeda_core.problem.evaluation import makespan_of
from bbeda_core.problem.problem import Problem
from bbeda_core.search.budget import Budget
from bbeda_core.search.history import History
from bbeda_core.search.params import Params


@dataclass(frozen=True, eq=False, repr=False)
class Result(description.Described):
    """The best sequence found, and all that it takes to replay or repeat the run."""

    instance: Problem
    algorithm: str
    params: Params  # at the start; `history.changes` has the later ones
    budget: Budget
    seed: int
    history: History
    start: tuple[tuple[int, ...], ...] = ()  # the sequences that it was given to start from

    @property
    def cost(self) -> float:
        """What was minimised, in the user's unit; an int where the data are whole."""
        return self.instance.cost_in_units(self.history.latest.best)

    @property
    def makespan(self) -> float:
        """When a shop's last job ends, whatever was minimised."""
        return makespan_of(self.instance, self.sequence)

    @property
    def lower_bound(self) -> float | None:
        """No sequence costs less."""
        return self.cost if self.history.proven else catalog.lower_bound(self.instance)

    @property
    def optimal(self) -> bool:
        """Whether it is certain that no sequence is better."""
        return self.lower_bound is not None and self.cost <= self.lower_bound

    @property
    def sequence(self) -> Ints:
        """Rows of `instance.times`, which count from 0."""
        return self.history.latest.sequence.astype(np.int64)

    @property
    def gap(self) -> float | None:
        """Percent above the best known cost, if there is one."""
        return self.instance.gap(self.cost)

    @property
    def chromosomes(self) -> int:
        return self.history.latest.chromosomes

    @property
    def evaluations(self) -> int:
        return self.history.latest.evaluations

    @property
    def seconds(self) -> float:
        """Spent searching: without start-up, compiling and pauses."""
        return self.history.latest.seconds

    def __repr__(self) -> str:
        cost = self.instance.format_cost(self.history.latest.best) if len(self.history) else None
        run = f"algorithm={self.algorithm!r}, seed={self.seed}"
        return f"Result({self.instance.name!r}, {self.instance.cost_name} {cost}, {run})"

    def _described(self) -> tuple[Problem, description.Facts]:
        problem, run = self.instance, f"{self.algorithm}, seed {self.seed}"
        if not len(self.history):
            return problem, {"Run": f"{run}, not started"}
        found = description.solution(problem, self.history.latest.best, self.sequence, self.optimal)
        spent = f"{self.chromosomes:,} chromosomes, {self.evaluations:,} evaluations"
        ending = ", stopped on proving the optimum" if self.history.proven else ""
        return problem, {**found, "Run": f"{run}, {spent}, {self.seconds:.2f} s{ending}"}
