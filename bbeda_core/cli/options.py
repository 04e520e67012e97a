"""Options that several commands share, and the check that no output overwrites an input."""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from bbeda_core.engine import ALGORITHMS, PARAMETERS, PRESETS, Budget, Params, algorithm_named
from bbeda_core.engine.budget import LIMITS
from bbeda_core.engine.parameters import parameter_named
from bbeda_core.engine.params import declarations
from bbeda_core.errors import BBEDAError
from bbeda_core.plugin_files import FILES
from bbeda_core.problems.flowshop.shop_data import OBJECTIVES
from bbeda_core.problems.problem import Problem
from bbeda_core.reading.loading import load_instance


def add_instance_options(parser: ArgumentParser) -> None:
    """Add the options that say how to read an instance. Each is a keyword of `load_instance`."""
    group = parser.add_argument_group("the instance")
    group.add_argument(
        "--objective", choices=OBJECTIVES, help="what to minimise (default: the instance's own)"
    )
    group.add_argument(
        "--no-wait", action="store_true", default=None, help="no job may wait between machines"
    )
    group.add_argument(
        "--wait", action="store_false", dest="no_wait", default=None, help="let jobs wait"
    )
    group.add_argument(
        "--column",
        action="append",
        metavar="TITLE=ROLE",
        help="set a column's role: machine, name, due, weight, release, family or ignore; "
        "may be repeated",
    )
    group.add_argument(
        "--row", action="append", metavar="NAME=ROLE", help="the same for a row; may be repeated"
    )
    group.add_argument("--changeover", metavar="TIME", help="set-up time between families")
    group.add_argument("--rows", choices=("jobs", "machines"), help="what the file's rows are")
    group.add_argument(
        "--index", type=int, metavar="K", help="which of the file's instances to use"
    )


def instance_keywords(arguments: Namespace) -> dict[str, Any]:
    """Return the keywords for `load_instance` that the options give."""
    names = "objective", "no_wait", "changeover", "rows", "index"
    keywords = {name: getattr(arguments, name) for name in names}
    if arguments.row in (["jobs"], ["machines"]):  # Scripts may abbreviate --rows.
        (keywords["rows"],) = arguments.row
    else:
        keywords["row_roles"] = _roles("--row", arguments.row)
    keywords["columns"] = _roles("--column", arguments.column)
    return {name: value for name, value in keywords.items() if value is not None}


def instance_from(source: str, arguments: Namespace) -> Problem:
    return load_instance(source, **instance_keywords(arguments))


def _roles(option: str, texts: list[str] | None) -> dict[str, str] | None:
    roles = {}
    for text in texts or ():
        title, equals, role = text.rpartition("=")  # A title may hold one too.
        if not equals:
            raise BBEDAError(
                f"Write {option} as TITLE=ROLE, such as Pcs=ignore, not {text[:40]!r}."
            )
        roles[title] = role.strip().lower()
    return roles or None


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
    group = parser.add_argument_group("the budget (a run ends at the first limit that it reaches)")
    group.add_argument(
        "--chromosomes",
        type=int,
        metavar="N",
        help="budget per run (default 50 * jobs * machines, held between 2,000 and 100,000)",
    )
    group.add_argument("--evaluations", type=int, metavar="N", help="budget in costs computed")
    group.add_argument("--seconds", type=float, metavar="T", help="budget in seconds of search")
    group.add_argument(
        "--patience", type=int, metavar="N", help="generations in a row without a better sequence"
    )


def add_seed_options(parser: ArgumentParser, runs: int | None, runs_help: str) -> None:
    runs_help += f" (default {runs})" if runs else ""
    parser.add_argument("--runs", type=int, default=runs, metavar="N", help=runs_help)
    parser.add_argument(
        "--seed", type=int, default=1, metavar="S", help="seeds are S, S+1, ... (default 1)"
    )


def params_from(arguments: Namespace) -> Params:
    preset = algorithm_named(arguments.algorithm).preset(arguments.preset)
    return with_assignments(preset, arguments.set)


def with_assignments(params: Params, texts: Iterable[str]) -> Params:
    """Apply `key=value` words. A plug-in's key is refused unless its algorithm was chosen."""
    values = assignments(texts)
    for name in values:
        parameter_named(name, declarations(params))
    return params.changed(values)


def budget_from(arguments: Namespace, problem: Problem) -> Budget:
    return Budget.of(problem, **{name: getattr(arguments, name) for name in LIMITS})


def assignments(texts: Iterable[str]) -> dict[str, str]:
    """Parse `key=value` words. Of two for one key, the later counts."""
    values = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not equals:
            raise BBEDAError(f"Write a parameter as key=value, such as block_size=4, not {text!r}.")
        values[key.strip().replace("-", "_")] = value
    return values


def refuse_overwriting(arguments: Namespace) -> None:
    """Raise if `--save`, `--study` or `--export` would write over a file that the command reads."""
    for option in ("save", "study"):
        if path := getattr(arguments, option, None):
            _refuse_same_file(f"--{option}", Path(path), _input_files(arguments))
    if getattr(arguments, "export", None):
        check_exported_names(arguments, ["runs.csv"])


def check_exported_names(arguments: Namespace, names: Iterable[str]) -> None:
    """Raise if a file of one of these names in the export folder is an input of the command."""
    inputs = _input_files(arguments)
    if study := getattr(arguments, "study", None):
        inputs.append(Path(study))
    for name in names:
        _refuse_same_file("--export", Path(arguments.export) / name, inputs)


def _input_files(arguments: Namespace) -> list[Path]:
    sources = [*getattr(arguments, "instances", []), getattr(arguments, "instance", "")]
    paths = map(os.path.expanduser, sources)
    return [*(Path(path) for path in paths if os.path.isfile(path)), *FILES]  # noqa: PTH113


def _refuse_same_file(option: str, output: Path, inputs: Iterable[Path]) -> None:
    for path in inputs:
        if _same_file(output, path):
            raise BBEDAError(
                f"{option} would write over {path}, which this command reads. Choose another place."
            )


def _same_file(one: Path, other: Path) -> bool:
    """Compare paths, also through links, and in any letter case where the disk ignores that."""
    with suppress(OSError, ValueError, RuntimeError):
        return one.resolve() == other.resolve() or one.samefile(other)
    return False
