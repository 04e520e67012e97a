"""`Definition`: one version of an algorithm that has parameters of its own."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bbeda_core.engine.parameters import Parameter


@dataclass(frozen=True, eq=False)
class Definition:
    """An algorithm that a user wrote, or could have written: what it is called, takes and runs.

    Its parameters' names are its own, so two algorithms may mean different things by `rate`. Each
    `Params` for it carries it. A result or a study therefore keeps the version that it began with,
    needs no registration, and brings the code along to a worker. Files keep all but the code.
    """

    name: str
    label: str
    summary: str
    parameters: Mapping[str, Parameter]
    version: str  # a hash of the code; empty for a built-in algorithm, whose results never change
    code: Any = None  # makes the `Algorithm` of a run, or is a subclass of `Search`
    takes_shared: bool = False  # whether it may also read the built-in searches' parameters
