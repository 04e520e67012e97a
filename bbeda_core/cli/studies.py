"""What the commands that make many runs share."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from typing import Any

from bbeda_core.cli.options import budget_from, instance_from
from bbeda_core.cli.output import say
from bbeda_core.experiments.design import Case, Design, seeds_from
from bbeda_core.experiments.pool.tasks import Supervisor
from bbeda_core.experiments.runner import Drive, Runner
from bbeda_core.experiments.runtime_estimate import (
    LONG_STUDY_SECONDS,
    estimate_seconds,
    long_study_warning,
    rough_run_seconds,
)
from bbeda_core.experiments.study import Study
from bbeda_core.problems.description import machines_used
from bbeda_core.progress import duration_text, progress_bar


def add_study_options(parser: ArgumentParser, runs: int | None = 10) -> None:
    default = f" (default {runs})" if runs else ""
    parser.add_argument(
        "--runs", type=int, default=runs, metavar="N", help=f"per setting and instance{default}"
    )
    parser.add_argument(
        "--seed", type=int, default=1, metavar="S", help="seeds are S, S+1, ... (default 1)"
    )
    parser.add_argument(
        "--study",
        metavar="FILE",
        help="keep each run in this file; the same command resumes it, "
        "and extends it with more runs",
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help="cores to use (default: all)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="or run on this Dask cluster")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def seeds_of(arguments: Namespace) -> tuple[int, ...]:
    return seeds_from(arguments.seed, arguments.runs)


def cases_of(names: Iterable[str], arguments: Namespace) -> list[Case]:
    budget = budget_from(arguments)
    cases = [Case.of(instance_from(name, arguments), budget) for name in names]
    say(*(f"{case.name}: {notice}" for case in cases for notice in case.instance.notices))
    return cases


def carry_out(design: Design, arguments: Namespace, drive: Drive = Runner.run) -> Study:
    """Start or resume the study, with its estimate and progress on standard error."""
    runner = Runner(arguments.workers, arguments.scheduler)
    study = Study.at(arguments.study, design) if arguments.study else Study(design)
    say(*_machines(design), *(said := study.remarks))
    if study.done:
        say(f"{arguments.study} holds {study.done:,} of the {study.total:,} runs.")
    if study.complete:
        return study
    try:
        _announce(study, runner)
        with progress_bar(design.kind, only_on_terminal=True) as show:
            runner.task = Supervisor(show)
            drive(runner, study)
    except KeyboardInterrupt:
        kept = "The same command resumes it." if study.file else "--study FILE would keep them."
        say(f"Stopped after {study.done:,} of {study.total:,} runs. {kept}")
        raise
    finally:
        say(*(remark for remark in study.remarks if remark not in said))
    return study


def _machines(design: Design) -> list[str]:
    shops: dict[str, list[str]] = {}
    for name, instance in {case.name: case.instance for case in design.cases}.items():
        shops.setdefault(machines_used(instance), []).append(name)
    return [f"Machines of {', '.join(alike)}: {used}" for used, alike in shops.items() if used]


def _announce(study: Study, runner: Runner) -> None:
    design, missing = study.design, study.total - study.done
    if runner.scheduler:
        seconds = missing * rough_run_seconds(study.settings, design.cases).mean()
        work = f", where they need {duration_text(seconds)} of one core in all"
        long = seconds >= LONG_STUDY_SECONDS
        say(f"{missing:,} runs to make, on the cluster{work if long else ''}.")
        return
    seconds = estimate_seconds(study, runner.cores)
    say(f"{missing:,} runs to make, {duration_text(seconds)}.")
    if warning := long_study_warning(design, seconds):
        say(warning + ("" if study.file else " With --study FILE, Ctrl-C keeps the runs so far."))


def run_objects(study: Study) -> list[dict[str, Any]]:
    """The finished runs for `--json`, with jobs counted from 1."""
    return [
        {
            "setting": study.settings[run.key.setting].label,
            "instance": study.design.cases[run.key.case].name,
            "seed": run.key.seed,
            "cost": run.cost,
            "makespan": run.makespan,
            "sequence": (run.sequence + 1).tolist(),
            "chromosomes": run.chromosomes,
            "evaluations": run.evaluations,
            "seconds": run.seconds,
        }
        for run in study.runs()
    ]
