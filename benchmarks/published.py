"""Where the published instances and solutions are that may not be copied into the project."""

import os
from pathlib import Path

from bbeda_core import Problem, load_instance

_BESIDE_THE_CHECKOUT = Path(__file__).resolve().parents[2] / "shared" / "data"


def published_data() -> Path:
    """The folder, which may not exist. docs/testing.md says what goes in it."""
    return Path(os.environ.get("BBEDA_PUBLISHED_DATA") or _BESIDE_THE_CHECKOUT).resolve()


def vrf_instance(name: str) -> Problem:
    return load_instance(published_data() / "vrf" / f"{name}.txt")
