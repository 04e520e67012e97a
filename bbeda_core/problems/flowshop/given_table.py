"""The cells and labels of whatever Python value is meant as a table. It needs no pandas."""

from collections.abc import Iterable, Mapping, Sized
from itertools import islice
from typing import Any

import numpy as np

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.problem import MAX_JOBS

_SHAPE = "Times must be a table: a row of numbers for each job."


def listed(what: str, values: Any) -> list[Any]:
    if values is None:
        return []
    if isinstance(values, set | frozenset):
        raise BBEDAError(f"{what} must have an order, which a set has not.")
    if not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0:
        raise BBEDAError(f"{what} must be a list, not {repr(values)[:40]}.")
    return list(islice(values, MAX_JOBS + 1))


def labelled_cells(times: Any) -> tuple[list[str], list[str], Any]:
    """The rows' labels and the columns', each empty if there are none, and the cells."""
    if hasattr(times, "to_pandas"):  # Polars and Arrow would be read column by column.
        times = times.to_pandas()
    if isinstance(times, Mapping):
        raise BBEDAError(
            "A dict does not say whether its keys are jobs or machines. Give pandas.DataFrame(it) "
            "if they are machines, and pandas.DataFrame(it).T if they are jobs."
        )
    if not _is_row(times):
        raise BBEDAError(f"{_SHAPE} For a file or an instance's name, use load_instance.")
    if isinstance(times, Sized) and len(times) > MAX_JOBS:
        raise BBEDAError(f"An instance has 1 to {MAX_JOBS:,} jobs, not {len(times):,}.")
    if type(times) is np.ndarray and times.ndim == 2 and times.dtype.kind in "iu":
        return [], [], times
    if hasattr(times, "iloc") and hasattr(times, "columns"):
        columns = [column.to_numpy() for _, column in islice(times.items(), MAX_JOBS + 1)]
        cells = _matrix(columns).T if columns else np.empty((len(times), 0), object)
        return _labels(times.index), _labels(times.columns), cells
    rows = listed("Times", np.asarray(times) if isinstance(times, np.matrix) else times)
    rows = [_as_record(row) for row in rows]
    if not any(hasattr(row, "keys") for row in rows):
        return [], [], _matrix(rows)
    keys = list(rows[0].keys()) if hasattr(rows[0], "keys") else []
    for job, row in enumerate(rows, 1):
        if not hasattr(row, "keys") or set(row.keys()) != set(keys):
            raise BBEDAError(f"Job {job} has other keys than job 1. Every record needs the same.")
    return [], _labels(keys), _matrix([[row[key] for key in keys] for row in rows])


def _as_record(row: Any) -> Any:
    """Named tuples, and the rows of a structured array, as dicts."""
    names = getattr(row, "_fields", None) or (isinstance(row, np.void) and row.dtype.names)
    return dict(zip(names, row, strict=True)) if names else row


def _matrix(rows: list[Any]) -> Any:
    for job, row in enumerate(rows, 1):
        if not _is_row(row):
            raise BBEDAError(f"{_SHAPE} Job {job} is {repr(row)[:40]}.")
    vectors = [vector(islice(row, MAX_JOBS + 1)) for row in rows]
    if not vectors:
        raise BBEDAError(_SHAPE)
    for job, row in enumerate(vectors, 1):
        if len(row) != len(vectors[0]):
            raise BBEDAError(f"Job {job} has {len(row)} times, but job 1 has {len(vectors[0])}.")
    return np.stack(vectors)


def vector(cells: Iterable[Any]) -> Any:
    """Each cell as it is: a conversion would add noise to 32-bit floats, and strip durations."""
    return np.fromiter(cells, object)


def _is_row(value: Any) -> bool:
    ordered = not isinstance(value, str | bytes | bytearray | set | frozenset)
    return ordered and isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0


def _labels(labels: Any) -> list[str]:
    """None for the 0, 1, 2, ... that pandas gives to what has no labels."""
    unlabelled = getattr(labels, "name", None) is None and list(labels) == list(range(len(labels)))
    return [] if unlabelled else list(map(label_text, labels))


def label_text(label: Any) -> str:
    return " ".join(map(str, label)).strip() if isinstance(label, tuple) else str(label)
