"""BBEDA's generation, as in the paper's pseudo-code."""

from typing import TYPE_CHECKING

import numpy as np

from bbeda_core.kernels.compiled import Costs, Jobs
from bbeda_core.search.bbeda.assembly import Assembly, assemble
from bbeda_core.search.bbeda.blocks import Mining, mine
from bbeda_core.search.bbeda.local_search import Walks, affordable_length, improve
from bbeda_core.search.bbeda.model import Wheel
from bbeda_core.search.bbeda.selection import select
from bbeda_core.search.bbeda.trace import Trace
from bbeda_core.search.engine import Search
from bbeda_core.search.family import Family
from bbeda_core.search.params import BBEDA_PARAMETERS

if TYPE_CHECKING:
    from bbeda_core.search.graft.moves import Moves


class BBEDA(Search):
    name = "bbeda"
    label = "BBEDA"
    summary = "Chang and Chen's EDA, which builds sequences from mined blocks."
    parameters = BBEDA_PARAMETERS
    family = Family.BLOCKS
    views: tuple[str, ...] = ("dominance", "dependency")

    def _prepare(self) -> None:
        self.tracing = False  # While true, each step leaves its `trace`.
        self.trace: Trace | None = None
        self._w_dep = self.params.w_dep(0)
        self._last_refresh = 1
        self._last_mining = 0
        self._archive_shape: tuple[int, ...] = ()

    def _generation(self) -> None:
        parents, parent_costs = self.population, self.costs
        wheel = self._learn(parents[: self.params.elite_size])
        mining = self._mine(wheel) if self._mining_is_due() else None

        count = self._affordable(self.params.population)
        longest_segment = self._longest_segment(count)
        self.chromosomes += count
        if mining or not longest_segment:
            built = self._build(wheel, count)
            offspring, costs = built.sequences, built.costs
        else:
            built, copies = None, np.arange(count) % len(parents)
            offspring, costs = parents[copies], parent_costs[copies]
        walks = self._improve(offspring, costs, longest_segment) if longest_segment else None
        if walks:
            offspring, costs = walks.sequences, walks.costs

        finds, find_costs = self._further_finds(wheel, offspring, costs)
        pool = np.concatenate([offspring, parents, finds])
        pool_costs = np.concatenate([costs, parent_costs, find_costs])
        self._select(pool, pool_costs, wheel, mining, built, walks)

    def _learn(self, elite: Jobs) -> Wheel:
        """Refresh the matrices when that is due, and count the elite (steps 3.1 and 3.2)."""
        threshold = self.params.refresh_threshold
        if threshold is not None and self.generation - self._last_refresh > threshold:
            self.model.refresh()
            self._last_refresh, self._refreshed = self.generation, True
        self.model.count(elite)
        self._w_dep = self.params.w_dep(self.progress)
        return self.model.wheel(self._w_dep, self.params.floor)

    def _mining_is_due(self) -> bool:
        """After the threshold; at once when there is no archive of the shape asked for."""
        if self.progress < self.params.mining_start:
            return False
        waited = self.generation - self._last_mining
        return waited > self.params.mining_threshold or self._archive_shape != self._wanted_shape()

    def _wanted_shape(self) -> tuple[int, ...]:
        jobs = self.instance.jobs
        return *self.params.block_sizes(jobs), self.params.archive_capacity(jobs)

    def _mine(self, wheel: Wheel) -> Mining:
        """Step 3.3."""
        mining = self._contest(wheel)
        self._retired |= self.archive.adopt(mining, self.generation)
        self._last_mining, self._archive_shape = self.generation, self._wanted_shape()
        self._mined = True
        return mining

    def _contest(self, wheel: Wheel) -> Mining:
        archive = self.archive
        return mine(wheel, archive.blocks, self.params, self.generation, archive.next_id, self.rng)

    def _build(self, wheel: Wheel, count: int) -> Assembly:
        built = assemble(self.evaluator, wheel, self.archive.blocks, self.params, count, self.rng)
        self.archive.tally(built)
        self.evaluations += count
        return built

    def _longest_segment(self, count: int) -> int:
        """0 while local search is not active, or where the budget cannot pay for any."""
        if self.params.local_search == "none" or self.progress < self.params.local_search_start:
            return 0
        longest = affordable_length(self.evaluations_left() - count, count, self.instance.jobs)
        return longest if longest >= 2 else 0

    def _improve(self, sequences: Jobs, costs: Costs, longest: int) -> Walks:
        """Step 4."""
        walks = improve(
            self.evaluator,
            sequences,
            costs,
            self.params,
            longest,
            self.rng,
            self.must_stop,
            self.tracing,
        )
        self.evaluations += walks.evaluations
        self._searched_locally = True
        return walks

    def _select(
        self,
        pool: Jobs,
        costs: Costs,
        wheel: Wheel,
        mining: Mining | None,
        built: Assembly | None,
        walks: Walks | None,
        moves: "Moves | None" = None,
    ) -> None:
        """Steps 5 and 6. What else the generation made goes into its trace."""
        parents, parent_costs = self.population, self.costs
        self.evaluator.standardise(pool)
        chosen = select(pool, costs, self.params, self.rng)
        self.population, self.costs = pool[chosen.survivors], costs[chosen.survivors]
        if self.tracing:
            self.trace = Trace(
                self.generation,
                parents,
                parent_costs,
                parents[: self.params.elite_size],
                self._refreshed,
                self.model.snapshot,
                wheel.w_dep,
                wheel.floor,
                mining,
                self.archive.blocks,
                built,
                walks,
                chosen,
                moves,
            )

    def _further_finds(self, wheel: Wheel, offspring: Jobs, costs: Costs) -> tuple[Jobs, Costs]:
        """More sequences for the pool, with their costs. The paper has none."""
        return offspring[:0], costs[:0]
