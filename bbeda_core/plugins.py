"""A user's own algorithms and problems: `register`, plug-in files, and installed plug-ins.

Code comes from the user's Python, from `--plugin` and from installed packages. No page, link or
stored file can name code to load.
"""

import hashlib
import linecache
import sys
import threading
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from importlib import invalidate_caches
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

from bbeda_core import user_code
from bbeda_core.engine import ALGORITHMS, PRESETS, Algorithm, Params, Search, algorithm_named
from bbeda_core.engine.algorithm import checked_name, params_from
from bbeda_core.engine.ask_tell import search_class
from bbeda_core.engine.params import definition_of, given_values
from bbeda_core.engine.registry import offer, search_for
from bbeda_core.errors import BBEDAError
from bbeda_core.problems.catalog_index import entries
from bbeda_core.problems.code_version import with_code_version
from bbeda_core.problems.problem import Problem

ENTRY_POINTS = "bbeda.plugins"
PROBLEMS: dict[str, Problem] = {}  # the registered ones, by their name in lower case
AlgorithmChoice = str | Algorithm | type[Algorithm] | type[Search]

_lock = threading.RLock()
_Registered = TypeVar("_Registered", bound=type[Algorithm] | type[Search] | Problem)


class PluginError(BBEDAError):
    """A plug-in file cannot be loaded. If its code raised an exception, that is the cause."""


@dataclass(eq=False)
class PluginFile:
    """A file given with `--plugin`, and what its latest version has registered."""

    path: Path
    version: str = ""  # a hash of the file and of the user's modules that it imports
    modules: dict[str, Path] = field(default_factory=dict)  # those modules, by name
    algorithms: dict[str, Any] = field(default_factory=dict)  # the classes, by name
    problems: dict[str, Problem] = field(default_factory=dict)
    error: PluginError | None = None  # Then all of the above is from before the mistake.


FILES: dict[Path, PluginFile] = {}
_loading: list[PluginFile] = []  # collects what the file that is being run registers


def register(thing: _Registered) -> _Registered:
    """Make an algorithm or a problem known by its name, to `solve`, the commands and the app.

    Write `@register` above a class. Registering the same class or a problem's name again, as when
    a notebook's cell is run again, replaces the earlier one.

    Args:
        thing: A subclass of `Algorithm`, or a problem, such as from `Problem.from_function`.

    Returns:
        The same object.

    Raises:
        BBEDAError: If the name is taken, or the class declares something impossible.
    """
    with _lock:
        if isinstance(thing, Problem):
            _register_problem(thing)
        elif isinstance(thing, type) and issubclass(thing, Algorithm | Search):
            _register_algorithm(thing)
        else:
            hint = f" Give it the class, {type(thing).__name__}." * isinstance(thing, Algorithm)
            raise BBEDAError(
                "register takes a subclass of Algorithm, or a problem such as "
                f"Problem.from_function(cost, 9, name='mine'), not {repr(thing)[:60]}.{hint}"
            )
    return thing


def _register_algorithm(cls: Any) -> None:
    search = _search_of(cls)
    if taken := ALGORITHMS.get(name := search.name):
        assert taken.definition  # `_search_of` has refused the built-in names.
        old = taken.definition.code
        again = (old.__module__, old.__qualname__) == (cls.__module__, cls.__qualname__)
        if _loading:  # It may replace only what the same file registered before it was edited.
            again = _was_registered_by(_loading[-1], "algorithms", name)
        if not again:
            raise BBEDAError(
                f"The name {name!r} is taken by the class {old.__name__}. Set another `name` in "
                f"{cls.__name__}."
            )
    offer(search)
    if _loading:
        _loading[-1].algorithms[name] = cls


def _register_problem(problem: Problem) -> None:
    name = problem.name.strip().lower()
    twice = _loading and name in PROBLEMS and not _was_registered_by(_loading[-1], "problems", name)
    if twice or not name or name in entries():
        raise BBEDAError(f"The name {problem.name!r} is taken. Give the problem another `name`.")
    PROBLEMS[name] = with_code_version(problem)
    if _loading:
        _loading[-1].problems[name] = problem


def _was_registered_by(new: PluginFile, what: str, name: str) -> bool:
    """Return whether the file's earlier version registered this name, and the new one has not."""
    earlier = FILES.get(new.path) or PluginFile(new.path)
    return name in getattr(earlier, what) and name not in getattr(new, what)


def _search_of(cls: Any, version: str | None = None) -> type[Search]:
    """Return the search that runs a user's class, unless its name is that of a built-in one."""
    search: type[Search] = search_for(cls, version) if issubclass(cls, Algorithm) else cls
    _check_name(search, cls)
    return search


def _check_name(search: type[Search], cls: type) -> None:
    name = checked_name(getattr(search, "name", None))
    taken = ALGORITHMS.get(name)
    built_in = name in PRESETS or (taken and not (taken.definition and taken.definition.version))
    if built_in and not user_code.is_built_in(cls):
        raise BBEDAError(
            f"The name {name!r} is taken by a built-in {'algorithm' if taken else 'preset'}. Set "
            f"another `name` in {cls.__name__}."
        )


