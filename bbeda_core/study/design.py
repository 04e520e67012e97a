"""What a study runs: every setting on every case with every seed."""

import hashlib
import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from bbeda_core.errors import BBEDAError
from bbeda_core.problem.instance import Instance
from bbeda_core.search.algorithms import algorithm_named
from bbeda_core.search.engine import checked_seed
from bbeda_core.search.params import Params
from bbeda_core.search.stop import Budget

MAX_RUNS = 1_000_000


class RunKey(NamedTuple):
    """Names a run: the index of its setting, the index of its case, and its seed."""

    setting: int
    case: int
    seed: int


@dataclass(frozen=True)
class Setting:
    """An algorithm with its parameters, under the name that tables and charts give it."""

    label: str
    params: Params = field(default_factory=Params)
    algorithm: str = "bbeda"

    def __post_init__(self) -> None:
        algorithm_named(self.algorithm)


@dataclass(frozen=True)
class Case:
    """An instance, and what each run on it may spend."""

    instance: Instance
    budget: Budget

    @classmethod
    def of(cls, instance: Instance, budget: Budget | None = None) -> "Case":
        return cls(instance, budget or Budget.default(instance))

    @property
    def name(self) -> str:
        return self.instance.name


@dataclass(frozen=True, eq=False)
class Design:
    """`kind` and the JSON-able `details` say which view shows the study, and how."""

    kind: str
    title: str
    settings: Sequence[Setting]
    cases: Sequence[Case]
    seeds: Sequence[int]
    details: Mapping[str, Any] = field(default_factory=dict)
    further_runs: int = 0  # at most, for settings and seeds that are chosen along the way

    def __post_init__(self) -> None:
        object.__setattr__(self, "settings", tuple(self.settings))
        object.__setattr__(self, "cases", tuple(self.cases))
        object.__setattr__(self, "seeds", tuple(self.seeds))
        if self.total > MAX_RUNS:
            raise BBEDAError(f"A study has at most {MAX_RUNS:,} runs, not {self.total:,}.")
        object.__setattr__(self, "seeds", tuple(map(checked_seed, self.seeds)))
        # As a file gives them back, so that a reopened design equals a new one.
        object.__setattr__(self, "details", json.loads(json.dumps(dict(self.details))))
        if not re.fullmatch("[a-z-]{1,30}", self.kind):
            raise BBEDAError(f"A study's kind is one lower-case word, not {self.kind[:40]!r}.")
        _check_distinct("setting", [setting.label for setting in self.settings])
        _check_distinct("instance", [f"{case.name} with {case.budget}" for case in self.cases])
        _check_distinct("seed", self.seeds)

    @property
    def total(self) -> int:
        return len(self.settings) * len(self.cases) * len(self.seeds) + self.further_runs

    def keys(self) -> Iterator[RunKey]:
        """Seed by seed, so that a study that is cut short has treated all settings alike."""
        for seed in self.seeds:
            for case in range(len(self.cases)):
                for setting in range(len(self.settings)):
                    yield RunKey(setting, case, seed)

    @cached_property
    def fingerprint(self) -> str:
        """Equal for designs that differ in nothing but their title."""
        return hashlib.sha256(json.dumps(self._aspects, sort_keys=True).encode()).hexdigest()[:16]

    def differences(self, other: "Design") -> list[str]:
        """What is not the same in the other design, in a user's words."""
        return [name for name, value in self._aspects.items() if value != other._aspects[name]]

    @cached_property
    def _aspects(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "settings": [(s.label, s.algorithm, vars(s.params)) for s in self.settings],
            "instances": [(case.name, case.instance.fingerprint) for case in self.cases],
            "budgets": [str(case.budget) for case in self.cases],
            "seeds": self.seeds,
            "options": (self.details, self.further_runs),
        }


def seeds_from(first: int, count: int) -> tuple[int, ...]:
    if not 1 <= count <= MAX_RUNS:
        raise BBEDAError(f"runs must be a whole number from 1 to {MAX_RUNS:,}, not {count}.")
    return tuple(range(checked_seed(first), checked_seed(first + count - 1) + 1))


def cases_text(cases: Sequence[Case]) -> str:
    """For a title."""
    if len(cases) > 3:
        return f"{cases[0].name} and {len(cases) - 1} more instances"
    return ", ".join(case.name for case in cases)


def _check_distinct(what: str, names: Sequence[object]) -> None:
    if not names:
        raise BBEDAError(f"A study needs at least one {what}.")
    name, times = Counter(names).most_common(1)[0]
    if times > 1:
        raise BBEDAError(f"The {what} {name} is in the study {times} times. Give it once.")
