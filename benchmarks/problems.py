"""One problem of each kind, and runs on them at equal evaluations.

Each has 50 items. No constant of any algorithm was chosen on them.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

import numba
import numpy as np

from bbeda_core import Problem, load_instance
from bbeda_core.engine import ALGORITHMS, Budget
from bbeda_core.experiments.design import Setting
from bbeda_core.experiments.pool.pool import Pool
from bbeda_core.experiments.statistics import interval
from bbeda_core.jit import Floats
from bbeda_core.problems.catalog import with_optimum
from bbeda_core.problems.flowshop.generator import generate_shop
from bbeda_core.problems.tour.generator import generate_map

SIZE, SEED = 50, 2026
EVALUATIONS = 100_000


def quadratic_assignment() -> Problem:
    """Return a layout problem on a randomly numbered 10 x 5 grid, where only positions count."""
    rng = np.random.default_rng(SEED)
    flow = np.triu(rng.integers(1, 10, (SIZE, SIZE)) * (rng.random((SIZE, SIZE)) < 0.2), 1)
    places = rng.permutation([(x, y) for x in range(10) for y in range(5)])
    distance = np.abs(places[:, None] - places).sum(axis=2)
    ones, others = np.nonzero(flow)
    flows = flow[ones, others]

    def cost(sequence: Any) -> float:
        place = np.empty(SIZE, np.int64)
        for position in range(SIZE):
            place[sequence[position]] = position
        total = 0
        for k in range(len(flows)):
            total += flows[k] * distance[place[ones[k]], place[others[k]]]
        return total

    return Problem.from_function(numba.njit(cost), SIZE, name="assignment")


_MAKERS: dict[str, Callable[[], Problem]] = {
    "Makespan": lambda: load_instance("ta041"),
    "Flow time": lambda: load_instance("ta041", objective="flowtime"),
    "Tardiness": lambda: generate_shop(SIZE, 10, SEED, objective="tardiness"),
    "Set-ups": lambda: generate_shop(SIZE, 10, SEED, longest_setup=124),
    "Families": lambda: generate_shop(SIZE, 5, SEED, families=8, changeover=50),
    "No-wait": lambda: load_instance("ta041", no_wait=True),
    "Tour": lambda: with_optimum(generate_map(SIZE, SEED)),
    "Assignment": quadratic_assignment,
}
KINDS = tuple(_MAKERS)


@cache
def problem_of(kind: str) -> Problem:
    return _MAKERS[kind]()


@cache
def final_costs(kind: str, setting: Setting, evaluations: int, runs: int) -> Floats:
    """Run a setting with the seeds from 1 to `runs`, and return the final costs."""
    algorithm, budget = ALGORITHMS[setting.algorithm], Budget("evaluations", evaluations)
    costs = Pool().map(
        lambda seed: algorithm(problem_of(kind), setting.params, budget, seed),
        range(1, runs + 1),
        keep=lambda result: result.cost,
    )
    return np.array(costs, float)


def reference(kind: str, found: Iterable[Floats]) -> float:
    """Return the optimum or the best known cost; without one, the best of those found."""
    return problem_of(kind).best_known or min(costs.min() for costs in found)


def gaps(costs: Mapping[str, Floats], best: float) -> dict[str, Floats]:
    """Return the costs as percentages above `best`."""
    return {label: 100 * (values - best) / best for label, values in costs.items()}


def cells(row: Mapping[str, Floats]) -> list[str]:
    """Format each mean with half its 95% interval, and the lowest in bold."""
    means = [interval(values) for values in row.values()]
    lowest = min(mean.mean for mean in means)
    texts = [f"{mean.mean:.2f} ± {mean.high - mean.mean:.2f}" for mean in means]
    return [f"**{t}**" if m.mean == lowest else t for t, m in zip(texts, means, strict=True)]
