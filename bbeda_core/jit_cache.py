"""Keeps compiled kernels on disk, in place of Numba's own cache.

Numba's misses a change in a kernel that another one calls, builds paths too long for Windows, and
fails where nothing can be written. Here each compiled kernel is one file, named by a hash of all
that went into it, so a stale one is never found and two processes cannot mix theirs up.

The hash covers the source of the kernel's module and of the modules of kernels that it imports,
and the value of each constant that those modules name, wherever it is defined. An edit to any
other module recompiles nothing, unless it changes such a value.

This needs Numba's private API, which any release may change. So every failure counts as a cache
miss: the kernel is compiled again, and the cause is logged at the level DEBUG.
"""

import hashlib
import logging
import pickle
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from enum import Enum
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.extending import is_jitted
from platformdirs import user_cache_path

from bbeda_core.errors import BBEDAError
from bbeda_core.files import write_atomically

_DEFINES_KERNELS = re.compile(
    rb"@[\w.]*(kernel|jit|intrinsic|overload\w*\(|register_jitable)|^def kernel", re.MULTILINE
)
_VERSIONED = {"llvmlite", "numba", "numpy", *sys.stdlib_module_names}  # Their versions are hashed.
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_sources: dict[str, bytes] = {}  # by module, as they were when it was imported


def attach_cache(dispatcher: Any) -> None:
    """Make a function from `numba.njit` keep its machine code on disk, if this Numba allows it."""
    with _failure_is_a_miss():
        dispatcher._cache = KernelCache(dispatcher.py_func, dispatcher._cache)


def folders() -> list[Path]:
    """Return the folders where kernels may be kept, in order of preference."""
    chosen = getattr(numba.config, "CACHE_DIR", "")
    first = Path(chosen) if chosen else Path(__file__).resolve().with_name("__pycache__")
    own = user_cache_path("bbeda", appauthor=False)
    return [first, own] if own.is_absolute() else [first]  # A user without a home gets "~".


class KernelCache:
    """The disk cache of one kernel. Numba calls it before and after compiling each signature."""

    def __init__(self, function: Callable[..., Any], null_cache: Any) -> None:
        self._function = function
        self._null_cache = null_cache  # Numba's own "no cache", which takes whatever we cannot.
        # Now, not at the first call: by then an upgrade may have replaced the files that we run.
        _source(function.__module__)

    def __getattr__(self, name: str) -> Any:
        return getattr(object.__getattribute__(self, "_null_cache"), name)

    def load_overload(self, *arguments: Any, **options: Any) -> Any:
        """Return the compiled kernel from disk, or else what Numba takes for a miss."""
        with _failure_is_a_miss():
            if (compiled := self._load(*arguments, **options)) is not None:
                return compiled
        return self._null_cache.load_overload(*arguments, **options)

    def save_overload(self, *arguments: Any, **options: Any) -> None:
        """Write a compiled kernel to disk. If that fails, the next process compiles it again."""
        with _failure_is_a_miss():
            self._save(*arguments, **options)

    def _load(self, signature: Any, context: Any) -> Any:
        from numba.core.compiler import CompileResult

        context.refresh()
        name = self._file_name(signature, context.codegen())
        for folder in folders():
            with suppress(OSError):
                kept = (folder / name).read_bytes() if name else b""
                # Damaged machine code would crash, or compute something else.
                if kept[:_CHECKSUM_BYTES] == _checksum(data := kept[_CHECKSUM_BYTES:]):
                    return CompileResult._rebuild(context, *pickle.loads(data))
        return None

    def _save(self, signature: Any, compiled: Any) -> None:
        from numba.core.serialize import dumps

        name = self._file_name(signature, compiled.codegen)
        if not name or compiled.library.has_dynamic_globals:
            return
        data = dumps(compiled._reduce())
        for folder in folders():
            with suppress(OSError, BBEDAError):
                folder.mkdir(parents=True, exist_ok=True)
                write_atomically(folder / name, _checksum(data) + data)
                return

    def _file_name(self, signature: Any, codegen: Any) -> str | None:
        """Return the file's name, or None for a kernel that closes over or takes a function."""
        function, config = self._function, vars(numba.config)
        held, types = _closure(function), list(_flattened(getattr(signature, "args", signature)))
        if any(callable(value) or _constant(value) is None for value in held):
            return None
        if "Dispatcher(" in repr(types):
            return None
        classes = [kind.instance_class for kind in types if hasattr(kind, "instance_class")]
        arguments = [kind.name for kind in types], list(map(_constant, classes))
        code = function.__module__, function.__qualname__, _revision(function, classes)
        tools = sys.version, numba.__version__, llvmlite.__version__, np.__version__
        target = codegen.magic_tuple(), config["BOUNDSCHECK"], config["OPT"]
        facts = code, _constant(held), arguments, tools, target
        return _checksum(repr(facts).encode()).hex()[:20] + ".nbc"


