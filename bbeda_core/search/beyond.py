"""What the preset `tuned` adds to a generation. All of it is off in the paper's presets."""

from collections.abc import Callable

from bbeda_core.search.beam import BeamPass, widest_beam
from bbeda_core.search.compiled import Ints, Jobs, Times
from bbeda_core.search.engine import Search
from bbeda_core.search.evaluate import makespans_of
from bbeda_core.search.insertion import neh, neh_evaluations, workspace
from bbeda_core.search.lanes import new_lanes
from bbeda_core.search.model import Wheel
from bbeda_core.search.rebuild import BEST, TRIAL, Walker, walk
from bbeda_core.search.vector import LANES

_CELLS_BETWEEN_CHECKS = 200_000_000  # evaluations x machines: about a tenth of a second
_BEAM_GROWTH = 4


class Beyond:
    """Beam searches first, then rebuilding. What they find joins the pool, and so the model."""

    def __init__(self, times: Times) -> None:
        self._times = times
        self._beam: BeamPass | None = None
        self._beams_over = False
        self._walker: Walker | None = None
        self._leader = self._walker_best = self._stale = 0

    def seeded(self, search: Search) -> tuple[Jobs, Ints]:
        """The first population with NEH's sequence for its worst, if the budget can pay."""
        sequences, makespans = search.population.copy(), search.makespans.copy()
        cost = neh_evaluations(len(self._times))
        if cost <= search.evaluations_left():
            sequence, makespan = neh(self._times)
            search.evaluations += cost
            if makespan < makespans[-1]:
                sequences[-1], makespans[-1] = sequence, makespan
        return sequences, makespans

    def advance(
        self, search: Search, wheel: Wheel, offspring: Jobs, makespans: Ints
    ) -> tuple[Jobs, Ints]:
        """Spend one generation's effort. Returns the sequences found, with their makespans."""
        params, found = search.params, None
        if params.seeding == "beam" and self._has_beam(search):
            found = self._search_beam(search)
        elif params.rebuild_jobs and len(self._times) > 1:
            found = self._rebuild(search, wheel, offspring, makespans)
        if found is None:
            return offspring[:0], makespans[:0]
        return found[None], makespans_of(self._times, found[None])

    def _has_beam(self, search: Search) -> bool:
        """Start a wider pass when the last has ended, as long as one is worth its cost."""
        if not self._beams_over and (self._beam is None or self._beam.finished):
            width, self._beam = self._next_width(search), None
            self._beams_over = not width
            if width:
                self._beam = BeamPass(self._times, width, int(search.makespans[0]))
        return not self._beams_over

    def _next_width(self, search: Search) -> int:
        share_left, last = search.params.beam_share - search.progress, self._beam
        if last is None:
            return LANES if share_left > 0 else 0
        if last.exhaustive:
            return 0
        evaluations_left = share_left * search.evaluations / search.progress
        affordable = int(evaluations_left / last.evaluations * last.width)
        width = _BEAM_GROWTH * last.width
        width = min(width if affordable >= 3 * width else affordable, widest_beam(self._times))
        return width if width > last.width else 0

    def _search_beam(self, search: Search) -> Jobs | None:
        assert self._beam
        self._spend(search, self._beam.advance)
        return self._beam.best() if self._beam.finished else None

    def _rebuild(self, search: Search, wheel: Wheel, offspring: Jobs, makespans: Ints) -> Jobs:
        params, times, leader = search.params, self._times, int(search.makespans[0])
        if self._walker is None or leader < self._leader:
            self._start(search.population[0], leader)
        elif params.restart_after is not None and self._stale >= params.restart_after:
            self._start(offspring[makespans.argmin()], int(makespans.min()))
        walker = self._walker
        assert walker
        walker.sequences[BEST] = walker.sequences[TRIAL]
        walker.makespans[BEST] = walker.makespans[TRIAL]

        heat = params.temperature * (1 - params.cooling * search.progress) * times.mean() / 10
        removals = min(params.rebuild_jobs, len(times))
        settings = times, walker, wheel, removals, params.rebuild_guidance, float(heat)
        scratch = new_lanes(times, len(times)), workspace(times), search.rng
        self._spend(search, lambda allowance: walk(*settings, allowance, *scratch))

        best = int(walker.makespans[BEST])
        self._stale = 0 if best < self._walker_best else self._stale + 1
        self._walker_best, self._leader = min(self._walker_best, best), min(leader, best)
        return walker.sequences[BEST]

    def _start(self, sequence: Jobs, makespan: int) -> None:
        self._walker, self._walker_best, self._stale = Walker.at(sequence, makespan), makespan, 0

    def _spend(self, search: Search, work: Callable[[int], int]) -> None:
        """Call `work(allowance)` in portions, between which the run can be stopped."""
        jobs, machines = self._times.shape
        left = int(min(search.params.effort * jobs, search.evaluations_left()))
        while spent := work(min(left, _CELLS_BETWEEN_CHECKS // machines)):
            search.evaluations += spent
            left -= spent
            if search.must_stop():
                break
