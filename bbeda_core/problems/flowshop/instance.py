"""`Instance`, the flow shop as a `Problem`, and its stored form."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bbeda_core.problems import exact, kinds
from bbeda_core.problems.catalog_index import teaching_table
from bbeda_core.problems.description import number, some_of
from bbeda_core.problems.flowshop import schedule, tables
from bbeda_core.problems.flowshop.from_times import GivenTimes
from bbeda_core.problems.flowshop.schedule import Schedule
from bbeda_core.problems.flowshop.shop_data import ShopData, read_rules, tick_fields
from bbeda_core.problems.kinds import ProblemKind, register_kind
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.rounding import Numbers, built_to_fit, noise_notices
from bbeda_core.problems.tables import DataFrame, WrittenData
from bbeda_core.problems.ticks import Exact, Ticks


@dataclass(frozen=True, eq=False)
class Instance(ShopData):
    """A permutation flow shop: processing times, an objective, and further rules.

    Make one with `from_times` or `load_instance`, and set its rules with `changed`. Those take
    the user's unit. The constructor takes whole ticks of 10**-decimals of that unit, in which all
    arithmetic is exact; `times` and `in_units` give them back as the user wrote them. In all
    of them, a Series, dict or DataFrame is matched to the jobs by its labels.

    Args:
        name: What tables and charts call the shop.
        ticks: The processing times, a row for each job and a column for each machine.
        decimals: How many decimals of the user's unit a tick stands for, from 0 to 9.
        job_names: A name for each job. By default 1, 2, and so on.
        machine_names: A name for each machine. By default M1, M2, and so on.
        best_known: The least cost known under these rules, in the user's unit.
        proven_optimal: Whether `best_known` is the optimum.
        notices: What had to be guessed or rounded in reading the shop.
        objective: "makespan", "flowtime" or "tardiness".
        no_wait: Whether a job must go from machine to machine without a pause.
        due_ticks: A due date for each job.
        release_ticks: For each job, the time before which it cannot start.
        weight_ticks: A weight for each job, in units of 10**-weight_decimals.
        weight_decimals: How many decimals the weights have.
        setup_ticks: Set-up times [from, to], or such a matrix for each machine.
        families: The name of each job's family.
        changeover_ticks: The set-up time between jobs of different families.
        _labels: For internal use: the labels of the table that the times came from.
    """

    item, items = "job", "jobs"
    sequence_noun, picture_name = "schedule", "gantt"

    @classmethod
    def from_times(
        cls,
        times: Iterable[Iterable[Any]],
        name: str = "instance",
        job_names: Sequence[str] = (),
        machine_names: Sequence[str] = (),
        *,
        objective: str = "makespan",
        no_wait: bool = False,
        best_known: float | None = None,
        due: Any = None,
        weights: Any = None,
        release: Any = None,
        setups: Any = None,
        families: Any = None,
        changeover: Any = None,
    ) -> "Instance":
        """Build a shop from processing times in the user's unit.

        `due`, `weights`, `release` and `families` each take a value for each job: a list in the
        order of the rows, a dict or Series by job in any order, or the label of a column of
        `times`. Whatever had to be guessed or rounded is in the shop's `notices`.

        Args:
            times: A row for each job: a DataFrame, records, an array or lists.
            name: What tables and charts call the shop.
            job_names: A name for each job, or the label of a column. By default the rows' labels.
            machine_names: A name for each machine. By default the columns' labels.
            objective: "makespan", "flowtime" or "tardiness", which needs `due`.
            no_wait: Whether a job must go from machine to machine without a pause.
            best_known: The least cost known, against which gaps are measured.
            due: The due dates.
            weights: How much each job counts in the flow time or tardiness. By default 1.
            release: The times before which the jobs cannot start.
            setups: Set-up times [from job, to job] as lists, an array, a DataFrame or nested
                dicts; or a list, or a dict by machine, of such a matrix for each machine.
            families: The name of each job's family.
            changeover: In place of `setups`, one set-up time between jobs of different families.
        """
        by_job = {"due": due, "weights": weights, "release": release, "families": families}
        given = GivenTimes(times, job_names, machine_names, by_job)
        names = {"job_names": given.job_names, "machine_names": given.machine_names}
        plain = shop_with(given.times, name, notices=given.notices, _labels=given.labels, **names)
        rules = given.rules | {"setups": setups, "changeover": changeover}
        shop = plain._changed(rules | {"objective": objective, "no_wait": no_wait}, given.rounded)
        return shop.replaced(best_known=best_known)

    def changed(self, **rules: Any) -> "Instance":
        """Return a copy with another objective or other rules.

        If that changes any cost, the copy has no best known cost. Whatever had to be guessed or
        rounded is added to its `notices`.

        Args:
            **rules: Any of `objective`, `no_wait`, `due`, `weights`, `release`, `setups`,
                `families` and `changeover`, as in `from_times`. None removes a rule.
        """
        return self._changed(rules, [])

    def _changed(self, rules: Mapping[str, Any], rounded: list[str]) -> "Instance":
        fields, numbers = read_rules(self, rules, rounded)
        fields["notices"] += noise_notices(rounded)
        return built_to_fit(lambda **fit: self.replaced(**fields | tick_fields(**fit)), **numbers)

    @property
    def options(self) -> dict[str, Any]:
        return {"objective": self.objective, "no_wait": self.no_wait}

    @property
    def memory_bytes(self) -> int:
        given = self.setup_ticks
        matrices = bool(self.changeover_ticks) if given is None else len(given)
        return 8 * (self.operations + matrices * self.jobs**2)

    def costs_of(self, sequences: NDArray[Any]) -> Ticks:
        return schedule.costs_of(self, sequences)

    @cached_property
    def lower_bound(self) -> int:
        return schedule.lower_bound(self)

    @property
    def exactly_solvable(self) -> bool:
        is_tour = self.no_wait and self.objective == "makespan" and not self.has_releases
        return is_tour and self.jobs <= exact.MAX_ITEMS

    def solve_exactly(self, seconds: float = inf) -> NDArray[np.int64]:
        if not self.exactly_solvable:
            return super().solve_exactly()
        return exact.shortest_tour(schedule.no_wait_distances(self), seconds)[1:] - 1

    def data_tables(self) -> dict[str, DataFrame]:
        return tables.data_tables(self)

    def written_data(self) -> WrittenData:
        return tables.written_data(self)

    def sequence_tables(self, sequence: ArrayLike) -> dict[str, DataFrame]:
        return tables.schedule_tables(Schedule.of(self, sequence))

    def report_facts(self, sequence: ArrayLike) -> dict[str, Any]:
        facts: dict[str, Any] = {}
        if self.changeover_ticks:
            facts["Changeover"] = self.in_units(self.changeover_ticks)
        if self.due_ticks is not None:
            facts["Late jobs"] = len(Schedule.of(self, sequence).late_jobs)
        if self.objective != "makespan":
            facts["Makespan"] = self.makespan_of(sequence)
        return facts

    def remarks_on(self, sequence: ArrayLike) -> list[str]:
        lines = []
        if self.objective != "makespan":
            lines.append(f"Its makespan: {number(self.makespan_of(sequence))}")
        if self.due_ticks is not None:
            late = Schedule.of(self, sequence).late_jobs
            each = [f"{self.job_names[job]} by {self.format_time(by)}" for job, by in late.items()]
            lines.append(f"Late: {some_of(each) or 'no job'}")
        return lines

    def makespan_of(self, sequence: ArrayLike) -> float:
        ends = schedule.completion_times(self, self.checked_sequence(sequence)[None])
        return self.in_units(int(ends[0, -1]))


def shop_with(times: Exact, name: str, **fields: Any) -> Instance:
    """Return a shop with these processing times, rounded if their sum would overflow."""

    def build(times: Numbers) -> Instance:
        return Instance(name, *times["ticks"], **fields)

    return built_to_fit(build, times={"ticks": times})


def as_shop(problem: Problem | None) -> Instance | None:
    """Return the problem if it is a flow shop, for features that only a shop can have."""
    return problem if isinstance(problem, Instance) else None


def as_version_1(values: Mapping[str, Any]) -> dict[str, Any] | None:
    """Return a shop's stored values as a record of version 1, or None if that cannot hold them."""
    further = values.keys() - {"objective", "time_ticks", *VERSION_1_READERS}
    whole = values["best_known"] is None or kinds.is_count(values["best_known"])
    if not whole or values["objective"] != "makespan" or any(values[key] for key in further):
        return None
    return {key: values["time_ticks" if key == "ticks" else key] for key in VERSION_1_READERS}


