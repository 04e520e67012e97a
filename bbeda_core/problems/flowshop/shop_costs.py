"""When a shop's jobs end and what that costs, in NumPy. Kernels compute the same, faster."""

from collections import deque
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.problems.ticks import Ticks, check_total

if TYPE_CHECKING:
    from bbeda_core.problems.flowshop.instance import Instance


def ends_by_machine(shop: "Instance", sequences: NDArray[Any]) -> Iterator[Ticks]:
    """For each machine, ends [row, position]: eqs. 1 to 4, with the shop's further rules."""
    ready = releases(shop)[sequences]
    if shop.no_wait:
        ready = _no_wait_starts(shop, sequences, ready)
    for machine, column in enumerate(shop.ticks.T):
        durations = column[sequences]
        busy = np.cumsum(durations + setups_on(shop, machine, sequences), axis=1)
        ready = busy + np.maximum.accumulate(ready - (busy - durations), axis=1)
        yield ready


def setups_on(shop: "Instance", machine: int, sequences: NDArray[Any]) -> Ticks:
    """[row, position]: what that machine needs before the job. The first job has none."""
    setups = np.zeros(sequences.shape, np.int64)
    if (matrix := shop.setup_matrix) is not None:
        setups[:, 1:] = matrix[machine % len(matrix)][sequences[:, :-1], sequences[:, 1:]]
    return setups


def costs_of(shop: "Instance", sequences: NDArray[Any]) -> Ticks:
    ends = deque(ends_by_machine(shop, sequences), 1)[0]
    if shop.objective == "makespan":
        return ends[:, -1]
    return (weights(shop)[sequences] * (ends - counted_from(shop)[sequences]).clip(0)).sum(axis=1)


def releases(shop: "Instance") -> Ticks:
    return np.zeros(shop.jobs, np.int64) if shop.release_ticks is None else shop.release_ticks


def weights(shop: "Instance") -> Ticks:
    held = shop.weight_ticks
    return held if shop.weighted and held is not None else np.ones(shop.jobs, np.int64)


def counted_from(shop: "Instance") -> Ticks:
    """When each job begins to cost: flow time is tardiness against the release dates."""
    due = shop.due_ticks
    return due if shop.objective == "tardiness" and due is not None else releases(shop)


def horizon(shop: "Instance") -> int:
    """No operation of any sequence ends later."""
    ticks, matrix = shop.ticks, shop.setup_matrix
    work = int(ticks.sum())
    if not shop.no_wait:
        # Each operation on a critical path is the path's first on its job or on its machine.
        work = min(work, int(ticks.max(axis=1).sum()) + int(ticks.max(axis=0).sum()))
    setups = 0 if matrix is None else sum(matrix.max(axis=(0, 1)).tolist())
    return int(releases(shop).max()) + work + setups


def greatest_cost(shop: "Instance") -> int:
    return horizon(shop) * (1 if shop.objective == "makespan" else sum(weights(shop).tolist()))


def check_range(shop: "Instance") -> None:
    if not shop.plain:
        check_total(max(horizon(shop), greatest_cost(shop)), "The times, dates and weights")


def lower_bound(shop: "Instance") -> int:
    """Taillard's bound for the makespan; for sums, a machine that takes its shortest jobs first."""
    ticks, release = shop.ticks, releases(shop)
    done = np.cumsum(ticks, axis=1)
    before, after = release[:, None] + done - ticks, done[:, -1:] - done
    alone, margins = release + done[:, -1], before.min(axis=0) + after.min(axis=0)
    if shop.objective == "makespan":
        return int(max((margins + ticks.sum(axis=0) + _least_setups(shop)).max(), alone.max()))
    start, weight = counted_from(shop), weights(shop)
    in_turn = (margins + np.cumsum(np.sort(ticks, axis=0), axis=0)).max(axis=1)
    together = weight.min() * (np.maximum(in_turn, np.sort(alone)) - np.sort(start)).clip(0).sum()
    return int(max(together, weight @ (alone - start).clip(0)))


def _least_setups(shop: "Instance") -> Ticks | int:
    """For each machine: all jobs but the first are set up, and so are all families."""
    if shop.changeover_ticks:
        return shop.changeover_ticks * (len(set(shop.families)) - 1)
    if (matrix := shop.setup_matrix) is None:
        return 0
    into = (matrix + matrix.max() * np.eye(shop.jobs, dtype=np.int64)).min(axis=1)
    return into.sum(axis=1) - into.max(axis=1)


def _no_wait_starts(shop: "Instance", sequences: NDArray[Any], release: Ticks) -> Ticks:
    """A job starts so long after the one before it that no machine makes it wait."""
    delays, done = np.zeros(sequences.shape, np.int64), np.zeros(sequences.shape, np.int64)
    for machine, column in enumerate(shop.ticks.T):
        arrives, done = done, done + column[sequences]
        needed = done[:, :-1] + setups_on(shop, machine, sequences)[:, 1:] - arrives[:, 1:]
        delays[:, 1:] = np.maximum(delays[:, 1:], needed)
    earliest = np.cumsum(delays, axis=1)
    return earliest + np.maximum.accumulate(release - earliest, axis=1)
