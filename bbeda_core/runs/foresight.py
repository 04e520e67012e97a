"""Guesses from its size how long a run will take, without compiling or running anything.

The rates are those of one core of a current computer. They tell minutes from hours, and no more.
"""

from bbeda_core.kernels.scans import evaluator_for
from bbeda_core.problem.instance import Instance
from bbeda_core.problem.problem import Problem
from bbeda_core.runs.duration import duration_text
from bbeda_core.search.algorithms import algorithm_named
from bbeda_core.search.budget import Budget
from bbeda_core.search.params import Params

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
