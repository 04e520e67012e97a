"""How long a study will take, from short pilots of a few of its runs."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import filterfalse

import numpy as np

from bbeda_core.kernels.compiled import Floats
from bbeda_core.runs.design import Case, Design, Setting
from bbeda_core.runs.duration import duration_text
from bbeda_core.runs.foresight import rough_seconds, why_slow
from bbeda_core.runs.job import Supervisor
from bbeda_core.runs.record import new_search
from bbeda_core.search.algorithms import algorithm_named
from bbeda_core.search.budget import Budget
from bbeda_core.study.runner import Runner
from bbeda_core.study.study import Study

LONG_STUDY_SECONDS = 1_800
_FEWEST_PROBES, _MOST_PROBES = 2, 10
_PILOT_SECONDS = 0.02
_LONGEST_PILOT_SECONDS = 0.5
_GROWTH = 3
_ALL_PROBES_SECONDS = 1.0


def estimate_seconds(
    study: Study, workers: int | None = None, task: Supervisor | None = None
) -> float:
    """The time that the missing runs need on this machine, with its cores to themselves."""
    runner, missing = Runner(workers, task=task), study.total - study.done
    if missing <= 0:
        return 0.0
    cases, settings = study.design.cases, study.settings
    # Runs may differ a thousandfold, so each is probed as often as it is likely to matter.
    guesses = rough_run_seconds(settings, cases)
    if "thinning" in study.design.details:
        planned = np.zeros(guesses.shape)
        for key in filterfalse(study.__contains__, study.design.keys()):
            planned[key.setting, key.case] += 1
    else:
        planned = np.full(guesses.shape, missing / guesses.size)
    loads = guesses * planned
    probes = min(_MOST_PROBES, guesses.size)
    marks = (np.random.default_rng(0).permutation(probes) + 0.5) / probes * loads.sum()
    ratios, spent = [], 0.0
    with runner.task.turn():
        for probe, place in enumerate(np.searchsorted(loads.cumsum(), marks)):
            if probe >= _FEWEST_PROBES and spent > _ALL_PROBES_SECONDS:
                break
            setting, case = settings[place // len(cases)], cases[place % len(cases)]
            seconds, cost = _one_run(setting, case, runner.task)
            ratios.append(seconds / guesses.flat[place])
            spent += cost
    return float(np.mean(ratios) * loads.sum() / min(runner.cores, missing))


def rough_run_seconds(settings: Sequence[Setting], cases: Sequence[Case]) -> Floats:
    """[setting, case], from their sizes alone."""
    return np.array([[_rough(setting, case) for case in cases] for setting in settings])


def long_study_warning(design: Design, seconds: float) -> str:
    """What to say before a study that needs so long, or nothing."""
    if seconds < LONG_STUDY_SECONDS:
        return ""
    causes = {why_slow(setting.algorithm, design.cases[0].budget) for setting in design.settings}
    return (
        f"This study will take {duration_text(seconds)} on this machine. {max(causes)}"
        "A smaller budget, or fewer seeds or settings, will shorten it; seeds can be added later."
    )


def _rough(setting: Setting, case: Case) -> float:
    return rough_seconds(case.instance, setting.algorithm, setting.params, case.budget)


def _one_run(setting: Setting, case: Case, task: Supervisor) -> tuple[float, float]:
    """The seconds that a run would take, and those that it took to find out.

    Whole runs on small budgets pass through all that is timed by the share of the budget spent,
    such as seeding and the start of local search. The first generations of a long run would not.
    """
    kind, amount = case.budget.kind, case.budget.amount
    if kind == "seconds":
        return amount, 0.0
    algorithm = algorithm_named(setting.algorithm)
    population = algorithm.resolved(setting.params, case.instance).population
    allowed = 2 * (population if algorithm.population_based else 1)
    shortest = replace(case, budget=Budget("chromosomes", allowed))
    if _rough(setting, shortest) > _LONGEST_PILOT_SECONDS:
        return _rough(setting, case), 0.0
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
