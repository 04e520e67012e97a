"""Estimates how long runs will take, and warns before long ones.

A guess comes from a run's size alone, and compiles and runs nothing. Its rates are those of one
core of a current computer: it tells minutes from hours, and no more. For a study, short pilot runs
calibrate the guesses to this machine. A user's own cost is timed by a run's first calls of it.
"""

import inspect
import warnings
from collections.abc import Callable, Iterable
from itertools import filterfalse
from traceback import walk_stack
from typing import TYPE_CHECKING

import numpy as np

from bbeda_core.engine import Budget, Params, Search, algorithm_of
from bbeda_core.engine.ask_tell import AskAndTell
from bbeda_core.experiments.design import Case, Design, Setting
from bbeda_core.experiments.pool.pool import Pool
from bbeda_core.experiments.pool.tasks import Supervisor
from bbeda_core.jit import Floats
from bbeda_core.problems.evaluator import evaluator_for
from bbeda_core.problems.problem import Problem
from bbeda_core.progress import duration_text

if TYPE_CHECKING:  # `solve` imports this module, and needs no study files.
    from bbeda_core.experiments.study import Study

LONG_RUN_SECONDS, LONG_STUDY_SECONDS = 180, 1_800
_FEWEST_SAMPLES, _MOST_SAMPLES = 2, 10  # pairs of a setting and a case that get pilot runs
_SAMPLING_SECONDS = 1.0  # after which no further pair gets any
_SHORTEST_PILOT_SECONDS, _LONGEST_PILOT_SECONDS = 0.02, 0.5
_SLOW_PILOT_SECONDS = 1.0  # after which one on a user's cost is cut short
_PILOT_GROWTH = 3  # from one pilot's budget to the next
_NANOSECONDS_TO_ASK_AND_TELL = 100_000  # of Python, in each generation


def long_run_warning(problem: Problem, algorithm: str, params: Params, budget: Budget) -> str:
    """Return the warning for a run that will take minutes or more, and otherwise ""."""
    setting = Setting(algorithm, params, algorithm)
    return _warning("its size", guess_seconds(setting, Case(problem, budget)), setting, budget)


def warn_if_long(search: Search) -> None:
    """Make a new search call `warnings.warn` if it will take minutes or more.

    That is judged at once by its size, or else by the time of its first calls of a user's cost.
    """
    params = _setting_of(search).params
    if warning := long_run_warning(search.instance, search.name, params, search.budget):
        warn_caller(warning)
    else:
        warn_of_slow_calls(search, warn_caller)


def warn_of_slow_calls(search: Search, warn: Callable[[str], object]) -> None:
    """Have a new search call `warn` if its first calls of a user's cost show it to be long."""

    def judge(seconds: float) -> None:
        if text := _warning("its first evaluations", seconds, _setting_of(search), search.budget):
            warn(text)

    when_timed(search, judge)


def when_timed(search: Search, judge: Callable[[float], None]) -> None:
    """Have a search on a user's cost pass `judge` its likely seconds, after its first calls."""
    if meter := search.evaluator.meter:
        meter.on_timed = lambda seconds_per_call: judge(guess_by_calls(search, seconds_per_call))


def guess_by_calls(search: Search, seconds_per_call: float) -> float:
    """Guess the time of a whole run from that of one call of the user's cost."""
    setting, budget = _setting_of(search), search.budget
    calls, _ = _per_chromosome(search.instance, setting)
    return _whole_run(setting, budget, calls, calls * seconds_per_call)


def _setting_of(search: Search) -> Setting:
    return Setting(search.name, search.result().params, search.name)


def _warning(judged_by: str, seconds: float, setting: Setting, budget: Budget) -> str:
    if "seconds" in budget.amounts or seconds < LONG_RUN_SECONDS:
        return ""
    return (
        f"Judged by {judged_by}, this run may take {duration_text(seconds)}. "
        f"{_why_slow([setting], budget)}A budget in seconds limits the time, and a stopped run "
        "keeps its best so far."
    )


