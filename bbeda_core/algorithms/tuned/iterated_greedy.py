"""Destruction and rebuilding, as in iterated greedy, with LANES moves tried at a time."""

from typing import Any, NamedTuple

import numpy as np

from bbeda_core.algorithms.bbeda.model import Wheel
from bbeda_core.algorithms.bbeda.roulette import NO_JOB, cp_parts
from bbeda_core.algorithms.tuned.improver import Generation, Improver
from bbeda_core.engine.search import Search
from bbeda_core.jit import Costs, Ints, Jobs, Rng, Times, inner_kernel, kernel, widened
from bbeda_core.problems.flowshop import shop_costs
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.flowshop.kernels.general import Shop
from bbeda_core.problems.flowshop.kernels.makespan import Makespan
from bbeda_core.problems.flowshop.kernels.makespan_simd import Lanes, new_lanes, scan_moves
from bbeda_core.problems.flowshop.kernels.setups_simd import SetupLanes, scan_setup_moves
from bbeda_core.problems.flowshop.kernels.swaps import room_for_partners, scan_swaps
from bbeda_core.problems.flowshop.schedule import Schedule
from bbeda_core.problems.insertion import copy_row, insert_best, insertion_costs, move, move_to_end
from bbeda_core.problems.problem import Problem
from bbeda_core.simd import LANES

TRIAL, CURRENT, BEST = range(3)
_HEAT_IF_ALL_ARE_LATE = 3


class Walker(NamedTuple):
    """A search that can be interrupted between any two scans."""

    sequences: Jobs  # the TRIAL under local search, the CURRENT one, and the BEST trial lately
    costs: Costs
    queue: Jobs  # the jobs, in the order in which local search tries to move them
    counts: Ints  # [0]: jobs tried on this trial; [1]: jobs tried since the last gain

    @classmethod
    def at(cls, sequence: Jobs, cost: float) -> "Walker":
        sequences, costs = np.tile(sequence, (3, 1)), np.full(3, cost)
        return cls(sequences, costs, sequence.copy(), np.zeros(2, np.int64))


class GuidedIteratedGreedy(Improver):
    def __init__(self, search: Search) -> None:
        super().__init__(search)
        data, problem = search.evaluator.data, search.instance
        self._lanes = new_lanes(data.times, problem.jobs) if isinstance(data, Makespan) else None
        self._setup_lanes = None
        if isinstance(data, Shop) and not (data.summed or getattr(problem, "no_wait", False)):
            self._setup_lanes = SetupLanes.of(data)
        elif self._lanes is None:
            self.slowness = search.evaluator.work
        self._partners = room_for_partners(data)
        self._walker: Walker | None = None
        self._leader = self._walker_best = self._stale = 0
        self._scale = 0.0

    def advance(self, generation: Generation) -> Jobs:
        search, (wheel, offspring, costs) = self.search, generation
        params, leader = search.params, search.costs[0].item()
        if self._walker is None or leader < self._leader:
            self._restart(search.population[0], leader)
        elif params.restart_after is not None and self._stale >= params.restart_after:
            self._restart(offspring[costs.argmin()], costs.min().item())
        walker = self._walker
        assert walker
        walker.sequences[BEST], walker.costs[BEST] = walker.sequences[TRIAL], walker.costs[TRIAL]

        heat = params.temperature * (1 - params.cooling * search.progress) * self._scale / 10
        removals = min(params.rebuild_jobs, search.instance.jobs)
        settings = search.evaluator.data, walker, wheel, removals, params.rebuild_guidance, heat
        scratch = self._lanes, self._setup_lanes, self._partners, search.rng
        self._spend(lambda allowance: walk(*settings, allowance, *scratch))

        best = walker.costs[BEST].item()
        self._stale = 0 if best < self._walker_best else self._stale + 1
        self._walker_best, self._leader = min(self._walker_best, best), min(leader, best)
        return walker.sequences[BEST]

    def _restart(self, sequence: Jobs, cost: int) -> None:
        self._walker, self._walker_best, self._stale = Walker.at(sequence, cost), cost, 0
        search = self.search
        self._scale = search.evaluator.scale * _urgency(search.instance, search.population[0])


def _urgency(problem: Problem, sequence: Jobs) -> float:
    """A delay costs only as much tardiness as there are late jobs to suffer it."""
    if not isinstance(problem, Instance) or problem.objective != "tardiness":
        return 1
    tardiness = Schedule.of(problem, sequence).tardiness
    assert tardiness is not None
    weights = shop_costs.weights(problem)[sequence]
    return float(_HEAT_IF_ALL_ARE_LATE * weights[tardiness > 0].sum() / max(weights.sum(), 1))


