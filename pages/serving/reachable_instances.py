"""Look up a visitor's instances by name: uploads, library and catalog. A name is never a path."""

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

_MAX_BENCHMARK_BYTES = 400_000  # flowshop1.txt has 86 kB, and is read in a moment.


def visitors_names() -> list[str]:
    """Return the name of every instance that this visitor can load."""
    added = [instance.name for instance in _added_benchmarks().values()]
    return list(dict.fromkeys([*visitor().uploads, *available_names(), *added]))


def held_instance(name: str) -> Problem | None:
    """Return the visitor's instance of that name, or None."""
    return (
        visitor().uploads.get(name) or _added_benchmarks().get(name.lower()) or find_instance(name)
    )


def visitors_instance(name: str) -> Problem:
    """Return the visitor's instance of that name, or raise an error with a hint."""
    return held_instance(name) or named_instance(name)


def findable(instance: Problem) -> Problem:
    """Return the instance under a name by which it can be looked up, adding it if necessary.

    Its objective and no-wait rule may differ from the named one's, since the URL holds those.
    """
    named = held_instance(instance.name)
    if named and instance.options:
        with suppress(BBEDAError):
            named = catalog.recognised(named.changed(**instance.options))
    if named and same_problem(named, instance):
        return named
    return visitor().keep(instance, lambda name: find_instance(name) is not None)


def bring_benchmarks(data: bytes) -> list[str]:
    """Add the file's Reeves, Carlier and Heller instances, and return the names of the new ones."""
    if len(data) > _MAX_BENCHMARK_BYTES:
        return []
    document, names = open_document(data, "benchmark"), []
    for index in range(1, len(document.names) + 1):
        benchmark = None
        with suppress(BBEDAError):
            benchmark = catalog.missing_benchmark(document.read(index).instance)
        if benchmark and not held_instance(benchmark.name):
            if hosting().shared:
                _added_benchmarks()[benchmark.name.lower()] = benchmark
            else:
                library.add(benchmark)
            names.append(benchmark.name)
    return names


def _added_benchmarks() -> dict[str, Instance]:
    """Return those added on a shared server: at most 31 small ones, so not counted as uploads."""
    return visitor().store.setdefault("benchmarks", {})
