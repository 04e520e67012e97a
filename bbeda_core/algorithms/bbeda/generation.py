"""BBEDA's main loop, step by step as in the paper's pseudo-code (section 3)."""

from dataclasses import dataclass, field

import numpy as np

from bbeda_core.algorithms.bbeda import parameters as paper
from bbeda_core.algorithms.bbeda.archive import (
    ARCHIVE,
    Archive,
    ArchiveState,
    ArchiveUpdate,
    Blocks,
)
from bbeda_core.algorithms.bbeda.assembly import Assembly, assemble
from bbeda_core.algorithms.bbeda.mehbsa import Walks, affordable_length, search_segments
from bbeda_core.algorithms.bbeda.mining import mine
from bbeda_core.algorithms.bbeda.model import COUNTS, Model, Snapshot, Wheel
from bbeda_core.algorithms.bbeda.selection import Selection, select
from bbeda_core.algorithms.block_records import RemovalReason
from bbeda_core.engine import Evaluated, Family, Params, Search
from bbeda_core.jit import Costs, Jobs


@dataclass
class Trace:
    """What each step of one generation made, for lessons and tests.

    These are the very objects that the steps worked with, so they cannot differ from the run.
    """

    generation: int
    population: Jobs  # as the generation found it, best first
    costs: Costs
    refreshed: bool = False
    elite: Jobs = field(init=False)
    model: Snapshot = field(init=False)  # with the elite counted, as its last entry
    w_dep: float = field(init=False)
    floor: float = field(init=False)  # for each job
    mining: ArchiveUpdate | None = None
    archive: Blocks = field(init=False)  # after mining
    built: Assembly | None = None
    walks: Walks | None = None
    selection: Selection = field(init=False)


