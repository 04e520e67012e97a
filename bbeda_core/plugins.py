"""A user's own algorithms and problems: `register`, and the plug-ins of installed packages.

Code comes from the user's Python, from installed packages and from `--plugin` (`plugin_files`).
No page, link or stored file can name code to load.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache
from types import ModuleType
from typing import Any, TypeVar

from bbeda_core import user_code
from bbeda_core.engine import (
    ALGORITHMS,
    PRESETS,
    Algorithm,
    Family,
    Params,
    Search,
    algorithm_named,
)
from bbeda_core.engine.algorithm import checked_name, params_from
from bbeda_core.engine.ask_tell import search_class
from bbeda_core.engine.definition import Definition
from bbeda_core.engine.params import definition_of, given_values, params_for
from bbeda_core.engine.registry import offer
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

    def __or__(self, other: "Registrations") -> "Registrations":
        return Registrations(self.algorithms | other.algorithms, self.problems | other.problems)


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
    elif _is_algorithm_class(thing):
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
    PROBLEMS[name] = problem
    for new, _ in _recording[-1:]:
        new.problems[name] = problem


def search_of(cls: Any) -> type[Search]:
    """Return the search that runs a user's class, unless its name is that of a built-in one."""
    return _defined(cls)[0]


def _defined(choice: Any) -> tuple[type[Search], Params]:
    """Return the search and the parameters of a class or an object, with its code as it is now."""
    cls: Any = choice if isinstance(choice, type) else type(choice)
    if issubclass(cls, Algorithm):
        params = params_from(choice)
        definition = definition_of(params)
        assert definition
        _check_name(definition.name, cls)
        definition = _with_own_label(definition)
        return search_class(definition), params_for(definition, params)
    _check_name(getattr(cls, "name", None), cls)
    if cls.definition:
        definition = replace(cls.definition, version=user_code.class_version(cls))
        cls.definition = _with_own_label(definition)
        cls.label = cls.definition.label
    return cls, cls.preset()


def _with_own_label(definition: Definition) -> Definition:
    """Add the name to a label that another algorithm has, as after copying its file."""
    others = (kind.label for name, kind in ALGORITHMS.copy().items() if name != definition.name)
    if definition.label.lower() not in map(str.lower, others):
        return definition
    return replace(definition, label=f"{definition.label} ({definition.name})")


def _check_name(given: object, cls: type) -> None:
    taken = ALGORITHMS.get(name := checked_name(given))
    built_in = name in PRESETS or (taken and taken.family is not Family.OWN)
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
        code = search.definition.code if search.definition and search.family is Family.OWN else None
        # A function that its class calls may have been defined anew since it was registered.
        search, own = _defined(code) if isinstance(code, type) else (search, search.preset())
    elif isinstance(choice, Algorithm) or _is_algorithm_class(choice):
        search, own = _defined(choice)
    else:
        raise BBEDAError(
            "An algorithm is a name such as 'ga', a subclass of Algorithm or an object of one, not "
            f"{repr(choice)[:60]}."
        )
    if params is None:
        return search, own
    params = search.taken(params)
    return search, own.changed(given_values(params)) if isinstance(choice, Algorithm) else params


def _is_algorithm_class(thing: object) -> bool:
    return isinstance(thing, type) and issubclass(thing, Algorithm | Search)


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
        before = set(PROBLEMS)
        user_code.USER_PACKAGES.add(entry.module.partition(".")[0])
        try:
            if not isinstance(loaded := entry.load(), ModuleType):
                register(loaded)
            # Once, so that the app's studies keep their identity if a cost keeps notes.
            PROBLEMS.update({n: with_code_version(PROBLEMS[n]) for n in PROBLEMS.keys() - before})
        except Exception as error:
            warnings.warn(
                f"The installed plug-in {entry.value} is left out: {type(error).__name__}: {error}",
                stacklevel=2,
            )
