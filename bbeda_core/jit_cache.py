"""Keeps compiled kernels on disk, in place of Numba's own cache.

Numba's misses a change in a kernel that another one calls, builds paths too long for Windows, and
fails where nothing can be written. Here each compiled kernel is one file, named by a hash of all
that went into it, so a stale one is never found and two processes cannot mix theirs up.
"""

import hashlib
import pickle
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import caching, compiler, serialize
from platformdirs import user_cache_path

from bbeda_core.errors import BBEDAError
from bbeda_core.files import write_atomically

_SHAPES_KERNELS = re.compile(
    rb"@(\w*kernel|intrinsic|overload|register_jitable)|^def kernel", re.MULTILINE
)
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache(caching.NullCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        # Now, not at the first call: by then an upgrade may have replaced the files that we run.
        self._revision = _revision(function.__module__)

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        name = self._file_name(signature, context.codegen())
        for folder in folders():
            with suppress(OSError):
                kept = (folder / name).read_bytes() if name else b""
                # Damaged machine code would crash, or compute something else.
                if kept[:_CHECKSUM_BYTES] == _checksum(data := kept[_CHECKSUM_BYTES:]):
                    return compiler.CompileResult._rebuild(context, *pickle.loads(data))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Where no folder takes it, the next process compiles it again."""
        name = self._file_name(signature, compiled.codegen)
        if not name or compiled.library.has_dynamic_globals:
            return
        data = serialize.dumps(compiled._reduce())
        for folder in folders():
            with suppress(OSError, BBEDAError):
                folder.mkdir(parents=True, exist_ok=True)
                write_atomically(folder / name, _checksum(data) + data)
                return

    def _file_name(self, signature: Any, codegen: Any) -> str | None:
        """None for a kernel that holds or takes a function, of which nothing can be known."""
        function, config = self._function, vars(numba.config)
        held = [_constant(cell.cell_contents) for cell in function.__closure__ or ()]
        types = [_spelled(kind) for kind in getattr(signature, "args", signature)]
        if None in held or "Dispatcher(" in repr(types):
            return None
        tools = sys.version, numba.__version__, llvmlite.__version__, np.__version__
        target = codegen.magic_tuple(), config["BOUNDSCHECK"], config["OPT"]
        facts = function.__module__, function.__qualname__, self._revision, held, types
        return _checksum(repr((facts, tools, target)).encode()).hex()[:20] + ".nbc"


def folders() -> list[Path]:
    """Where kernels may be kept, in order of preference."""
    chosen = getattr(numba.config, "CACHE_DIR", "")
    first = Path(chosen) if chosen else Path(__file__).resolve().with_name("__pycache__")
    own = user_cache_path("bbeda", appauthor=False)
    return [first, own] if own.is_absolute() else [first]  # A user without a home gets "~".


def _spelled(kind: Any) -> object:
    """A named tuple's own name leaves out its fields, and the overloads that come with it."""
    if isinstance(kind, numba.types.NamedTuple | numba.types.NamedUniTuple):
        source = _revision(kind.instance_class.__module__)
        return source, kind.name, kind.fields, *map(_spelled, kind.types)
    return kind.name


@cache
def _revision(module: str) -> str:
    """A hash of that module and its constants, and of each module of kernels that it imports."""
    facts: list[object] = [_source(module)]
    for name, value in getattr(sys.modules.get(module), "__dict__", {}).items():
        if name.startswith("__"):
            continue
        home = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", "")
        if home != module and _holds_kernels(home, package=module.partition(".")[0]):
            facts.append(_revision(home))
        elif (constant := _constant(value)) is not None:
            facts.append((name, constant))
    return _checksum(repr(facts).encode()).hex()


def _holds_kernels(module: object, package: str) -> bool:
    if not (isinstance(module, str) and module.partition(".")[0] in (package, "bbeda_core")):
        return False
    return bool(_SHAPES_KERNELS.search(_source(module)))


def _constant(value: object) -> object:
    """What Numba would freeze into a kernel, wherever it was defined; None for anything else."""
    if isinstance(value, int | float | np.number):
        return repr(value)
    if isinstance(value, np.ndarray):
        return value.dtype.str, value.shape, value.tobytes()
    if isinstance(value, tuple):
        parts = list(map(_constant, value))
        return None if None in parts else parts
    return getattr(value, "_fields", None) if isinstance(value, type) else None


@cache
def _source(module: str) -> bytes:
    path = getattr(sys.modules.get(module), "__file__", None)
    return Path(path).read_bytes() if path and Path(path).is_file() else b""


def _checksum(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()