class BBEDA(Search):
    """Chang and Chen's block-based estimation of distribution algorithm."""

    name = "bbeda"
    label = "BBEDA"
    summary = "Chang and Chen's EDA, which builds sequences from mined blocks."
    family = Family.BLOCKS
    parameters = paper.PARAMETERS
    presets = paper.PRESETS
    views: tuple[str, ...] = ("dominance", "dependency")

    def _prepare(self) -> None:
        self.model, self.archive = Model(self.instance.jobs), Archive()
        self.wheel: Wheel  # the roulette wheel of the generation under way
        self.trace: Trace  # of the latest generation, from generation 1 on
        self.tracing = False  # While true, the trace also has the cost of each of mEHBSA's swaps.
        self._last_refresh, self._last_mining = 1, 0
        self._mined_with: Params | None = None  # the parameters at the last mining

    def _initialise(self) -> None:
        """Steps 1 and 2: make a random population, and calculate its fitness."""
        super()._initialise()
        self.log.w_dep = paper.w_dep(self.params, 0)

    def _generation(self) -> None:
        """Steps 3 to 6: one pass through the paper's loop."""
        parents = Evaluated(self.population, self.costs)
        self.trace = Trace(self.generation, *parents)

        # 3.1 If the refresh counter > threshold_M, refresh the dominance and dependency matrices.
        self.refresh_matrices_if_due()

        # 3.2 Update both matrices with the best N% of the population.
        self.update_matrices()

        # 3.3 If the AC counter > threshold_A, mine blocks and build artificial chromosomes (ACs).
        if mining := self.mining_is_due():
            self.mine_blocks()
        count = self.affordable(self.params.population)
        longest_segment = self.longest_segment(count)  # 0 if mEHBSA does not run
        self.chromosomes += count
        # The paper builds ACs only when it mines. In the generations between, mEHBSA goes on
        # improving copies of the population, which it could not if new ACs always took their
        # place. But without mEHBSA those generations would make nothing new, so they build ACs
        # from the archive as it stands.
        if mining or not longest_segment:
            offspring = self.build_artificial_chromosomes(count)
        else:
            offspring = self.best_members(count)

        # 4. Execute mEHBSA.
        if longest_segment:
            offspring = self.apply_mehbsa(offspring, longest_segment)

        # 5. and 6. Sort by cost, and select the next population by tournament.
        self.select(offspring, parents, *self.extra_candidates(offspring))  # none in the paper

    def refresh_matrices_if_due(self) -> None:
        """Clear both matrices if more than `refresh_threshold` generations have passed."""
        threshold = self.params.refresh_threshold
        if threshold is not None and self.generation - self._last_refresh > threshold:
            self.model.refresh()
            self._last_refresh = self.generation
            self.trace.refreshed = self.log.refreshed = True

    def update_matrices(self) -> None:
        """Count the elite into both matrices, and make this generation's roulette wheel."""
        trace = self.trace
        trace.elite = self.population[: paper.elite_size(self.params)]
        self.model.count(trace.elite)
        self.wheel = self.model.wheel(paper.w_dep(self.params, self.progress), self.params.floor)
        trace.model = self.model.snapshot
        trace.w_dep, trace.floor = self.wheel.w_dep, self.wheel.floor
        self.log.w_dep, self.log.entropy = trace.w_dep, self.model.entropy()

    def mining_is_due(self) -> bool:
        """Return whether more than `mining_threshold` generations have passed since mining.

        Mining is also due at first, and as soon as the block size or the archive size changes.
        """
        if self.progress < self.params.mining_start:
            return False
        waited = self.generation - self._last_mining
        if waited > self.params.mining_threshold or self._mined_with is None:
            return True
        then, now = self._mined_with, self.params
        return then is not now and self._archive_shape(then) != self._archive_shape(now)

    def mine_blocks(self) -> None:
        """Draw new blocks, and keep the best of them and of the archived ones."""
        blocks, next_id = self.archive.blocks, self.archive.next_id
        update = mine(self.wheel, blocks, self.params, self.generation, next_id, self.rng)
        self.update_archive(update)

    def update_archive(self, update: ArchiveUpdate) -> None:
        """Put a mining's winners into the archive, and restart the AC counter."""
        self.log.removals |= self.archive.apply(update, self.generation)
        self._last_mining, self._mined_with = self.generation, self.params
        self.trace.mining, self.log.mined = update, True

    def clear_archive(self, reason: RemovalReason) -> None:
        """Remove all blocks, which makes mining due."""
        self.log.removals |= self.archive.clear(self.generation, reason)
        self._mined_with = None

    def build_artificial_chromosomes(self, count: int) -> Evaluated:
        """Build `count` sequences from the archive and the roulette wheel, with AC1 or AC2."""
        blocks = self.archive.blocks
        built = assemble(self.evaluator, self.wheel, blocks, self.params, count, self.rng)
        self.archive.count_usage(built.sequences, built.sources, built.costs)
        self.evaluations += count
        self.log.evaluated.append((built.sequences, built.costs))
        self.trace.built = built
        return Evaluated(built.sequences, built.costs)

    def best_members(self, count: int) -> Evaluated:
        """Return the `count` best members, with repeats if the population has fewer."""
        rows = slice(count) if count <= len(self.costs) else np.arange(count) % len(self.costs)
        return Evaluated(self.population[rows], self.costs[rows])

    def longest_segment(self, count: int) -> int:
        """Return the longest segment that mEHBSA can afford `count` times; 0 if it is off."""
        if self.params.local_search == "none" or self.progress < self.params.local_search_start:
            return 0
        longest = affordable_length(self.evaluations_left() - count, count, self.instance.jobs)
        return longest if longest >= 2 else 0

    def apply_mehbsa(self, offspring: Evaluated, longest: int) -> Evaluated:
        """Return each sequence after local search in a segment of at most `longest` jobs."""
        walks = search_segments(
            self.evaluator, *offspring, self.params, longest, self.rng, self.must_stop, self.tracing
        )
        self.evaluations += walks.evaluations
        self.trace.walks, self.log.local_search = walks, True
        return Evaluated(walks.sequences, walks.costs)

    def select(self, *groups: Evaluated) -> None:
        """Choose the next population from all groups; the earlier one wins a tie.

        This ends the generation, so the model and the archive are handed to the history.
        """
        pool = np.concatenate([group.sequences for group in groups])
        costs = np.concatenate([group.costs for group in groups])
        self.evaluator.standardise(pool)
        chosen = select(pool, costs, self.params, self.rng)
        self.population, self.costs = pool.take(chosen.survivors, 0), costs[chosen.survivors]
        self.trace.selection, self.trace.archive = chosen, self.archive.blocks
        archive = ArchiveState(self.archive.blocks, self.archive.usage)
        self.state = {COUNTS: self.model.snapshot, ARCHIVE: archive}

    def _archive_shape(self, params: Params) -> tuple[int, ...]:
        """Return the shortest and the longest block size, and the archive size."""
        jobs = self.instance.jobs
        return *paper.block_sizes(params, jobs), paper.archive_capacity(params, jobs)
