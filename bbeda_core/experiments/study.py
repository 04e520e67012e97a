"""`Study`: a design and its finished runs, in memory and, if it has one, in its file."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from bbeda_core.engine import algorithm_of
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.design import Design, RunKey, Setting
from bbeda_core.experiments.earlier_tuned import earlier_tuned_notices, with_stored_settings
from bbeda_core.experiments.measure import Measure
from bbeda_core.experiments.record import RunRecord
from bbeda_core.experiments.study_file import StudyFile
from bbeda_core.experiments.study_format import VERSION, StudyContents
from bbeda_core.files import check_writable
from bbeda_core.jit import Floats

if TYPE_CHECKING:
    import pandas as pd


class Study:
    """A design and its finished runs. One thread may add runs while others read."""

    def __init__(self, design: Design, file: StudyFile | None = None) -> None:
        self.file = file
        self._set_contents(StudyContents(design, design.settings, design.total))

    @classmethod
    def open_or_create(cls, path: str | Path, design: Design, name: str = "") -> "Study":
        """Start a study in a new file, or resume the one that is there, extended if need be."""
        check_writable(path)
        if (file := StudyFile(path, name)).blank:
            file.create(StudyContents(design, design.settings, design.total))
            return cls(design, file)
        study = cls.open(path, name)
        design = with_stored_settings(design, study.design)
        if edited := study.design.other_code(design):
            raise BBEDAError(
                f"{file.name} holds runs of another version of the code of {edited[0][:80]}, and a "
                "study never mixes two. The code or its global data have changed. Use another file."
            )
        if design.extends(study.design):
            study.upgrade(design)
        elif study.design.extends(design):
            raise BBEDAError(
                f"{file.name} holds this study with more runs: {study.total:,}, on "
                f"{len(study.design.seeds):,} seeds. Ask for as many or more, or use another file."
            )
        elif differences := study.design.differences(design):
            raise BBEDAError(
                f"{file.name} holds a different study, {study.design.title[:80]!r}: it differs "
                f"in its {', '.join(differences)}. Repeat its options, or use another file."
            )
        study._take_code_from(design)
        return study

    @classmethod
    def open(cls, path: str | Path, name: str = "") -> "Study":
        """Read a study file. Messages call it `name`, if that is given."""
        file = StudyFile(path, name)
        contents = file.read()
        study = cls(contents.design, file)
        study._set_contents(contents)
        return study

    def _set_contents(self, contents: StudyContents) -> None:
        self._runs = {run.key: run for run in contents.runs}
        self.design, self.total, self._version = contents.design, contents.total, contents.version
        self.settings = tuple(contents.settings)  # Tuning adds to these.

    def _take_code_from(self, design: Design) -> None:
        """Take the algorithms and cost functions, which no file holds, from an equal design."""
        self.design = replace(self.design, settings=design.settings, cases=design.cases)
        first, added = design.settings[0], self.settings[len(design.settings) :]
        own = (replace(each, params=algorithm_of(first).taken(each.params)) for each in added)
        self.settings = (*design.settings, *own)

    def contents_for(self, design: Design) -> StudyContents:
        """Return this study's settings and runs under a design that equals or extends its own."""
        runs = self.runs()
        total = self.total if design is self.design else design.most_runs(run.key for run in runs)
        return StudyContents(design, self.settings, total, runs)

    def upgrade(self, design: Design | None = None) -> None:
        """Bring the file to the current format and, if given, to a design that extends its own."""
        if design or self._version < VERSION:
            contents = self.contents_for(design or self.design)
            if self.file:
                self.file.rewrite(contents)
            self._set_contents(contents)

    @property
    def notices(self) -> list[str]:
        """Messages for the user about an old preset, or a file that is locked."""
        notices = earlier_tuned_notices(self.design.settings)
        if self.file and (copy := self.file.pending_copy):
            notices.append(
                f"Another program has {self.file.name} open, so the latest runs are in {copy.name} "
                "beside it. Close that program and open the study again to move them in."
            )
        return notices

    def __contains__(self, key: RunKey) -> bool:
        return key in self._runs

    @property
    def done(self) -> int:
        return len(self._runs)

    @property
    def complete(self) -> bool:
        return self.done >= self.total

    def add(self, runs: Sequence[RunRecord]) -> None:
        if self.file and runs:
            self.file.add_runs(runs)
        self._runs.update({run.key: run for run in runs})

    def add_settings(self, settings: Sequence[Setting]) -> None:
        if self.file:
            self.file.add_settings(len(self.settings), settings)
        self.settings += tuple(settings)

    def mark_complete(self) -> None:
        """Mark the study as complete, as the rest of its further runs are not needed."""
        if self.file:
            self.file.set_total(self.done)
        self.total = self.done

    def runs(self, setting: int | None = None, case: int | None = None) -> list[RunRecord]:
        """Return the finished runs in the order of their keys: all, or of one setting or case."""
        chosen = (
            run
            for key, run in self._runs.copy().items()
            if setting in (None, key.setting) and case in (None, key.case)
        )
        return sorted(chosen, key=lambda run: run.key)

    def costs(self, seeds: Sequence[int] | None = None) -> Floats:
        """Return the costs by [setting, case, seed], with NaN where a run has not finished."""
        runs = self._runs.copy()
        columns = {seed: column for column, seed in enumerate(seeds or self.design.seeds)}
        table = np.full((len(self.settings), len(self.design.cases), len(columns)), np.nan)
        for (setting, case, seed), run in runs.items():
            if seed in columns:
                table[setting, case, columns[seed]] = run.cost
        return table

    def measure(self) -> Measure:
        """Return the measure that makes costs on different cases comparable."""
        found = np.full(len(self.design.cases), np.nan)
        for key, run in self._runs.copy().items():
            if not found[key.case] <= run.cost:
                found[key.case] = run.cost
        return Measure(self.design.cases, found)

    @property
    def reference_name(self) -> str:
        return self.measure().reference_name

    def gaps(self) -> Floats:
        """Return `costs` in the study's measure: usually percent above the references (eq. 16)."""
        costs = self.costs()  # First, so that the measure knows of every run in it.
        return self.measure().of(costs)

    def table(self) -> "pd.DataFrame":
        """Return a row per finished run. Its gap is NaN if the reference is 0 and the cost not."""
        import pandas as pd  # Slow to import, and neither a worker nor a resume needs it.

        runs, cases = self.runs(), self.design.cases
        costs = np.array([run.cost for run in runs], float)
        measure, run_cases = self.measure(), [run.key.case for run in runs]
        measure.relative = True  # The column is in percent, whatever the study is scored by.
        no_gap = (measure.references[run_cases] == 0) & (costs != 0)
        gaps = np.where(no_gap, np.nan, measure.of(costs, run_cases))
        rows = []
        for run, gap in zip(runs, gaps.tolist(), strict=True):
            setting, case = self.settings[run.key.setting], cases[run.key.case]
            which = setting.label, setting.algorithm, case.name, run.key.seed
            spent = run.chromosomes, run.evaluations, run.seconds
            rows.append((*which, run.makespan, gap, *spent, run.cost, case.objective))
        columns = "setting algorithm instance seed makespan gap chromosomes evaluations seconds"
        return pd.DataFrame(rows, columns=[*columns.split(), "cost", "objective"])
