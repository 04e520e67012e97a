"""Find the problem that a visitor means by a name, an objective and a no-wait rule.

Names are looked up in the visitor's uploads, the library and the catalog, never as paths.
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from bbeda_core.errors import BBEDAError
from bbeda_core.problems import catalog
from bbeda_core.problems.flowshop.instance import Instance, as_shop
from bbeda_core.problems.problem import Problem
from bbeda_core.reading.document import open_document
from bbeda_core.reading.loading import available_names, find_instance, named_instance
from bbeda_core.storage import library
from bbeda_core.storage.problem_record import same_problem
from pages.serving.session import hosting, visitor

_MAX_BENCHMARK_BYTES = 400_000  # flowshop1.txt has 86 kB, and is read in a moment.


def visitor_instance_names() -> list[str]:
    """Return the name of every instance that this visitor can load."""
    added = [instance.name for instance in _added_benchmarks().values()]
    return list(dict.fromkeys([*visitor().uploads, *available_names(), *added]))


def find_visitor_instance(name: str) -> Problem | None:
    """Return the visitor's instance of that name, or None."""
    return (
        visitor().uploads.get(name) or _added_benchmarks().get(name.lower()) or find_instance(name)
    )


def visitor_instance(name: str) -> Problem:
    """Return the visitor's instance of that name, or raise an error with a hint."""
    return find_visitor_instance(name) or named_instance(name)


def register_instance(instance: Problem) -> Problem:
    """Return the instance under a name by which it can be looked up, adding it if necessary.

    Its objective and no-wait rule may differ from the named one's, since the URL holds those.
    """
    named = find_visitor_instance(instance.name)
    if named and instance.options:
        with suppress(BBEDAError):
            named = catalog.recognised(named.changed(**instance.options))
    if named and same_problem(named, instance):
        return named
    return visitor().add_upload(instance, lambda name: find_instance(name) is not None)


def add_benchmarks(data: bytes) -> list[str]:
    """Add the file's Reeves, Carlier and Heller instances, and return the names of the new ones."""
    if len(data) > _MAX_BENCHMARK_BYTES:
        return []
    document, names = open_document(data, "benchmark"), []
    for index in range(1, len(document.names) + 1):
        benchmark = None
        with suppress(BBEDAError):
            benchmark = catalog.missing_benchmark(document.read(index).instance)
        if benchmark and not find_visitor_instance(benchmark.name):
            if hosting().shared:
                _added_benchmarks()[benchmark.name.lower()] = benchmark
            else:
                library.add(benchmark)
            names.append(benchmark.name)
    return names


def _added_benchmarks() -> dict[str, Instance]:
    """Return those added on a shared server: at most 31 small ones, so not counted as uploads."""
    return visitor().store.setdefault("benchmarks", {})


def with_rules(named: Problem, rules: Mapping[str, Any]) -> Problem:
    """Return the problem under these rules, with the best known cost that belongs to them."""
    if not rules:
        return named
    if rules.get("objective") == "tardiness" and (shop := as_shop(named)) and shop.due is None:
        raise BBEDAError(
            f"Tardiness needs a due date for each job, and {named.name[:80]} has none. "
            "On the Instances page, choose a shop that has them, or add them under Edit."
        )
    return catalog.recognised(named.changed(**rules))


def with_applicable_rules(named: Problem, rules: Mapping[str, Any]) -> Problem:
    """Apply to a plain shop those of the rules that it can take. Other problems keep their own."""
    if not ((shop := as_shop(named)) and shop.plain):
        return named
    impossible = ("objective", "tardiness") if shop.due is None else None
    return with_rules(named, dict(rule for rule in rules.items() if rule != impossible))
