"""`Tuned`, the extension behind the preset `tuned`. Its parameters' defaults switch it off."""

import numpy as np

from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.algorithms.neh import neh, neh_evaluations
from bbeda_core.algorithms.tuned.beam_search import LargeNeighbourhoodSearch, has_beam
from bbeda_core.algorithms.tuned.improver import Improver, Offspring
from bbeda_core.algorithms.tuned.plan import Plan, plan_for
from bbeda_core.engine import Evaluated, Extension, Parameter, Presets, declare
from bbeda_core.engine.parameters import BEYOND

_MEMORY = 0.998  # the share of an improver's successes that still counts a generation later

# fmt: off
PARAMETERS = declare(
    seeding=Parameter(
        "random", "Seeding",
        "Adds NEH's sequence to the first population; beam goes on to add those of ever wider "
        "beam searches, which gain most on large instances.",
        group=BEYOND, choices=("random", "neh", "beam")),
    strategy=Parameter(
        "fixed", "Strategy",
        "Fixed runs iterated greedy on every problem; adaptive picks the searches that suit the "
        "problem, and stops once it has proven an optimum.",
        group=BEYOND, choices=("fixed", "adaptive")),
    beam_share=Parameter(
        0.5, "Beam search share",
        "The share of the budget that beam seeding may take; iterated greedy gets the rest.",
        group=BEYOND, warm_up=1),
    rebuild_jobs=Parameter(
        0, "Jobs rebuilt",
        "Jobs that iterated greedy removes from a good sequence and inserts again; 0 turns it off, "
        "and more make larger changes.",
        group=BEYOND, high=100, whole=True, usual=(0, 10)),
    rebuild_guidance=Parameter(
        0.0, "Guidance by the model",
        "The chance that, of two random jobs, the one less probable at its position is removed.",
        group=BEYOND),
    temperature=Parameter(
        0.0, "Temperature",
        "How readily a worse rebuilt sequence is accepted, in tenths of a mean time; 0 is never.",
        group=BEYOND, high=100, usual=(0, 2)),
    cooling=Parameter(
        0.0, "Cooling",
        "The share of the temperature that is gone when the budget is spent.",
        group=BEYOND),
    restart_after=Parameter(
        None, "Restart after",
        "Generations without a gain until iterated greedy starts again from a new AC.",
        group=BEYOND, low=1, high=100_000, whole=True, none_word="never", usual=(10, 500)),
    effort=Parameter(
        20_000, "Effort",
        "Evaluations per job and generation for beam search or iterated greedy, if they are on; "
        "more leaves the model less of the time.",
        group=BEYOND, low=100, high=1_000_000, whole=True, usual=(1_000, 50_000), warm_up=1000),
)
PRESETS: Presets = {
    "tuned": (
        "Beyond the paper, for the best schedule in the time given.",
        {"local_search": "none", "seeding": "beam", "strategy": "adaptive", "rebuild_jobs": 5,
         "rebuild_guidance": 0.3, "temperature": 1.0, "cooling": 0.9, "restart_after": 30},
    ),
}
# fmt: on


class Tuned(Extension):
    """Seeds the population with NEH, and runs one `Improver` in each generation.

    What the improver finds competes in the selection, and so the model learns from it.
    """

    parameters, presets = PARAMETERS, PRESETS

    def __init__(self) -> None:
        self._plans: dict[str, Plan] = {}  # by strategy, which may change during the run
        self._successes: dict[Improver, float] = {}

    def after_initialise(self, search: BBEDA) -> None:
        """Replace the worst sequence with NEH's, if the budget can pay for that."""
        affordable = neh_evaluations(search.instance.jobs) <= search.evaluations_left()
        if search.params.seeding != "random" and affordable:
            (sequence,), (cost,) = neh(search)
            if cost < search.costs[-1]:
                search.population[-1], search.costs[-1] = sequence, cost
                search.set_population(search.population, search.costs)

    def extra_candidates(self, search: BBEDA, offspring: Evaluated) -> Evaluated | None:
        improver = self._choose(search)
        found = improver.advance(Offspring(search.wheel, *offspring)) if improver else None
        if improver is None or found is None:
            return None
        sequences, costs = found[None].copy(), improver.costs_of(found)
        self._successes[improver] = self._successes.get(improver, 0) + (costs[0] < search.costs[0])
        return Evaluated(sequences, costs)

    def after_generation(self, search: BBEDA) -> None:
        """End the run once its best sequence is proven optimal."""
        if search.params.strategy == "adaptive":
            bound = self._plan(search).lower_bound()
            if self._plan(search).proven or (bound is not None and search.costs[0] <= bound):
                search.history.proven = search.exhausted = True

    def run_all_kernels(self, search: BBEDA) -> None:
        """Run each improver once, since a dummy problem is solved before most get a turn."""
        if search.params.strategy == "adaptive":
            offspring = Offspring(search.model.wheel(0.5, 0.01), search.population, search.costs)
            for improver in self._plan(search).improvers:
                improver.advance(offspring)
            if has_beam(search):
                LargeNeighbourhoodSearch(search).advance(offspring)

    def _choose(self, search: BBEDA) -> Improver | None:
        """Draw this generation's improver, favouring those that have lately beaten the best."""
        params = search.params
        if search.instance.jobs == 1 or (params.seeding != "beam" and not params.rebuild_jobs):
            return None
        ready = self._plan(search).ready()
        if len(ready) < 2:
            return ready[0] if ready else None
        self._successes = {key: _MEMORY * count for key, count in self._successes.items()}
        chances = np.cumsum([1 + self._successes.get(improver, 0) for improver in ready])
        return ready[int(np.searchsorted(chances, search.rng.random() * chances[-1]))]

    def _plan(self, search: BBEDA) -> Plan:
        strategy = search.params.strategy
        if strategy not in self._plans:
            self._plans[strategy] = plan_for(search)
        return self._plans[strategy]
