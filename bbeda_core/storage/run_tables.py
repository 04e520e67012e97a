"""A history as the flat tables of a run file, and back."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.inspection.ledger import Ledger
from bbeda_core.problem.instance import Instance
from bbeda_core.problem.problem import Problem
from bbeda_core.problem.tour import Tour
from bbeda_core.search.bbeda.archive import Retirement, Usage
from bbeda_core.search.bbeda.blocks import Blocks, Fate
from bbeda_core.search.bbeda.model import Matrices, Snapshot
from bbeda_core.search.history import Frame
from bbeda_core.storage.run_models import ABSENT, distinct, model_columns, model_layout, models_from

Tables = dict[str, NDArray[Any]]

_CURVES = [
    *((name, "<i8") for name in ("generation", "chromosomes", "evaluations", "best")),
    *((name, "<f8") for name in ("seconds", "mean", "spread", "w_dep", "diversity", "entropy")),
    *((name, "?") for name in ("refreshed", "mined", "local_search")),
]
_BLOCK_COLUMNS = ("id", "born", "start", "length", "retired", "fate", "rival")


def layout(problem: Problem, width: int, version: int = 2) -> dict[str, np.dtype[Any]]:
    """Each table's row, in the file's order. `width` is the room for one block's jobs.

    To change this is to make a new version of the format.
    """
    jobs, cost = problem.jobs, "<i8" if isinstance(problem, Instance | Tour) else "<f8"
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
        "sightings": [("block", "<i4"), ("parts", "<f8", (2,))],  # `size` rows for each archive
        "blocks": [*facts, ("usage", *usage), ("jobs", "<i2", (width,))],
        **(model_layout(jobs) if version > 1 else {}),
    }
    return {name: np.dtype(row) for name, row in rows.items()}


def with_graft_counts(tables: Tables, rows: dict[str, np.dtype[Any]]) -> Tables:
    """Version 1 has no grafts, and so no room in `usage` for what they won."""
    widened = {}
    for name in ("frame_usage", "blocks"):
        columns = {column: tables[name][column] for column in tables[name].dtype.names or ()}
        columns["usage"] = np.pad(columns["usage"], ((0, 0), (0, 2)))
        widened[name] = _table(rows[name], columns)
    return tables | widened


def to_tables(ledger: Ledger) -> Tables:
    """What frames share, such as an elite or an archive, is stored once."""
    frames, blocks = ledger.frames, ledger.blocks
    elites, elite_rows = distinct(elite for frame in frames for elite in frame.model.elites)
    bases, base_rows = distinct(frame.model.base for frame in frames)
    facts = *blocks[:4], ledger.retired, ledger.fates, ledger.rivals
    columns: dict[str, dict[str, Any]] = {
        "frames": {
            **{name: [getattr(frame, name) for frame in frames] for name, _ in _CURVES},
            "elites": [len(frame.model.elites) for frame in frames],
            "base": base_rows,
            "archive": np.searchsorted(ledger.openings, np.arange(len(frames)), "right") - 1,
            "sequence": [frame.sequence for frame in frames],
        },
        "frame_elites": {"elite": elite_rows},
        "frame_usage": {"usage": np.concatenate([frame.usage for frame in frames])},
        "elites": {"size": [len(elite) for elite in elites]},
        "elite_members": {"sequence": np.concatenate(elites) if elites else []},
        "bases": {name: [getattr(base, name) for base in bases] for name in Matrices._fields},
        "archives": {"size": np.bincount(ledger.sighted_in, minlength=len(ledger.openings))},
        "sightings": {"block": ledger.sighted, "parts": ledger.sighted_parts},
        "blocks": dict(
            zip(_BLOCK_COLUMNS, facts, strict=True), usage=ledger.usage, jobs=blocks.jobs
        ),
        **model_columns(frames, ledger.result.instance.jobs),
    }
    rows = layout(ledger.result.instance, blocks.jobs.shape[1])
    return {name: _table(row, columns[name]) for name, row in rows.items()}


def frames_from(tables: Tables) -> list[Frame]:
    """The tables must have passed `check_tables`."""
    frames = tables["frames"]
    sequences = frames["sequence"].copy()
    elites = pieces(tables["elite_members"]["sequence"].copy(), tables["elites"]["size"])
    bases = [
        Matrices(base["dominance"].copy(), base["dependency"].copy(), int(base["counted"]))
        for base in tables["bases"]
    ]
    archives = [
        _archive(tables["blocks"][sightings["block"]], sightings["parts"])
        for sightings in pieces(tables["sightings"], tables["archives"]["size"])
    ]
    counted = pieces(tables["frame_elites"]["elite"], frames["elites"])
    sizes = tables["archives"]["size"][frames["archive"]]
    usages = pieces(tables["frame_usage"]["usage"].copy(), sizes)
    return [
        Frame(
            **{name: frame[name].item() for name, _ in _CURVES},
            sequence=sequence,
            model=Snapshot(
                len(sequence),
                tuple(elites[row] for row in rows),
                None if frame["base"] == ABSENT else bases[frame["base"]],
            ),
            blocks=archives[frame["archive"]],
            usage=usage,
            learned=learned,
        )
        for frame, sequence, rows, usage, learned in zip(
            frames, sequences, counted, usages, models_from(tables), strict=True
        )
    ]


def retirements_from(tables: Tables) -> dict[int, Retirement]:
    blocks = tables["blocks"][tables["blocks"]["fate"] != Fate.KEPT]
    columns = (blocks[name].tolist() for name in ("id", "retired", "fate", "rival", "usage"))
    return {
        block: Retirement(generation, Fate(fate), rival, Usage(*usage))
        for block, generation, fate, rival, usage in zip(*columns, strict=True)
    }


def pieces(rows: NDArray[Any], sizes: NDArray[Any]) -> list[NDArray[Any]]:
    """The rows, cut into runs of these sizes."""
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
