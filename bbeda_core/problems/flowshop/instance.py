"""A flow shop: the time that each job takes on each machine, its rules, and what is minimised."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.flowshop import shop_costs, shop_rules
from bbeda_core.problems.flowshop.from_times import GivenTimes, operation
from bbeda_core.problems.flowshop.given_table import listed
from bbeda_core.problems.flowshop.shop_rules import OBJECTIVES
from bbeda_core.problems.problem import MAX_JOBS, Problem
from bbeda_core.problems.tables import Frame
from bbeda_core.problems.ticks import (
    Exact,
    Ticks,
    as_text,
    check_decimals,
    check_total,
    digest_of,
    frozen,
    in_units,
)

MAX_MACHINES = 200


@dataclass(frozen=True, eq=False)
class Instance(Problem):
    """Processing times, a row per job, with what is known about the optimum.

    Times are held exactly, as whole `ticks` of 10**-decimals of the user's unit. All arithmetic
    runs on ticks; `times` and `in_units` give them back as the user wrote them. `changed` sets
    the objective and the rules in the user's unit.
    """

    item, items = "job", "jobs"
    sequence_noun, picture_name, storable = "schedule", "gantt", True

    name: str
    ticks: Ticks = field(repr=False)
    decimals: int = 0
    job_names: tuple[str, ...] = field(default=(), repr=False)
    machine_names: tuple[str, ...] = field(default=(), repr=False)
    best_known: float | None = None
    proven_optimal: bool = False
    notices: tuple[str, ...] = ()
    _: KW_ONLY
    objective: str = "makespan"
    no_wait: bool = False
    due_ticks: Ticks | None = field(default=None, repr=False)
    release_ticks: Ticks | None = field(default=None, repr=False)
    weight_ticks: Ticks | None = field(default=None, repr=False)
    weight_decimals: int = field(default=0, repr=False)
    setup_ticks: Ticks | None = field(default=None, repr=False)  # [1 or each machine, from, to]
    families: tuple[str, ...] = field(default=(), repr=False)
    changeover_ticks: int = field(default=0, repr=False)  # between jobs of different families

    def __post_init__(self) -> None:
        table = np.asarray(self.ticks)
        if table.ndim != 2 or table.dtype.kind not in "iuO":
            raise BBEDAError("Times must be a table of whole ticks, a row for each job.")
        check_size(*table.shape)
        check_total(table.sum(dtype=object), "The times")
        self._set("ticks", frozen(table, operation))
        check_decimals(self.decimals, "Times")
        self._set("decimals", int(self.decimals))
        self._set_names("job_names", "job", self.jobs)
        self._set_names("machine_names", "machine", self.machines, "M")
        self._set_names("families", "family", self.jobs, None)
        for name, value in shop_rules.checked(self).items():
            self._set(name, value)
        self._set_facts()
        shop_costs.check_range(self)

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
        """Build an instance from a row per job: a DataFrame, records, an array or lists.

        Labels become names. `due`, `weights`, `release` and `families` each take a value per job,
        or the label of a column. Whatever had to be guessed or rounded is in `notices`.
        """
        by_job = {"due": due, "weights": weights, "release": release, "families": families}
        given = GivenTimes(times, job_names, by_job | {"setups": setups, "changeover": changeover})
        machines = tuple(listed("machine_names", machine_names)) or given.machine_names
        plain = cls(name, *given.times, given.job_names, machines, notices=tuple(given.notices))
        shop = plain.changed(objective=objective, no_wait=no_wait, **given.rules)
        return shop.replaced(best_known=best_known)

    def changed(self, **rules: Any) -> "Instance":
        """With other values for any of `from_times`' objective, no_wait, due, weights, release,
        setups, families and changeover; None removes one. Another problem has no best known cost.
        """
        shop = self.replaced(**shop_rules.fields_for(self, rules))
        if shop.fingerprint == self.fingerprint:
            return shop
        return shop.replaced(best_known=None, proven_optimal=False)

    @property
    def jobs(self) -> int:
        return int(self.ticks.shape[0])

    @property
    def machines(self) -> int:
        return int(self.ticks.shape[1])

    @property
    def operations(self) -> int:
        return self.ticks.size

    @property
    def dimensions(self) -> str:
        return f"{super().dimensions}, {self.machines} machine{'s' * (self.machines != 1)}"

    @property
    def times(self) -> NDArray[Any]:
        """Processing times in the user's unit, a row per job."""
        return self.in_units(self.ticks)

    @property
    def due(self) -> NDArray[Any] | None:
        return None if self.due_ticks is None else self.in_units(self.due_ticks)

    @property
    def release(self) -> NDArray[Any] | None:
        return None if self.release_ticks is None else self.in_units(self.release_ticks)

    @property
    def weights(self) -> NDArray[Any] | None:
        held = self.weight_ticks
        return None if held is None else in_units(held, self.weight_decimals)

    @property
    def setups(self) -> NDArray[Any] | None:
        """[from, to], or [machine, from, to] where the machines differ."""
        if (matrix := self.setup_matrix) is None:
            return None
        return self.in_units(matrix[0] if len(matrix) == 1 else matrix)

    @cached_property
    def setup_matrix(self) -> Ticks | None:
        """Ticks [1 or each machine, from, to], from the matrix or the families, if any is not 0."""
        matrix = self.setup_ticks
        if self.changeover_ticks:
            family = np.unique(self.families, return_inverse=True)[1]
            matrix = self.changeover_ticks * (family[:, None] != family)[None]
        if matrix is None or not matrix.any():
            return None
        return matrix[:1] if np.all(matrix == matrix[0]) else matrix

    @property
    def has_releases(self) -> bool:
        return self.release_ticks is not None and bool(self.release_ticks.any())

    @property
    def weighted(self) -> bool:
        """Whether there are weights that change the cost."""
        held = self.weight_ticks
        return self.objective != "makespan" and held is not None and bool(np.any(self.weights != 1))

    @property
    def rules(self) -> tuple[str, ...]:
        hold = {
            "no-wait": self.no_wait,
            "release dates": self.has_releases,
            "set-ups": self.setup_matrix is not None,
        }
        return tuple(rule for rule, holds in hold.items() if holds)

    @property
    def plain(self) -> bool:
        """Whether this is the paper's problem: the makespan, and no further rule."""
        return self.objective == "makespan" and not self.rules

    @property
    def cost_name(self) -> str:
        name = OBJECTIVES[self.objective]
        return name.replace("total", "weighted") if self.weighted else name

    @property
    def cost_decimals(self) -> int:
        return self.decimals + self.weighted * self.weight_decimals

    @cached_property
    def times_fingerprint(self) -> str:
        """Identifies the matrix alone."""
        ticks, decimals = Exact(self.ticks, self.decimals).reduced()
        return digest_of(f"{self.jobs} {self.machines} {decimals} ", ticks)

    @cached_property
    def fingerprint(self) -> str:
        digest = self.times_fingerprint
        if self.plain:
            return digest
        parts = {
            "due": self.due_ticks if self.objective == "tardiness" else None,
            "weights": self.weight_ticks if self.weighted else None,
            "release": self.release_ticks if self.has_releases else None,
            "setups": self.setup_matrix,
        }
        digest = digest_of(f"{digest} {self.objective} {self.no_wait}")
        for part, held in parts.items():
            if held is not None:
                scale = self.weight_decimals if part == "weights" else self.decimals
                ticks, decimals = Exact(held, scale).reduced()
                digest = digest_of(f"{digest} {part} {decimals} ", ticks)
        return digest

    @cached_property
    def lower_bound(self) -> int:
        return shop_costs.lower_bound(self)

    @property
    def upper_bound(self) -> int:
        return shop_costs.greatest_cost(self)

    @property
    def options(self) -> dict[str, Any]:
        return {"objective": self.objective, "no_wait": self.no_wait}

    @property
    def memory_bytes(self) -> int:
        matrices = (
            bool(self.changeover_ticks) if self.setup_ticks is None else len(self.setup_ticks)
        )
        return 8 * (self.operations + matrices * self.jobs**2)

    @property
    def exactly_solvable(self) -> bool:
        is_tour = self.no_wait and self.objective == "makespan" and not self.has_releases
        return is_tour and self.jobs <= 200

    def data_facts(self) -> dict[str, Any]:
        facts = {"Machines": self.machines, **super().data_facts()}
        if self.changeover_ticks:
            facts["Changeover"] = self.in_units(self.changeover_ticks)
        return facts

    def data_tables(self) -> dict[str, Frame]:
        from bbeda_core.problems.flowshop import tables

        return tables.data_tables(self)

    def sequence_facts(self, sequence: ArrayLike) -> dict[str, Any]:
        facts: dict[str, Any] = {}
        if (late := self.lateness(sequence)) is not None:
            facts["Late jobs"] = len(late)
        if self.objective != "makespan":
            facts["Makespan"] = self.makespan_of(sequence)
        return facts

    def sequence_table(self, sequence: ArrayLike) -> Frame:
        from bbeda_core.problems.flowshop import schedule, tables

        return tables.operation_table(schedule.Schedule.of(self, sequence))

    def job_table(self, sequence: ArrayLike) -> "Frame | None":
        from bbeda_core.problems.flowshop import schedule, tables

        if self.plain and not tables.job_columns(self):
            return None
        return tables.job_table(schedule.Schedule.of(self, sequence))

    def lateness(self, sequence: ArrayLike) -> dict[int, int] | None:
        from bbeda_core.problems.flowshop.schedule import Schedule

        schedule = Schedule.of(self, sequence)
        if (tardiness := schedule.tardiness) is None:
            return None
        return {int(j): int(by) for j, by in zip(schedule.sequence, tardiness, strict=True) if by}

    def makespan_of(self, sequence: ArrayLike) -> float:
        *_, ends = shop_costs.ends_by_machine(self, self.checked_sequence(sequence)[None])
        return self.in_units(int(ends[0, -1]))

    def costs_of(self, sequences: NDArray[Any]) -> Ticks:
        return shop_costs.costs_of(self, sequences)

    def in_units(self, ticks: Any) -> Any:
        """A time, or an array of times, in the user's unit; whole times stay integers."""
        return in_units(ticks, self.decimals)

    def format_time(self, ticks: int) -> str:
        """Ticks as exact text in the user's unit."""
        return as_text(ticks, self.decimals)


def as_shop(problem: Problem | None) -> Instance | None:
    """Return the problem if it is a flow shop, for features that only a shop can have."""
    return problem if isinstance(problem, Instance) else None


def check_size(jobs: int, machines: int) -> None:
    """Refuse a size outside the limits, before anything that large is built."""
    if not 1 <= jobs <= MAX_JOBS:
        raise BBEDAError(f"An instance has 1 to {MAX_JOBS:,} jobs, not {jobs:,}.")
    if not 1 <= machines <= MAX_MACHINES:
        raise BBEDAError(f"An instance has 1 to {MAX_MACHINES:,} machines, not {machines:,}.")
