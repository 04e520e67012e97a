"""The format of a study file: its SQLite tables, and how a study is written to and read from them.

A file may come from anywhere. Reading an unsound one raises `NewerFormat`, a `BBEDAError` or one
of `MALFORMED`. Values have checksums, since SQLite notices damage only to its own structure.
"""

import json
import struct
import zlib
from collections.abc import Sequence
from sqlite3 import Connection
from typing import Any, NamedTuple

import numpy as np

from bbeda_core.engine import Budget, algorithm_of
from bbeda_core.engine.budget import LIMITS
from bbeda_core.experiments.design import Case, Design, RunKey, Setting
from bbeda_core.experiments.record import CURVE_POINTS, Curve, RunRecord
from bbeda_core.storage import algorithm_record
from bbeda_core.storage.problem_record import from_record, to_record

VERSION = 3
APPLICATION_ID = int.from_bytes(b"BBST")
_HEAD_TABLES = (
    "CREATE TABLE study (kind TEXT, title TEXT, total INTEGER, design TEXT, checksum INTEGER)",
    "CREATE TABLE later_settings (number INTEGER PRIMARY KEY, setting TEXT, checksum INTEGER)",
)
_RUNS_TABLE = (
    "CREATE TABLE runs (setting INTEGER, instance INTEGER, seed INTEGER, makespan, "
    "chromosomes INTEGER, evaluations INTEGER, seconds REAL, sequence BLOB, curve BLOB, "
    "checksum INTEGER, {}UNIQUE (setting, instance, seed))"
)
_TABLES = {  # by version
    1: (*_HEAD_TABLES, _RUNS_TABLE.format("")),
    2: (*_HEAD_TABLES, _RUNS_TABLE.format("cost, ")),
    3: (*_HEAD_TABLES, _RUNS_TABLE.format("cost, ")),  # Only its JSON has more keys.
}
MALFORMED = (
    ValueError,
    TypeError,
    LookupError,
    AttributeError,
    OverflowError,
    RecursionError,
    struct.error,
)


class NewerFormat(Exception):
    """A later release wrote the file. The message says how that shows."""


class StudyContents(NamedTuple):
    """All that a study file holds."""

    design: Design
    settings: Sequence[Setting]  # the design's, and those that were added
    total: int  # of runs, when complete
    runs: Sequence[RunRecord] = ()
    version: int = VERSION


def write_study(contents: StudyContents, database: Connection) -> None:
    """Replace all that the database holds, in the current version."""
    design, planned = contents.design, len(contents.design.settings)
    database.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    database.execute(f"PRAGMA user_version = {VERSION}")
    for table in _TABLES[VERSION]:
        database.execute(f"DROP TABLE IF EXISTS {table.split()[2]}")
        database.execute(table)
    row = design.kind, design.title, contents.total, *_with_checksum(_design_record(design))
    database.execute("INSERT INTO study VALUES (?, ?, ?, ?, ?)", row)
    insert_settings(planned, contents.settings[planned:], database)
    insert_runs(contents.runs, database)


def insert_settings(first: int, settings: Sequence[Setting], database: Connection) -> None:
    """Add settings that are not in the design, numbered from `first`."""
    rows = [(n, *_with_checksum(_setting_record(s))) for n, s in enumerate(settings, first)]
    database.executemany("INSERT INTO later_settings VALUES (?, ?, ?)", rows)


def insert_runs(runs: Sequence[RunRecord], database: Connection) -> None:
    """Add the runs that the database does not hold yet."""
    rows = map(_run_row, runs)
    database.executemany(f"INSERT OR IGNORE INTO runs VALUES ({', '.join('?' * 11)})", rows)


def checked_version(database: Connection) -> int:
    """Return the version of the format, after checking that the tables are that version's."""
    version: int = database.execute("PRAGMA user_version").fetchone()[0]
    if version > VERSION:
        raise NewerFormat(f"its format is version {version}, and this one reads {VERSION}")
    # Exactly our tables: a view or a trigger in an upload would run the sender's queries.
    schema = database.execute("SELECT sql FROM sqlite_master WHERE sql IS NOT NULL")
    _require({sql for (sql,) in schema} == set(_TABLES[version]))
    return version


def read_study(database: Connection, version: int) -> StudyContents:
    """Read and check the whole study."""
    _require(database.execute("PRAGMA integrity_check(1)").fetchone() == ("ok",))
    [(kind, _, total, *stored)] = database.execute("SELECT * FROM study")
    design = _design(_verified(*stored))
    later = database.execute("SELECT setting, checksum FROM later_settings ORDER BY number")
    added = [_setting(_verified(*row)) for row in later]
    _require(kind == design.kind and len(added) <= design.further_runs)
    settings = *design.settings, *added
    rows = database.execute("SELECT * FROM runs")
    runs = [_run(row, design.cases, len(settings)) for row in rows]
    keys, seeds = [run.key for run in runs], set(design.seeds)
    further = sum(key.setting >= len(design.settings) or key.seed not in seeds for key in keys)
    _require(design.total - design.further_runs + further <= total <= design.most_runs(keys))
    return StudyContents(design, settings, int(total), runs, version)


