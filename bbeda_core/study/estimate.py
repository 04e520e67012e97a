"""How long a study will take, from short pilots of a few of its runs."""

from dataclasses import replace

import numpy as np

from bbeda_core.search.algorithms import algorithm_named
from bbeda_core.search.stop import Budget
from bbeda_core.study.design import Case, Setting
from bbeda_core.study.record import new_search
from bbeda_core.study.runner import Runner
from bbeda_core.study.study import Study
from bbeda_core.study.threads import Supervisor

_FEWEST_PROBES, _MOST_PROBES = 2, 10
_PILOT_SECONDS = 0.02
_GROWTH = 3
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
            seconds, cost = _one_run(setting, cases[case], runner.task)
            rates.append(seconds / weights[case])
            spent += cost
    return float(np.mean(rates) * weights.mean() * missing / min(runner.cores, missing))


def _likely_cost(case: Case) -> float:
    size = 1 if case.budget.kind == "seconds" else case.instance.ticks.size
    return float(case.budget.amount * size)


def _one_run(setting: Setting, case: Case, task: Supervisor) -> tuple[float, float]:
    """The seconds that a run would take, and those that it took to find out.

    Whole runs on small budgets pass through all that is timed by the share of the budget spent,
    such as seeding and the start of local search. The first generations of a long run would not.
    """
    kind, amount = case.budget.kind, case.budget.amount
    if kind == "seconds":
        return amount, 0.0
    population_based = algorithm_named(setting.algorithm).population_based
    allowed = 2 * (setting.params.population if population_based else 1)
    pilots: list[tuple[int, float]] = []
    while len(pilots) < 2 or pilots[-1][1] < _PILOT_SECONDS or pilots[-1][0] <= pilots[-2][0]:
        # Always in chromosomes: with few evaluations, local search would hardly get going.
        search = new_search(setting, replace(case, budget=Budget("chromosomes", allowed)), 0)
        task.on_cancel(search.stop)
        search.run(after_step=task.checkpoint)
        spent = getattr(search, kind)
        pilots.append((spent, search.seconds))
        # NEH ends by itself.
        if spent >= amount or search.chromosomes < allowed:
            return search.seconds * min(1, amount / spent), sum(cost for _, cost in pilots)
        allowed *= _GROWTH
    (spent_before, seconds_before), (spent, seconds) = pilots[-2:]
    # The slope leaves out what a run costs once. Its floor is for a pilot that was held up.
    slope = max((seconds - seconds_before) / (spent - spent_before), seconds / spent / _GROWTH)
    return seconds + slope * (amount - spent), sum(cost for _, cost in pilots)
