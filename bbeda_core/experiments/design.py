"""What a study runs: every setting on every case with every seed."""

import hashlib
import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from bbeda_core.engine import Budget, History, Params, Search, algorithm_of
from bbeda_core.engine.params import definition_of, version_of
from bbeda_core.engine.search import checked_seed
from bbeda_core.errors import BBEDAError
from bbeda_core.problems.code_version import code_version, lasting_fingerprint, with_code_version
from bbeda_core.problems.problem import Problem

MAX_RUNS = 1_000_000
_HISTORY_BYTES = 2**18  # small, since nobody rewinds a study's runs
# These are in every fingerprint. A later parameter enters only where it is off its default, so
# that stored studies keep their fingerprints.
_FIRST_PARAMETERS = """
    population elite_share keep_share tournament_size w_dep_start w_dep_end w_dep_ramp
    refresh_threshold floor fill_order mode block_size block_size_max mining_threshold mining_start
    archive_size archive_cover candidates_per_job local_search local_search_start segment_min
    segment_max seeding beam_share rebuild_jobs rebuild_guidance temperature cooling restart_after
    effort""".split()  # noqa: SIM905


class RunKey(NamedTuple):
    """Identifies a run: the index of its setting, the index of its case, and its seed."""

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
        object.__setattr__(self, "params", algorithm_of(self).taken(self.params))

    @property
    def version(self) -> str:
        """The version of a user's algorithm; empty for a built-in one."""
        return version_of(self.params)

    def new_search(self, case: "Case", seed: int) -> Search:
        """Return this setting's run on a case, before its first step."""
        search = algorithm_of(self)(case.instance, self.params, case.budget, seed)
        search.history = History(case.instance, _HISTORY_BYTES)
        return search


@dataclass(frozen=True)
class Case:
    """An instance, and the budget of each run on it."""

    instance: Problem
    budget: Budget

    @classmethod
    def of(cls, instance: Problem, budget: Budget | None = None) -> "Case":
        return cls(instance, budget or Budget.default(instance))

    @property
    def name(self) -> str:
        return self.instance.name

    @property
    def objective(self) -> str:
        """The name of the cost, followed by the instance's rules."""
        return ", ".join([self.instance.cost_name, *self.instance.rules])


