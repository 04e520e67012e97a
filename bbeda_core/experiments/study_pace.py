"""`StudyPace`: foresees a long study without pilot runs, which would call the user's code."""

from collections.abc import Callable
from itertools import filterfalse

import numpy as np

from bbeda_core.engine import Search
from bbeda_core.experiments.design import RunKey
from bbeda_core.experiments.record import RunRecord, record_run
from bbeda_core.experiments.runtime_estimate import LONG_RUN_SECONDS, guess_table
from bbeda_core.experiments.study import Study
from bbeda_core.progress import duration_text

_MEASURED_AFTER_SECONDS = 0.2  # of a run that is under way
_WARN_AGAIN_FACTOR = 5


class StudyPace:
    """Estimates the time of a study's missing runs.

    It begins with a guess from their size. Called in place of `record_run`, it replaces each guess
    by the pace of a real run, which shows a slow cost function or algorithm within a generation.
    `cores` is None for a cluster.
    """

    def __init__(self, study: Study, cores: int | None) -> None:
        self._seconds = guess_table(study)  # of one run, by [setting, case]
        self._missing = np.zeros(self._seconds.shape)
        for key in filterfalse(study.__contains__, study.design.keys()):
            self._missing[key.setting, key.case] += 1
        self._cores, self._warned_of = cores, 0.0

    def __call__(self, key: RunKey, search: Search, after_step: Callable[[], None]) -> RunRecord:
        def measure() -> None:
            if search.finished or (search.seconds > _MEASURED_AFTER_SECONDS and search.progress):
                share = 1 if search.finished else search.progress
                self._seconds[key.setting, key.case] = search.seconds / share
            after_step()

        return record_run(key, search, measure)

    def new_warning(self) -> str:
        """Return a warning if the study will take minutes, and far more than was last said."""
        at_once = max(1, min(self._cores or 1, self._missing.sum()))
        seconds = float((self._seconds * self._missing).sum() / at_once)
        if seconds < max(LONG_RUN_SECONDS, _WARN_AGAIN_FACTOR * self._warned_of):
            return ""
        self._warned_of = seconds
        time = duration_text(seconds) + ("" if self._cores else " of CPU time in all")
        return (
            f"This study may take {time}. A smaller budget, or fewer runs or settings, will "
            "shorten it. With study=FILE, a stopped study can be resumed."
        )
