"""`bbeda compare`: settings and baselines on an equal budget."""

from argparse import ArgumentParser, Namespace
from math import isfinite

from bbeda_core.cli.options import add_budget_options, add_instance_options
from bbeda_core.cli.output import say
from bbeda_core.cli.studies import add_study_options, cases_of, run_study, seeds_of
from bbeda_core.cli.study_output import add_output_options, check_output_options, report_tables
from bbeda_core.engine import ALGORITHMS, BUDGET_KINDS, PRESETS
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments import competitors
from bbeda_core.experiments.findings import Findings
from bbeda_core.figures.comparison import comparison_charts
from bbeda_core.plugin_files import algorithm_names

_DEFAULT_SETTINGS = ["paper", "eda", "ga", "neh"]


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("instances", nargs="+", metavar="NAME_OR_FILE")
    add_instance_options(parser)
    parser.add_argument(
        "--settings",
        nargs="+",
        action="extend",
        metavar="SETTING",
        help="two or more; the first is set against each of the others. "
        f"Each is an algorithm ({', '.join(ALGORITHMS)}), a preset "
        f"({', '.join(PRESETS)}) and key=value changes, all optional, joined by commas: "
        f"ac1,block_size=4 (default: those of --plugin, and {' '.join(_DEFAULT_SETTINGS)})",
    )
    add_budget_options(parser)
    parser.add_argument(
        "--scaled", action="store_true", help="multiply the budget by jobs * machines"
    )
    parser.add_argument(
        "--target",
        type=float,
        metavar="GAP",
        help="count the runs that end within this gap, in percent (default: the median)",
    )
    add_study_options(parser)
    add_output_options(parser)


def run(arguments: Namespace) -> int:
    texts = arguments.settings or [*algorithm_names(), *_DEFAULT_SETTINGS]
    settings = [competitors.parse_setting(text) for text in texts]
    cases, target = cases_of(arguments), arguments.target
    if arguments.scaled:
        if all(getattr(arguments, kind) is None for kind in BUDGET_KINDS):
            raise BBEDAError("--scaled needs --chromosomes, --evaluations or --seconds.")
        cases = competitors.cases_for(
            [case.instance for case in cases], cases[0].budget, scaled=True
        )
    if target is not None and not (isfinite(target) and target >= 0):
        raise BBEDAError(f"--target must be a gap of 0 percent or more, not {target}.")
    design = competitors.comparison_design(settings, cases, seeds_of(arguments))
    check_output_options(arguments)
    say(competitors.effort_warning(design))
    study = run_study(design, arguments)
    findings = Findings(study)
    target = findings.default_target if target is None else target
    answers = list(findings.answers().values())
    report_tables(
        arguments,
        study,
        findings.tables(target),
        comparison_charts(findings, target, findings.budget_kind) if arguments.export else {},
        answers=answers
        if arguments.json
        else ("\n\n" if arguments.markdown else "\n").join(answers),
        caveat=findings.caveat,
        verdict=findings.comparison.verdict,
    )
    return 0
