"""Many runs' curves as one. A curve is a step function: the best score after so much effort."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bbeda_core.jit import Floats

Curve = tuple[ArrayLike, ArrayLike]
_MOST_POINTS = 300


class Band(NamedTuple):
    x: Floats
    low: Floats
    median: Floats
    high: Floats


def quartile_band(curves: Sequence[Curve]) -> Band:
    """From where every run has a score to where the last one ends; ended runs keep their best."""
    efforts = [np.asarray(x, float) for x, _ in curves]
    steps = np.unique(np.concatenate(efforts))
    grid = _thinned(steps[steps >= max(x[0] for x in efforts)])
    scores = [
        np.asarray(y, float)[np.searchsorted(x, grid, side="right") - 1]
        for x, (_, y) in zip(efforts, curves, strict=True)
    ]
    return Band(grid, *np.percentile(scores, [25, 50, 75], axis=0))


def share_reaching(curves: Sequence[Curve], target: float) -> tuple[Floats, Floats]:
    """Efforts, and the share of runs that had reached `target` by each of them."""
    arrays = [(np.asarray(x, float), np.asarray(y, float)) for x, y in curves]
    hits = np.sort([x[reaches(y, target)].min(initial=np.inf) for x, y in arrays])
    span = min(x[0] for x, _ in arrays), max(x[-1] for x, _ in arrays)
    grid = np.unique([*span, *hits[np.isfinite(hits)]])
    return grid, np.searchsorted(hits, grid, side="right") / len(arrays)


def reaches(gaps: Floats, target: float) -> NDArray[np.bool_]:
    # A gap is a quotient, so one that equals the target may be a hair above it.
    return gaps <= target + 1e-9


def _thinned(steps: Floats) -> Floats:
    """Enough steps for a linear axis and for a logarithmic one."""
    if len(steps) <= _MOST_POINTS:
        return steps
    even = np.linspace(steps[0], steps[-1], _MOST_POINTS // 2)
    early = np.geomspace(steps[steps > 0][0], steps[-1], _MOST_POINTS // 2)
    places = np.searchsorted(steps, np.concatenate([even, early]))
    return steps[np.unique(np.minimum(places, len(steps) - 1))]
