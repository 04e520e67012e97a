"""One run of a study: how it is made, and the little that is kept of it."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bbeda_core.engine.history import History
from bbeda_core.engine.registry import algorithm_named
from bbeda_core.engine.search import Search
from bbeda_core.experiments.design import Case, RunKey, Setting
from bbeda_core.experiments.pool.tasks import RunTask
from bbeda_core.jit import Floats, Jobs

CURVE_POINTS = 100
_HISTORY_BYTES = 2**18


class Curve(NamedTuple):
    """The best cost so far, in the user's unit: at the start, at improvements, at the end."""

    chromosomes: Floats
    evaluations: Floats
    seconds: Floats
    best: Floats

    def at(self, axis: str, points: ArrayLike) -> Floats:
        """The best cost once so much was spent; NaN before the first population."""
        index = np.searchsorted(getattr(self, axis), points, side="right") - 1
        return np.where(index >= 0, self.best[index], np.nan)


class RunRecord(NamedTuple):
    key: RunKey
    cost: float  # in the user's unit
    sequence: Jobs
    chromosomes: int
    evaluations: int
    seconds: float
    curve: Curve
    makespan: float | None = None  # of a shop, whatever was minimised


def new_search(setting: Setting, case: Case, seed: int) -> Search:
    search = algorithm_named(setting.algorithm)(case.instance, setting.params, case.budget, seed)
    search.history = History(case.instance, _HISTORY_BYTES)  # Nobody rewinds these runs.
    return search


def task_for(key: RunKey, setting: Setting, case: Case) -> RunTask:
    return RunTask(partial(new_search, setting, case, key.seed), partial(_recorded, key))


def _recorded(key: RunKey, search: Search, after_step: Callable[[], None]) -> RunRecord:
    points: list[tuple[int, int, float, int]] = []
    while not search.finished:
        frame = search.step()
        if not points or frame.best < points[-1][-1] or search.finished:
            points.append((frame.chromosomes, frame.evaluations, frame.seconds, frame.best))
        after_step()
    kept = np.linspace(0, len(points) - 1, min(len(points), CURVE_POINTS)).round().astype(int)
    chromosomes, evaluations, seconds, best = np.array(points, np.float64)[kept].T
    result = search.result()
    return RunRecord(
        key,
        result.cost,
        result.sequence.astype(np.int16),
        int(result.chromosomes),
        int(result.evaluations),
        result.seconds,
        Curve(chromosomes, evaluations, seconds, search.instance.cost_in_units(best)),
        result.makespan if search.instance.machine_names else None,
    )
