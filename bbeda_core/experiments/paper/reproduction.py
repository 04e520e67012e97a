"""Tables that put the paper's published results beside our measured ones."""

from collections import defaultdict
from collections.abc import Mapping
from math import nan
from statistics import fmean
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from bbeda_core.engine import Budget, Params
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.measure import GapCurve
from bbeda_core.experiments.paper.experiments import (
    FULL_RUNS,
    RING_EHBSA,
    WITH_LOCAL_SEARCH,
    BudgetRule,
    PaperItem,
    experiment_of,
)
from bbeda_core.experiments.paper.published import PUBLISHED_ANOVAS, opt, published_table
from bbeda_core.experiments.record import RunRecord
from bbeda_core.experiments.statistics import AnovaRow, two_way_anova
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.table import ANOVA_FORMATS, ResultTable, format_cost, format_count
from bbeda_core.jit import Floats
from bbeda_core.problems.catalog import entries
from bbeda_core.problems.problem import percent_above

PUBLISHED, MEASURED = "published", "measured"
_SHARES_SPENT = (0.1, 0.25, 0.5, 1.0)
_HGIA_NOTE = "HGIA is only quoted: no description of its operators, formula or constants was found."


class Reproduction:
    """A table or figure of the paper with our runs so far; without a study, only as published."""

    def __init__(self, item: PaperItem, study: Study | None = None) -> None:
        self.item, self.paper_table = item, published_table(item.table)
        self.instances = item.experiment.instances()
        self.experiment, self._study = item.experiment, study
        self._runs_by_key: dict[tuple[str, str, Budget], list[RunRecord]] = defaultdict(list)
        if study:
            if experiment_of(study.design) is not item.experiment:
                raise BBEDAError(f"This study does not hold the runs of {item.name.lower()}.")
            self.experiment, cases = item.experiment.as_stored(study.design), study.design.cases
            self.instances = list(dict.fromkeys(case.name.lower() for case in cases))
            for run in study.runs():
                label, case = study.settings[run.key.setting].label, cases[run.key.case]
                self._runs_by_key[label, case.name.lower(), case.budget].append(run)

    @property
    def measured_algorithms(self) -> list[str]:
        return list(self.experiment.columns) if self._study else []

    def published(self, algorithm: str) -> Floats:
        """Return the published error on each instance; NaN if the paper lacks the algorithm."""
        errors = self.paper_table.errors.get(algorithm, {})
        return np.array([errors.get(name, nan) for name in self.instances])

    def measured(self, algorithm: str, rule: BudgetRule | None = None) -> Floats:
        """Return our best or mean error on each instance, as the table has it; NaN if not run."""
        opts = np.array([opt(name) for name in self.instances])
        return percent_above(self._makespans(algorithm, rule), opts)

    def averages(self) -> dict[str, tuple[float, float]]:
        """Return the published and measured average of each algorithm with enough runs.

        An algorithm has enough once it has run on every instance on which it is `planned`.
        """
        averages = {}
        for name in self.measured_algorithms if self.item.form != "curves" else ():
            where = self.planned(name)
            if where.any() and np.isfinite(mean := self.measured(name)[where].mean()):
                published = self.published(name)[where].mean()
                averages[name] = self._published_average(name) if where.all() else published, mean
        return averages

    def planned(self, algorithm: str) -> NDArray[np.bool_]:
        """Return which instances it will run on. With few seeds, the costliest get no run."""
        rule = self.experiment.budget_rule_of(algorithm)
        return np.array([self._seed_count(rule, name) > 0 for name in self.instances])

    def runs_by_size(self, rule: BudgetRule) -> str:
        """Describe the number of runs, as in "3 runs per 20-job instance"."""
        runs = {entries()[name].jobs: self._seed_count(rule, name) for name in self.instances}
        return ", ".join(
            f"{count or 'no'} run{'s' * (count != 1)} per {jobs}-job instance"
            for jobs, count in runs.items()
        )

    def curves(self) -> dict[str, list[GapCurve]]:
        """Return each run's error against chromosomes, on the instance of a figure."""
        name, reference = self.item.instance, opt(self.item.instance)
        return {
            algorithm: [
                (run.curve.chromosomes, percent_above(run.curve.best, reference))
                for run in self._runs(algorithm, name)
            ]
            for algorithm in self.measured_algorithms
        }

    def table(self) -> ResultTable:
        """Return the table itself or, for a figure, the errors at some points of its curves."""
        builders = {"errors": self._errors, "anova": self._anova, "curves": self._checkpoints}
        frame, notes = builders[self.item.form]()
        formats = ANOVA_FORMATS | {"opt": format_cost}
        formats |= {name: format_cost for name in frame.columns if name.startswith("Makespan")}
        name = self.item.name.lower().replace(" ", "-")
        return ResultTable(name, self.item.title, frame, formats, tuple(notes))

    def effort(self) -> ResultTable:
        """Return the mean evaluations of a run. All tables of an experiment share this one."""
        budgets = [self.experiment.budget_rule.budget(entries()[name]) for name in self.instances]
        amounts = [budget.amount for budget in budgets]
        frame = pd.DataFrame({"Instance": self.instances, "Chromosomes": amounts})
        for algorithm in self.measured_algorithms:
            spent = [self._runs(algorithm, name) for name in self.instances]
            frame[algorithm] = [np.mean([r.evaluations for r in s] or nan) for s in spent]
        runs = [run for runs in self._runs_by_key.values() for run in runs]
        total = (
            f"In all: {len(runs):,} runs, {sum(run.evaluations for run in runs):,} evaluations and "
            f"{sum(run.seconds for run in runs):,.1f} seconds of search."
        )
        experiment = self.item.experiment
        return ResultTable(
            f"effort-{experiment.name}",
            f"{experiment.title}: evaluations in a run",
            frame,
            dict.fromkeys(frame.columns, format_count),
            (total, *experiment.notes),
        )

    def _errors(self) -> tuple[pd.DataFrame, list[str]]:
        names, measured = self.instances, self.measured_algorithms
        columns: dict[str, list[Any]] = {
            "Instance": [*names, "Average"],
            "opt": [*map(opt, names), nan],
        }
        if self.paper_table.costs:
            columns[f"Makespan, {PUBLISHED}"] = [*map(self.paper_table.costs.get, names), nan]
            if "BBEDA" in measured:
                columns[f"Makespan, {MEASURED}"] = [*self._makespans("BBEDA"), nan]
        for algorithm in dict.fromkeys([*self.item.experiment.columns, *self.paper_table.errors]):
            if algorithm in self.paper_table.errors:
                errors, average = self.published(algorithm), self._published_average(algorithm)
                columns[f"{algorithm}, {PUBLISHED}"] = [*errors, average]
            if algorithm in measured:
                errors = self.measured(algorithm)
                columns[f"{algorithm}, {MEASURED}"] = [*errors, errors.mean()]
        notes = [f"Error in percent above opt. {self._statistic_note()}"]
        if self.paper_table.costs:
            notes.append("The makespans are BBEDA's best.")
        if "HGIA" in self.paper_table.errors:
            notes.append(_HGIA_NOTE)
        return pd.DataFrame(columns), notes + self._budget_notes()

    def _budget_notes(self) -> list[str]:
        if not (self._study and self.item.experiment.equal_budgets):
            return []
        if not self.experiment.equal_budgets:
            return ["In this study every algorithm had 1000 chromosomes per job."]
        notes = ["The budgets are unequal. BBEDA has 1000 n chromosomes and free local search."]
        for title, rule in self.experiment.equal_budgets.items():
            if names := [k for k, c in self.experiment.columns.items() if c.budget_rule is rule]:
                runs = self.runs_by_size(rule)
                notes.append(f"{title} evaluations for {', '.join(names)}: {runs}.")
        if RING_EHBSA in self.experiment.columns:
            notes.append(f"{RING_EHBSA} is our EHBSA/WO that starts each sample at a random job.")
        return notes

    def _anova(self) -> tuple[pd.DataFrame, list[str]]:
        errors = {name: self.published(name) for name in self.paper_table.errors}
        in_full = {name: list(column.values()) for name, column in self.paper_table.errors.items()}
        versions = {PUBLISHED: PUBLISHED_ANOVAS[self.item.number], "recomputed": _anova_of(in_full)}
        notes = [
            "Errors are fractions here, as in the paper. Recomputed is our ANOVA of the "
            f"published table {self.item.table}."
        ]
        if len(self.instances) < len(self.paper_table.instances):
            notes.append(f"Only {len(self.instances)} of its instances were measured.")
        if np.isfinite(measured := self.measured("BBEDA")).all():
            versions[MEASURED] = _anova_of(errors | {"BBEDA": measured})
            notes.append(
                "Measured has our BBEDA column, and the other algorithms as published. "
                + self._statistic_note()
            )
        rows = [(version, *line) for version, lines in versions.items() for line in lines]
        return pd.DataFrame(rows, columns=["Figures", "Source", *ANOVA_FORMATS]), notes

    def _checkpoints(self) -> tuple[pd.DataFrame, list[str]]:
        name, rows = self.item.instance, []
        for algorithm in self.item.experiment.columns:
            row: dict[str, Any] = {"Algorithm": algorithm}
            runs = self._runs(algorithm, name)
            budget = self.experiment.budget_rule.budget(entries()[name]).amount
            for share in _SHARES_SPENT if runs else ():
                bests = [run.curve.at("chromosomes", share * budget) for run in runs]
                error = percent_above(np.array(bests), opt(name)).mean()
                row[f"At {share:.0%}, {MEASURED}"] = error
            final = self.paper_table.errors.get(algorithm, {}).get(name, nan)
            rows.append(row | {f"At 100%, {PUBLISHED}": final})
        notes = [
            "Mean error in percent above opt, by the share of the budget spent. "
            + self._statistic_note(),
            f"The paper gives no numbers for its curves; the final values are from table "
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
        if len(self.instances) == len(self.paper_table.instances):
            return self.paper_table.averages.get(algorithm, nan)
        return float(self.published(algorithm).mean())

    def _runs(
        self, algorithm: str, instance: str, rule: BudgetRule | None = None
    ) -> list[RunRecord]:
        if algorithm not in self.experiment.columns:
            return []
        budget = (rule or self.experiment.budget_rule_of(algorithm)).budget(entries()[instance])
        return self._runs_by_key.get((algorithm, instance, budget), [])

    def _seed_count(self, rule: BudgetRule, instance: str) -> int:
        seeds = len(self._study.design.seeds) if self._study else 0
        return seeds // rule.thinning(entries()[instance])

    def _makespans(self, algorithm: str, rule: BudgetRule | None = None) -> Floats:
        best = self.item.best_of_runs
        found = [[run.cost for run in self._runs(algorithm, n, rule)] for n in self.instances]
        return np.array([(min(v) if best else fmean(v)) if v else nan for v in found], float)

    def _statistic_note(self) -> str:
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
        warning = ", so expect it to be worse" * (best and runs < FULL_RUNS)
        return f"{basis} Measured: the {statistic} of {runs}{warning}."


def _anova_of(errors: Mapping[str, ArrayLike]) -> tuple[AnovaRow, ...]:
    return two_way_anova(np.array(list(errors.values())) / 100)


def equal_effort(reproduction: Reproduction) -> ResultTable | None:
    """Return table 4 with equal evaluations for all algorithms; None for other experiments.

    The paper compares them on unequal budgets. There is a column for each size and budget.
    """
    experiment, rules = reproduction.experiment, reproduction.experiment.equal_budgets
    if not rules or not reproduction.measured_algorithms:
        return None
    jobs = np.array([entries()[name].jobs for name in reproduction.instances])
    rows = []
    for algorithm in reproduction.measured_algorithms:
        errors = {PUBLISHED: reproduction.published(algorithm)}
        errors |= {title: reproduction.measured(algorithm, rule) for title, rule in rules.items()}
        means = {
            f"{size} jobs, {title}": values[jobs == size].mean()
            for size in np.unique(jobs)
            for title, values in errors.items()
        }
        rows.append({"Algorithm": algorithm} | means)
    notes = (
        f"Mean error in percent above opt, after {' and '.join(rules)} evaluations for n jobs. "
        "Every neighbour that BBEDA's or PREDA's local search tries is counted.",
        *(f"At {title}: {reproduction.runs_by_size(rule)}." for title, rule in rules.items()),
    )
    title = f"Table {experiment.table} at equal evaluations"
    return ResultTable(f"table-{experiment.table}-equal", title, pd.DataFrame(rows), {}, notes)
