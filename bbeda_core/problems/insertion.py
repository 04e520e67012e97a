"""Kernels that insert and move jobs in a sequence, for any problem."""

from collections.abc import Callable
from functools import singledispatch
from typing import Any

from numba.extending import overload

from bbeda_core.jit import Jobs, inner_kernel

_WITHOUT_REFERENCE_COUNTS: Any = {"_nrt": False}


@singledispatch
def insertion_costs(
    data: Any, sequence: Jobs, length: int, job: int, first: int, stop: int
) -> None:
    """Write into `data.scanned[first:stop]` the cost of sequence[:length] with `job` in each place.

    Each kind of problem registers a kernel for the type of its evaluator's `data`, in the module
    that defines that type. Numba picks it by the type, so only what is used is compiled.
    """
    raise NotImplementedError(f"No insertion costs are registered for {type(data).__name__}.")


@overload(insertion_costs, strict=False, jit_options=_WITHOUT_REFERENCE_COUNTS)
def _insertion_costs_by_type(data: Any, *_: Any) -> Callable[..., None]:
    scan = insertion_costs.dispatch(data.instance_class)
    return lambda data, *rest: scan(data, *rest)


@singledispatch
@inner_kernel
def skip_place(data: Any, place: int, cost: Any) -> None:
    """Tell the next scan the cost of one place, which is therefore not counted as an evaluation.

    Only a user's own cost makes use of that: a built-in scan gets that place at no extra work.
    """


@overload(skip_place, strict=False, jit_options=_WITHOUT_REFERENCE_COUNTS)
def _skip_place_by_type(data: Any, *_: Any) -> Callable[..., None]:
    skip = skip_place.dispatch(data.instance_class)
    return lambda data, *rest: skip(data, *rest)


@inner_kernel
def reinsert(data: Any, sequence: Jobs, cost: Any, job: int, first: int, stop: int) -> Any:
    """Move `job` to the first best place from `first` up to `stop`, and return the new cost.

    `cost` is that of the sequence as it stands, so the job's own place is no evaluation.
    """
    place, last = position_of(sequence, job), len(sequence) - 1
    move(sequence, place, last)
    skip_place(data, place, cost)
    return insert_within(data, sequence, last, job, first, stop)


@inner_kernel
def insert_best(data: Any, sequence: Jobs, length: int, job: int) -> Any:
    """Put `job` in the first best place among sequence[:length], and return the cost.

    This is length + 1 evaluations.
    """
    return insert_within(data, sequence, length, job, 0, length + 1)


@inner_kernel
def insert_within(data: Any, sequence: Jobs, length: int, job: int, first: int, stop: int) -> Any:
    """Do as `insert_best`, trying only the places from `first` up to `stop`."""
    insertion_costs(data, sequence, length, job, first, stop)
    best, least = first, data.scanned[first]
    for place in range(first + 1, stop):
        if data.scanned[place] < least:
            best, least = place, data.scanned[place]
    for place in range(length, best, -1):
        sequence[place] = sequence[place - 1]
    sequence[best] = job
    return least


@inner_kernel
def move(sequence: Jobs, source: int, target: int) -> None:
    """Move the job at `source` to `target`, shifting the jobs between them."""
    job, step = sequence[source], 1 if source < target else -1
    for position in range(source, target, step):
        sequence[position] = sequence[position + step]
    sequence[target] = job


@inner_kernel
def position_of(sequence: Jobs, job: int) -> int:
    position = 0
    while sequence[position] != job:
        position += 1
    return position


@inner_kernel
def move_to_end(sequence: Jobs, job: int) -> None:
    """Move `job` to the end of the sequence, closing the gap that it leaves."""
    move(sequence, position_of(sequence, job), len(sequence) - 1)


@inner_kernel
def copy_row(state: Any, source: int, target: int) -> None:
    """Copy one sequence and its cost, in a named tuple with `sequences` and `costs`."""
    state.costs[target] = state.costs[source]
    for position in range(state.sequences.shape[1]):
        state.sequences[target, position] = state.sequences[source, position]


@inner_kernel
def count_differences(sequences: Jobs, row: int, other: int) -> int:
    """Return the number of positions in which two rows differ."""
    count = 0
    for position in range(sequences.shape[1]):
        count += sequences[row, position] != sequences[other, position]
    return count
