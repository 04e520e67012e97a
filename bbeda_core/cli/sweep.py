"""`bbeda sweep`: a grid of values of one or two parameters."""

from argparse import ArgumentParser, Namespace

from bbeda_core.cli.studies import add_varying_options, design_inputs, run_study
from bbeda_core.cli.study_output import print_scores, scores_json
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.axis import SWEEP_POINTS
from bbeda_core.experiments.sweep import Sweep, sweep_design


def add_arguments(parser: ArgumentParser) -> None:
    add_varying_options(parser, "a parameter to sweep; give one or two", runs=10)


def run(arguments: Namespace) -> int:
    if not arguments.vary:
        raise BBEDAError("Say what to sweep, such as --vary block_size=2:6.")
    design = sweep_design(*design_inputs(arguments, arguments.vary, SWEEP_POINTS))
    sweep = Sweep(run_study(design, arguments))
    findings = list(filter(None, [*sweep.findings(), sweep.left_out]))
    if arguments.json:
        print(scores_json(sweep, findings=findings))
        return 0
    table = sweep.scores.table(sweep.study, sweep.axes)
    print_scores(sweep, table.drop(columns="setting"))
    lowest = table["setting"].iloc[0]
    if sweep.winner is None:
        print("", *findings, f"Lowest mean, which may be luck: {lowest}", sep="\n")
    else:
        print(f"\nBest: {sweep.study.settings[sweep.winner].label}", *findings, sep="\n")
    return 0
