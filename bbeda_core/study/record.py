"""One run of a study: how it is made, and the little that is kept of it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bbeda_core.errors import BBEDAError
from bbeda_core.search.algorithms import algorithm_named
from bbeda_core.search.compiled import Floats, Jobs
from bbeda_core.search.engine import Search
from bbeda_core.search.history import History
from bbeda_core.search.worker import Watch, Watched
from bbeda_core.study.design import Case, RunKey, Setting

CURVE_POINTS = 100
_HISTORY_BYTES = 2**18


class Curve(NamedTuple):
    """The best makespan so far, in the user's unit: at the start, at improvements, at the end."""

    chromosomes: Floats
    evaluations: Floats
    seconds: Floats
    best: Floats

    def at(self, axis: str, points: ArrayLike) -> Floats:
        """The best makespan once so much was spent; NaN before the first population."""
        index = np.searchsorted(getattr(self, axis), points, side="right") - 1
        return np.where(index >= 0, self.best[index], np.nan)


class Run(NamedTuple):
    key: RunKey
    makespan: float  # in the user's unit
    sequence: Jobs
    chromosomes: int
    evaluations: int
    seconds: float
    curve: Curve


def new_search(setting: Setting, case: Case, seed: int) -> Search:
    search = algorithm_named(setting.algorithm)(case.instance, setting.params, case.budget, seed)
    search.history = History(case.instance, _HISTORY_BYTES)  # Nobody rewinds these runs.
    return search


def check_duration(search: Watched, case: Case, longest: float) -> None:
    if search.seconds > longest and not search.finished:
        raise BBEDAError(
            f"A run on {case.name} went past this server's limit of "
            f"{longest / 60:g} minutes. Give it a smaller budget."
        )


def perform(key: RunKey, setting: Setting, case: Case, watch: Watch) -> Run:
    """Run to the end. The search's clock stands still in `watch`, which may raise."""
    search = new_search(setting, case, key.seed)
    watch(search)
    points: list[tuple[int, int, float, int]] = []
    while not search.finished:
        frame = search.step()
        if not points or frame.best < points[-1][-1] or search.finished:
            points.append((frame.chromosomes, frame.evaluations, frame.seconds, frame.best))
        watch(search)
    kept = np.linspace(0, len(points) - 1, min(len(points), CURVE_POINTS)).round().astype(int)
    chromosomes, evaluations, seconds, best = np.array(points, np.float64)[kept].T
    result = search.result()
    return Run(
        key,
        result.makespan,
        result.sequence.astype(np.int16),
        int(result.chromosomes),
        int(result.evaluations),
        result.seconds,
        Curve(chromosomes, evaluations, seconds, search.instance.in_units(best)),
    )
