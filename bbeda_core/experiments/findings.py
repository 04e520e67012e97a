"""What a comparison found, as sentences, tables and curves."""

from functools import cached_property
from math import ceil, isfinite

import numpy as np
import pandas as pd

from bbeda_core.experiments.anova import two_way_anova
from bbeda_core.experiments.competitors import WHY_UNEQUAL
from bbeda_core.experiments.convergence import Curve, reaches
from bbeda_core.experiments.record import RunRecord
from bbeda_core.experiments.statistics import Comparison, compare_settings, p_text
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.table import ANOVA_FORMATS, ResultTable, exact, probability, whole
from bbeda_core.jit import Floats

_UNEQUAL_FROM = 1.1  # times the evaluations
_MOST_NAMED = 12


class Findings:
    """Of one case, or of all. Only an instance and seed that every setting has run counts."""

    def __init__(self, study: Study, case: int | None = None) -> None:
        self.case = case
        self.labels = [setting.label for setting in study.settings]
        self.held_equal = study.design.cases[0].budget.kind
        self._study = study
        # One copy of the runs for all that follows, as more may be coming in.
        runs = {run.key[:]: run for run in study.runs(case=case)}
        self.measure = study.measure()
        self._places = [
            (index, seed)
            for index, seed in sorted({key[1:] for key in runs})
            if all((setting, index, seed) in runs for setting in range(len(self.labels)))
        ]
        self._runs = {
            label: [runs[(setting, *place)] for place in self._places]
            for setting, label in enumerate(self.labels)
        }
        self._cases = np.array([index for index, _ in self._places], int)
        self.gaps = {
            label: self.measure.of(self._column(label, "cost"), self._cases)
            for label in self.labels
        }

    @property
    def paired_runs(self) -> int:
        return len(self._places)

    @cached_property
    def comparison(self) -> Comparison:
        return compare_settings(self.gaps, self.measure.unit)

    @property
    def caveat(self) -> str:
        """What the equal budget leaves unequal, or nothing."""
        # NEH spends little because it needs little.
        spent = {
            setting.label: self._column(setting.label, "evaluations").sum()
            for setting in self._study.settings
            if setting.algorithm != "neh"
        }
        if self.held_equal != "chromosomes" or not spent:
            return ""
        most, least = max(spent, key=spent.__getitem__), min(spent, key=spent.__getitem__)
        if spent[most] <= _UNEQUAL_FROM * spent[least]:
            return ""
        ratio = spent[most] / max(spent[least], 1)
        return (
            f"The chromosomes were equal, but the effort was not. {most} made "
            f"{ratio:,.{int(ratio < 10)}f} times the evaluations of {least}: {WHY_UNEQUAL}"
        )

    @property
    def usual_target(self) -> float:
        """A gap that tells the settings apart: the median of all runs, rounded up."""
        return ceil(10 * np.median(list(self.gaps.values())) - 1e-9) / 10

    def curves(self, axis: str) -> dict[str, list[Curve]]:
        """Each run's gap against chromosomes, evaluations or seconds."""
        return {
            label: [(getattr(run.curve, axis), self._gap_curve(run)) for run in runs]
            for label, runs in self._runs.items()
        }

    def tables(self, target: float) -> list[ResultTable]:
        return [self.summary(target), self.by_instance(), self.pairs(), self.anova()]

    def summary(self, target: float) -> ResultTable:
        share = f"Runs within {target:g}{self.measure.sign}"
        share = share if target or self.measure.relative else "Runs at the best"
        rows = [
            {
                "Setting": label,
                f"Mean {self.measure.name}": self.comparison.means[label].mean,
                "Median": np.median(self.gaps[label]),
                "Best": self.gaps[label].min(),
                "Worst": self.gaps[label].max(),
                "Mean rank": self.comparison.ranks[label],
                share: 100 * reaches(self.gaps[label], target).mean(),
                "Chromosomes": self._column(label, "chromosomes").mean(),
                "Evaluations": self._column(label, "evaluations").mean(),
                "Seconds": self._column(label, "seconds").mean(),
            }
            for label in self.comparison.names
        ]
        formats = {share: "{:.0f}%".format, "Seconds": "{:,.3f}".format}
        reference = self.measure.phrase.removeprefix("gap to ")
        scale = self.measure.why_no_gap or f"Gaps are percent above {reference}."
        return ResultTable(
            "summary",
            "Summary",
            pd.DataFrame(rows),
            formats | {"Chromosomes": whole, "Evaluations": whole},
            (f"{scale} Effort is the mean of one run.",),
        )

    def by_instance(self) -> ResultTable:
        cases = np.unique(self._cases)
        names = [self._study.design.cases[index].name for index in cases]
        frame = pd.DataFrame(self._instance_means().T, columns=self.labels)
        frame.insert(0, "Instance", names, allow_duplicates=True)
        measure = self.measure
        bests = map("{} {}".format, names, map(exact, measure.references[cases]))
        note = f"The {measure.reference_name} {measure.cost_name}: {', '.join(bests)}."
        title = measure.with_unit(f"Mean {measure.name} by instance")
        return ResultTable("instances", title, frame, notes=(note,) * (len(names) <= _MOST_NAMED))

    def pairs(self) -> ResultTable:
        rows = [
            (p.better, p.worse, *p.gain[:3], p.wins, p.ties, p.losses, p.p, p.p_holm, p.significant)
            for p in self.comparison.pairs
        ]
        counts, chances = ["Wins", "Ties", "Losses"], ["p", "Holm's p"]
        columns = ["Better", "Worse", "Gain", "95% from", "95% to", *counts, *chances]
        frame = pd.DataFrame(rows, columns=[*columns, "Beyond noise"])
        frame["Beyond noise"] = frame["Beyond noise"].map({True: "yes", False: "no"})
        if self.paired_runs < 2:
            frame[["95% from", "95% to"]] = np.nan
        notes = [
            "Wilcoxon's signed-rank test, two-sided at 5%, on runs paired by instance and seed. "
            f"The gain is in {self.measure.unit or self.measure.cost_name}. Its interval is that "
            "of the mean, so an outlier can stretch it past 0 where the ranks are clear. The "
            "tests speak of these instances only."
        ]
        if friedman := self.comparison.friedman:
            notes.append(
                f"Friedman's test that all settings rank alike: chi-squared = "
                f"{friedman.statistic:,.2f}, DF = {len(self.labels) - 1}, {p_text(friedman.p)} "
                f"({friedman.method})."
            )
        formats = dict.fromkeys(counts, whole) | dict.fromkeys(chances, probability)
        return ResultTable("pairs", "Pair by pair", frame, formats, tuple(notes))

    def anova(self) -> ResultTable:
        if len(set(self._cases)) > 1:
            sources = two_way_anova(self._instance_means(), "Settings")
            notes = [
                "As in the paper: one value for each setting and instance, its mean. It asks "
                "whether the settings differ across instances, which takes several of them."
            ]
        else:
            sources = two_way_anova(list(self.gaps.values()), "Settings", "Seeds")
            notes = ["With one instance, the seeds take the place of the paper's instances."]
        if not isfinite(sources[0].f):
            notes.append("There is no F, as these runs leave no error to measure it against.")
        frame = pd.DataFrame(sources, columns=["Source", *ANOVA_FORMATS])
        what = "gaps" if self.measure.relative else self.measure.name
        return ResultTable(
            "anova", f"Two-way ANOVA of the {what}", frame, ANOVA_FORMATS, tuple(notes)
        )

    def _instance_means(self) -> Floats:
        """[setting, instance]"""
        masks = [self._cases == index for index in np.unique(self._cases)]
        return np.array([[gaps[mask].mean() for mask in masks] for gaps in self.gaps.values()])

    def _column(self, label: str, field: str) -> Floats:
        return np.array([getattr(run, field) for run in self._runs[label]], float)

    def _gap_curve(self, run: RunRecord) -> Floats:
        return self.measure.of(run.curve.best, run.key.case)
