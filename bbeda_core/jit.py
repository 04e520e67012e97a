"""How kernels are compiled, and the array types that they share."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from bbeda_core.jit_cache import KernelCache

Jobs = NDArray[np.int16]  # One sequence, or a row per sequence.
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Costs = NDArray[Any]  # Whole ticks; floats for a cost function of the user's own.
Shares = NDArray[np.float32]
Times = NDArray[Any]  # Ticks [job, machine], in the type that `narrowest` chose.
Rng = np.random.Generator

widened: Callable[[Any], Any] = np.int64  # In a kernel, sums of narrow types must not overflow.

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile on first use, keep the machine code on disk, and run without the GIL."""
    return _compiled(function)


def inner_kernel(function: F) -> F:
    """A kernel for hot loops: inlined, and without reference counts, so it may not allocate."""
    return _compiled(function, _nrt=False, forceinline=True)


def _compiled(function: F, **options: bool) -> F:
    njit: Any = numba.njit
    compiled = njit(nogil=True, error_model="numpy", **options)(function)
    if compiled is not function:  # As it is under NUMBA_DISABLE_JIT.
        compiled._cache = KernelCache(function)
    return cast(F, compiled)


def narrowest(bound: int) -> type:
    """The narrowest type for numbers up to `bound`: narrow lanes are fast lanes."""
    return next(kind for kind in (np.uint16, np.uint32, np.int64) if bound <= np.iinfo(kind).max)
