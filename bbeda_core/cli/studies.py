"""What the commands that make many runs share."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from typing import Any

from bbeda_core.cli.options import budget_from
from bbeda_core.problem.loading import load_instance
from bbeda_core.search.progress import progress_bar
from bbeda_core.study.design import Case, Design, seeds_from
from bbeda_core.study.duration import duration_text
from bbeda_core.study.estimate import estimate_seconds
from bbeda_core.study.runner import Alone, Drive, Runner
from bbeda_core.study.study import Study


def add_study_options(parser: ArgumentParser, runs: int | None = 10) -> None:
    default = f" (default {runs})" if runs else ""
    parser.add_argument(
        "--runs", type=int, default=runs, metavar="N", help=f"per setting and instance{default}"
    )
    parser.add_argument(
        "--seed", type=int, default=1, metavar="S", help="seeds are S, S+1, ... (default 1)"
    )
    parser.add_argument(
        "--study", metavar="FILE", help="keep each run in this file; the same command resumes it"
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help="threads (default: all cores)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="or run on this Dask cluster")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def seeds_of(arguments: Namespace) -> tuple[int, ...]:
    return seeds_from(arguments.seed, arguments.runs)


def cases_of(names: Iterable[str], arguments: Namespace) -> list[Case]:
    budget = budget_from(arguments)
    cases = [Case.of(load_instance(name), budget) for name in names]
    for case in cases:
        for notice in case.instance.notices:
            _say(f"{case.name}: {notice}")
    return cases


def carry_out(design: Design, arguments: Namespace, drive: Drive = Runner.run) -> Study:
    """Start or resume the study, with its estimate and progress on standard error."""
    runner = Runner(arguments.workers, arguments.scheduler)
    study = Study.at(arguments.study, design) if arguments.study else Study(design)
    if study.done:
        _say(f"{arguments.study} holds {study.done:,} of the {study.total:,} runs.")
    if study.complete:
        return study
    try:
        where = "on the cluster"
        if not runner.scheduler:
            where = duration_text(estimate_seconds(study, runner.workers))
        _say(f"{study.total - study.done:,} runs to make, {where}.")
        with progress_bar(design.kind, only_on_terminal=True) as show:
            runner.task = Alone(show)
            drive(runner, study)
    except KeyboardInterrupt:
        kept = "The same command resumes it." if study.file else "--study FILE would keep them."
        _say(f"Stopped after {study.done:,} of {study.total:,} runs. {kept}")
        raise
    return study


def run_objects(study: Study) -> list[dict[str, Any]]:
    """The finished runs for `--json`, with jobs counted from 1."""
    return [
        {
            "setting": study.settings[run.key.setting].label,
            "instance": study.design.cases[run.key.case].name,
            "seed": run.key.seed,
            "makespan": run.makespan,
            "sequence": (run.sequence + 1).tolist(),
            "chromosomes": run.chromosomes,
            "evaluations": run.evaluations,
            "seconds": run.seconds,
        }
        for run in study.runs()
    ]


def _say(message: str) -> None:
    print(message, file=sys.stderr)
