"""`bbeda instances`: list the catalog and the library, show an instance, add a file."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from decimal import Decimal

from bbeda_core.errors import BBEDAError
from bbeda_core.problem import catalog, library
from bbeda_core.problem.instance import Instance
from bbeda_core.problem.listing import listing
from bbeda_core.problem.loading import load_instance, open_file
from bbeda_core.problem.readers.reading import RowsNeeded
from bbeda_core.problem.schedule import lower_bound

_ANSWER = "Say so with --rows jobs or --rows machines."


def add_arguments(parser: ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True)
    actions.add_parser("list", help="the catalog and your library")
    show = actions.add_parser("show", help="an instance's times, and each guess made in reading it")
    show.add_argument("source", metavar="NAME_OR_FILE")
    add = actions.add_parser("add", help="keep a file's instances in your library, to load by name")
    add.add_argument("source", metavar="FILE")
    for action in (show, add):
        action.add_argument("--rows", choices=["jobs", "machines"], help="what the file's rows are")
        action.add_argument(
            "--index", type=int, metavar="K", help="which instance of the file, from 1"
        )
    show.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: Namespace) -> int:
    try:
        {"list": _list, "show": _show, "add": _add}[arguments.action](arguments)
    except RowsNeeded as question:
        raise BBEDAError(f"{question} {_ANSWER}") from None
    return 0


def _list(_: Namespace) -> None:
    rows = [["name", "family", "jobs", "machines", "best known", "proven", "lower bound", ""]]
    for item in listing():
        known = item.best_known is not None
        rows.append(
            [
                *map(str, (item.name, item.family, item.jobs, item.machines)),
                str(item.best_known) if known else "-",
                ("yes" if item.proven else "no") if known else "-",
                str(item.lower_bound),
                "" if item.ready else "needs flowshop1.txt",
            ]
        )
    _print_table(rows, left=2)
    if any(row[-1] for row in rows):
        _say("\nflowshop1.txt is OR-Library's. Add it once: bbeda instances add flowshop1.txt")


def _show(arguments: Namespace) -> None:
    instance = load_instance(arguments.source, rows=arguments.rows, index=arguments.index)
    _tell_notices(instance)
    times = [
        [
            f"{Decimal(instance.format_time(t)).normalize():f}" if instance.decimals else str(t)
            for t in row
        ]
        for row in instance.ticks.tolist()
    ]
    if arguments.json:
        facts = {
            "name": instance.name,
            "jobs": instance.jobs,
            "machines": instance.machines,
            "best_known": instance.best_known,
            "job_names": instance.job_names,
            "machine_names": instance.machine_names,
            "notices": instance.notices,
        }
        # Written by hand, because a float would round a long decimal.
        matrix = ", ".join(f"[{', '.join(row)}]" for row in times)
        print(f'{json.dumps(facts)[:-1]}, "times": [{matrix}]}}')
        return
    _say(_summary(instance))
    rows = [[name, *row] for name, row in zip(instance.job_names, times, strict=True)]
    _print_table([["job", *instance.machine_names], *rows], left=1)


def _add(arguments: Namespace) -> None:
    document = open_file(arguments.source)
    indices = range(1, len(document.names) + 1) if arguments.index is None else [arguments.index]
    # All are read first, so that a faulty file adds nothing.
    for instance in [document.read(index, arguments.rows).instance for index in indices]:
        _tell_notices(instance, f"{instance.name}: " if len(indices) > 1 else "")
        _say(f"Added {_summary(library.add(instance))}")


def _summary(instance: Instance) -> str:
    facts = [f"{instance.jobs} jobs", f"{instance.machines} machines"]
    entry = catalog.identify(instance)
    if entry and entry.name != instance.name:
        facts.append(f"the matrix of {entry.name}")
    if instance.best_known is not None:
        facts.append(f"best known {instance.best_known}" + " (optimal)" * instance.proven_optimal)
    else:
        facts.append(f"lower bound {instance.format_time(lower_bound(instance))}")
    return f"{instance.name}: {', '.join(facts)}"


def _tell_notices(instance: Instance, prefix: str = "") -> None:
    for notice in instance.notices:
        print(f"Notice: {prefix}{notice}", file=sys.stderr)


def _print_table(rows: Sequence[Sequence[str]], left: int) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = zip(row, widths, strict=True)
        _say(
            "  ".join(
                c.ljust(w) if i < left else c.rjust(w) for i, (c, w) in enumerate(cells)
            ).rstrip()
        )


def _say(line: str) -> None:
    """A terminal that cannot show a name's letters shows their codes."""
    encoding = sys.stdout.encoding or "utf-8"
    print(line.encode(encoding, "backslashreplace").decode(encoding))
