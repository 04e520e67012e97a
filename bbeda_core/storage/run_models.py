"""The rivals' models in a run file, from version 2 on: a table for each kind of array."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.search.history import Frame, Learned
from bbeda_core.search.learned import array_types

ABSENT = -1


def model_layout(jobs: int) -> dict[str, list[Any]]:
    """`frame_models` has a row for each frame, with its row in each of the other tables."""
    types = array_types(jobs)
    links = {"frame_models": [(name, "<i4") for name in types]}
    return links | {name: [("array", *kind)] for name, kind in types.items()}


def model_columns(frames: list[Frame], jobs: int) -> dict[str, dict[str, Any]]:
    """An array that frames share is stored once."""
    columns: dict[str, dict[str, Any]] = {"frame_models": {}}
    modelled = frames if any(frame.learned for frame in frames) else []
    for name in array_types(jobs):
        arrays = [frame.learned.get(name) for frame in modelled]
        distinct = {id(array): array for array in arrays if array is not None}
        rows = {key: row for row, key in enumerate(distinct)}
        columns["frame_models"][name] = [rows.get(id(array), ABSENT) for array in arrays]
        columns[name] = {"array": list(distinct.values())}
    return columns


def models_from(tables: dict[str, NDArray[Any]]) -> list[Learned]:
    """One for each frame."""
    if not len(links := tables.get("frame_models", np.empty(0))):
        return [{}] * len(tables["frames"])
    arrays = {name: list(tables[name]["array"].copy()) for name in links.dtype.names or ()}
    return [
        {name: arrays[name][row] for name, row in zip(arrays, rows, strict=True) if row != ABSENT}
        for rows in links.tolist()
    ]
