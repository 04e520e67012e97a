"""The user's corrections to how a file is read: its orientation, roles, objective and rules."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from bbeda_core.errors import BBEDAError
from bbeda_core.problems import catalog
from bbeda_core.problems.problem import Problem

Axis = Literal["jobs", "machines"]  # What a table's rows are.
Corrections = Mapping[Any, str]  # A title, or a number from 1, to a role.

DETAILS = ("due", "weight", "release", "family")  # Roles that hold one value for each job.
COORDINATES = ("x", "y", "latitude", "longitude")
ROLES = ("machine", "job", "name", *DETAILS, *COORDINATES, "route", "ignore")
RULES = ("objective", "no_wait", "changeover")
RULE = re.compile(
    r"(?i)(objective(?=\W+(?:makespan|flowtime|tardiness))|no.?wait(?=\W+(?:yes|no|true|false))"
    r"|changeover|metric|decimals)[ :=]+([\w.,]+)"
)


@dataclass(frozen=True)
class Choices:
    """The user's corrections, as `load_instance` describes them. None lets the file decide."""

    rows: Axis | None = None
    columns: Corrections = field(default_factory=dict)
    row_roles: Corrections = field(default_factory=dict)
    objective: str | None = None
    no_wait: bool | None = None
    changeover: Any = None

    def __post_init__(self) -> None:
        if self.rows not in (None, "jobs", "machines"):
            raise BBEDAError(f"rows must be 'jobs' or 'machines', not {self.rows!r}.")
        for name, corrections in (("columns", self.columns), ("row_roles", self.row_roles)):
            if not isinstance(corrections, Mapping):
                raise BBEDAError(f"{name} must map titles to roles, as in {{'Pcs': 'ignore'}}.")
            for role in corrections.values():
                if role not in ROLES:
                    raise BBEDAError(
                        f"There is no role {repr(role)[:40]}. Use one of: {', '.join(ROLES)}."
                    )

    @property
    def rules(self) -> dict[str, Any]:
        return {name: value for name in RULES if (value := getattr(self, name)) is not None}

    def applied(self, problem: Problem) -> Problem:
        """Return the problem with the chosen objective and rules, and their best known cost."""
        rules = self.rules
        if problem.options:
            return catalog.recognised(problem.changed(**rules)) if rules else problem
        if any(rules.values()):
            raise BBEDAError(
                f"{problem.name} is not a flow shop: its cost is the {problem.cost_name}. An "
                "objective, no-wait and a changeover time apply only to flow shops."
            )
        return problem


def stated_rules(said: dict[str, str]) -> dict[str, Any]:
    """A file that names its objective, as our exports do, means all of its rules."""
    keys = {re.sub("[^a-z]", "", key.lower()): value.lower() for key, value in said.items()}
    if not RULE.fullmatch(f"objective {keys.get('objective')}"):
        keys.pop("objective", None)
    known = keys.keys() & {"objective", "changeover", "metric", "decimals"}
    stated: dict[str, Any] = {key: keys[key].replace(",", ".") for key in known}
    if "nowait" in keys:
        stated["no_wait"] = keys["nowait"] in ("yes", "true", "1")
    return stated if stated.keys() - {"changeover", "decimals"} else {}


def chosen_for(
    corrections: Corrections, kind: str, names: Mapping[int, Sequence[str]]
) -> dict[int, str]:
    """The role of each number. Digits are first a column's title, but a row's number."""
    chosen: dict[int, str] = {}
    for key, role in corrections.items():
        text = str(key).strip().casefold()
        numbered = [n for n in names if str(n) == text]
        named = [n for n, own in names.items() if text and text in (c.casefold() for c in own)]
        by_number = kind == "row" or not isinstance(key, str)
        if not (found := (numbered or named) if by_number else (named or numbered)):
            titles = [repr(own[0][:30]) for own in names.values() if own and own[0]][:12]
            known = f" Use one of {', '.join(titles)}, or its" if titles else " Use its"
            raise BBEDAError(f"There is no {kind} {repr(key)[:40]}.{known} number from 1.")
        chosen |= dict.fromkeys(found, role)
    return chosen
