"""What is minimised: the cost of putting some items in order."""

import os
from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from math import inf
from numbers import Integral, Real
from typing import Any, ClassVar, Self, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bbeda_core.errors import BBEDAError
from bbeda_core.problems import exact, ticks
from bbeda_core.problems.catalog_index import identify
from bbeda_core.problems.description import Described, Facts, machine_list, number, some_of
from bbeda_core.problems.kinds import KINDS, kind_of
from bbeda_core.problems.tables import DataFrame, WrittenData, frame, position_columns

MAX_JOBS = 2_000
_NOMINAL_MACHINES = 20
_Cost = TypeVar("_Cost", float, NDArray[np.float64])


class Problem(Described):
    """Items to put in order so that a cost is least.

    Get one from `load_instance`, `Instance.from_times` or `Problem.from_function`. A subclass is a
    frozen dataclass that defines `jobs`, `fingerprint` and `costs_of`; the rest has defaults.

    The code calls every problem's items jobs, as the paper does. A sequence holds each of them
    once, by its number from 0. Costs are whole ticks, which `cost_in_units` and `format_cost` give
    back in the user's unit.

    Attributes:
        name: What tables and charts call the problem.
        job_names: A name for each item.
        families: For each item its family or cluster, or empty.
        machine_names: A name for each machine of a shop, or empty.
        objective: One word for what is minimised, as `bbeda solve --json` gives it.
        best_known: The least cost known under these rules, in the user's unit, or None.
        proven_optimal: Whether `best_known` is the optimum.
        notices: What had to be guessed or rounded in reading the problem.
    """

    item: ClassVar[str] = "item"  # what people call one: "job", "city"
    items: ClassVar[str] = "items"
    families_noun: ClassVar[str] = "families"  # what people call groups of items
    sequence_noun: ClassVar[str] = "sequence"  # what people call a solution: "schedule", "tour"
    picture_name: ClassVar[str] = "sequence"  # the chart of a solution: "gantt", "map"
    closed: ClassVar[bool] = False  # whether the last item is followed by the first

    name: str
    job_names: tuple[str, ...]
    families: tuple[str, ...] = ()
    machine_names: tuple[str, ...] = ()
    objective: str = "cost"
    best_known: float | None
    proven_optimal: bool
    notices: tuple[str, ...]

    @staticmethod
    def from_function(
        cost: Callable[[NDArray[np.int64]], float],
        size: int,
        *,
        name: str = "function",
        item_names: Sequence[str] = (),
        best_known: float | None = None,
    ) -> "Problem":
        """Return the problem of minimising a function of your own.

        Args:
            cost: Takes an array that holds 0 to size - 1 in some order, and returns a number,
                or `inf` for a forbidden order. One compiled with `numba.njit` is called without
                leaving compiled code.
            size: The number of items, from 1 to 2,000.
            name: What tables and charts call the problem.
            item_names: A name for each item. By default they are numbered from 1.
            best_known: The least cost known, against which gaps are measured.
        """
        if not callable(cost):
            raise BBEDAError("cost must be a function that takes a sequence and gives a number.")
        return KINDS["function"].cls(name, size, cost, tuple(item_names), best_known)

    # What the problem is.

    @property
    @abstractmethod
    def jobs(self) -> int:
        """The number of items."""

    @property
    @abstractmethod
    def fingerprint(self) -> str:
        """A hash of all that a cost depends on, whatever the names and labels."""

    @property
    def size(self) -> int:
        """The number of items, as `jobs`."""
        return self.jobs

    @property
    def operations(self) -> int:
        """What budgets scale with: jobs times machines, or as if there were 20 machines."""
        return self.jobs * _NOMINAL_MACHINES

    @property
    def memory_bytes(self) -> int:
        """The bytes that the problem's arrays take during a run."""
        return 0

    @property
    def storable(self) -> bool:
        """Whether a file can hold the whole problem. No file holds a cost function's code."""
        return kind_of(self).name != "function"

    @property
    def rules(self) -> tuple[str, ...]:
        """The names of the further rules that hold, such as "no-wait"."""
        return ()

    @property
    def plain(self) -> bool:
        """Whether this is the paper's problem: a flow shop's makespan, with no further rule."""
        return False

    @property
    def reversible(self) -> bool:
        """Whether a sequence costs the same backwards."""
        return False

    @property
    def options(self) -> dict[str, Any]:
        """The keywords of `changed` that need no further data, with their present values."""
        return {}

    def changed(self, **rules: Any) -> Self:
        """Return a copy with another objective or other rules, if this kind of problem has any.

        Args:
            **rules: The new values, by name. See `Instance.changed`.
        """
        if rules:
            raise BBEDAError(
                f"{' and '.join(rules)} can be set only for a flow shop. "
                f"{self.name[:80]} minimises the {self.cost_name}."
            )
        return self

    def replaced(self, **fields: Any) -> Self:
        """Return a copy with other values for some fields.

        If that changes any cost, the copy has no best known cost, unless one is given.

        Args:
            **fields: Arguments of the constructor, such as `name` or `best_known`.
        """
        new: Any = replace(self, **fields)  # type: ignore[type-var]
        known = self.best_known is not None or self.proven_optimal
        if known and new.fingerprint != self.fingerprint:
            optimal = fields.get("proven_optimal", False)
            new = replace(new, best_known=fields.get("best_known"), proven_optimal=optimal)
        return cast(Self, new)

    # Costs and bounds.

    @abstractmethod
    def costs_of(self, sequences: NDArray[Any]) -> NDArray[Any]:
        """Return the cost of each row in ticks, without waiting for a kernel to compile.

        Args:
            sequences: A sequence in each row. They are not checked.
        """

    def cost_of(self, sequence: ArrayLike) -> Any:
        """Return the cost of one sequence in ticks. `evaluate` gives it in the user's unit.

        Args:
            sequence: Each item once, by its number from 0.
        """
        cost = np.asarray(self.costs_of(self.checked_sequence(sequence)[None])).item()
        return cost if isinstance(cost, int) else float(cost)

    def checked_sequence(self, sequence: ArrayLike) -> NDArray[np.int64]:
        """Return a sequence as an array, or raise BBEDAError if it is no permutation.

        Args:
            sequence: Each item once, by its number from 0.
        """
        try:
            order = np.asarray(sequence)
            valid = order.ndim == 1 and np.array_equal(np.sort(order), np.arange(self.jobs))
        except (TypeError, ValueError):
            valid = False
        if not valid:
            raise BBEDAError(
                f"A sequence must hold each of the {self.jobs} {self.items} once, "
                f"as the numbers 0 to {self.jobs - 1}."
            )
        return order.astype(np.int64)

    @property
    def cost_name(self) -> str:
        """What is minimised, in lower case, such as "makespan"."""
        return "cost"

    @property
    def cost_decimals(self) -> int:
        """A tick of cost is 10**-cost_decimals of the user's unit."""
        return 0

    def cost_in_units(self, cost: Any) -> Any:
        """Return a cost in the user's unit. Whole numbers stay integers.

        Args:
            cost: A number or an array, in ticks.
        """
        return ticks.in_units(cost, self.cost_decimals)

    def format_cost(self, cost: Any) -> str:
        """Return a cost as exact text in the user's unit.

        Args:
            cost: A number of ticks.
        """
        if abs(cost) == inf or cost % 1:  # Only a user's own costs are not whole ticks.
            return f"{self.cost_in_units(cost):.12g}"
        return ticks.as_text(cost, self.cost_decimals)

    def gap(self, makespan: float) -> float | None:
        """Return the percent above the best known cost (eq. 16), or None if that is unknown or 0.

        Args:
            makespan: A cost of any kind, in the user's unit.
        """
        return percent_above(makespan, self.best_known) if self.best_known else None

    @property
    def lower_bound(self) -> int | None:
        """A computed cost in ticks that no sequence goes below, or None."""
        return None

    @property
    def upper_bound(self) -> int | None:
        """A cost in ticks that no sequence exceeds. None where costs are floats, of any size."""
        return None

    @property
    def best_lower_bound(self) -> float | None:
        """The best lower bound at hand, published or computed, in the user's unit."""
        if entry := identify(self):
            return entry.lower_bound
        if self.proven_optimal and self.best_known is not None:
            return self.best_known
        return None if self.lower_bound is None else self.cost_in_units(self.lower_bound)

    @property
    def exactly_solvable(self) -> bool:
        """Whether `solve_exactly` takes this problem."""
        return False

    def solve_exactly(self, seconds: float = inf) -> NDArray[np.int64]:
        """Return an optimal sequence. Raise BBEDAError unless the problem is `exactly_solvable`.

        Args:
            seconds: The time after which the solver gives up.
        """
        raise BBEDAError(
            "The exact solver takes tours, and no-wait makespans without release dates, of at "
            f"most {exact.MAX_ITEMS} cities or jobs."
        )

    # What pages, exports and commands show.

    @property
    def dimensions(self) -> str:
        """The size in words, such as "20 jobs, 5 machines"."""
        return f"{self.jobs:,} {self.item if self.jobs == 1 else self.items}"

    @property
    def heading(self) -> str:
        """The name, size and rules in one line."""
        return f"{self.name}: {', '.join([self.dimensions, *self.rules])}"

    def data_tables(self) -> dict[str, DataFrame]:
        """Return the problem's data as DataFrames, by the name of a workbook's sheet."""
        return {}

    def written_data(self) -> WrittenData:
        """Return the problem's data as exact text, for `bbeda instances show`."""
        return WrittenData([], [], {}, {})

    def sequence_tables(self, sequence: ArrayLike) -> dict[str, DataFrame]:
        """Return a sequence as DataFrames, by the name of a sheet. `schedule_table` is the first.

        Args:
            sequence: Each item once, by its number from 0.
        """
        columns = position_columns(self.item, self.job_names, sequence)
        return {self.sequence_noun.capitalize(): frame(columns)}

    def report_facts(self, sequence: ArrayLike) -> dict[str, Any]:
        """Return what a report says of this problem and sequence beyond size and cost, by label.

        Args:
            sequence: Each item once, by its number from 0.
        """
        return {}

    def remarks_on(self, sequence: ArrayLike) -> list[str]:
        """Return the lines that `bbeda solve` prints about the best `sequence` beyond its cost."""
        return []

    def makespan_of(self, sequence: ArrayLike) -> float:
        """Return when a shop's last job ends, in the user's unit. Other problems raise.

        Args:
            sequence: Each item once, by its number from 0.
        """
        raise BBEDAError(f"Only a flow shop has a makespan. For the {self.cost_name}, use `cost`.")

    def describe_solution(self, cost: float, sequence: Iterable[int], optimal: bool) -> Facts:
        """Return the lines that printing a result shows, by label.

        Args:
            cost: The sequence's cost in ticks.
            sequence: Each item once, by its number from 0.
            optimal: Whether the cost is known to be the optimum.
        """
        text = self.format_cost(cost)
        if optimal:
            text += " (optimal)"
        elif (gap := self.gap(self.cost_in_units(cost))) is not None:
            text += f" (gap {gap:.2f}%)"
        return {
            self.cost_name.capitalize(): text,
            **({} if optimal else reference_costs(self)),
            "Sequence": some_of([self.job_names[job] for job in sequence]),
            "Machines": machine_list(self.machine_names),
        }

    def _described(self) -> tuple["Problem", Facts]:
        return self, {
            "Minimise": self.cost_name,
            **reference_costs(self),
            self.items.capitalize(): some_of(self.job_names),
            "Machines": machine_list(self.machine_names),
        }

    # For the `__post_init__` of subclasses.

    def _set(self, field: str, value: object) -> None:
        """Set a field although the dataclass is frozen."""
        object.__setattr__(self, field, value)

    def _check_common_fields(self) -> None:
        """Check the name and the best known cost, and give them types that a file can hold."""
        name: object = self.name
        if not isinstance(name, str | Real | os.PathLike):
            raise BBEDAError(
                f"name must be text, not {repr(name)[:40]}. It names the whole problem, "
                f"not its {self.items}."
            )
        self._set("name", _storable_text(name))
        if (known := self.best_known) is not None:
            is_number = isinstance(known, Real | Decimal) and not isinstance(known, bool)
            if not (is_number and known == known and abs(known) < ticks.MAX_TOTAL_TICKS):
                raise BBEDAError(f"best_known must be a number under 4e18, not {repr(known)[:40]}.")
            if known < 0 and self.item != Problem.item:
                raise BBEDAError(f"best_known cannot be negative, as no {self.cost_name} is.")
            self._set("best_known", int(known) if isinstance(known, Integral) else float(known))
        self._set("proven_optimal", bool(self.proven_optimal))

    def _check_names(self, field: str, noun: str, count: int, prefix: str | None = "") -> None:
        """Make a field `count` names. If it is empty, number them, unless `prefix` is None."""
        names = tuple(map(_storable_text, getattr(self, field)))
        if names and len(names) != count:
            owners = self.items if field != "machine_names" else "machines"
            raise BBEDAError(f"There are {len(names)} {noun} names for {count} {owners}.")
        if not names and prefix is not None:
            names = tuple(f"{prefix}{index}" for index in range(1, count + 1))
        self._set(field, names)


def reference_costs(problem: Problem) -> dict[str, str]:
    """Return the optimum, or the best known cost and the lower bound, as text by label."""
    costs = {}
    if problem.best_known is not None:
        costs["Optimum" if problem.proven_optimal else "Best known"] = number(problem.best_known)
    if not problem.proven_optimal and (bound := problem.best_lower_bound) is not None:
        costs["Lower bound"] = number(bound)
    return costs


def _storable_text(name: object) -> str:
    """Replace half a surrogate pair, as from an odd file name, which no page or file can hold."""
    return str(name).encode(errors="replace").decode()


def percent_above(costs: _Cost, references: Any) -> _Cost:
    """Return the gap of a cost, or of an array of them, in percent (the paper's eq. 16)."""
    divisors = abs(references) + (references == 0)  # 1 where the reference is 0
    gaps: _Cost = 100 * (costs - references) / divisors
    return gaps
