"""BBEDA's generation, as in the paper's pseudo-code, and the two EDAs that it is judged against."""

from dataclasses import replace

import numpy as np

from bbeda_core.problem.instance import Instance
from bbeda_core.search.assembly import Assembly, assemble
from bbeda_core.search.beyond import Beyond
from bbeda_core.search.blocks import Mining, mine
from bbeda_core.search.compiled import Ints, Jobs
from bbeda_core.search.engine import Search
from bbeda_core.search.local_search import Walks, affordable_length, improve
from bbeda_core.search.model import Wheel
from bbeda_core.search.params import BLOCKS, PARAMETERS, Params
from bbeda_core.search.selection import select
from bbeda_core.search.stop import Budget
from bbeda_core.search.trace import Trace


class BBEDA(Search):
    name = "bbeda"
    label = "BBEDA"
    summary = "Chang and Chen's EDA, which builds sequences from mined blocks."
    parameters = tuple(PARAMETERS)

    def __init__(
        self, instance: Instance, params: Params, budget: Budget | None = None, seed: int = 1
    ) -> None:
        super().__init__(instance, params, budget, seed)
        self.tracing = False  # While true, each step leaves its `trace`.
        self.trace: Trace | None = None
        self._w_dep = self.params.w_dep(0)
        self._last_refresh = 1
        self._last_mining = 0
        self._archive_shape: tuple[int, ...] = ()
        self._beyond = Beyond(self.times)

    def _initialise(self) -> None:
        super()._initialise()
        if self.params.seeding != "random":
            self._set_population(*self._beyond.seeded(self))

    def _generation(self) -> None:
        parents, parent_makespans = self.population, self.makespans
        elite = parents[: self.params.elite_size]
        wheel = self._learn(elite)
        mining = self._mine(wheel) if self._mining_is_due() else None

        count = self._affordable(self.params.population)
        longest_segment = self._longest_segment(count)
        self.chromosomes += count
        if mining or not longest_segment:
            built = self._build(wheel, count)
            offspring, makespans = built.sequences, built.makespans
        else:
            built, copies = None, np.arange(count) % len(parents)
            offspring, makespans = parents[copies], parent_makespans[copies]
        walks = self._improve(offspring, makespans, longest_segment) if longest_segment else None
        if walks:
            offspring, makespans = walks.sequences, walks.makespans

        finds, find_makespans = self._beyond.advance(self, wheel, offspring, makespans)
        pool = np.concatenate([offspring, parents, finds])
        pool_makespans = np.concatenate([makespans, parent_makespans, find_makespans])
        chosen = select(pool, pool_makespans, self.params, self.rng)
        self.population, self.makespans = pool[chosen.survivors], chosen.makespans[chosen.survivors]
        if self.tracing:
            self.trace = Trace(
                self.generation,
                parents,
                parent_makespans,
                elite,
                self._refreshed,
                self.model.snapshot,
                wheel.w_dep,
                wheel.floor,
                mining,
                self.archive.blocks,
                built,
                walks,
                chosen,
            )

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
        archive = self.archive
        mining = mine(
            wheel, archive.blocks, self.params, self.generation, archive.next_id, self.rng
        )
        self._retired = archive.adopt(mining, self.generation)
        self._last_mining, self._archive_shape = self.generation, self._wanted_shape()
        self._mined = True
        return mining

    def _build(self, wheel: Wheel, count: int) -> Assembly:
        built = assemble(self.times, wheel, self.archive.blocks, self.params, count, self.rng)
        self.archive.tally(built)
        self.evaluations += count
        return built

    def _longest_segment(self, count: int) -> int:
        """0 while local search is not active, or where the budget cannot pay for any."""
        if self.params.local_search == "none" or self.progress < self.params.local_search_start:
            return 0
        longest = affordable_length(self.evaluations_left() - count, count, self.instance.jobs)
        return longest if longest >= 2 else 0

    def _improve(self, sequences: Jobs, makespans: Ints, longest: int) -> Walks:
        """Step 4."""
        walks = improve(
            self.times,
            sequences,
            makespans,
            self.params,
            longest,
            self.rng,
            self.must_stop,
            self.tracing,
        )
        self.evaluations += walks.evaluations
        self._searched_locally = True
        return walks


class UnivariateEDA(BBEDA):
    name = "eda"
    label = "Univariate EDA"
    summary = "The same settings without blocks and without dependency."
    # The mining threshold still sets how often ACs are built while local search is active.
    parameters = tuple(
        name
        for name, parameter in PARAMETERS.items()
        if name == "mining_threshold" or not (parameter.group == BLOCKS or "w_dep" in name)
    )

    def _effective(self, params: Params) -> Params:
        return replace(params, archive_size=0, w_dep_start=0, w_dep_end=0)


class ClassicEDA(UnivariateEDA):
    name = "eda-classic"
    label = "Classic EDA"
    summary = "A univariate EDA that fills left to right and never clears its counts."
    parameters = tuple(
        name for name in UnivariateEDA.parameters if name not in ("fill_order", "refresh_threshold")
    )

    def _effective(self, params: Params) -> Params:
        plain = super()._effective(params)
        return replace(plain, fill_order="left-to-right", refresh_threshold=None)
