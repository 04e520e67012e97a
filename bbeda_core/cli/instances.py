"""`bbeda instances`: list the catalog and the library, show an instance, add a file."""

import json
from argparse import ArgumentParser, Namespace

from bbeda_core.cli.options import add_instance_options, instance_from, instance_keywords
from bbeda_core.cli.output import say
from bbeda_core.export.typeset import aligned
from bbeda_core.problems import catalog
from bbeda_core.problems.description import number
from bbeda_core.problems.problem import Problem
from bbeda_core.reading.choices import Choices
from bbeda_core.reading.listing import listing
from bbeda_core.reading.loading import open_file
from bbeda_core.storage import library


def add_arguments(parser: ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True)
    actions.add_parser("list", help="list the catalog and your library")
    show = actions.add_parser("show", help="show an instance's data, and each guess in reading it")
    show.add_argument("source", metavar="NAME_OR_FILE")
    add = actions.add_parser("add", help="add a file's instances to your library, to load by name")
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
    data, texts = problem.written_data(), []
    for titles, rows in data.tables:
        named = [[name, *row] for name, row in zip(problem.job_names, rows, strict=True)]
        texts.append("\n".join(aligned([titles, *named], [False] + [True] * (len(titles) - 1))))
    print(_summary(problem), "\n\n".join(texts), *data.notes, sep="\n")


def _as_json(problem: Problem) -> str:
    """Join the JSON object from texts, because a float would round a long decimal."""
    keys = "name", "jobs", "best_known", "job_names", "notices", "cost_name", "families"
    data = problem.written_data()
    values = {key: getattr(problem, key) for key in keys} | data.values
    texts = {key: json.dumps(value) for key, value in values.items()}
    texts |= {key: json.dumps(value).replace('"', "") for key, value in data.numbers.items()}
    return "{" + ", ".join(f'"{key}": {text}' for key, text in texts.items()) + "}"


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
    facts = [problem.heading]
    if problem.cost_name != "makespan":
        facts.append(problem.cost_name)
    entry = catalog.source_of(problem)
    if entry and entry.name != problem.name:
        facts.append(f"the {entry.data_noun} of {entry.name}")
    if problem.best_known is None:
        facts.append(f"lower bound {_number(problem.best_lower_bound)}")
    else:
        proof = " (optimal)" if problem.proven_optimal else ""
        facts.append(f"best known {number(problem.best_known)}{proof}")
    return ", ".join(facts)


def _number(value: float | None) -> str:
    return "-" if value is None else number(value)