def warn_caller(text: str) -> None:
    """Warn, in the name of the nearest caller outside this package."""
    names = (str(f.f_globals.get("__name__")) for f, _ in walk_stack(inspect.currentframe()))
    levels = (n for n, name in enumerate(names, 1) if not name.startswith("bbeda_core."))
    warnings.warn(text, stacklevel=next(levels, 1))


def long_study_warning(design: Design, seconds: float) -> str:
    """Return the warning for a study whose estimate is long, and otherwise ""."""
    if seconds < LONG_STUDY_SECONDS:
        return ""
    return (
        f"This study will take {duration_text(seconds)} on this machine. "
        f"{_why_slow(design.settings, design.cases[0].budget)}A smaller budget, or fewer seeds or "
        "settings, will shorten it; seeds can be added later."
    )


def _why_slow(settings: Iterable[Setting], budget: Budget) -> str:
    for kind in map(algorithm_of, settings):
        if (
            "evaluations" not in budget.amounts
            and budget.kind == "chromosomes"
            and kind.insertion_passes >= 1
        ):
            return f"Each chromosome of {kind.label.lower()} is a whole local search. "
    return ""


def guess_seconds(setting: Setting, case: Case) -> float:
    """Guess the time of one run from its size."""
    evaluations, nanoseconds = _per_chromosome(case.instance, setting)
    return _whole_run(setting, case.budget, evaluations, nanoseconds * 1e-9)


def _whole_run(setting: Setting, budget: Budget, evaluations: float, seconds: float) -> float:
    """Return the seconds until the first limit, from what one chromosome takes.

    Patience may end a run sooner, but nobody can tell when.
    """
    paid = min(budget.left("chromosomes", 0), budget.left("evaluations", 0) / evaluations)
    chromosomes = min(paid, algorithm_of(setting).most_chromosomes)
    return min(chromosomes * seconds, budget.left("seconds", 0))


def guess_table(study: "Study") -> Floats:
    """Return `guess_seconds` for a study, indexed by [setting, case]."""
    return np.array([[guess_seconds(s, c) for c in study.design.cases] for s in study.settings])


def _per_chromosome(problem: Problem, setting: Setting) -> tuple[float, float]:
    """Guess the evaluations and the nanoseconds of one chromosome, with all its local search."""
    kind, jobs, machines = algorithm_of(setting), problem.jobs, len(problem.machine_names)
    params = kind.resolved(setting.params, problem)
    local_search = params.local_search if kind.shares("local_search") else "none"

    moves = kind.insertion_passes * jobs**2
    if local_search != "none":
        segment = jobs * (params.segment_min + params.segment_max) / 2
        moves += segment**2 * (1 - params.local_search_start)
    if kind.shares("descent_rate"):
        moves += params.descent_rate * 3 * jobs**2
    evaluator, options = evaluator_for(problem), problem.options
    work, per_work = evaluator.work, 1.5
    has_heads_and_tails = options.get("objective") == "makespan" and not options["no_wait"]
    if problem.plain:
        per_work = 0.2 if kind.population_based else 3  # A population's moves use SIMD.
    elif local_search == "mehbsa" and has_heads_and_tails:
        work, per_work = machines, 0.8  # They give a move's cost without a full scan.
    per_move = 4 + per_work * work

    # The improvers of `tuned`. In a shop, they make fewer moves where these are dearer.
    improves = kind.shares("effort") and (params.rebuild_jobs or params.seeding == "beam")
    improver_moves = params.effort * jobs / params.population if improves else 0.0
    per_improver_move = 4 + 0.3 * machines if machines else per_move

    sampling = 2_000 + 100 * jobs + 0.1 * jobs**2 + 0.5 * problem.operations
    if issubclass(kind, AskAndTell):
        sampling += _NANOSECONDS_TO_ASK_AND_TELL / kind.step_size(params)
    if evaluator.meter:  # The chromosome's own call is not cheap.
        sampling += per_work * evaluator.work
    nanoseconds = sampling + moves * per_move + improver_moves * per_improver_move
    return 1 + moves + improver_moves, nanoseconds


