"""The instances known by name: published benchmarks and our teaching examples."""

import csv
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from bbeda_core.locations import SAMPLE_INSTANCES
from bbeda_core.problem.instance import Instance
from bbeda_core.problem.schedule import brute_force


@dataclass(frozen=True)
class Entry:
    """What is known of a named instance. Reeves, Carlier and Heller come without a matrix."""

    name: str
    family: str
    jobs: int
    machines: int
    lower_bound: int
    best_known: int
    proven_optimal: bool
    fingerprint: str
    seed: int | None = None

    @property
    def shipped(self) -> bool:
        return self.family in ("Taillard", "Teaching")


@cache
def entries() -> dict[str, Entry]:
    """Every entry by its lower-case name, teaching instances first."""
    paths = sorted((SAMPLE_INSTANCES / "teaching").glob("*.csv"))
    return {path.stem: _teaching_entry(path.stem) for path in paths} | _benchmarks()


def shipped_instance(name: str) -> Instance | None:
    """The Taillard or teaching instance of that name, in any letter case."""
    key = name.strip().lower()
    entry = _benchmarks().get(key) or entries().get(key)
    if entry is None or not entry.shipped:
        return None
    if entry.seed is None:
        return _teaching_instance(key)
    times = taillard_times(entry.jobs, entry.machines, entry.seed)
    return _with_best_known(Instance(entry.name, times), entry)


def identify(instance: Instance) -> Entry | None:
    """The entry with this very matrix. Names prove nothing: files reuse them for other data."""
    return next((e for e in entries().values() if e.fingerprint == instance.fingerprint), None)


def recognised(instance: Instance) -> Instance:
    """The instance with the best known makespan of its matrix, if the catalog has it."""
    entry = identify(instance)
    return _with_best_known(instance, entry) if entry else instance


def taillard_times(jobs: int, machines: int, seed: int) -> NDArray[np.int64]:
    """Taillard's (1993) generator: times from 1 to 99, drawn machine by machine."""
    modulus = 2**31 - 1
    times = []
    for _ in range(jobs * machines):
        seed = 16807 * seed % modulus
        times.append(1 + 99 * seed // modulus)
    return np.array(times, dtype=np.int64).reshape(machines, jobs).T


def _with_best_known(instance: Instance, entry: Entry) -> Instance:
    return replace(instance, best_known=entry.best_known, proven_optimal=entry.proven_optimal)


@cache
def _benchmarks() -> dict[str, Entry]:
    with (SAMPLE_INSTANCES / "benchmarks.csv").open(encoding="utf-8", newline="") as file:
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
            for row in csv.DictReader(file)
        }


@cache
def _teaching_instance(name: str) -> Instance:
    path = SAMPLE_INSTANCES / "teaching" / f"{name}.csv"
    header, *rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
    instance = Instance.from_times([r[1:] for r in rows], name, [r[0] for r in rows], header[1:])
    return replace(instance, best_known=brute_force(instance).makespan, proven_optimal=True)


def _teaching_entry(name: str) -> Entry:
    instance = _teaching_instance(name)
    optimum = int(instance.best_known or 0)
    size = instance.jobs, instance.machines
    return Entry(name, "Teaching", *size, optimum, optimum, True, instance.fingerprint)
