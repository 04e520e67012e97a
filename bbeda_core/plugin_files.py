"""Loads the files given with `--plugin`, and loads them again when they have been edited."""

import ast
import hashlib
import linecache
import os
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from importlib import invalidate_caches
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import NoReturn

from bbeda_core import user_code
from bbeda_core.engine.ask_tell import search_class
from bbeda_core.engine.params import DEFINITIONS
from bbeda_core.engine.registry import offer, withdraw
from bbeda_core.errors import BBEDAError
from bbeda_core.plugins import PROBLEMS, Registrations, recorded, search_of
from bbeda_core.problems.code_version import marked, with_code_version
from bbeda_core.problems.problem import Problem


@dataclass(eq=False)
class PluginFile:
    """A plug-in file as it was last read."""

    path: Path
    sources: set[Path] = field(default_factory=set)  # itself, and what it imports from its folder
    version: str = ""  # a hash of those
    registered: Registrations = field(default_factory=Registrations)
    error: BBEDAError | None = None  # why it cannot be loaded; any exception in it is the cause


FILES: dict[Path, PluginFile] = {}
_lock = threading.Lock()


def load_files(paths: Iterable[str]) -> None:
    """Run plug-in files, and follow their edits from now on. Raise if one cannot be loaded."""
    for given in paths:
        path = Path(os.path.expanduser(given))  # noqa: PTH111
        if not (path.suffix == ".py" and os.path.isfile(path)):  # noqa: PTH113
            raise BBEDAError(f"--plugin takes a Python file, and there is none at {given!r}.")
        path = path.resolve()
        with _lock:
            _load_if_edited(file := FILES.setdefault(path, PluginFile(path)))
        if file.error:
            raise file.error


def reload_edited() -> list[BBEDAError]:
    """Load each plug-in file again that has been edited. Return the errors of those that fail."""
    with _lock:
        for file in FILES.values():
            _load_if_edited(file)
        return [file.error for file in FILES.values() if file.error]


def algorithm_names() -> list[str]:
    """Return the names of the algorithms that the files register, each once."""
    return list(dict.fromkeys(name for f in FILES.values() for name in f.registered.algorithms))


def _load_if_edited(file: PluginFile) -> None:
    sources = _sources(file.path)  # By content: two quick edits may leave the same size and time.
    content = repr([text and text.replace(b"\r\n", b"\n") for text in sources.values()])
    if (version := hashlib.sha256(content.encode()).hexdigest()[:12]) == file.version:
        return
    old, new, known = file.registered, Registrations(), file.sources | sources.keys()
    file.version, file.sources, file.error = version, set(sources), None
    try:
        with recorded(new, _replaceable_by(file)):
            _run(file, sources[file.path], known.union(*(each.sources for each in FILES.values())))
        if not (new.algorithms or new.problems):
            raise BBEDAError(
                "It registers nothing. Write @register above its class, or call register(problem)."
            )
    except (Exception, SystemExit) as error:
        file.error, file.registered = _load_error(file.path, error), old | new
        _disable(file)
        return
    file.registered = new
    for name in old.algorithms.keys() - new.algorithms.keys():
        withdraw(name)
    for name in old.problems.keys() - new.problems.keys():
        PROBLEMS.pop(name, None)
    _give_version(file)


def _replaceable_by(file: PluginFile) -> Registrations:
    """Return what a file may register again: its own, and what it may get by importing."""
    names = Registrations()
    for each in FILES.values():
        if each.path in file.sources or file.path in each.sources:
            names |= each.registered
        elif each.sources & file.sources:  # as two algorithms' files share a module of problems
            names |= Registrations(problems=each.registered.problems)
    return names


def _sources(path: Path) -> dict[Path, bytes | None]:
    """Return the content of a file, and of those in its folder that it or they import."""
    sources: dict[Path, bytes | None] = {}
    waiting = [path]
    while waiting:
        if (each := waiting.pop()) not in sources:
            sources[each] = _read(each)
            for name in _imported_names(sources[each]):
                if (package := path.with_name(name) / "__init__.py").is_file():
                    waiting += sorted(package.parent.rglob("*.py"))
                waiting += filter(Path.is_file, [path.with_name(f"{name}.py")])
    return sources


