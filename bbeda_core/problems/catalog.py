"""The instances known by name: published benchmarks and our teaching instances."""

from functools import cache
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from bbeda_core.problems.catalog_index import Entry, by_fingerprint, entries, identify, sample_rows
from bbeda_core.problems.flowshop.generator import taillard_times
from bbeda_core.problems.flowshop.instance import Instance, as_shop
from bbeda_core.problems.kinds import KINDS
from bbeda_core.problems.problem import Problem

P = TypeVar("P", bound=Problem)


class TeachingInstance(NamedTuple):
    """One of our own small instances. Its optimum is stored, and the tests prove it."""

    problem: Problem
    optimal_sequence: tuple[int, ...]


class _BestKnown(NamedTuple):
    best_known: float
    proven_optimal: bool


@cache
def teaching_instances() -> dict[str, TeachingInstance]:
    """Return the teaching instances by name."""
    instances = {}
    for row in sample_rows("teaching.csv"):
        entry, build = entries()[row["name"]], KINDS[row["kind"]].teaching_instance
        assert build is not None
        sequence = tuple(int(number) - 1 for number in row["sequence"].split())
        instances[entry.name] = TeachingInstance(_with(build(row), entry), sequence)
    return instances


def shipped_instance(name: str) -> Problem | None:
    """Return the Taillard or teaching instance of that name, in any letter case."""
    entry = entries().get(name.strip().lower())
    if entry is None or not entry.shipped:
        return None
    if entry.seed is None:
        return teaching_instances()[entry.name].problem
    times = taillard_times(entry.jobs, entry.machines, entry.seed)
    return _with(Instance(entry.name, times), entry)


def source_of(problem: Problem) -> Entry | None:
    """Return the entry with the same times or distances, whatever the objective and the rules."""
    if (shop := as_shop(problem)) is None:
        return identify(problem)
    for name, teaching in teaching_instances().items():
        other = as_shop(teaching.problem)
        if other and other.times_fingerprint == shop.times_fingerprint:
            return entries()[name]
    return by_fingerprint().get(shop.times_fingerprint)


def recognised(problem: P) -> P:
    """Return the problem with the catalog's best known cost for its objective and rules, if any."""
    best = identify(problem) or _variant(problem)
    return problem if best is None else _with(problem, best)


def with_optimum(problem: P) -> P:
    """Solve the problem exactly, and return it with that best known cost, so runs have a gap."""
    optimum = problem.cost_in_units(problem.cost_of(problem.solve_exactly()))
    return _with(problem, _BestKnown(optimum, True))


def variants_of(entry: Entry) -> list[Instance]:
    """Return the entry's shop under each other objective or rule that has a best known cost."""
    shop = as_shop(shipped_instance(entry.name))
    return [
        recognised(shop.changed(objective=objective, no_wait="no-wait" in rules))
        for name, objective, rules in _variants()
        if shop and name == entry.name
    ]


def optimal_sequence(problem: Problem) -> NDArray[np.int64] | None:
    """Return an optimal sequence, if this is a teaching instance with its own cost and rules."""
    entry = identify(problem)
    teaching = teaching_instances().get(entry.name) if entry else None
    return np.array(teaching.optimal_sequence, np.int64) if teaching else None


def missing_benchmark(problem: Problem) -> Instance | None:
    """Return the Reeves, Carlier or Heller instance whose matrix the problem has, if any."""
    if (bare := _plain_shop(problem)) is None:
        return None
    entry = identify(bare)
    return recognised(bare.replaced(name=entry.name)) if entry and not entry.shipped else None


def name_and_rules(problem: Problem) -> tuple[str, dict[str, Any]] | None:
    """Return the name and keywords from which `load_instance` makes this problem, if any do."""
    known = filter(None, map(identify, (problem, _plain_shop(problem) or problem)))
    names = [*(entry.name for entry in known), problem.name]
    for shipped in filter(None, map(shipped_instance, names)):
        if (rules := _rules_between(shipped, problem)) is not None:
            return shipped.name, rules
    return None


def _rules_between(shipped: Problem, problem: Problem) -> dict[str, Any] | None:
    """Return the keywords of `changed` that turn `shipped` into `problem`, if any do."""
    rules: dict[str, Any] = {}
    if (old := as_shop(shipped)) and (new := as_shop(problem)):
        if new.objective == "tardiness" and old.due is None:
            return None
        rules = {rule: value for rule, value in new.options.items() if value != old.options[rule]}
        if old.changeover_ticks and old.changeover_ticks != new.changeover_ticks:
            rules["changeover"] = new.in_units(new.changeover_ticks)
    made = shipped.changed(**rules)
    same = made.fingerprint == problem.fingerprint and made.cost_decimals == problem.cost_decimals
    return rules if same else None


def _with(problem: P, best: Entry | _BestKnown) -> P:
    return problem.replaced(best_known=best.best_known, proven_optimal=best.proven_optimal)


def _plain_shop(problem: Problem) -> Instance | None:
    return Instance("", shop.ticks, shop.decimals) if (shop := as_shop(problem)) else None


def _variant(problem: Problem) -> _BestKnown | None:
    """Look up Taillard's times under the total flow time, or under no-wait and the makespan."""
    if (shop := as_shop(problem)) is None or shop.weighted:
        return None
    entry = by_fingerprint().get(shop.times_fingerprint)
    return _variants().get((entry.name, shop.objective, shop.rules)) if entry else None


@cache
def _variants() -> dict[tuple[str, str, tuple[str, ...]], _BestKnown]:
    """Return the best known costs by name, objective and rules."""
    known: dict[tuple[str, str, tuple[str, ...]], _BestKnown] = {}
    for row in sample_rows("taillard_variants.csv"):
        known[row["name"], "flowtime", ()] = _BestKnown(int(row["flowtime_best_known"]), False)
        if optimum := row["no_wait_optimum"]:
            known[row["name"], "makespan", ("no-wait",)] = _BestKnown(int(optimum), True)
    return known
