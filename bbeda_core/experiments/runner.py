"""Makes the runs of sweeps, tuning, comparisons and experiments."""

from collections.abc import Callable, Iterable

from bbeda_core.experiments.design import RunKey
from bbeda_core.experiments.pool.pool import Pool
from bbeda_core.experiments.record import task_for
from bbeda_core.experiments.study import Study


class Runner(Pool):
    def run(self, study: Study, keys: Iterable[RunKey] | None = None) -> Study:
        """Make the missing runs, of the design or among `keys`, and add each as it finishes.

        Cancelling returns early. Whatever ends it, no run that was cut off is kept.
        """
        if not study.complete:
            study.renew()
        wanted, cases = study.design.keys() if keys is None else keys, study.design.cases
        if missing := [key for key in wanted if key not in study]:
            jobs = (task_for(key, study.settings[key.setting], cases[key.case]) for key in missing)
            self.make(jobs, study.add, lambda: (study.done, study.total))
        return study


Drive = Callable[[Runner, Study], object]  # `Runner.run`, or something that calls it in rounds
