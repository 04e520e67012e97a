"""What a file says of a user's algorithm, so that it opens without the plug-in.

That is its label, its version and its parameters' declarations, and never its code.
"""

import re
from collections.abc import Mapping
from typing import Any

from bbeda_core.engine import (
    ALGORITHMS,
    PARAMETERS,
    Family,
    Parameter,
    Params,
    Search,
    algorithm_named,
)
from bbeda_core.engine.algorithm import checked_declaration, checked_name
from bbeda_core.engine.ask_tell import search_class
from bbeda_core.engine.definition import Definition
from bbeda_core.engine.parameters import NO_OR_YES
from bbeda_core.engine.params import declarations, definition_of
from bbeda_core.errors import BBEDAError
from bbeda_core.problems.kinds import FLAG, TEXT, VERSION_OF_CODE

_MOST_PARAMETERS = 200
_READERS = {
    "label": TEXT,
    "help": TEXT,
    "none_word": TEXT,
    "whole": FLAG,
    "boolean": FLAG,
    "automatic": FLAG,
}
_CHECKED_LATER = ("default", "low", "high", "usual", "choices")


def definition_record(params: Params) -> dict[str, Any] | None:
    """Return the user's algorithm that these parameters are for, as JSON values; else None."""
    definition = definition_of(params)
    if not (definition and definition.version):
        return None
    return {
        "label": definition.label,
        "summary": definition.summary,
        "version": definition.version,
        "takes_shared": definition.takes_shared,
        "parameters": {  # null is the built-in parameter of that name
            name: None
            if parameter == PARAMETERS.get(name)
            else {key: getattr(parameter, key) for key in (*_READERS, *_CHECKED_LATER)}
            for name, parameter in definition.parameters.items()
        },
    }


def stored_algorithm(name: str, record: Any) -> type[Search]:
    """Return the algorithm that a file names, with the record of its definition if it has one.

    A user's algorithm has its code only if that very version is registered.
    """
    if record is None:
        if (algorithm := algorithm_named(name)).family is Family.OWN:
            raise BBEDAError(f"There is no built-in algorithm {name!r}.")
        return algorithm
    try:
        definition = _definition(name, record)
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError):
        raise BBEDAError("Its description of the algorithm is not valid.") from None
    known = ALGORITHMS.get(name)
    if known and known.definition and known.definition.version == definition.version:
        return known
    return search_class(definition)


def stored_params(algorithm: type[Search], values: Mapping[str, Any]) -> Params:
    """Return the stored parameters. One that is newer than the file takes its default."""
    defaults = algorithm.taken(Params())
    if unknown := values.keys() - declarations(defaults).keys():
        raise UnknownParameter(min(unknown)[:40])
    return defaults.changed(values)


class UnknownParameter(BBEDAError):
    """A file has a parameter that its algorithm lacks, and so may be from a newer release."""

    def __init__(self, name: str) -> None:
        super().__init__(f"There is no parameter {name!r}.")
        self.name = name


def _definition(name: str, record: Any) -> Definition:
    stored = record["parameters"]
    if name == "bbeda" or len(stored) > _MOST_PARAMETERS:
        raise ValueError
    return Definition(
        checked_name(name),
        TEXT(record["label"]).strip()[:120] or name,
        TEXT(record["summary"])[:300],
        {n: PARAMETERS[n] if p is None else _parameter(n, p) for n, p in stored.items()},
        VERSION_OF_CODE(record["version"]),
        takes_shared=FLAG(record["takes_shared"]),
    )


def _parameter(name: str, record: Any) -> Parameter:
    fields = {key: read(record[key]) for key, read in _READERS.items()}
    parameter = Parameter(**fields, **{key: record[key] for key in _CHECKED_LATER})
    parameter = checked_declaration(name, parameter)
    if parameter.boolean and parameter.choices != NO_OR_YES:
        raise ValueError
    if not re.fullmatch("[a-z]{0,20}", parameter.none_word):
        raise ValueError
    return parameter
