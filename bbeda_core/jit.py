"""The decorators for kernels (functions that Numba compiles), and their array types."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from bbeda_core.jit_cache import attach_cache

Jobs = NDArray[np.int16]  # One sequence, or a row per sequence.
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Costs = NDArray[Any]  # Whole ticks, or floats for a user's own cost function.
Shares = NDArray[np.float32]
Times = NDArray[Any]  # Ticks [job, machine], in the type that `narrowest` chose.
Rng = np.random.Generator

widened: Callable[[Any], Any] = np.int64  # In a kernel, sums of narrow types must not overflow.

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile a function on first use, cache it on disk, and run it without the GIL."""
    return _compiled(function)


def inner_kernel(function: F) -> F:
    """Compile a kernel for hot loops: inlined, without reference counts, so it cannot allocate."""
    return _compiled(function, _nrt=False, forceinline=True)


def _compiled(function: F, **options: bool) -> F:
    njit: Any = numba.njit
    compiled = njit(nogil=True, error_model="numpy", **options)(function)
    if compiled is not function:  # Under NUMBA_DISABLE_JIT, it is the plain function.
        attach_cache(compiled)
    return cast(F, compiled)


def narrowest(bound: int) -> type:
    """Return the narrowest integer type that holds `bound`. SIMD is faster on narrow types."""
    return next(kind for kind in (np.uint16, np.uint32, np.int64) if bound <= np.iinfo(kind).max)
