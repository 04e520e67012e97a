"""A finished run, or one so far."""

from dataclasses import dataclass, field

import numpy as np

from bbeda_core.problem.instance import Instance
from bbeda_core.search.compiled import Ints
from bbeda_core.search.history import History
from bbeda_core.search.params import Params
from bbeda_core.search.stop import Budget


@dataclass(frozen=True, eq=False)
class Result:
    """The best sequence found, and all that it takes to replay or repeat the run."""

    instance: Instance
    algorithm: str
    params: Params = field(repr=False)  # at the start; `history.changes` has the later ones
    budget: Budget
    seed: int
    history: History = field(repr=False)

    @property
    def makespan(self) -> float:
        """In the user's unit; an int where the times are whole."""
        return self.instance.in_units(self.history.latest.best)

    @property
    def sequence(self) -> Ints:
        """Rows of `instance.times`, which count from 0."""
        return self.history.latest.sequence.astype(np.int64)

    @property
    def gap(self) -> float | None:
        """Percent above the best known makespan, if there is one."""
        return self.instance.gap(self.makespan)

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
