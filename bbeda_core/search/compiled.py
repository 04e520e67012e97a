"""How kernels are compiled, and the array types that they share."""

import hashlib
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Jobs = NDArray[np.int16]  # One sequence, or a row per sequence.
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Shares = NDArray[np.float32]
Times = NDArray[Any]  # Ticks [job, machine], in the type that `narrowest_times` chose.
Rng = np.random.Generator

widened: Callable[[Any], Any] = np.int64  # In a kernel, sums of narrow types must not overflow.

F = TypeVar("F", bound=Callable[..., Any])
_SOURCES = Path(__file__).parent


def kernel(function: F) -> F:
    """Compile on first use, keep the machine code on disk, and run without the GIL."""
    return _compiled(function)


def inner_kernel(function: F) -> F:
    """A kernel for hot loops: inlined, and without reference counts, so it may not allocate."""
    return _compiled(function, _nrt=False, forceinline=True)


def _compiled(function: F, **options: bool) -> F:
    config: Any = numba.config
    njit: Any = numba.njit
    configured = config.CACHE_DIR
    config.CACHE_DIR = str(Path(configured or _SOURCES / "__pycache__") / _revision())
    try:
        return cast(F, njit(cache=True, nogil=True, error_model="numpy", **options)(function))
    finally:
        config.CACHE_DIR = configured


@cache
def _revision() -> str:
    # Numba notices an edit to a kernel's own file, but not to the kernels that it calls.
    sources = (path.read_bytes() for path in sorted(_SOURCES.rglob("*.py")))
    compiled = b"".join(text for text in sources if re.search(rb"@(\w*kernel|intrinsic)", text))
    return "kernels-" + hashlib.sha256(compiled).hexdigest()[:12]


def narrowest_times(ticks: Ints) -> Times:
    """The times in the narrowest type that holds every makespan: narrow lanes are fast lanes."""
    # Each operation on a critical path is the path's first on its job or on its machine.
    bound = min(int(ticks.sum()), int(ticks.max(axis=1).sum()) + int(ticks.max(axis=0).sum()))
    fitting = next(t for t in (np.uint16, np.uint32, np.int64) if bound <= np.iinfo(t).max)
    return np.array(ticks, dtype=fitting, order="C")
