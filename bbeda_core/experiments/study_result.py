"""`StudyResult`: what `compare`, `sweep` and `load_study` return.

The statistics are imported inside the functions, so that `import bbeda_core` does not load pandas.
"""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from bbeda_core.experiments.axis import Axis, axes_of
from bbeda_core.experiments.extreme_scores import score_text
from bbeda_core.experiments.study import Study
from bbeda_core.problems.description import notebook_text

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROWS_SHOWN = 20


class StudyResult:
    """The runs of a comparison or a sweep, and what they show. `plot` draws its charts.

    Args:
        study: Internal. Get a result from `compare`, `sweep` or `load_study`.
    """

    def __init__(self, study: Study) -> None:
        self._study = study

    @cached_property
    def runs(self) -> "pd.DataFrame":
        """A row for each finished run.

        The columns are `setting`, any varied parameters, `instance`, `seed`, `cost`, `gap`,
        `chromosomes`, `evaluations`, `seconds` and the best `sequence`, which counts from 0.
        `gap` is in percent above the best known cost or, without one, the best of the study. If
        such a best cost is 0, the column is `excess`, in the cost's own unit.
        """
        study = self._study
        runs, measure, table = study.runs(), study.measure(), study.table()
        cases = [run.key.case for run in runs]
        table[measure.key] = measure.of(table["cost"].to_numpy(float), cases)
        table["sequence"] = [tuple(run.sequence.tolist()) for run in runs]
        effort = ["chromosomes", "evaluations", "seconds"]
        table = table[["instance", "seed", "cost", measure.key, *effort, "sequence"]]
        return self._settings([run.key.setting for run in runs]).join(table)

    @cached_property
    def summary(self) -> "pd.DataFrame":
        """A row for each setting, with the lowest mean gap first.

        The columns are `setting`, any varied parameters, the mean `cost` and `gap` (or `excess`),
        the gap's 95% interval from `low` to `high` if there are two seeds or more, the number of
        `seeds`, and the mean `evaluations` and `seconds` of a run. A seed counts once it has run
        on every instance.
        """
        from bbeda_core.experiments.scores import Scores

        study = self._study
        scores = Scores(study, study.gaps(), study.measure())
        table = scores.table(study, ()).drop(columns="setting").query("seeds > 0")
        costs = study.costs()
        # Divided first, as a sum of huge costs would overflow.
        by_seed = (costs / costs.shape[1]).sum(axis=1)[table.index]
        table.insert(0, "cost", np.nansum(by_seed / table[["seeds"]].to_numpy(), axis=1))
        if not (table["seeds"] > 1).any():
            table = table.drop(columns=["low", "high"])
        return self._settings(list(table.index)).join(table.reset_index(drop=True))

    @cached_property
    def verdict(self) -> str:
        """What the tests say, with any caveats, as plain text with a line for each point."""
        study = self._study
        unfinished = f"Only {study.done:,} of the {study.total:,} runs have finished."
        return "\n".join(filter(None, [unfinished * (not study.complete), *_verdict_lines(study)]))

    def __repr__(self) -> str:
        study = self._study
        done = "" if study.complete else f"{study.done:,} of "
        return f"StudyResult({study.design.title!r}, {done}{study.total:,} runs)"

    def __str__(self) -> str:
        table = self._shown_table().to_string(index=False) if len(self.summary) else ""
        parts = self._study.design.title, self.verdict, table, "\n".join(self._notes())
        return "\n\n".join(filter(None, parts))

    def _repr_html_(self) -> str:
        title, verdict, notes = (
            "<br>".join(map(notebook_text, lines))
            for lines in ([self._study.design.title], self.verdict.splitlines(), self._notes())
        )
        cells = self._shown_table().map(notebook_text).rename(columns=notebook_text)
        table = cells.to_html(index=False, escape=False, border=0) if len(cells) else ""
        return f"<div><p><strong>{title}</strong></p><p>{verdict}</p>{table}<p>{notes}</p></div>"

    def _settings(self, indices: list[int]) -> "pd.DataFrame":
        """Return a row for each index, with that setting's label and its varied parameters."""
        import pandas as pd

        from bbeda_core.experiments.scores import column_of

        settings = [self._study.settings[index] for index in indices]
        columns = {"setting": [setting.label for setting in settings]}
        for axis in _axes(self._study):
            values = (axis.value_in(setting.params) for setting in settings)
            columns[column_of(axis)] = [
                axis.parameter.none_word if v is None else v for v in values
            ]
        return pd.DataFrame(columns)

    def _shown_table(self) -> "pd.DataFrame":
        """Return the top of the summary as text."""
        table = self.summary.head(_MOST_ROWS_SHOWN)
        formats: dict[str, Any] = dict.fromkeys(
            ["cost", "gap", "excess", "low", "high"], score_text
        )
        formats |= {"evaluations": "{:,.0f}".format, "seconds": "{:,.3f}".format}
        texts = {name: table[name].map(formats.get(name, str), "ignore") for name in table}
        names = {"gap": "gap %", "low": "95% from", "high": "to"}
        return table.assign(**texts).fillna("–").rename(columns=names)

    def _notes(self) -> list[str]:
        study, rows = self._study, len(self.summary)
        measure, cases = study.measure(), study.design.cases
        notes = [
            f"The first {_MOST_ROWS_SHOWN} of {rows:,} settings." * (rows > _MOST_ROWS_SHOWN),
            measure.why_no_gap or f"Figures are means of a run, with the {measure.phrase}.",
            *study.notices,
            *(f"{case.name}: {notice}" for case in cases for notice in case.instance.notices),
        ]
        return list(filter(None, notes))


def study_of(result: StudyResult) -> Study:
    """Return the study behind a result."""
    return result._study


def _axes(study: Study) -> tuple[Axis, ...]:
    return axes_of(study.design) if "axes" in study.design.details else ()


def _verdict_lines(study: Study) -> list[str]:
    """Return what the command for this kind of study says under its tables."""
    from bbeda_core.experiments import sweep, tuning
    from bbeda_core.experiments.findings import Findings

    if study.design.kind == tuning.KIND:
        tuned = tuning.Tuning(study)
        return [tuned.verdict(), tuned.caveat()]
    if study.design.kind == sweep.KIND:
        swept = sweep.Sweep(study)
        return [*swept.findings(), swept.left_out]
    findings = Findings(study)
    answers = findings.answers().values() if findings.paired_runs else ()
    return [*answers, findings.caveat, findings.comparison.verdict]
