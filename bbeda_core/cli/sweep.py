"""`bbeda sweep`: a grid of values of one or two parameters."""

from argparse import ArgumentParser, Namespace

from bbeda_core.cli.options import params_from
from bbeda_core.cli.studies import add_varying_options, axes_of, cases_of, run_study, seeds_of
from bbeda_core.cli.study_output import print_scores, scores_json
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.axis import SWEEP_POINTS
from bbeda_core.experiments.sweep import INVALID, Sweep, sweep_design


def add_arguments(parser: ArgumentParser) -> None:
    add_varying_options(parser, "a parameter to sweep; give one or two", runs=10)


def run(arguments: Namespace) -> int:
    if not arguments.vary:
        raise BBEDAError("Say what to sweep, such as --vary block_size=2:6.")
    start = params_from(arguments)
    axes = axes_of(arguments.vary, SWEEP_POINTS, start)
    cases, seeds = cases_of(arguments), seeds_of(arguments)
    design = sweep_design(axes, cases, seeds, start, arguments.algorithm)
    study = run_study(design, arguments)
    sweep = Sweep(study)
    table, findings = sweep.scores.table(study, axes), sweep.findings()
    if refused := int((sweep.grid == INVALID).sum()):
        findings.append(
            f"Settings left out, because their values contradict each other: {refused}."
        )
    if arguments.json:
        print(scores_json(study, axes, sweep.scores, findings=findings))
        return 0
    print_scores(study, sweep.scores, table.drop(columns="setting"))
    print(f"\nBest: {table['setting'].iloc[0]}", *findings, sep="\n")
    return 0
