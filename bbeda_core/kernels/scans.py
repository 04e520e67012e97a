"""Lists the evaluators, and gives kernels one way to try a job in each place of any problem.

Numba picks the scan by the type of an evaluator's `data`, so only what is used is compiled.
"""

from collections.abc import Callable
from typing import Any

from numba.extending import overload

from bbeda_core.kernels.compiled import Jobs, inner_kernel
from bbeda_core.kernels.edges import EdgeEvaluator, Edges
from bbeda_core.kernels.edges import scan_places as scan_edges
from bbeda_core.kernels.evaluator import Evaluator
from bbeda_core.kernels.function import Function, FunctionEvaluator
from bbeda_core.kernels.function import scan_places as scan_function
from bbeda_core.kernels.makespan import Makespan, MakespanEvaluator
from bbeda_core.kernels.makespan import scan_places as scan_makespan
from bbeda_core.kernels.shop import Shop, ShopEvaluator
from bbeda_core.kernels.shop import scan_places as scan_shop
from bbeda_core.problem.instance import Instance
from bbeda_core.problem.problem import Problem
from bbeda_core.problem.tour import Tour

_WITHOUT_REFERENCE_COUNTS: Any = {"_nrt": False}
_SCANS: dict[type, Any] = {
    Makespan: scan_makespan,
    Shop: scan_shop,
    Edges: scan_edges,
    Function: scan_function,
}


def evaluator_for(problem: Problem) -> Evaluator[Any]:
    if isinstance(problem, Tour):
        return EdgeEvaluator(problem)
    if not isinstance(problem, Instance):
        return FunctionEvaluator(problem)
    if problem.plain:
        return MakespanEvaluator(problem)
    if problem.no_wait and problem.objective == "makespan" and not problem.has_releases:
        return EdgeEvaluator(problem)
    return ShopEvaluator(problem)


def scan_places(data: Any, sequence: Jobs, length: int, job: int, first: int, stop: int) -> None:
    """Into `data.scanned[first:stop]`: the cost of sequence[:length] with `job` in that place."""
    _SCANS[type(data)](data, sequence, length, job, first, stop)


@overload(scan_places, strict=False, jit_options=_WITHOUT_REFERENCE_COUNTS)
def _scan_by_type(data: Any, *_: Any) -> Callable[..., None]:
    scan = _SCANS[data.instance_class]
    return lambda data, *rest: scan(data, *rest)


@inner_kernel
def insert_best(data: Any, sequence: Jobs, length: int, job: int) -> Any:
    """Put `job` in the first best place among sequence[:length], and return the cost.

    This is length + 1 evaluations.
    """
    return insert_within(data, sequence, length, job, 0, length + 1)


@inner_kernel
def insert_within(data: Any, sequence: Jobs, length: int, job: int, first: int, stop: int) -> Any:
    scan_places(data, sequence, length, job, first, stop)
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
    """Close the gap that `job` leaves."""
    move(sequence, position_of(sequence, job), len(sequence) - 1)


@inner_kernel
def copy_row(state: Any, source: int, target: int) -> None:
    """Of a named tuple with `sequences` and their `costs`."""
    state.costs[target] = state.costs[source]
    for position in range(state.sequences.shape[1]):
        state.sequences[target, position] = state.sequences[source, position]
