"""A design with the runs that have finished, in memory and, if it has one, in its file."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from bbeda_core.errors import BBEDAError
from bbeda_core.search.compiled import Floats
from bbeda_core.study.design import Design, RunKey, Setting
from bbeda_core.study.record import Run
from bbeda_core.study.store import StudyFile

if TYPE_CHECKING:
    import pandas as pd


class Study:
    """One thread adds runs while others read."""

    def __init__(self, design: Design, file: StudyFile | None = None) -> None:
        self.design, self.file = design, file
        self.settings = tuple(design.settings)  # Tuning adds to these.
        self.total = design.total
        self._runs: dict[RunKey, Run] = {}

    @classmethod
    def at(cls, path: str | Path, design: Design) -> "Study":
        """Start a study in a new file, or take up the one that is there."""
        file = StudyFile(path)
        if file.create(design):
            return cls(design, file)
        study = cls.open(path)
        if differences := study.design.differences(design):
            raise BBEDAError(
                f"{file.name} holds a different study, {study.design.title[:80]!r}: it differs "
                f"in its {', '.join(differences)}. Repeat its options, or use another file."
            )
        return study

    @classmethod
    def open(cls, path: str | Path, name: str = "") -> "Study":
        """Read a study file. Messages call it `name`, if that is given."""
        file = StudyFile(path, name)
        design, settings, total, runs = file.read()
        study = cls(design, file)
        study.settings, study.total = settings, total
        study._runs = {run.key: run for run in runs}
        return study

    def __contains__(self, key: RunKey) -> bool:
        return key in self._runs

    @property
    def done(self) -> int:
        return len(self._runs)

    @property
    def complete(self) -> bool:
        return self.done >= self.total

    def add(self, runs: Sequence[Run]) -> None:
        if self.file and runs:
            self.file.add_runs(runs)
        self._runs.update({run.key: run for run in runs})

    def add_settings(self, settings: Sequence[Setting]) -> None:
        if self.file:
            self.file.add_settings(len(self.settings), settings)
        self.settings += tuple(settings)

    def conclude(self) -> None:
        """Say that the rest of the design's further runs are not needed."""
        if self.file:
            self.file.set_total(self.done)
        self.total = self.done

    def runs(self, setting: int | None = None, case: int | None = None) -> list[Run]:
        chosen = (
            run
            for key, run in self._runs.copy().items()
            if setting in (None, key.setting) and case in (None, key.case)
        )
        return sorted(chosen, key=lambda run: run.key)

    def makespans(self, seeds: Sequence[int] | None = None) -> Floats:
        """[setting, case, seed], with NaN where a run has not finished."""
        runs = self._runs.copy()
        columns = {seed: column for column, seed in enumerate(seeds or self.design.seeds)}
        table = np.full((len(self.settings), len(self.design.cases), len(columns)), np.nan)
        for (setting, case, seed), run in runs.items():
            if seed in columns:
                table[setting, case, columns[seed]] = run.makespan
        return table

    def references(self) -> Floats:
        """Each case's best known makespan or, without one, the best that this study found."""
        found = np.full(len(self.design.cases), np.nan)
        for key, run in self._runs.copy().items():
            if not found[key.case] <= run.makespan:
                found[key.case] = run.makespan
        known = np.array([case.instance.best_known or np.nan for case in self.design.cases], float)
        return np.where(np.isnan(known), found, known)

    @property
    def reference_name(self) -> str:
        known = [bool(case.instance.best_known) for case in self.design.cases]
        return "best known" if all(known) else "best known or found" if any(known) else "best found"

    def gaps(self, seeds: Sequence[int] | None = None) -> Floats:
        """`makespans` in percent above the references (eq. 16)."""
        return percent_above(self.makespans(seeds), self.references()[:, np.newaxis])

    def table(self) -> "pd.DataFrame":
        """A row per finished run."""
        import pandas as pd  # Slow to import, and neither a worker nor a resume needs it.

        rows = [
            (
                self.settings[run.key.setting].label,
                self.settings[run.key.setting].algorithm,
                self.design.cases[run.key.case].name,
                run.key.seed,
                run.makespan,
                run.key.case,
                run.chromosomes,
                run.evaluations,
                run.seconds,
            )
            for run in self.runs()
        ]
        columns = "setting algorithm instance seed makespan gap chromosomes evaluations seconds"
        table = pd.DataFrame(rows, columns=columns.split())
        references = self.references()[table["gap"].to_numpy(int)]
        return table.assign(gap=percent_above(table["makespan"].to_numpy(float), references))


def percent_above(makespans: Floats, references: Floats) -> Floats:
    """A reference of 0 means that all times are 0, and so every gap."""
    return 100 * (makespans - references) / np.where(references == 0, 1, references)
