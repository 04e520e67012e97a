"""A user's own algorithms and problems: `register`, and the plug-ins of installed packages.

Code comes from the user's Python, from installed packages and from `--plugin` (`plugin_files`).
No page, link or stored file can name code to load.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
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

_Registered = TypeVar("_Registered", bound=type[Algorithm] | type[Search] | type[Problem] | Problem)


@dataclass
class Registrations:
    """The classes and problems that some code has registered, by name."""

    algorithms: dict[str, Any] = field(default_factory=dict)
    problems: dict[str, Problem] = field(default_factory=dict)


_recording: list[tuple[Registrations, Registrations]] = []  # the new ones, and those they replace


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
    if isinstance(thing, Problem):
        _register_problem(thing)
    elif isinstance(thing, type) and issubclass(thing, Problem):
        _register_problem(_made_without_arguments(thing))
    elif isinstance(thing, type) and issubclass(thing, Algorithm | Search):
        _register_algorithm(thing)
    else:
        hint = f" Give it the class, {type(thing).__name__}." * isinstance(thing, Algorithm)
        raise BBEDAError(
            "register takes a subclass of Algorithm, or a problem such as "
            f"Problem.from_function(cost, 9, name='mine'), not {repr(thing)[:60]}.{hint}"
        )
    return thing


@contextmanager
def recorded(new: Registrations, replacing: Registrations) -> Iterator[None]:
    """Note in `new` what is registered meanwhile. Of taken names, it may have those `replacing`."""
    _recording.append((new, replacing))
    try:
        yield
    finally:
        _recording.pop()


def _register_algorithm(cls: Any) -> None:
    search = search_of(cls)
    if taken := ALGORITHMS.get(name := search.name):
        again = taken.definition and _full_name(taken.definition.code) == _full_name(cls)
        for new, replacing in _recording[-1:]:
            again = name in replacing.algorithms.keys() - new.algorithms.keys()
        if not again:
            raise BBEDAError(
                f"The name {name!r} is taken by another algorithm. Set another `name` in "
                f"{cls.__name__}."
            )
    offer(search)
    for new, _ in _recording[-1:]:
        new.algorithms[name] = cls


def _full_name(code: object) -> tuple[str, str]:
    return code.__module__, getattr(code, "__qualname__", "")


def _made_without_arguments(cls: type[Problem]) -> Problem:
    try:
        return cls()
    except TypeError as error:
        raise BBEDAError(f"{error}. Register an object of {cls.__name__} instead.") from None


def _register_problem(problem: Problem) -> None:
    name = problem.name.strip().lower()
    taken = not name or name in entries()
    for new, replacing in _recording[-1:]:
        taken |= name in PROBLEMS and name not in replacing.problems.keys() - new.problems.keys()
    if taken:
        raise BBEDAError(f"The name {problem.name!r} is taken. Give the problem another `name`.")
    PROBLEMS[name] = with_code_version(problem)
    for new, _ in _recording[-1:]:
        new.problems[name] = problem


def search_of(cls: Any) -> type[Search]:
    """Return the search that runs a user's class, unless its name is that of a built-in one."""
    search: type[Search] = search_for(cls) if issubclass(cls, Algorithm) else cls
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
        if not (definition and definition.version and isinstance(definition.code, type)):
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
        search = search_of(cls)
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
