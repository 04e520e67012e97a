"""Loads the files given with `--plugin`, and loads them again when they have been edited."""

import hashlib
import linecache
import os
import sys
import threading
import traceback
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import invalidate_caches
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import NoReturn

from bbeda_core import user_code
from bbeda_core.engine import Search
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
    version: str = ""  # a hash of the file and of the `modules`
    modules: dict[str, Path] = field(default_factory=dict)  # that it imports from its own folder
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


def _load_if_edited(file: PluginFile) -> None:
    source = _read(file.path)  # Two quick edits may leave the same size and time.
    if _version(source, file.modules) == file.version:
        return
    for name in (_module_name(file.path), *(n for each in FILES.values() for n in each.modules)):
        sys.modules.pop(name, None)  # Those of other files too, as this one may import them.
    user_code.FILE_VERSIONS.pop(_module_name(file.path), None)
    old, new, file.error = file.registered, Registrations(), None
    try:
        with recorded(new, replacing=old):
            _run(file, source)
        if not (new.algorithms or new.problems):
            raise BBEDAError(
                "It registers nothing. Write @register above its class, or call register(problem)."
            )
    except (Exception, SystemExit) as error:
        file.error = _load_error(file.path, error)
        new = Registrations(old.algorithms | new.algorithms, old.problems | new.problems)
    file.version, file.registered = _version(source, file.modules), new
    if file.error:
        _disable(file)
        return
    for name in old.algorithms.keys() - new.algorithms.keys():
        withdraw(name)
    for name in old.problems.keys() - new.problems.keys():
        del PROBLEMS[name]
    _give_version(file)


def _run(file: PluginFile, source: bytes | None) -> None:
    """Run a file as a new module, and note the modules that it imports from its folder."""
    path, before = file.path, set(sys.modules)
    if source is None:
        raise BBEDAError("It cannot be read. Has it been moved?")
    module = sys.modules[_module_name(path)] = ModuleType(_module_name(path))
    module.__file__ = str(path)
    user_code.track_module(module)
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    invalidate_caches()
    linecache.checkcache()
    caching, sys.dont_write_bytecode = sys.dont_write_bytecode, True  # It may miss a quick edit.
    try:
        exec(compile(decode_source(source), path, "exec", dont_inherit=True), vars(module))
    except BaseException as error:  # Python forgets a module that fails, but it may be mended.
        places = [frame.filename for frame in traceback.extract_tb(error.__traceback__)]
        for place in map(Path, [*places, getattr(error, "filename", None) or path]):
            if place != path and place.parent == path.parent and place.suffix == ".py":
                file.modules[place.stem] = place
        raise
    else:
        file.modules = {}
    finally:
        sys.dont_write_bytecode = caching
        for name in set(sys.modules) - before - {module.__name__}:
            own = getattr(sys.modules[name], "__file__", None)
            if own and _is_beside(name, Path(own), path) and user_code.is_users(name):
                file.modules[name] = Path(own)
                user_code.track_module(sys.modules[name])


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
    """Register all again with the file's version, which is known only once it has run."""
    user_code.FILE_VERSIONS |= dict.fromkeys([_module_name(file.path), *file.modules], file.version)
    for cls in file.registered.algorithms.values():
        if issubclass(cls, Search) and cls.definition:
            cls.definition = replace(cls.definition, version=file.version)
        offer(search_of(cls))
    for name, problem in file.registered.problems.items():
        PROBLEMS[name] = with_code_version(problem, file.version)


def _disable(file: PluginFile) -> None:
    """Keep a broken file's names in the menus, but let nothing run with its earlier code."""
    refuse = partial(_refuse, file.path.name)
    for name in file.registered.algorithms:
        offer(search_class(replace(DEFINITIONS[name], version=file.version, code=refuse)))
    for name, old in file.registered.problems.items():
        if not old.storable:
            problem = Problem.from_function(refuse, old.jobs, name=old.name)
            PROBLEMS[name] = marked(problem, file.version)


def _refuse(filename: str, *_: object) -> NoReturn:
    raise BBEDAError(f"Nothing of {filename} can run until its mistake is mended.")


def _is_beside(name: str, module: Path, plugin: Path) -> bool:
    """Return whether a module was found in the plug-in's folder, and is not the app's own."""
    package = name.partition(".")[0]
    in_folder = module.is_relative_to(plugin.parent / package) or module.parent == plugin.parent
    return in_folder and package != "pages"


def _version(source: bytes | None, modules: dict[str, Path]) -> str:
    texts = [source, *(_read(modules[name]) for name in sorted(modules))]
    content = repr([text and text.replace(b"\r\n", b"\n") for text in texts])
    return hashlib.sha256(content.encode()).hexdigest()[:12]


def _read(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except OSError:
        return None
