"""What the preset `tuned` adds to a generation. All of it is off in the paper's presets."""

import numpy as np

from bbeda_core.kernels.compiled import Costs, Jobs
from bbeda_core.search.bbeda.model import Wheel
from bbeda_core.search.graft.generation import GraftingBBEDA
from bbeda_core.search.neh import neh, neh_evaluations
from bbeda_core.search.tuned.beams import Refilling, has_beam
from bbeda_core.search.tuned.improver import Generation, Improver
from bbeda_core.search.tuned.plan import Plan, plan_for

_MEMORY = 0.998  # of an improver's gains, from one generation to the next


class ExtendedBBEDA(GraftingBBEDA):
    """Beam searches first, then improvers. What they find joins the pool, and so the model."""

    def _prepare(self) -> None:
        super()._prepare()
        self._plans: dict[str, Plan] = {}
        self._gains: dict[Improver, float] = {}

    def _initialise(self) -> None:
        """NEH's sequence replaces the first population's worst, if the budget can pay."""
        super()._initialise()
        affordable = neh_evaluations(self.instance.jobs) <= self.evaluations_left()
        if self.params.seeding != "random" and affordable:
            sequence = neh(self)[None]
            if (cost := self.evaluator.costs(sequence)[0]) < self.costs[-1]:
                self.population[-1], self.costs[-1] = sequence, cost
                self._set_population(self.population, self.costs)

    def _generation(self) -> None:
        super()._generation()
        if self.params.strategy == "adaptive":
            bound = self._plan().lower_bound()
            if self._plan().proven or (bound is not None and self.costs[0] <= bound):
                self.history.proven = self._exhausted = True

    def _further_finds(self, wheel: Wheel, offspring: Jobs, costs: Costs) -> tuple[Jobs, Costs]:
        improver = self._choose()
        found = improver.advance(Generation(wheel, offspring, costs)) if improver else None
        if improver is None or found is None:
            return offspring[:0], costs[:0]
        finds = found[None].copy()
        find_costs = self.evaluator.costs(finds)
        self._gains[improver] = self._gains.get(improver, 0) + (find_costs[0] < self.costs[0])
        return finds, find_costs

    def _choose(self) -> Improver | None:
        """Of several, the more often one has lately beaten the best, the likelier it is."""
        if self.instance.jobs == 1 or (
            self.params.seeding != "beam" and not self.params.rebuild_jobs
        ):
            return None
        ready = self._plan().ready()
        if len(ready) < 2:
            return ready[0] if ready else None
        self._gains = {improver: _MEMORY * gain for improver, gain in self._gains.items()}
        chances = np.cumsum([1 + self._gains.get(improver, 0) for improver in ready])
        return ready[int(np.searchsorted(chances, self.rng.random() * chances[-1]))]

    def _plan(self) -> Plan:
        strategy = self.params.strategy
        if strategy not in self._plans:
            self._plans[strategy] = plan_for(self)
        return self._plans[strategy]

    def _rehearse(self) -> None:
        """Five jobs are solved before most improvers have had a turn."""
        super()._rehearse()
        generation = Generation(self.model.wheel(0.5, 0.01), self.population, self.costs)
        if self.params.strategy == "adaptive":
            for improver in self._plan().improvers:
                improver.advance(generation)
            if has_beam(self):
                Refilling(self).advance(generation)
