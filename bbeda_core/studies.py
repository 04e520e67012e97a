"""`compare`, `sweep` and `load_study`, which make and open studies from Python."""

import os
from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from os import PathLike
from pathlib import Path
from typing import Any

from bbeda_core.engine import Budget, Params
from bbeda_core.engine.budget import LIMITS
from bbeda_core.engine.interrupts import attach_result
from bbeda_core.engine.search import checked_seed
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.competitors import comparison_design
from bbeda_core.experiments.design import Case, Design, seeds_from
from bbeda_core.experiments.pool.tasks import Supervisor
from bbeda_core.experiments.runner import Runner
from bbeda_core.experiments.runtime_estimate import warn_caller
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.study_arguments import (
    given_axes,
    given_problems,
    given_setting,
    given_settings,
    whole_number,
)
from bbeda_core.experiments.study_pace import StudyPace
from bbeda_core.experiments.study_result import StudyResult
from bbeda_core.plugins import AlgorithmChoice
from bbeda_core.problems.problem import Problem
from bbeda_core.progress import progress_bar

FilePath = str | PathLike[str]
InstanceChoice = FilePath | Problem
Instances = InstanceChoice | Iterable[InstanceChoice] | Mapping[str, InstanceChoice]
SettingChoice = AlgorithmChoice | Params


def compare(
    instances: Instances,
    settings: Iterable[SettingChoice] | Mapping[str, SettingChoice],
    *,
    runs: int = 10,
    seed: int = 1,
    chromosomes: int | None = None,
    evaluations: int | None = None,
    seconds: float | None = None,
    patience: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    study: FilePath | None = None,
    progress: bool = False,
) -> StudyResult:
    """Run two or more settings on the same instances, seeds and budget, and test which is better.

    Each run is the one that `solve` makes with that seed. It ends when the first of its budgets
    runs out; without any, each instance gets the default of `solve`. A study that will take
    minutes or more warns at the start.

    Args:
        instances: A name such as "ta001", a file's path or a problem; a list of them; or a dict
            from names of your own to them.
        settings: A list, or a dict from labels of your own. Each is a text such as "ga" or
            "ac1,mode=ac2", a subclass of `Algorithm`, an object of one, or BBEDA's `Params`.
            The verdict sets the first against each of the others.
        runs: The number of seeds for each setting and instance.
        seed: The first seed. The others follow it.
        chromosomes: A run's budget in sequences that the algorithm builds. Local search is free.
        evaluations: A run's budget in costs computed, including those of local search.
        seconds: A run's budget in seconds of search.
        patience: End a run after so many generations in a row without a better sequence.
        workers: The number of cores to use; by default all. With 1, no process is started.
        scheduler: The address of a Dask cluster to run on instead.
        study: A file that keeps each run as it finishes. The same call resumes it, and one with
            more `runs` extends it.
        progress: Whether to draw a progress bar on standard error.

    Returns:
        The study, with `runs` and `summary` as DataFrames, and its `verdict`. `plot` draws it.

    Raises:
        BBEDAError: If an argument is invalid.
        BaseException: Whatever your own code raises, or KeyboardInterrupt on Ctrl-C. Its attribute
            `result` is the study with the runs that had finished.
    """
    cases = _cases(instances, chromosomes, evaluations, seconds, patience)
    design = comparison_design(given_settings(settings), cases, _seeds(seed, runs))
    return _run(design, workers, scheduler, study, progress)


