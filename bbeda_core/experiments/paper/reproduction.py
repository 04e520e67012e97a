"""Published beside measured."""

from collections import defaultdict
from collections.abc import Mapping
from math import nan
from statistics import fmean
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from bbeda_core.engine.budget import Budget
from bbeda_core.engine.parameters import Params
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.anova import VarianceSource, two_way_anova
from bbeda_core.experiments.convergence import Curve
from bbeda_core.experiments.measure import percent_above
from bbeda_core.experiments.paper.experiments import (
    FULL_RUNS,
    RING,
    WITH_LOCAL_SEARCH,
    Allowance,
    experiment_of,
)
from bbeda_core.experiments.paper.items import PaperItem
from bbeda_core.experiments.paper.printed import ANOVAS, opt, printed
from bbeda_core.experiments.record import RunRecord
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.table import ANOVA_FORMATS, ResultTable, exact, whole
from bbeda_core.jit import Floats
from bbeda_core.problems.catalog import entries

PUBLISHED, MEASURED = "published", "measured"
_SHARES_SPENT = (0.1, 0.25, 0.5, 1.0)
_WHY_QUOTED = {
    "HGIA": "HGIA is only quoted: no description of its operators, formula or constants was found."
}


class Reproduction:
    """A table or figure of the paper with the runs so far; without a study, as it was printed."""

    def __init__(self, item: PaperItem, study: Study | None = None) -> None:
        self.item, self.printed = item, printed(item.table)
        self.instances = item.experiment.instances()
        self.experiment, self._study = item.experiment, study
        self._made: dict[tuple[str, str, Budget], list[RunRecord]] = defaultdict(list)
        if study:
            if experiment_of(study.design) is not item.experiment:
                raise BBEDAError(f"This study does not hold the runs of {item.name.lower()}.")
            self.experiment, cases = item.experiment.as_in(study.design), study.design.cases
            self.instances = list(dict.fromkeys(case.name.lower() for case in cases))
            for run in study.runs():
                label, case = study.settings[run.key.setting].label, cases[run.key.case]
                self._made[label, case.name.lower(), case.budget].append(run)

    @property
    def measured_algorithms(self) -> list[str]:
        return list(self.experiment.columns) if self._study else []

    def published(self, algorithm: str) -> Floats:
        """The error on each instance; NaN for an algorithm that the paper does not have."""
        errors = self.printed.errors.get(algorithm, {})
        return np.array([errors.get(name, nan) for name in self.instances])

    def measured(self, algorithm: str, allowance: Allowance | None = None) -> Floats:
        """The best or the mean error on each instance, as the table has it; NaN without a run."""
        opts = np.array([opt(name) for name in self.instances])
        return percent_above(self._makespans(algorithm, allowance), opts)

    def averages(self) -> dict[str, tuple[float, float]]:
        """Published and measured, for each algorithm that has run wherever it is `planned` to."""
        averages = {}
        for name in self.measured_algorithms if self.item.form != "curves" else ():
            where = self.planned(name)
            if where.any() and np.isfinite(mean := self.measured(name)[where].mean()):
                theirs = self.published(name)[where].mean()
                averages[name] = self._published_average(name) if where.all() else theirs, mean
        return averages

    def planned(self, algorithm: str) -> NDArray[np.bool_]:
        """The instances on which it gets a run: with few seeds, not the dearest."""
        allowance = self.experiment.allowance_of(algorithm)
        return np.array([self._seeds(allowance, name) > 0 for name in self.instances])

    def runs_by_size(self, allowance: Allowance) -> str:
        runs = {entries()[name].jobs: self._seeds(allowance, name) for name in self.instances}
        return ", ".join(
            f"{count or 'no'} run{'s' * (count != 1)} per {jobs}-job instance"
            for jobs, count in runs.items()
        )

    def curves(self) -> dict[str, list[Curve]]:
        """Of a figure: each run's error against chromosomes."""
        name, reference = self.item.instance, np.array(opt(self.item.instance))
        return {
            algorithm: [
                (run.curve.chromosomes, percent_above(run.curve.best, reference))
                for run in self._runs(algorithm, name)
            ]
            for algorithm in self.measured_algorithms
        }

    def table(self) -> ResultTable:
        build = {"anova": self._anova, "curves": self._milestones}.get(self.item.form, self._errors)
        frame, notes = build()
        formats = ANOVA_FORMATS | {"opt": exact}
        formats |= {name: exact for name in frame.columns if name.startswith("Makespan")}
        name = self.item.name.lower().replace(" ", "-")
        return ResultTable(name, self.item.title, frame, formats, tuple(notes))

    def effort(self) -> ResultTable:
        """What a run cost. Every table of an experiment has the same."""
        budgets = [self.experiment.allowance.budget(entries()[name]) for name in self.instances]
        amounts = [budget.amount for budget in budgets]
        frame = pd.DataFrame({"Instance": self.instances, "Chromosomes": amounts})
        for algorithm in self.measured_algorithms:
            spent = [self._runs(algorithm, name) for name in self.instances]
            frame[algorithm] = [np.mean([r.evaluations for r in s] or nan) for s in spent]
        runs = [run for runs in self._made.values() for run in runs]
        total = (
            f"In all: {len(runs):,} runs, {sum(run.evaluations for run in runs):,} evaluations and "
            f"{sum(run.seconds for run in runs):,.1f} seconds of search."
        )
        experiment = self.item.experiment
        return ResultTable(
            f"effort-{experiment.name}",
            f"{experiment.title}: evaluations in a run",
            frame,
            dict.fromkeys(frame.columns, whole),
            (total, *experiment.notes),
        )

    def _errors(self) -> tuple[pd.DataFrame, list[str]]:
        names, ours = self.instances, self.measured_algorithms
        columns: dict[str, list[Any]] = {
            "Instance": [*names, "Average"],
            "opt": [*map(opt, names), nan],
        }
        if self.printed.costs:
            columns[f"Makespan, {PUBLISHED}"] = [*map(self.printed.costs.get, names), nan]
            if "BBEDA" in ours:
                columns[f"Makespan, {MEASURED}"] = [*self._makespans("BBEDA"), nan]
        for algorithm in dict.fromkeys([*self.item.experiment.columns, *self.printed.errors]):
            if algorithm in self.printed.errors:
                errors, average = self.published(algorithm), self._published_average(algorithm)
                columns[f"{algorithm}, {PUBLISHED}"] = [*errors, average]
            if algorithm in ours:
                errors = self.measured(algorithm)
                columns[f"{algorithm}, {MEASURED}"] = [*errors, errors.mean()]
        notes = [f"Error in percent above opt. {self._basis()}"]
        if self.printed.costs:
            notes.append("The makespans are BBEDA's best.")
        notes += [why for name, why in _WHY_QUOTED.items() if name in self.printed.errors]
        return pd.DataFrame(columns), notes + self._inequality()

    def _inequality(self) -> list[str]:
        if not (self._study and self.item.experiment.equal):
            return []
        if not self.experiment.equal:
            return ["In this study every algorithm had 1000 chromosomes per job."]
        notes = ["The budgets are unequal. BBEDA has 1000 n chromosomes and free local search."]
        for title, allowance in self.experiment.equal:
            if names := [k for k, c in self.experiment.columns.items() if c.allowance is allowance]:
                runs = self.runs_by_size(allowance)
                notes.append(f"{title} evaluations for {', '.join(names)}: {runs}.")
        if RING in self.experiment.columns:
            notes.append(f"{RING} is our EHBSA/WO that starts each sample at a random job.")
        return notes

    def _anova(self) -> tuple[pd.DataFrame, list[str]]:
        errors = {name: self.published(name) for name in self.printed.errors}
        in_full = {name: list(column.values()) for name, column in self.printed.errors.items()}
        versions = {PUBLISHED: ANOVAS[self.item.number], "recomputed": _anova_of(in_full)}
        notes = [
            "Errors are fractions here, as in the paper. Recomputed is our ANOVA of the "
            f"published table {self.item.table}."
        ]
        if len(self.instances) < len(self.printed.instances):
            notes.append(f"Only {len(self.instances)} of its instances were measured.")
        if np.isfinite(ours := self.measured("BBEDA")).all():
            versions[MEASURED] = _anova_of(errors | {"BBEDA": ours})
            notes.append(
                "Measured has our BBEDA column, and the other algorithms as published. "
                + self._basis()
            )
        rows = [(version, *line) for version, lines in versions.items() for line in lines]
        return pd.DataFrame(rows, columns=["Figures", "Source", *ANOVA_FORMATS]), notes

    def _milestones(self) -> tuple[pd.DataFrame, list[str]]:
        name, rows = self.item.instance, []
        for algorithm in self.item.experiment.columns:
            row: dict[str, Any] = {"Algorithm": algorithm}
            runs = self._runs(algorithm, name)
            budget = self.experiment.allowance.budget(entries()[name]).amount
            for share in _SHARES_SPENT if runs else ():
                bests = [run.curve.at("chromosomes", share * budget) for run in runs]
                error = percent_above(np.array(bests), np.array(opt(name))).mean()
                row[f"At {share:.0%}, {MEASURED}"] = error
            ending = self.printed.errors.get(algorithm, {}).get(name, nan)
            rows.append(row | {f"At 100%, {PUBLISHED}": ending})
        notes = [
            f"Mean error in percent above opt, by the share of the budget spent. {self._basis()}",
            f"The paper's curves are pictures only; their published ends are from table "
            f"{self.item.table}. It says that AC1 and AC2 both converge faster than the EDA.",
        ]
        if self.item.experiment is WITH_LOCAL_SEARCH and not Params().local_search_start:
            notes.append(
                "They drop abruptly when mEHBSA starts, at a time that the paper does not give. "
                "Ours has it from the start; the parameter local_search_start shows the drop."
            )
        if self._study and name not in self.instances:
            notes.append(f"This study leaves {name} out: run it with the larger instances too.")
        return pd.DataFrame(rows), notes

    def _published_average(self, algorithm: str) -> float:
        if len(self.instances) == len(self.printed.instances):
            return self.printed.averages.get(algorithm, nan)
        return float(self.published(algorithm).mean())

    def _runs(
        self, algorithm: str, instance: str, allowance: Allowance | None = None
    ) -> list[RunRecord]:
        if algorithm not in self.experiment.columns:
            return []
        budget = (allowance or self.experiment.allowance_of(algorithm)).budget(entries()[instance])
        return self._made.get((algorithm, instance, budget), [])

    def _seeds(self, allowance: Allowance, instance: str) -> int:
        seeds = len(self._study.design.seeds) if self._study else 0
        return seeds // allowance.one_seed_in(entries()[instance])

    def _makespans(self, algorithm: str, allowance: Allowance | None = None) -> Floats:
        best = self.item.best_of_runs
        found = [[run.cost for run in self._runs(algorithm, n, allowance)] for n in self.instances]
        return np.array([(min(v) if best else fmean(v)) if v else nan for v in found], float)

    def _basis(self) -> str:
        best = self.item.best_of_runs
        statistic = "best" if best else "mean"
        basis = f"Published: the {statistic} of {FULL_RUNS} runs."
        if not self._study:
            return basis
        runs = len(self._study.design.seeds)
        if not self._study.complete:
            return f"{basis} Measured: the {statistic} of the runs so far."
        if runs == FULL_RUNS:
            return f"Published and measured: the {statistic} of {runs} runs."
        handicap = ", so expect it to be worse" * (best and runs < FULL_RUNS)
        return f"{basis} Measured: the {statistic} of {runs}{handicap}."


def _anova_of(errors: Mapping[str, ArrayLike]) -> tuple[VarianceSource, ...]:
    return two_way_anova(np.array(list(errors.values())) / 100)
