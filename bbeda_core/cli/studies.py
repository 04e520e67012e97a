"""The options of the commands that run a study, and how they run it."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable

from bbeda_core.cli import options
from bbeda_core.cli.output import say
from bbeda_core.engine import Params
from bbeda_core.experiments.axis import Axis
from bbeda_core.experiments.design import Case, Design, seeds_from
from bbeda_core.experiments.pool.tasks import Supervisor
from bbeda_core.experiments.runner import Procedure, Runner
from bbeda_core.experiments.runtime_estimate import (
    LONG_STUDY_SECONDS,
    estimate_seconds,
    guess_table,
    long_study_warning,
)
from bbeda_core.experiments.study import Study
from bbeda_core.problems.description import machine_list
from bbeda_core.progress import duration_text, progress_bar


def add_study_options(parser: ArgumentParser, runs: int | None = 10) -> None:
    options.add_seed_options(parser, runs, "runs per setting and instance")
    parser.add_argument(
        "--study",
        metavar="FILE",
        help="keep each run in this file; repeat the command to resume it, or to add runs",
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help="cores to use (default: all)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="or run on this Dask cluster")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def seeds_of(arguments: Namespace) -> tuple[int, ...]:
    return seeds_from(arguments.seed, arguments.runs)


def cases_of(arguments: Namespace) -> list[Case]:
    """Load the instances with their budget, and print the reader's notices."""
    problems = (options.instance_from(name, arguments) for name in arguments.instances)
    cases = [Case(problem, options.budget_from(arguments, problem)) for problem in problems]
    say(*(f"{case.name}: {notice}" for case in cases for notice in case.instance.notices))
    return cases


def run_study(design: Design, arguments: Namespace, procedure: Procedure = Runner.run) -> Study:
    """Start or resume the study, with its estimate and progress on standard error."""
    runner = Runner(arguments.workers, arguments.scheduler)
    study = Study.open_or_create(arguments.study, design) if arguments.study else Study(design)
    say(*_machine_notices(design), *(said := study.notices))
    if study.done:
        say(f"{arguments.study} holds {study.done:,} of the {study.total:,} runs.")
    if study.complete:
        return study
    try:
        _print_estimate(study, runner)
        with progress_bar(design.kind, only_on_terminal=True) as show:
            runner.supervisor = Supervisor(show)
            procedure(runner, study)
    except KeyboardInterrupt:
        kept = "The same command resumes it." if study.file else "Use --study FILE to keep them."
        say(f"Stopped after {study.done:,} of {study.total:,} runs. {kept}")
        raise
    finally:
        say(*(notice for notice in study.notices if notice not in said))
    return study


def _machine_notices(design: Design) -> list[str]:
    """Return a line for each set of machines, so that a misread column is noticed."""
    shops: dict[str, list[str]] = {}
    for name, instance in {case.name: case.instance for case in design.cases}.items():
        shops.setdefault(machine_list(instance.machine_names), []).append(name)
    return [f"Machines of {', '.join(alike)}: {used}" for used, alike in shops.items() if used]


def _print_estimate(study: Study, runner: Runner) -> None:
    missing = study.total - study.done
    if runner.scheduler:
        seconds = missing * guess_table(study).mean()
        work = f", where they need {duration_text(seconds)} of CPU time in all"
        long = seconds >= LONG_STUDY_SECONDS
        say(f"{missing:,} runs to make, on the cluster{work if long else ''}.")
        return
    seconds = estimate_seconds(study, runner.cores)
    say(f"{missing:,} runs to make, {duration_text(seconds)}.")
    if warning := long_study_warning(study.design, seconds):
        say(warning + ("" if study.file else " With --study FILE, Ctrl-C keeps the runs so far."))


def add_varying_options(parser: ArgumentParser, vary_help: str, runs: int) -> None:
    """Add the options of `sweep` and `tune`, with `runs` as the default of `--runs`."""
    parser.add_argument("instances", nargs="+", metavar="NAME_OR_FILE")
    options.add_instance_options(parser)
    parser.add_argument(
        "--vary",
        action="append",
        default=[],
        metavar="KEY[=VALUES]",
        help=f"{vary_help}. VALUES is a list such as 2,3,5 or ac1,ac2, or a range LOW:HIGH[:STEP]; "
        "by default the usual range. The key w_dep sets both ends of W_dep",
    )
    options.add_setting_options(parser)
    options.add_budget_options(parser)
    add_study_options(parser, runs)


def design_inputs(
    arguments: Namespace, varied: Iterable[str], points: int
) -> tuple[list[Axis], list[Case], tuple[int, ...], Params, str]:
    """Return the first arguments of `sweep_design` and `tuning_design`, to vary `KEY[=VALUES]`."""
    start, parts = options.params_from(arguments), (text.partition("=") for text in varied)
    axes = [Axis.read(k.strip().replace("-", "_"), v, points, start) for k, _, v in parts]
    return axes, cases_of(arguments), seeds_of(arguments), start, arguments.algorithm
