"""A flow shop's times and rules: the fields, their checks, and what follows from them.

`Instance` adds costs and tables. The modules that compute those take a `ShopData`, so that they
need not import `Instance`.
"""

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, InitVar, dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.given_table import listed
from bbeda_core.problems.labels import Axis, Labels, TableLabels, aligned, depth, is_frame
from bbeda_core.problems.problem import MAX_JOBS, Problem
from bbeda_core.problems.rounding import Numbers, without_noise
from bbeda_core.problems.ticks import (
    MAX_PAIRS,
    Exact,
    Ticks,
    as_text,
    blank_diagonal,
    check_decimals,
    check_total,
    digest_of,
    frozen,
    in_units,
)

MAX_MACHINES = 200
_NO_LABELS = TableLabels()
OBJECTIVES = {"makespan": "makespan", "flowtime": "total flow time", "tardiness": "total tardiness"}
# For each numeric keyword of `Instance.changed`: its field, and what messages call one value.
_FIELDS = {
    "due": ("due_ticks", "due date"),
    "release": ("release_ticks", "release date"),
    "weights": ("weight_ticks", "weight"),
    "setups": ("setup_ticks", "set-up time"),
    "changeover": ("changeover_ticks", "changeover time"),
}


@dataclass(frozen=True, eq=False)
class ShopData(Problem):
    """The fields of an `Instance`, which documents them."""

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
    _labels: InitVar[TableLabels] = _NO_LABELS  # No file stores it, but `replaced` hands it on.

    def __post_init__(self, _labels: TableLabels) -> None:
        self._set("_labels", _labels)
        table = self._ticks_by_label() if is_frame(self.ticks) else np.asarray(self.ticks)
        if table.ndim != 2 or table.dtype.kind not in "iuO":
            raise BBEDAError("Times must be a table of whole ticks, a row for each job.")
        check_size(*table.shape)
        check_total(table.sum(dtype=object), "The times")
        self._set("ticks", frozen(table, name_operation))
        check_decimals(self.decimals, "Times")
        self._set("decimals", int(self.decimals))
        self._check_names("job_names", "job", self.jobs)
        self._check_names("machine_names", "machine", self.machines, "M")
        notices = list(self.notices)
        for name in ("families", "due_ticks", "release_ticks", "weight_ticks", "setup_ticks"):
            self._set(name, self._aligned(name, getattr(self, name), notices))
        self._set("notices", tuple(dict.fromkeys(notices)))
        self._check_names("families", "family", self.jobs, None)
        for name, value in _checked_rules(self).items():
            self._set(name, value)
        self._check_common_fields()
        if not self.plain:
            check_total(max(self.horizon, self.upper_bound), "The times, dates and weights")

    def _ticks_by_label(self) -> NDArray[Any]:
        """Return a DataFrame of ticks in the order of the names, if those are its labels."""
        frame: Any = self.ticks
        for side, given in enumerate((self.job_names, self.machine_names)):
            labels = Labels.of(frame.axes[side])
            if not labels.default and (order := labels.places_of(list(map(str, given)))):
                frame = frame.take(order, axis=side)
        self._set("_labels", TableLabels(Labels.of(frame.index), Labels.of(frame.columns)))
        return np.asarray(frame)

    def _aligned(self, keyword: str, values: Any, notices: list[str]) -> Any:
        """Return set-ups, or a value for each job, in the order of the jobs and machines."""
        table: TableLabels = vars(self)["_labels"]
        rows, columns = (
            labels if labels and len(labels.texts) == count else None
            for labels, count in zip(table[:2], self.ticks.shape, strict=True)
        )
        jobs = Axis("jobs", self.job_names, rows, table.aliases)
        values = listed(keyword, values) if isinstance(values, Iterator) else values
        axes = [jobs]
        if keyword in ("setups", "setup_ticks"):
            axes = [Axis("machines", self.machine_names, columns)] * (depth(values) > 2)
            axes += [jobs, jobs]
        return aligned(values, axes, f"{keyword}=", notices)

    @property
    def jobs(self) -> int:
        return int(self.ticks.shape[0])

    @property
    def machines(self) -> int:
        """The number of machines."""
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
        """Each job's due date in the user's unit, or None."""
        return None if self.due_ticks is None else self.in_units(self.due_ticks)

    @property
    def release(self) -> NDArray[Any] | None:
        """Each job's release date in the user's unit, or None."""
        return None if self.release_ticks is None else self.in_units(self.release_ticks)

    @property
    def weights(self) -> NDArray[Any] | None:
        """Each job's weight, or None."""
        held = self.weight_ticks
        return None if held is None else in_units(held, self.weight_decimals)

    @property
    def setups(self) -> NDArray[Any] | None:
        """Set-up times in the user's unit, as [from, to] or [machine, from, to], or None."""
        if (matrix := self.setup_matrix) is None:
            return None
        return self.in_units(matrix[0] if len(matrix) == 1 else matrix)

    @cached_property
    def setup_matrix(self) -> Ticks | None:
        """Set-up ticks [1 or each machine, from, to], also from families. None if all are 0."""
        matrix = self.setup_ticks
        if self.changeover_ticks:
            family = np.unique(self.families, return_inverse=True)[1]
            matrix = self.changeover_ticks * (family[:, None] != family)[None]
        if matrix is None or not matrix.any():
            return None
        return matrix[:1] if np.all(matrix == matrix[0]) else matrix

    @property
    def has_releases(self) -> bool:
        """Whether any job is released after time 0."""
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
        """A hash of the processing times alone."""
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

    @property
    def earliest_starts(self) -> Ticks:
        """Each job's release date in ticks, or 0 if there are none."""
        return np.zeros(self.jobs, np.int64) if self.release_ticks is None else self.release_ticks

    @property
    def cost_weights(self) -> Ticks:
        """Each job's weight in ticks, or 1 if no weights count."""
        held = self.weight_ticks
        return held if self.weighted and held is not None else np.ones(self.jobs, np.int64)

    @property
    def counted_from(self) -> Ticks:
        """When each job begins to cost, in ticks: flow time is tardiness against the releases."""
        due = self.due_ticks
        return due if self.objective == "tardiness" and due is not None else self.earliest_starts

    @property
    def horizon(self) -> int:
        """A time in ticks after which no operation of any sequence ends."""
        ticks, matrix = self.ticks, self.setup_matrix
        work = int(ticks.sum())
        if not self.no_wait:
            # Each operation on a critical path is the path's first on its job or on its machine.
            work = min(work, int(ticks.max(axis=1).sum()) + int(ticks.max(axis=0).sum()))
        setups = 0 if matrix is None else sum(matrix.max(axis=(0, 1)).tolist())
        return int(self.earliest_starts.max()) + work + setups

    @property
    def upper_bound(self) -> int:
        summed = self.objective != "makespan"
        return self.horizon * (sum(self.cost_weights.tolist()) if summed else 1)

    def in_units(self, ticks: Any) -> Any:
        """Return a time in the user's unit. Whole times stay integers.

        Args:
            ticks: A number or an array, in ticks.
        """
        return in_units(ticks, self.decimals)

    def format_time(self, ticks: int) -> str:
        """Return a time as exact text in the user's unit.

        Args:
            ticks: A number of ticks.
        """
        return as_text(ticks, self.decimals)


