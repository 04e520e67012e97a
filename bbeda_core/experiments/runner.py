"""Hands runs to a pool: `Runner` those of a study, and `Batch` those of `bbeda solve`."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import NamedTuple

from bbeda_core.engine import Params, Result, Search
from bbeda_core.experiments.design import RunKey
from bbeda_core.experiments.pool.pool import Pool
from bbeda_core.experiments.pool.tasks import RunTask, Supervisor
from bbeda_core.experiments.record import RunRecord, record_run
from bbeda_core.experiments.study import Study
from bbeda_core.jit import Ints

Recorder = Callable[[RunKey, Search, Callable[[], None]], RunRecord]  # such as `record_run`


class Runner(Pool):
    """A pool that makes the runs of sweeps, tuning, comparisons and experiments."""

    def run(
        self, study: Study, keys: Iterable[RunKey] | None = None, record: Recorder = record_run
    ) -> Study:
        """Make the missing runs, of the design or among `keys`, and add each as it finishes.

        Cancelling returns early. Whatever ends it, no unfinished run is kept.
        """

        def task(key: RunKey) -> RunTask:
            setting, case = study.settings[key.setting], study.design.cases[key.case]
            return RunTask(partial(setting.new_search, case, key.seed), partial(record, key))

        if not study.complete:
            study.upgrade()
        wanted = study.design.keys() if keys is None else keys
        if missing := [key for key in wanted if key not in study]:
            self.run_tasks(map(task, missing), study.add, lambda: (study.done, study.total))
        return study


# What completes a study: `Runner.run`, or a function that calls it in rounds, as tuning does.
Procedure = Callable[[Runner, Study], object]


class RunOutcome(NamedTuple):
    """A run of a batch, without its history. The cost is in ticks."""

    seed: int
    cost: int
    sequence: Ints
    chromosomes: int
    evaluations: int
    seconds: float


class Batch:
    """One setting on several seeds. Unlike a study, it keeps the best so far of stopped runs."""

    def __init__(
        self,
        new_search: Callable[[int], Search],
        seeds: Iterable[int],
        changes: Mapping[int, Params],
    ) -> None:
        self.interrupted = False  # by Ctrl-C
        self._new_search, self._seeds, self._changes = new_search, tuple(seeds), changes
        self._outcomes: dict[int, RunOutcome] = {}
        self._best: Result | None = None  # Only its history is kept.

    @property
    def outcomes(self) -> list[RunOutcome]:
        return [self._outcomes[seed] for seed in sorted(self._outcomes)]

    def run(self, show_progress: Callable[[float], None]) -> Result:
        """Make the runs and return the best. Ctrl-C is raised only if no run has a result yet."""
        seeds, changes = self._seeds, self._changes

        def run_search(search: Search, after_step: Callable[[], None]) -> Result:
            return search.run(changes, after_step)

        self._new_search(seeds[0]).warm_up()  # In this thread, Ctrl-C need not wait for it.
        tasks = (RunTask(partial(self._new_search, seed), run_search) for seed in seeds)
        supervisor = Supervisor(lambda share, _: show_progress(share))
        pool = Pool(1 if len(seeds) == 1 else None, supervisor=supervisor)
        try:
            pool.run_tasks(
                tasks, self._add, lambda: (len(self._outcomes), len(seeds)), keep_stopped=True
            )
        except KeyboardInterrupt:
            self.interrupted = True
        if self._best is None:
            raise KeyboardInterrupt
        return self._best

    def _add(self, results: list[Result]) -> None:
        for result in results:
            spent = result.chromosomes, result.evaluations, result.seconds
            best = result.history.latest.best
            self._outcomes[result.seed] = RunOutcome(result.seed, best, result.sequence, *spent)
            self._best = min(
                self._best or result, result, key=lambda r: (r.history.latest.best, r.seed)
            )
