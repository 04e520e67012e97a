"""Keeps penalties out of the convergence chart, where they would flatten all other costs.

A penalty is `inf`, or a cost that stands far above the others. Nothing marks it as one, so it is
recognised by the jump that leads up to it.
"""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbeda_core.experiments.preview import Band
from bbeda_core.figures.setting_curves import SettingCurves
from bbeda_core.problems.problem import Problem

Floats = NDArray[np.float64]

# A jump is a penalty if it is so many times the size of the costs below it. The built-in problems
# need more: a good search shortens a random tour a hundredfold.
_JUMP, _BUILT_IN_JUMP = 100, 1_000
_LEAST_JUMP = 50  # A cost that converges to 0 falls by large factors too, but in small steps.
_FEWEST_COSTS, _JUMP_FROM_FEW = 3, 10_000  # Fewer costs, such as 0 and 1, do not show their size.
_MOST_JUMPS = 100  # from the least penalty to the largest, as when each violation adds one
_RELAPSE = 0.03  # of a jump. A mean falls by much, but rises so only when a penalty comes in.
_MOST_MEAN = 2  # times the size of the allowed costs. Farther above them, a mean holds penalties.


class Allowed(NamedTuple):
    """The curves without their penalties, and the range of costs that is left."""

    settings: Sequence[SettingCurves]
    axis: list[float] | None = None  # None if there are no penalties, or nothing else
    hidden: bool = False  # whether anything was left out

    @property
    def top(self) -> float:
        return self.axis[1] if self.axis else inf


def without_penalties(settings: Sequence[SettingCurves], problem: Problem) -> Allowed:
    """Return the settings' curves from their first allowed cost on. Without penalties, all."""
    runs = [each.run for each in settings if each.run]
    edges = [edge for each in settings if each.band for edge in each.band[1:]]
    bests = np.concatenate([[], *(run["best"] for run in runs), *edges])
    finite = np.unique(bests[np.isfinite(bests)])
    if not len(finite):
        return Allowed([_cut(each, -inf, -inf, -inf) for each in settings], None, bool(len(bests)))
    with np.errstate(over="ignore", invalid="ignore"):  # A penalty may be the largest float.
        jumps = _least_jumps(finite, problem)
        last = _last_allowed(finite, jumps)
        low, high = float(finite[0]), float(finite[last])
        uppers = np.empty(0)
        if len(settings) == len(runs) == 1:  # Only then is the population drawn.
            uppers = (runs[0]["mean"] + runs[0]["spread"])[runs[0]["best"] <= high]
        relapses = np.any(np.diff(uppers) > _RELAPSE * jumps[last])
        penalised = last < len(finite) - 1 or relapses or not np.all(uppers <= high + jumps[last])
        if not penalised and np.isfinite(bests).all():
            return Allowed(settings)
        most_mean = high + _MOST_MEAN * max(high - low, abs(high)) if penalised else inf
        known = [] if problem.best_known is None else [problem.best_known]
        shown = [low, high, *known, *uppers[uppers <= most_mean]]
        margin = 0.06 * (max(shown) - min(shown) or abs(high) or 1)
        axis = [float(min(shown) - margin), float(max(shown) + 2 * margin)]
        beyond = axis[1] + 1_000 * margin
        return Allowed([_cut(each, high, most_mean, beyond) for each in settings], axis, True)


def highest_allowed_gap(gaps: Floats) -> float:
    """Return the highest of a study's gaps that is no penalty. At least one must be finite."""
    finite = np.unique(gaps[np.isfinite(gaps)])
    costs = 100 + finite  # in percent of the reference
    return float(finite[_last_allowed(costs, _least_jumps(costs, None))])


def _last_allowed(costs: Floats, jumps: Floats) -> int:
    """Return the index of the last of the sorted `costs` before the jump to a penalty."""
    steps = np.diff(costs)
    found = np.flatnonzero((steps > jumps[:-1]) & (steps > np.ptp(costs) / _MOST_JUMPS))
    return int(found[0]) if len(found) else len(costs) - 1


def _least_jumps(costs: Floats, problem: Problem | None) -> Floats:
    """Return, for each of the sorted `costs`, how far above it a penalty would lie at least."""
    sizes = np.maximum(costs - costs[0], np.abs(costs))
    if problem is None or problem.upper_bound is None:
        jumps = (_JUMP * sizes).clip(_LEAST_JUMP)
    else:  # A cost that can be 0, as a tardiness can, may fall by any factor.
        jumps = _BUILT_IN_JUMP * sizes if problem.lower_bound else np.full(len(costs), inf)
    jumps[: _FEWEST_COSTS - 1] = jumps[: _FEWEST_COSTS - 1].clip(_JUMP_FROM_FEW)
    return jumps


def _cut(setting: SettingCurves, most: float, most_mean: float, beyond: float) -> SettingCurves:
    """Leave out best costs over `most`, and means over `most_mean`.

    While some seeds of a band have only penalties, its upper edge is `beyond` the chart.
    """
    run, band = setting.run, setting.band
    if band:
        x, low, median, high = (values[band.low <= most] for values in band)
        median, high = (
            np.where(median <= most, median, np.nan),
            np.where(high <= most, high, beyond),
        )
        band = Band(x, low, median, high) if len(x) else None
    if run:
        run = {name: values[run["best"] <= most] for name, values in run.items()}
        run["mean"] = np.where(run["mean"] + run["spread"] <= most_mean, run["mean"], np.nan)
    return setting._replace(run=run, band=band)
