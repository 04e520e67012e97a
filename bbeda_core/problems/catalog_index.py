"""What `sample_instances/` says of each named instance.

`Problem` looks up its bounds here, so this imports no kind. `catalog` builds the instances.
"""

import csv
from dataclasses import dataclass
from functools import cache
from typing import Protocol

from bbeda_core.environment import SAMPLE_INSTANCES
from bbeda_core.problems.kinds import KINDS


@dataclass(frozen=True)
class Entry:
    """What is known of a named instance. Reeves, Carlier and Heller come without a matrix."""

    name: str
    family: str
    jobs: int
    machines: int  # 0 for all but shops
    lower_bound: float
    best_known: float
    proven_optimal: bool
    fingerprint: str
    seed: int | None = None  # of Taillard's generator
    about: str = ""  # a sentence or two for people
    kind: str = "shop"

    @property
    def shipped(self) -> bool:
        """Whether the instance can be loaded without a file from the user."""
        return self.family in ("Taillard", "Teaching")

    @property
    def size(self) -> str:
        if self.machines:
            return f"{self.jobs} × {self.machines}"
        return f"{self.jobs} {KINDS[self.kind].cls.items}"

    @property
    def data_noun(self) -> str:
        """What an instance under another name shares with this one, as in "the map of island"."""
        return {"shop": "matrix", "tour": "map"}.get(self.kind, self.kind)


class _Fingerprinted(Protocol):
    @property
    def jobs(self) -> int: ...

    @property
    def fingerprint(self) -> str: ...


@cache
def entries() -> dict[str, Entry]:
    """Return every entry by its lower-case name, teaching instances first."""
    teaching = map(_teaching_entry, sample_rows("teaching.csv"))
    benchmarks = map(_benchmark_entry, sample_rows("benchmarks.csv"))
    return {entry.name.lower(): entry for entry in (*teaching, *benchmarks)}


@cache
def by_fingerprint() -> dict[str, Entry]:
    return {entry.fingerprint: entry for entry in entries().values()}


def identify(problem: _Fingerprinted) -> Entry | None:
    """Return the entry with the problem's data, cost and rules, whatever the problem's name."""
    if problem.jobs not in _job_counts():  # A map's fingerprint takes all of its distances.
        return None
    return by_fingerprint().get(problem.fingerprint)


def sample_rows(filename: str) -> list[dict[str, str]]:
    """Return the rows of a CSV file in `sample_instances/`."""
    with (SAMPLE_INSTANCES / filename).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def teaching_table(name: str) -> tuple[list[str], dict[str, list[str]]]:
    """Return a teaching instance's item names, and its other columns by title."""
    rows = sample_rows(f"teaching/{name}.csv")
    columns = {title: [row[title] for row in rows] for title in rows[0]}
    return columns.pop(next(iter(columns))), columns


@cache
def _job_counts() -> frozenset[int]:
    return frozenset(entry.jobs for entry in entries().values())


def _benchmark_entry(row: dict[str, str]) -> Entry:
    return Entry(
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


def _teaching_entry(row: dict[str, str]) -> Entry:
    name, size = row["name"], (int(row["jobs"]), int(row["machines"]))
    optimum = float(row["optimum"]) if "." in row["optimum"] else int(row["optimum"])
    fingerprint, about, kind = row["fingerprint"], row["about"], row["kind"]
    return Entry(name, "Teaching", *size, optimum, optimum, True, fingerprint, None, about, kind)
