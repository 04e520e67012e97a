"""Saving and loading a run as one file. docs/exports.md describes the format and its versions.

The file is the line `BBEDA run 4`, then a gzip stream of a JSON header line and raw tables. The
header names the algorithm's parameters and model arrays, so a new algorithm needs no new version.
"""

import gzip
import json
import os
import re
import zlib
from dataclasses import replace
from math import ceil, prod
from pathlib import Path
from typing import Any

import numpy as np

from bbeda_core.engine import BUDGET_KINDS, Budget, History, Params, Result, Search, algorithm_of
from bbeda_core.engine.ask_tell import is_matrix_name
from bbeda_core.engine.budget import LIMITS
from bbeda_core.engine.history import STOP_REASONS
from bbeda_core.engine.search import checked_seed
from bbeda_core.errors import BBEDAError
from bbeda_core.files import write_atomically
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.problems.problem import Problem
from bbeda_core.storage import run_tables
from bbeda_core.storage.algorithm_record import definition_record, stored_algorithm, stored_params
from bbeda_core.storage.problem_record import from_record, to_record
from bbeda_core.storage.run_checks import check_tables, require
from bbeda_core.storage.run_tables import ArrayTypes, Tables

SUFFIX = ".bbeda"
VERSION = 4
MAX_BYTES = 96 * 2**20  # packed or unpacked: three times what a history holds before it is thinned
MAX_FRAMES = 40_000
MAX_CHANGES = 5_000

_SIGNATURE = re.compile(rb"BBEDA run ([1-9]\d{0,8})\n")
_MAX_HEADER_BYTES = 24 * 2**20  # room for the largest matrices of times and set-ups
_MAX_HEADER_BRACKETS = 100_000  # bounds the lists and dicts that parsing the header creates
_MAX_STRIDE = 2**36
# These rows become Python objects or wider arrays, so their bytes alone do not bound the memory.
_MAX_ROWS = {
    "frames": MAX_FRAMES,
    "frame_elites": 1_000_000,
    "elites": 400_000,
    "bases": MAX_FRAMES,
    "archives": MAX_FRAMES,
    "sightings": 150_000,
    "blocks": 150_000,
}
_MAX_ARCHIVED_JOBS = 8_000_000
_MAX_ARRAYS = 100
_ARRAY_DTYPE = re.compile(r"\|[biu]1|<[iuf][248]")


def save_run(result: Result, path: str | os.PathLike[str]) -> None:
    """Save a run, finished or not, with its history, for `load_run` or the app to open.

    A history that is too large for a run file is thinned until it fits.

    Args:
        result: The run, as `solve` or `load_run` returned it.
        path: The file to write, by convention ending in ".bbeda". An older file at that path is
            replaced, or left whole if saving fails.
    """
    write_atomically(path, run_to_bytes(result))


def load_run(path: str | os.PathLike[str]) -> Result:
    """Return a saved run with its history, without searching again.

    Raises `BBEDAError` if the file cannot be read, is damaged or has a newer format.

    Args:
        path: A file from `save_run`, `bbeda solve --save` or the app's Files menu.
    """
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise BBEDAError(f"Cannot read {path}: {getattr(error, 'strerror', error)}.") from None
    return run_from_bytes(data)


def run_to_bytes(result: Result) -> bytes:
    """Return the run file's content. A history that is past the limits is thinned until it fits."""
    block_history = BlockHistory.of(result)
    result, history = block_history.result, block_history.result.history
    own = algorithm_of(result).parameters
    arrays = run_tables.array_types(history.frames)
    tables, width = run_tables.to_tables(block_history, arrays), block_history.blocks.jobs.shape[1]
    rows = {name: len(table) for name, table in tables.items()}
    header = {
        "instance": to_record(result.instance),
        "algorithm": result.algorithm,
        "definition": definition_record(result.params),
        "params": result.params.stored(own),
        "changes": {first: params.stored(own) for first, params in history.changes.items()},
        "budget": result.budget.limits,
        "stop_reason": history.stop_reason,
        "seed": result.seed,
        "proven": history.proven,
        "start": [[job + 1 for job in sequence] for sequence in result.start],
        "stride": history.stride,
        "block_width": width,
        "arrays": arrays,
        "rows": rows,
    }
    line = json.dumps(header, separators=(",", ":")).encode() + b"\n"
    if len(line) > _MAX_HEADER_BYTES or _brackets(line) > _MAX_HEADER_BRACKETS:
        raise BBEDAError("This run's instance and start sequences are too large for a run file.")
    size = len(line) + sum(table.nbytes for table in tables.values())
    fits = size <= MAX_BYTES and _within_row_limits(rows, width)
    if fits and len(history.changes) <= MAX_CHANGES:
        body = b"".join([line, *(table.tobytes() for table in tables.values())])
        return b"BBEDA run %d\n" % VERSION + gzip.compress(body, compresslevel=3, mtime=0)
    if len(history) <= 2:
        raise _too_large()
    history.stride *= 2  # `BlockHistory.of` made a copy, so the caller's history stays whole.
    return run_to_bytes(result)


