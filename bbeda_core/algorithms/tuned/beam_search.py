"""Two improvers that use beam search: on whole sequences, and on a part of a good one."""

from functools import cached_property

from bbeda_core.algorithms.tuned.beam_pass import BeamPass
from bbeda_core.algorithms.tuned.forward_beam import ForwardBeam, widest_forward_beam
from bbeda_core.algorithms.tuned.improver import Improver, Offspring
from bbeda_core.algorithms.tuned.two_ended_beam import TwoEndedBeam, job_misfit, widest_beam
from bbeda_core.engine import Search
from bbeda_core.jit import Floats, Jobs
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.flowshop.kernels.general import Shop
from bbeda_core.problems.flowshop.kernels.makespan import Makespan
from bbeda_core.simd import LANES

_GROWTH = 4
_JOBS_FOR_A_MACHINE = 10  # With fewer, the bounds are weak and wide passes gain little.
_MISFIT_CREDIT, _NOISE = 0.05, 0.3  # in standard deviations of the times
_SHORTEST_PART, _LONGEST_PART = 0.2, 0.9  # as shares of the jobs
_PASSES = 200  # Each is as wide as if the budget had to pay for so many whole passes.
_SELECTION_PRESSURE = 4  # how strongly the population's better sequences are preferred


def has_beam(search: Search) -> bool:
    """Return whether a beam search suits the problem. Tardiness and no-wait lack a good guide."""
    problem, data = search.instance, search.evaluator.data
    if search.params.strategy == "fixed" or not isinstance(data, Shop):
        return isinstance(data, Makespan)
    return isinstance(problem, Instance) and not (
        problem.objective == "tardiness" or problem.no_wait
    )


class _BeamImprover(Improver):
    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self._data = search.evaluator.data
        self._two_ended = isinstance(self._data, Makespan)
        self._widest = (
            widest_beam(self._data.times) if self._two_ended else widest_forward_beam(self._data)
        )
        self._beam: BeamPass | None = None

    @cached_property
    def _misfit(self) -> Floats:
        return job_misfit(self._data.times)

    def _new_pass(self, width: int, limit: int, noise: float) -> BeamPass:
        """Start a beam search. `noise` favours random jobs, so that passes differ."""
        search, times = self.search, self._data.times
        if search.params.strategy == "fixed":
            return TwoEndedBeam(times, width, limit)
        credits = noise * search.evaluator.problem.ticks.std() * search.rng.normal(size=len(times))
        if self._two_ended:  # How much the misfit should count differs from shop to shop.
            credits += _MISFIT_CREDIT * search.rng.uniform(0, 2) * self._misfit
            return TwoEndedBeam(times, width, limit, credits)
        return ForwardBeam(self._data, width, credits)


class IterativeBeamSearch(_BeamImprover):
    """Runs ever wider beam searches from an empty sequence."""

    _over = False

    def is_active(self) -> bool:
        """Return whether a pass is running, after starting a wider one if that is due."""
        if self.search.params.seeding != "beam":
            return False
        if not self._over and (self._beam is None or self._beam.finished):
            width, self._beam = self._next_width(), None
            self._over = not width
            if width:
                self._beam = self._new_pass(width, int(self.search.costs[0]), noise=0)
        return not self._over

    def advance(self, offspring: Offspring) -> Jobs | None:
        assert self._beam
        self._spend(self._beam.advance)
        self.proven = self._beam.finished and self._beam.exhaustive
        return self._beam.best() if self._beam.finished else None

    def _next_width(self) -> int:
        """Return the width of the next pass, or 0 for none."""
        search, last = self.search, self._beam
        share = search.params.beam_share
        if self._two_ended and search.params.strategy == "adaptive":
            jobs, machines = self._data.times.shape
            share *= min(1, jobs / machines / _JOBS_FOR_A_MACHINE)
        share_left = share - search.progress
        if last is None:
            return LANES if share_left > 0 else 0
        if last.exhaustive:
            return 0
        evaluations_left = share_left * search.evaluations / search.progress
        affordable = int(evaluations_left / last.evaluations * last.width)
        width = _GROWTH * last.width
        width = min(width if affordable >= 3 * width else affordable, self._widest)
        return width if width > last.width else 0


class LargeNeighbourhoodSearch(_BeamImprover):
    """Fixes a good sequence's start, and for the makespan its end, and searches the rest."""

    def advance(self, offspring: Offspring) -> Jobs | None:
        self._found: Jobs | None = None
        self._limit = int(self.search.costs[0]) + 1
        self._spend(self._search)
        return self._found

    def _search(self, allowance: int) -> int:
        if self._beam is None:
            self._beam = self._start()
        spent = self._beam.advance(allowance)
        if self._beam.finished:
            best, self._beam = self._beam.best(), None
            if (
                best is not None
                and (cost := self.search.evaluator.costs(best[None])[0]) < self._limit
            ):
                self._found, self._limit = best, int(cost) + 1
        return spent

    def _start(self) -> BeamPass:
        search, rng, jobs = self.search, self.search.rng, self.search.instance.jobs
        length = max(2, round(jobs * rng.uniform(_SHORTEST_PART, _LONGEST_PART)))
        first = jobs - length
        if self._two_ended:  # Either end is free more often than a place in between.
            first = min(max(int(rng.integers(-(jobs // 5), first + jobs // 5 + 1)), 0), first)
        whole_budget = search.evaluations / max(search.progress, 1e-9)
        width = int(min(max(whole_budget / _PASSES / jobs**2, LANES), self._widest))
        beam = self._new_pass(width, self._limit, _NOISE)
        base = self._found
        if base is None:
            base = search.population[
                int(len(search.population) * rng.random() ** _SELECTION_PRESSURE)
            ]
        beam.keep(base, first, first + length)
        return beam