def read_rules(
    shop: ShopData, rules: Mapping[str, Any], rounded: list[str]
) -> tuple[dict[str, Any], dict[str, Numbers]]:
    """Read rules in the user's unit, adding the floats that had to be rounded to `rounded`.

    Return the fields that hold no ticks, and all the shop's numbers as `tick_fields` takes them.
    """
    known = ("objective", "no_wait", "families", *_FIELDS)
    if unknown := rules.keys() - known:
        raise BBEDAError(f"A shop has no {min(unknown)!r}. Use one of: {', '.join(known)}.")
    fields = {name: rules[name] for name in ("objective", "no_wait") if name in rules}
    fields["notices"] = notices = list(shop.notices)
    if "families" in rules:
        families = shop._aligned("families", rules["families"], notices)
        if families is not None:
            _check_shape("family", families, shop)
        fields["families"] = () if families is None else tuple(families)
    times, weights = {"ticks": Exact(shop.ticks, shop.decimals)}, dict[str, Exact]()
    for rule, (name, noun) in _FIELDS.items():
        values = rules.get(rule, getattr(shop, name))
        numbers = weights if rule == "weights" else times
        if values is None:
            fields[name] = 0 if rule == "changeover" else None
        elif rule in rules:
            values = values if rule == "changeover" else shop._aligned(rule, values, notices)
            _check_shape(noun, values, shop)
            values = without_noise(values, rounded)
            values = blank_diagonal(values) if rule == "setups" else values
            numbers[name] = Exact.of(values, partial(_name_value, noun))
        else:
            decimals = shop.weight_decimals if rule == "weights" else shop.decimals
            numbers[name] = Exact(np.asarray(values), decimals)
    return fields, {"times": times, "weights": weights}


