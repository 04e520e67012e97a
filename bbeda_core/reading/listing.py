"""List the catalog's instances and the user's own, with their sizes and best known costs."""

from collections.abc import Iterable
from typing import NamedTuple

from bbeda_core.plugins import PROBLEMS
from bbeda_core.problems import catalog
from bbeda_core.problems.catalog import teaching_instances
from bbeda_core.problems.problem import Problem
from bbeda_core.storage import library


class Item(NamedTuple):
    """One row of the list. Costs are in the user's unit; `ready` means that it can be loaded."""

    name: str
    family: str
    jobs: int
    machines: int | None  # A map has none.
    best_known: float | None
    proven: bool
    lower_bound: float | None
    ready: bool = True
    cost: str = "makespan"  # with the rules, in words


def listing(uploads: Iterable[Problem] = ()) -> list[Item]:
    """Return a row for each of the user's problems, teaching example and benchmark.

    A library instance hides a teaching example that a later release gave the same name.
    """
    kept, entries = library.instances(), catalog.entries()
    held = {problem.name.lower() for problem in kept}
    gaps = {name for name, entry in entries.items() if not entry.shipped}
    items = [_item(problem, "Uploaded") for problem in uploads]
    items += [_item(problem, "Plug-in") for problem in PROBLEMS.copy().values()]
    kept = [problem for problem in kept if problem.name.lower() not in PROBLEMS]
    items += [_item(problem, "Library") for problem in kept if problem.name.lower() not in gaps]
    items += [
        _item(e.problem, "Teaching") for name, e in teaching_instances().items() if name not in held
    ]
    for name, e in entries.items():
        if name not in teaching_instances():
            facts = e.jobs, e.machines, e.best_known, e.proven_optimal, e.lower_bound
            items.append(Item(e.name, e.family, *facts, ready=e.shipped or name in held))
    return items


def _item(problem: Problem, family: str) -> Item:
    machines = len(problem.machine_names) or None
    known = problem.best_known, problem.proven_optimal, problem.best_lower_bound
    cost = ", ".join([problem.cost_name, *problem.rules])
    return Item(problem.name, family, problem.jobs, machines, *known, cost=cost)
