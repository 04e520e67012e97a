"""Iterated greedy, guided by BBEDA's model, with SIMD to try many insertions at once."""

from typing import Any, NamedTuple

import numpy as np

from bbeda_core.algorithms.bbeda.model import Wheel
from bbeda_core.algorithms.bbeda.roulette import NO_JOB, cp_parts
from bbeda_core.algorithms.tuned.improver import Improver, Offspring
from bbeda_core.engine import Search
from bbeda_core.jit import Costs, Ints, Jobs, Rng, Times, inner_kernel, kernel, widened
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.flowshop.kernels.general import Shop
from bbeda_core.problems.flowshop.kernels.makespan import Makespan
from bbeda_core.problems.flowshop.kernels.makespan_simd import (
    SimdSegments,
    new_simd_segments,
    scan_moves,
)
from bbeda_core.problems.flowshop.kernels.setups_simd import SimdSetups, scan_setup_moves
from bbeda_core.problems.flowshop.kernels.swaps import scan_swaps, swap_scratch
from bbeda_core.problems.flowshop.schedule import Schedule
from bbeda_core.problems.insertion import (
    copy_row,
    insert_best,
    insertion_costs,
    move,
    move_to_end,
    reinsert,
)
from bbeda_core.problems.problem import Problem
from bbeda_core.simd import LANES

TRIAL, CURRENT, BEST = range(3)
_SCALE_IF_ALL_ARE_LATE = 3


class GreedyState(NamedTuple):
    """The state of iterated greedy, from which it can resume between any two scans."""

    sequences: Jobs  # the TRIAL under local search, the CURRENT one, and the BEST trial lately
    costs: Costs
    queue: Jobs  # the jobs, in the order in which local search tries to move them
    counts: Ints  # [0]: jobs tried on this trial; [1]: jobs tried since the last gain

    @classmethod
    def at(cls, sequence: Jobs, cost: float) -> "GreedyState":
        sequences, costs = np.tile(sequence, (3, 1)), np.full(3, cost)
        return cls(sequences, costs, sequence.copy(), np.zeros(2, np.int64))


class GuidedIteratedGreedy(Improver):
    """Removes a few jobs, inserts them again, searches locally, and accepts as in annealing."""

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        data, problem = search.evaluator.data, search.instance
        self._lanes = (
            new_simd_segments(data.times, problem.jobs) if isinstance(data, Makespan) else None
        )
        self._setup_lanes = None
        if isinstance(data, Shop) and not (data.summed or getattr(problem, "no_wait", False)):
            self._setup_lanes = SimdSetups.of(data)
        elif self._lanes is None:
            self.relative_cost = search.evaluator.work
        self._partners = swap_scratch(data)
        self._state: GreedyState | None = None
        self._run_best = self._own_best = self._stalled = 0
        self._scale_factor = 1.0

    def advance(self, offspring: Offspring) -> Jobs:
        search, (wheel, sequences, costs) = self.search, offspring
        params, run_best = search.params, search.costs[0].item()
        if self._state is None or run_best < self._run_best:
            self._restart(search.population[0], run_best)
        elif params.restart_after is not None and self._stalled >= params.restart_after:
            self._restart(sequences[costs.argmin()], costs.min().item())
        state = self._state
        assert state
        state.sequences[BEST], state.costs[BEST] = state.sequences[TRIAL], state.costs[TRIAL]

        # The scale of a user's cost takes evaluations, so it is asked for only where it matters.
        scale = search.evaluator.scale * self._scale_factor if params.temperature else 0.0
        temperature = params.temperature * (1 - params.cooling * search.progress) * scale / 10
        removals = min(params.rebuild_jobs, search.instance.jobs)
        guidance = params.rebuild_guidance
        settings = search.evaluator.data, state, wheel, removals, guidance, temperature
        scratch = self._lanes, self._setup_lanes, self._partners, search.rng
        self._spend(lambda allowance: iterate(*settings, allowance, *scratch))

        best = state.costs[BEST].item()
        self._stalled = 0 if best < self._own_best else self._stalled + 1
        self._own_best, self._run_best = min(self._own_best, best), min(run_best, best)
        return state.sequences[BEST]

    def costs_of(self, found: Jobs) -> Costs:
        assert self._state
        return self._state.costs[[BEST]]

    def _restart(self, sequence: Jobs, cost: int) -> None:
        self._state, self._own_best, self._stalled = GreedyState.at(sequence, cost), cost, 0
        self._scale_factor = _tardiness_scale(self.search.instance, self.search.population[0])


def _tardiness_scale(problem: Problem, sequence: Jobs) -> float:
    """Return the temperature's factor for tardiness: only late jobs suffer from a delay."""
    if not isinstance(problem, Instance) or problem.objective != "tardiness":
        return 1
    tardiness = Schedule.of(problem, sequence).tardiness
    assert tardiness is not None
    weights = problem.cost_weights[sequence]
    return float(_SCALE_IF_ALL_ARE_LATE * weights[tardiness > 0].sum() / max(weights.sum(), 1))