def estimate_seconds(
    study: "Study", workers: int | None = None, supervisor: Supervisor | None = None
) -> float:
    """Estimate the time of the missing runs on this machine, if its cores are otherwise idle."""
    supervisor, missing = supervisor or Supervisor(), study.total - study.done
    if missing <= 0:
        return 0.0
    cases, guesses = study.design.cases, guess_table(study)
    if "thinning" in study.design.details:
        runs = np.zeros(guesses.shape)
        for key in filterfalse(study.__contains__, study.design.keys()):
            runs[key.setting, key.case] += 1
    else:
        runs = np.full(guesses.shape, missing / guesses.size)
    # Runs may differ a thousandfold, so each pair is sampled in proportion to its total time.
    totals, samples = guesses * runs, min(_MOST_SAMPLES, guesses.size)
    marks = (np.random.default_rng(0).permutation(samples) + 0.5) / samples * totals.sum()
    ratios: list[float] = []
    spent = 0.0
    with supervisor.cpu_slot():
        for place in np.searchsorted(totals.cumsum(), marks):
            if len(ratios) >= _FEWEST_SAMPLES and spent > _SAMPLING_SECONDS:
                break
            setting, case = study.settings[place // len(cases)], cases[place % len(cases)]
            seconds, pilot_seconds = _time_by_pilots(setting, case, supervisor)
            ratios.append(seconds / guesses.flat[place])
            spent += pilot_seconds
    return float(np.mean(ratios) * totals.sum() / min(Pool(workers).cores, missing))


def _time_by_pilots(setting: Setting, case: Case, supervisor: Supervisor) -> tuple[float, float]:
    """Return the seconds of one run, extrapolated from pilot runs, and those that the pilots took.

    Pilots are whole runs on small budgets, since phases such as seeding and local search begin at
    a share of the budget. The first generations of a long run would miss them.
    """
    budget, kind = case.budget, algorithm_of(setting)
    params = kind.resolved(setting.params, case.instance)
    population = kind.step_size(params) if kind.definition else params.population
    # Always in chromosomes: with few evaluations, local search would hardly get going.
    allowed = 2 * (population if kind.population_based else 1)
    shortest = guess_seconds(setting, Case(case.instance, Budget("chromosomes", allowed)))
    if budget.amounts.keys() == {"seconds"} or shortest > _LONGEST_PILOT_SECONDS:
        return guess_seconds(setting, case), 0.0
    counted = {name: n for name, n in budget.amounts.items() if name != "seconds"}
    quick = case.instance.storable  # One call of a user's cost may take any time.
    shares: list[float] = []  # of the tightest counted limit
    seconds: list[float] = []
    while len(shares) < 2 or seconds[-1] < _SHORTEST_PILOT_SECONDS or shares[-1] <= shares[-2]:
        limits = {"chromosomes": allowed, "seconds": None if quick else _SLOW_PILOT_SECONDS}
        search = setting.new_search(Case(case.instance, Budget.of(case.instance, **limits)), 0)
        supervisor.on_cancel(search.stop)
        search.run(after_step=supervisor.checkpoint)
        shares.append(max(getattr(search, name) / amount for name, amount in counted.items()))
        seconds.append(search.seconds)
        if search.history.stop_reason == "seconds":
            per_call = search.seconds / search.evaluations
            whole = guess_by_calls(setting.new_search(case, 0), per_call)
            break
        if shares[-1] >= 1 or search.chromosomes < allowed:  # It is the whole run.
            whole = search.seconds / max(1, shares[-1])
            break
        allowed *= _PILOT_GROWTH
    else:
        # The slope leaves out what a run costs once. Its floor is for a pilot that was held up.
        slope = (seconds[-1] - seconds[-2]) / (shares[-1] - shares[-2])
        slope = max(slope, seconds[-1] / shares[-1] / _PILOT_GROWTH)
        whole = seconds[-1] + slope * (1 - shares[-1])
    return min(whole, budget.left("seconds", 0)), sum(seconds)
