"""The instances that a visitor can reach by name. A name is never read as a path."""

from contextlib import suppress

from bbeda_core.errors import BBEDAError
from bbeda_core.problems import catalog
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.problem import Problem
from bbeda_core.reading.document import open_document
from bbeda_core.reading.loading import available_names, find_instance, named_instance
from bbeda_core.storage import library
from bbeda_core.storage.problem_record import same_problem
from pages.serving.visitor import hosting, visitor

_LARGEST_BENCHMARK_FILE = 400_000  # flowshop1.txt has 86 kB, and is read in a moment.


def visitors_names() -> list[str]:
    brought = [instance.name for instance in _brought().values()]
    return list(dict.fromkeys([*visitor().uploads, *available_names(), *brought]))


def held_instance(name: str) -> Problem | None:
    return visitor().uploads.get(name) or _brought().get(name.lower()) or find_instance(name)


def visitors_instance(name: str) -> Problem:
    return held_instance(name) or named_instance(name)


def findable(instance: Problem) -> Problem:
    """The instance under a name that leads back to it, but for its objective and no-wait rule."""
    named = held_instance(instance.name)
    if isinstance(named, Instance) and isinstance(instance, Instance):
        with suppress(BBEDAError):
            rules = {"objective": instance.objective, "no_wait": instance.no_wait}
            named = catalog.recognised(named.changed(**rules))
    if named and same_problem(named, instance):
        return named
    return visitor().keep(instance, lambda name: find_instance(name) is not None)


def bring_benchmarks(data: bytes) -> list[str]:
    """Fill the catalog's gaps with the file's Reeves, Carlier and Heller matrices; name them."""
    if len(data) > _LARGEST_BENCHMARK_FILE:
        return []
    document, names = open_document(data, "benchmark"), []
    for index in range(1, len(document.names) + 1):
        benchmark = None
        with suppress(BBEDAError):
            benchmark = catalog.missing_benchmark(document.read(index).instance)
        if benchmark and not held_instance(benchmark.name):
            if hosting().shared:
                _brought()[benchmark.name.lower()] = benchmark
            else:
                library.add(benchmark)
            names.append(benchmark.name)
    return names


def _brought() -> dict[str, Instance]:
    """At most the catalog's 31 small matrices, so they need not count as uploads."""
    return visitor().store.setdefault("benchmarks", {})
