"""The instances known by name: published benchmarks and our teaching examples."""

import csv
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from bbeda_core.environment import SAMPLE_INSTANCES
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.teaching import examples

P = TypeVar("P", bound=Problem)


@dataclass(frozen=True)
class Entry:
    """What is known of a named instance. Reeves, Carlier and Heller come without a matrix."""

    name: str
    family: str
    jobs: int
    machines: int  # 0 for a map
    lower_bound: float
    best_known: float
    proven_optimal: bool
    fingerprint: str
    seed: int | None = None
    about: str = ""

    @property
    def shipped(self) -> bool:
        return self.family in ("Taillard", "Teaching")

    @property
    def size(self) -> str:
        return f"{self.jobs} × {self.machines}" if self.machines else f"{self.jobs} cities"


class _Best(NamedTuple):
    best_known: float
    proven_optimal: bool


@cache
def entries() -> dict[str, Entry]:
    """Every entry by its lower-case name, teaching instances first."""
    return {name: _teaching_entry(name) for name in examples()} | _benchmarks()


def shipped_instance(name: str) -> Problem | None:
    """The Taillard or teaching instance of that name, in any letter case."""
    key = name.strip().lower()
    if (entry := _benchmarks().get(key)) is None:
        return examples()[key].problem if key in examples() else None
    if entry.seed is None:
        return None
    shop = Instance(entry.name, taillard_times(entry.jobs, entry.machines, entry.seed))
    return shop.replaced(best_known=entry.best_known, proven_optimal=entry.proven_optimal)


def identify(instance: Problem) -> Entry | None:
    """The entry that is this very problem. Names prove nothing: files reuse them for other data."""
    if instance.jobs not in _job_counts():  # A map's fingerprint takes all of its distances.
        return None
    return _by_fingerprint().get(instance.fingerprint)


def source_of(problem: Problem) -> Entry | None:
    """The entry with these very times or distances, whatever the objective and the rules."""
    if not isinstance(problem, Instance):
        return identify(problem)
    for name, (example, *_) in examples().items():
        if isinstance(example, Instance) and example.times_fingerprint == problem.times_fingerprint:
            return entries()[name]
    return _by_fingerprint().get(problem.times_fingerprint)


def recognised(instance: P) -> P:
    """With the best known cost for this very objective and these rules, if the catalog has one."""
    if (best := identify(instance) or _variant(instance)) is None:
        return instance
    return instance.replaced(best_known=best.best_known, proven_optimal=best.proven_optimal)


def variants_of(entry: Entry) -> list[Instance]:
    """Its shop under each other objective or rule for which a best cost is known."""
    shop = shipped_instance(entry.name)
    return [
        recognised(shop.changed(objective=objective, no_wait="no-wait" in rules))
        for name, objective, rules in _variants()
        if name == entry.name and isinstance(shop, Instance)
    ]


def lower_bound(problem: Problem) -> float | None:
    """The best bound at hand for this very problem, in the user's unit."""
    if entry := identify(problem):
        return entry.lower_bound
    if problem.proven_optimal and problem.best_known is not None:
        return problem.best_known
    return None if problem.lower_bound is None else problem.cost_in_units(problem.lower_bound)


def optimal_sequence(problem: Problem) -> NDArray[np.int64] | None:
    """One of the best sequences, if this is a teaching instance with its own cost and rules."""
    entry = identify(problem)
    example = examples().get(entry.name) if entry else None
    return np.array(example.optimal_sequence, np.int64) if example else None


def missing_benchmark(problem: Problem) -> Instance | None:
    """The Reeves, Carlier or Heller instance, if the problem has its matrix."""
    if not isinstance(problem, Instance):
        return None
    entry = identify(bare := Instance("", problem.ticks, problem.decimals))
    return recognised(bare.replaced(name=entry.name)) if entry and not entry.shipped else None


def taillard_times(jobs: int, machines: int, seed: int) -> NDArray[np.int64]:
    """Taillard's (1993) generator: times from 1 to 99, drawn machine by machine."""
    modulus = 2**31 - 1
    times = []
    for _ in range(jobs * machines):
        seed = 16807 * seed % modulus
        times.append(1 + 99 * seed // modulus)
    return np.array(times, dtype=np.int64).reshape(machines, jobs).T


def _variant(problem: Problem) -> _Best | None:
    """Of Taillard's times with the total flow time, or with no-wait and the makespan."""
    if not isinstance(problem, Instance) or problem.weighted:
        return None
    entry = _by_fingerprint().get(problem.times_fingerprint)
    return _variants().get((entry.name, problem.objective, problem.rules)) if entry else None


@cache
def _variants() -> dict[tuple[str, str, tuple[str, ...]], _Best]:
    known: dict[tuple[str, str, tuple[str, ...]], _Best] = {}
    for row in _rows("taillard_variants.csv"):
        known[row["name"], "flowtime", ()] = _Best(int(row["flowtime_best_known"]), False)
        if row["no_wait_optimum"]:
            known[row["name"], "makespan", ("no-wait",)] = _Best(int(row["no_wait_optimum"]), True)
    return known


@cache
def _job_counts() -> frozenset[int]:
    return frozenset(entry.jobs for entry in entries().values())


@cache
def _by_fingerprint() -> dict[str, Entry]:
    return {entry.fingerprint: entry for entry in entries().values()}


@cache
def _benchmarks() -> dict[str, Entry]:
    return {
        row["name"].lower(): Entry(
            name=row["name"],
            family=row["family"],
            jobs=int(row["jobs"]),
            machines=int(row["machines"]),
            lower_bound=int(row["lower_bound"]),
            best_known=int(row["best_known"]),
            proven_optimal=row["proven"] == "yes",
            fingerprint=row["fingerprint"],
            seed=int(row["seed"]) if row["seed"] else None,
        )
        for row in _rows("benchmarks.csv")
    }


def _teaching_entry(name: str) -> Entry:
    problem, about, _ = examples()[name]
    size = problem.jobs, problem.machines if isinstance(problem, Instance) else 0
    optimum = problem.best_known or 0
    return Entry(name, "Teaching", *size, optimum, optimum, True, problem.fingerprint, about=about)


def _rows(filename: str) -> list[dict[str, str]]:
    with (SAMPLE_INSTANCES / filename).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
