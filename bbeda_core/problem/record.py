"""An instance as plain JSON values, for the library, run files and study files."""

from typing import Any

import numpy as np

from bbeda_core.errors import BBEDAError
from bbeda_core.problem.catalog import recognised
from bbeda_core.problem.instance import MAX_TOTAL_TICKS, Instance, check_size


def to_record(instance: Instance) -> dict[str, Any]:
    return {
        "name": instance.name,
        "decimals": instance.decimals,
        "job_names": list(instance.job_names),
        "machine_names": list(instance.machine_names),
        "best_known": None if instance.best_known is None else int(instance.best_known),
        "proven_optimal": instance.proven_optimal,
        "ticks": instance.ticks.tolist(),
    }


def from_record(record: object) -> Instance:
    """The instance in a record from anywhere. A benchmark gets today's best known makespan."""
    if not isinstance(record, dict):
        raise BBEDAError("The stored instance is damaged: it is not a JSON object.")
    ticks, best_known = record.get("ticks"), record.get("best_known")
    sound = {
        "name": _is_text(record.get("name")),
        "decimals": _is_count(record.get("decimals")),
        "job_names": _is_list(record.get("job_names"), _is_text),
        "machine_names": _is_list(record.get("machine_names"), _is_text),
        "best_known": best_known is None or _is_count(best_known),
        "proven_optimal": isinstance(record.get("proven_optimal"), bool),
        "ticks": _is_table(ticks),
    }
    for key, holds in sound.items():
        if not holds:
            raise BBEDAError(f"The stored instance is damaged: {key!r} is missing or not valid.")
    instance = Instance(
        record["name"],
        np.array(ticks, dtype=np.int64),
        record["decimals"],
        tuple(record["job_names"]),
        tuple(record["machine_names"]),
        best_known,
        record["proven_optimal"],
    )
    return recognised(instance)


def _is_table(rows: object) -> bool:
    if not (isinstance(rows, list) and rows and isinstance(rows[0], list)):
        return False
    check_size(len(rows), len(rows[0]))
    return all(_is_list(row, _is_count) and len(row) == len(rows[0]) for row in rows)


def _is_list(value: object, holds: Any) -> bool:
    return isinstance(value, list) and all(map(holds, value))


def _is_count(value: object) -> bool:
    return type(value) is int and 0 <= value < MAX_TOTAL_TICKS


def _is_text(value: object) -> bool:
    """JSON can spell half of a surrogate pair, which no page or file could hold."""
    return isinstance(value, str) and value.encode(errors="replace").decode() == value
