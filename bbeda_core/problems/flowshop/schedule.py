"""The schedule that a sequence gives, its cost and a lower bound, in NumPy.

Kernels compute the same costs, faster. Times are in ticks, and jobs count from 0.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bbeda_core.problems.flowshop.shop_data import ShopData
from bbeda_core.problems.ticks import Ticks


@dataclass(frozen=True, eq=False)
class Schedule:
    """The earliest start and end of every operation, indexed [position, machine]."""

    instance: ShopData
    sequence: Ticks
    starts: Ticks
    ends: Ticks
    setups: Ticks  # the length of the set-up before it, which begins when the previous job ends

    @classmethod
    def of(cls, instance: ShopData, sequence: ArrayLike) -> "Schedule":
        """Return the schedule in which every operation starts as early as the rules allow."""
        order = instance.checked_sequence(sequence)
        ends = np.concatenate(list(_ends_by_machine(instance, order[None]))).T
        machines = range(instance.machines)
        setups = [_setups_on(instance, machine, order[None]) for machine in machines]
        return cls(instance, order, ends - instance.ticks[order], ends, np.concatenate(setups).T)

    @property
    def makespan(self) -> int:
        """When the last job ends (eq. 5)."""
        return int(self.ends[-1, -1])

    @property
    def cost(self) -> int:
        return int(self.instance.cost_of(self.sequence))

    @property
    def tardiness(self) -> Ticks | None:
        """How late the job in each position is, without its weight. None without due dates."""
        due = self.instance.due_ticks
        return None if due is None else (self.ends[:, -1] - due[self.sequence]).clip(0)

    @property
    def late_jobs(self) -> dict[int, int]:
        """The tardiness of each job that is late, by job, in the order of the sequence."""
        tardiness = [] if self.tardiness is None else self.tardiness.tolist()
        return {int(self.sequence[position]): by for position, by in enumerate(tardiness) if by}

    @property
    def idle(self) -> Ticks:
        """How long each machine neither works nor is set up, before it finishes its last job."""
        return self.ends[-1] - self.instance.ticks.sum(axis=0) - self.setups.sum(axis=0)

    def critical_path(self) -> list[tuple[int, int]]:
        """Return the chain of (position, machine) operations that fixes the makespan.

        It begins at time 0 or at a release, and includes set-ups. It is empty for a sum over all
        jobs, which has no such chain, and under no-wait, where later machines delay earlier ones.
        """
        if self.instance.objective != "makespan" or self.instance.no_wait:
            return []
        position, machine = self.instance.jobs - 1, self.instance.machines - 1
        path = []
        while machine >= 0:
            path.append((position, machine))
            set_up = self.ends[position - 1, machine] + self.setups[position, machine]
            if position and set_up == self.starts[position, machine]:
                position -= 1
            else:
                machine -= 1
        return path[::-1]


def _ends_by_machine(shop: ShopData, sequences: NDArray[Any]) -> Iterator[Ticks]:
    """Yield each machine's completion times [row, position]: eqs. 1 to 4, with further rules."""
    ready = shop.earliest_starts[sequences]
    if shop.no_wait:
        ready = _no_wait_starts(shop, sequences, ready)
    for machine, column in enumerate(shop.ticks.T):
        durations = column[sequences]
        busy = np.cumsum(durations + _setups_on(shop, machine, sequences), axis=1)
        ready = busy + np.maximum.accumulate(ready - (busy - durations), axis=1)
        yield ready


def _setups_on(shop: ShopData, machine: int, sequences: NDArray[Any]) -> Ticks:
    """Return the machine's set-up before each job, [row, position]. The first job has none."""
    setups = np.zeros(sequences.shape, np.int64)
    if (matrix := shop.setup_matrix) is not None:
        setups[:, 1:] = matrix[machine % len(matrix)][sequences[:, :-1], sequences[:, 1:]]
    return setups


def completion_times(shop: ShopData, sequences: NDArray[Any]) -> Ticks:
    """Return when each job leaves the last machine, [row, position]."""
    return deque(_ends_by_machine(shop, sequences), 1)[0]


def costs_of(shop: ShopData, sequences: NDArray[Any]) -> Ticks:
    ends = completion_times(shop, sequences)
    if shop.objective == "makespan":
        return ends[:, -1]
    counted = (ends - shop.counted_from[sequences]).clip(0)
    return (shop.cost_weights[sequences] * counted).sum(axis=1)


def lower_bound(shop: ShopData) -> int:
    """Return Taillard's bound for a makespan. For a sum, each machine takes short jobs first."""
    ticks, release = shop.ticks, shop.earliest_starts
    done = np.cumsum(ticks, axis=1)
    before, after = release[:, None] + done - ticks, done[:, -1:] - done
    alone, margins = release + done[:, -1], before.min(axis=0) + after.min(axis=0)
    if shop.objective == "makespan":
        return int(max((margins + ticks.sum(axis=0) + _least_setups(shop)).max(), alone.max()))
    start, weight = shop.counted_from, shop.cost_weights
    in_turn = (margins + np.cumsum(np.sort(ticks, axis=0), axis=0)).max(axis=1)
    together = weight.min() * (np.maximum(in_turn, np.sort(alone)) - np.sort(start)).clip(0).sum()
    return int(max(together, weight @ (alone - start).clip(0)))


def no_wait_distances(shop: ShopData) -> Ticks:
    """Return the distances of the tour whose length is a no-wait makespan.

    Each is the time from one job's start to the next one's. City 0 stands for the empty shop.
    """
    done = np.cumsum(shop.ticks, axis=1).T
    setups = 0 if shop.setup_matrix is None else shop.setup_matrix
    between = (done[:, :, None] + setups - (done - shop.ticks.T)[:, None]).max(axis=0)
    delays = np.pad(between, (1, 0))
    delays[1:, 0] = done[-1]
    return delays


def _least_setups(shop: ShopData) -> Ticks | int:
    """Return each machine's least set-up time: every job, or family, but the first needs one."""
    if shop.changeover_ticks:
        return shop.changeover_ticks * (len(set(shop.families)) - 1)
    if (matrix := shop.setup_matrix) is None:
        return 0
    into = (matrix + matrix.max() * np.eye(shop.jobs, dtype=np.int64)).min(axis=1)
    return into.sum(axis=1) - into.max(axis=1)


def _no_wait_starts(shop: ShopData, sequences: NDArray[Any], release: Ticks) -> Ticks:
    """Return the starts that delay each job just enough that no machine makes it wait."""
    delays, done = np.zeros(sequences.shape, np.int64), np.zeros(sequences.shape, np.int64)
    for machine, column in enumerate(shop.ticks.T):
        arrives, done = done, done + column[sequences]
        needed = done[:, :-1] + _setups_on(shop, machine, sequences)[:, 1:] - arrives[:, 1:]
        delays[:, 1:] = np.maximum(delays[:, 1:], needed)
    earliest = np.cumsum(delays, axis=1)
    return earliest + np.maximum.accumulate(release - earliest, axis=1)