def chosen_algorithm(choice: Any, params: Params | None = None) -> tuple[type[Search], Params]:
    """Return the search and its parameters for a name, a class, or an object of an `Algorithm`.

    Values that were given in `params` go before those of the object.
    """
    if isinstance(choice, str):
        if choice not in ALGORITHMS:
            load_installed()
        search = algorithm_named(choice)
        definition = search.definition
        in_file = any(choice in file.algorithms for file in FILES.values())
        if not (definition and definition.version) or in_file:
            return search, search.taken(params) if params else search.preset()
        choice = definition.code  # A function that it calls may have been defined anew since.
    cls = choice if isinstance(choice, type) else type(choice)
    if issubclass(cls, Algorithm):
        own = params_from(choice)
        definition = definition_of(own)
        assert definition
        search = search_class(definition)
        _check_name(search, cls)
        return search, own.changed(given_values(search.taken(params)) if params else {})
    if cls is choice and issubclass(cls, Search):
        search = _search_of(cls)
        return search, search.taken(params) if params else search.preset()
    raise BBEDAError(
        "An algorithm is a name such as 'ga', a subclass of Algorithm or an object of one, not "
        f"{repr(choice)[:60]}."
    )


def registered_problem(name: str) -> Problem | None:
    """Return the registered problem of that name, in any letter case."""
    return PROBLEMS.get(name.strip().lower())


@cache
def load_installed() -> None:
    """Load the installed packages' plug-ins, once. One that fails is left out, with a warning.

    An entry point names a module that registers what it offers, or else the class or problem.
    """
    from importlib.metadata import entry_points

    for entry in entry_points(group=ENTRY_POINTS):
        user_code.USER_PACKAGES.add(entry.module.partition(".")[0])
        try:
            if not isinstance(loaded := entry.load(), ModuleType):
                register(loaded)
        except Exception as error:
            warnings.warn(
                f"The installed plug-in {entry.value} is left out: {type(error).__name__}: {error}",
                stacklevel=2,
            )


def load_files(paths: Iterable[str]) -> None:
    """Run plug-in files, and follow their edits from now on. Raise if one cannot be loaded."""
    with _lock:
        for given in paths:
            path = Path(given).expanduser().absolute()
            if not (path.suffix == ".py" and path.is_file()):
                raise PluginError(f"--plugin takes a Python file, and there is none at {given}.")
            file = FILES.setdefault(path := path.resolve(), PluginFile(path))
            _reload_if_edited(file)
            if error := FILES[path].error:
                raise error


def reload_edited() -> list[PluginError]:
    """Load each plug-in file again that has been edited. Return the errors of those that fail."""
    with _lock:
        for file in list(FILES.values()):
            _reload_if_edited(file)
        return [file.error for file in FILES.values() if file.error]


def _reload_if_edited(old: PluginFile) -> None:
    # By content, since two quick edits may leave the same size and time.
    source = _read(old.path)
    if _version(source, old.modules) == old.version:
        return
    for name in old.modules:
        sys.modules.pop(name, None)
    new, algorithms, problems = PluginFile(old.path), ALGORITHMS.copy(), PROBLEMS.copy()
    try:
        _run(new, source)
    except PluginError as error:
        _restore(ALGORITHMS, new.algorithms, algorithms)
        _restore(PROBLEMS, new.problems, problems)
        old.modules |= new.modules
        old.version, old.error = _version(source, old.modules), error
        return
    new.version = _version(source, new.modules)
    _restore(ALGORITHMS, old.algorithms.keys() - new.algorithms.keys(), {})
    _restore(PROBLEMS, old.problems.keys() - new.problems.keys(), {})
    # Only now is all defined that they refer to.
    for cls in new.algorithms.values():
        offer(_search_of(cls, new.version))
    for name, problem in new.problems.items():
        PROBLEMS[name] = with_code_version(problem, new.version)
    FILES[new.path] = new


def _restore(registry: dict[str, Any], names: Iterable[str], earlier: dict[str, Any]) -> None:
    for name in names:
        if name in earlier:
            registry[name] = earlier[name]
        else:
            del registry[name]


def _run(file: PluginFile, source: bytes | None) -> None:
    """Run a file as a new module, and note in `file` what it registers and imports."""
    path, before = file.path, set(sys.modules)
    if source is None:
        raise PluginError(f"The plug-in {path.name} cannot be read. Has it been moved?")
    # Not under the file's own name, which might be that of a library, such as random.py.
    module = ModuleType(f"bbeda_plugin_{hashlib.sha256(bytes(path)).hexdigest()[:8]}")
    module.__file__, sys.modules[module.__name__] = str(path), module
    user_code.track_module(module)
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    invalidate_caches()
    linecache.checkcache()
    _loading.append(file)
    caching, sys.dont_write_bytecode = sys.dont_write_bytecode, True  # It may miss a quick edit.
    try:
        exec(compile(decode_source(source), path, "exec", dont_inherit=True), vars(module))
    except BBEDAError as error:
        raise PluginError(f"The plug-in {path.name} cannot be loaded. {error}") from error
    except (Exception, SystemExit) as error:
        failure = user_code.user_failure(error)
        cause = failure.message if failure else f"{type(error).__name__}: {error}."
        raise PluginError(f"The plug-in {path.name} cannot be loaded: {cause}") from error
    finally:
        _loading.pop()
        sys.dont_write_bytecode = caching
        for name in set(sys.modules) - before - {module.__name__}:
            own = getattr(sys.modules[name], "__file__", None)
            if own and _is_beside(name, Path(own), path) and user_code.is_users(name):
                file.modules[name] = Path(own)
                user_code.track_module(sys.modules[name])
    if not (file.algorithms or file.problems):
        raise PluginError(
            f"The plug-in {path.name} registers nothing. Write @register above its class, or call "
            "register(problem)."
        )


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
