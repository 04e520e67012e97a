"""What is minimised: the cost of putting some items in order."""

import os
from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from math import inf
from numbers import Integral, Real
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bbeda_core.errors import BBEDAError
from bbeda_core.problems import description, ticks
from bbeda_core.problems.tables import Frame, frame

MAX_JOBS = 2_000
MAX_PAIRS = 1_000_000  # values in matrices of set-ups or distances
_AS_MACHINES = 20


class Problem(description.Described):
    """A subclass is a frozen dataclass with a size and `costs_of`; that is all a search needs.

    The code calls every problem's items jobs, as the paper does. People see `item` and `items`.
    Costs are whole ticks, which `cost_in_units` and `format_cost` give back in the user's unit.
    """

    item: ClassVar[str] = "item"
    items: ClassVar[str] = "items"
    families_noun: ClassVar[str] = "families"  # what people call groups of items
    sequence_noun: ClassVar[str] = "sequence"  # what people call a solution: "schedule", "tour"
    picture_name: ClassVar[str] = "sequence"  # the chart of a solution: "gantt", "map"
    closed: ClassVar[bool] = False  # whether the last item is followed by the first
    storable: ClassVar[bool] = False  # whether a file can hold all of it; it cannot hold code

    name: str
    job_names: tuple[str, ...]
    families: tuple[str, ...] = ()  # for each item, its family or cluster, where that is known
    machine_names: tuple[str, ...] = ()  # of a shop
    best_known: float | None  # in the user's unit, for this very cost and these rules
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
        """Minimise `cost(sequence)`, where a sequence is an array that holds 0 to size - 1.

        A function compiled with `numba.njit` is called without leaving compiled code.
        """
        from bbeda_core.problems.function.problem import FunctionProblem

        if not callable(cost):
            raise BBEDAError("cost must be a function that takes a sequence and gives a number.")
        return FunctionProblem(name, size, cost, tuple(item_names), best_known)

    @property
    @abstractmethod
    def jobs(self) -> int: ...

    @property
    @abstractmethod
    def fingerprint(self) -> str:
        """Identifies all that a cost depends on, whatever the names and labels."""

    @abstractmethod
    def costs_of(self, sequences: NDArray[Any]) -> NDArray[Any]:
        """The cost of each row, without waiting for a kernel to compile."""

    @property
    def size(self) -> int:
        return self.jobs

    @property
    def operations(self) -> int:
        """What budgets scale with: jobs times machines, or as if there were 20 machines."""
        return self.jobs * _AS_MACHINES

    @property
    def dimensions(self) -> str:
        return f"{self.jobs:,} {self.item if self.jobs == 1 else self.items}"

    @property
    def rules(self) -> tuple[str, ...]:
        """In words, what holds beyond the plain problem."""
        return ()

    @property
    def cost_name(self) -> str:
        """In lower case, for labels."""
        return "cost"

    @property
    def cost_decimals(self) -> int:
        return 0

    @property
    def lower_bound(self) -> int | None:
        """In ticks: no sequence costs less."""
        return None

    @property
    def best_lower_bound(self) -> float | None:
        """The best bound at hand, published or computed, in the user's unit."""
        from bbeda_core.problems.catalog import lower_bound

        return lower_bound(self)

    @property
    def upper_bound(self) -> int | None:
        """In ticks: no sequence costs more. None where costs are floats, of any size."""
        return None

    @property
    def reversible(self) -> bool:
        """Whether a sequence costs the same backwards."""
        return False

    @property
    def plain(self) -> bool:
        """Whether this is the paper's problem: a flow shop's makespan, with no further rule."""
        return False

    @property
    def options(self) -> dict[str, Any]:
        """The keywords of `changed` that need no further data, with their present values.

        A shop has `objective` and `no_wait`. Other problems have none.
        """
        return {}

    @property
    def memory_bytes(self) -> int:
        """The bytes that the problem's arrays take during a run."""
        return 0

    @property
    def exactly_solvable(self) -> bool:
        """Whether `solve_exactly` takes this problem."""
        return False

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

    def solve_exactly(self, seconds: float = inf) -> NDArray[np.int64]:
        """Return an optimal sequence, or raise BBEDAError. See `exactly_solvable`.

        Args:
            seconds: The time after which the solver gives up.
        """
        from bbeda_core.problems.exact import solve_exactly

        return solve_exactly(self, seconds)

    def data_facts(self) -> dict[str, Any]:
        """Return what a report says about the problem beyond its name and size, by label."""
        return {"Rules": ", ".join(self.rules)} if self.rules else {}

    def data_tables(self) -> dict[str, Frame]:
        """Return the problem's data as DataFrames, by the name of a workbook's sheet."""
        return {}

    def sequence_facts(self, sequence: ArrayLike) -> dict[str, Any]:
        """Return what a report says about a sequence beyond its cost, by label.

        Args:
            sequence: Each item once, by its number from 0.
        """
        return {}

    def sequence_table(self, sequence: ArrayLike) -> Frame:
        """Return a sequence as a DataFrame: a shop's operations, a tour's legs, or the items.

        Args:
            sequence: Each item once, by its number from 0.
        """
        return frame(self.position_columns(sequence))

    def job_table(self, sequence: ArrayLike) -> "Frame | None":
        """Return a DataFrame with a row for each job, or None if `sequence_table` says it all.

        Args:
            sequence: Each item once, by its number from 0.
        """
        return None

    def lateness(self, sequence: ArrayLike) -> dict[int, int] | None:
        """Return by how many ticks each late job is late, in order; None without due dates.

        Args:
            sequence: Each item once, by its number from 0.
        """
        return None

    def position_columns(self, sequence: ArrayLike) -> dict[str, Any]:
        names = np.array(self.job_names, object)[np.asarray(sequence)]
        return {"position": np.arange(1, self.jobs + 1), self.item: names}

    def makespan_of(self, sequence: ArrayLike) -> float:
        """Return when a shop's last job ends, in the user's unit. Other problems raise."""
        raise BBEDAError(f"Only a flow shop has a makespan. The {self.cost_name} is `cost`.")

    def cost_of(self, sequence: ArrayLike) -> Any:
        """In ticks."""
        return self.costs_of(self.checked_sequence(sequence)[None])[0].item()

    def cost_in_units(self, cost: Any) -> Any:
        return ticks.in_units(cost, self.cost_decimals)

    def format_cost(self, cost: Any) -> str:
        """Ticks as exact text in the user's unit."""
        return ticks.as_text(cost, self.cost_decimals)

    def gap(self, makespan: float) -> float | None:
        """Percent by which a cost is above the best known (eq. 16); None if that is none, or 0."""
        if not self.best_known:
            return None
        return 100 * (makespan - self.best_known) / abs(self.best_known)

    def checked_sequence(self, sequence: ArrayLike) -> NDArray[np.int64]:
        try:
            order = np.asarray(sequence)
            whole = order.ndim == 1 and np.array_equal(np.sort(order), np.arange(self.jobs))
        except (TypeError, ValueError):
            whole = False
        if not whole:
            raise BBEDAError(
                f"A sequence must hold each of the {self.jobs} {self.items} once, "
                f"as the numbers 0 to {self.jobs - 1}."
            )
        return order.astype(np.int64)

    def replaced(self, **fields: Any) -> Self:
        return replace(self, **fields)  # type: ignore[type-var]

    def _described(self) -> tuple["Problem", description.Facts]:
        return self, {
            "Minimise": self.cost_name,
            **description.reference(self),
            self.items.capitalize(): description.some_of(self.job_names),
            "Machines": description.machines_used(self),
        }

    def _set_facts(self) -> None:
        """The name and what is known of the optimum, in the types that a file can hold."""
        name: object = self.name
        if not isinstance(name, str | Real | os.PathLike):
            raise BBEDAError(
                f"name must be text, not {repr(name)[:40]}. It names the whole problem, "
                f"not its {self.items}."
            )
        self._set("name", _storable(name))
        if (known := self.best_known) is not None:
            is_number = isinstance(known, Real | Decimal) and not isinstance(known, bool)
            if not (is_number and known == known and abs(known) < ticks.MAX_TOTAL_TICKS):
                raise BBEDAError(f"best_known must be a number under 4e18, not {repr(known)[:40]}.")
            if known < 0 and self.item != Problem.item:
                raise BBEDAError(f"best_known cannot be negative, as no {self.cost_name} is.")
            self._set("best_known", int(known) if isinstance(known, Integral) else float(known))
        self._set("proven_optimal", bool(self.proven_optimal))

    def _set(self, field: str, value: object) -> None:
        object.__setattr__(self, field, value)

    def _set_names(self, field: str, kind: str, count: int, prefix: str | None = "") -> None:
        """Names as text. Without any, they are numbered, unless `prefix` is None."""
        names = tuple(map(_storable, getattr(self, field)))
        if names and len(names) != count:
            owners = self.items if field != "machine_names" else "machines"
            raise BBEDAError(f"There are {len(names)} {kind} names for {count} {owners}.")
        if not names and prefix is not None:
            names = tuple(f"{prefix}{number}" for number in range(1, count + 1))
        self._set(field, names)


def _storable(name: object) -> str:
    """Without half a surrogate pair, as from an odd file name, which no page or file can hold."""
    return str(name).encode(errors="replace").decode()
