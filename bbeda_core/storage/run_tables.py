"""Conversion of a run's history to the flat tables of a run file, and back."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.algorithms.bbeda.archive import ARCHIVE, ArchiveState, Blocks, archive_of
from bbeda_core.algorithms.bbeda.model import COUNTS, Matrices, Snapshot, counts_of
from bbeda_core.algorithms.block_records import Removal, RemovalReason, Usage
from bbeda_core.engine import Frame
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.problems.problem import Problem

Tables = dict[str, NDArray[Any]]
ArrayTypes = dict[str, tuple[str, tuple[int, ...]]]  # each model array's dtype and shape, by name

ABSENT = -1  # in place of a row of another table

_CURVES = [
    *((name, "<i8") for name in ("generation", "chromosomes", "evaluations", "best")),
    *((name, "<f8") for name in ("seconds", "mean", "spread", "w_dep", "diversity", "entropy")),
    *((name, "?") for name in ("refreshed", "mined", "local_search")),
]
# In the file, "fate" is the removal reason, and "rival" the block that displaced this one.
_BLOCK_COLUMNS = ("id", "born", "start", "length", "retired", "fate", "rival")


def layout(
    problem: Problem, width: int, arrays: ArrayTypes, version: int = 3
) -> dict[str, np.dtype[Any]]:
    """Return the type of each table's row, in the file's order.

    `width` is the length of the longest block. Changing the layout makes a new format version.
    """
    # A problem that is not storable opens as a cost function, whose costs are floats.
    whole = problem.storable and problem.upper_bound is not None
    jobs, cost = problem.jobs, "<i8" if whole else "<f8"
    curves = [(name, cost if name == "best" else kind) for name, kind in _CURVES]
    sequence, matrix = ("<i2", (jobs,)), ("<i4", (jobs, jobs))
    usage = "<f8", (5 if version == 1 else 7,)
    links = [(name, "<i4") for name in ("elites", "base", "archive")]
    facts = [(name, "<i8") for name in _BLOCK_COLUMNS]
    rows: dict[str, list[Any]] = {
        "frames": [*curves, *links, ("sequence", *sequence)],
        "frame_elites": [("elite", "<i4")],  # `elites` rows for each frame
        "frame_usage": [("usage", *usage)],  # a row for each block of each frame
        "elites": [("size", "<i4")],
        "elite_members": [("sequence", *sequence)],  # `size` rows for each elite
        "bases": [("counted", "<i4"), ("dominance", *matrix), ("dependency", *matrix)],
        "archives": [("size", "<i4")],
        "sightings": [("block", "<i4"), ("parts", "<f8", (2,))],  # each archive's `size` blocks
        "blocks": [*facts, ("usage", *usage), ("jobs", "<i2", (width,))],
    }
    if arrays:  # `frame_models` has a row for each frame, with its row in each array's own table.
        rows["frame_models"] = [(name, "<i4") for name in arrays]
        rows |= {array_table(name): [("array", *kind)] for name, kind in arrays.items()}
    return {name: np.dtype(row) for name, row in rows.items()}


def array_table(name: str) -> str:
    """Return the name of the table that holds each distinct value of one model array."""
    return f"model:{name}"


def array_types(frames: list[Frame]) -> ArrayTypes:
    """Return the little-endian dtype and the shape of each model array that the frames have."""
    arrays = {name: array for frame in frames for name, array in frame.arrays().items()}
    return {name: (a.dtype.newbyteorder("<").str, a.shape) for name, a in arrays.items()}


def usage_of(table: NDArray[Any]) -> NDArray[np.float64]:
    """Return a copy of a table's `usage`, with zeros for the graft counts that version 1 lacks."""
    usage: NDArray[np.float64] = table["usage"]
    return np.pad(usage, ((0, 0), (0, len(Usage._fields) - usage.shape[1])))


def to_tables(history: BlockHistory, arrays: ArrayTypes) -> Tables:
    """Return the history as tables. An elite, archive or array that frames share is stored once."""
    frames, blocks, first_frames = history.frames, history.blocks, history.first_frames
    elites, elite_rows = _distinct(elite for frame in frames for elite in counts_of(frame).elites)
    bases, base_rows = _distinct(counts_of(frame).base for frame in frames)
    facts = *blocks[:4], history.retired, history.reasons, history.displaced_by
    by_block = dict(zip(_BLOCK_COLUMNS, facts, strict=True), usage=history.usage, jobs=blocks.jobs)
    columns: dict[str, dict[str, Any]] = {
        "frames": {
            **{name: [getattr(frame, name) for frame in frames] for name, _ in _CURVES},
            "elites": [len(counts_of(frame).elites) for frame in frames],
            "base": base_rows,
            "archive": np.searchsorted(first_frames, np.arange(len(frames)), "right") - 1,
            "sequence": [frame.sequence for frame in frames],
        },
        "frame_elites": {"elite": elite_rows},
        "frame_usage": {"usage": np.concatenate([archive_of(frame).usage for frame in frames])},
        "elites": {"size": [len(elite) for elite in elites]},
        "elite_members": {"sequence": np.concatenate(elites) if elites else []},
        "bases": {name: [getattr(base, name) for base in bases] for name in Matrices._fields},
        "archives": {"size": np.bincount(history.observed_in, minlength=len(first_frames))},
        "sightings": {"block": history.observed, "parts": history.observed_parts},
        "blocks": by_block,
        **_array_columns(frames, arrays),
    }
    rows = layout(history.result.instance, blocks.jobs.shape[1], arrays)
    return {name: _table(row, columns[name]) for name, row in rows.items()}


