"""`Result`: a finished run, or one so far."""

from dataclasses import dataclass

import numpy as np

from bbeda_core.engine.budget import Budget
from bbeda_core.engine.history import History
from bbeda_core.engine.params import Params
from bbeda_core.jit import Ints
from bbeda_core.problems import description
from bbeda_core.problems.problem import Problem

_ENDINGS = {
    "chromosomes": "out of chromosomes",
    "evaluations": "out of evaluations",
    "seconds": "out of time",
    "patience": "out of patience",
    "optimal": "stopped on proving the optimum",
    "callback": "stopped by the callback",
    "error": "stopped by an error",
}  # The other reasons speak for themselves.


@dataclass(frozen=True, eq=False, repr=False)
class Result(description.Described):
    """The best sequence found, and all that it takes to replay or repeat the run.

    `solve` and `load_run` return one.

    Attributes:
        instance: The problem.
        algorithm: The algorithm's name.
        params: The parameters at the start; `history.changes` has the later ones.
        budget: What the run was allowed to spend.
        seed: The seed of its random generator.
        history: Its generations; `history.curves()` gives them as a DataFrame.
        start: The sequences that it was given to start from.
    """

    instance: Problem
    algorithm: str
    params: Params
    budget: Budget
    seed: int
    history: History
    start: tuple[tuple[int, ...], ...] = ()

    @property
    def cost(self) -> float:
        """The cost of the best sequence, in the user's unit; an int where the data are whole."""
        return self.instance.cost_in_units(self.history.latest.best)

    @property
    def makespan(self) -> float:
        """When a shop's last job ends, whatever was minimised."""
        return self.instance.makespan_of(self.sequence)

    @property
    def lower_bound(self) -> float | None:
        """A cost that no sequence goes below, or None if none is known."""
        return self.cost if self.history.proven else self.instance.best_lower_bound

    @property
    def optimal(self) -> bool:
        """Whether it is certain that no sequence is better."""
        return self.lower_bound is not None and self.cost <= self.lower_bound

    @property
    def sequence(self) -> Ints:
        """The best sequence, as rows of `instance.times`, which count from 0."""
        return self.history.latest.sequence.astype(np.int64)

    @property
    def gap(self) -> float | None:
        """Percent above the best known cost; None if there is none, or it is 0."""
        return self.instance.gap(self.cost)

    @property
    def chromosomes(self) -> int:
        """The sequences that were made, without the neighbours that local search tried."""
        return self.history.latest.chromosomes

    @property
    def evaluations(self) -> int:
        """The costs that were computed, those of local search included."""
        return self.history.latest.evaluations

    @property
    def seconds(self) -> float:
        """The time spent searching: without start-up, compiling and pauses."""
        return self.history.latest.seconds

    @property
    def stop_reason(self) -> str | None:
        """Why the run ended; None while it goes on, or if a run file does not say.

        It is the limit that was reached: "chromosomes", "evaluations", "seconds" or "patience".
        Or else "optimal" (proven), "completed" (the algorithm had nothing left to do), "callback",
        "stopped", "interrupted" (Ctrl-C) or "error".
        """
        return self.history.stop_reason or ("optimal" if self.history.proven else None)

    def __repr__(self) -> str:
        cost = self.instance.format_cost(self.history.latest.best) if len(self.history) else None
        run = f"algorithm={self.algorithm!r}, seed={self.seed}"
        return f"Result({self.instance.name!r}, {self.instance.cost_name} {cost}, {run})"

    def _described(self) -> tuple[Problem, description.Facts]:
        problem, run = self.instance, f"{self.algorithm}, seed {self.seed}"
        if not len(self.history):
            return problem, {"Run": f"{run}, not started"}
        found = problem.describe_solution(self.history.latest.best, self.sequence, self.optimal)
        spent = f"{self.chromosomes:,} chromosomes, {self.evaluations:,} evaluations"
        ending = f", {_ENDINGS.get(reason, reason)}" if (reason := self.stop_reason) else ""
        return problem, {**found, "Run": f"{run}, {spent}, {self.seconds:.2f} s{ending}"}
