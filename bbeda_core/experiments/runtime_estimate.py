"""Guesses from its size how long a run will take, without compiling or running anything.

The rates are those of one core of a current computer. They tell minutes from hours, and no more.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import filterfalse

import numpy as np

from bbeda_core.engine.budget import Budget
from bbeda_core.engine.parameters import Params
from bbeda_core.engine.registry import algorithm_named
from bbeda_core.experiments.design import Case, Design, Setting
from bbeda_core.experiments.pool.tasks import Supervisor
from bbeda_core.experiments.record import new_search
from bbeda_core.experiments.runner import Runner
from bbeda_core.experiments.study import Study
from bbeda_core.jit import Floats
from bbeda_core.problems.evaluator import evaluator_for
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.problem import Problem
from bbeda_core.progress import duration_text

LONG_RUN_SECONDS = 180


def long_run_warning(problem: Problem, algorithm: str, params: Params, budget: Budget) -> str:
    """What to say before a run that will take minutes or more, or nothing."""
    if budget.kind == "seconds":
        return ""
    if (seconds := rough_seconds(problem, algorithm, params, budget)) < LONG_RUN_SECONDS:
        return ""
    return (
        f"Judged by its size, this run may take {duration_text(seconds)}. "
        f"{why_slow(algorithm, budget)}A budget in seconds sets the time, and stopping a run "
        "keeps its best so far."
    )


def why_slow(algorithm: str, budget: Budget) -> str:
    hidden = algorithm == "ig" and budget.kind == "chromosomes"
    return "Each chromosome of iterated greedy is a whole local search. " if hidden else ""


def rough_seconds(problem: Problem, algorithm: str, params: Params, budget: Budget) -> float:
    if budget.kind == "seconds":
        return budget.amount
    evaluations, nanoseconds = _per_chromosome(problem, algorithm, params)
    chromosomes = budget.amount / (1 if budget.kind == "chromosomes" else evaluations)
    return (min(chromosomes, 1) if algorithm == "neh" else chromosomes) * nanoseconds * 1e-9


def _per_chromosome(problem: Problem, algorithm: str, params: Params) -> tuple[float, float]:
    """The evaluations and the nanoseconds, with those of all searching around it."""
    jobs, kind, work = problem.jobs, algorithm_named(algorithm), evaluator_for(problem).work
    params = kind.resolved(params, problem)
    per_work = 1.5
    if isinstance(problem, Instance) and problem.plain:
        per_work = 0.2 if kind.population_based else 3  # A population's scans run in lanes.
    elif _joins_heads_and_tails(problem, algorithm, params):
        work, per_work = problem.operations // jobs, 0.8
    neighbour = improvement = 4 + per_work * work
    tried, improved = _neighbours(jobs, algorithm, params), 0.0
    if "effort" in kind.parameters and (params.rebuild_jobs or params.seeding == "beam"):
        improved = params.effort * jobs / params.population
        if isinstance(problem, Instance):  # Where evaluations are dearer, improvers make fewer.
            improvement = 4 + 0.3 * problem.machines
    sampling = 2_000 + 100 * jobs + 0.1 * jobs**2 + 0.5 * problem.operations
    return 1 + tried + improved, sampling + tried * neighbour + improved * improvement


def _joins_heads_and_tails(problem: Problem, algorithm: str, params: Params) -> bool:
    walks = "local_search" in algorithm_named(algorithm).parameters
    if not (walks and isinstance(problem, Instance)) or problem.no_wait:
        return False
    return params.local_search == "mehbsa" and problem.objective == "makespan"


def _neighbours(jobs: int, algorithm: str, params: Params) -> float:
    if algorithm in ("neh", "ig"):
        return jobs**2 * (0.5 if algorithm == "neh" else 3)
    read, tried = algorithm_named(algorithm).parameters, 0.0
    if "local_search" in read and params.local_search != "none":
        segment = jobs * (params.segment_min + params.segment_max) / 2
        tried += segment**2 * (1 - params.local_search_start)
    if "descent_rate" in read:
        tried += params.descent_rate * 3 * jobs**2
    return tried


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