@kernel
def iterate(
    data: Any,
    state: GreedyState,
    wheel: Wheel,
    removals: int,
    guidance: float,
    temperature: float,
    allowance: int,
    lanes: SimdSegments | None,
    setup_lanes: SimdSetups | None,
    partners: Times | None,
    rng: Rng,
) -> int:
    """Repeat local search, acceptance, destruction and construction. Return the evaluations."""
    sequences, costs, queue, counts = state
    jobs, trial, spent = len(queue), sequences[TRIAL], 0
    scratch = np.empty(jobs, np.int16)
    at_once = 1 if lanes is None and setup_lanes is None else LANES
    scan_cost = min(at_once, jobs) * (jobs - 1) + (0 if partners is None else min(LANES, jobs))
    rebuild_cost = removals * jobs - removals * (removals - 1) // 2
    while spent + (scan_cost if counts[1] < jobs else rebuild_cost) <= allowance:
        if counts[1] < jobs:
            if lanes is not None:
                cost = _best_move_simd(data.times, state, lanes, scratch)
            elif setup_lanes is not None:
                cost = _best_move_with_setups(data, state, setup_lanes, scratch)
            elif partners is not None:
                cost = _move_and_swap(data, trial, widened(queue[counts[0] % jobs]), partners, rng)
            else:
                job = widened(queue[counts[0] % jobs])
                cost = reinsert(data, trial, costs[TRIAL], job, 0, jobs)
            counts[0] += at_once
            counts[1] = 0 if cost < costs[TRIAL] else counts[1] + at_once
            costs[TRIAL] = cost
            spent += scan_cost
        else:
            new, old = costs[TRIAL], costs[CURRENT]
            if new <= old or rng.random() < np.exp((old - new) / temperature):
                copy_row(state, TRIAL, CURRENT)
            copy_row(state, CURRENT, TRIAL)
            _destroy(trial, removals, wheel, guidance, rng)
            for length in range(jobs - removals, jobs):
                costs[TRIAL] = insert_best(data, trial, length, widened(trial[length]))
            for slot in range(jobs):
                other = slot + int(rng.random() * (jobs - slot))
                queue[slot], queue[other] = queue[other], queue[slot]
            counts[0] = counts[1] = 0
            spent += rebuild_cost
        if costs[TRIAL] <= costs[BEST]:
            copy_row(state, TRIAL, BEST)
    return spent


@inner_kernel
def _move_and_swap(shop: Shop, sequence: Jobs, job: int, partners: Times, rng: Rng) -> int:
    """Put `job` in a best place, then make its best swap with a job near by. Return the cost."""
    jobs, places = len(sequence), min(LANES, len(sequence))
    move_to_end(sequence, job)
    insertion_costs(shop, sequence, jobs - 1, job, 0, jobs)
    place = _any_least(shop.scanned, 0, jobs, rng)
    move(sequence, jobs - 1, place)
    first = min(max(place - int(rng.random() * places), 0), jobs - places)
    scan_swaps(shop, sequence, place, first, places, partners)
    other = _any_least(shop.scanned, first, first + places, rng)
    sequence[place], sequence[other] = sequence[other], sequence[place]
    return shop.scanned[other]


@inner_kernel
def _any_least(costs: Ints, first: int, stop: int, rng: Rng) -> int:
    """Return a random one of the cheapest places, since jobs that are on time make many ties."""
    best, ties = first, 1
    for place in range(first + 1, stop):
        if costs[place] <= costs[best]:
            ties = ties + 1 if costs[place] == costs[best] else 1
            if rng.random() * ties < 1:
                best = place
    return best


@inner_kernel
def _best_move_simd(times: Times, state: GreedyState, lanes: SimdSegments, positions: Jobs) -> int:
    """Make the best move of the next LANES jobs, unless it is worse. Return the makespan."""
    trial, jobs = state.sequences[TRIAL], len(state.queue)
    for position in range(jobs):
        positions[trial[position]] = position
    slot = state.counts[0] % jobs
    for lane in range(LANES):
        lanes.places[0, lane] = positions[state.queue[slot]]
        slot = slot + 1 if slot + 1 < jobs else 0
    scan_moves(times, trial, lanes)
    return _make_best_move(state, lanes)


@inner_kernel
def _best_move_with_setups(
    shop: Shop, state: GreedyState, lanes: SimdSetups, positions: Jobs
) -> int:
    """Do as `_best_move_simd`, for a shop with set-ups or releases."""
    trial, jobs = state.sequences[TRIAL], len(state.queue)
    for position in range(jobs):
        positions[trial[position]] = position
    first = job = (state.queue[0] + state.counts[0]) % jobs
    for lane in range(LANES):
        lanes.places[0, lane], job = positions[job], job + 1 if job + 1 < jobs else 0
    scan_setup_moves(shop, trial, lanes, first)
    return _make_best_move(state, lanes)


@inner_kernel
def _make_best_move(state: GreedyState, lanes: SimdSegments | SimdSetups) -> int:
    best = 0
    for lane in range(1, LANES):
        if lanes.best[0, lane] < lanes.best[0, best]:
            best = lane
    if lanes.best[0, best] > state.costs[TRIAL]:
        return state.costs[TRIAL]
    move(state.sequences[TRIAL], widened(lanes.places[0, best]), widened(lanes.best[1, best]))
    return widened(lanes.best[0, best])


@inner_kernel
def _destroy(sequence: Jobs, removals: int, wheel: Wheel, guidance: float, rng: Rng) -> None:
    """Move `removals` jobs to the end, each drawn at random or as the less probable of two."""
    jobs = len(sequence)
    for length in range(jobs, jobs - removals, -1):
        position = int(rng.random() * length)
        if rng.random() < guidance:
            other = int(rng.random() * length)
            if _cp_at(wheel, sequence, other) < _cp_at(wheel, sequence, position):
                position = other
        move(sequence, position, length - 1)


@inner_kernel
def _cp_at(wheel: Wheel, sequence: Jobs, position: int) -> float:
    """Return the combined probability of the job at that position."""
    left = widened(sequence[position - 1]) if position else NO_JOB
    dominance, dependency = cp_parts(wheel, wheel.w_dep, position, left, int(sequence[position]))
    return dominance + dependency