@dataclass(frozen=True, eq=False)
class Design:
    """The plan of a study. `kind` and the JSON-able `details` say which view shows it, and how."""

    kind: str
    title: str
    settings: Sequence[Setting]
    cases: Sequence[Case]
    seeds: Sequence[int]
    details: Mapping[str, Any] = field(default_factory=dict)
    further_runs: int = 0  # at most, for settings and seeds that tuning chooses as it goes

    def __post_init__(self) -> None:
        object.__setattr__(self, "settings", tuple(self.settings))
        cases = (Case(with_code_version(case.instance), case.budget) for case in self.cases)
        object.__setattr__(self, "cases", tuple(cases))
        object.__setattr__(self, "seeds", tuple(self.seeds))
        if "thinning" in self.details:
            _check_thinning(self.details["thinning"], len(self.settings), len(self.cases))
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
        """The number of runs, with all the further ones."""
        if "thinning" not in self.details:
            return len(self.settings) * len(self.cases) * len(self.seeds) + self.further_runs
        pairs = product(range(len(self.settings)), range(len(self.cases)))
        return sum(self.runs_of(*pair) for pair in pairs) + self.further_runs

    def runs_of(self, setting: int, case: int) -> int:
        """Return how many of the first seeds a setting gets on a case.

        `details["thinning"][setting][case]` = n gives costly runs 1/n of the seeds, and 0 none.
        """
        every: int = self.details["thinning"][setting][case] if "thinning" in self.details else 1
        return every and len(self.seeds) // every

    def most_runs(self, made: Iterable[RunKey]) -> int:
        """Return `total`, plus the runs on seeds that an earlier tuning chose and this may not."""
        seeds = set(self.seeds)
        return self.total + sum(key.seed not in seeds for key in made if self.further_runs)

    def keys(self) -> Iterator[RunKey]:
        """Yield the runs seed by seed, so that a stopped study has treated all settings alike."""
        for place, seed in enumerate(self.seeds):
            for case, setting in product(range(len(self.cases)), range(len(self.settings))):
                if place < self.runs_of(setting, case):
                    yield RunKey(setting, case, seed)

    @cached_property
    def fingerprint(self) -> str:
        """A hash of everything but the title. It identifies a stored study."""
        return hashlib.sha256(json.dumps(self._aspects, sort_keys=True).encode()).hexdigest()[:16]

    def differences(self, other: "Design") -> list[str]:
        """Return the aspects in which the other design differs, in words for a message."""
        own, theirs = self._aspects, other._aspects
        return [name for name in own | theirs if own.get(name) != theirs.get(name)]

    def other_code(self, other: "Design") -> list[str]:
        """Return the user's algorithms and problems that the other has in another version."""
        theirs = other._versions()
        return sorted({name for name, _ in self._versions() - theirs} & dict(theirs).keys())

    def _versions(self) -> set[tuple[str, str]]:
        pairs = [(setting.algorithm, setting.version) for setting in self.settings]
        pairs += [(case.name, code_version(case.instance)) for case in self.cases]
        return {(name, version) for name, version in pairs if version}

    def extends(self, other: "Design") -> bool:
        """Return whether this is the other design with more seeds or more further runs."""
        differences = set(self.differences(other))
        if not differences or differences - {"seeds", "options"}:
            return False

        def grown(name: str) -> bool:
            own, theirs = self.details.get(name), other.details.get(name)
            counts = self.further_runs and type(own) is int and type(theirs) is int
            return self.details[name] >= other.details[name] if counts else own == theirs

        continued = self.seeds[: len(other.seeds)] == other.seeds
        return continued and all(map(grown, {*self.details, *other.details}))

    def with_more_seeds(self, count: int) -> "Design":
        return replace(self, seeds=(*self.seeds, *seeds_from(max(self.seeds) + 1, count)))

    @cached_property
    def _aspects(self) -> dict[str, Any]:
        versions = [setting.version for setting in self.settings if setting.version]
        return ({"algorithms' code": versions} if versions else {}) | {
            "kind": self.kind,
            "settings": [(s.label, s.algorithm, _identifying(s.params)) for s in self.settings],
            "instances": [(case.name, lasting_fingerprint(case.instance)) for case in self.cases],
            "budgets": [str(case.budget) for case in self.cases],
            "seeds": self.seeds,
            "options": (self.details, self.further_runs),
        }


def seeds_from(first: int, count: int, most: int = MAX_RUNS) -> tuple[int, ...]:
    """Return `count` consecutive seeds, after checking the range of both numbers."""
    if not 1 <= count <= most:
        raise BBEDAError(f"runs must be a whole number from 1 to {most:,}, not {count}.")
    return tuple(range(checked_seed(first), checked_seed(first + count - 1) + 1))


def cases_text(cases: Sequence[Case]) -> str:
    """Return the cases' names and their objective, for a title."""
    names = ", ".join(case.name for case in cases)
    if len(cases) > 3:
        names = f"{cases[0].name} and {len(cases) - 1} more instances"
    return names + objective_text(cases)


def objective_text(cases: Sequence[Case]) -> str:
    """Return the objective in brackets, to follow the cases' names; "" for the plain makespan."""
    objectives = {case.objective for case in cases}
    if len(objectives) > 1:
        return " (each by its own cost)"
    return "".join(f" ({objective})" for objective in objectives - {"makespan"})


def _identifying(params: Params) -> dict[str, Any]:
    if definition := definition_of(params):
        return params.stored(definition.parameters)
    first = {name: getattr(params, name) for name in _FIRST_PARAMETERS}
    return first | params.differences(Params())


def _check_thinning(rows: Any, settings: int, cases: int) -> None:
    """Check the shape and the values of a thinning table, which may come from any file."""
    shaped = isinstance(rows, list) and len(rows) == settings
    shaped = shaped and all(isinstance(row, list) and len(row) == cases for row in rows)
    if not shaped or not all(type(every) is int and every >= 0 for row in rows for every in row):
        raise BBEDAError("This study's table of which runs to make is invalid.")


def _check_distinct(what: str, names: Sequence[object]) -> None:
    if not names:
        raise BBEDAError(f"A study needs at least one {what}.")
    name, times = Counter(names).most_common(1)[0]
    if times > 1:
        raise BBEDAError(f"The {what} {name} is in the study {times} times. Give it once.")
