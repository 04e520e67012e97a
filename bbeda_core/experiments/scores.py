"""How well each setting of a sweep or a tuning did."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from bbeda_core.engine import AUTO
from bbeda_core.experiments.axis import Axis
from bbeda_core.experiments.extreme_scores import score_text, scores_for_tests
from bbeda_core.experiments.measure import Measure
from bbeda_core.experiments.statistics import Interval, interval, score_interval
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.verdict import count_text
from bbeda_core.jit import Floats

_UNEQUAL_EFFORT = 1.25  # From this ratio of evaluations on, there is a warning.
_RESULT_COLUMNS = {"setting", "cost", "gap", "excess", "low", "high", "seeds", "sequence"}


class Scores:
    """The mean gap and effort of each setting, from gaps [setting, case, seed] with NaN if not run.

    A seed counts only once it has run on every instance, so that no mean favours the easy ones.
    """

    def __init__(self, study: Study, gaps: Floats, measure: Measure) -> None:
        self.measure, self._budget_kind = measure, study.design.cases[0].budget.kind
        self.gaps = gaps
        self.by_seed: Floats = gaps.mean(axis=1)  # [setting, seed]
        self.for_tests: Floats = scores_for_tests(gaps).mean(axis=1)  # the same, but never extreme
        # What the settings are ordered by. Means that differ by a rounding error are equal.
        self.sort_keys: Floats = np.round([interval(row).mean for row in self.for_tests], 9)
        self.intervals = list(map(_gap_interval, self.by_seed))
        sums, seeds = np.zeros((len(gaps), 3)), set(study.design.seeds)
        for run in study.runs():
            if run.key.seed in seeds and run.key.setting < len(sums):
                sums[run.key.setting] += run.evaluations, run.seconds, 1
        # For each setting, the mean of a run.
        self.evaluations, self.seconds = sums[:, :2].T / np.where(sums[:, 2], sums[:, 2], np.nan)

    @property
    def means(self) -> Floats:
        return np.array([score.mean for score in self.intervals])

    @property
    def best(self) -> int | None:
        """The index of the first setting with the lowest mean; None before any result."""
        return None if np.isnan(self.sort_keys).all() else int(np.nanargmin(self.sort_keys))

    def text(self, setting: int) -> str:
        """Describe a setting's score, as in "Mean gap 1.20% ± 0.30 over 5 seeds"."""
        mean, _, high, seeds = self.intervals[setting]
        if not seeds:
            return "No result yet"
        if np.isinf(mean):
            failed = np.isinf(self.by_seed[setting]).sum()
            return f"No allowed sequence {count_text(failed, 0, seeds)}"
        spread = f" ± {score_text(high - mean)}" if seeds > 1 else ""
        score = f"Mean {self.measure.name} {score_text(mean)}{self.measure.sign}{spread}"
        return f"{score} over {seeds} seed{'s' * (seeds > 1)}"

    def table(self, study: Study, axes: Sequence[Axis]) -> pd.DataFrame:
        """Return a row per setting, best first, indexed by the setting's number."""
        settings = study.settings[: len(self.intervals)]
        table = pd.DataFrame({"setting": [setting.label for setting in settings]})
        for axis in axes:
            values = [axis.value_in(setting.params) for setting in settings]
            mixed = None in values or AUTO in values
            table[column_of(axis)] = list(map(axis.parameter.format, values)) if mixed else values
        table[[self.measure.key, "low", "high", "seeds"]] = pd.DataFrame(self.intervals)
        table.loc[table["seeds"] < 2, ["low", "high"]] = np.nan
        table = table.assign(evaluations=self.evaluations.round(), seconds=self.seconds)
        return table.iloc[np.argsort(self.sort_keys, kind="stable")]

    def effort_note(self, one: int, other: int, names: tuple[str, str]) -> str:
        """Return a warning if a budget in chromosomes let `one` compute much more than `other`."""
        ratio = self.evaluations[one] / max(self.evaluations[other], 1)
        if self._budget_kind != "chromosomes" or not ratio >= _UNEQUAL_EFFORT:
            return ""
        return (
            f"{names[0]} spent {ratio:,.1f} times the evaluations of {names[1]}, because local "
            "search is free under a budget in chromosomes. For equal work, count evaluations or "
            "seconds."
        )


def column_of(axis: Axis) -> str:
    """Return the title of a parameter's column: its name, unless a column of results has that."""
    return f"{axis.name} (parameter)" if axis.name in _RESULT_COLUMNS else axis.name


def _gap_interval(gaps: Floats) -> Interval:
    """Return the confidence interval, cut off at 0 unless a seed has beaten the reference."""
    score = score_interval(gaps)
    return score._replace(low=max(score.low, 0.0)) if not (gaps < 0).any() else score
