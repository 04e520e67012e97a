"""The rivals' models in a run file, from version 2 on: a table for each kind of array."""

from collections.abc import Iterable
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
        kept, columns["frame_models"][name] = distinct(arrays)
        columns[name] = {"array": kept}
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


def distinct(things: Iterable[Any]) -> tuple[list[Any], list[int]]:
    """Each object once, and for each of `things` its place among those; ABSENT for None."""
    things = list(things)
    kept = {id(thing): thing for thing in things if thing is not None}
    places = {key: place for place, key in enumerate(kept)}
    return list(kept.values()), [places.get(id(thing), ABSENT) for thing in things]
