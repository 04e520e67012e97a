"""What the package keeps track of about a user's own algorithms and cost functions.

Their code changes while results of it are cached and stored, worker processes cannot import it,
and its errors are the user's to read.
"""

import dis
import hashlib
import sys
import sysconfig
import traceback
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any, NamedTuple

from bbeda_core.errors import BBEDAError

USER_PACKAGES: set[str] = set()  # count as the user's own although they are installed
FILE_VERSIONS: dict[str, str] = {}  # of the plug-in files, by the name of their module
_USER_FILES: set[str] = set()
_PACKAGE = __name__.partition(".")[0]
_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}
_SENT_BY_VALUE = "<dynamic-code>"  # cloudpickle's name for the file of such a function
_PLAIN = (str, bytes, int, float, complex, type(None))


def track(thing: object) -> str:
    """Note that a class, function or object is the user's, and return a hash of its version.

    The hash covers its bytecode, and the user's functions and data that this refers to. From now
    on its modules are sent to workers by value, so that these run the very same code.
    """
    digest, waiting, seen = hashlib.sha256(), [thing], dict[int, tuple[int, object]]()
    while waiting:
        part = waiting.pop()
        if isinstance(part, _PLAIN):
            digest.update(part if type(part) is bytes else f"{part!r},".encode(errors="replace"))
        elif id(part) in seen:
            digest.update(b"@%d" % seen[id(part)][0])
        else:
            seen[id(part)] = len(seen), part  # Held, so that no other object gets its id.
            waiting += _parts(part)
    return digest.hexdigest()[:12]


def class_version(cls: type, state: object = None) -> str:
    """Track a class, and return its version together with the `state` of an object, if any.

    For a plug-in file that is the hash of its text, which is the same on every machine.
    """
    if not state and (version := FILE_VERSIONS.get(cls.__module__)):
        return version
    USER_PACKAGES.add(cls.__module__.partition(".")[0])
    return track((cls, state or None))


def track_module(module: ModuleType) -> None:
    """Note that a module is the user's, as `track` does for those that it meets."""
    import cloudpickle

    if file := getattr(module, "__file__", None):
        _USER_FILES.add(file)
    if module.__name__ != "__main__" and module.__name__ in sys.modules:
        cloudpickle.register_pickle_by_value(module)


def track_files(paths: Iterable[Path]) -> None:
    """Note that these files are the user's, before they are run."""
    _USER_FILES.update(map(str, paths))


def is_built_in(thing: type) -> bool:
    """Return whether a class is this package's own."""
    return thing.__module__.partition(".")[0] == _PACKAGE


def is_users(module_name: str | None) -> bool:
    """Return whether a module is the user's own: not ours, not Python's and not installed."""
    package, module = str(module_name).partition(".")[0], sys.modules.get(str(module_name))
    if package in (_PACKAGE, "None"):
        return False
    if package in USER_PACKAGES or package == "__main__" or module is None:
        return True
    file = Path(getattr(module, "__file__", None) or sysconfig.get_path("stdlib"))
    installed = not _LIBRARY_FOLDERS.isdisjoint(file.parts)
    return not (installed or file.is_relative_to(sysconfig.get_path("stdlib")))


def _parts(thing: Any) -> Iterable[object]:
    """Return what an object's behaviour depends on, one level down."""
    if isinstance(thing, type | FunctionType):
        if not is_users(thing.__module__):
            return [thing.__qualname__]
        if module := sys.modules.get(thing.__module__):
            track_module(module)
    if type(thing) in (list, tuple):
        return [len(thing), *thing]
    if type(thing) in (dict, MappingProxyType):
        return list(thing.items())
    match thing:
        case type():
            return [*thing.__bases__, {n: v for n, v in vars(thing).items() if _matters(n, v)}]
        case FunctionType():
            own = thing.__code__, thing.__defaults__, thing.__kwdefaults__, vars(thing)
            return [*own, *_referred_to(thing)]
        case CodeType():
            return [thing.co_code, thing.co_names, thing.co_consts]
        case ModuleType():
            return [thing.__name__]
        case MethodType():
            return [thing.__func__, thing.__self__]
        case property():
            return [thing.fget]
        case cached_property():
            return [thing.func]
        case set() | frozenset():  # Their order differs from process to process.
            return sorted(map(track, thing))
    if not is_users(type(thing).__module__) and (wrapped := getattr(thing, "__wrapped__", None)):
        return [wrapped]  # by Numba, a cache or `staticmethod`
    with suppress(Exception):  # Any other object is what pickle would make it from.
        return [
            list(part) if isinstance(part, Iterator) else part for part in thing.__reduce_ex__(4)
        ]
    return [type(thing), getattr(thing, "__name__", None)]


def _matters(name: str, value: object) -> bool:
    """Return whether a class's attribute is its own, and not Python's or our notes on the class."""
    return isinstance(value, FunctionType) or not name.startswith(("__", "_abc_", "definition"))


def _referred_to(function: FunctionType) -> Iterator[object]:
    """Yield the values that a function takes from outside: enclosed, global, or in a module."""
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # It is not assigned yet.
            yield cell.cell_contents
    steps, known = list(_instructions(function.__code__)), function.__globals__
    names = [step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")]
    for value in (known[name] for name in names if name in known):
        yield value
        if isinstance(value, ModuleType) and is_users(value.__name__):
            track_module(value)
            used = (step.argval for step in steps if step.opcode in dis.hasname)
            yield from (vars(value)[name] for name in used if name in vars(value))


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


class UserFailure(NamedTuple):
    """An exception from the user's own code."""

    message: str  # names the place and the type, and so gives none of the code away
    traceback: str  # from the user's first frame on


def user_failure(error: BaseException) -> UserFailure | None:
    """Describe an exception that passed through the user's code. Return None for any other."""
    if isinstance(error, BBEDAError) and error.__cause__:
        error = error.__cause__
    report = traceback.TracebackException.from_exception(error)
    own = []
    for place, (frame, line) in enumerate(traceback.walk_tb(error.__traceback__)):
        code, module = frame.f_code, frame.f_globals
        if code.co_filename in _USER_FILES:
            own.append(place)
        elif code.co_filename == _SENT_BY_VALUE and is_users(module.get("__name__")):
            own.append(place)
            source = module.get("__file__", "Your code")
            report.stack[place] = traceback.FrameSummary(source, line, code.co_name)
    if isinstance(error, SyntaxError) and error.filename and (own or error.filename in _USER_FILES):
        file, number = error.filename, error.lineno
    elif own:
        file, number = report.stack[own[-1]].filename, report.stack[own[-1]].lineno
    else:
        return None
    report.stack[:] = report.stack[own[0] :] if own else []
    message = f"{Path(file).name} raised {type(error).__name__} in line {number}."
    return UserFailure(message, "".join(report.format()))
