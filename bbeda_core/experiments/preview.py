"""A preview: the same 16 seeds of a setting, to show what it does apart from luck."""

import threading
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import lru_cache, partial
from math import inf
from typing import NamedTuple

import numpy as np

from bbeda_core.engine import Budget, Params, algorithm_of
from bbeda_core.engine.params import version_of
from bbeda_core.experiments.design import Case, Setting
from bbeda_core.experiments.extreme_scores import percentiles
from bbeda_core.experiments.pool.pool import Pool
from bbeda_core.experiments.pool.tasks import RunTask
from bbeda_core.experiments.runtime_estimate import guess_seconds
from bbeda_core.experiments.seed_run import RunTooSlow, SeedRun, run_seed
from bbeda_core.experiments.statistics import Comparison, compare_settings
from bbeda_core.experiments.verdict import UNEQUAL_EFFORT, paired_sentence, times_text
from bbeda_core.jit import Floats
from bbeda_core.problems.answer import known_answer
from bbeda_core.problems.code_version import lasting_fingerprint
from bbeda_core.problems.problem import Problem, percent_above

# Always these, so that results can be shared, and `bbeda compare --runs 16` repeats them.
SEEDS = tuple(range(1, 17))
BAND_PERCENTILES = (10, 90)
_FEWEST_FOR_A_BAND = 4
_BAND_POINTS = 100
_WAIT_SECONDS = 0.05


class Band(NamedTuple):
    """The best cost so far over the seeds: its median, between the `BAND_PERCENTILES`."""

    x: Floats
    low: Floats
    median: Floats
    high: Floats


@dataclass(eq=False)
class Preview:
    """The runs of one setting with each of `SEEDS`. Any thread may use it."""

    problem: Problem
    algorithm: str
    params: Params
    budget: Budget
    runs: list[SeedRun] = field(default_factory=list)  # those finished, by seed
    measured_seconds: float | None = None  # of one run, if it proved slower than was guessed
    _bands: dict[str, tuple[int, Band]] = field(default_factory=dict)  # with their count of runs
    _running: threading.Lock = field(default_factory=threading.Lock)

    @property
    def key(self) -> tuple[Hashable, ...]:
        """What previews with the same results have in common."""
        kind = algorithm_of(self)
        values = tuple(getattr(self.params, name) for name in kind.parameters)
        code = kind.name, version_of(self.params)
        return lasting_fingerprint(self.problem), self.problem.best_known, code, values, self.budget

    @property
    def complete(self) -> bool:
        return len(self.runs) == len(SEEDS)

    @property
    def seconds(self) -> float:
        """About how long all seeds take on one core."""
        setting, case = Setting("", self.params, self.algorithm), Case(self.problem, self.budget)
        return len(SEEDS) * (self.measured_seconds or guess_seconds(setting, case))

    def run(self, pool: Pool, allowed: float = inf) -> None:
        """Make the missing runs. Give up if all seeds would take over the `allowed` seconds.

        If another thread is at it, wait for that one first, so that no run is made twice.
        """
        while not self._running.acquire(timeout=_WAIT_SECONDS):
            if pool.cancelled:
                return
        try:
            pool.run_tasks(self._tasks(allowed), self._add, lambda: (len(self.runs), len(SEEDS)))
        except RunTooSlow as slow:
            self.measured_seconds = slow.args[0]
        finally:
            self._running.release()

    def band(self, against: str) -> Band | None:
        """Return the band against one of `seed_run.EFFORTS`; None while too few seeds are done."""
        runs = self.runs
        if len(runs) < _FEWEST_FOR_A_BAND:
            return None
        if self._bands.get(against, (0,))[0] != len(runs):
            self._bands[against] = len(runs), _band(runs, against)
        return self._bands[against][1]

    def _tasks(self, allowed: float) -> list[RunTask]:
        search = partial(algorithm_of(self), self.problem, self.params, self.budget)
        keep = partial(run_seed, allowed=allowed / len(SEEDS))
        done = {run.seed for run in self.runs}
        return [RunTask(partial(search, seed), keep) for seed in SEEDS if seed not in done]

    def _add(self, new: list[SeedRun]) -> None:
        if new:
            self.runs = [run for _, run in sorted({r.seed: r for r in (*new, *self.runs)}.items())]


def _band(runs: list[SeedRun], against: str) -> Band:
    """Compute a band. A run that ends before others keeps its last cost."""
    curves = [run.curves for run in runs]
    first, last = (max(curve[against][at] for curve in curves) for at in (0, -1))
    x = first + (last - first) * np.linspace(0, 1, _BAND_POINTS) ** 1.3  # closer where it is steep
    x[-1] = last
    if against != "seconds":
        x = np.unique(x.round())
    costs = [curve["best"][np.searchsorted(curve[against], x, "right") - 1] for curve in curves]
    low, high = BAND_PERCENTILES
    return Band(x, *percentiles(costs, (low, 50, high)))


class Verdict(NamedTuple):
    """The outcome of the paired test of two previews, A and B."""

    sentence: str
    effort_note: str  # a sentence if they spent unequal evaluations, and otherwise ""
    clear: bool  # whether the difference is significant
    difference: float  # B's mean less A's: in points of the gap or, without one, in costs
    p: float


def scores(preview: Preview) -> Floats:
    """Return each seed's gap in percent or, if the problem has no gap, its cost."""
    costs, known = np.array([run.cost for run in preview.runs], float), preview.problem.best_known
    return percent_above(costs, known) if known else costs


def paired_verdict(a: Preview, b: Preview, names: tuple[str, str]) -> Verdict:
    """Test two complete previews against each other. The `names` must differ."""
    assert a.complete and b.complete
    (name_a, name_b), scores_a, scores_b = names, scores(a), scores(b)
    comparison = _compared(names, tuple(scores_a), tuple(scores_b))
    in_points = b.problem.best_known or known_answer(b.problem)  # of the gap, or of the penalty
    test, unit = comparison.pair(*names), "points" if in_points else ""
    return Verdict(
        paired_sentence(comparison, name_b, name_a, unit=unit),
        _effort_note(dict(zip(names, (a, b), strict=True))),
        test.significant,
        float(scores_b.mean()) - float(scores_a.mean()),
        test.p,
    )


@lru_cache(maxsize=256)  # A live page asks at every redraw.
def _compared(names: tuple[str, str], *rows: tuple[float, ...]) -> Comparison:
    return compare_settings(dict(zip(names, rows, strict=True)))


def _effort_note(previews: dict[str, Preview]) -> str:
    spent = {name: sum(run.evaluations for run in each.runs) for name, each in previews.items()}
    less, more = sorted(spent, key=spent.__getitem__)
    if (ratio := spent[more] / spent[less]) <= UNEQUAL_EFFORT:
        return ""
    return f"They spent unequal evaluations: {more} took {times_text(ratio)} as many."
