"""`RunRecord`: the little that a study keeps of each run."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bbeda_core.engine import Search
from bbeda_core.experiments.design import RunKey
from bbeda_core.jit import Floats, Jobs

CURVE_POINTS = 100


class Curve(NamedTuple):
    """The best cost so far, in the user's unit: at the start, at improvements, and at the end."""

    chromosomes: Floats
    evaluations: Floats
    seconds: Floats
    best: Floats

    def at(self, axis: str, points: ArrayLike) -> Floats:
        """Return the best cost after spending so much of `axis`; NaN before generation 0."""
        index = np.searchsorted(getattr(self, axis), points, side="right") - 1
        return np.where(index >= 0, self.best[index], np.nan)


class RunRecord(NamedTuple):
    """A finished run: its best sequence, what it spent, and its convergence curve."""

    key: RunKey
    cost: float  # in the user's unit
    sequence: Jobs
    chromosomes: int
    evaluations: int
    seconds: float
    curve: Curve
    makespan: float | None = None  # of a shop, whatever was minimised


def record_run(key: RunKey, search: Search, after_step: Callable[[], None]) -> RunRecord:
    """Step a search to its end, and return its record."""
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
