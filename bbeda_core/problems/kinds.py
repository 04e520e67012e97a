"""The registry of the kinds of problem, and the readers with which each declares its stored form.

A kind's folder calls `register_kind`. Files and the catalog then find the kind by its name.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import isfinite
from typing import Any

import numpy as np

from bbeda_core.problems.ticks import MAX_PAIRS, MAX_TOTAL_TICKS

Reader = Callable[[Any], Any]  # From a JSON value to a field's value; ValueError if it is invalid.


@dataclass(frozen=True)
class ProblemKind:
    """How one subclass of `Problem` is stored, and how its teaching instances are made."""

    name: str  # as files and sample_instances/teaching.csv spell it
    cls: Any
    readers: Mapping[str, Reader]  # by stored key, in the order in which they are written
    teaching_instance: Callable[[Mapping[str, str]], Any] | None = None  # from a teaching.csv row
    attributes: Mapping[str, str] = field(default_factory=dict)  # by key, where the two differ
    build: Callable[..., Any] | None = None  # takes the attributes; by default, `cls` does

    def stored_values(self, problem: object) -> dict[str, Any]:
        """Return the problem's attributes by stored key."""
        return {key: getattr(problem, self.attributes.get(key, key)) for key in self.readers}

    def from_stored_values(self, values: Mapping[str, Any]) -> Any:
        """Return the problem that has these values, which the readers have checked."""
        fields = {self.attributes.get(key, key): value for key, value in values.items()}
        return (self.build or self.cls)(**fields)


KINDS: dict[str, ProblemKind] = {}


def register_kind(kind: ProblemKind) -> None:
    KINDS[kind.name] = kind


def kind_of(problem: object) -> ProblemKind:
    """Return the problem's kind. A subclass that nobody registered counts as a cost function."""
    return next((k for k in KINDS.values() if isinstance(problem, k.cls)), KINDS["function"])


def is_count(value: object) -> bool:
    return type(value) is int and 0 <= value < MAX_TOTAL_TICKS


def is_number(value: object) -> bool:
    return isfinite(value) if type(value) is float else type(value) is int and abs(value) < 1e308


def _is_text(value: object) -> bool:
    """Refuse half of a surrogate pair, which JSON can spell but no page or file could hold."""
    return isinstance(value, str) and value.encode(errors="replace").decode() == value


def _reader(is_valid: Callable[[Any], bool], convert: Reader = lambda value: value) -> Reader:
    def read(value: Any) -> Any:
        if not is_valid(value):
            raise ValueError
        return convert(value)

    return read


def optional(read: Reader) -> Reader:
    """Return a reader that also takes null."""
    return lambda value: None if value is None else read(value)


def array(depth: int, is_valid: Callable[[Any], bool] = is_count, dtype: type = np.int64) -> Reader:
    """Return a reader of rectangular lists, nested `depth` deep. The problem checks the shape."""

    def is_array(value: Any) -> bool:
        cells = [value]
        for _ in range(depth):
            if not all(isinstance(row, list) and len(row) == len(cells[0]) for row in cells):
                return False
            if not 0 < len(cells) * len(cells[0]) <= MAX_PAIRS:
                return False
            cells = [cell for row in cells for cell in row]
        return all(map(is_valid, cells))

    return _reader(is_array, lambda value: np.array(value, dtype))


TEXT, COUNT = _reader(_is_text), _reader(is_count)
FLAG = _reader(lambda value: isinstance(value, bool))
VERSION_OF_CODE = _reader(lambda value: bool(re.fullmatch("[0-9a-f]{1,64}", TEXT(value))))
NAMES = _reader(lambda value: isinstance(value, list) and all(map(_is_text, value)), tuple)
COMMON_READERS = {
    "name": TEXT,
    "job_names": NAMES,
    "best_known": optional(_reader(is_number)),
    "proven_optimal": FLAG,
}
