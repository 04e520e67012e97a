"""The instances that a visitor can reach by name. A name is never read as a path."""

from contextlib import suppress

from bbeda_core.errors import BBEDAError
from bbeda_core.problem import catalog, library
from bbeda_core.problem.instance import Instance
from bbeda_core.problem.loading import available_names, find_instance, named_instance
from bbeda_core.problem.readers import open_document
from pages.parts.registry import same_instance
from pages.parts.visitor import hosting, visitor

_LARGEST_BENCHMARK_FILE = 400_000  # flowshop1.txt has 86 kB, and is read in a moment.


def visitors_names() -> list[str]:
    brought = [instance.name for instance in _brought().values()]
    return list(dict.fromkeys([*visitor().uploads, *available_names(), *brought]))


def held_instance(name: str) -> Instance | None:
    return visitor().uploads.get(name) or _brought().get(name.lower()) or find_instance(name)


def visitors_instance(name: str) -> Instance:
    return held_instance(name) or named_instance(name)


def findable(instance: Instance) -> Instance:
    """The instance under a name that leads back to it."""
    named = held_instance(instance.name)
    if named and same_instance(named, instance):
        return named
    return visitor().keep(instance, lambda name: find_instance(name) is not None)


def bring_benchmarks(data: bytes) -> list[str]:
    """Fill the catalog's gaps with the file's Reeves, Carlier and Heller matrices; name them."""
    if len(data) > _LARGEST_BENCHMARK_FILE:
        return []
    document, names = open_document(data, "benchmark"), []
    for index in range(1, len(document.names) + 1):
        entry = None
        with suppress(BBEDAError):
            instance = document.read(index).instance
            entry = catalog.identify(instance)
        if entry and not held_instance(entry.name):
            benchmark = catalog.recognised(Instance(entry.name, instance.ticks))
            if hosting().shared:
                _brought()[entry.name.lower()] = benchmark
            else:
                library.add(benchmark)
            names.append(entry.name)
    return names


def _brought() -> dict[str, Instance]:
    """At most the catalog's 31 small matrices, so they need not count as uploads."""
    return visitor().store.setdefault("benchmarks", {})
