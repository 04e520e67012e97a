"""How long a study will take, from a few generations of a few of its runs."""

from collections.abc import Callable
from dataclasses import replace
from time import perf_counter

import numpy as np

from bbeda_core.search.algorithms import algorithm_named
from bbeda_core.study.design import Case, Setting
from bbeda_core.study.record import new_search
from bbeda_core.study.runner import Runner
from bbeda_core.study.study import Study
from bbeda_core.study.threads import Supervisor

_FEWEST_PROBES, _MOST_PROBES = 2, 10
_PROBE_SECONDS = 0.04
_ALL_PROBES_SECONDS = 1.0


def estimate_seconds(
    study: Study, workers: int | None = None, task: Supervisor | None = None
) -> float:
    """The time that the missing runs need on this machine, with its cores to themselves."""
    runner, missing = Runner(workers, task=task), study.total - study.done
    if missing <= 0:
        return 0.0
    rng, cases = np.random.default_rng(0), study.design.cases
    # Cases may differ a thousandfold, so each is probed as often as it is likely to matter.
    weights = np.array([_likely_cost(case) for case in cases])
    order = rng.permutation(len(study.settings))
    probes = min(_MOST_PROBES, len(study.settings) * len(cases))
    marks = (rng.permutation(probes) + 0.5) / probes * weights.sum()
    rates, spent = [], 0.0
    with runner.task.turn():
        for probe, case in enumerate(np.searchsorted(weights.cumsum(), marks)):
            if probe >= _FEWEST_PROBES and spent > _ALL_PROBES_SECONDS:
                break
            setting = study.settings[order[probe % len(order)]]
            seconds, cost = _one_run(setting, cases[case], runner.task.checkpoint)
            rates.append(seconds / weights[case])
            spent += cost
    return float(np.mean(rates) * weights.mean() * missing / min(runner.cores, missing))


def duration_text(seconds: float) -> str:
    """An estimate, no more exact than it is."""
    if seconds < 1:
        return "under a second"
    for unit, length, most in (("s", 1, 90), ("min", 60, 90), ("hours", 3_600, 48)):
        if seconds < length * most:
            count = seconds / length
            return f"about {round(count) if count < 20 else 5 * round(count / 5)} {unit}"
    return f"about {seconds / 86_400:,.0f} days"


def _likely_cost(case: Case) -> float:
    size = 1 if case.budget.kind == "seconds" else case.instance.ticks.size
    return float(case.budget.amount * size)


def _one_run(setting: Setting, case: Case, checkpoint: Callable[[], None]) -> tuple[float, float]:
    """The seconds that a run would take, and those that it took to find out."""
    start = setting.params.local_search_start
    if not 0 < start < 1 or "local_search" not in algorithm_named(setting.algorithm).parameters:
        return _extrapolated(setting, case, checkpoint)
    before, after = (
        _extrapolated(
            replace(setting, params=replace(setting.params, local_search_start=share)),
            case,
            checkpoint,
        )
        for share in (1, 0)
    )
    return start * before[0] + (1 - start) * after[0], before[1] + after[1]


def _extrapolated(
    setting: Setting, case: Case, checkpoint: Callable[[], None]
) -> tuple[float, float]:
    search = new_search(setting, case, 0)
    search.step()
    first_seconds, first_share = search.seconds, search.progress
    if case.budget.kind == "seconds" and not search.finished:
        return case.budget.amount, first_seconds
    spent = 0.0
    while not search.finished and (spent < _PROBE_SECONDS or search.progress == first_share):
        checkpoint()
        began = perf_counter()
        search.step()
        spent += perf_counter() - began
    rest = spent * (1 - first_share) / (search.progress - first_share) if spent else 0.0
    return first_seconds + rest, first_seconds + spent
