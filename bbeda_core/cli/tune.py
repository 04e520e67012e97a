"""`bbeda tune`: a search for better parameters."""

from argparse import ArgumentParser, Namespace
from typing import Any

from bbeda_core.cli.studies import add_varying_options, design_inputs, run_study
from bbeda_core.cli.study_output import print_scores, scores_json
from bbeda_core.engine import ALGORITHMS, algorithm_named
from bbeda_core.engine.params import declarations, definition_of
from bbeda_core.experiments import tuning
from bbeda_core.experiments.axis import TUNING_POINTS
from bbeda_core.experiments.tuning import START, WINNER, Tuning

_LISTED = 10


def add_arguments(parser: ArgumentParser) -> None:
    add_varying_options(parser, "a parameter to tune; may be repeated (default: the main ones)", 5)
    parser.add_argument(
        "--trials",
        type=int,
        default=tuning.TRIALS,
        metavar="N",
        help=f"settings to try, the start included (default {tuning.TRIALS})",
    )
    parser.add_argument(
        "--retests",
        type=int,
        default=tuning.RETESTS,
        metavar="N",
        help=f"new seeds on which the winner is compared with the start (default {tuning.RETESTS})",
    )


def run(arguments: Namespace) -> int:
    varied = arguments.vary or tuning.default_names(algorithm_named(arguments.algorithm))
    inputs = design_inputs(arguments, varied, TUNING_POINTS)
    design = tuning.tuning_design(*inputs, arguments.trials, arguments.retests)
    found = Tuning(run_study(design, arguments, tuning.tune))
    importance, options = found.importance(), _winner_options(found, arguments)
    findings = list(filter(None, [found.verdict(), found.caveat()]))
    if arguments.json:
        winner = {"setting": found.settings[found.winner].label, "options": options}
        outcome = {"winner": winner, "retest": _retest_object(found), "findings": findings}
        print(scores_json(found, importance=importance, **outcome))
        return 0
    table = found.scores.table(found.study, found.axes)
    print_scores(found, table[(table.reset_index().index < _LISTED) | (table.index == 0)])
    if len(table) > _LISTED + 1:
        print(f"These are the best {_LISTED} and the start; --json lists all {len(table)} trials.")
    if importance:
        shares = ", ".join(f"{name} {share:.0%}" for name, share in importance.items())
        print(f"\nShare of the variance among trials: {shares}")
    if found.confirmed:
        print(f"\nWinner: {options}", *findings, sep="\n")
    else:
        print("", *findings, f"Lowest mean, which may be luck: {options}", sep="\n")
    return 0


def _winner_options(found: Tuning, arguments: Namespace) -> str:
    """Return the options that give the winning setting in `bbeda solve`."""
    preset = ALGORITHMS[arguments.algorithm].preset(arguments.preset)
    changes = found.settings[found.winner].params.differences(preset)
    words = [f"--algorithm {arguments.algorithm}"] if arguments.algorithm != "bbeda" else []
    words += [] if definition_of(preset) else [f"--preset {arguments.preset}"]
    known = declarations(preset)
    words += [f"--set {name}={known[name].format(value)}" for name, value in changes.items()]
    return " ".join(words)


def _retest_object(found: Tuning) -> dict[str, Any] | None:
    if (retest := found.retest()) is None:
        return None
    return {
        "start": retest.means[START].mean,
        "winner": retest.means[WINNER].mean,
        "runs": retest.runs,
        "p": retest.pair(START, WINNER).p,
        "beyond_noise": retest.beats(WINNER, START),
    }
