"""`bbeda instances`: list the catalog and the library, show an instance, add a file."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from typing import Any

from bbeda_core.cli.options import add_instance_options, instance_from, instance_keywords
from bbeda_core.cli.output import say
from bbeda_core.export.typeset import aligned
from bbeda_core.problems import catalog, written
from bbeda_core.problems.description import heading, number
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.tour.tour import Tour
from bbeda_core.reading.choices import Choices
from bbeda_core.reading.listing import listing
from bbeda_core.reading.loading import open_file
from bbeda_core.storage import library


def add_arguments(parser: ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True)
    actions.add_parser("list", help="the catalog and your library")
    show = actions.add_parser("show", help="an instance's data, and each guess made in reading it")
    show.add_argument("source", metavar="NAME_OR_FILE")
    add = actions.add_parser("add", help="keep a file's instances in your library, to load by name")
    add.add_argument("source", metavar="FILE")
    for action in (show, add):
        add_instance_options(action)
    show.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: Namespace) -> int:
    {"list": _list, "show": _show, "add": _add}[arguments.action](arguments)
    return 0


def _list(_: Namespace) -> None:
    rows = [["name", "family", "jobs", "machines", "best known", "proven", "lower bound"]]
    items = listing()
    for item in items:
        size = item.jobs, item.machines
        cells = [_number(value) for value in (*size, item.best_known, item.lower_bound)]
        proven = "-" if item.best_known is None else "yes" if item.proven else "no"
        rows.append([item.name, item.family, *cells[:3], proven, cells[3]])
    notes = [item.cost if item.ready else "needs flowshop1.txt" for item in items]
    for line, note in zip(aligned(rows, [False] * 2 + [True] * 5), ["", *notes], strict=True):
        print(line if note in ("", "makespan") else f"{line}  {note}")
    if not all(item.ready for item in items):
        print("\nflowshop1.txt is OR-Library's. Add it once: bbeda instances add flowshop1.txt")


def _show(arguments: Namespace) -> None:
    problem = instance_from(arguments.source, arguments)
    say(*(f"Notice: {notice}" for notice in problem.notices))
    if arguments.json:
        print(_as_json(problem))
        return
    tables = _shop_tables(problem) if isinstance(problem, Instance) else _map_tables(problem)
    texts = (aligned(rows, [False] + [True] * (len(rows[0]) - 1)) for rows in tables)
    print(_summary(problem), "\n\n".join(map("\n".join, texts)), sep="\n")
    if isinstance(problem, Instance) and problem.changeover_ticks:
        print(f"Changeover: {written.texts(problem.changeover_ticks, problem.decimals)}")


def _shop_tables(shop: Instance) -> list[list[list[str]]]:
    details = written.details(shop)
    titles = [*shop.machine_names, *(f"({written.DETAILS[name].lower()})" for name in details)]
    columns = [*written.texts(shop.ticks.T, shop.decimals), *details.values()]
    tables = [_labelled(shop, ["job", *titles], list(zip(*columns, strict=True)))]
    matrices = [] if shop.setup_ticks is None else written.texts(shop.setup_ticks, shop.decimals)
    for machine, matrix in zip(shop.machine_names, matrices, strict=False):
        corner = f"set-up on {machine}" if len(matrices) > 1 else "set-up"
        tables.append(_labelled(shop, [f"{corner}, from \\ to", *shop.job_names], matrix))
    return tables


def _map_tables(tour: Problem) -> list[list[list[str]]]:
    assert isinstance(tour, Tour)
    if tour.matrix is not None:
        distances = written.texts(tour.matrix, tour.decimals)
        return [_labelled(tour, ["from \\ to", *tour.job_names], distances)]
    titles, rows = ["city", *written.axes(tour)], written.coordinates(tour)
    if tour.families:
        titles.append("cluster")
        rows = [[*row, family] for row, family in zip(rows, tour.families, strict=True)]
    return [_labelled(tour, titles, rows)]


def _labelled(problem: Problem, titles: list[str], rows: Sequence[Any]) -> list[list[str]]:
    return [titles, *([name, *row] for name, row in zip(problem.job_names, rows, strict=True))]


def _as_json(problem: Problem) -> str:
    """Exact numbers are written by hand, because a float would round a long decimal."""
    facts: dict[str, Any] = {
        "name": problem.name,
        "jobs": problem.jobs,
        "best_known": problem.best_known,
        "job_names": problem.job_names,
        "notices": problem.notices,
        "cost_name": problem.cost_name,
        "families": problem.families,
    }
    exact: dict[str, Any] = {}
    if isinstance(problem, Instance):
        for name in ("machines", "machine_names", "objective", "no_wait"):
            facts[name] = getattr(problem, name)
        exact = {"times": written.texts(problem.ticks, problem.decimals)} | written.details(problem)
        exact.pop("families", None)
        if (setups := problem.setup_ticks) is not None:
            setups = setups[0] if len(setups) == 1 else setups
            exact["setups"] = written.texts(setups, problem.decimals)
        if problem.changeover_ticks:
            exact["changeover"] = written.texts(problem.changeover_ticks, problem.decimals)
    elif isinstance(problem, Tour):
        if problem.points is not None:
            facts["points"] = problem.points.tolist()
        if problem.matrix is None:
            facts["metric"] = problem.metric
        else:
            exact["distances"] = written.texts(problem.matrix, problem.decimals)
    unquoted = {key: json.dumps(value).replace('"', "") for key, value in exact.items()}
    return json.dumps(facts)[:-1] + "".join(f', "{k}": {v}' for k, v in unquoted.items()) + "}"


def _add(arguments: Namespace) -> None:
    document, keywords = open_file(arguments.source), instance_keywords(arguments)
    indices = [keywords.pop("index")] if "index" in keywords else range(1, len(document.names) + 1)
    choices = Choices(**keywords)
    # All are read first, so that a faulty file adds nothing.
    for problem in [document.read(i, choices=choices).instance for i in indices]:
        whose = f"{problem.name}: " if len(indices) > 1 else ""
        say(*(f"Notice: {whose}{notice}" for notice in problem.notices))
        print(f"Added {_summary(library.add(problem))}")


def _summary(problem: Problem) -> str:
    facts = [heading(problem)]
    if problem.cost_name != "makespan":
        facts.append(problem.cost_name)
    entry = catalog.source_of(problem)
    if entry and entry.name != problem.name:
        facts.append(f"the {'matrix' if entry.machines else 'map'} of {entry.name}")
    if problem.best_known is None:
        facts.append(f"lower bound {_number(catalog.lower_bound(problem))}")
    else:
        facts.append(
            f"best known {number(problem.best_known)}" + " (optimal)" * problem.proven_optimal
        )
    return ", ".join(facts)


def _number(value: float | None) -> str:
    return "-" if value is None else number(value)
