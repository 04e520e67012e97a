"""Finds the published instances and solutions that may not be copied into the project."""

import csv
import os
from pathlib import Path

from bbeda_core import Problem, load_instance

_BESIDE_THE_CHECKOUT = Path(__file__).resolve().parents[2] / "shared" / "data"


def published_data() -> Path:
    """Return the folder, which may not exist. docs/testing.md says what goes in it."""
    return Path(os.environ.get("BBEDA_PUBLISHED_DATA") or _BESIDE_THE_CHECKOUT).resolve()


def vrf_best_known() -> dict[str, int]:
    """Return the best known makespan of each VRF instance, or nothing without their table."""
    table = published_data() / "vrf" / "best_known.csv"
    lines = table.read_text(encoding="utf-8").splitlines() if table.is_file() else []
    return {row["instance"]: int(row["best_known"]) for row in csv.DictReader(lines)}


def vrf_instance(name: str) -> Problem:
    """Load an instance of Vallada, Ruiz and Framinan, with its best known makespan."""
    shop = load_instance(published_data() / "vrf" / f"{name}.txt")
    return shop.replaced(best_known=vrf_best_known()[name])
