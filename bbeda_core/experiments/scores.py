"""How well each setting of a sweep or a tuning did."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from bbeda_core.engine.parameters import AUTO
from bbeda_core.experiments.axis import Axis
from bbeda_core.experiments.measure import Measure
from bbeda_core.experiments.statistics import Interval, interval
from bbeda_core.experiments.study import Study
from bbeda_core.jit import Floats

_UNEQUAL_EFFORT = 1.25  # From this ratio of evaluations on, there is a warning.


class Scores(NamedTuple):
    """The mean gap and effort of each setting.

    A seed counts only once it has run on every instance, so that no mean favours the easy ones.
    """

    by_seed: Floats  # [setting, seed]: the mean gap over the instances
    intervals: list[Interval]
    evaluations: Floats  # per setting, the mean of a run
    seconds: Floats
    measure: Measure

    @classmethod
    def of(cls, study: Study, gaps: Floats, measure: Measure) -> "Scores":
        """Summarise gaps [setting, case, seed], with NaN for unfinished runs."""
        by_seed, seeds = gaps.mean(axis=1), set(study.design.seeds)
        sums = np.zeros((len(by_seed), 3))
        for run in study.runs():
            if run.key.seed in seeds and run.key.setting < len(sums):
                sums[run.key.setting] += run.evaluations, run.seconds, 1
        evaluations, seconds = sums[:, :2].T / np.where(sums[:, 2], sums[:, 2], np.nan)
        return cls(by_seed, list(map(_gap_interval, by_seed)), evaluations, seconds, measure)

    @property
    def means(self) -> Floats:
        return np.array([score.mean for score in self.intervals])

    @property
    def best(self) -> int | None:
        """The index of the first setting with the lowest mean; None before any result."""
        means = self.means.round(9)
        return None if np.isnan(means).all() else int(np.nanargmin(means))

    def text(self, setting: int) -> str:
        """Describe a setting's score, as in "Mean gap 1.20% ± 0.30 over 5 seeds"."""
        mean, _, high, seeds = self.intervals[setting]
        if not seeds:
            return "No result yet"
        spread = f" ± {high - mean:,.2f}" if seeds > 1 else ""
        score = f"Mean {self.measure.name} {mean:,.2f}{self.measure.sign}{spread}"
        return f"{score} over {seeds} seed{'s' * (seeds > 1)}"

    def table(self, study: Study, axes: Sequence[Axis]) -> pd.DataFrame:
        """Return a row per setting, best first, indexed by the setting's number."""
        settings = study.settings[: len(self.intervals)]
        table = pd.DataFrame({"setting": [setting.label for setting in settings]})
        for axis in axes:
            values = [axis.value_in(setting.params) for setting in settings]
            mixed = None in values or AUTO in values
            table[axis.name] = list(map(axis.parameter.format, values)) if mixed else values
        table[[self.measure.key, "low", "high", "seeds"]] = pd.DataFrame(self.intervals)
        table.loc[table["seeds"] < 2, ["low", "high"]] = np.nan
        table = table.assign(evaluations=self.evaluations.round(), seconds=self.seconds)
        return table.sort_values(self.measure.key, kind="stable", key=lambda gaps: gaps.round(9))


def _gap_interval(gaps: Floats) -> Interval:
    """Return the confidence interval, cut off at 0 unless a seed has beaten the reference."""
    score = interval(gaps)
    return score._replace(low=max(score.low, 0.0)) if not (gaps < 0).any() else score


def effort_note(study: Study, scores: Scores, one: int, other: int, names: tuple[str, str]) -> str:
    """Return a warning if a budget in chromosomes let `one` compute much more than `other`."""
    ratio = scores.evaluations[one] / max(scores.evaluations[other], 1)
    if study.design.cases[0].budget.kind != "chromosomes" or not ratio >= _UNEQUAL_EFFORT:
        return ""
    return (
        f"{names[0]} spent {ratio:,.1f} times the evaluations of {names[1]}, because local search "
        "is free under a budget in chromosomes. For equal work, count evaluations or seconds."
    )