def tick_fields(times: Numbers, weights: Numbers) -> dict[str, Any]:
    """Return the fields that hold these numbers, with one tick size for all times."""
    fields: dict[str, Any] = {}
    for key, numbers in (("decimals", times), ("weight_decimals", weights)):
        reduced = {name: exact.reduced() for name, exact in numbers.items()}
        fields[key] = decimals = max((exact.decimals for exact in reduced.values()), default=0)
        fields |= {name: exact.with_decimals(decimals) for name, exact in reduced.items()}
    return fields


def _checked_rules(shop: ShopData) -> dict[str, Any]:
    """Check the objective and the rules, and return their fields in the form that is kept."""
    if not isinstance(shop.objective, str) or shop.objective not in OBJECTIVES:
        raise BBEDAError(
            f"There is no objective {repr(shop.objective)[:40]}. "
            f"Use one of: {', '.join(OBJECTIVES)}."
        )
    if not isinstance(shop.no_wait, bool | np.bool_):
        raise BBEDAError(f"no_wait must be True or False, not {repr(shop.no_wait)[:40]}.")
    if shop.objective == "tardiness" and shop.due_ticks is None:
        raise BBEDAError(
            f"Tardiness needs a due date for each job, and {str(shop.name)[:80]} has none. "
            "Give a column the role 'due', or pass due=."
        )
    check_decimals(shop.weight_decimals, "Weights")
    fields: dict[str, Any] = {"no_wait": bool(shop.no_wait)}
    for name, noun in _FIELDS.values():
        if (ticks := getattr(shop, name)) is not None:
            _check_shape(noun, ticks, shop)
            if name == "setup_ticks":
                ticks = blank_diagonal(np.asarray(ticks)).reshape(-1, shop.jobs, shop.jobs)
            fields[name] = frozen(ticks, partial(_name_value, noun), f"a {noun}")
    fields["changeover_ticks"] = changeover = int(fields["changeover_ticks"])
    if changeover and not shop.families:
        raise BBEDAError("A changeover time needs a family for each job, and there are none.")
    if changeover and shop.setup_ticks is not None:
        raise BBEDAError("Give a matrix of set-ups or a changeover time, not both.")
    return fields


def check_setup_count(count: int) -> None:
    """Refuse too many set-up times, before they are read or drawn."""
    if count > MAX_PAIRS:
        raise BBEDAError(
            f"Matrices of set-ups may hold {MAX_PAIRS:,} times in all, not {count:,}. "
            "Use one matrix for all machines, or families with a changeover time."
        )


def _check_shape(noun: str, values: Any, shop: ShopData) -> None:
    """Refuse values that are not one changeover time, set-up matrices, or one for each job."""
    try:
        shape = np.shape(values)
        given = " × ".join(map(str, shape)) or "a single value"
    except ValueError:
        shape, given = (-1,), "rows of different lengths"
    jobs = shop.jobs
    if noun == "set-up time":
        if shape not in ((jobs, jobs), (1, jobs, jobs), (shop.machines, jobs, jobs)):
            raise BBEDAError(
                f"Set-ups for {shop.dimensions} must be a matrix of {jobs} × {jobs} times, or one "
                f"such for each machine, not {given}."
            )
        check_setup_count(int(np.prod(shape)))
    elif noun == "changeover time":
        if shape or isinstance(values, Mapping):
            raise BBEDAError("The changeover time is one number. For more, give a set-up matrix.")
    elif shape != (jobs,):
        raise BBEDAError(f"Give one {noun} for each of the {jobs} jobs, not {given}.")


def _name_value(noun: str, *numbers: int) -> str:
    if len(numbers) > 1:
        return f"The {noun} from job {numbers[-2]} to job {numbers[-1]}"
    return f"The {noun} of job {numbers[0]}" if numbers else f"The {noun}"


def check_size(jobs: int, machines: int) -> None:
    """Refuse a size outside the limits, before anything that large is built."""
    if not 1 <= jobs <= MAX_JOBS:
        raise BBEDAError(f"An instance has 1 to {MAX_JOBS:,} jobs, not {jobs:,}.")
    if not 1 <= machines <= MAX_MACHINES:
        raise BBEDAError(f"An instance has 1 to {MAX_MACHINES:,} machines, not {machines:,}.")


def name_operation(job: int, machine: int) -> str:
    return f"Job {job}, machine {machine}"