@kernel
def walk(
    data: Any,
    walker: Walker,
    wheel: Wheel,
    removals: int,
    guidance: float,
    temperature: float,
    allowance: int,
    lanes: Lanes | None,
    setup_lanes: SetupLanes | None,
    partners: Times | None,
    rng: Rng,
) -> int:
    """Improve, accept or reject, rebuild, and again. Returns the evaluations spent."""
    sequences, costs, queue, counts = walker
    jobs, trial, spent = len(queue), sequences[TRIAL], 0
    scratch, at_once = (
        np.empty(jobs, np.int16),
        1 if lanes is None and setup_lanes is None else LANES,
    )
    scan_cost = min(at_once, jobs) * (jobs - 1) + (0 if partners is None else min(LANES, jobs))
    rebuild_cost = removals * jobs - removals * (removals - 1) // 2
    while spent + (scan_cost if counts[1] < jobs else rebuild_cost) <= allowance:
        if counts[1] < jobs:
            if lanes is not None:
                cost = _move_in_lanes(data.times, walker, lanes, scratch)
            elif setup_lanes is not None:
                cost = _move_in_setup_lanes(data, walker, setup_lanes, scratch)
            elif partners is not None:
                cost = _move_and_swap(data, trial, widened(queue[counts[0] % jobs]), partners, rng)
            else:
                job = widened(queue[counts[0] % jobs])
                move_to_end(trial, job)
                cost = insert_best(data, trial, jobs - 1, job)
            counts[0] += at_once
            counts[1] = 0 if cost < costs[TRIAL] else counts[1] + at_once
            costs[TRIAL] = cost
            spent += scan_cost
        else:
            loss = costs[TRIAL] - costs[CURRENT]
            if loss <= 0 or rng.random() < np.exp(-loss / temperature):
                copy_row(walker, TRIAL, CURRENT)
            copy_row(walker, CURRENT, TRIAL)
            _destroy(trial, removals, wheel, guidance, rng)
            for length in range(jobs - removals, jobs):
                costs[TRIAL] = insert_best(data, trial, length, widened(trial[length]))
            for slot in range(jobs):
                other = slot + int(rng.random() * (jobs - slot))
                queue[slot], queue[other] = queue[other], queue[slot]
            counts[0] = counts[1] = 0
            spent += rebuild_cost
        if costs[TRIAL] <= costs[BEST]:
            copy_row(walker, TRIAL, BEST)
    return spent


@inner_kernel
def _move_and_swap(shop: Shop, sequence: Jobs, job: int, partners: Times, rng: Rng) -> int:
    """Put `job` in a best place, then make its best swap with a job near by. Returns the cost."""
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
    """Ties are drawn, since jobs that are on time make wide plateaus."""
    best, ties = first, 1
    for place in range(first + 1, stop):
        if costs[place] <= costs[best]:
            ties = ties + 1 if costs[place] == costs[best] else 1
            if rng.random() * ties < 1:
                best = place
    return best


@inner_kernel
def _move_in_lanes(times: Times, walker: Walker, lanes: Lanes, positions: Jobs) -> int:
    """Make the best move of the next LANES jobs, unless it does harm. Returns the makespan."""
    trial, jobs = walker.sequences[TRIAL], len(walker.queue)
    for position in range(jobs):
        positions[trial[position]] = position
    slot = walker.counts[0] % jobs
    for lane in range(LANES):
        lanes.places[0, lane] = positions[walker.queue[slot]]
        slot = slot + 1 if slot + 1 < jobs else 0
    scan_moves(times, trial, lanes)
    return _make_best_move(walker, lanes)


@inner_kernel
def _move_in_setup_lanes(shop: Shop, walker: Walker, lanes: SetupLanes, positions: Jobs) -> int:
    trial, jobs = walker.sequences[TRIAL], len(walker.queue)
    for position in range(jobs):
        positions[trial[position]] = position
    first = job = (walker.queue[0] + walker.counts[0]) % jobs
    for lane in range(LANES):
        lanes.places[0, lane], job = positions[job], job + 1 if job + 1 < jobs else 0
    scan_setup_moves(shop, trial, lanes, first)
    return _make_best_move(walker, lanes)


@inner_kernel
def _make_best_move(walker: Walker, lanes: Lanes | SetupLanes) -> int:
    best = 0
    for lane in range(1, LANES):
        if lanes.best[0, lane] < lanes.best[0, best]:
            best = lane
    if lanes.best[0, best] > walker.costs[TRIAL]:
        return walker.costs[TRIAL]
    move(walker.sequences[TRIAL], widened(lanes.places[0, best]), widened(lanes.best[1, best]))
    return widened(lanes.best[0, best])


@inner_kernel
def _destroy(sequence: Jobs, removals: int, wheel: Wheel, guidance: float, rng: Rng) -> None:
    """Move so many jobs to the end, each drawn at random or as the less expected of two."""
    jobs = len(sequence)
    for length in range(jobs, jobs - removals, -1):
        position = int(rng.random() * length)
        if rng.random() < guidance:
            other = int(rng.random() * length)
            if _expected(wheel, sequence, other) < _expected(wheel, sequence, position):
                position = other
        move(sequence, position, length - 1)


@inner_kernel
def _expected(wheel: Wheel, sequence: Jobs, position: int) -> float:
    left = widened(sequence[position - 1]) if position else NO_JOB
    dominance, dependency = cp_parts(wheel, wheel.w_dep, position, left, int(sequence[position]))
    return dominance + dependency
