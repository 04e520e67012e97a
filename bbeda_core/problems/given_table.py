"""Reads a table that is given in Python: a DataFrame, records, an array or lists."""

from collections.abc import Iterable, Sized
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from itertools import islice
from typing import Any, Self

import numpy as np

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.labels import (
    Labels,
    as_pandas,
    frame_cells,
    is_frame,
    is_series,
    label_text,
    labelled_parts,
    mismatch,
)
from bbeda_core.problems.problem import MAX_JOBS


@dataclass
class GivenTable:
    """A table's cells and labels, from which columns can be taken out."""

    cells: Any  # [row, column]
    row_names: list[str]  # These two are empty where the table only counts from 0.
    titles: list[str]
    index: Labels | None = None  # the rows' labels, even if they only count

    @classmethod
    def of(cls, table: Any, item: str, items: str, values: str) -> Self:
        """Read a row of `values` for each `item`. The words are for messages."""
        shape = f"{values.capitalize()} must be a table: a row of numbers for each {item}."
        if not _is_row(table := as_pandas(table)):
            raise BBEDAError(f"{shape} For a file or an instance's name, use load_instance.")
        if isinstance(table, Sized) and len(table) > MAX_JOBS:
            raise BBEDAError(f"An instance has 1 to {MAX_JOBS:,} {items}, not {len(table):,}.")
        if type(table) is np.ndarray and table.ndim == 2 and table.dtype.kind in "iu":
            return cls(table, [], [])
        if is_frame(table):
            table = table.iloc[:, : MAX_JOBS + 1]
            names = names_in(table.index), names_in(table.columns)
            return cls(frame_cells(table), *names, Labels.of(table.index))
        rows = listed(values, np.asarray(table) if isinstance(table, np.matrix) else table)
        index = labelled_parts(table if is_series(table) else rows)[0]
        keys, rows = _by_key([_as_record(row) for row in rows], item)
        for number, row in enumerate(rows, 1):
            if not _is_row(row):
                raise BBEDAError(f"{shape} {item.capitalize()} {number} is {repr(row)[:40]}.")
        if not (rows := [np.fromiter(islice(row, MAX_JOBS + 1), object) for row in rows]):
            raise BBEDAError(shape)
        for number, row in enumerate(rows, 1):
            if len(row) != len(rows[0]):
                raise BBEDAError(
                    f"{item.capitalize()} {number} has {len(row)} {values}, "
                    f"but {item} 1 has {len(rows[0])}."
                )
        named = index and index.texts != tuple(map(str, range(len(rows))))
        names = list(index.texts) if index and named else [], names_in(keys)
        return cls(np.stack(rows), *names, index)

    def take(self, title: str) -> Any:
        """Remove the column with that title, and return its cells."""
        column = self.titles.index(title)
        values, self.cells = self.cells[:, column], np.delete(self.cells, column, axis=1)
        del self.titles[column]
        return values

    def starts_with_words(self) -> bool:
        """Return whether the first column holds names, and not numbers."""
        return bool(self.titles) and all(map(_is_word, self.cells[:, 0]))


def listed(what: str, values: Any) -> list[Any]:
    """Return the argument called `what` as a list, cut off just beyond the limit on jobs."""
    if values is None:
        return []
    if isinstance(values, set | frozenset):
        raise BBEDAError(f"{what} must have an order, and a set has none. Give a list.")
    if not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0:
        raise BBEDAError(f"{what} must be a list, not {repr(values)[:40]}.")
    return list(islice(values, MAX_JOBS + 1))


def given_names(what: str, names: Any, labels: Labels | None) -> list[Any]:
    """Return the argument called `what` as a list. A Series over `labels` takes their order."""
    values = listed(what, names)
    order = labels and is_series(names) and Labels.of(names.index).places_of(labels.texts)
    return [values[place] for place in order] if order else values


def names_in(labels: Any) -> list[str]:
    """Return the labels as text, or none for the 0, 1, 2, ... that pandas gives by default."""
    unlabelled = getattr(labels, "name", None) is None and list(labels) == list(range(len(labels)))
    return [] if unlabelled else list(map(label_text, labels))


def normalised(title: str) -> str:
    return title.casefold().replace("_", " ").strip()


def _by_key(rows: list[Any], item: str) -> tuple[list[Any], list[Any]]:
    """Return the first record's keys, and each record's values in their order."""
    if not any(hasattr(row, "keys") for row in rows):
        return [], rows
    keys = list(rows[0].keys()) if hasattr(rows[0], "keys") else []
    for number, row in enumerate(rows, 1):
        own = list(row.keys()) if hasattr(row, "keys") else []
        if not own or set(own) != set(keys) or len(set(own)) < len(own):
            fault = f"other keys than {item} 1" if number > 1 else "unusable keys"
            which = mismatch(Labels.of(own).texts, Labels.of(keys).texts) or "they differ in kind"
            raise BBEDAError(f"{item.capitalize()} {number} has {fault}: {which}.")
    return keys, [[row[key] for key in keys] for row in rows]


def _as_record(row: Any) -> Any:
    """Return a named tuple, or a row of a structured array, as a dict."""
    names = getattr(row, "_fields", None) or (isinstance(row, np.void) and row.dtype.names)
    return dict(zip(names, row, strict=True)) if names else row


def _is_row(value: Any) -> bool:
    ordered = not isinstance(value, str | bytes | bytearray | set | frozenset)
    return ordered and isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0


def _is_word(cell: Any) -> bool:
    try:
        Decimal(str(cell))
    except InvalidOperation:
        return isinstance(cell, str) and any(map(str.isalpha, cell))
    return False