def frames_from(tables: Tables, declared: Iterable[str]) -> list[Frame]:
    """Rebuild the frames, with the `declared` model arrays, from tables that have been checked."""
    frames = tables["frames"]
    sequences = frames["sequence"].copy()
    elites = _split(tables["elite_members"]["sequence"].copy(), tables["elites"]["size"])
    bases = [
        Matrices(base["dominance"].copy(), base["dependency"].copy(), int(base["counted"]))
        for base in tables["bases"]
    ]
    archives = [
        _archive(tables["blocks"][observations["block"]], observations["parts"])
        for observations in _split(tables["sightings"], tables["archives"]["size"])
    ]
    counted = _split(tables["frame_elites"]["elite"], frames["elites"])
    sizes = tables["archives"]["size"][frames["archive"]]
    usages = _split(usage_of(tables["frame_usage"]), sizes)
    rebuilt, arrays = [], _arrays_from(tables, declared)
    for row, frame in enumerate(frames):
        base = None if frame["base"] == ABSENT else bases[frame["base"]]
        counts = Snapshot(sequences.shape[1], tuple(elites[elite] for elite in counted[row]), base)
        archive = ArchiveState(archives[frame["archive"]], usages[row])
        curves = {name: frame[name].item() for name, _ in _CURVES}
        state = {COUNTS: counts, ARCHIVE: archive, **arrays[row]}
        rebuilt.append(Frame(**curves, sequence=sequences[row], state=state))
    return rebuilt


def removals_from(tables: Tables) -> dict[int, Removal]:
    """Return when and why each removed block left the archive, by its id."""
    blocks = tables["blocks"][tables["blocks"]["fate"] != RemovalReason.KEPT]
    columns = (blocks[name].tolist() for name in ("id", "retired", "fate", "rival", "usage"))
    return {
        block: Removal(generation, RemovalReason(reason), displaced_by, Usage(*usage))
        for block, generation, reason, displaced_by, usage in zip(*columns, strict=True)
    }


def _split(rows: NDArray[Any], sizes: NDArray[Any]) -> list[NDArray[Any]]:
    """Split the rows into consecutive groups of these sizes."""
    return np.split(rows, np.cumsum(sizes))[:-1]


def _archive(blocks: NDArray[Any], parts: NDArray[Any]) -> Blocks:
    columns = (blocks[name] for name in (*_BLOCK_COLUMNS[:4], "jobs"))
    return Blocks._make(column.copy() for column in (*columns, parts))


def _table(row: np.dtype[Any], columns: dict[str, Any]) -> NDArray[Any]:
    table = np.zeros(len(next(iter(columns.values()))), row)
    if len(table):
        for name, column in columns.items():
            table[name] = column
    return table


def _array_columns(frames: list[Frame], arrays: ArrayTypes) -> dict[str, dict[str, Any]]:
    """Return the columns of the model arrays' tables, and of the one that links them to frames."""
    columns: dict[str, dict[str, Any]] = {"frame_models": {}}
    for name in arrays:
        kept, columns["frame_models"][name] = _distinct(frame.state.get(name) for frame in frames)
        columns[array_table(name)] = {"array": kept}
    return columns


def _arrays_from(tables: Tables, declared: Iterable[str]) -> list[dict[str, NDArray[Any]]]:
    """Return each frame's model arrays, by name. One that a later release added is left out."""
    found: list[dict[str, NDArray[Any]]] = [{} for _ in tables["frames"]]
    for name in declared:
        if array_table(name) in tables:
            values = list(tables[array_table(name)]["array"].copy())
            for arrays, row in zip(found, tables["frame_models"][name].tolist(), strict=False):
                if row != ABSENT:
                    arrays[name] = values[row]
    return found


def _distinct(things: Iterable[Any]) -> tuple[list[Any], list[int]]:
    """Return each object once, and for each of `things` its place among those; ABSENT for None."""
    things = list(things)
    kept = {id(thing): thing for thing in things if thing is not None}
    places = {key: place for place, key in enumerate(kept)}
    return list(kept.values()), [places.get(id(thing), ABSENT) for thing in things]
