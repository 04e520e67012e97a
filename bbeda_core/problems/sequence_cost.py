"""The cost of one whole sequence of any problem, for use inside a kernel."""

from collections.abc import Callable
from functools import singledispatch
from typing import Any

from numba.extending import overload

from bbeda_core.jit import Jobs, inner_kernel, widened
from bbeda_core.problems.insertion import insertion_costs

_WITHOUT_REFERENCE_COUNTS: Any = {"_nrt": False}


@singledispatch
@inner_kernel
def sequence_cost(data: Any, sequence: Jobs) -> Any:
    """Return the cost in ticks, by an insertion scan of the last place alone.

    A kind of problem may register a faster kernel, as it does for `insertion_costs`.
    """
    last = len(sequence) - 1
    insertion_costs(data, sequence, last, widened(sequence[last]), last, last + 1)
    return data.scanned[last]


@overload(sequence_cost, strict=False, jit_options=_WITHOUT_REFERENCE_COUNTS)
def _sequence_cost_by_type(data: Any, *_: Any) -> Callable[..., Any]:
    cost = sequence_cost.dispatch(data.instance_class)
    return lambda data, *rest: cost(data, *rest)
