"""The objective and no-wait rule that a user lays over a shop that is known by name."""

from collections.abc import Mapping
from typing import Any

from bbeda_core.errors import BBEDAError
from bbeda_core.problems import catalog
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.problem import Problem

RULES = ("objective", "no_wait")
_YES_OR_NO = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}


def rules_of(problem: Problem, named: Problem | None) -> dict[str, Any]:
    """Those of the problem's rules that the instance `named` does not come with."""
    if not (isinstance(problem, Instance) and isinstance(named, Instance)):
        return {}
    rules = {rule: getattr(problem, rule) for rule in RULES}
    return {rule: value for rule, value in rules.items() if value != getattr(named, rule)}


def with_rules(named: Problem, rules: Mapping[str, Any]) -> Problem:
    """The shop under these rules, with the best known cost for just those."""
    if not rules:
        return named
    if not isinstance(named, Instance):
        raise BBEDAError(
            f"{' and '.join(rules)} can be set only for a flow shop. "
            f"{named.name[:80]} minimises the {named.cost_name}."
        )
    if rules.get("objective") == "tardiness" and named.due is None:
        raise BBEDAError(
            f"Tardiness needs a due date for each job, and {named.name[:80]} has none. "
            "On the Instances page, choose a shop that has them, or add them under Edit."
        )
    return catalog.recognised(named.changed(**rules))


def carried_over(named: Problem, rules: Mapping[str, Any]) -> Problem:
    """A plain shop takes the rules that it can. Any other problem is about rules of its own."""
    if not (isinstance(named, Instance) and named.plain):
        return named
    impossible = ("objective", "tardiness") if named.due is None else None
    return with_rules(named, dict(rule for rule in rules.items() if rule != impossible))


def rule_as_text(value: str | bool) -> str:
    return value if isinstance(value, str) else str(int(value))


def rule_from_text(rule: str, text: str) -> str | bool:
    if rule == "objective":
        return text.lower()
    if text.lower() not in _YES_OR_NO:
        raise BBEDAError(f"{rule} must be 1 or 0, not {text[:40]!r}.")
    return _YES_OR_NO[text.lower()]