def sweep(
    instances: Instances,
    setting: SettingChoice,
    values: Mapping[str, Iterable[Any]],
    *,
    runs: int = 10,
    seed: int = 1,
    chromosomes: int | None = None,
    evaluations: int | None = None,
    seconds: float | None = None,
    patience: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    study: FilePath | None = None,
    progress: bool = False,
) -> StudyResult:
    """Try every value of one parameter, or every pair of values of two, and test which is best.

    Budgets, warnings and exceptions are as for `compare`.

    Args:
        instances: A name such as "ta001", a file's path or a problem; a list of them; or a dict
            from names of your own to them.
        setting: What is varied: a text such as "ga" or "ac1,mode=ac2", a subclass of `Algorithm`,
            an object of one, or BBEDA's `Params`. Its other parameters keep their values.
        values: The values to try, by parameter, as in {"rate": [0.1, 0.5]}. Each is a list, a
            range, an array, or a text such as "0:1:0.25".
        runs: The number of seeds for each setting and instance.
        seed: The first seed. The others follow it.
        chromosomes: A run's budget in sequences that the algorithm builds. Local search is free.
        evaluations: A run's budget in costs computed, including those of local search.
        seconds: A run's budget in seconds of search.
        patience: End a run after so many generations in a row without a better sequence.
        workers: The number of cores to use; by default all. With 1, no process is started.
        scheduler: The address of a Dask cluster to run on instead.
        study: A file that keeps each run as it finishes, to resume or extend the sweep.
        progress: Whether to draw a progress bar on standard error.

    Returns:
        The study, whose `runs` and `summary` have a column for each varied parameter.
    """
    from bbeda_core.experiments.sweep import sweep_design  # It imports pandas, which is slow.

    cases = _cases(instances, chromosomes, evaluations, seconds, patience)
    start = given_setting(setting)
    axes = given_axes(values, start.params)
    design = sweep_design(axes, cases, _seeds(seed, runs), start.params, start.algorithm)
    return _run(design, workers, scheduler, study, progress)


def load_study(path: FilePath) -> StudyResult:
    """Open a study file, finished or not. It needs none of the code that made it, and runs none.

    Args:
        path: A file from `study=FILE`, from a command's `--study`, or downloaded from the app.

    Raises:
        BBEDAError: If the file is missing, damaged or no study.
    """
    return StudyResult(Study.open(_checked_path("path", path)))


def _cases(instances: Instances, *amounts: float | None) -> list[Case]:
    limits = dict(zip(LIMITS, amounts, strict=True))
    if not (problems := given_problems(instances)):
        raise BBEDAError("A study needs at least one instance, such as 'ta001'.")
    return [Case(problem, Budget.of(problem, **limits)) for problem in problems]


def _seeds(first: int, runs: int) -> tuple[int, ...]:
    return seeds_from(checked_seed(first), whole_number("runs", runs))


def _checked_path(name: str, path: object) -> Path:
    if not (isinstance(path, str | PathLike) and str(path)):
        raise BBEDAError(f"{name} must be a file's path, such as 'race.sqlite', not {path!r:.40}.")
    return Path(os.path.expanduser(path))  # noqa: PTH111


def _runner(workers: int | None, scheduler: str | None) -> Runner:
    if not isinstance(scheduler, str | None):
        raise BBEDAError(
            f"scheduler must be an address such as 'tcp://HOST:8786', not {scheduler!r:.40}. "
            "For a Dask client, give client.scheduler.address."
        )
    if scheduler and workers is not None:
        raise BBEDAError("Give workers or scheduler, not both.")
    return Runner(None if workers is None else whole_number("workers", workers), scheduler)


def _run(
    design: Design, workers: int | None, scheduler: str | None, path: object, progress: bool
) -> StudyResult:
    """Start or resume a study. Whatever ends it early carries the finished runs."""
    runner = _runner(workers, scheduler)
    file = None if path is None else _checked_path("study", path)
    study = Study.open_or_create(file, design) if file else Study(design)
    pace = StudyPace(study, None if scheduler else runner.cores)

    def report(share: float, note: str = "") -> None:
        if show:
            show(share, note)
        if warning := pace.new_warning():
            warn_caller(warning)

    runner.supervisor = Supervisor(report)
    with progress_bar(design.kind) if progress else nullcontext() as show:
        try:
            report(study.done / study.total)
            return StudyResult(runner.run(study, record=pace))
        except BaseException as raised:
            # Raised later, since the bar would assign to it, which a frozen exception refuses.
            error = raised
    note = f"The study has {study.done:,} of its {study.total:,} runs."
    attach_result(error, StudyResult(study), note)
    raise error