def run_from_bytes(data: bytes) -> Result:
    """Return the run that a run file's content holds, after checking it."""
    version, body = _decompress(data)
    line_end = body.find(b"\n", 0, _MAX_HEADER_BYTES)
    require(line_end >= 0, "it has no header")
    header = _header(body[:line_end])
    if version == 1:
        header |= {"proven": False, "start": [], "arrays": {}}
    if version < 4:
        limit = _entry(header, "budget", dict)
        header |= {"definition": None, "budget": {_entry(limit, "kind", str): limit.get("amount")}}
    result = _empty_result(header)
    if version == 2:
        header = _with_arrays_of_version_2(header, result.instance.jobs)
    stride = _entry(header, "stride", int)
    require(1 <= stride <= _MAX_STRIDE, "the step between its kept generations is impossible")
    tables = _tables(header, memoryview(body)[line_end + 1 :], result.instance, version)
    check_tables(tables, result, stride)
    algorithm = algorithm_of(result)
    declared = algorithm.model_arrays or (header["arrays"] if algorithm.definition else ())
    frames, removals = run_tables.frames_from(tables, declared), run_tables.removals_from(tables)
    changes = _changes(header, algorithm, frames[-1].generation)
    history = History.restore(result.instance, frames, removals, changes, stride)
    history.proven = _entry(header, "proven", bool)
    if version < 4:  # They do not say why the run ended, but these two causes show.
        spent = result.budget.kind if result.budget.share(frames[-1]) >= 1 else None
        header["stop_reason"] = "optimal" if history.proven else spent
    history.stop_reason = _entry(header, "stop_reason", str, type(None))
    require(history.stop_reason in (None, *STOP_REASONS), "its reason for stopping is unknown")
    return replace(result, history=history)


def _decompress(data: bytes) -> tuple[int, bytes]:
    """Return the format's version, and the header and tables as bytes."""
    signature = _SIGNATURE.match(data)
    if not signature:
        raise BBEDAError(
            f"This is not a run file. Those end in {SUFFIX}, and come from the app's downloads "
            "or from `bbeda solve --save`."
        )
    if (version := int(signature[1])) > VERSION:
        raise BBEDAError(
            f"This run file is from a newer BBEDA Explorer: it has format {version}, and this "
            f"release reads up to format {VERSION}. Update to open it."
        )
    if len(data) > MAX_BYTES:
        raise _too_large()
    stream = zlib.decompressobj(wbits=16 + zlib.MAX_WBITS)
    try:
        body = stream.decompress(memoryview(data)[signature.end() :], MAX_BYTES + 1)
    except zlib.error:
        raise BBEDAError("The run file is damaged: its bytes have been changed.") from None
    if len(body) > MAX_BYTES:
        raise _too_large()
    require(stream.eof, "it is cut short")
    require(not stream.unused_data, "other data follows its end")
    return version, body


def _header(line: bytes) -> dict[str, Any]:
    require(_brackets(line) <= _MAX_HEADER_BRACKETS, "its header is too large")
    try:
        header = json.loads(line)
    except (ValueError, RecursionError):
        header = None
    require(isinstance(header, dict), "its header cannot be read")
    return dict(header)


def _brackets(line: bytes) -> int:
    return line.count(b"[") + line.count(b"{")


def _entry(record: dict[str, Any], name: str, *kinds: type) -> Any:
    """Return `record[name]`, which must have one of these types."""
    require(name in record and type(record[name]) in kinds, f"its header lacks a valid {name!r}")
    return record[name]


def _empty_result(header: dict[str, Any]) -> Result:
    """Return the run that the header describes, still without its history."""
    record, values = _entry(header, "instance", dict), _entry(header, "params", dict)
    name, seed = _entry(header, "algorithm", str)[:40], _entry(header, "seed", int)
    definition, limits = (
        _entry(header, "definition", dict, type(None)),
        _entry(header, "budget", dict),
    )
    known = limits.keys() <= set(LIMITS) and not limits.keys().isdisjoint(BUDGET_KINDS)
    require(
        known and all(type(n) in (int, float) for n in limits.values()), "its budget is invalid"
    )
    try:
        instance, seed = from_record(record), checked_seed(seed)
        algorithm, budget = stored_algorithm(name, definition), Budget.of(instance, **limits)
    except BBEDAError as error:
        raise _damaged_or_newer(error) from None
    start = _start_sequences(_entry(header, "start", list), instance)
    params = _params(algorithm, values)
    return Result(instance, name, params, budget, seed, History(instance), start)


