"""Options that several commands share."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable

from bbeda_core.errors import BBEDAError
from bbeda_core.search.algorithms import ALGORITHMS
from bbeda_core.search.params import PARAMETERS, PRESETS, Params
from bbeda_core.search.stop import Budget


def add_setting_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--algorithm", default="bbeda", metavar="A", help=f"{', '.join(ALGORITHMS)} (default bbeda)"
    )
    parser.add_argument(
        "--preset", default="paper", metavar="P", help=f"{', '.join(PRESETS)} (default paper)"
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help=f"change a parameter; may be repeated. Keys: {', '.join(PARAMETERS)}",
    )


def add_budget_options(parser: ArgumentParser) -> None:
    group = parser.add_mutually_exclusive_group()
    group.add_argument(
        "--chromosomes",
        type=int,
        metavar="N",
        help="budget per run (default 50 * jobs * machines, held between 2,000 and 100,000)",
    )
    group.add_argument("--evaluations", type=int, metavar="N", help="or in makespans computed")
    group.add_argument("--seconds", type=float, metavar="T", help="or in seconds of search")


def params_from(arguments: Namespace) -> Params:
    return Params.preset(arguments.preset).changed(assignments(arguments.set))


def budget_from(arguments: Namespace) -> Budget | None:
    return Budget.one_of(arguments.chromosomes, arguments.evaluations, arguments.seconds)


def assignments(texts: Iterable[str]) -> dict[str, str]:
    """Read `key=value` words. Of two for one key, the later counts."""
    values = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not equals:
            raise BBEDAError(f"Write a parameter as key=value, such as block_size=4, not {text!r}.")
        values[key.strip().replace("-", "_")] = value
    return values
