"""The registry of algorithms. `bbeda_core.algorithms` fills it when it is imported."""

from bbeda_core.engine.parameters import PRESET_HELP, PRESETS, Params, add_parameter
from bbeda_core.engine.search import Extension, Family, Search
from bbeda_core.errors import BBEDAError

ALGORITHMS: dict[str, type[Search]] = {}


def register(algorithm: type[Search], *extensions: type[Extension]) -> None:
    """Offer an algorithm, with its parameters and presets, to `solve`, the commands and the pages.

    Args:
        algorithm: A subclass of `Search`.
        *extensions: Optional additions to it. Their parameters become the algorithm's too.
    """
    if algorithm.name in ALGORITHMS:
        raise BBEDAError(f"There is already an algorithm named {algorithm.name!r}.")
    parameters, presets = dict(algorithm.parameters), dict(algorithm.presets)
    for extension in extensions:
        parameters |= extension.parameters
        presets |= extension.presets
    for parameter in parameters.values():
        add_parameter(parameter)
    for name, (description, values) in presets.items():
        PRESETS[name], PRESET_HELP[name] = Params(**values), description
    algorithm.parameters, algorithm.extensions = parameters, extensions
    ALGORITHMS[algorithm.name] = algorithm


def algorithm_named(name: str) -> type[Search]:
    """Look an algorithm up. The error for an unknown name lists the known ones."""
    if name not in ALGORITHMS:
        raise BBEDAError(f"There is no algorithm {name!r}. Use one of: {', '.join(ALGORITHMS)}.")
    return ALGORITHMS[name]


def families() -> dict[str, list[str]]:
    """Return the algorithms' names under the name of their family, for menus."""
    return {
        family.value: names
        for family in Family
        if (names := [name for name, kind in ALGORITHMS.items() if kind.family is family])
    }
