"""A problem as plain JSON values, for the library, run files and study files.

Version 1 is a bare object that holds a shop's names and `ticks`. It is still written wherever it
says all there is to say. Version 2 names its format and has no key `ticks`, so a release that
knows only version 1 refuses it, and cannot mistake it for a shop without rules.
"""

from collections.abc import Callable
from math import isfinite
from typing import Any

import numpy as np

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.catalog import recognised
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.function.problem import FunctionProblem
from bbeda_core.problems.problem import MAX_PAIRS, Problem
from bbeda_core.problems.ticks import MAX_TOTAL_TICKS
from bbeda_core.problems.tour.tour import Tour

FORMAT, VERSION = "bbeda-instance", 2

Read = Callable[[Any], Any]  # From a JSON value to a field's value; ValueError if it is not valid.


def to_record(problem: Problem) -> dict[str, Any]:
    """A cost function of the user's own is left out: no file ever holds code."""
    kind, values = _kind(problem), {key: _plain(value) for key, value in _values(problem).items()}
    if kind == "shop" and _fits_version_1(values):
        values["ticks"] = values["time_ticks"]
        return {key: values[key] for key in _VERSION_1}
    return {"format": FORMAT, "version": VERSION, "kind": kind, **values}


def from_record(record: object) -> Problem:
    """The problem in a record from anywhere. A benchmark gets today's best known cost."""
    if not isinstance(record, dict):
        raise BBEDAError("The stored instance is damaged: it is not a JSON object.")
    if "format" not in record:
        return recognised(Instance(**_fields(record, _VERSION_1)))
    if record["format"] != FORMAT or record.get("version") != VERSION:
        raise BBEDAError(
            f"It has format version {repr(record.get('version'))[:20]}, and this release reads "
            f"up to version {VERSION}. Upgrade BBEDA Explorer."
        )
    kind = record.get("kind")
    if not isinstance(kind, str) or kind not in _KINDS:
        raise _damaged("kind")
    cls, readers = _KINDS[kind]
    if unknown := record.keys() - {"format", "version", "kind", *readers}:
        raise BBEDAError(
            f"The stored instance has a key that this release does not know: {min(unknown)[:40]!r}."
        )
    fields = _fields(record, readers)
    if cls is FunctionProblem:
        fields["length"] = fields.pop("jobs")
    return recognised(cls(**fields))


def same_problem(one: Problem, other: Problem) -> bool:
    """Whether all but the name is the same: labels too, and data that the cost does not use."""
    if one is other or one.fingerprint != other.fingerprint:
        return one is other
    if isinstance(one, Instance) and isinstance(other, Instance) and one.decimals != other.decimals:
        one, other = one.changed(), other.changed()  # Each with as few decimals as it needs.
    first, second = _values(recognised(one)), _values(recognised(other))
    return all(_equal(first[key], second[key]) for key in first.keys() - {"name"})


def _kind(problem: Problem) -> str:
    return next((k for k, (cls, _) in _KINDS.items() if isinstance(problem, cls)), "function")


def _values(problem: Problem) -> dict[str, Any]:
    return {key: getattr(problem, _FIELDS.get(key, key)) for key in _KINDS[_kind(problem)][1]}


def _equal(one: Any, other: Any) -> bool:
    arrays = isinstance(one, np.ndarray) or isinstance(other, np.ndarray)
    return np.array_equal(one, other) if arrays else one == other


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return list(value) if isinstance(value, tuple) else value


def _fits_version_1(values: dict[str, Any]) -> bool:
    further = values.keys() - {"objective", "time_ticks", *_VERSION_1}
    best = values["best_known"]
    whole = best is None or _is_count(best)
    return whole and values["objective"] == "makespan" and not any(values[k] for k in further)


def _fields(record: dict[str, Any], readers: dict[str, Read]) -> dict[str, Any]:
    fields = {}
    for key, read in readers.items():
        try:
            fields[_FIELDS.get(key, key)] = read(record[key])
        except (KeyError, ValueError):
            raise _damaged(key) from None
    return fields


def _damaged(key: str) -> BBEDAError:
    return BBEDAError(f"The stored instance is damaged: {key!r} is missing or not valid.")


def _is_count(value: object) -> bool:
    return type(value) is int and 0 <= value < MAX_TOTAL_TICKS


def _is_number(value: object) -> bool:
    return isfinite(value) if type(value) is float else type(value) is int and abs(value) < 1e308


def _is_text(value: object) -> bool:
    """JSON can spell half of a surrogate pair, which no page or file could hold."""
    return isinstance(value, str) and value.encode(errors="replace").decode() == value


def _checked(holds: Callable[[Any], bool], convert: Read = lambda value: value) -> Read:
    def read(value: Any) -> Any:
        if not holds(value):
            raise ValueError
        return convert(value)

    return read


def _optional(read: Read) -> Read:
    return lambda value: None if value is None else read(value)


def _array(depth: int, holds: Callable[[Any], bool] = _is_count, dtype: type = np.int64) -> Read:
    """Lists nested so deep, all of one length at each depth. The problem checks their shape."""

    def is_array(value: Any) -> bool:
        cells = [value]
        for _ in range(depth):
            if not all(isinstance(row, list) and len(row) == len(cells[0]) for row in cells):
                return False
            if not 0 < len(cells) * len(cells[0]) <= MAX_PAIRS:
                return False
            cells = [cell for row in cells for cell in row]
        return all(map(holds, cells))

    return _checked(is_array, lambda value: np.array(value, dtype))


_text, _count = _checked(_is_text), _checked(_is_count)
_flag = _checked(lambda value: isinstance(value, bool))
_names = _checked(lambda value: isinstance(value, list) and all(map(_is_text, value)), tuple)

_FIELDS = {"time_ticks": "ticks"}  # Each other key is its field's name.
_VERSION_1 = {
    "name": _text,
    "decimals": _count,
    "job_names": _names,
    "machine_names": _names,
    "best_known": _optional(_count),
    "proven_optimal": _flag,
    "ticks": _array(2),
}
_SHARED = {
    "name": _text,
    "job_names": _names,
    "best_known": _optional(_checked(_is_number)),
    "proven_optimal": _flag,
}
_SHOP = {
    "objective": _text,
    "no_wait": _flag,
    "decimals": _count,
    "machine_names": _names,
    "time_ticks": _array(2),
    "due_ticks": _optional(_array(1)),
    "release_ticks": _optional(_array(1)),
    "weight_ticks": _optional(_array(1)),
    "weight_decimals": _count,
    "families": _names,
    "changeover_ticks": _count,
    "setup_ticks": _optional(_array(3)),
}
_TOUR = {
    "metric": _text,
    "decimals": _count,
    "families": _names,
    "points": _optional(_array(2, _is_number, np.float64)),
    "matrix": _optional(_array(2)),
}
_KINDS: dict[str, tuple[type[Problem], dict[str, Read]]] = {
    "shop": (Instance, _SHARED | _SHOP),
    "tour": (Tour, _SHARED | _TOUR),
    "function": (FunctionProblem, _SHARED | {"jobs": _count}),
}