def _teaching_shop(row: Mapping[str, str]) -> Instance:
    names, columns = teaching_table(row["name"])
    rules = {rule: columns.pop(title) for rule, title in tables.DETAILS.items() if title in columns}
    times = np.array(list(columns.values()), np.int64).T
    return Instance(row["name"], times, 0, tuple(names), tuple(columns)).changed(
        objective=row["objective"],
        no_wait=row["no_wait"] == "yes",
        changeover=row["changeover"] or None,
        **rules,
    )


VERSION_1_READERS = {
    "name": kinds.TEXT,
    "decimals": kinds.COUNT,
    "job_names": kinds.NAMES,
    "machine_names": kinds.NAMES,
    "best_known": kinds.optional(kinds.COUNT),
    "proven_optimal": kinds.FLAG,
    "ticks": kinds.array(2),
}
_READERS = kinds.COMMON_READERS | {
    "objective": kinds.TEXT,
    "no_wait": kinds.FLAG,
    "decimals": kinds.COUNT,
    "machine_names": kinds.NAMES,
    "time_ticks": kinds.array(2),
    "due_ticks": kinds.optional(kinds.array(1)),
    "release_ticks": kinds.optional(kinds.array(1)),
    "weight_ticks": kinds.optional(kinds.array(1)),
    "weight_decimals": kinds.COUNT,
    "families": kinds.NAMES,
    "changeover_ticks": kinds.COUNT,
    "setup_ticks": kinds.optional(kinds.array(3)),
}
register_kind(ProblemKind("shop", Instance, _READERS, _teaching_shop, {"time_ticks": "ticks"}))
