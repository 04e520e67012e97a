"""A problem as plain JSON values, for the library, run files and study files.

Version 1 is a bare object that holds a shop's names and `ticks`. It is still written for every
shop that it can hold. Version 2 names its format and kind, and each kind declares its own keys
(`problems.kinds`). It has no key `ticks`, so a release that knows only version 1 refuses it, and
cannot mistake it for a shop without rules.

A cost function is stored only in run and study files, with the version of its code if it has one.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bbeda_core.errors import BBEDAError
from bbeda_core.plugins import registered_problem
from bbeda_core.problems.catalog import recognised
from bbeda_core.problems.code_version import code_version, lasting_fingerprint, marked
from bbeda_core.problems.flowshop.instance import VERSION_1_READERS, Instance, as_version_1
from bbeda_core.problems.kinds import KINDS, VERSION_OF_CODE, Reader, kind_of
from bbeda_core.problems.problem import Problem

FORMAT, VERSION = "bbeda-instance", 2
_CODE = "code_version"


def to_record(problem: Problem) -> dict[str, Any]:
    """Return the problem as JSON values. A cost function is left out: no file ever holds code."""
    kind = kind_of(problem)
    values = {key: _as_json(value) for key, value in kind.stored_values(problem).items()}
    if kind.cls is Instance and (record := as_version_1(values)):
        return record
    values |= {_CODE: version} if (version := code_version(problem)) else {}
    return {"format": FORMAT, "version": VERSION, "kind": kind.name, **values}


def from_record(record: object) -> Problem:
    """Check a record and return its problem. A benchmark gets the catalog's best known cost."""
    if not isinstance(record, dict):
        raise BBEDAError("The stored instance is damaged: it is not a JSON object.")
    if "format" not in record:
        return recognised(Instance(**_read(record, VERSION_1_READERS)))
    if record["format"] != FORMAT or record.get("version") != VERSION:
        raise BBEDAError(
            f"It has format version {repr(record.get('version'))[:20]}, and this release reads "
            f"up to version {VERSION}. Upgrade BBEDA Explorer."
        )
    name = record.get("kind")
    if not isinstance(name, str):
        raise _damaged("kind")
    if name not in KINDS:
        raise BBEDAError(
            f"This release does not know the kind of problem {name[:40]!r}. Upgrade BBEDA Explorer."
        )
    kind = KINDS[name]
    readers = {**kind.readers}
    if name == "function" and _CODE in record:
        readers[_CODE] = VERSION_OF_CODE
    if unknown := record.keys() - {"format", "version", "kind", *readers}:
        raise BBEDAError(
            f"The stored instance has a key that this release does not know: {min(unknown)[:40]!r}."
        )
    version = (values := _read(record, readers)).pop(_CODE, "")
    problem = recognised(kind.from_stored_values(values))
    if not version:
        return problem
    known = registered_problem(problem.name)
    alike = known and (code_version(known), known.jobs) == (version, problem.jobs)
    return known if known and alike else marked(problem, version)


def same_problem(one: Problem, other: Problem) -> bool:
    """Return whether all but the name is the same, even labels and data that no cost uses."""
    if one is other or lasting_fingerprint(one) != lasting_fingerprint(other):
        return one is other
    if code_version(one):
        return True
    values = kind_of(one).stored_values
    if values(one).get("decimals") != values(other).get("decimals"):
        one, other = one.changed(), other.changed()  # A shop drops the decimals it does not need.
    first, second = values(recognised(one)), values(recognised(other))
    return all(_equal(first[key], second[key]) for key in first.keys() - {"name"})


def _equal(one: Any, other: Any) -> bool:
    arrays = isinstance(one, np.ndarray) or isinstance(other, np.ndarray)
    return np.array_equal(one, other) if arrays else one == other


def _as_json(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return list(value) if isinstance(value, tuple) else value


def _read(record: dict[str, Any], readers: Mapping[str, Reader]) -> dict[str, Any]:
    values = {}
    for key, read in readers.items():
        try:
            values[key] = read(record[key])
        except (KeyError, ValueError):
            raise _damaged(key) from None
    return values


def _damaged(key: str) -> BBEDAError:
    return BBEDAError(f"The stored instance is damaged: {key!r} is missing or not valid.")
