"""Designs, settings and runs as the text, numbers and bytes that a study file holds.

What is read back may come from anywhere: it raises one of `MALFORMED` unless it is sound.
"""

import json
import struct
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from bbeda_core.engine.budget import Budget
from bbeda_core.engine.parameters import PARAMETERS, Params
from bbeda_core.engine.registry import algorithm_named
from bbeda_core.experiments.design import Case, Design, RunKey, Setting
from bbeda_core.experiments.record import CURVE_POINTS, Curve, RunRecord
from bbeda_core.storage.problem_record import from_record, to_record

MALFORMED = (
    ValueError,
    TypeError,
    LookupError,
    AttributeError,
    OverflowError,
    RecursionError,
    struct.error,
)


class UnknownParameter(Exception):
    """A later release wrote this."""


def design_to_text(design: Design) -> str:
    cases = [
        {"instance": to_record(case.instance), "budget": [case.budget.kind, case.budget.amount]}
        for case in design.cases
    ]
    return json.dumps(
        {
            "kind": design.kind,
            "title": design.title,
            "settings": [_setting_record(setting) for setting in design.settings],
            "cases": cases,
            "seeds": design.seeds,
            "details": design.details,
            "further_runs": design.further_runs,
        }
    )


def design_from_text(text: str) -> Design:
    record = json.loads(text)
    _require(type(record["further_runs"]) is int and record["further_runs"] >= 0)
    return Design(
        _text(record["kind"]),
        _text(record["title"]),
        [_setting(setting) for setting in record["settings"]],
        [Case(from_record(case["instance"]), Budget(*case["budget"])) for case in record["cases"]],
        record["seeds"],
        record["details"],
        record["further_runs"],
    )


def setting_to_text(setting: Setting) -> str:
    return json.dumps(_setting_record(setting))


def setting_from_text(text: str) -> Setting:
    return _setting(json.loads(text))


def run_to_row(run: RunRecord) -> tuple[Any, ...]:
    sequence = (run.sequence + 1).astype("<i2").tobytes()
    curve = np.array(run.curve, "<f8").tobytes()
    row = *run.key, run.makespan, run.chromosomes, run.evaluations, run.seconds, sequence, curve
    return *row, _run_checksum(row, [run.cost]), run.cost


def run_from_row(row: Sequence[Any], cases: Sequence[Case], settings: int) -> RunRecord:
    """Version 1 has no column for the cost, which is then the makespan."""
    _require(_run_checksum(row[:9], row[10:]) == row[9])
    setting, case, seed, makespan, chromosomes, evaluations, seconds, jobs, points = row[:9]
    [cost] = row[10:] or [makespan]
    _require(0 <= setting < settings and 0 <= case < len(cases))
    sequence = np.frombuffer(jobs, "<i2").astype(np.int16) - 1
    _require(np.array_equal(np.sort(sequence), np.arange(cases[case].instance.jobs)))
    curve = np.frombuffer(points, "<f8").reshape(len(Curve._fields), -1)
    _require(1 <= curve.shape[1] <= CURVE_POINTS and bool(np.isfinite(curve).all()))
    _require(all(0 <= number < 2**63 for number in (cost, chromosomes, evaluations, seconds)))
    key = RunKey(setting, case, seed)
    return RunRecord(
        key, cost, sequence, chromosomes, evaluations, seconds, Curve(*curve), makespan
    )


def text_checksum(text: str) -> int:
    """SQLite notices damage to its own structure, but not to the values in it."""
    return zlib.crc32(text.encode())


def _run_checksum(row: Sequence[Any], cost: Sequence[float]) -> int:
    *numbers, sequence, curve = row
    numbers = [-1 if number is None else number for number in numbers]  # A tour has no makespan.
    return zlib.crc32(struct.pack(f"<qqqdqqd{len(cost)}d", *numbers, *cost) + sequence + curve)


def _setting_record(setting: Setting) -> dict[str, Any]:
    params = setting.params.stored(algorithm_named(setting.algorithm).parameters)
    return {"label": setting.label, "algorithm": setting.algorithm, "params": params}


def _setting(record: dict[str, Any]) -> Setting:
    """A parameter that did not exist when this was written takes its default."""
    if unknown := record["params"].keys() - PARAMETERS.keys():
        raise UnknownParameter(min(unknown)[:40])
    return Setting(_text(record["label"]), Params(**record["params"]), record["algorithm"])


def _text(value: str) -> str:
    return value.encode().decode()  # Refuses other types, and halves of surrogate pairs.


def _require(sound: bool) -> None:
    if not sound:
        raise ValueError
