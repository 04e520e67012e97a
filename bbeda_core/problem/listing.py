"""The catalog and the user's instances as one list."""

from collections.abc import Iterable
from typing import NamedTuple

from bbeda_core.problem import catalog, library
from bbeda_core.problem.instance import Instance
from bbeda_core.problem.schedule import lower_bound


class Item(NamedTuple):
    """Makespans are in the user's unit. An item is `ready` if its matrix is at hand."""

    name: str
    family: str
    jobs: int
    machines: int
    best_known: float | None
    proven: bool
    lower_bound: float
    ready: bool = True


def listing(uploads: Iterable[Instance] = ()) -> list[Item]:
    kept, entries = library.instances(), catalog.entries()
    held = {instance.name for instance in kept}
    items = [_own(instance, "Uploaded") for instance in uploads]
    items += [
        _own(instance, "Library") for instance in kept if instance.name.lower() not in entries
    ]
    for e in entries.values():
        facts = e.jobs, e.machines, e.best_known, e.proven_optimal, e.lower_bound
        items.append(Item(e.name, e.family, *facts, ready=e.shipped or e.name in held))
    return items


def bound(instance: Instance) -> float:
    """The best lower bound at hand, in the user's unit."""
    entry = catalog.identify(instance)
    return entry.lower_bound if entry else instance.in_units(lower_bound(instance))


def _own(instance: Instance, family: str) -> Item:
    facts = instance.jobs, instance.machines, instance.best_known, instance.proven_optimal
    return Item(instance.name, family, *facts, bound(instance))
