"""Apply the user's objective and no-wait rule to a named shop, and convert them for the URL."""

from collections.abc import Mapping
from typing import Any

from bbeda_core.errors import BBEDAError
from bbeda_core.problems import catalog
from bbeda_core.problems.flowshop.instance import as_shop
from bbeda_core.problems.problem import Problem

RULES = ("objective", "no_wait")
_YES_OR_NO = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}


def rules_of(problem: Problem, named: Problem | None) -> dict[str, Any]:
    """Return the rules in which `problem` differs from `named`, the instance of its name."""
    own = named.options if named else {}
    return {rule: value for rule, value in problem.options.items() if value != own.get(rule, value)}


def with_rules(named: Problem, rules: Mapping[str, Any]) -> Problem:
    """Return the problem under these rules, with the best known cost that belongs to them."""
    if not rules:
        return named
    if rules.get("objective") == "tardiness" and (shop := as_shop(named)) and shop.due is None:
        raise BBEDAError(
            f"Tardiness needs a due date for each job, and {named.name[:80]} has none. "
            "On the Instances page, choose a shop that has them, or add them under Edit."
        )
    return catalog.recognised(named.changed(**rules))


def carried_over(named: Problem, rules: Mapping[str, Any]) -> Problem:
    """Apply to a plain shop those of the rules that it can take. Other problems keep their own."""
    if not ((shop := as_shop(named)) and shop.plain):
        return named
    impossible = ("objective", "tardiness") if shop.due is None else None
    return with_rules(named, dict(rule for rule in rules.items() if rule != impossible))


def rule_as_text(value: str | bool) -> str:
    """Format a rule's value for the URL."""
    return value if isinstance(value, str) else str(int(value))


def rule_from_text(rule: str, text: str) -> str | bool:
    """Parse a rule's value from the URL."""
    if rule == "objective":
        return text.lower()
    if text.lower() not in _YES_OR_NO:
        raise BBEDAError(f"{rule} must be 1 or 0, not {text[:40]!r}.")
    return _YES_OR_NO[text.lower()]
