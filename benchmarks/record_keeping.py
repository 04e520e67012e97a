"""Sequences that go below a listed best known value. A test recomputes each with the oracle."""

import json
from pathlib import Path

from bbeda_core import Instance, Result

RECORDS = Path(__file__).with_name("records")


def keep_if_record(result: Result) -> None:
    shop = result.instance
    if not isinstance(shop, Instance) or shop.best_known is None or result.cost >= shop.best_known:
        return
    file = RECORDS / f"{shop.name}-{shop.objective}.json"
    if file.exists() and json.loads(file.read_text(encoding="utf-8"))["cost"] <= result.cost:
        return
    record = {
        "instance": shop.name,
        "objective": shop.objective,
        "listed": shop.best_known,
        "cost": result.cost,
        "sequence": (result.sequence + 1).tolist(),
    }
    RECORDS.mkdir(exist_ok=True)
    file.write_text(json.dumps(record) + "\n", encoding="utf-8")
