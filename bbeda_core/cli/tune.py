"""`bbeda tune`: a search for better parameters."""

from argparse import ArgumentParser, Namespace
from typing import Any

from bbeda_core.cli.options import params_from
from bbeda_core.cli.studies import add_varying_options, axes_of, cases_of, run_study, seeds_of
from bbeda_core.cli.study_output import print_scores, scores_json
from bbeda_core.engine.parameters import PARAMETERS
from bbeda_core.engine.registry import ALGORITHMS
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
    start, algorithm = params_from(arguments), arguments.algorithm
    axes = axes_of(arguments.vary or tuning.default_names(algorithm), TUNING_POINTS, start)
    cases, seeds = cases_of(arguments), seeds_of(arguments)
    design = tuning.tuning_design(
        axes, cases, seeds, start, algorithm, arguments.trials, arguments.retests
    )
    study = run_study(design, arguments, tuning.tune)
    found = Tuning(study)
    table, importance = found.scores.table(study, axes), found.importance()
    options = _winner_options(found, arguments)
    if arguments.json:
        winner = _winner_json(found, options)
        print(scores_json(study, axes, found.scores, importance=importance, **winner))
        return 0
    listed = (table.reset_index().index < _LISTED) | (table.index == 0)
    print_scores(study, found.scores, table[listed])
    if len(table) > _LISTED + 1:
        print(f"These are the best {_LISTED} and the start; --json lists all {len(table)} trials.")
    if importance:
        shares = ", ".join(f"{name} {share:.0%}" for name, share in importance.items())
        print(f"\nShare of the variance among trials: {shares}")
    print(f"\nWinner: {options}", *filter(None, [found.verdict(), found.caveat()]), sep="\n")
    return 0


def _winner_options(found: Tuning, arguments: Namespace) -> str:
    """Return the options that give the winning setting in `bbeda solve`."""
    preset = ALGORITHMS[arguments.algorithm].preset(arguments.preset)
    changes = found.settings[found.winner].params.differences(preset)
    words = [f"--algorithm {arguments.algorithm}"] if arguments.algorithm != "bbeda" else []
    words.append(f"--preset {arguments.preset}")
    words += [f"--set {name}={PARAMETERS[name].format(value)}" for name, value in changes.items()]
    return " ".join(words)


def _winner_json(found: Tuning, options: str) -> dict[str, Any]:
    retest = found.retest()
    return {
        "winner": {"setting": found.settings[found.winner].label, "options": options},
        "retest": retest
        and {
            "start": retest.means[START].mean,
            "winner": retest.means[WINNER].mean,
            "runs": retest.runs,
            "p": retest.pair(START, WINNER).p,
            "beyond_noise": retest.beats(WINNER, START),
        },
        "findings": list(filter(None, [found.verdict(), found.caveat()])),
    }
