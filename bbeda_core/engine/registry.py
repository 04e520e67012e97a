"""The registry of algorithms. `bbeda_core.algorithms` fills it when it is imported."""

from typing import Protocol

from bbeda_core.engine.algorithm import Algorithm, params_from
from bbeda_core.engine.ask_tell import search_class
from bbeda_core.engine.params import (
    DEFINITIONS,
    PRESET_HELP,
    PRESETS,
    Params,
    add_parameter,
    definition_of,
)
from bbeda_core.engine.search import Extension, Family, Search
from bbeda_core.errors import BBEDAError

ALGORITHMS: dict[str, type[Search]] = {}


class NamesAlgorithm(Protocol):
    """A result, a setting, or anything else with an algorithm's name and its parameters."""

    @property
    def algorithm(self) -> str: ...

    @property
    def params(self) -> Params: ...


def register(
    algorithm: type[Search] | type[Algorithm],
    *extensions: type[Extension],
    family: Family | None = None,
) -> None:
    """Offer a built-in algorithm to `solve`, the commands and the pages. See also `plugins`.

    Args:
        algorithm: A subclass of `Algorithm`, or of `Search`, whose parameters are then shared.
        *extensions: Optional additions to a `Search`. Their parameters become its own too.
        family: Where an `Algorithm` stands in the menu. A `Search` says that itself.
    """
    if issubclass(algorithm, Algorithm):
        definition = definition_of(params_from(algorithm))
        assert definition
        algorithm = search_class(definition)
        algorithm.family = family or algorithm.family
    if algorithm.name in ALGORITHMS:
        raise BBEDAError(f"There is already an algorithm named {algorithm.name!r}.")
    if not algorithm.definition:
        parameters, presets = dict(algorithm.parameters), dict(algorithm.presets)
        for extension in extensions:
            parameters |= extension.parameters
            presets |= extension.presets
        for parameter in parameters.values():
            add_parameter(parameter)
        for name, (description, values) in presets.items():
            PRESETS[name], PRESET_HELP[name] = Params(**values), description
        algorithm.parameters, algorithm.extensions = parameters, extensions
    offer(algorithm)


def offer(algorithm: type[Search]) -> None:
    """Put an algorithm under its name, in place of any other."""
    ALGORITHMS[algorithm.name] = algorithm
    if algorithm.definition:
        DEFINITIONS[algorithm.name] = algorithm.definition


def withdraw(name: str) -> None:
    """Take a user's algorithm out of the registry."""
    ALGORITHMS.pop(name, None)
    DEFINITIONS.pop(name, None)


def algorithm_named(name: str) -> type[Search]:
    """Look an algorithm up. The error for an unknown name lists the known ones."""
    if name not in ALGORITHMS:
        raise BBEDAError(f"There is no algorithm {name!r}. Use one of: {', '.join(ALGORITHMS)}.")
    return ALGORITHMS[name]


def algorithm_of(holder: NamesAlgorithm) -> type[Search]:
    """Return the algorithm of a result or a setting, in the version that its parameters are for."""
    definition = definition_of(holder.params)
    if definition and definition.name == holder.algorithm:
        return search_class(definition)
    return algorithm_named(holder.algorithm)


def families() -> dict[str, list[str]]:
    """Return the algorithms' names under the name of their family, for menus."""
    return {
        family.value: names
        for family in Family
        if (names := [name for name, kind in ALGORITHMS.copy().items() if kind.family is family])
    }