def _start_sequences(sequences: list[Any], problem: Problem) -> tuple[tuple[int, ...], ...]:
    numbers = list(range(1, problem.jobs + 1))
    for sequence in sequences:
        whole = isinstance(sequence, list) and all(type(job) is int for job in sequence)
        complete = whole and sorted(sequence) == numbers
        require(complete, "a start sequence does not hold each job once")
    return tuple(tuple(job - 1 for job in sequence) for sequence in sequences)


def _params(algorithm: type[Search], values: dict[str, Any]) -> Params:
    plain = all(isinstance(value, str | int | float | None) for value in values.values())
    require(plain, "a parameter is neither a number nor text")
    try:
        return stored_params(algorithm, values)
    except BBEDAError as error:
        raise _damaged_or_newer(error) from None


def _changes(header: dict[str, Any], algorithm: type[Search], latest: int) -> dict[int, Params]:
    changes = _entry(header, "changes", dict)
    if len(changes) > MAX_CHANGES:
        raise _too_large()
    dated = all(re.fullmatch("[1-9][0-9]{0,17}", key) and int(key) <= latest for key in changes)
    require(dated, "a change of parameters lies outside the run")
    keys = sorted(changes, key=int)
    return {int(key): _params(algorithm, _entry(changes, key, dict)) for key in keys}


def _tables(header: dict[str, Any], body: memoryview, problem: Problem, version: int) -> Tables:
    width = _entry(header, "block_width", int)
    require(0 <= width <= problem.jobs, "its blocks are longer than its instance")
    row_types = run_tables.layout(problem, width, _array_types(header), version)
    rows = {name: _entry(_entry(header, "rows", dict), name, int) for name in row_types}
    size = sum(rows[name] * row.itemsize for name, row in row_types.items())
    require(min(rows.values()) >= 0 and size == len(body), "its tables do not fit its header")
    if not _within_row_limits(rows, width):
        raise _too_large()
    tables, offset = {}, 0
    for name, row in row_types.items():
        tables[name] = np.frombuffer(body, row, rows[name], offset)
        offset += tables[name].nbytes
    return tables


def _array_types(header: dict[str, Any]) -> ArrayTypes:
    """Return the header's model arrays, if each is plain numbers in a shape that fits a file."""
    arrays = _entry(header, "arrays", dict)
    require(len(arrays) <= _MAX_ARRAYS, "it has too many model arrays")
    for name, kind in arrays.items():
        match kind:
            case [str(dtype), list(shape)] if is_matrix_name(name) and len(shape) <= 3:
                sized = all(type(side) is int and side > 0 for side in shape)
                if sized and prod(shape) <= MAX_BYTES and _ARRAY_DTYPE.fullmatch(dtype):
                    continue
        require(False, "a model array has an impossible name, type or shape")
    return {name: (dtype, tuple(shape)) for name, (dtype, shape) in arrays.items()}


def _with_arrays_of_version_2(header: dict[str, Any], jobs: int) -> dict[str, Any]:
    """Describe the nine arrays that every file of version 2 has a table for, in their order."""
    side = ceil(jobs / ceil(jobs / 200))
    matrix, sequence, floats = ["|u1", [side, side]], ["<i2", [jobs]], ["<f4", [jobs]]
    arrays = {"positions": matrix, "neighbours": matrix, "centre": sequence, "theta": floats}
    arrays |= {"keys": floats, "key_spread": ["<f4", [1]]}
    arrays |= {"leaves": sequence, "joins": floats, "linkage": matrix}
    rows = _entry(header, "rows", dict)
    rows = rows | {run_tables.array_table(name): rows.get(name) for name in arrays}
    return header | {"arrays": arrays, "rows": rows}


def _within_row_limits(rows: dict[str, int], width: int) -> bool:
    within = all(rows[name] <= most for name, most in _MAX_ROWS.items())
    return within and rows["sightings"] * width <= _MAX_ARCHIVED_JOBS


def _too_large() -> BBEDAError:
    return BBEDAError(
        f"A run file holds at most {MAX_BYTES // 2**20} MB unpacked, {MAX_FRAMES:,} generations, "
        f"{_MAX_ROWS['sightings']:,} archive entries and {MAX_CHANGES:,} changes of parameters. "
        "This run is larger."
    )


def _damaged_or_newer(cause: BBEDAError) -> BBEDAError:
    message = str(cause)[:400]
    return BBEDAError(f"The run file is damaged, or from a newer BBEDA Explorer. {message}")
