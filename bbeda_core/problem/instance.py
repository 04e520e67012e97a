"""A flow-shop instance: the time that each job takes on each machine."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.errors import BBEDAError

MAX_JOBS = 2_000
MAX_MACHINES = 200
MAX_DECIMALS = 9
MAX_TOTAL_TICKS = 2**62  # No makespan exceeds the total, so sums of two still fit in int64.


@dataclass(frozen=True, eq=False)
class Instance:
    """Processing times, a row per job, with what is known about the optimum.

    Times are held exactly, as whole `ticks` of 10**-decimals of the user's unit. All arithmetic
    runs on ticks; `times` and `in_units` give them back as the user wrote them.
    """

    name: str
    ticks: NDArray[np.int64] = field(repr=False)
    decimals: int = 0
    job_names: tuple[str, ...] = field(default=(), repr=False)
    machine_names: tuple[str, ...] = field(default=(), repr=False)
    best_known: int | None = None
    proven_optimal: bool = False
    notices: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "ticks", _checked_ticks(self.ticks))
        if not 0 <= self.decimals <= MAX_DECIMALS:
            raise BBEDAError(f"Times may have 0 to {MAX_DECIMALS} decimals, not {self.decimals}.")
        for kind, prefix, count in (("job", "", self.jobs), ("machine", "M", self.machines)):
            names = tuple(map(str, getattr(self, f"{kind}_names")))
            if names and len(names) != count:
                raise BBEDAError(f"There are {len(names)} {kind} names for {count} {kind}s.")
            numbered = tuple(f"{prefix}{number}" for number in range(1, count + 1))
            object.__setattr__(self, f"{kind}_names", names or numbered)

    @classmethod
    def from_times(
        cls,
        times: Iterable[Iterable[Any]],
        name: str = "instance",
        job_names: Sequence[str] = (),
        machine_names: Sequence[str] = (),
    ) -> "Instance":
        """Build an instance from whole or decimal times, a row per job."""
        try:
            rows = [
                [_exact(time, job, machine) for machine, time in enumerate(row, 1)]
                for job, row in enumerate(times, 1)
            ]
        except TypeError:
            raise BBEDAError("Times must be a table: a row of numbers for each job.") from None
        for job, row in enumerate(rows, 1):
            if len(row) != len(rows[0]):
                raise BBEDAError(f"Job {job} has {len(row)} times, but job 1 has {len(rows[0])}.")
        decimals = max((_decimals(time) for row in rows for time in row), default=0)
        ticks = np.array([[int(time.scaleb(decimals)) for time in row] for row in rows], object)
        return cls(name, ticks, decimals, tuple(job_names), tuple(machine_names))

    @property
    def jobs(self) -> int:
        return int(self.ticks.shape[0])

    @property
    def machines(self) -> int:
        return int(self.ticks.shape[1])

    @property
    def times(self) -> NDArray[Any]:
        """Processing times in the user's unit, a row per job."""
        return self.in_units(self.ticks)

    @cached_property
    def fingerprint(self) -> str:
        """Identifies the matrix, whatever its name and labels."""
        shape = f"{self.jobs} {self.machines} {self.decimals} ".encode()
        return hashlib.sha256(shape + self.ticks.astype("<i8").tobytes()).hexdigest()[:20]

    def in_units(self, ticks: Any) -> Any:
        """A number or array of ticks in the user's unit; whole times stay integers."""
        return ticks / 10**self.decimals if self.decimals else ticks

    def format_time(self, ticks: int) -> str:
        """Ticks as exact text in the user's unit."""
        return f"{Decimal(int(ticks)).scaleb(-self.decimals):f}"

    def gap(self, makespan: float) -> float | None:
        """Percent above the best known makespan (eq. 16), or None where there is none."""
        if not self.best_known:
            return None
        return 100 * (makespan - self.best_known) / self.best_known


def check_size(jobs: int, machines: int) -> None:
    """Refuse a size outside the limits, before anything that large is built."""
    if not 1 <= jobs <= MAX_JOBS:
        raise BBEDAError(f"An instance has 1 to {MAX_JOBS:,} jobs, not {jobs:,}.")
    if not 1 <= machines <= MAX_MACHINES:
        raise BBEDAError(f"An instance has 1 to {MAX_MACHINES:,} machines, not {machines:,}.")


def _checked_ticks(ticks: Any) -> NDArray[np.int64]:
    table = np.asarray(ticks)
    if table.ndim != 2 or table.dtype.kind not in "iuO":
        raise BBEDAError("Times must be a table of whole ticks, a row for each job.")
    check_size(*table.shape)
    if (table < 0).any():
        job, machine = np.argwhere(table < 0)[0] + 1
        raise BBEDAError(f"Job {job}, machine {machine}: a time cannot be negative.")
    if table.sum(dtype=object) >= MAX_TOTAL_TICKS:
        raise BBEDAError(
            f"The times, without their decimal points, add up to over {MAX_TOTAL_TICKS:.1e}. "
            "Use a larger unit or fewer decimals."
        )
    checked = np.array(table, dtype=np.int64, order="C")
    checked.flags.writeable = False
    return checked


def _exact(time: Any, job: int, machine: int) -> Decimal:
    where = f"Job {job}, machine {machine}"
    try:
        number = Decimal(str(time))
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite():
        raise BBEDAError(f"{where}: {str(time)[:40]!r} is not a number.")
    if number.copy_abs() >= MAX_TOTAL_TICKS:
        raise BBEDAError(f"{where}: a time must be under {MAX_TOTAL_TICKS:.1e}.")
    if (number and number.adjusted() < -MAX_DECIMALS) or _decimals(number) > MAX_DECIMALS:
        raise BBEDAError(f"{where}: {str(time)[:40]} has more than {MAX_DECIMALS} decimals.")
    return number


def _decimals(number: Decimal) -> int:
    return max(0, -int(number.normalize().as_tuple().exponent))
