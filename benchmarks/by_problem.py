"""Tables of problem by setting, at equal evaluations."""

from collections.abc import Iterable, Mapping
from functools import cache

import numpy as np

from bbeda_core.engine.budget import Budget
from bbeda_core.engine.registry import ALGORITHMS
from bbeda_core.experiments.design import Setting
from bbeda_core.experiments.pool.pool import Pool
from bbeda_core.experiments.statistics import interval
from bbeda_core.jit import Floats
from benchmarks.problems import problem_of

EVALUATIONS = 100_000


@cache
def final_costs(kind: str, setting: Setting, evaluations: int, runs: int) -> Floats:
    """Of the seeds from 1 to `runs`."""
    algorithm, budget = ALGORITHMS[setting.algorithm], Budget("evaluations", evaluations)
    costs = Pool().map(
        lambda seed: algorithm(problem_of(kind), setting.params, budget, seed),
        range(1, runs + 1),
        keep=lambda result: result.cost,
    )
    return np.array(costs, float)


def reference(kind: str, found: Iterable[Floats]) -> float:
    """The optimum or the best known cost; without one, the best of those found."""
    return problem_of(kind).best_known or min(costs.min() for costs in found)


def gaps(costs: Mapping[str, Floats], best: float) -> dict[str, Floats]:
    return {label: 100 * (values - best) / best for label, values in costs.items()}


def cells(row: Mapping[str, Floats]) -> list[str]:
    """Each mean with half its 95% interval; the lowest in bold."""
    means = [interval(values) for values in row.values()]
    lowest = min(mean.mean for mean in means)
    texts = [f"{mean.mean:.2f} ± {mean.high - mean.mean:.2f}" for mean in means]
    return [f"**{t}**" if m.mean == lowest else t for t, m in zip(texts, means, strict=True)]
