"""The results of a comparison, as sentences, tables and curves."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from math import ceil, floor, isfinite, log10

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from bbeda_core.experiments.competitors import WHY_UNEQUAL
from bbeda_core.experiments.extreme_scores import HUGE, score_text
from bbeda_core.experiments.measure import GapCurve, reaches
from bbeda_core.experiments.record import RunRecord
from bbeda_core.experiments.statistics import Comparison, compare_settings, p_text, two_way_anova
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.table import (
    ANOVA_FORMATS,
    Format,
    ResultTable,
    format_cost,
    format_count,
    format_p,
)
from bbeda_core.experiments.verdict import (
    UNEQUAL_EFFORT,
    no_sequence_text,
    paired_sentence,
    times_text,
)
from bbeda_core.jit import Floats

_MAX_INSTANCES_IN_NOTE = 12


class Findings:
    """The results of a comparison so far, on one case or on all.

    Runs are paired: an instance and seed count only once every setting has run them.
    """

    def __init__(self, study: Study, case: int | None = None) -> None:
        self.case = case
        self.labels = [setting.label for setting in study.settings]
        self.budget_kind = study.design.cases[0].budget.kind
        self._study = study
        # Take the runs once, since another thread may still be adding to the study.
        runs, self.measure = study.runs(case=case), study.measure()
        finished = Counter((run.key.case, run.key.seed) for run in runs)
        self._runs: dict[str, list[RunRecord]] = {label: [] for label in self.labels}
        for run in runs:
            if finished[run.key.case, run.key.seed] == len(self.labels):
                self._runs[self.labels[run.key.setting]].append(run)
        self._cases = np.array([run.key.case for run in self._runs[self.labels[0]]], int)
        self.paired_runs = len(self._cases)
        self.gaps = {
            label: self.measure.of(self._column(label, "cost"), self._cases)
            for label in self.labels
        }

    @cached_property
    def comparison(self) -> Comparison:
        return compare_settings(self.gaps, self.measure.unit)

    def answers(self, own: str | None = None) -> dict[str, str]:
        """Return a line on how one setting did against each other one, by the other's label.

        That is the setting labelled `own`, which is called yours, or else the study's first.
        """
        subject = own or self.labels[0]
        name = "your setting" if own else subject
        counted = "runs" if len(set(self._cases)) > 1 else "seeds"
        lines = {}
        for other in self.labels:
            if other != subject:
                line = paired_sentence(
                    self.comparison,
                    subject,
                    other,
                    unit=self.measure.short_unit,
                    counted=counted,
                    called=(name, other),
                    name_other=True,
                )
                lines[other] = line[0].upper() + line[1:] + self._effort_text(subject, name, other)
        return lines

    def _effort_text(self, subject: str, name: str, other: str) -> str:
        """Return a sentence to append, if the two settings spent unequal evaluations."""
        own, theirs = (max(self._column(who, "evaluations").sum(), 1) for who in (subject, other))
        ratio = max(own, theirs) / min(own, theirs)
        if ratio <= UNEQUAL_EFFORT:
            return ""
        spender = name if own > theirs else other
        return f" {spender[0].upper()}{spender[1:]} spent {times_text(ratio)} as many evaluations."

    @property
    def caveat(self) -> str:
        """Warnings of runs that found no allowed sequence, and of unequal effort; or empty."""
        return f"{no_sequence_text(self.gaps)} {self._unequal_effort()}".strip()

    def _unequal_effort(self) -> str:
        """Return a warning if equal chromosomes hid unequal evaluations."""
        # NEH is left out: it ends long before its budget does.
        spent = {
            setting.label: self._column(setting.label, "evaluations").sum()
            for setting in self._study.settings
            if setting.algorithm != "neh"
        }
        if self.budget_kind != "chromosomes" or not spent:
            return ""
        most, least = max(spent, key=spent.__getitem__), min(spent, key=spent.__getitem__)
        if spent[most] <= UNEQUAL_EFFORT * spent[least]:
            return ""
        ratio = spent[most] / max(spent[least], 1)
        return (
            f"The chromosomes were equal, but the effort was not. {most} made "
            f"{times_text(ratio)} the evaluations of {least}: {WHY_UNEQUAL}"
        )

    @property
    def default_target(self) -> float:
        """The default target gap: the median of all runs, rounded up, so some runs miss it."""
        gaps = np.ravel(list(self.gaps.values()))
        median = float(np.median(gaps[np.isfinite(gaps)])) if np.isfinite(gaps).any() else 0.0
        # To one decimal or, where that would be far too coarse, to two digits.
        decimals = 1 - floor(log10(median)) if 1e-300 < median < 0.01 else 1
        return float(ceil(10**decimals * median - 1e-9) / 10**decimals)

    def curves(self, axis: str) -> dict[str, list[GapCurve]]:
        """Return each run's gap against chromosomes, evaluations or seconds, by setting."""
        return {
            label: [self.measure.curve(run, axis) for run in runs]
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
        formats: dict[str, Format] = {share: "{:.0f}%".format, "Seconds": "{:,.3f}".format}
        formats |= dict.fromkeys(["Chromosomes", "Evaluations"], format_count)
        reference = self.measure.phrase.removeprefix("gap to ")
        scale = self.measure.why_no_gap or f"Gaps are percent above {reference}."
        return ResultTable(
            "summary",
            "Summary",
            pd.DataFrame(rows),
            dict.fromkeys(rows[0], score_text) | formats,
            (f"{scale} Effort is the mean of one run.",),
        )

    def by_instance(self) -> ResultTable:
        cases = np.unique(self._cases)
        names = [self._study.design.cases[index].name for index in cases]
        frame = pd.DataFrame(self._instance_means(list(self.gaps.values())).T, columns=self.labels)
        frame.insert(0, "Instance", names, allow_duplicates=True)
        measure = self.measure
        bests = map("{} {}".format, names, map(format_cost, measure.references[cases]))
        note = f"The {measure.reference_name} {measure.cost_name}: {', '.join(bests)}."
        title = measure.with_unit(f"Mean {measure.name} by instance")
        notes = (note,) * (len(names) <= _MAX_INSTANCES_IN_NOTE)
        return ResultTable("instances", title, frame, dict.fromkeys(self.labels, score_text), notes)

    def pairs(self) -> ResultTable:
        rows = [
            (p.better, p.worse, *p.gain[:3], p.wins, p.ties, p.losses, p.p, p.p_holm, p.significant)
            for p in self.comparison.pairs
        ]
        counts, p_values = ["Wins", "Ties", "Losses"], ["p", "Holm's p"]
        columns = ["Better", "Worse", "Gain", "95% from", "95% to", *counts, *p_values]
        frame = pd.DataFrame(rows, columns=[*columns, "Beyond noise"])
        frame["Beyond noise"] = frame["Beyond noise"].map({True: "yes", False: "no"})
        if self.paired_runs < 2:
            frame[["95% from", "95% to"]] = np.nan
        notes = [
            "Wilcoxon's signed-rank test, two-sided at 5%, on runs paired by instance and seed. "
            f"The gain is in {self.measure.unit or self.measure.cost_name}. Its interval is that "
            "of the mean, so an outlier can stretch it past 0 even if the test is significant. "
            "The tests apply to these instances only."
        ]
        if friedman := self.comparison.friedman:
            notes.append(
                f"Friedman's test that all settings rank alike: chi-squared = "
                f"{friedman.statistic:,.2f}, DF = {len(self.labels) - 1}, {p_text(friedman.p)} "
                f"({friedman.method})."
            )
        formats: dict[str, Format] = dict.fromkeys(columns, score_text)
        formats |= dict.fromkeys(counts, format_count) | dict.fromkeys(p_values, format_p)
        return ResultTable("pairs", "Pair by pair", frame, formats, tuple(notes))

    def anova(self) -> ResultTable:
        scores = np.array(list(self.gaps.values()))
        what = "gaps" if self.measure.relative else self.measure.name
        if (np.abs(scores) > HUGE).any():  # Their variance is infinite.
            scores, what = rankdata(scores, axis=0), "ranks"
        if len(set(self._cases)) > 1:
            sources = two_way_anova(self._instance_means(scores), "Settings")
            notes = [
                "As in the paper: one value for each setting and instance, its mean. It tests "
                "whether the settings differ across instances, so it needs several of them."
            ]
        else:
            sources = two_way_anova(scores, "Settings", "Seeds")
            notes = ["With one instance, the seeds take the place of the paper's instances."]
        if not isfinite(sources[0].f):
            notes.append("There is no F statistic, because these runs leave no residual error.")
        frame = pd.DataFrame(sources, columns=["Source", *ANOVA_FORMATS])
        return ResultTable(
            "anova", f"Two-way ANOVA of the {what}", frame, ANOVA_FORMATS, tuple(notes)
        )

    def _instance_means(self, scores: Iterable[Floats]) -> Floats:
        """Return the means [setting, instance] of scores [setting, run]."""
        masks = [self._cases == index for index in np.unique(self._cases)]
        return np.array([[gaps[mask].mean() for mask in masks] for gaps in scores])

    def _column(self, label: str, field: str) -> Floats:
        return np.array([getattr(run, field) for run in self._runs[label]], float)