@contextmanager
def _failure_is_a_miss() -> Iterator[None]:
    try:
        yield
    except Exception:
        logging.getLogger(__name__).debug("The kernel cache failed.", exc_info=True)


def _flattened(types: Any) -> Iterator[Any]:
    """Yield Numba types, each followed by those of its members if it is a tuple."""
    for kind in types:
        yield kind
        if isinstance(kind, numba.types.BaseTuple):
            yield from _flattened(kind)


def _revision(function: Callable[..., Any], classes: list[type]) -> list[tuple[str, bytes]]:
    """Return the hash of each module that can shape a kernel with arguments of those classes."""
    pending = {function.__module__, *(kind.__module__ for kind in classes)}
    hashes: dict[str, bytes] = {}
    while pending:
        module = pending.pop()
        hashes[module], imported, generics = _inspect(module)
        # A `singledispatch` function stands for the kernel registered for the argument's class.
        chosen = [generic.dispatch(kind) for generic in generics for kind in classes]
        pending |= (imported | {f.__module__ for f in chosen if is_jitted(f)}) - hashes.keys()
    return sorted(hashes.items())


@cache
def _inspect(module: str) -> tuple[bytes, set[str], list[Any]]:
    """Return a module's hash, the modules of kernels that it uses, and its generic functions.

    This waits for a kernel's first call, as Numba does, when all constants have been defined.
    """
    named = dict(_named_values(module))
    constants = sorted((name, _constant(value)) for name, value in named.items())
    facts = _source(module), [pair for pair in constants if pair[1] is not None]
    values = list(named.values())
    values += [part for value in values if isinstance(value, tuple) for part in value]
    imported = {_home(v) for v in values if is_jitted(v) or _defines_kernels(_home(v))}
    generics = [v for v in values if isinstance(v, FunctionType) and hasattr(v, "dispatch")]
    return _checksum(repr(facts).encode()), imported, generics


def _named_values(module: str) -> Iterator[tuple[str, Any]]:
    """Yield a module's globals, and those attributes of other modules that its source names."""
    words = set(re.findall(r"\w+", _source(module).decode(errors="replace")))
    pending, seen = [module], {module}
    while pending:
        owner = pending.pop()
        for name, value in _globals(owner).items():
            if owner == module or name in words:
                yield f"{owner}.{name}", value
                if isinstance(value, ModuleType) and (home := _home(value)) and home not in seen:
                    seen.add(home)
                    pending.append(home)


def _constant(value: Any) -> object:
    """Describe a value that Numba would freeze into a kernel. Return None for any other."""
    if isinstance(value, Enum):
        return value.name, _constant(type(value))
    if value is None or isinstance(value, int | float | complex | str | bytes | slice | np.dtype):
        return repr(value)
    if isinstance(value, np.ndarray | np.generic):
        return repr(value.dtype), value.shape, value.tobytes()
    if isinstance(value, tuple):
        parts = list(map(_constant, value))
        return None if None in parts else (getattr(value, "_fields", ()), parts)
    if isinstance(value, type) and issubclass(value, Enum):
        return [(name, _constant(member.value)) for name, member in value.__members__.items()]
    if isinstance(value, type) and hasattr(value, "_fields"):
        return value._fields
    if isinstance(value, numba.types.Type):
        return value.name
    if is_jitted(value):
        function: Any = value.py_func
        return function.__module__, function.__qualname__, _constant(_closure(function))
    return getattr(value, "__name__", None) if callable(value) else None  # such as np.int16


def _closure(function: Callable[..., Any]) -> tuple[Any, ...]:
    return tuple(cell.cell_contents for cell in function.__closure__ or ())


def _globals(module: str) -> dict[str, Any]:
    names = getattr(sys.modules.get(module), "__dict__", {}).copy()
    return {name: value for name, value in names.items() if not name.startswith("__")}


def _home(value: object) -> str:
    """Return the name of the module that defines a value, or "" if a version covers it."""
    home = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", "")
    return home if isinstance(home, str) and home.partition(".")[0] not in _VERSIONED else ""


@cache
def _defines_kernels(module: str) -> bool:
    return bool(_DEFINES_KERNELS.search(_source(module)))


def _source(module: str) -> bytes:
    """Return a module's source as first read. For one of kernels, also read what it imports."""
    if module not in _sources:
        path = getattr(sys.modules.get(module), "__file__", None) or ""
        _sources[module] = Path(path).read_bytes() if Path(path).is_file() else b""
        if _defines_kernels(module):
            for value in _globals(module).values():
                _source(_home(value))
    return _sources[module]


def _checksum(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()