def _design_record(design: Design) -> dict[str, Any]:
    cases = [
        {"instance": to_record(case.instance), "budget": case.budget.limits}
        for case in design.cases
    ]
    return {
        "kind": design.kind,
        "title": design.title,
        "settings": [_setting_record(setting) for setting in design.settings],
        "cases": cases,
        "seeds": design.seeds,
        "details": design.details,
        "further_runs": design.further_runs,
    }


def _design(record: dict[str, Any]) -> Design:
    _require(type(record["further_runs"]) is int and record["further_runs"] >= 0)
    return Design(
        _text(record["kind"]),
        _text(record["title"]),
        [_setting(setting) for setting in record["settings"]],
        [_case(case) for case in record["cases"]],
        record["seeds"],
        record["details"],
        record["further_runs"],
    )


def _case(record: dict[str, Any]) -> Case:
    """Decode a case. Before version 3, its budget is one kind and its amount."""
    problem, budget = from_record(record["instance"]), record["budget"]
    if isinstance(budget, list):
        return Case(problem, Budget(*budget))
    _require(bool(budget) and budget.keys() <= set(LIMITS))
    return Case(problem, Budget.of(problem, **budget))


def _setting_record(setting: Setting) -> dict[str, Any]:
    return {
        "label": setting.label,
        "algorithm": setting.algorithm,
        "params": setting.params.stored(algorithm_of(setting).parameters),
        "definition": algorithm_record.definition_record(setting.params),
    }


def _setting(record: dict[str, Any]) -> Setting:
    algorithm = algorithm_record.stored_algorithm(record["algorithm"], record.get("definition"))
    try:
        params = algorithm_record.stored_params(algorithm, record["params"])
    except algorithm_record.UnknownParameter as error:
        raise NewerFormat(f"it has the parameter {error.name!r}") from None
    return Setting(_text(record["label"]), params, algorithm.name)


def _run_row(run: RunRecord) -> tuple[Any, ...]:
    sequence = (run.sequence + 1).astype("<i2").tobytes()
    curve = np.array(run.curve, "<f8").tobytes()
    row = *run.key, run.makespan, run.chromosomes, run.evaluations, run.seconds, sequence, curve
    return *row, _run_checksum(row, [run.cost]), run.cost


def _run(row: Sequence[Any], cases: Sequence[Case], settings: int) -> RunRecord:
    """Decode a run. Version 1 has no column for the cost, which is then the makespan."""
    _require(_run_checksum(row[:9], row[10:]) == row[9])
    setting, case, seed, makespan, chromosomes, evaluations, seconds, jobs, points = row[:9]
    [cost], spent = row[10:] or [makespan], (chromosomes, evaluations, seconds)
    _require(0 <= setting < settings and 0 <= case < len(cases))
    sequence = np.frombuffer(jobs, "<i2").astype(np.int16) - 1
    _require(np.array_equal(np.sort(sequence), np.arange(cases[case].instance.jobs)))
    curve = np.frombuffer(points, "<f8").reshape(len(Curve._fields), -1)
    _require(1 <= curve.shape[1] <= CURVE_POINTS and bool(np.isfinite(curve[:-1]).all()))
    _require(all(0 <= number < 2**63 for number in spent))
    # A user's own cost may be negative, or infinite for a forbidden order.
    low, high = (0, 2**63) if cases[case].instance.storable else (-np.finfo(float).max, np.inf)
    _require(low <= cost <= high and bool(np.all((low <= curve[-1]) & (curve[-1] <= high))))
    return RunRecord(RunKey(setting, case, seed), cost, sequence, *spent, Curve(*curve), makespan)


def _run_checksum(row: Sequence[Any], cost: Sequence[float]) -> int:
    *numbers, sequence, curve = row
    numbers = [-1 if number is None else number for number in numbers]  # A tour has no makespan.
    return zlib.crc32(struct.pack(f"<qqqdqqd{len(cost)}d", *numbers, *cost) + sequence + curve)


def _with_checksum(record: dict[str, Any]) -> tuple[str, int]:
    text = json.dumps(record)
    return text, zlib.crc32(text.encode())


def _verified(text: str, checksum: int) -> Any:
    _require(zlib.crc32(text.encode()) == checksum)
    return json.loads(text)


def _text(value: str) -> str:
    return value.encode().decode()  # Refuses other types, and halves of surrogate pairs.


def _require(sound: bool) -> None:
    if not sound:
        raise ValueError
