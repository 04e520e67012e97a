"""The evaluators of flow shops: each prepares the arrays for one set of `kernels`."""

from functools import cache

import numpy as np

from bbeda_core.jit import Ints, Jobs, Times, narrowest
from bbeda_core.problems.edge_costs import EdgeEvaluator, Edges
from bbeda_core.problems.evaluator import Evaluator, ascending, evaluator_for
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.flowshop.kernels.general import Shop, costs_of, no_wait_delays
from bbeda_core.problems.flowshop.kernels.makespan import Makespan, makespans_of
from bbeda_core.problems.flowshop.kernels.makespan_simd import insertion_simd, mehbsa_simd
from bbeda_core.problems.flowshop.kernels.rotations import mehbsa_in_rotations
from bbeda_core.problems.segment_search import SegmentSearch
from bbeda_core.simd import LANES, aligned


@evaluator_for.register(Instance)
def _evaluator_for_shop(shop: Instance) -> Evaluator[Instance]:
    """Pick the fastest kernels that can compute the shop's cost under its rules."""
    if shop.plain:
        return MakespanEvaluator(shop)
    if shop.no_wait and shop.objective == "makespan" and not shop.has_releases:
        return NoWaitEvaluator(shop)
    return ShopEvaluator(shop)


class _FlowShopEvaluator(Evaluator[Instance]):
    """The scale and NEH's order for a makespan, which all flow shops' evaluators start from."""

    @property
    def scale(self) -> float:
        return float(self.problem.ticks.mean())

    def priority(self) -> Jobs:
        """Return the longest jobs first."""
        return ascending(-self.problem.ticks.sum(axis=1))


class MakespanEvaluator(_FlowShopEvaluator):
    """For the paper's problem: the makespan, and no further rule."""

    def segment_search(self, kind: str) -> SegmentSearch:
        return mehbsa_simd if kind == "mehbsa" else insertion_simd

    def _prepare(self) -> Makespan:
        jobs, machines = self.problem.ticks.shape
        times: Times = self.problem.ticks.astype(narrowest(self.problem.horizon))
        return Makespan(times, np.zeros((jobs + 1, machines), np.int64), np.zeros(jobs, np.int64))

    def costs(self, sequences: Jobs) -> Ints:
        return makespans_of(self.data.times, sequences)

    def dummy_problem(self) -> Instance:
        return dummy_shop(self.data.times.itemsize)

    @property
    def work(self) -> int:
        return self.problem.machines


@cache
def dummy_shop(time_bytes: int, objective: str = "makespan", no_wait: bool = False) -> Instance:
    """Return a shop of five jobs whose times need integers of that many bytes."""
    ticks = np.arange(10).reshape(5, 2) * {2: 1, 4: 10**5, 8: 10**10}[time_bytes]
    return Instance("warm-up", ticks, objective=objective, no_wait=no_wait, due_ticks=ticks[:, 0])


class NoWaitEvaluator(EdgeEvaluator[Instance], _FlowShopEvaluator):
    """For the makespan of a no-wait shop without releases, which is the length of a tour."""

    def _prepare(self) -> Edges:
        lengths = np.pad(no_wait_delays(self.problem), (0, 1))
        lengths[:-1, -1] = self.problem.ticks.sum(axis=1)
        return Edges(lengths, False, np.zeros(self.problem.jobs, np.int64))

    def dummy_problem(self) -> Instance:
        return dummy_shop(2, "makespan", True)


class ShopEvaluator(_FlowShopEvaluator):
    """For any objective under any rules."""

    simd_over_walks = True

    def segment_search(self, kind: str) -> SegmentSearch:
        return mehbsa_in_rotations if kind == "mehbsa" else super().segment_search(kind)

    def _prepare(self) -> Shop:
        shop, jobs = self.problem, self.problem.jobs
        horizon, greatest = shop.horizon, shop.upper_bound
        weights = shop.cost_weights
        # Sums are twice as wide as times, which keeps the variants to compile few.
        kind = narrowest(max(horizon, 2**16 * (max(greatest, weights.max()) >= 2**32)))
        times, matrix, tails = shop.ticks, shop.setup_matrix, np.zeros(jobs, np.int64)
        if shop.no_wait:
            times, matrix, tails = tails[:, None], no_wait_delays(shop)[None], times.sum(axis=1)
        setups: Times = np.zeros((jobs + 1, jobs, 0 if matrix is None else len(matrix)), kind)
        if matrix is not None:
            setups[:jobs] = matrix.transpose(1, 2, 0)
        summed = shop.objective != "makespan"
        due = summed * shop.counted_from.clip(0, horizon)
        wide = np.uint32 if kind is np.uint16 else np.int64
        return Shop(
            times.astype(kind),
            setups,
            np.column_stack([shop.earliest_starts, tails, due]).astype(kind),
            weights.astype(wide),
            summed,
            np.zeros(times.shape[1], np.int64),
            np.zeros(jobs + 1, np.int64),
            np.zeros((jobs + 1, times.shape[1] + 1), np.int64),
            aligned(np.tile(np.arange(LANES, dtype=kind), (times.shape[1] + 1, 1))),
            np.zeros((1, LANES), wide),
            np.zeros(jobs, np.int64),
        )

    def costs(self, sequences: Jobs) -> Ints:
        return costs_of(self.data, sequences)

    def dummy_problem(self) -> Instance:
        shop, data = self.problem, self.data
        rules = shop.no_wait, bool(data.setups.size), bool(np.ptp(data.weights))
        return _dummy_shop_with_rules(data.times.itemsize, shop.objective, *rules)

    @property
    def work(self) -> int:
        jobs, machines = self.problem.jobs, 1 if self.problem.no_wait else self.problem.machines
        return (machines + 2) * (1 + jobs // (2 * LANES))

    @property
    def scale(self) -> float:
        shop = self.problem
        delayed = 1 if shop.objective == "makespan" else shop.cost_weights.sum() / 2
        return float(super().scale * delayed)

    def priority(self) -> Jobs:
        """Return the longest jobs first; for flow time the shortest, for tardiness by due date."""
        shop = self.problem
        if shop.objective == "flowtime":
            return ascending(shop.ticks.sum(axis=1) / shop.cost_weights.clip(1e-9))
        return super().priority() if shop.objective == "makespan" else ascending(shop.due_ticks)


@cache
def _dummy_shop_with_rules(
    time_bytes: int, objective: str, no_wait: bool, setups: bool, weights: bool
) -> Instance:
    return dummy_shop(time_bytes, objective, no_wait).changed(
        release=np.arange(5),
        setups=np.ones((5, 5), int) if setups else None,
        weights=[1, 1, 1, 1, 2] if weights else None,
    )