@lru_cache(maxsize=256)
def _imported_names(source: bytes | None) -> list[str]:
    """Return the top-level names in a file's import statements, other than those of our own."""
    names = []
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(source or b"")):
            if isinstance(node, ast.Import):
                names += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom) and node.module:
                names.append(node.module)
    return sorted({name.partition(".")[0] for name in names} - {"bbeda_core", "pages"})


def _modules_from(paths: set[Path]) -> dict[str, ModuleType]:
    """Return the imported modules that were made from these files, by name."""
    files, modules = set(map(str, paths)), sys.modules.copy().items()
    return {n: m for n, m in modules if getattr(m, "__dict__", {}).get("__file__") in files}


def _run(file: PluginFile, source: bytes | None, stale: set[Path]) -> None:
    """Run a file as a new module. Whatever it imports of the `stale` files is imported anew."""
    if source is None:
        raise BBEDAError("It cannot be read. Has it been moved?")
    for name in _modules_from(stale).keys() - {_module_name(p) for p in FILES if p != file.path}:
        del sys.modules[name]
        user_code.FILE_VERSIONS.pop(name, None)
    path, name = file.path, _module_name(file.path)
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(path)
    # After the libraries, and before the folders of other plug-ins.
    others = {str(each.parent) for each in FILES}
    if str(path.parent) not in sys.path or len(others) > 1:
        last = dict.fromkeys([str(path.parent), *sorted(others)])
        sys.path[:] = [*(place for place in sys.path if place not in last), *last]
    invalidate_caches()
    linecache.checkcache()
    user_code.track_files(file.sources)
    caching, sys.dont_write_bytecode = sys.dont_write_bytecode, True  # It may miss a quick edit.
    try:
        exec(compile(decode_source(source), path, "exec", dont_inherit=True), vars(module))
    finally:
        sys.dont_write_bytecode = caching


def _module_name(path: Path) -> str:
    """Return a name for the file's module. Its own might be that of a library, as in random.py."""
    return f"bbeda_plugin_{hashlib.sha256(bytes(path)).hexdigest()[:8]}"


def _load_error(path: Path, error: BaseException) -> BBEDAError:
    failure = user_code.user_failure(error)
    cause = f"{type(error).__name__}: {error}" if failure is None else failure.message
    is_explained = isinstance(error, BBEDAError)
    load_error = BBEDAError(
        f"The plug-in {path.name} cannot be loaded. {error if is_explained else cause}"
    )
    load_error.__cause__ = None if is_explained else error
    return load_error


def _give_version(file: PluginFile) -> None:
    """Register all again with the file's version, now that all which they use is defined."""
    for name, module in _modules_from(file.sources).items():
        user_code.track_module(module)
        user_code.FILE_VERSIONS[name] = file.version
    for cls in file.registered.algorithms.values():
        offer(search_of(cls))
    for name, problem in file.registered.problems.items():
        PROBLEMS[name] = with_code_version(problem, file.version)


def _disable(file: PluginFile) -> None:
    """Keep a broken file's names in the menus, but let nothing run with its earlier code."""
    refuse = partial(_refuse, file.path.name)
    for name in file.registered.algorithms:
        if name in DEFINITIONS:
            offer(search_class(replace(DEFINITIONS[name], version=file.version, code=refuse)))
    for name, old in file.registered.problems.items():
        if not old.storable:
            problem = Problem.from_function(refuse, old.jobs, name=old.name)
            PROBLEMS[name] = marked(problem, file.version)


def _refuse(filename: str, *_: object) -> NoReturn:
    raise BBEDAError(f"Nothing of {filename} can run until its mistake is mended.")


def _read(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except OSError:
        return None
