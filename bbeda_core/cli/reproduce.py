"""`bbeda reproduce`: the paper's tables and figures, measured again."""

from argparse import ArgumentParser, Namespace

from bbeda_core.cli.studies import add_study_options, run_study
from bbeda_core.cli.study_output import add_output_options, check_output_options, report_tables
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.design import seeds_from
from bbeda_core.experiments.paper.experiments import (
    FULL_RUNS,
    ITEMS,
    QUICK_RUNS,
    PaperExperiment,
    PaperItem,
    experiment_of,
    item_named,
)
from bbeda_core.experiments.paper.reproduction import Reproduction, equal_effort
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.study_file import StudyFile
from bbeda_core.figures.reproduction import reproduction_chart
from bbeda_core.problems.catalog import entries


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = " ".join(f"{item.title}." for item in ITEMS.values())
    parser.add_argument(
        "tables",
        nargs="+",
        metavar="TABLE",
        help="a table, 1 to 9, or a figure, 11 to 14; several if they share their runs: "
        "1 2, or 4 5, or 6 7 11 12, or 8 9 13 14",
    )
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--quick", action="store_true", help=f"{QUICK_RUNS} runs (the default)")
    mode.add_argument("--full", action="store_true", help=f"{FULL_RUNS} runs, as in the paper")
    parser.add_argument("--max-jobs", type=int, metavar="N", help="leave out larger instances")
    parser.add_argument(
        "--only",
        metavar="A,B",
        help="measure just these columns, such as BBEDA,JEDA (default: all, or the study file's)",
    )
    add_study_options(parser, runs=None)
    add_output_options(parser)


def run(arguments: Namespace) -> int:
    items = list({item.number: item for item in map(item_named, arguments.tables)}.values())
    _check(items, arguments.max_jobs)
    design = _experiment(items[0].experiment, arguments).design(
        seeds_from(arguments.seed, _runs(arguments)), arguments.max_jobs
    )
    check_output_options(arguments)
    study = run_study(design, arguments)
    reproductions = [Reproduction(item, study) for item in items]
    tables = [reproduction.table() for reproduction in reproductions]
    charts = {
        table.name: reproduction_chart(reproduction)
        for table, reproduction in zip(tables, reproductions, strict=True)
        if arguments.export
    }
    further = filter(None, (equal_effort(reproductions[0]), reproductions[0].effort()))
    report_tables(arguments, study, [*tables, *further], charts)
    return 0


def _experiment(whole: PaperExperiment, arguments: Namespace) -> PaperExperiment:
    """Return the part of the experiment that `--only` names, or that the study file began with."""
    if arguments.only is not None:
        return whole.only(arguments.only.split(","))
    if arguments.study and not StudyFile(arguments.study).blank:
        stored = Study.open(arguments.study).design
        if stored.details.get("experiment") == whole.name:
            return experiment_of(stored).as_stored(stored)
    return whole


def _runs(arguments: Namespace) -> int:
    if arguments.runs is None:
        return FULL_RUNS if arguments.full else QUICK_RUNS
    if arguments.quick or arguments.full:
        raise BBEDAError("Give one of --quick, --full and --runs.")
    return int(arguments.runs)


def _check(items: list[PaperItem], max_jobs: int | None) -> None:
    for item in items:
        if item.experiment is not items[0].experiment:
            raise BBEDAError(
                f"{items[0].name} and {item.name.lower()} need different runs. "
                "Give each a command of its own."
            )
        if item.instance and item.instance not in item.experiment.instances(max_jobs):
            jobs = entries()[item.instance].jobs
            raise BBEDAError(f"{item.name} needs {item.instance}, which has {jobs} jobs.")
